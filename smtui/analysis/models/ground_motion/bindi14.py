"""Bindi, Massa, Luzi, Ameri, Pacor, Puglia and Augliera (2014), "Pan-European ground-motion
prediction equations for the average horizontal component of PGA, PGV, and 5%-damped PSA at
spectral periods up to 3.0 s using the RESORCE dataset", Bulletin of Earthquake Engineering
12 (1), 391-430."""

import numpy as np

from smtui.analysis.models.ground_motion.model import Coefficients
from smtui.analysis.models.ground_motion.scenario import Cases
from smtui.model.table import Floats

_LN10 = np.log(10)  # the paper's logarithms are to base 10


def equation(cases: Cases, c: Coefficients, pga: Coefficients) -> tuple[Floats, Floats, Floats]:
    over = cases.mag - 6.75
    source = c["e1"] + over * np.where(over <= 0, c["b1"] + c["b2"] * over, c["b3"])
    slant = np.sqrt(cases.dist**2 + c["h"] ** 2)
    path = (c["c1"] + c["c2"] * (cases.mag - 5.5)) * np.log10(slant) - c["c3"] * (slant - 1)
    site = c["gamma"] * np.log10(cases.vs30 / 800)
    # The three styles' terms sum to 0, so an unspecified one takes their mean.
    styles = np.array([np.zeros_like(c["sofS"]), c["sofS"], c["sofN"], c["sofR"]])
    level = source + path + site + styles[cases.mechanism[:, 0]]
    return level * _LN10, c["tau"] * _LN10, c["phi"] * _LN10
