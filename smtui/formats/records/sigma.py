"""SIGMA's corrected records, such as 16840_H1.cor.acc, with 16840.metadata beside them."""

import csv
import glob
import re

from smtui.errors import DataError
from smtui.formats.parsing import header
from smtui.formats.parsing.blank_separated import read_free
from smtui.formats.parsing.header import Facts
from smtui.formats.parsing.labels import Labels, first_numbers, stated_peak
from smtui.formats.parsing.reading import RawFile, Reading, make_component
from smtui.formats.parsing.sampling import check_count, check_interval
from smtui.formats.parsing.unit_names import require_unit
from smtui.formats.records.esm import fault_code, italian_orientation

NAME = "SIGMA"

_PEAK_LABELS = {"A": "PGA", "V": "PGV", "D": "PGD"}


def detect(file: RawFile) -> bool:
    head = file.head.lstrip().lower()
    return head.startswith("event date & time") and "\nstation code" in head


def read(file: RawFile) -> list[Reading]:
    start = first_numbers(file)
    labels = Labels(file.lines[:start])
    count = check_count(file, labels.number("Number of Data"), labels.line("Number of Data"))
    dt = check_interval(file, labels.number("Time Increment"), labels.line("Time Increment"))
    unit_name = header.find(r"series in +(\S+)", "\n".join(file.lines[:start]))
    unit = require_unit(file, unit_name, start - 1)
    code, _, name = labels.text("Station Code").partition("/")
    direction = labels.text("Orientation")
    attributes: Facts = {
        **_described(_metadata(file, code.strip())),
        "STID": code,
        "STNAME": name,
        **header.origin(header.instant(labels.text("Event Date"), "ymd")),
        **italian_orientation(direction),
    }
    samples = read_free(file, start, count) * unit.factor
    component = make_component(samples, dt, unit.motion, attributes, channel=direction)
    peak = stated_peak(labels.text(_PEAK_LABELS[unit.motion]), unit.factor)
    return [Reading(component, "", *peak)]


def _metadata(file: RawFile, station: str) -> dict[str, str]:
    """The one row of the record's metadata file, if that is there and is of this station."""
    record = re.split(r"[_.]", file.basename)[0]
    for beside in file.beside(f"{glob.escape(record)}.metadata"):
        try:
            row = next(csv.DictReader(beside.lines[:2], restval=""), {})
        except (csv.Error, DataError):
            continue
        if row.get("station.oid", station) == station:
            return row
    return {}


def _described(row: dict[str, str]) -> Facts:
    def number(column: str) -> float | None:
        return header.number(row.get(column))

    magnitudes = {
        re.sub("(?i)^ml$", "ML", kind): number(column.replace("magtype", "value"))
        for column, kind in row.items()
        if column and column.endswith(".magtype") and kind
    }
    preferred = {row.get("event.pref_mag_type", ""): number("event.pref_mag")}
    return {
        "EVID": row.get("event.unid"),
        "EVNAME": row.get("event.name"),
        "EVDEPTH": number("event.focaldepth"),
        "FAULT": fault_code(row.get("event.fault_mechanism.name", "")),
        "INSTRTYPE": row.get("sensor"),
        **header.position("EV", number("event.latitude"), number("event.longitude")),
        **header.magnitude(magnitudes or preferred),
        **header.position("ST", number("station.latitude"), number("station.longitude")),
        **header.soil(number("station.vs30")),
        **header.distance(number("distance_repi"), number("distance_rhyp")),
    }
