"""Which channels a centre has near an earthquake, and which of them a database has already."""

import re
from collections.abc import Iterable, Sequence
from fnmatch import fnmatchcase
from typing import NamedTuple

import numpy as np

from smtui.errors import DataError, UsageError
from smtui.formats.fdsn.earthquakes import Earthquake
from smtui.formats.fdsn.stationxml import channels_in
from smtui.formats.parsing.channels import location_code, sensor_name
from smtui.formats.parsing.reading import RawFile
from smtui.formats.parsing.unit_names import parse_unit
from smtui.identity import keys
from smtui.identity.event_accounts import is_same, origin_of
from smtui.store.current_version import CurrentVersion
from smtui.text.display import printable

ACCELEROMETERS = "HN?,BN?,EN?,CN?,DN?,HL?,BL?,HG?"

_BANDS = "HECDFGBS"  # by preference, where one sensor is recorded at several rates
# These go into requests and file names, so nothing else that a server lists is believed.
_CODE = re.compile(r"[A-Z\d]{1,8}\.[A-Z\d]{1,8}\.[A-Z\d]{0,8}\.[A-Z\d]{3}", re.IGNORECASE)
_SCALE_UNITS = 13


class Code(NamedTuple):
    network: str
    station: str
    location: str
    channel: str

    def __str__(self) -> str:
        return ".".join(self)

    @property
    def sensor(self) -> tuple[str, ...]:
        """The same at every sampling rate."""
        return self.network, self.station, self.location, self.channel[1]

    @property
    def as_stored(self) -> tuple[str, ...]:
        """What a database keeps of it."""
        return _stored(self.station, sensor_name(self.location, self.channel), self.channel)


def patterns_of(text: str) -> list[str]:
    patterns = text.upper().replace(",", " ").split()
    if not patterns or not all(re.fullmatch(r"[A-Z\d?*]{1,3}", each) for each in patterns):
        raise UsageError(f"'{printable(text)}' is not a list of channels, such as HN?,HH?")
    return patterns


def listed(body: bytes, patterns: Sequence[str]) -> list[Code]:
    """The channels in a station service's reply that answer to the patterns."""
    file = RawFile("", body)
    if file.head.lstrip().startswith("<"):
        names = [each.code for each in channels_in(file)]
    else:
        rows = [line.split("|") for line in file.lines if line.strip() and line[0] != "#"]
        if any(len(cells) <= _SCALE_UNITS + 2 for cells in rows):
            raise DataError("a line is cut")
        only_accelerometers = ",".join(patterns) == ACCELEROMETERS
        names = [_name(cells) for cells in rows if not (only_accelerometers and _is_other(cells))]
    codes = (Code(*name.split(".")) for name in dict.fromkeys(names) if _CODE.fullmatch(name))
    return [code for code in codes if any(fnmatchcase(code.channel, each) for each in patterns)]


def best_bands(codes: Iterable[Code]) -> list[Code]:
    """Each sensor's channels at the one rate that suits strong motion best."""
    ranked = sorted(codes, key=lambda code: (_BANDS + code.channel[0]).index(code.channel[0]))
    bands: dict[tuple[str, ...], str] = {}
    return sorted(c for c in ranked if bands.setdefault(c.sensor, c.channel[0]) == c.channel[0])


def held_channels(held: CurrentVersion, earthquake: Earthquake) -> set[tuple[str, ...]]:
    """Those of this earthquake that have a waveform in the database, by `Code.as_stored`."""
    facts = {name: v for name, v in earthquake.facts.items() if v is not None and name != "EVID"}
    origin, found = origin_of(facts, None, keyed=False), set()
    for handle in held.handles(np.flatnonzero(held.table.numbers("DATE") == facts["DATE"])):
        if handle.segment and is_same(origin, origin_of(handle.attributes, None, keyed=False)):
            station, sensor = (str(handle.attributes.get(key, "")) for key in ("STID", "INSTRID"))
            found.add(_stored(station, sensor, handle.segment.channel))
    return found


def _stored(station: str, sensor: str, channel: str) -> tuple[str, ...]:
    station = keys.without_network(keys.unnumbered(station))
    return keys.fold(station), keys.fold(keys.unnumbered(sensor)), keys.fold(channel)


def _name(cells: list[str]) -> str:
    network, station, location, channel = (cell.strip() for cell in cells[:4])
    return f"{network}.{station}.{location_code(location)}.{channel}"


def _is_other(cells: list[str]) -> bool:
    """L and G once meant accelerometers, and now mean seismometers of low gain and gravimeters."""
    unit = parse_unit(cells[_SCALE_UNITS])
    return cells[3].strip()[1:2] != "N" and unit is not None and unit.motion != "A"
