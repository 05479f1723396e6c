"""What a model expects of some rows: a curve against distance, or one record's spectrum."""

from dataclasses import dataclass, replace

import numpy as np

from smtui.analysis.columns import DISTANCE, MAGNITUDE, Sieve, first_known, is_vertical
from smtui.analysis.fits.curves import spanning
from smtui.analysis.models.ground_motion.model import HORIZONTALS, METRICS, Model
from smtui.analysis.models.ground_motion.scenario import MECHANISMS, Scenario
from smtui.analysis.residuals.inputs import Choices, Inputs, inputs_of, metric_of
from smtui.analysis.residuals.measures import find_measure
from smtui.errors import DataError, UsageError
from smtui.model.field import Field
from smtui.model.table import Floats, Rows, Table
from smtui.text.display import count_of, number_text

_SLANT = ("RHYPO", "RRUP")  # the distances that count the source's depth
_WIDE = 1.0  # of magnitude, in the rows of one curve


@dataclass(frozen=True, eq=False)
class Expected:
    x: Floats  # km, or s
    median: Floats
    sigma: Floats
    mag: float
    vs30: float
    group: int = 0


@dataclass(frozen=True, eq=False)
class Overlay:
    model: Model
    curves: tuple[Expected, ...]
    about: str  # what the curves are for
    notices: tuple[str, ...]


def against_distance(
    table: Table, rows: Rows, groups: Rows, x: Field, y: Field, log: bool, model: Model
) -> Overlay:
    """A curve for each group of these rows, at its median magnitude, Vs30 and depth."""
    measure = None if y.name[:1].isdigit() else find_measure(y.name)
    if measure is None:
        raise UsageError(f"the models give PGA, PGV and PSA such as T1_000, and not {y.name}")
    if y.unit not in ("", measure.unit):
        raise DataError(f"{y.name} is in {y.unit}, and the models are in {measure.unit}")
    kind = metric_of(table, x.name)
    if not kind and x.name.upper() not in DISTANCE:
        raise UsageError(
            f"a model is drawn against distance, and {x.name} is not one. Use --x DIST"
        )
    model.check(np.array([measure.period]))
    inputs = inputs_of(table, model, Choices(dist=x.name))
    sieve = Sieve(table)
    inputs.sift(sieve)
    if not (known := sieve.keep[rows]).any():
        raise sieve.lacking(f"{model.name} needs a magnitude and a distance, and no row has both")
    notices = [
        f"{count_of(n, 'row')} had no magnitude for the model" for n in [int((~known).sum())] if n
    ]
    rows, groups = rows[known], groups[known]
    curves = []
    for group in np.unique(groups).tolist():
        own = rows[groups == group]
        span = spanning(inputs.dist.values[own], log)
        if len(span) and span[0] == span[-1]:
            span = spanning(span[0] * np.array([0.8, 1.25]), log)
        scenario = _typical(inputs, own)
        scenario = replace(scenario, dist=_converted(span, kind, inputs.metric, scenario))
        motion = model.predict(scenario, measure.period)
        mag, vs30 = (float(np.asarray(each)) for each in (scenario.mag, scenario.vs30))
        curves.append(Expected(span, motion.median[:, 0], motion.sigma[:, 0], mag, vs30, group))
        notices += [
            f"one curve is outside the model's range: {why}" for why in model.outside(scenario)
        ]
        if np.ptp(inputs.mag.values[own]) > _WIDE:
            notices.append(
                "each curve is for one magnitude, and its rows span over 1. Leave out --by"
            )
    if kind != inputs.metric:
        notices.append(_conversion(x.name, kind, inputs.metric))
    if verticals := int(np.count_nonzero(is_vertical(table)[rows])):
        notices.append(f"the model is of horizontal motion, and {verticals:,} rows are vertical")
    notices += inputs.notices(rows, "row", but=inputs.dist)
    about = f"{model.title}, {_horizontal(model)}: the median and one sigma"
    return Overlay(model, tuple(curves), about, tuple(dict.fromkeys(notices)))


def magnitude_to_group_by(table: Table) -> str | None:
    """The column of magnitudes, if they differ too much for one curve."""
    name = first_known(table, MAGNITUDE)
    if name is None or table.field(name).kind != "number":
        return None
    magnitudes = table.numbers(name)
    return name if np.nanmax(magnitudes) - np.nanmin(magnitudes) > _WIDE / 4 else None


def of_record(table: Table, row: int, model: Model, shortest: float, longest: float) -> Overlay:
    """The spectrum for one row's earthquake and site, over as much of these periods as can be."""
    inputs, rows = inputs_of(table, model, Choices()), np.array([row])
    name = table.texts("RECID", rows).tolist()[0]
    for each, remedy in ((inputs.mag, "MO"), (inputs.dist, "DIST, or the positions")):
        if np.isnan(each.values[row]):
            raise DataError(
                f"{model.name} needs the {each.name}, which {name} lacks. "
                f"Set {remedy} with 'smtui update'"
            )
    own = model.periods
    if shortest > own[-1]:
        raise UsageError(f"{model.name} ends at {own[-1]:g} s. Ask for shorter periods")
    periods = np.unique(np.clip([shortest, *own, longest], shortest, min(longest, own[-1])))
    scenario = inputs.scenario(rows)
    motion = model.predict(scenario, periods)
    mag, dist, vs30 = (float(each.values[row]) for each in inputs.each[:3])
    about = (
        f"{model.title}, {_horizontal(model)}: Mw {mag:g} at {number_text(dist, 3)} km, "
        f"Vs30 {vs30:.0f} m/s"
    )
    notices = [what for what, _ in inputs.stand_ins(rows)]
    notices += [f"outside its range, with {why}" for why in model.outside(scenario)]
    curve = Expected(periods, motion.median[0], motion.sigma[0], mag, vs30)
    return Overlay(model, (curve,), about, tuple(notices))


def _typical(inputs: Inputs, rows: Rows) -> Scenario:
    """A Vs30 that stands in counts only where no row has its own."""
    measured = rows[~inputs.vs30.stood_in[rows]]
    return Scenario(
        round(float(np.median(inputs.mag.values[rows])), 2),
        0,
        round(float(np.median(inputs.vs30.values[measured if len(measured) else rows]))),
        MECHANISMS[int(np.bincount(inputs.fault.values[rows].astype(np.intp)).argmax())],
        float(np.median(inputs.depth.values[rows])),
        metric=inputs.metric,
    )


def _converted(distances: Floats, kind: str, metric: str, scenario: Scenario) -> Floats:
    """As for a point source. A rupture's own distances say nothing of its depth."""
    depth = float(np.asarray(scenario.depth))
    if kind == "RHYPO" and metric not in _SLANT:
        return np.sqrt(np.maximum(distances**2 - depth**2, 0))
    return np.hypot(distances, depth) if kind == "REPI" and metric in _SLANT else distances


def _conversion(name: str, kind: str, metric: str) -> str:
    if kind in ("RHYPO", "REPI") and (kind in _SLANT) != (metric in _SLANT):
        return f"the {METRICS[metric]} is found from {name}, as for a point at the median depth"
    return f"{name} stands in for the {METRICS[metric]}"


def _horizontal(model: Model) -> str:
    return HORIZONTALS[model.horizontal].removeprefix("the ")
