"""Boore, Stewart, Seyhan and Atkinson (2014), "NGA-West2 equations for predicting PGA, PGV, and
5% damped PSA for shallow crustal earthquakes", Earthquake Spectra 30 (3), 1057-1085."""

import numpy as np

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
    level = _on_rock(cases, c) + _site(cases, c, np.exp(_on_rock(cases, pga)))
    if not np.isnan(cases.z1).all():
        level += _basin(cases, c)
    level += np.where(c["period"] == PGV, 0, np.log(G))
    large = np.clip(cases.mag - 4.5, 0, 1)
    far = np.log(np.maximum(cases.dist, 1)) - np.log(c["R1"])
    far = np.clip(far / np.log(c["R2"] / c["R1"]), 0, 1)
    soft = np.clip(np.log(300 / cases.vs30) / np.log(300 / 225), 0, 1)
    tau = c["tau1"] + (c["tau2"] - c["tau1"]) * large
    phi = c["phi1"] + (c["phi2"] - c["phi1"]) * large + c["dphiR"] * far - c["dphiV"] * soft
    return level, tau, phi


def is_large_normal(cases: Cases) -> Mask:
    return np.asarray((cases.mechanism == NORMAL) & (cases.mag > 7))


def _on_rock(cases: Cases, c: Coefficients) -> Floats:
    """The source and path terms: ln of g, or of cm/s, where Vs30 is 760 m/s."""
    source = np.array([c["e0"], c["e1"], c["e2"], c["e3"]])[cases.mechanism[:, 0]]
    over = cases.mag - c["Mh"]
    source += over * np.where(over <= 0, c["e4"] + c["e5"] * over, c["e6"])
    slant = np.sqrt(cases.dist**2 + c["h"] ** 2)
    loss = c["c3"] + (c[_ATTENUATION[cases.region]] if cases.region in _ATTENUATION else 0)
    spreading = c["c1"] + c["c2"] * (cases.mag - 4.5)
    return np.asarray(source + spreading * np.log(slant) + loss * (slant - 1))


def _site(cases: Cases, c: Coefficients, rock_pga: Floats) -> Floats:
    linear = c["c"] * np.minimum(np.log(cases.vs30 / 760), np.log(c["Vc"] / 760))
    f2 = c["f4"] * (np.exp(c["f5"] * (np.minimum(cases.vs30, 760) - 360)) - np.exp(400 * c["f5"]))
    return np.asarray(linear + f2 * np.log1p(rock_pga / 0.1))


def _basin(cases: Cases, c: Coefficients) -> Floats:
    """From how much deeper the basin is than is usual for its Vs30, in Japan or in California."""
    slope, knee, power = (5.23, 412.39, 2) if cases.region == "japan" else (7.15, 570.94, 4)
    ratio = (cases.vs30**power + knee**power) / (1360.0**power + knee**power)
    deeper = np.nan_to_num(cases.z1 - ratio ** (-slope / power) / 1000)
    return np.asarray(np.minimum(c["f6"] * deeper, c["f7"]))
