"""The studies of the ground-motion models: what one predicts, and how records compare with it."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import numpy as np

from smtui.analysis.columns import Sieve
from smtui.analysis.models.ground_motion.prediction import predict_ground_motion
from smtui.analysis.models.ground_motion.registry import MODELS
from smtui.analysis.models.ground_motion.scenario import REGIONS, SETTINGS
from smtui.analysis.overview.scatter import scatter
from smtui.analysis.residuals.expected import against_distance, magnitude_to_group_by
from smtui.analysis.residuals.measures import measure_named
from smtui.analysis.residuals.result import MeasureResiduals, ModelResiduals
from smtui.analysis.terms import Term
from smtui.charts.ground_motion import over_scatter, prediction_figure
from smtui.charts.overview import scatter_figure
from smtui.charts.residuals import CHARTS, residuals_figure
from smtui.errors import UsageError
from smtui.studies.models import MAG_AND_DIST
from smtui.studies.study import NO, YES, Outcome, Request, Setting, Study, names, number, numbers
from smtui.text.display import count_of

USUAL_MODEL = next(iter(MODELS))
_LISTS = {"events": "event_terms", "stations": "station_terms", "records": "records"}


@dataclass(frozen=True)
class _AnyModel(Study):
    """A form chooses the model as a setting, and the command takes it as its first word."""

    def flags(self, texts: Mapping[str, str]) -> list[str]:
        return [texts.get("model") or USUAL_MODEL, *super().flags({**texts, "model": ""})]


def _predict(request: Request, model: str = USUAL_MODEL, **settings: Any) -> Outcome:
    found = predict_ground_motion(model, **settings)
    figure = partial(prediction_figure, found)
    return Outcome(found.title, lambda: found.table, figure, found.notices)


def _residuals(
    request: Request,
    model: str = USUAL_MODEL,
    y: Sequence[str] = (),
    list: str = "",
    chart: str = CHARTS[0],
    chart_y: str = "",
    **settings: Any,
) -> Outcome:
    from smtui.analysis.residuals.comparison import residuals

    found = residuals(request.selection, model, y, jobs=request.work, **settings)
    shown, notices = found.measures[0], found.notices
    if chart_y and any(each.measure == measure_named(chart_y) for each in found.measures):
        shown = found.of(chart_y)
    elif chart_y:
        notices = (
            f"there are no residuals of {chart_y}, so {shown.measure.name} is drawn",
            *notices,
        )
    listed = getattr(found, _LISTS[list]) if list else None
    return Outcome(
        _headline(found),
        lambda: found.table if listed is None else listed,
        partial(residuals_figure, found, shown, chart),
        notices,
        readable=(lambda: found.overview) if listed is None else None,
        subject=(found, shown, chart),
    )


def scatter_with_model(
    request: Request, model: str, by: str = "", log: str = "xy", **axes: str
) -> Outcome:
    """The model's curves take the place of the straight lines. Unlike magnitudes are grouped."""
    table = request.selection
    found = scatter(table, by=by or magnitude_to_group_by(table), log=log, **axes)
    sieve = Sieve(table)
    for side in (found.x, found.y):
        if side.term != Term(side.term.field):
            raise UsageError(f"a model is drawn on plain or log axes, and not on {side.term.name}")
        replace(side.term, function="log10" * side.log).sift(table, sieve)
    x, y, rows = found.x.term.field, found.y.term.field, np.flatnonzero(sieve.keep)
    overlay = against_distance(table, rows, found.codes, x, y, found.x.log, MODELS[model])
    return Outcome(
        f"{y.name} against {x.name}, under {overlay.model.title}",
        lambda: found.table,
        lambda: over_scatter(scatter_figure(found), overlay, found.by is not None),
        (*found.notices, *overlay.notices),
    )


def _headline(found: ModelResiduals) -> str:
    fullest: MeasureResiduals = max(found.measures, key=lambda each: len(each.rows))
    records = count_of(len(fullest.rows), "record")
    return f"ln(observed / predicted) of {records}, by {found.inputs.model.title}"


# fmt: off
MODEL = Setting("model", "Model", f"The ground-motion model; {USUAL_MODEL} by default.",
                choices=tuple(MODELS))
_SETTING = Setting("setting", "Setting", "For zhao06, where the earthquake is; crust by default.",
                   choices=SETTINGS)
_REGION = Setting("region", "Region", "For bssa14, whose attenuation; global by default.",
                  choices=REGIONS)
_METRIC = Setting("metric", "Kind of distance",
                  "rjb, rhypo or repi, for the other forms of akkar14 and bindi14.", "KIND",
                  usual="the model's own")
_SCENARIO = (
    *MAG_AND_DIST,
    Setting("vs30", "Vs30 (m/s)", "The site's Vs30, in m/s.", "V", number, "760"),
    Setting("fault", "Fault", "strike-slip, normal or reverse.", "F", usual="unspecified"),
    Setting("periods", "Periods", "In s.", "LIST", numbers, "the usual ones"),
    Setting("depth", "Depth (km)", "For zhao06, the hypocentre's depth.", "KM", number, "10"),
    _SETTING, _REGION,
    Setting("z1", "Basin z1 (km)", "For bssa14, the depth to 1 km/s.", "KM", number,
            "usual for the Vs30"),
    _METRIC,
)

PREDICTIONS = {
    name: Study(model.title, ("predict", name), _SCENARIO, partial(_predict, model=name), False)
    for name, model in MODELS.items()
}
GROUND_MOTION = _AnyModel("Ground-motion model", ("predict",), (MODEL, *_SCENARIO), _predict, False)

RESIDUALS = Study("Residuals", ("residuals",), (
    MODEL,
    Setting("y", "Measures", "PGA, PGV, or PSA as T1_000.", "A,B", names, "all the usual ones"),
    Setting("list", "Numbers", "The terms (the default), or each event's, station's or record's.",
            choices=("terms", *_LISTS)),
    Setting("chart", "Chart", "What the chart shows them against.", choices=CHARTS),
    Setting("chart-y", "Measure drawn", "The measure in the chart.", usual="the first"),
    Setting("vs30", "Missing Vs30", "In m/s, for the records that have none.", "V", number,
            "by soil class, else 760"),
    Setting("fault", "Missing fault", "The mechanism, for the records that have none.", "F",
            usual="unspecified"),
    Setting("in-range", "In range only", "Leave out the records outside the model's range.",
            choices=(NO, YES)),
    _SETTING, _REGION, _METRIC,
    Setting("mag", "Magnitude", "The column of Mw.", "COL", usual="MW, else MO"),
    Setting("dist", "Distance", "The column of distances, in km.", "COL", usual="the model's own"),
    Setting("event", "Event", "The column that tells events apart.", "COL", usual="EVID"),
    Setting("site", "Station", "The column that tells stations apart.", "COL", usual="STID"),
), _residuals)
# fmt: on
