"""The columns that several flatfiles make of their own in the same way."""

import re
import zlib
from collections import Counter
from collections.abc import Sequence

import numpy as np

from smtui.dbase.names import distinct_names
from smtui.formats.tables.flatfiles.mapping import Mapping, fold, text_column
from smtui.model.table import Mask, Rows, TextColumn

_MOMENT = re.compile(r"(\d{4})-(\d\d)-(\d\d) (\d\d):(\d\d):([\d.]+)")
_SYMBOLS = np.array(list("0123456789ABCDEFGHIJKLMNOPQRSTUVWXYZ"))


def put_origin_time(flatfile: Mapping, heading: str) -> None:
    column = flatfile.words(heading)
    dates, times = np.full((2, len(column.values)), np.nan)
    for at, text in enumerate(column.values.tolist()):
        if found := _MOMENT.fullmatch(text):
            dates[at], times[at] = (float("".join(found.groups()[n : n + 3])) for n in (0, 3))
        elif len(text) == 8 and text.isdigit():
            dates[at] = float(text)
    flatfile.put("DATE", dates[column.codes])
    flatfile.put("TIME", times[column.codes])
    if np.count_nonzero(~np.isnan(dates)) == np.count_nonzero(column.values != ""):
        flatfile.drop(heading)
    else:
        flatfile.tell(f"{heading} is not all YYYY-MM-DD HH:MM:SS, so dates are missing")


def put_keys(flatfile: Mapping, events: TextColumn, sensor: Sequence[TextColumn]) -> None:
    """`sensor` is the network, station, location and instrument codes.

    A RECID depends on its own row alone, so it is the same in any extract of the flatfile.
    """
    firsts, codes = _groups(sensor)
    listed = zip(*(column[firsts].tolist() for column in sensor), strict=True)
    sensors = [(n, station, place.lstrip("0"), kind) for n, station, place, kind in listed]
    networks = Counter(station for _, station in {each[:2] for each in sensors})
    flatfile.put(
        "STID", text_column((f"{n}.{s}" if networks[s] > 1 else s for n, s, *_ in sensors), codes)
    )
    flatfile.put("INSTRID", text_column((place + kind for *_, place, kind in sensors), codes))
    starts = [zlib.crc32(f"{event} ".encode()) for event in events.values.tolist()]
    ends = [" ".join(each).encode() for each in sensors]
    pairs = (
        map(ends.__getitem__, codes.tolist()),
        map(starts.__getitem__, events.codes.tolist()),
    )
    checksums = np.fromiter(map(zlib.crc32, *pairs), np.int64, len(flatfile))
    tags = _SYMBOLS[checksums[:, None] // 36 ** np.arange(5, -1, -1) % 36].view("U6").ravel()
    stems = np.array([f"{each[1][:5]}." for each in sensors], str)
    put_recids(flatfile, np.strings.add(stems[codes], tags).tolist())


def put_recids(flatfile: Mapping, recids: list[str]) -> None:
    are_distinct = len(set(map(str.upper, recids))) == len(recids)
    recids = recids if are_distinct else distinct_names(recids)
    flatfile.put("RECID", text_column(recids, np.arange(len(flatfile))))


def put_distance(flatfile: Mapping, *kinds: tuple[str, str]) -> None:
    """DIST, as the first of these columns that a row has. Each comes with its DISTTYPE."""
    columns = [flatfile.made(name) for name, _ in kinds]
    known = [~np.isnan(column) for column in columns]
    flatfile.put("DIST", np.select(known, columns, np.nan))
    flatfile.put("DISTTYPE", _choose(known, [kind for _, kind in kinds]))


def put_corners(flatfile: Mapping, highpasses: Sequence[str], lowpasses: Sequence[str]) -> None:
    """The band that the channels with these headings share. A corner of 0 is none."""
    for name, headings, pick in (
        ("HIGHPASS", highpasses, np.fmax),
        ("LOWPASS", lowpasses, np.fmin),
    ):
        here = list(filter(flatfile.has, headings))
        if list(map(fold, here)) == [fold(name)]:
            flatfile.take(name, here[0])
        elif here:
            corners = np.array([flatfile.numbers(heading) for heading in here])
            flatfile.put(name, pick.reduce(np.where(corners > 0, corners, np.nan)))


def _choose(conditions: Sequence[Mask], texts: Sequence[str]) -> TextColumn:
    """For each row, the text of the first condition that it meets, or nothing."""
    return text_column(("", *texts), np.select(conditions, list(range(1, len(texts) + 1))))


def _groups(columns: Sequence[TextColumn]) -> tuple[Rows, Rows]:
    """The first row of each set that is alike in all these columns, and each row's set."""
    firsts = codes = np.zeros(len(columns[0]), np.int64)
    for column in columns:
        keys = codes * len(column.values) + column.codes
        _, firsts, codes = np.unique(keys, return_index=True, return_inverse=True)
    return firsts, codes
