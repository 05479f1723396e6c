"""One earthquake's waveforms and responses from one centre, as files in a folder."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from itertools import groupby
from pathlib import Path
from typing import TypeVar

from smtui.formats.fdsn.earthquakes import Earthquake
from smtui.formats.fdsn.stationxml import channels_in
from smtui.formats.parsing.reading import RawFile
from smtui.formats.records.mseed import records_of
from smtui.network.centre import Centre, Restricted, TooLarge
from smtui.network.channels import Code, listed
from smtui.network.search import around, fdsn_time

Item = TypeVar("Item")
Parsed = TypeVar("Parsed")

BEFORE, AFTER = 30, 420  # s about the origin time
NO_DATA, RESTRICTED = "channels with no data", "restricted channels"
NO_RESPONSE = "channels with no sensitivity to ground motion"

_SHORTEST = 60  # s: a single channel's request is halved no further


class Download:
    """`left_out` gains a reason for each channel that does not come."""

    def __init__(self, centre: Centre, earthquake: Earthquake, left_out: dict[Code, str]) -> None:
        self._centre = centre
        self._earthquake = earthquake
        self._left_out = left_out
        self._start, self._end = earthquake.time - BEFORE, earthquake.time + AFTER + 0.999

    def channels(self, km: float, patterns: Sequence[str]) -> list[Code]:
        query = {
            **around(self._earthquake.latitude, self._earthquake.longitude, km),
            **{"starttime": fdsn_time(self._start), "endtime": fdsn_time(self._end)},
            **{"level": "channel", "format": "text"},
        }

        def ask(part: Sequence[str]) -> list[Code]:
            parameters = query | {"channel": ",".join(part)}
            return self._centre.ask("station", parameters, lambda b: listed(b, patterns)) or []

        return list(dict.fromkeys(code for part in _in_halves(patterns, ask) for code in part))

    def save(self, codes: Sequence[Code], folder: Path) -> list[Code]:
        """Write a miniSEED file for each channel that comes with its response. Returns those."""
        self._left_out |= {code: self._left_out.get(code, NO_DATA) for code in codes}
        waves = {
            c: data for part in self._open_parts(codes, self._waves) for c, data in part.items()
        }
        self._left_out |= dict.fromkeys(waves, NO_RESPONSE)
        folder.mkdir(parents=True)
        saved = []
        for document, described in self._open_parts(list(waves), self._responses):
            if usable := [code for code in described if code not in saved]:
                more = "+" * (usable[0][:2] != usable[-1][:2])
                (folder / f"{usable[0]}{more}.xml").write_bytes(document)
                saved += usable
        stamp = fdsn_time(self._start).replace("-", "").replace(":", "")
        for code in saved:
            (folder / f"{code}.{stamp}.mseed").write_bytes(waves[code])
            del self._left_out[code]
        return saved

    def _open_parts(
        self, codes: Sequence[Code], ask: Callable[[Sequence[Code]], Parsed]
    ) -> Iterator[Parsed]:
        """One restricted station can have a whole request refused, so the rest are tried apart."""
        if not codes:
            return
        stations = by_station(codes)
        try:
            yield from list(_in_halves(codes, ask))
        except Restricted:
            if len(stations) == 1:
                self._left_out |= dict.fromkeys(codes, RESTRICTED)
                return
            middle = len(stations) // 2
            for half in (stations[:middle], stations[middle:]):
                yield from self._open_parts([code for own in half for code in own], ask)

    def _waves(self, codes: Sequence[Code]) -> dict[Code, bytes]:
        return self._waves_between(codes, self._start, self._end)

    def _waves_between(self, codes: Sequence[Code], start: float, end: float) -> dict[Code, bytes]:
        try:
            found = self._centre.ask("dataselect", _lines(codes, start, end), _by_channel) or {}
        except TooLarge:
            if len(codes) > 1 or end - start < _SHORTEST:
                raise
            middle = (start + end) / 2
            parts = [self._waves_between(codes, *span) for span in ((start, middle), (middle, end))]
            found = {codes[0]: b"".join(part.get(codes[0], b"") for part in parts)}
        return {code: found[code] for code in codes if found.get(code)}

    def _responses(self, codes: Sequence[Code]) -> tuple[bytes, list[Code]]:
        """A StationXML document, and those of these channels that it scales."""

        def parse(body: bytes) -> tuple[bytes, list[Code]]:
            scaled = {each.code for each in channels_in(RawFile("", body)) if each.unit}
            return body, [code for code in codes if str(code) in scaled]

        request = "level=response\n" + _lines(codes, self._start, self._end)
        return self._centre.ask("station", request, parse) or (b"", [])


def by_station(codes: Sequence[Code]) -> list[list[Code]]:
    return [list(own) for _, own in groupby(codes, lambda code: code[:2])]


def _in_halves(items: Sequence[Item], ask: Callable[[Sequence[Item]], Parsed]) -> Iterator[Parsed]:
    """The reply to one request, or to each part of it where the centre finds it too large."""
    try:
        yield ask(items)
    except TooLarge:
        if len(items) < 2:
            raise
        yield from _in_halves(items[: len(items) // 2], ask)
        yield from _in_halves(items[len(items) // 2 :], ask)


def _lines(codes: Sequence[Code], start: float, end: float) -> str:
    span = f"{fdsn_time(start)} {fdsn_time(end)}"
    return "".join(
        f"{c.network} {c.station} {c.location or '--'} {c.channel} {span}\n" for c in codes
    )


def _by_channel(body: bytes) -> dict[Code, bytes]:
    records = defaultdict(list)
    for code, _, record in records_of(RawFile("", body)):
        records[Code(*code)].append(record)
    return {code: b"".join(own) for code, own in records.items()}
