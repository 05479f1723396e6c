"""A spectrally matched motion, before and after."""

from dataclasses import replace

from smtui.charts.drawing.chart import Axis, Chart, Figure, Line, Rule, Trace
from smtui.charts.records import TIME, labelled
from smtui.model.component import Component
from smtui.model.matched import NOTICE
from smtui.model.units import MOTIONS, UNITS
from smtui.processing.motion import acceleration_of, integrals
from smtui.processing.series import peak
from smtui.processing.structure.adjustment import Adjustment
from smtui.text.display import number_text

VIEWS = ("all", "spectrum", *MOTIONS.values())


def adjustment_figure(done: Adjustment, view: str = "all") -> Figure:
    """`view` is one of VIEWS. "Before" is the seed as it was scaled to the target."""
    motions = [_motions(*both) for both in zip(done.before, done.after, strict=True)]
    names = " and ".join(labelled(each.recid, each.direction) for each in done.after)
    title = f"{names}: {NOTICE}"
    caption = (
        f"Seed scaled by {number_text(done.scale, 3)}. Misfit {100 * done.misfits.mean():.1f}% on "
        f"average, and {100 * done.misfits.max():.1f}% at worst"
    )
    if view == "spectrum":
        return Figure((_spectrum(done),), title, caption=caption)
    if view != "all":
        charts = [each[VIEWS.index(view) - 2] for each in motions]
        return Figure(tuple(charts), title, share_x=True, caption=caption)
    # The spectrum's legend serves for all.
    charts = [_unlabelled(chart) for row in zip(*motions, strict=True) for chart in row]
    above = (_spectrum(done), _ratio(done)) if len(motions) == 2 else (_spectrum(done),)
    return Figure((*above, *charts), title, columns=2, caption=caption)


def _spectrum(done: Adjustment) -> Chart:
    series = (
        Line(done.periods, done.spectrum_before, "before", "muted"),
        Line(done.periods, done.target, "target", "accent", dashed=True),
        Line(done.periods, done.spectrum_after, "after"),
    )
    name = "RotD100" if len(done.after) == 2 else "PSA"
    return Chart(series, Axis("Period (s)", log=True), Axis("cm/s2", log=True), f"5% {name}")


def _ratio(done: Adjustment) -> Chart:
    series = (
        Rule(y=1.0),
        Line(done.periods, done.spectrum_before / done.target, colour="muted"),
        Line(done.periods, done.spectrum_after / done.target),
    )
    return Chart(series, Axis("Period (s)", log=True), Axis(), "Over the target")


def _motions(before: Component, after: Component) -> list[Chart]:
    both = acceleration_of(before), acceleration_of(after)
    old, new = ([acc, *integrals(acc, after.dt, (0.0, 0.0))] for acc in both)
    charts = []
    for (motion, name), seed, result in zip(MOTIONS.items(), old, new, strict=True):
        series = (
            Trace(seed, before.dt, label="before", colour="muted"),
            Trace(result, after.dt, label="after"),
        )
        reach = max(peak(seed), peak(result))
        axes = Axis(TIME), Axis(UNITS[motion], include=(-reach, reach))
        title = labelled(name.capitalize(), after.direction)
        note = f"peak {peak(result) / peak(seed) - 1:+.0%}"
        charts.append(Chart(series, *axes, title, note))
    return charts


def _unlabelled(chart: Chart) -> Chart:
    series = (replace(each, label="") for each in chart.series if isinstance(each, Trace))
    return replace(chart, series=tuple(series))
