"""One model's peaks and spectrum for one scenario, as `predict` gives them."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from smtui.analysis.models.ground_motion.model import HORIZONTALS, METRICS, PGA, PGV, Model, Motion
from smtui.analysis.models.ground_motion.registry import model_named
from smtui.analysis.models.ground_motion.scenario import (
    MECHANISMS,
    REFERENCE_VS30,
    UNSPECIFIED,
    USUAL_DEPTH,
    Scenario,
    cases_of,
)
from smtui.errors import UsageError
from smtui.model.field import Field
from smtui.model.out_units import BY_ROW, UNIT
from smtui.model.table import Floats, MemoryTable, Table

# fmt: off
USUAL_PERIODS = np.array([0.01, 0.02, 0.03, 0.05, 0.075, 0.1, 0.15, 0.2, 0.25, 0.3, 0.4, 0.5, 0.75,
                          1, 1.5, 2, 3, 4, 5, 7.5, 10])
# fmt: on
_FIELDS = (
    Field("MEASURE", "text"),
    Field("PERIOD", unit="s"),
    Field("MEDIAN", group=BY_ROW),
    UNIT,
    Field("SIGMA_LN", description="Total standard deviation of the natural logarithm"),
    Field("TAU_LN", description="Between earthquakes"),
    Field("PHI_LN", description="Within an earthquake"),
)


@dataclass(frozen=True, eq=False)
class Prediction:
    model: Model
    title: str  # the model and the scenario, for people
    peaks: Motion  # PGA, and PGV if the model has it
    spectrum: Motion
    notices: tuple[str, ...]

    @property
    def table(self) -> Table:
        count, both = len(self.peaks.periods), (self.peaks, self.spectrum)
        measures = ["PGA", "PGV"][:count] + ["PSA"] * len(self.spectrum.periods)
        periods = np.append(np.full(count, np.nan), self.spectrum.periods)
        units = ["cm/s" if measure == "PGV" else "cm/s2" for measure in measures]
        median, *spreads = (
            np.concatenate([getattr(each, name) for each in both])
            for name in ("median", "sigma", "tau", "phi")
        )
        return MemoryTable(_FIELDS, (measures, periods, median, units, *spreads))


def predict_ground_motion(
    model: str,
    mag: float,
    dist: float,
    periods: ArrayLike | None = None,
    *,
    vs30: float | None = None,
    fault: str = "",
    depth: float | None = None,
    z1: float | None = None,
    setting: str = "crust",
    region: str = "global",
    metric: str = "",
) -> Prediction:
    """PGA, PGV and 5% PSA from bssa14, akkar14, bindi14 or zhao06, in cm and s.

    `mag` is Mw, and `dist` the model's own distance in km unless `metric` names another of its.
    """
    chosen = model_named(model)
    site = REFERENCE_VS30 if vs30 is None else vs30
    deep, basin = USUAL_DEPTH if depth is None else depth, np.nan if z1 is None else z1
    scenario = Scenario(mag, dist, site, fault, deep, basin, setting, region, metric)
    cases = cases_of(scenario)
    if cases.shape:
        raise UsageError("a prediction is for one magnitude, one distance and one site")
    wanted: Floats = USUAL_PERIODS[chosen.covers(USUAL_PERIODS)]
    if periods is not None:
        wanted = np.atleast_1d(np.asarray(periods, dtype=np.float64))
        for period in wanted[wanted < 0]:
            raise UsageError(f"a period cannot be {period:g} s")
    peaks = chosen.predict(scenario, [each for each in (PGA, PGV) if chosen.covers(each)])
    spectrum = chosen.predict(scenario, wanted)
    mechanism = int(cases.mechanism[0, 0])
    distance = METRICS[metric.upper() or chosen.metrics[0]]
    choices = {"depth": depth is not None, "z1": z1 is not None}
    choices |= {"setting": cases.setting != "crust", "region": cases.region != "global"}
    is_crustal = cases.setting == "crust" or "setting" not in chosen.uses
    notices = {
        f"the distance is the {distance}, and the motion is {HORIZONTALS[chosen.horizontal]} of "
        "the horizontals": True,
        f"no Vs30 was given, so it is {REFERENCE_VS30:g} m/s": vs30 is None,
        f"no depth was given, so it is {USUAL_DEPTH:g} km": "depth" in chosen.uses
        and depth is None,
        "no fault was given, so it is strike-slip": mechanism == UNSPECIFIED
        and is_crustal
        and not chosen.has_unspecified,
    }
    notices |= {
        f"{chosen.name} does not use --{name}": is_given and name not in chosen.uses
        for name, is_given in choices.items()
    }
    notices |= {f"outside the model's range: {why}": True for why in chosen.outside(scenario)}
    parts = [f"Mw {mag:g} at {dist:g} km", f"Vs30 {cases.vs30[0, 0]:g} m/s"]
    parts += [MECHANISMS[mechanism]] * (mechanism != UNSPECIFIED and is_crustal)
    parts += [cases.setting] * (not is_crustal)
    parts += [cases.region.title()] * (choices["region"] and "region" in chosen.uses)
    title = f"{chosen.title}: {', '.join(parts)}"
    return Prediction(chosen, title, peaks, spectrum, tuple(filter(notices.get, notices)))
