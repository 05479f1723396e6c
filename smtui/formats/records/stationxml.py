"""What FDSN StationXML says of a channel: its place, its direction and its sensitivity."""

import glob
import math
import re
from collections.abc import Iterator
from dataclasses import dataclass
from functools import lru_cache
from xml.etree import ElementTree

from smtui.formats.parsing import header
from smtui.formats.parsing.header import Facts
from smtui.formats.parsing.orientation import angles, from_dip, orientation
from smtui.formats.parsing.reading import RawFile
from smtui.formats.parsing.unit_names import Unit, parse_unit
from smtui.text.display import printable


@dataclass(frozen=True)
class Channel:
    """One epoch of one channel."""

    code: str  # network.station.location.channel
    opened: float | None
    closed: float | None
    sensitivity: float | None  # counts for each input unit; negative where the wiring is reversed
    input_unit: str
    attributes: Facts

    @property
    def unit(self) -> Unit | None:
        """What one count is worth. None unless the channel records ground motion."""
        unit = parse_unit(self.input_unit)
        if unit is None or not self.sensitivity:
            return None
        return Unit(unit.motion, unit.factor / self.sensitivity)

    def covers(self, time: float) -> bool:
        return (self.opened is None or self.opened <= time) and (
            self.closed is None or time < self.closed
        )


def find_channel(file: RawFile, code: str, time: float) -> Channel | None:
    """The epoch that covers `time`, from the StationXML files beside a record."""
    station = code.split(".")[1]
    # Files named for the station come first, so that a large folder is seldom read whole.
    for pattern in (f"*{glob.escape(station)}*.xml", "*.xml"):
        found = [
            channel
            for beside in file.beside(pattern)
            if "FDSNStationXML" in beside.head
            for channel in _channels_beside(beside)
            if channel.code == code and channel.covers(time)
        ]
        if len({(each.sensitivity, each.input_unit.lower()) for each in found}) > 1:
            fault = f"the StationXML beside it gives {printable(code)} different sensitivities"
            raise file.error(fault, None, "Keep only the right epoch")
        if found:
            return found[0]
    return None


@lru_cache(maxsize=4)
def read_channels(document: bytes) -> tuple[Channel, ...]:
    root = ElementTree.fromstring(document)
    return tuple(
        _channel(network.get("code", ""), station, channel)
        for network in root.iterfind("{*}Network")
        for station in network.iterfind("{*}Station")
        for channel in station.iterfind("{*}Channel")
    )


def _channels_beside(file: RawFile) -> Iterator[Channel]:
    try:
        yield from read_channels(file.data)
    except ElementTree.ParseError as error:
        raise file.error(f"the StationXML is damaged ({error})") from error


def _text(element: ElementTree.Element, path: str) -> str:
    return element.findtext("/".join(f"{{*}}{tag}" for tag in path.split("/")), "").strip()


def _instant(text: str | None) -> float | None:
    """None for an absent time, and for the far future that stands for 'still open'."""
    return header.instant((text or "").replace("T", " "))


def _channel(network: str, station: ElementTree.Element, channel: ElementTree.Element) -> Channel:
    def number(path: str) -> float | None:
        return header.number(_text(channel, path) or _text(station, path))

    name = channel.get("code", "")
    location = channel.get("locationCode", "").strip(" -")
    sensor = (_text(channel, f"Sensor/{tag}") for tag in ("Model", "Description", "Type"))
    return Channel(
        code=f"{network}.{station.get('code', '')}.{location}.{name}",
        opened=_instant(channel.get("startDate")),
        closed=_instant(channel.get("endDate")),
        sensitivity=number("Response/InstrumentSensitivity/Value"),
        input_unit=_text(channel, "Response/InstrumentSensitivity/InputUnits/Name"),
        attributes={
            "STID": station.get("code"),
            "STNAME": _text(station, "Site/Name"),
            "INSTRTYPE": next((text for text in sensor if len(text) > 1), ""),
            **header.position("ST", number("Latitude"), number("Longitude")),
            **_pendulum(channel.find("{*}Response/{*}Stage/{*}PolesZeros")),
            **_angles(name, number("Azimuth"), number("Dip")),
        },
    )


def _pendulum(stage: ElementTree.Element | None) -> Facts:
    """FREQ and DAMP of an accelerometer that acts as a pendulum: its lowest pair of poles."""
    if stage is None or stage.find("{*}Zero") is not None:
        return {}
    poles = [
        complex(*(header.number(_text(pole, part)) or 0 for part in ("Real", "Imaginary")))
        for pole in stage.iterfind("{*}Pole")
    ]
    pole = min(poles, key=abs, default=0j)
    kind = _text(stage, "PzTransferFunctionType").upper()
    if not pole.imag or "LAPLACE" not in kind:
        return {}
    frequency = abs(pole) / (1 if "HERTZ" in kind else math.tau)
    return header.transducer(round(frequency, 2), round(-pole.real / abs(pole), 4))


def _angles(name: str, azimuth: float | None, dip: float | None) -> Facts:
    """The channel's last letter stands in for an angle that is not stated."""
    named = orientation(re.sub("^..", "HN", name))
    if dip is not None:
        stated = from_dip(azimuth, dip)
        return stated if azimuth is not None or dip else named | stated
    verang = named.get("VERANG")
    return named if azimuth is None else angles(azimuth, None if verang is None else float(verang))
