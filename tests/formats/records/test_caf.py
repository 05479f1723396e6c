import struct
import subprocess
import zlib
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays

from smtui.errors import DataError
from smtui.formats.writers.caf import write_caf
from smtui.formats.writers.exponential import exponential_lines
from smtui.model.component import Component
from tests.conftest import ROOT
from tests.formats.generators import peer
from tests.formats.harness import FormatChecks, Made, components, rows

FINITE = st.floats(width=32, allow_nan=False, allow_infinity=False)
ANY_TEXT = st.text(min_size=1) | st.sampled_from(
    [
        "a\nNSAMP = 9",
        "\nDATA\n",
        " x ",
        '"q"',
        '"',
        "a\u2028b\x85",
        "\x1b[31m",
        "\udc80",
        "\\n",
        "#",
    ]
)
TYPED = "CAF 1\nNSAMP = 3\nSMPRATE = 0.01\nDATATYPE = A\nDATA\n1 2 -3\nEND\n"


def typed(*lines):
    return TYPED.replace("DATA\n", "\n".join([*lines, "DATA\n"]))


def every_kind_of_float(count):
    """Random bit patterns, and the neighbours of each power of ten."""
    values = np.random.default_rng(0).integers(0, 2**32, count, np.uint32).view(np.float32)
    tens = (10.0 ** np.arange(-45, 39)).astype(np.float32)
    edges = [tens, np.nextafter(tens, 0), np.nextafter(tens, np.inf), np.float32([0, -0.0])]
    ties = np.float32([1234567.125, 1234567.375, 2.0**-13, 2.0**-14, 3 * 2.0**-15])
    return np.concatenate([values[np.isfinite(values)], *edges, ties])


class TestCaf(FormatChecks):
    file_name = "record.caf"
    code_page, place = "cp1251", "Станция Каракыр"

    def make(self, counts, place):
        component = Component(counts / 7, 0.01, attributes={"STNAME": place})
        return Made(write_caf(component).decode(), [counts / 7])


@given(
    arrays(np.float32, st.integers(1, 12), elements=FINITE), st.floats(1e-6, 100), st.floats(0, 2e9)
)
def test_the_round_trip_is_exact(samples, dt, start):
    (back,) = components(write_caf(Component(samples, dt, "V-UC", start=start)))
    assert back.samples.astype(np.float32).tobytes() == samples.tobytes()
    assert (back.dt, back.start, back.datatype, back.notices) == (dt, start, "V-UC", ())


def test_samples_are_printed_as_c_prints_them():
    values = every_kind_of_float(60_000)
    assert b"".join(exponential_lines(values)).decode() == rows(values.tolist(), 5, "%16.8E")


@given(ANY_TEXT)
def test_text_comes_back_unchanged_and_adds_no_line(text):
    def with_text(value):
        return Component(
            np.ones(1), 1.0, "A", {"STNAME": value}, None, (value,), value, {"K": value}
        )

    written = write_caf(with_text(text))
    assert len(written.decode().splitlines()) == write_caf(with_text("x")).count(b"\n")
    (back,) = components(written)
    assert [back.text("STNAME"), *back.history, back.channel, back.extras["K"]] == [text] * 4


@given(ANY_TEXT | st.sampled_from(["NSAMP", "data", "history", "a=b", "mag"]))
def test_no_key_can_break_the_header(key):
    (back,) = components(write_caf(Component(np.ones(2), 1.0, extras={key: "7"})))
    assert (list(back.extras.values()), back.attributes, back.history) == (["7"], {}, ())


def test_a_version_1_file_opens_whole_and_is_written_back_the_same():
    data = (ROOT / "tests/fixtures/caf-v1/component.caf").read_bytes()
    (component,) = components(data)
    assert component.samples.tolist() == np.float32([1.25, -0.35, 0, 2, 1, -1, 0.5]).tolist()
    assert component.attributes == {
        **{"EVID": "TEST1", "DATE": 19760517, "TIME": 25841.5, "EVLAT": 40.25, "EVLON": 63.5},
        **{"EVDEPTH": 13, "MO": 6.4, "MTYPE": "ML", "EVNAME": "Invented", "STID": "ST1"},
        **{"STLAT": 0, "STLON": -63.25, "STNAME": "Каракыр", "INSTRID": "I1", "MAXACC": 2},
        **{"RECID": "76-ST1.N", "HORANG": 0, "VERANG": 90, "COMMENT": "two\nlines"},
    }
    assert (component.dt, component.start, component.channel) == (1 / 300, 201149925.25, "NS")
    assert component.history == ("detrend order=1", "scale factor=2")
    assert (component.extras, component.notices) == ({"PROJECT": "a = b"}, ())
    assert write_caf(component) == data


def test_the_manual_shows_what_is_written():
    example = (ROOT / "docs/reference/caf.md").read_text("utf-8").split("```\n")[1]
    assert write_caf(components(example)[0]).decode() == example


def test_a_typed_file_may_be_loose():
    text = "\n caf 1\n# mine\n\nnsamp=3\nSmpRate =0,01\ndatatype = a\nmag = 6\nunits = G\n"
    text += "date = 1976-05-17\ntime = 02:58:41.5\nhorang = -1\nevlat = 0\nevlon = 0\nINDFILE = x\n"
    (component,) = components(text + "note = 1\nnote = 2\ndata\n.1\n\n\t-2D-2   0\nend")
    assert component.samples == pytest.approx([98.0665, -19.6133, 0])
    assert component.attributes == {"MO": 6, "DATE": 19760517, "TIME": 25841.5}
    assert (component.dt, component.extras) == (0.01, {"NOTE": "1\n2"})


def test_a_unit_factor_is_applied_once():
    (component,) = components(peer(np.array([0.1, -0.05])))
    for _ in range(3):
        assert component.peak == pytest.approx(98.0665, rel=1e-7)
        (component,) = components(write_caf(component))


@pytest.mark.parametrize("key", ["CRC32 = {crc:08x}", "CRC = {short}"])
def test_an_edited_file_is_read_with_a_warning(key):
    crc = zlib.crc32(struct.pack("<3f", 1, 2, -3))
    text = typed(key.format(crc=crc, short=crc % 10000))
    assert components(text)[0].notices == ()
    assert "checksum" in components(text.replace("-3", "-4"))[0].notices[0]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (TYPED.replace("CAF 1", "CAF 2"), "CAF version 2.*newer smtui"),
        (TYPED.replace("= 3", "= 4"), "3 samples where the header gives 4"),
        (TYPED.replace("= 3", "= 50000001"), "limit of 50 million"),
        (TYPED.replace("0.01", "0"), "line 3: the sampling interval is 0 s"),
        (TYPED.replace("SMPRATE = 0.01\n", ""), "no SMPRATE"),
        (TYPED.replace("= A", "= X"), "DATATYPE 'X' is unknown"),
        (TYPED.replace("-3", "nan"), "line 6: 'nan'"),
        (TYPED.replace("-3", "1E39"), "sample 3 is not a finite number"),
        (TYPED * 2, "line 7: 'END'"),
        (typed("NSAMP = 2"), "NSAMP is given twice"),
        (typed("MO = big"), "line 5: MO 'big' is not a number"),
        (typed("UNITS = cm"), "no unit of acceleration"),
        (typed("UNITS = ells"), "'ells' is unknown"),
    ],
)
def test_faults_are_named(text, message):
    with pytest.raises(DataError, match=message):
        components(text)


def test_a_gap_is_not_written_as_a_number():
    with pytest.raises(DataError, match="R1: sample 2 is not a finite"):
        write_caf(Component(np.array([1, np.nan]), 0.01, attributes={"RECID": "R1"}))


@pytest.mark.parametrize(
    ("compiler", "source", "standard"),
    [("gcc", "read_caf.c", "c99"), ("gfortran", "read_caf.f90", "f2008")],
)
def test_the_small_readers_restore_every_bit(tool, tmp_path, compiler, source, standard):
    flags = [f"-std={standard}", "-Wall", "-Werror", "-o", "reader"]
    subprocess.run(
        [tool(compiler), *flags, ROOT / "docs/reference/caf" / source], cwd=tmp_path, check=True
    )

    def run(data):
        (tmp_path / "a.caf").write_bytes(data)
        return subprocess.run(
            [tmp_path / "reader", tmp_path / "a.caf"], capture_output=True, text=True
        )

    samples = every_kind_of_float(1000)
    texts = {"STNAME": "Каракыр\nDATA", "COMMENT": "x" * 243 + "NSAMP = 1" * 99}
    component = Component(samples, 1 / 300, "A-UC", texts, extras={"NSAMPLES": "2", "DATA": "3"})
    for count in (1, 5, len(samples)):
        written = write_caf(replace(component, samples=samples[:count]))
        nsamp, dt, datatype, *printed = run(written).stdout.split()
        assert (int(nsamp), float(dt), datatype) == (count, 1 / 300, "A-UC")
        assert np.array(printed, float).astype(np.float32).tobytes() == samples[:count].tobytes()
    for damaged in (written[:-9], written[:-21] + b"\nEND\n", written.replace(b"CAF 1", b"CAF 2")):
        result = run(damaged)
        assert (result.returncode, result.stdout) == (1, "")
        assert "a.caf: " in result.stderr
