"""Blocks of numbers parted by blanks. Every fault is named with its line."""

import math
import re
import warnings
from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from smtui.errors import DataError
from smtui.formats.parsing.aligned import aligned_integers, decimal_lines
from smtui.formats.parsing.reading import RawFile
from smtui.formats.parsing.sampling import check_count
from smtui.model.table import Floats
from smtui.system.limits import MAX_SAMPLES
from smtui.text.display import printable

_INTEGER_BYTES = b"0123456789+- \t\n"
_NUMBER_BYTES = _INTEGER_BYTES + b".Ee"
# Fortran may write an exponent with D, with a blank for its plus, or past 99 with no letter.
_ODD_EXPONENT = re.compile(rb"(?<=[\d.])(?:[EeDd] (?=\d)|[Dd](?=[-+\d])|(?=[-+]\d{3}(?![\d.])))")
_TOUCHING = re.compile(rb"(?<=[\d.])-(?=\d*\.\d)")
_DIGITS_ALIKE = bytes.maketrans(b"123456789-", b"000000000+")


def read_free(
    file: RawFile, start: int, count: int | None = None, stop: int | None = None
) -> Floats:
    """Every number from line `start` to `stop` or the end, however spaced: `count` if given."""
    stop = len(file.lines) if stop is None else min(stop, len(file.lines))
    if count is not None:
        check_count(file, count)
    blocks, total = [np.empty(0)], 0
    for first, last in file.lines.batches(start, stop):
        block = parse_block(file.lines.ascii(first, last))
        blocks.append(read_by_line(file, first, last) if block is None else block)
        total += len(blocks[-1])
        if total > 4 * MAX_SAMPLES:  # a time and three components to a row
            check_count(file, total, first)
    if count is not None and total != count:
        raise file.error(f"there are {total:,} samples where the header gives {count:,}", stop - 1)
    if stop == len(file.lines) and start < stop:
        check_last_number(file, start)
    return np.concatenate(blocks)


def read_columns(file: RawFile, start: int, columns: int) -> Floats:
    """The rest of the file, as a table of shape (lines, columns)."""
    stop = len(file.lines)
    check_count(file, max(stop - start, 0), max(start - 1, 0))
    values = read_free(file, start)
    for first, last in file.lines.batches(start, stop):
        words = _words_by_line(file.lines.ascii(first, last))
        for line in (first + np.flatnonzero((words != columns) & (words != 0))).tolist():
            if (found := len(read_by_line(file, line, line + 1))) != columns:  # they may touch
                raise file.error(f"there are {found} numbers where {columns} are due", line)
    if len(values) % columns:
        raise file.error(f"the numbers do not fill rows of {columns}", stop - 1)
    return values.reshape(-1, columns)


def misalignments(file: RawFile, start: int, stop: int | None = None) -> tuple[str, ...]:
    """A notice if a few lines differ in length from all the rest: they may have lost digits."""
    lengths = file.lines.lengths(start, (stop or len(file.lines)) - 1)
    if len(lengths) < 4 or (lengths == lengths[0]).all():
        return ()
    usual = lengths == np.median(lengths)
    if usual.mean() >= 0.75:
        width = len(file.lines[start + int(usual.argmax())].rstrip())
        odd = (start + np.flatnonzero(~usual)).tolist()
        odd = [
            line for line in odd if len(file.lines[line].expandtabs().rstrip()) not in (0, width)
        ]
        if 0 < len(odd) <= 3:
            return (f"{file.name}: line {odd[0] + 1} is out of step with the others. Check it.",)
    return ()


def parse_block(text: bytes) -> Floats | None:
    """Numbers parted by blanks, or None if there is anything else."""
    for fast in (aligned_integers, decimal_lines):
        if (aligned := fast(text)) is not None:
            return aligned
    others = text.translate(None, _INTEGER_BYTES)
    if others.translate(None, _NUMBER_BYTES):
        return None
    # Whole numbers parse several times faster, but that parser lets a lone sign through.
    whole = not others and not _has_lone_sign(text)
    with warnings.catch_warnings():
        warnings.simplefilter("error", DeprecationWarning)  # older NumPy only warns of bad text
        try:
            values = np.fromstring(text + b" 0", np.int64 if whole else np.float64, sep=" ")[:-1]
        except (ValueError, DeprecationWarning):
            return None
    largest = max(float(values.max(initial=0)), -float(values.min(initial=0)))
    return (
        values.astype(np.float64, copy=False) if largest < (2**53 if whole else math.inf) else None
    )


def _words_by_line(text: bytes) -> NDArray[np.intp]:
    codes = np.frombuffer(text + b"\n", np.uint8)
    filled = codes > ord(" ")
    word_ends = np.flatnonzero(filled[:-1] > filled[1:])
    return np.diff(np.searchsorted(word_ends, np.flatnonzero(codes == ord("\n"))), prepend=0)


def _has_lone_sign(text: bytes) -> bool:
    codes = np.frombuffer(text + b" ", np.uint8)
    below_digits = codes < ord("0")
    return bool((below_digits[:-1] & below_digits[1:] & (codes[:-1] > ord(" "))).any())


def read_by_line(file: RawFile, start: int, stop: int) -> Floats:
    return np.fromiter(_each_number(file, start, stop), np.float64)


def _each_number(file: RawFile, start: int, stop: int) -> Iterator[float]:
    for line, text in enumerate(file.lines.ascii(start, stop).split(b"\n"), start):
        for word in _TOUCHING.sub(b" -", _ODD_EXPONENT.sub(b"E", text)).split():
            value = parse_word(word)
            if value is None:
                raise _not_a_number(file, line, word)
            yield value


def parse_word(word: bytes) -> float | None:
    word = _ODD_EXPONENT.sub(b"E", word)
    try:
        value = float(word)
    except ValueError:
        return None
    return value if math.isfinite(value) and b"_" not in word else None


def _not_a_number(file: RawFile, line: int, word: bytes) -> DataError:
    return file.error(f"'{printable(word[:24].decode())}' stands where a number is due", line)


def check_last_number(file: RawFile, start: int) -> None:
    """Refuses a file cut inside its last number, which would still parse: 12 from 123.45.

    A program prints every number alike, so the last is cut if it has fewer digits after the point
    than all those before it, or stops short of the column where they end.
    """
    end = len(file.lines)
    if file.lines.ended:
        # A cut leaves no line end, though an editor may add one. It then takes many numbers to
        # tell a habit from chance.
        words = _last_words(file, start, 3)
        if len(words) < 3 or len(_shape(words[-1])) >= len(_shape(words[-2])):
            return
        *earlier, last = _last_words(file, start, 200)
        cut = len(earlier) > 100 and _is_shorter(last, earlier)
    else:
        *earlier, last = _last_words(file, start, 200) or [b""]
        cut = _is_shorter(last, earlier) or _stops_short(
            file.lines.ascii(max(start, end - 20), end)
        )
    if cut:
        raise file.error("the file is cut inside its last number", end - 1)


def _last_words(file: RawFile, start: int, count: int) -> list[bytes]:
    end = len(file.lines)
    text = file.lines.ascii(max(start, end - count), end)[-40 * count :]
    return _TOUCHING.sub(b" -", text).split()[-count:]


def _is_shorter(last: bytes, earlier: list[bytes]) -> bool:
    """Columns may differ in their decimals, but more than two habits are no habit."""
    lengths = {len(_shape(word)) for word in earlier}
    return 0 < len(lengths) <= 2 and len(_shape(last)) < min(lengths)


def _shape(word: bytes) -> bytes:
    """What follows the whole part, with all digits alike."""
    return word.translate(_DIGITS_ALIKE).lstrip(b"+0")


def _stops_short(text: bytes) -> bool:
    """Whether numbers are right-aligned in columns, and the last ends before its column does."""
    rows = text.split(b"\n")
    ends = [[word.end() for word in re.finditer(rb"\S+", row)] for row in rows]
    *full, last = ends
    if full and all(row == full[0] for row in full) and len(last) <= len(full[0]):
        padded = all(row.startswith(b" ") for row in rows)
        return (
            padded and last[:-1] == full[0][: len(last) - 1] and last[-1] < full[0][len(last) - 1]
        )
    if not full and len(last) > 2:
        pitch = last[1] - last[0]
        return last[-2] - last[0] == pitch * (len(last) - 2) and last[-1] - last[-2] < pitch
    return False
