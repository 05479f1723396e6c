"""Finding earthquakes at an event service, by id or by time, place and magnitude."""

import math
import re
import time
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from smtui.errors import DataError, UsageError
from smtui.formats.fdsn.earthquakes import Earthquake, read_earthquakes
from smtui.formats.parsing import header
from smtui.formats.parsing.reading import RawFile
from smtui.model.attributes import ATTRIBUTES
from smtui.model.table import MemoryTable, Table
from smtui.network.centre import Centre
from smtui.text.display import printable

KM_PER_DEGREE = 111.195
MOST_FOUND = 200

_NEAR_KM = 100.0
_LEEWAY = 60  # s either side of a time of day, which agencies give differently
_LISTED = ("EVID", "DATE", "TIME", "MO", "MTYPE", "EVLAT", "EVLON", "EVDEPTH", "EVNAME")
_MOMENT = re.compile(r"\d{4}(-\d\d(-\d\d(T\d\d(:\d\d(:\d\d(\.\d{1,6})?)?)?)?)?)?")
_PLACE = re.compile(rf"({header.NUMBER}) *([NS]?)[, ]+({header.NUMBER}) *([EW]?)(?:[, ]+(.+))?")


@dataclass(frozen=True)
class Search:
    """Each part as it is typed. A blank one sets no bound."""

    time: str = ""  # 2019-07-06, 2019-07..2019-08, 2019-07-06T03:19, or 3d for the last three days
    near: str = ""  # latitude, longitude and, if not 100, km
    magnitude: str = ""  # the least, or 5..6.5

    def __bool__(self) -> bool:
        return bool((self.time + self.near + self.magnitude).strip())

    def parameters(self) -> dict[str, str]:
        bounds = (
            _times(self.time.strip()) | _place(self.near.strip()) | _sizes(self.magnitude.strip())
        )
        return bounds | {"orderby": "magnitude", "limit": str(MOST_FOUND)}


def fdsn_time(seconds: float) -> str:
    """With no Z, which some servers refuse."""
    return str(np.datetime64(math.floor(seconds), "s"))


def by_id(centre: Centre, code: str) -> Earthquake:
    found = _ask(centre, {"eventid": code})
    named = [each for each in found if each.code.lower() == code.lower()]
    if not named and len(found) != 1:
        raise DataError(
            f"{centre.name} knows no earthquake '{printable(code)}'. Check the id, name its "
            "catalog with --catalog, or search with --time, --near and --mag"
        )
    earthquake = (named or found)[0]  # another agency's id gives the preferred account
    return earthquake if earthquake.code else replace(earthquake, code=code)


def by_search(centre: Centre, search: Search) -> list[Earthquake]:
    """The largest first."""
    found = _ask(centre, search.parameters())
    if not found:
        raise DataError(f"{centre.name} lists no earthquake that fits. Widen the search")
    return sorted(found, key=lambda each: (-(each.magnitude or 0), each.time))


def table_of(earthquakes: Sequence[Earthquake]) -> Table:
    fields = [replace(ATTRIBUTES["EVID"], width=80), *(ATTRIBUTES[name] for name in _LISTED[1:])]
    rows = [
        {k: round(v, 4) if isinstance(v, float) else v for k, v in each.facts.items()}
        for each in earthquakes
    ]
    return MemoryTable.from_dicts(fields, rows)


def _ask(centre: Centre, parameters: Mapping[str, str]) -> list[Earthquake]:
    return centre.ask("event", parameters, lambda body: read_earthquakes(RawFile("", body))) or []


def _ends(text: str) -> tuple[str, str]:
    first, dots, last = text.partition("..")
    return first.strip(), (last if dots else first).strip()


def _times(text: str) -> dict[str, str]:
    if recent := re.fullmatch(r"(\d{1,5}) ?([dh])", text.lower()):
        span = int(recent[1]) * (86400 if recent[2] == "d" else 3600)
        return {"starttime": fdsn_time(time.time() - span)}
    if not text:
        return {"starttime": "1900-01-01T00:00:00"}  # the USGS would keep to the last month
    first, last = _ends(text)
    start, end = _span(first or "1900")[0], _span(last)[1] if last else None
    if end is not None and end <= start:
        raise UsageError(f"the time '{printable(text)}' ends before it starts")
    return {"starttime": fdsn_time(start)} | ({} if end is None else {"endtime": fdsn_time(end)})


def _span(text: str) -> tuple[int, int]:
    """The seconds at which a year, month, day, hour or minute starts and ends."""
    spelled = re.sub(r" +", "T", text.upper().replace("/", "-")).removesuffix("Z")
    spelled = re.sub(r"^(\d{4})(\d\d)(\d\d)(?!\d)", r"\1-\2-\3", spelled)
    spelled = re.sub(r"^(\d\d)\.(\d\d)\.(\d{4})", r"\3-\2-\1", spelled)
    spelled = re.sub(r"(?<=[-T])(\d)(?!\d)", r"0\1", spelled)
    try:
        moment = np.datetime64(spelled if _MOMENT.fullmatch(spelled) else "?")
    except ValueError:
        raise UsageError(
            f"'{printable(text)}' is not a time. Give UTC as 2019-07-06, 2019-07-06T03:19 or "
            "2019-07..2019-08, or 3d for the last three days"
        ) from None
    start, end = (int(each.astype("M8[s]").astype(np.int64)) for each in (moment, moment + 1))
    return (start - _LEEWAY, end + _LEEWAY) if ":" in spelled else (start, end)


def _place(text: str) -> dict[str, str]:
    if not text:
        return {}
    found = _PLACE.fullmatch(text.upper().removesuffix("KM").strip())
    if found and re.fullmatch(header.NUMBER, km := found[5] or str(_NEAR_KM)):
        north = float(found[1]) * (-1 if found[2] == "S" else 1)
        east = float(found[3]) * (-1 if found[4] == "W" else 1)
        if abs(north) <= 90 and abs(east) <= 180 and float(km) > 0:
            return around(north, east, float(km))
    raise UsageError(
        f"'{printable(text)}' is not a place. Give latitude, longitude and km, as in 35.8,-117.6,50"
    )


def around(latitude: float, longitude: float, km: float) -> dict[str, str]:
    """FDSN's radius is in degrees."""
    values = latitude, longitude, min(km / KM_PER_DEGREE, 180)
    names = "latitude", "longitude", "maxradius"
    return {name: f"{value:.5f}" for name, value in zip(names, values, strict=True)}


def _sizes(text: str) -> dict[str, str]:
    least, _, most = (each.strip() for each in text.removeprefix(">=").partition(".."))
    bounds = {name: v for name, v in (("minmagnitude", least), ("maxmagnitude", most)) if v}
    sound = all(re.fullmatch(r"-?\d(\.\d+)?|10", each) for each in bounds.values())
    if not sound or (least and most and float(least) > float(most)):
        raise UsageError(
            f"'{printable(text)}' is not a magnitude. Give the least, as in 5.5, or a range: 5..6.5"
        )
    return bounds
