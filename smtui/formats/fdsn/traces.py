"""A trace that goes by a SEED code becomes a component, scaled by its StationXML if need be."""

from dataclasses import dataclass, replace

import numpy as np

from smtui.formats.fdsn.stationxml import Channel, seed_code
from smtui.formats.parsing import counts
from smtui.formats.parsing.channels import channel_direction, sensor_name
from smtui.formats.parsing.header import Facts
from smtui.formats.parsing.reading import RawFile, Reading, make_component
from smtui.formats.parsing.unit_names import Unit, require_unit
from smtui.model.table import Floats
from smtui.text.display import number_text, printable


@dataclass(frozen=True, eq=False)
class Trace:
    """An unbroken run of one channel's samples, as stored."""

    network: str
    station: str
    location: str
    channel: str
    start: float  # seconds from 1970 UTC
    dt: float
    values: Floats

    @property
    def code(self) -> str:
        return seed_code(self.network, self.station, self.location, self.channel)


def trace_reading(
    file: RawFile,
    trace: Trace,
    described: Channel | None,
    event: Facts | None = None,
    unit: Unit | None = None,
) -> Reading:
    """`unit` is that of the samples, where the file says that they have been scaled."""
    named = {"STID": trace.station, **channel_direction(trace.channel)}
    name = printable(trace.code)
    remarks: tuple[str, ...] = ()
    in_counts = unit is None and _are_counts(file, trace, described)
    if in_counts:
        unit, remarks = _count_unit(file, trace, described)
    unit = unit or require_unit(file, "")
    component = make_component(
        trace.values if in_counts else trace.values * unit.factor,
        trace.dt,
        f"{unit.motion}-UC",
        (event or {}) | (described.attributes if described else named),
        start=trace.start,
        channel=trace.channel,
        notices=tuple(f"{file.name}: {name} {remark}" for remark in remarks),
    )
    if in_counts:
        component = counts.from_counts(file, component, unit.factor)
    return Reading(component, sensor_name(trace.location, trace.channel))


def as_pieces(file: RawFile, code: str, readings: list[Reading]) -> list[Reading]:
    """The unbroken pieces of a channel stay apart: no sample is made up to fill a gap."""
    if len(readings) < 2:
        return readings
    notice = (
        f"{file.name}: {printable(code)} has gaps or overlaps, so it is read as "
        f"{len(readings)} separate pieces. None of them is the whole record."
    )
    pieces = []
    for part, reading in enumerate(readings, 1):
        whole, comment = reading.component, f"Piece {part} of {len(readings)}, between gaps"
        attributes = {**whole.attributes, "COMMENT": comment}
        component = replace(whole, attributes=attributes, notices=(notice, *whole.notices))
        pieces.append(Reading(component, reading.sensor + (f"-{part}" if part > 1 else "")))
    return pieces


def _are_counts(file: RawFile, trace: Trace, described: Channel | None) -> bool:
    """Fractions may be counts that were filtered, or motion that was scaled: their size tells."""
    values = trace.values
    if counts.asks_for_counts(file):
        return True
    if counts.are_whole(values):
        return bool(described or values.any() or not file.options.units)
    if file.options.units or described is None:
        return False
    peak = float(np.abs(values).max())
    if counts.step_by_wholes(values) or peak > counts.GREATEST_MOTION:
        return True
    raise file.error(
        f"{printable(trace.code)} holds fractions that peak at {number_text(peak)}, "
        "so it may have been scaled already",
        None,
        "Give its unit, as in --units m/s2, or --units counts to apply the StationXML",
    )


def _count_unit(
    file: RawFile, trace: Trace, described: Channel | None
) -> tuple[Unit, tuple[str, ...]]:
    name = printable(trace.code)
    if described is None:
        fault = f"{name} is in counts, and no StationXML beside it covers that channel and date"
        raise file.error(fault, None, "Put the station's StationXML in the same folder")
    found = described.calibration
    if found.unit is None:
        fault = f"the StationXML gives {name} no sensitivity to ground motion ({found.lack})"
        raise file.error(fault, None, "Fetch the StationXML again, at level=response")
    if counts.asks_for_counts(file) or counts.are_whole(trace.values):
        return found.unit, found.remarks
    guess = "holds fractions, which are taken for counts. If they are not, give --units."
    return found.unit, found.remarks + (() if counts.step_by_wholes(trace.values) else (guess,))
