"""Taiwan's Central Weather Bureau: `#` header lines, then time and three components in gal."""

import re

import numpy as np

from smtui.formats.parsing import header
from smtui.formats.parsing.blank_separated import read_columns
from smtui.formats.parsing.header import Facts
from smtui.formats.parsing.labels import Labels, first_numbers, stated_peak
from smtui.formats.parsing.orientation import orientation
from smtui.formats.parsing.reading import RawFile, Reading, make_component
from smtui.formats.parsing.sampling import check_count, check_interval
from smtui.formats.parsing.unit_names import require_unit
from smtui.model.table import Floats

NAME = "CWB"


def detect(file: RawFile) -> bool:
    head = file.head.lstrip().lower().replace(" ", "")
    return head.startswith("#") and "#stationcode" in head and "#instrumentkind" in head


def read(file: RawFile) -> list[Reading]:
    file = file.preferring("cp950")
    start = first_numbers(file)
    labels = Labels(file.lines[:start])
    rate = labels.number("SampleRate")
    dt = check_interval(file, 1 / rate if rate else None, labels.line("SampleRate"))
    unit_name = header.find(r"^([^\s.]*)", labels.text("AmplitudeUnit"))
    unit = require_unit(file, unit_name, labels.line("AmplitudeUnit"))
    channels = re.findall(r"(\w+)\s*\(([-+])\)", labels.text("DataSequence"))
    if not channels:
        raise file.error("the order of the components is not given", labels.line("DataSequence"))
    table = read_columns(file, start, 1 + len(channels))
    _check_times(file, labels, table[:, 0], dt, start)
    attributes = _attributes(labels)
    return [
        Reading(
            make_component(
                table[:, column] * unit.factor * (1 if sign == "+" else -1),
                dt,
                f"{unit.motion}-UC",
                attributes | orientation(name),
                start=_instant(labels, "StartTime"),
                channel=name,
            ),
            "",
            *stated_peak(labels.text(f"AmplitudeMAX {name}"), unit.factor),
        )
        for column, (name, sign) in enumerate(channels, 1)
    ]


def _check_times(file: RawFile, labels: Labels, times: Floats, dt: float, start: int) -> None:
    length, line = labels.number("RecordLength"), labels.line("RecordLength")
    count = check_count(file, None if length is None else round(length / dt), line)
    # The length is rounded as printed, so it may stand for a few samples more or fewer.
    slack = min(stated_peak(labels.text("RecordLength"))[1], 0.01) / dt / 2
    if not -slack <= len(times) - count <= slack + 1:
        fault = f"there are {len(times):,} rows of samples where the header gives {count:,}"
        raise file.error(fault, len(file.lines) - 1)
    astray = np.abs(times - times[0] - np.arange(len(times)) * dt) > max(dt / 2, 0.001)
    if astray.any():
        fault = f"the time column does not advance by the stated {dt:g} s"
        raise file.error(fault, start + int(astray.argmax()))


def _instant(labels: Labels, label: str) -> float | None:
    """Newer files label their times GMT+08. The older, unlabelled ones are UTC."""
    text = re.sub(r"-(?=\s?\d+:)", " ", labels.text(label))
    return header.instant(text, "ymd", header.zone_in(labels.label(label)) or 0)


def _attributes(labels: Labels) -> Facts:
    kind = header.find(r"\((\w+)\)", labels.label("Magnitude"))
    return {
        **header.origin(_instant(labels, "Origin Time")),
        **header.position("EV", labels.number("EpicenterLat"), labels.number("EpicenterLon")),
        "EVDEPTH": labels.number("Depth"),
        **header.magnitude({"ML" if kind.upper() == "ML" else kind: labels.number("Magnitude")}),
        "STID": labels.text("StationCode"),
        "STNAME": labels.text("StationName"),
        **header.position("ST", labels.number("StationLat"), labels.number("StationLon")),
        "INSTRTYPE": labels.text("InstrumentKind").partition("(")[0],
    }
