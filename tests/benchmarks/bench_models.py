"""BSSA14 against pygmm, and the partition of residuals against statsmodels."""

import warnings
from pathlib import Path

import numpy as np
import pandas as pd
import pygmm
from statsmodels.regression.mixed_linear_model import MixedLM

from smtui.analysis.fits.reml import fit_reml
from smtui.analysis.models.ground_motion.model import PGA, PGV
from smtui.analysis.models.ground_motion.registry import MODELS
from smtui.analysis.models.ground_motion.scenario import Scenario
from smtui.analysis.residuals.comparison import residuals
from smtui.model.units import G
from smtui.sources.opening import open_source
from tests.benchmarks.timing import Result, best_seconds

_ROWS = 20_000
_FAULTS = {"SS": "strike-slip", "NS": "normal", "RS": "reverse"}


def run():
    yield from _bssa14()
    with warnings.catch_warnings(action="ignore"):
        yield from _partitions()


def _bssa14():
    """pygmm works out every period of the table on each call, so ours is asked for them all."""
    random = np.random.default_rng(0)
    mag, dist, vs30 = random.uniform((3, 0, 180), (7, 300, 1200), (_ROWS, 3)).T
    styles = random.choice(list(_FAULTS), _ROWS).tolist()
    scenario, model = Scenario(mag, dist, vs30, [_FAULTS[s] for s in styles]), MODELS["bssa14"]
    found = {}

    def theirs():
        found["theirs"] = [
            pygmm.BooreStewartSeyhanAtkinson2014(
                pygmm.Scenario(mag=m, dist_jb=r, v_s30=v, mechanism=style, region="global")
            ).spec_accels
            for m, r, v, style in zip(mag, dist, vs30, styles, strict=True)
        ]

    def ours():
        found["ours"] = model.predict(scenario, [PGV, PGA, *model.periods])

    mine, peer = best_seconds(ours, 9), best_seconds(theirs, 1)
    assert np.allclose(found["ours"].median[:, 2:] / G, found["theirs"], rtol=1e-3, atol=0)
    what = f"BSSA14 on {_ROWS:,} rows at all 107 measures, against pygmm"
    yield Result(what, mine * 1000, peer * 1000, "ms", "100 times quicker", 100 * mine <= peer)
    one = best_seconds(lambda: model.predict(scenario, [1.0]))
    yield Result("The same at one period", one * 1000, peer * 1000, "ms", "", None)


def _partitions():
    found = residuals(open_source([Path("ridgecrest")]), "bssa14", ["T1_000"]).measures[0]
    events, stations = found.parts.events.groups.codes, found.parts.stations.groups.codes
    frame = pd.DataFrame({"y": found.total, "event": events, "station": stations, "all": 1})
    crossed = {"event": "0 + C(event)", "station": "0 + C(station)"}
    cases = {
        "event terms": ([events], {"groups": "event"}),
        "event and station terms": (
            [events, stations],
            {"groups": "all", "re_formula": "0", "vc_formula": crossed},
        ),
    }
    for name, (factors, design) in cases.items():
        fits = {}

        def ours(factors=factors, fits=fits):
            fits["ours"] = fit_reml(found.total, np.ones((len(frame), 1)), factors)

        def theirs(design=design, fits=fits):
            fits["theirs"] = MixedLM.from_formula("y ~ 1", frame, **design).fit(reml=True)

        mine, peer = best_seconds(ours), best_seconds(theirs, 2)
        assert abs(fits["ours"].remainder.value - fits["theirs"].scale ** 0.5) < 1e-3
        what = f"{len(frame):,} Ridgecrest residuals divided into {name}, against statsmodels"
        yield Result(what, mine * 1000, peer * 1000, "ms", "10 times quicker", 10 * mine <= peer)
