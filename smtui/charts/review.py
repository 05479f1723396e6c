"""The evidence for a record's pick and corners: traces, signal against noise, and displacement."""

from collections.abc import Sequence

import numpy as np

from smtui.charts.drawing.chart import Axis, Chart, Figure, Line, Rule, Series, Trace
from smtui.charts.drawing.scale import Span, visible_part
from smtui.model.component import Component
from smtui.processing.screening.corners import displacement
from smtui.processing.screening.noise import THRESHOLD
from smtui.processing.screening.record import Channel
from smtui.processing.screening.verdict import Verdict
from smtui.text.display import number_text

_TIME = "s"  # the charts are narrow, and a longer name would take the place of numbers

# A component, and what was found of it: a bare verdict where it is dead or has gaps.
Examined = tuple[Component, Channel | Verdict]


def picked_traces(record: Sequence[Examined], current: int, window: Span) -> Figure:
    """The raw accelerations about their opening level, with the pick as an upright line."""
    charts = []
    for number, (component, found) in enumerate(record):
        title = f"{'>' if number == current else ' '}{component.direction}"
        series: list[Series] = []
        reach, note = 0.0, ""
        if isinstance(found, Channel):
            level = found.acc[: round(1 / component.dt)].mean()
            trace = Trace(found.acc - level, component.dt, found.delay, colour=number)
            shown = trace.y[visible_part(trace, window)]
            reach = float(np.abs(shown).max(initial=0.0))
            series = [trace]
            if found.pick is not None:
                series.append(Rule(x=found.pick + found.delay, colour="accent"))
            note = "" if found.verdict().passed else "refused"
        axes = Axis(_TIME, limits=window), Axis("(cm/s2)", include=(-reach, reach))
        empty = found.reason if isinstance(found, Verdict) else ""
        charts.append(Chart(tuple(series), *axes, title, note, empty=empty))
    return Figure(tuple(charts), share_x=True)


def signal_and_noise(record: Sequence[Examined]) -> Figure:
    """A chart for each component, with its corners as upright lines."""
    return Figure(tuple(_spectra(*each) for each in record), share_x=True)


def _spectra(component: Component, found: Channel | Verdict) -> Chart:
    axes = Axis("Hz", log=True), Axis("FAS (cm/s)", log=True)
    title = component.direction
    if isinstance(found, Verdict):
        return Chart((), *axes, title, empty=found.reason)
    assert found.band
    spectra, band = found.spectra(), found.band
    series: list[Series] = [Rule(x=at, colour="accent") for at in (band.highpass, band.lowpass)]
    if spectra.noise is not None and spectra.noise.any():
        # The signal is usable where it stands over this line.
        least = THRESHOLD * spectra.noise
        series.append(Line(spectra.frequencies, least, f"{THRESHOLD:g} x noise", 1, dashed=True))
    series.append(Line(spectra.frequencies, spectra.signal, "signal", 0))
    limits = min(float(spectra.frequencies[0]), band.highpass / 1.5), 0.5 / component.dt
    return Chart(tuple(series), Axis(axes[0].label, True, limits), axes[1], title)


def displacements(record: Sequence[Examined], colours: Sequence[int]) -> Figure:
    """Over the whole record, as the filter leaves it."""
    charts = []
    for number, (component, found) in zip(colours, record, strict=True):
        title = f"{component.direction} displacement"
        if isinstance(found, Verdict):
            charts.append(Chart((), Axis(_TIME), Axis("(cm)"), title, empty=found.reason))
            continue
        assert found.band
        moved = displacement(found.tapered(), component.dt, found.band)
        reach = float(np.abs(moved).max())
        trace = Trace(moved, component.dt, found.delay, colour=number)
        axes = Axis(_TIME), Axis("(cm)", include=(-reach, reach))
        charts.append(Chart((trace,), *axes, title, f"peak {number_text(reach, 3)}"))
    return Figure(tuple(charts), share_x=True)
