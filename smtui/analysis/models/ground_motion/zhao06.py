"""Zhao and others (2006), "Attenuation relations of strong ground motion in Japan using site
classification based on predominant period", Bulletin of the Seismological Society of America
96 (3), 898-913. Its equation 1, with the terms in magnitude squared of its equation 5."""

import numpy as np

from smtui.analysis.models.ground_motion.model import Coefficients
from smtui.analysis.models.ground_motion.scenario import REVERSE, Cases
from smtui.model.table import Floats, Mask

_CLASSES = ("C4", "C3", "C2", "C1", "CH")  # from soft soil to hard rock
_CLASS_TOPS = (200, 300, 600, 1100)  # m/s
_NEAREST = 0.1  # km: the slab's path term has no value at 0


def equation(cases: Cases, c: Coefficients, pga: Coefficients) -> tuple[Floats, Floats, Floats]:
    mag, dist = cases.mag, cases.dist
    level = c["a"] * mag + c["b"] * dist - np.log(dist + c["c"] * np.exp(c["d"] * mag))
    level += c["e"] * (np.clip(cases.depth, 15, 125) - 15)
    classes = np.searchsorted(_CLASS_TOPS, cases.vs30[:, 0])
    level += np.array([c[name] for name in _CLASSES])[classes]
    if cases.setting == "slab":
        level += c["SS"] + c["SSL"] * np.log(np.maximum(dist, _NEAREST))
        level += c["PS"] * (mag - 6.5) + c["QS"] * (mag - 6.5) ** 2 + c["WS"]
        return level, c["tauS"], c["phi"]
    if cases.setting == "interface":
        return level + c["SI"] + c["QI"] * (mag - 6.3) ** 2 + c["WI"], c["tauI"], c["phi"]
    level += c["FR"] * (cases.mechanism == REVERSE) + c["QC"] * (mag - 6.3) ** 2 + c["WC"]
    return level, c["tauC"], c["phi"]


def is_deep_for_crust(cases: Cases) -> Mask:
    return np.asarray((cases.setting == "crust") & (cases.depth > 25))


def is_near_for_slab(cases: Cases) -> Mask:
    return np.asarray((cases.setting == "slab") & (cases.dist < 40))
