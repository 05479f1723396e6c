"""The China Strong Motion Networks Center's text: about 16 header lines, then one component."""

import re
import unicodedata

from smtui.formats.parsing import header
from smtui.formats.parsing.blank_separated import misalignments, read_free
from smtui.formats.parsing.header import NUMBER, Facts
from smtui.formats.parsing.labels import stated_peak
from smtui.formats.parsing.orientation import orientation
from smtui.formats.parsing.placement import placement
from smtui.formats.parsing.reading import RawFile, Reading, make_component
from smtui.formats.parsing.sampling import check_count, check_interval
from smtui.formats.parsing.unit_names import require_unit

NAME = "CSMNC"

_LONGEST_HEADER = 24
_SIZE = re.compile(
    rf"NO\.? *OF POINTS *:? *(\d+) +EQUALLY SPACED INTERVALS OF *:? *({NUMBER})", re.IGNORECASE
)
_SAMPLES = re.compile(r"\s*[-+]?\.?\d[-+\d.Ee\s]*")
_WHEN = re.compile(r"(?<!\S)(\d{2,4}[-/]\d\d?[-/]\d\d?) +(\d\d?)[-:](\d\d?)[-:]([\d.]+) *([A-Z]*)")
_POSITION = re.compile(r"([\d.]+ *[NS])[ ,]+([\d.]+ *[EW])\b", re.IGNORECASE)
_BEIJING = 8  # hours ahead of UTC: BTM, and any time with no zone
_OPEN_GROUND = ("", "G", "GROUND")


def detect(file: RawFile) -> bool:
    head = " ".join(file.head[:2500].upper().split())
    return "OBSERVING POINT" in head and "EQUALLY SPACED INTERVALS" in head


def read(file: RawFile) -> list[Reading]:
    file = file.preferring("gb18030")
    top = file.header(0, min(len(file.lines), _LONGEST_HEADER))
    top = [unicodedata.normalize("NFKC", text).expandtabs() for text in top]  # wide punctuation
    line, size = next(((at, s) for at, text in enumerate(top) if (s := _SIZE.search(text))), (0, 0))
    if not isinstance(size, re.Match):
        raise file.error("the number of points and their interval cannot be read")
    count = check_count(file, float(size[1]), line)
    dt = check_interval(file, float(size[2]), line)
    start = next((at for at in range(line, len(top)) if _SAMPLES.fullmatch(top[at])), 0)
    if not start:
        raise file.error("there are no samples after the header", len(top) - 1)
    text = "\n".join(top[:start])
    unit = require_unit(file, header.find(r"\bUNITS? *: *(\S+)", text), line - 1)
    label = header.find(r"\n *COMP\b[.:]*(.*)", text)
    point = header.find(r"OBSERVING POINT *:?(.*)", text)
    place = "" if point.upper() in _OPEN_GROUND else point
    component = make_component(
        read_free(file, start, count) * unit.factor,
        dt,
        unit.motion + ("" if header.find(r"\n *(CORRECTED)", text) else "-UC"),
        _event(text)
        | _station(text)
        | orientation(label)
        | placement(place, "")
        | {"COMMENT": place},
        start=_instant(header.find(r"RECORDER TIME *:(.*)", text)),
        channel=label,
        notices=misalignments(file, start),
    )
    peak = header.find(rf"PEAK VALUE *:? *({NUMBER})", text)
    return [Reading(component, place, *stated_peak(peak, unit.factor))]


def _instant(text: str) -> float | None:
    if not (found := _WHEN.search(text.upper())):
        return None
    zone = 0 if found[5] in ("UTC", "GMT", "UT") else _BEIJING
    return header.instant(f"{found[1]} {':'.join(found.groups()[1:4])}", "ymd", zone)


def _position(prefix: str, text: str) -> Facts:
    found = _POSITION.search(text)
    return header.position(prefix, *map(header.degrees, found.groups())) if found else {}


def _event(text: str) -> Facts:
    before = re.split(r"(?i)\n *EPICENT", text)[0]
    size = re.search(r"\n *MAG[A-Z.]* *:? *([\d.]*\d) *\(? *([A-Z]*)", text, re.IGNORECASE)
    return {
        "EVNAME": header.find(r"\n(.*?) *EARTHQUAKE", before),
        **header.origin(_instant(before)),
        **_position("EV", header.find(r"EPICENT(.*)", text)),
        "EVDEPTH": header.number_after("DEPTH", text),
        **header.magnitude(
            {header.magnitude_type(size[2]): header.number(size[1])} if size else {}
        ),
    }


def _station(text: str) -> Facts:
    """Older files have a name, and the code in brackets."""
    line = header.find(r"\n *STATION *:?(.*)", text)
    name, bracket, code = _POSITION.sub("", line).partition("(")
    site = header.find(r"SITE CONDITION *:? *(\w+)", text).upper()
    return {
        "STID": code.strip(" )") if bracket else name,
        "STNAME": name if bracket else None,
        **_position("ST", line),
        "SOIL": "1" if site in ("ROCK", "BEDROCK") else None,  # 'soil' spans the other two classes
        "INSTRTYPE": header.find(r"INSTRUMENT TYPE *:?(.*)", text),
    }
