"""Earthquakes from QuakeML, the USGS's GeoJSON, ShakeMap's files and FDSN's text listing."""

import json
import math
import re
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from typing import Any
from xml.etree import ElementTree
from xml.etree.ElementTree import Element

from smtui.formats.fdsn.elements import child, children, number_of, text_of
from smtui.formats.parsing import header
from smtui.formats.parsing.header import Facts
from smtui.formats.parsing.reading import RawFile
from smtui.model.attributes import ATTRIBUTES
from smtui.text.display import printable

KINDS = "QuakeML, USGS GeoJSON, ShakeMap's event.xml or rupture.json, or an FDSN list of events"

_LARGEST = 100_000_000  # bytes: a parsed document takes many times its size
_XML = re.compile(r"<(\w+:)?quakeml\b|<earthquake\s[^>]*\blat=", re.IGNORECASE)
_JSON = re.compile(r'\s*\{.*"(mag|magnitude)"\s*:', re.DOTALL)
_LISTING = re.compile(r"\s*# ?EventID *\|", re.IGNORECASE)
_MADE_UP_ID = re.compile(r"[0-9a-f]{8}(-[0-9a-f]{4}){3}-[0-9a-f]{12}", re.IGNORECASE)


@dataclass(frozen=True)
class Earthquake:
    code: str  # the agency's id, or nothing
    time: float  # seconds from 1970 UTC
    latitude: float
    longitude: float
    depth: float | None = None  # km
    magnitude: float | None = None  # the one that the agency prefers
    magnitude_type: str = ""
    name: str = ""
    moment_magnitude: float | None = None  # where the preferred one is of another type

    @property
    def facts(self) -> Facts:
        size = header.magnitude({self.magnitude_type: self.magnitude})
        if size and self.moment_magnitude:
            size["MTYPE"] = f"{self.magnitude_type or 'M'} Mw={self.moment_magnitude:.3g}"
        return {
            "EVID": self.code,
            "EVNAME": self.name.encode()[: ATTRIBUTES["EVNAME"].width].decode(errors="ignore"),
            **header.origin(self.time),
            **header.position("EV", self.latitude, self.longitude),
            "EVDEPTH": self.depth,
            **size,
        }


def holds_earthquakes(file: RawFile) -> bool:
    head = file.head.lstrip()
    if head.startswith("<"):
        return bool(_XML.search(head[:3000]))
    return bool(_LISTING.match(head) or _JSON.match(head))


def read_earthquakes(file: RawFile) -> list[Earthquake]:
    """Those that have a time and an epicentre. Raises `DataError` for a damaged file."""
    if len(file.data) > _LARGEST:
        fault = f"it is over the limit of {_LARGEST // 10**6} MB in a file of earthquakes"
        raise file.error(fault, None, "Fetch fewer at a time")
    head = file.head.lstrip()
    try:
        if head.startswith("<"):
            found: Iterable[Earthquake | None] = _from_xml(file)
        elif head.startswith("{"):
            found = _from_json(json.loads(file.text))
        elif _LISTING.match(head):
            found = _from_listing(file)
        else:
            raise file.error("it describes no earthquake", None, f"Give {KINDS}")
        return [each for each in found if each]
    except (ElementTree.ParseError, ValueError, LookupError, RecursionError) as error:
        raise file.error(f"it is damaged ({printable(str(error)[:80])})") from None
    except (TypeError, AttributeError, OverflowError):
        raise file.error("it is not laid out as expected", None, f"Give {KINDS}") from None


def _earthquake(
    code: object,
    time: float | None,
    place: Iterable[object],
    size: object,
    kind: object,
    name: object,
    moment_magnitude: float | None = None,
) -> Earthquake | None:
    latitude, longitude, depth, magnitude = map(_number, (*place, size))
    if time is None or latitude is None or longitude is None or not -5e9 < time < 7e9:
        return None
    if not (abs(latitude) <= 90 and -180 <= longitude <= 360):
        return None
    return Earthquake(
        printable(str(code or "")).strip()[:80],
        time,
        latitude,
        longitude - 360 if longitude > 180 else longitude,
        depth if depth is not None and -10 < depth < 1000 else None,
        magnitude,
        header.magnitude_type(printable(str(kind or ""))[:8]),
        " ".join(printable(str(name or "")).split()),
        moment_magnitude,
    )


def _number(value: object) -> float | None:
    if isinstance(value, int | float):
        return float(value) if math.isfinite(value) else None
    return header.number(value) if isinstance(value, str) else None


def _from_xml(file: RawFile) -> Iterator[Earthquake | None]:
    root = ElementTree.fromstring(file.text.strip(" \t\n\0\x1a"))
    if root.tag == "earthquake":
        yield _from_shakemap(root.attrib)
    for event in children(root, "eventParameters/event"):
        origin = _preferred(event, "origin", "preferredOriginID")
        if origin is None or text_of(event, "type") == "not existing":
            continue
        size = _preferred(event, "magnitude", "preferredMagnitudeID")
        size = Element("none") if size is None else size
        metres = number_of(origin, "depth/value")
        moments = filter(_is_moment, () if _is_moment(size) else children(event, "magnitude"))
        yield _earthquake(
            _event_id(event),
            header.iso_instant(text_of(origin, "time/value")),
            (
                number_of(origin, "latitude/value"),
                number_of(origin, "longitude/value"),
                None if metres is None else metres / 1000,
            ),
            number_of(size, "mag/value"),
            text_of(size, "type"),
            _event_name(event),
            next((number_of(each, "mag/value") for each in moments), None),
        )


def _preferred(event: Element, tag: str, pointer: str) -> Element | None:
    wanted = text_of(event, pointer)
    named = (each for each in children(event, tag) if each.get("publicID", "").strip() == wanted)
    return next(named, child(event, tag))


def _is_moment(magnitude: Element) -> bool:
    return text_of(magnitude, "type").lower().startswith("mw")


def _event_id(event: Element) -> str:
    """The USGS gives the network and its number apart. Others end a long address with the id."""
    own = {name.rpartition("}")[2]: value for name, value in event.attrib.items()}
    if own.get("eventid"):
        source = own.get("eventsource", "").lower()
        return source + own["eventid"].removeprefix(source)
    address = own.get("publicID", "").strip()
    code = header.find(r"[?&]ev(?:ent_?)?id=([^&]+)", address) or re.split("[/=]", address)[-1]
    return "" if _MADE_UP_ID.fullmatch(code) else code.removesuffix(".quakeml")


def _event_name(event: Element) -> str:
    names = {
        text_of(each, "type"): text_of(each, "text") for each in children(event, "description")
    }
    return names.get("earthquake name") or next(iter(names.values()), "")


def _from_shakemap(stated: Mapping[str, Any]) -> Earthquake | None:
    """Its event.xml and rupture.json, and gmprocess's event.json."""

    def either(*names: str) -> Any:
        return next((stated[name] for name in names if name in stated), None)

    place = either("lat", "latitude"), either("lon", "longitude"), either("depth", "depth_km")
    code = str(stated.get("id") or "").removesuffix("rupt")
    time = header.iso_instant(str(stated.get("time")))
    size, kind = either("mag", "magnitude"), stated.get("magnitude_type")
    moment = _number(stated.get("moment_magnitude"))
    return _earthquake(code, time, place, size, kind, stated.get("locstring"), moment)


def _from_json(document: Any) -> Iterator[Earthquake | None]:
    if found := _from_shakemap(document.get("metadata") or document):
        yield found
        return
    for feature in document.get("features", [document]):
        about, geometry = feature.get("properties") or {}, feature.get("geometry") or {}
        if geometry.get("type") != "Point":
            continue
        longitude, latitude, depth = [*geometry["coordinates"], None][:3]
        time = about.get("time")
        yield _earthquake(
            feature.get("id"),
            time / 1000 if isinstance(time, int | float) else header.iso_instant(str(time)),
            (latitude, longitude, about.get("depth", depth)),
            about.get("mag"),
            about.get("magType") or about.get("magtype"),
            about.get("place") or about.get("flynn_region"),
        )


def _from_listing(file: RawFile) -> Iterator[Earthquake | None]:
    for line in file.lines:
        if line.strip() and not line.lstrip().startswith("#"):
            cells = line[:2000].split("|") + [""] * 13
            time = header.iso_instant(cells[1])
            yield _earthquake(cells[0], time, cells[2:5], cells[10], cells[9].strip(), cells[12])
