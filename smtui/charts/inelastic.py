"""Constant-strength and constant-ductility spectra, from the rows that `response` gives."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from smtui.batch.results import Result
from smtui.batch.structure import INELASTIC_FIELDS, InelasticRequest
from smtui.charts.drawing.chart import Axis, Chart, Figure, Line
from smtui.charts.records import title_of
from smtui.errors import DataError
from smtui.model.field import Field

MOST_CURVES = 12


def most_drawn(request: InelasticRequest) -> int:
    return max(1, MOST_CURVES // (len(request.levels) * len(request.dampings)))


def inelastic_figure(
    request: InelasticRequest, results: Sequence[Result], columns: Sequence[str] = ()
) -> Figure:
    """A chart for each of the `columns`: by default the ductility demanded, or the strength."""
    if not results:
        raise DataError("there is no spectrum to draw. Select a live component of acceleration")
    given, usual = ("R", "DUCTILITY") if request.strengths else ("DUCTILITY", "CY")
    fields = {each.name: each for each in INELASTIC_FIELDS if each.name != given}
    names = [name.upper() for name in columns if name.upper() in fields] or [usual]
    charts, whose = [], f"{results[0].recid}: " if len(results) == 1 else ""
    for field in map(fields.__getitem__, names):
        lines = (replace(x, colour=n) for n, x in enumerate(_curves(request, results, field)))
        axes = Axis("Period (s)", log=True), Axis(field.heading, log=True)
        charts.append(Chart(tuple(lines), *axes, f"{whose}{field.description}"))
    facts = (
        f"Constant {'strength' if request.strengths else 'ductility'}",
        f"{100 * request.dampings[0]:g}% damping" if len(request.dampings) == 1 else "",
        f"{100 * request.hardening:g}% hardening" if request.hardening else "no hardening",
    )
    title = title_of([each.attributes for each in results])
    return Figure(tuple(charts), title, share_x=True, caption=", ".join(filter(None, facts)))


def _curves(request: InelasticRequest, results: Sequence[Result], field: Field) -> Iterator[Line]:
    order = np.argsort(request.periods)
    periods = np.array(request.periods, dtype=float)[order]
    for result in results:
        values = np.reshape(result.columns[field.name], (-1, len(request.levels), periods.size))
        for damping, rows in zip(request.dampings, values, strict=True):
            for level, row in zip(request.levels, rows, strict=True):
                words = (
                    result.recid if len(results) > 1 else "",
                    f"{'R' if request.strengths else 'ductility'} {level:g}",
                    f"{100 * damping:g}%" if len(request.dampings) > 1 else "",
                )
                yield Line(periods, row[order], " ".join(filter(None, words)))
