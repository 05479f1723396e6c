"""Boore, Stewart, Seyhan and Atkinson (2014), "NGA-West2 equations for predicting PGA, PGV, and
5% damped PSA for shallow crustal earthquakes", Earthquake Spectra 30 (3), 1057-1085."""

import numpy as np
from numpy.typing import ArrayLike

from smtui.analysis.models.ground_motion.model import PGV, Coefficients
from smtui.analysis.models.ground_motion.scenario import NORMAL, Cases
from smtui.model.table import Floats, Mask
from smtui.model.units import G

_ATTENUATION = {
    "china": "dc3_china_turkey",
    "turkey": "dc3_china_turkey",
    "italy": "dc3_italy_japan",
    "japan": "dc3_italy_japan",
}


def equation(cases: Cases, c: Coefficients, pga: Coefficients) -> tuple[Floats, Floats, Floats]:
    level = _on_rock(cases, c)
    level += _site(cases, c, np.exp(_on_rock(cases, pga)))
    if not np.isnan(cases.z1).all():
        level += _basin(cases, c)
    level += np.where(c["period"] == PGV, 0, np.log(G))
    large = np.clip(cases.mag - 4.5, 0, 1)
    soft = np.clip(np.log(300 / cases.vs30) / np.log(300 / 225), 0, 1)
    rise = c["dphiR"] / np.log(c["R2"] / c["R1"])
    far = _sum((np.log(np.maximum(cases.dist, 1)), rise), (1, -rise * np.log(c["R1"])))
    phi = _sum((1 - large, c["phi1"]), (large, c["phi2"]), (-soft, c["dphiV"]))
    phi += np.minimum(np.maximum(far, 0, out=far), c["dphiR"], out=far)
    return level, _sum((1 - large, c["tau1"]), (large, c["tau2"])), phi


def is_large_normal(cases: Cases) -> Mask:
    return np.asarray((cases.mechanism == NORMAL) & (cases.mag > 7))


def _sum(*terms: tuple[ArrayLike, Floats]) -> Floats:
    """Of each column times its coefficients. One product of matrices is several times quicker."""
    columns = np.empty((np.size(terms[0][0]), len(terms)))
    for place, (column, _) in enumerate(terms):
        columns[:, place : place + 1] = column
    return np.asarray(columns @ np.array([row for _, row in terms]))


def _on_rock(cases: Cases, c: Coefficients) -> Floats:
    """The source and path terms: ln of g, or of cm/s, where Vs30 is 760 m/s."""
    loss = c["c3"] + (c[_ATTENUATION[cases.region]] if cases.region in _ATTENUATION else 0)
    styles = ((cases.mechanism == code, c[f"e{code}"]) for code in range(4))
    level = _sum(*styles, (cases.mag, c["e6"]), (-1, c["e6"] * c["Mh"] + loss))
    under = np.minimum(cases.mag - c["Mh"], 0)  # below the hinge, e4 and e5 take the place of e6
    under *= _sum((cases.mag, c["e5"]), (1, c["e4"] - c["e6"] - c["e5"] * c["Mh"]))
    level += under
    slant = cases.dist**2 + c["h"] ** 2
    level += np.multiply(np.sqrt(slant, out=slant), loss, out=under)
    spreading = _sum((cases.mag - 4.5, c["c2"]), (1, c["c1"]))
    level += np.multiply(np.log(slant, out=slant), spreading, out=spreading)
    return level


def _site(cases: Cases, c: Coefficients, rock_pga: Floats) -> Floats:
    term = np.minimum(np.log(cases.vs30 / 760), np.log(c["Vc"] / 760))
    term *= c["c"]
    # Single precision is several times quicker, and moves the median by under a millionth.
    softer = np.minimum(cases.vs30 - 760, 0).astype(np.float32)
    growth = np.exp(softer * c["f5"].astype(np.float32)) - 1
    term += growth * (np.log1p(rock_pga / 0.1) * (c["f4"] * np.exp(400 * c["f5"])))
    return np.asarray(term)


def _basin(cases: Cases, c: Coefficients) -> Floats:
    """From how much deeper the basin is than is usual for its Vs30, in Japan or in California."""
    slope, knee, power = (5.23, 412.39, 2) if cases.region == "japan" else (7.15, 570.94, 4)
    ratio = (cases.vs30**power + knee**power) / (1360.0**power + knee**power)
    deeper = np.nan_to_num(cases.z1 - ratio ** (-slope / power) / 1000)
    return np.asarray(np.minimum(c["f6"] * deeper, c["f7"]))
