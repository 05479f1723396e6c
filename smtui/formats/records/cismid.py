"""The text of Peru's CISMID: numbered sections of `label: value` lines, then columns of samples."""

import re

from smtui.formats.parsing import header
from smtui.formats.parsing.blank_separated import read_columns
from smtui.formats.parsing.header import NUMBER, Facts
from smtui.formats.parsing.labels import Labels, first_numbers, stated_peak
from smtui.formats.parsing.orientation import orientation
from smtui.formats.parsing.reading import RawFile, Reading, make_component
from smtui.formats.parsing.sampling import check_count, check_interval
from smtui.formats.parsing.timed_rows import check_times
from smtui.formats.parsing.unit_names import require_unit

NAME = "CISMID"

_FIRST_SECTION = re.compile(r"^\s*1\. *INFORMA.{0,40}E?STA[TC]I", re.IGNORECASE | re.MULTILINE)
_SECTION = re.compile(r"\s*([1-5])\. *[A-Za-z]")
_PERU = -5  # hours ahead of UTC
_HALF_A_DAY = 43200


def detect(file: RawFile) -> bool:
    head = file.head[:4000]
    return "CISMID" in head.upper() and bool(_FIRST_SECTION.search(head))


def read(file: RawFile) -> list[Reading]:
    start = first_numbers(file)
    top = file.header(0, start)
    station, event, record, comments = (_section(top, number) for number in "1234")
    about, labels = Labels(station), Labels(record)
    rate_labels, count_labels = ("SAMPLING", "FRECUENCIA"), ("NUMBER OF", "NUMERO DE")
    rate = about.number(*rate_labels) or labels.number(*rate_labels)
    dt = check_interval(file, 1 / rate if rate else None, about.line(*rate_labels))
    count = check_count(file, labels.number(*count_labels), labels.line(*count_labels))
    unit_labels = "DATA UNITS", "UNITS", "UNIDAD"
    unit = require_unit(file, labels.text(*unit_labels), labels.line(*unit_labels))
    names = next((line for line in reversed(top) if line.strip()), "").split()
    timed = names[:1] and names[0].upper() in ("T", "TIME", "TIEMPO")
    channels = [re.sub("(?i)^E-?O$", "EW", name) for name in names[bool(timed) :]]  # O is oeste
    if not channels or not all(map(orientation, channels)):
        raise file.error("the columns are not headed by their directions", start - 1)
    table = read_columns(file, start, len(names))
    if len(table) != count:
        fault = f"there are {len(table):,} rows of samples where the header gives {count:,}"
        raise file.error(fault, len(file.lines) - 1)
    if timed:
        check_times(file, table[:, 0], dt, start)
    facts, first_sample = _facts(about, Labels(event), labels)
    remark = " ".join(filter(None, (line.strip() for line in comments)))
    filtered = re.search(r"(?i)(?<!NOT )\b(FILT|BAND.?PASS|PASA.?BANDA)", remark)
    peaks = re.findall(NUMBER, labels.text("MAXIMUM", "ACELERACION", "PGA"))
    peaks = peaks if len(peaks) == len(channels) else [""] * len(channels)
    readings = []
    for name, values, peak in zip(channels, table.T[bool(timed) :], peaks, strict=True):
        component = make_component(
            values * unit.factor,
            dt,
            unit.motion + ("" if filtered else "-UC"),
            facts | orientation(name) | {"COMMENT": remark},
            start=first_sample,
            channel=name,
        )
        readings.append(Reading(component, "", *stated_peak(peak, unit.factor)))
    return readings


def _section(top: list[str], number: str) -> list[str]:
    """The header with every other section's lines blank, so that each keeps its number."""
    lines, current = [], ""
    for text in top:
        title = _SECTION.match(text)
        current = title[1] if title else current
        lines.append(text if current == number and not title else "")
    return lines


def _instant(date: header.Date | None, labels: Labels, *names: str) -> float | None:
    zone = header.zone_in(f"{labels.label(*names)} {labels.text(*names)}")
    return header.epoch(date, header.clock_in(labels.text(*names)), _PERU if zone is None else zone)


def _position(prefix: str, labels: Labels) -> Facts:
    places = (header.degrees(labels.text(name)) for name in ("LATITUD", "LONGITUD"))
    return header.position(prefix, *places)


def _facts(station: Labels, event: Labels, record: Labels) -> tuple[Facts, float | None]:
    """The attributes, and the time of the first sample."""
    date = header.date_in(event.text("DATE", "FECHA"), "dmy")
    origin = _instant(date, event, "ORIGIN TIME", "HORA")
    start = _instant(date, record, "RECORD TIME", "HORA", "TIEMPO DE INICIO")
    if start is not None and origin is not None:  # it has no date, and may be across midnight
        start = origin + (start - origin + _HALF_A_DAY) % (2 * _HALF_A_DAY) - _HALF_A_DAY
    size = event.text("MAGNITUD")
    kind = header.magnitude_type(header.find(r"([A-Z]+)", size))
    facts = {
        **header.origin(origin, date),
        **_position("EV", event),
        "EVDEPTH": event.number("DEPTH", "PROFUNDIDAD"),
        **header.magnitude({kind: header.number(size)}, event.text("INFORMATION SOURCE", "FUENTE")),
        "STID": station.text("STATION CODE", "CODIGO"),
        "STNAME": station.text("STATION NAME", "NOMBRE"),
        **_position("ST", station),
        "INSTRTYPE": station.text("ACCELEROMETER", "MODELO"),
    }
    # Film records have no clock, and repeat the origin time.
    return facts, None if start == origin else start
