"""Akkar, Sandikkaya and Bommer (2014), "Empirical ground-motion models for point- and
extended-source crustal earthquake scenarios in Europe and the Middle East", Bulletin of
Earthquake Engineering 12 (1), 359-387."""

import numpy as np

from smtui.analysis.models.ground_motion.model import PGV, Coefficients
from smtui.analysis.models.ground_motion.scenario import NORMAL, REVERSE, Cases
from smtui.model.table import Floats
from smtui.model.units import G

# The same at every period, and for every distance metric.
_A2, _A5, _A6, _A7, _HINGE = 0.0029, 0.2529, 7.5, -0.5096, 6.75
_REFERENCE, _HARDEST, _C, _N = 750.0, 1000.0, 2.5, 3.2


def equation(cases: Cases, c: Coefficients, pga: Coefficients) -> tuple[Floats, Floats, Floats]:
    rock_pga = np.exp(_on_rock(cases, pga))
    linear = np.log(np.minimum(cases.vs30, _HARDEST) / _REFERENCE)
    stiffness = np.minimum(cases.vs30 / _REFERENCE, 1) ** _N
    nonlinear = np.log((rock_pga + _C * stiffness) / ((rock_pga + _C) * stiffness))
    level = _on_rock(cases, c) + c["b1"] * linear + c["b2"] * nonlinear
    return level + np.where(c["period"] == PGV, 0, np.log(G)), c["tau"], c["phi"]


def _on_rock(cases: Cases, c: Coefficients) -> Floats:
    """ln of g, or of cm/s, where Vs30 is 750 m/s."""
    over = cases.mag - _HINGE
    source = c["a1"] + np.where(over <= 0, _A2, _A7) * over + c["a3"] * (8.5 - cases.mag) ** 2
    path = (c["a4"] + _A5 * over) * np.log(np.hypot(cases.dist, _A6))
    style = c["a8"] * (cases.mechanism == NORMAL) + c["a9"] * (cases.mechanism == REVERSE)
    return np.asarray(source + path + style)
