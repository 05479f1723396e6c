"""The studies that describe a selection: summary, histograms, map, scatter and correlation."""

from collections.abc import Sequence
from functools import partial
from typing import Any

from smtui.analysis.models.ground_motion.registry import MODELS
from smtui.analysis.overview.correlation import correlate
from smtui.analysis.overview.histogram import (
    absent_of_usual,
    histogram,
    histogram_table,
    usual_attributes,
)
from smtui.analysis.overview.places import SHOWN, View, locate
from smtui.analysis.overview.scatter import scatter
from smtui.analysis.overview.shading import shaded_by_column
from smtui.analysis.overview.summary import summarise
from smtui.charts.map import map_figure
from smtui.charts.overview import (
    correlation_figure,
    histogram_figure,
    scatter_figure,
    summary_figure,
)
from smtui.errors import UsageError
from smtui.studies.study import (
    NO,
    YES,
    Outcome,
    Request,
    Setting,
    Study,
    limits,
    names,
    number,
    whole_number,
)

_MOST_HISTOGRAMS = 12


def _summary(request: Request, **settings: Any) -> Outcome:
    found = summarise(request.selection, **settings)
    figure = partial(summary_figure, found)
    return Outcome("", lambda: found.table, figure, found.notices, subject=found)


def _histograms(request: Request, x: Sequence[str] = (), **settings: Any) -> Outcome:
    table = request.selection
    if len(x) > _MOST_HISTOGRAMS:
        raise UsageError(f"at most {_MOST_HISTOGRAMS} histograms are drawn at once")
    table.load(x)
    found = [histogram(table, name, **settings) for name in x or usual_attributes(table)]
    notices = [notice for each in found for notice in each.notices]
    if not x and table.source.is_catalog:
        notices += absent_of_usual(table)
    figure = partial(histogram_figure, found)
    return Outcome("", partial(histogram_table, found), figure, notices, subject=found)


def _view(text: str) -> View:
    if len(edges := limits(text)) != 4:
        raise UsageError("takes four edges in degrees: WEST,EAST,SOUTH,NORTH")
    return View.of(*edges)


def _map(request: Request, view: View | None = None, show: str = SHOWN[0], y: str = "") -> Outcome:
    found = locate(request.selection, show)
    if y:
        found = shaded_by_column(found, y)
    figure = partial(map_figure, found, view or found.whole_view)
    return Outcome("", partial(found.table, view), figure, found.notices, subject=(found, view))


def _scatter(request: Request, model: str = "", **settings: Any) -> Outcome:
    if model:
        from smtui.studies.ground_motion import scatter_with_model

        return scatter_with_model(request, model, **settings)
    found = scatter(request.selection, **settings)
    lines = found.table
    *_, whole = lines.dicts()
    headline = f"{found.y.name} against {found.x.name}"
    if "R" in whole:
        headline += (
            f": slope {whole['SLOPE']:.3g} (error {whole['STDERR']:.2g}), R {whole['R']:.2f}"
        )
    return Outcome(headline, lambda: lines, partial(scatter_figure, found), found.notices)


def _correlations(request: Request, x: Sequence[str] = (), rank: bool = False) -> Outcome:
    found = correlate(request.selection, x, rank=rank)
    return Outcome(
        "Spearman's rank correlation" if rank else "Pearson's correlation",
        lambda: found.table,
        partial(correlation_figure, found),
        found.notices,
        readable=lambda: found.matrix,
    )


# fmt: off
SUMMARY = Study("Summary", ("summary",), (
    Setting("by", "Rows", "The attribute down the side.", usual="the earthquake"),
    Setting("across", "Columns", "The attribute along the top.", usual="DATATYPE"),
), _summary)

HISTOGRAMS = Study("Histograms", ("hist",), (
    Setting("x", "Attributes", "The attributes to count.", "A,B", names,
            usual="DIST, MO, MAXACC, SOIL"),
    Setting("bins", "Bars", "Exactly this many bars.", "N", whole_number, "about 16"),
    Setting("step", "Bar width", "The width of a bar; with --log, in decades.", "W", number,
            "a round number"),
    Setting("log", "Log axis", "Count on a logarithmic axis.", choices=(NO, YES)),
), _histograms, is_chart=True)

MAP = Study("Map", ("map",), (
    Setting("view", "View", "The edges, in degrees.", "W,E,S,N", _view, "everything"),
    Setting("show", "Show", "What to draw.", choices=SHOWN),
    Setting("y", "Shade by", "An attribute that shades the stations, such as PGA.",
            usual="nothing"),
), _map, is_chart=True)

SCATTER = Study("Scatter", ("scatter",), (
    Setting("x", "X", "The attribute along the foot.", usual="DIST"),
    Setting("y", "Y", "The attribute up the side.", usual="MAXACC"),
    Setting("by", "Group by", "An attribute that groups the points.", usual="nothing"),
    Setting("log", "Log axes", "Which axes are logarithmic; auto is both until you name an axis.",
            choices=("auto", "none", "x", "y", "xy")),
    Setting("model", "Model", "Draw a ground-motion model's median and sigma, against distance.",
            choices=("none", *MODELS)),
), _scatter, is_chart=True)

CORRELATIONS = Study("Correlations", ("correlate",), (
    Setting("x", "Attributes", "Attributes, or terms such as log(PGA).", "A,B", names,
            usual="magnitude, distance and the main measures"),
    Setting("rank", "By rank", "Spearman's coefficient, not Pearson's.", choices=(NO, YES)),
), _correlations)
# fmt: on
