"""A sliding block's slip, against time or against its yield acceleration."""

from collections.abc import Sequence

import numpy as np

from smtui.batch.results import Result
from smtui.charts.drawing.chart import Axis, Chart, Figure, Line, Rule, Trace
from smtui.charts.records import TIME, name_of, title_of
from smtui.model.component import Component
from smtui.model.units import G
from smtui.processing.motion import acceleration_of
from smtui.processing.series import peak
from smtui.processing.structure.sliding import slip_history
from smtui.text.display import number_text

MOST_COMPONENTS = 6

_SENSES = {"normal": 1, "inverse": -1}


def slip_figure(component: Component, ky: float) -> Figure:
    """The acceleration between its yield levels, and the slip in each sense."""
    acc, dt, time = acceleration_of(component), component.dt, Axis(TIME)
    reach = max(peak(acc), ky * G)
    levels = (Rule(y=sign * ky * G, colour="accent") for sign in _SENSES.values())
    ground = Chart(
        (Trace(acc, dt, colour="plain"), *levels),
        time,
        Axis("acceleration (cm/s2)", include=(-reach, reach)),
        name_of(component),
        f"yield at {ky:g} g, peak {number_text(peak(acc) / G, 3)} g",
    )
    slips = {name: slip_history(sign * acc, dt, ky) for name, sign in _SENSES.items()}
    lines = tuple(
        Trace(slip, dt, label=f"{name}: {number_text(slip[-1], 3)} cm", colour=number)
        for number, (name, slip) in enumerate(slips.items())
    )
    is_still = not any(slip[-1] for slip in slips.values())
    slid = Axis("slip (cm)", include=(0, 1) if is_still else (0,))
    block = Chart(lines, time, slid, "Rigid block", "it never slides" if is_still else "")
    return Figure((ground, block), title_of([component.attributes]), share_x=True)


def yield_figure(results: Sequence[Result]) -> Figure:
    """From the rows that `slide` gives."""
    lines = []
    for number, result in enumerate(results):
        order = np.argsort(result.columns["KY"])
        for name in _SENSES:
            ky, slip = (np.asarray(result.columns[each])[order] for each in ("KY", name.upper()))
            lines.append(Line(ky, slip, f"{result.recid} {name}", number, name == "inverse"))
    axes = Axis("Yield acceleration (g)"), Axis("slip (cm)", log=True)
    chart = Chart(tuple(lines), *axes, "Rigid block", empty="It never slides")
    return Figure((chart,), title_of([each.attributes for each in results]))
