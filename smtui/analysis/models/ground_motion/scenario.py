"""An earthquake and a site, or many of each, as the ground-motion models take them."""

from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike

from smtui.errors import UsageError
from smtui.model.attributes import FAULTS
from smtui.model.table import Floats, Rows

UNSPECIFIED, STRIKE_SLIP, NORMAL, REVERSE = range(4)
MECHANISMS = ("unspecified", "strike-slip", "normal", "reverse")
SETTINGS = ("crust", "interface", "slab")
REGIONS = ("global", "california", "japan", "italy", "china", "turkey")
REFERENCE_VS30 = 760.0  # m/s
USUAL_DEPTH = 10.0  # km

# The catalog's FAULT. An oblique mechanism counts as its dip-slip part.
_BY_CODE = {"1": STRIKE_SLIP, "2": NORMAL, "3": NORMAL, "4": REVERSE, "5": REVERSE}
_BY_NAME = {name: _BY_CODE[code.value] for code in FAULTS for name in (code.value, *code.names)}
_BY_NAME |= dict.fromkeys(("", "u", "unknown", "unspecified"), UNSPECIFIED)
_BY_NAME |= {"ss": STRIKE_SLIP, "ns": NORMAL, "nf": NORMAL, "rs": REVERSE, "tf": REVERSE}


@dataclass(frozen=True, eq=False)
class Scenario:
    """Each of the first six is one value, or one for every row. A model ignores what it lacks."""

    mag: ArrayLike  # Mw
    dist: ArrayLike  # km, by `metric`
    vs30: ArrayLike = REFERENCE_VS30  # m/s
    fault: ArrayLike = ""  # a name or a code of FAULT; blank is unspecified
    depth: ArrayLike = USUAL_DEPTH  # km, of the hypocentre
    z1: ArrayLike = np.nan  # km down to a shear velocity of 1 km/s; NaN is usual for the Vs30
    setting: str = SETTINGS[0]
    region: str = REGIONS[0]
    metric: str = ""  # RJB, RRUP, RHYPO or REPI; blank is the model's own


@dataclass(frozen=True, eq=False)
class Cases:
    """A checked scenario. Each array is one column, to broadcast against a row of coefficients."""

    mag: Floats
    dist: Floats
    vs30: Floats
    mechanism: Rows  # a place in MECHANISMS
    depth: Floats
    z1: Floats
    setting: str
    region: str
    shape: tuple[int, ...]  # of the scenario's values, broadcast together

    def __len__(self) -> int:
        return len(self.mag)

    def __getitem__(self, rows: slice) -> "Cases":
        names = ("mag", "dist", "vs30", "mechanism", "depth", "z1")
        return replace(self, **{name: getattr(self, name)[rows] for name in names})


def mechanism_of(fault: str) -> int | None:
    """A place in MECHANISMS, or None for a word that names no mechanism."""
    return _BY_NAME.get("-".join(fault.lower().replace("_", " ").split()))


def cases_of(scenario: Scenario) -> Cases:
    for what, word, known in (
        ("setting", scenario.setting, SETTINGS),
        ("region", scenario.region, REGIONS),
    ):
        if word.lower() not in known:
            raise UsageError(f"the {what} is one of {', '.join(known)}, not '{word}'")
    numbers = (
        _within(scenario.mag, 0.1, 10, "the magnitude must be from 0.1 to 10"),
        _within(scenario.dist, 0, 20_000, "the distance must be from 0 to 20,000 km"),
        _within(scenario.vs30, 10, 5000, "Vs30 must be from 10 to 5,000 m/s"),
        _mechanisms(scenario.fault),
        _within(scenario.depth, -10, 800, "the depth must be from -10 to 800 km"),
        _within(scenario.z1, 0, 10, "z1 must be from 0 to 10 km", optional=True),
    )
    try:
        spread = np.broadcast_arrays(*numbers)
    except ValueError:
        raise UsageError("a scenario's lists must all have the same length") from None
    mag, dist, vs30, mechanism, depth, z1 = (each.reshape(-1, 1) for each in spread)
    setting, region = scenario.setting.lower(), scenario.region.lower()
    return Cases(mag, dist, vs30, mechanism, depth, z1, setting, region, spread[0].shape)


def _within(given: ArrayLike, low: float, high: float, rule: str, optional: bool = False) -> Floats:
    try:
        values = np.asarray(given, dtype=np.float64)
    except (TypeError, ValueError):
        raise UsageError(f"{rule}, not {given!r:.40}") from None
    fine = (values >= low) & (values <= high) | (optional & np.isnan(values))
    if not fine.all():
        raise UsageError(f"{rule}, not {values[~fine][0]:g}")
    return values


def _mechanisms(faults: ArrayLike) -> Rows:
    given = np.asarray(faults, dtype=object)
    words = given.ravel().tolist()
    codes = {word: mechanism_of(str(word)) for word in set(words)}
    for word in (word for word, code in codes.items() if code is None):
        raise UsageError(f"the fault is one of {', '.join(MECHANISMS)}, not '{word}'")
    return np.fromiter(map(codes.get, words), np.intp, len(words)).reshape(given.shape)
