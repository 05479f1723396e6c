"""The checks that every text format must pass, run on files that its own generator makes.

class TestMine(FormatChecks):
    file_name = "record.xyz"

    def make(self, counts, place):
        return Made(text_of_a_file, [the_samples_that_it_should_give])
"""

import re
from dataclasses import dataclass

import numpy as np
import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from smtui.errors import DataError
from smtui.formats.parsing.reading import RawFile
from smtui.formats.registry import read_file
from smtui.model.options import ReadOptions

COUNTS = st.lists(st.integers(-9999, 9999), min_size=2, max_size=40).map(np.array)
WAVE = np.round(9000 * np.sin(np.arange(1, 44) ** 1.3)).astype(int)
# The tests are inherited, which Hypothesis would take for a mistake.
INHERITED = settings(max_examples=25, suppress_health_check=list(HealthCheck))

SAVED_AS = {
    "crlf": lambda text, page: text.replace("\n", "\r\n").encode(),
    "cr": lambda text, page: text.replace("\n", "\r").encode(),
    "bom": lambda text, page: text.encode("utf-8-sig"),
    "utf-16": lambda text, page: text.replace("\n", "\r\n").encode("utf-16"),
    "utf-16-be, unmarked": lambda text, page: text.encode("utf-16-be"),
    "legacy code page": lambda text, page: text.encode(page),
    "blank lines at the end": lambda text, page: (text + "\n  \n\n").encode(),
    "no last line end": lambda text, page: text.rstrip("\n").encode(),
    "trimmed lines": lambda text, page: re.sub(" +\n", "\n", text).encode(),
    "padded lines": lambda text, page: text.replace("\n", "    \n").encode(),
    "ctrl-z": lambda text, page: text.encode() + b"\x1a" * 9,
    "nuls": lambda text, page: text.encode() + bytes(30),
}


@dataclass
class Made:
    text: str  # with LF line ends
    series: list  # the samples of each component in turn, in cm and s


def read(data, name="record", **options):
    data = data.encode() if isinstance(data, str) else data
    return read_file(RawFile(name, data, ReadOptions(**options)))


def components(data, name="record", **options):
    return [reading.component for reading in read(data, name, **options)]


def rows(values, per_line, field):
    """Numbers as lines of text, each printed with a % format."""
    chunks = (values[at : at + per_line] for at in range(0, len(values), per_line))
    return "".join("".join(field % value for value in chunk) + "\n" for chunk in chunks)


def essence(readings):
    return [
        (r.sensor, c.samples.tolist(), c.dt, c.datatype, dict(c.attributes), c.start, c.notices)
        for r in readings
        for c in [r.component]
    ]


class FormatChecks:
    file_name = "record"
    options = {}  # noqa: RUF012
    code_page, place = "cp1252", "Viña del Mar"  # a name that is not ASCII, for the header
    states_count = True  # without a count, a file cut between two rows cannot be told from whole

    def make(self, counts, place):
        """A file made from whole numbers within 9999 of zero, at any scale that suits it."""
        raise NotImplementedError

    def read(self, data):
        return read(data, self.file_name, **self.options)

    def read_or_refuse(self, data):
        """The readings, or None after an error that names the file and was foreseen."""
        try:
            return self.read(data)
        except DataError as error:
            assert self.file_name in str(error)
            assert error.__cause__ is None or isinstance(error.__cause__, DataError), str(error)
            return None

    @INHERITED
    @given(counts=COUNTS)
    def test_samples_come_back(self, counts):
        made = self.make(counts, self.place)
        readings = self.read(made.text)
        assert len(readings) == len(made.series)
        for reading, samples in zip(readings, made.series, strict=True):
            np.testing.assert_allclose(reading.component.samples, samples, rtol=1e-6, atol=1e-9)
            assert reading.component.notices == ()

    @pytest.mark.parametrize("way", SAVED_AS)
    def test_how_it_was_saved_changes_nothing(self, way):
        text = self.make(WAVE, self.place).text
        assert essence(self.read(SAVED_AS[way](text, self.code_page))) == essence(self.read(text))

    @pytest.mark.parametrize("length", [3, 40, 41, 43])
    @pytest.mark.sweep
    def test_a_cut_file_is_never_passed_off_as_whole(self, length):
        text = self.make(WAVE[:length], "Plain").text
        whole = [reading.component.samples for reading in self.read(text)]
        line_ends = [found.end() for found in re.finditer("\n", text)]
        cuts = {*range(0, len(text), 97), *range(max(len(text) - 45, 0), len(text))}
        for cut in sorted(cuts | set(line_ends if length == 3 else line_ends[-8:])):
            for reading, samples in zip(self.read_or_refuse(text[:cut]) or (), whole, strict=False):
                kept = reading.component.samples
                due = samples if self.states_count else samples[: len(kept)]
                assert kept.tolist() == due.tolist(), f"cut after {text[:cut][-60:]!r}"

    @pytest.mark.parametrize("padding", ["     1.500\n" * 12, "<html>Not found</html>\n" * 2])
    def test_a_padded_file_is_refused(self, padding):
        if self.states_count or padding.startswith("<"):
            assert self.read_or_refuse(self.make(WAVE, "Plain").text + padding) is None

    @pytest.mark.sweep
    @settings(INHERITED, max_examples=40)
    @given(chance=st.randoms(use_true_random=True))
    def test_a_mutated_file_reads_soundly_or_is_refused(self, chance):
        text = self.make(WAVE, "Plain").text
        lengths = {len(reading.component.samples) for reading in self.read(text)}
        for _ in range(3):
            for reading in self.read_or_refuse(mutated(text.encode(), chance)) or ():
                assert np.isfinite(reading.component.samples).all()
                assert reading.component.dt > 0
                if self.states_count and not reading.component.notices:
                    assert len(reading.component.samples) >= min(lengths)


def mutated(data, chance):
    """The bytes with one thing changed: a byte, a run, a number or a line."""
    at = chance.randrange(len(data))
    kind = chance.choice(["byte", "insert", "delete", "number", "drop line", "repeat line"])
    if kind == "byte":
        return data[:at] + bytes([chance.choice(b"\0\xff\n\x1b-.,*9E x")]) + data[at + 1 :]
    if kind == "insert":
        return data[:at] + chance.randbytes(chance.randint(1, 9)) + data[at:]
    if kind == "delete":
        return data[:at] + data[at + chance.randint(1, 200) :]
    if kind == "number":
        found = chance.choice(list(re.finditer(rb"[\d.]+", data)))
        odd = chance.choice([b"0", b"-1", b"", b"9" * 11, b"9" * 400, b"1e999", b"nan", b"*****"])
        return data[: found.start()] + odd.rjust(len(found[0])) + data[found.end() :]
    lines = data.splitlines(keepends=True)
    line = chance.randrange(len(lines))
    return b"".join(lines[:line] + [lines[line]] * 2 * (kind == "repeat line") + lines[line + 1 :])
