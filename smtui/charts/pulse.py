"""A record's velocity in the direction of its pulse, the pulse, and what is left."""

from smtui.charts.drawing.chart import Axis, Chart, Figure, Trace
from smtui.charts.records import TIME, name_of, title_of
from smtui.model.component import Record
from smtui.processing.measures.pulses import Pulse
from smtui.processing.series import peak
from smtui.text.display import number_text


def pulse_figure(record: Record, found: Pulse, azimuth: float | None) -> Figure:
    """`found` and `azimuth` are what `record_pulse` gives."""
    one, other = record.horizontals
    towards = f"{found.angle:.0f} deg from {name_of(one)} towards {name_of(other)}"
    if azimuth is not None:
        towards = f"at azimuth {azimuth:.0f}"
    reach, rest = peak(found.velocity), found.velocity - found.extracted
    axes = Axis(TIME), Axis("cm/s", include=(-reach, reach))
    both = (
        Trace(found.velocity, found.dt, label="ground", colour="muted"),
        Trace(found.extracted, found.dt, label="pulse" if found.is_pulse else "best candidate"),
    )
    left = (Trace(rest, found.dt, colour="plain"),)
    charts = (
        Chart(both, *axes, f"Velocity {towards}", f"peak {number_text(reach, 3)} cm/s"),
        Chart(left, *axes, "What is left", f"peak {number_text(peak(rest), 3)} cm/s"),
    )
    title = title_of([each.attributes for each in record.horizontals])
    return Figure(charts, title, share_x=True, caption=_verdict(found))


def _verdict(found: Pulse) -> str:
    indicator = f"indicator {number_text(found.indicator, 3)}"
    if found.is_pulse:
        return f"A pulse of period {number_text(found.period, 4)} s: {indicator}"
    reason = "but it arrives late" if found.indicator > 0 else "where a pulse is above 0"
    return f"No pulse: {indicator}, {reason}"
