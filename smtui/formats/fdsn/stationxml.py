"""What FDSN StationXML says of a channel: its place, its direction and its sensitivity."""

import glob
import math
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property, lru_cache
from xml.etree import ElementTree

from smtui.formats.fdsn.elements import children, text_of
from smtui.formats.fdsn.response import Calibration, calibration, pendulum
from smtui.formats.parsing import header
from smtui.formats.parsing.channels import channel_direction, location_code
from smtui.formats.parsing.header import Facts
from smtui.formats.parsing.orientation import angles, from_dip
from smtui.formats.parsing.reading import RawFile
from smtui.formats.parsing.unit_names import Unit
from smtui.text.display import printable


@dataclass(frozen=True, eq=False)
class Channel:
    """One epoch of one channel. A document may hold thousands, so each is read when asked for."""

    code: str  # network.station.location.channel
    station: ElementTree.Element
    element: ElementTree.Element

    @cached_property
    def calibration(self) -> Calibration:
        return calibration(self.element)

    @property
    def unit(self) -> Unit | None:
        """What one count is worth. None unless the channel records ground motion."""
        return self.calibration.unit

    @cached_property
    def attributes(self) -> Facts:
        def number(path: str) -> float | None:
            return header.number(text_of(self.element, path) or text_of(self.station, path))

        tags = ("Model", "Description", "Type")
        sensor = (text_of(self.element, f"Sensor/{tag}") for tag in tags)
        return {
            "STID": self.station.get("code"),
            "STNAME": text_of(self.station, "Site/Name"),
            "INSTRTYPE": next((text for text in sensor if len(text) > 1), ""),
            **header.position("ST", number("Latitude"), number("Longitude")),
            **(pendulum(self.element) if self.unit and self.unit.motion == "A" else {}),
            **_angles(self.element.get("code", ""), number("Azimuth"), number("Dip")),
        }

    def covers(self, time: float) -> bool:
        """An absent time, and the far future that stands for 'still open', set no bound."""
        opened, closed = (
            header.iso_instant(self.element.get(name, "")) for name in ("startDate", "endDate")
        )
        return (opened is None or opened <= time) and (closed is None or time < closed)

    def answers_to(self, code: str) -> bool:
        """Recorders and SAC files often leave the network out."""
        own, wanted = self.code.upper(), code.upper()
        return wanted in (own, own[own.find(".") :])


def seed_code(network: str, station: str, location: str, channel: str) -> str:
    return f"{network.strip()}.{station.strip()}.{location_code(location)}.{channel.strip()}"


def find_channel(file: RawFile, code: str, time: float) -> Channel | None:
    """The epoch that covers `time`, from the StationXML files beside a record."""
    station = code.split(".")[1]
    # Files named for the station come first, so that a large folder is seldom read whole.
    for pattern in (f"*{glob.escape(station)}*.xml", "*.xml", "*.sta*xml"):
        documents = (each for each in file.beside(pattern) if "FDSNStationXML" in each.head)
        channels = (channel for each in documents for channel in channels_in(each))
        if found := epoch_among(file, channels, code, time):
            return found
    return None


def epoch_among(
    file: RawFile, channels: Iterable[Channel], code: str, time: float
) -> Channel | None:
    """The one that covers `time`. A listing without responses gives way to one that has them."""
    found = [each for each in channels if each.answers_to(code) and each.covers(time)]
    units = {each: unit for each in found if (unit := each.unit)}
    for unit in units.values():
        first = next(iter(units.values()))
        if unit.motion != first.motion or not math.isclose(unit.factor, first.factor, rel_tol=1e-4):
            fault = f"the StationXML gives {printable(code)} different sensitivities"
            raise file.error(fault, None, "Keep only the right epoch")
    return next(iter(units or found), None)


def channels_in(document: RawFile) -> tuple[Channel, ...]:
    try:
        return read_channels(document.data)
    except (ElementTree.ParseError, LookupError, ValueError) as error:
        raise document.error(f"the StationXML is damaged ({error})") from error


@lru_cache(maxsize=4)
def read_channels(document: bytes) -> tuple[Channel, ...]:
    return tuple(
        Channel(
            seed_code(
                network.get("code", ""),
                station.get("code", ""),
                channel.get("locationCode", ""),
                channel.get("code", ""),
            ),
            station,
            channel,
        )
        for network in children(ElementTree.fromstring(document), "Network")
        for station in children(network, "Station")
        for channel in children(station, "Channel")
    )


def _angles(name: str, azimuth: float | None, dip: float | None) -> Facts:
    """The channel's name stands in for an angle that is not stated."""
    named = channel_direction(name)
    if dip is not None:
        stated = from_dip(azimuth, dip)
        return stated if azimuth is not None or dip else named | stated
    verang = named.get("VERANG", 90 if azimuth else None)  # a vertical's azimuth is given as 0
    return named if azimuth is None else angles(azimuth, None if verang is None else float(verang))
