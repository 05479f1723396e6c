"""Building codes' horizontal elastic spectra at 5% damping. The manual names the sources."""

import numpy as np

from smtui.analysis.suites.target import Target
from smtui.errors import UsageError
from smtui.model.table import Floats
from smtui.model.units import G

# EN 1998-1:2004, recommended values by spectrum type and ground type: S, TB, TC, TD.
_EUROCODE_SHAPES = {
    (1, "A"): (1.0, 0.15, 0.4, 2.0),
    (1, "B"): (1.2, 0.15, 0.5, 2.0),
    (1, "C"): (1.15, 0.20, 0.6, 2.0),
    (1, "D"): (1.35, 0.20, 0.8, 2.0),
    (1, "E"): (1.4, 0.15, 0.5, 2.0),
    (2, "A"): (1.0, 0.05, 0.25, 1.2),
    (2, "B"): (1.35, 0.05, 0.25, 1.2),
    (2, "C"): (1.5, 0.10, 0.25, 1.2),
    (2, "D"): (1.8, 0.10, 0.30, 1.2),
    (2, "E"): (1.6, 0.05, 0.25, 1.2),
}
_EUROCODE_LONGEST = 4.0  # s: the code's formulas end here
_LONGEST = 20.0  # s: ours, for the codes that name no end; past any TL on ASCE's maps
_SP14_PLATEAU_ENDS = {"I": 0.4, "II": 0.4, "III": 0.8}  # s, by soil category
_SP14_PEAK, _SP14_FLOOR = 2.5, 0.8  # of the dynamic factor
_STRONGEST = 5.0  # g: more than this was surely meant in another unit


def eurocode8(ag: float, ground: str = "A", spectrum_type: int = 1) -> Target:
    """`ag` is the design acceleration on ground type A, in g, importance factor included."""
    _check_in_g("ag", ag)
    shape = _EUROCODE_SHAPES.get((spectrum_type, ground.upper()))
    if shape is None:
        raise UsageError("Eurocode 8 has ground types A to E, and spectrum types 1 and 2")
    soil_factor, start, end, long = shape
    plateau = 2.5 * ag * G * soil_factor
    name = f"Eurocode 8 type {spectrum_type}, ground {ground.upper()}, ag {ag:g} g"
    return Target(name, *_corners(plateau, start, end, long, _EUROCODE_LONGEST), tabulated=False)


def asce7(sds: float, sd1: float, tl: float = 8.0) -> Target:
    """The two-period design spectrum of ASCE 7-16. `sds` and `sd1` are in g, and `tl` in s."""
    return _two_periods("ASCE 7", {"sds": sds, "sd1": sd1}, tl)


def asce7_mcer(sms: float, sm1: float, tl: float = 8.0) -> Target:
    """ASCE 7-16's MCER spectrum, at which chapter 16 works: 1.5 times the design spectrum."""
    return _two_periods("ASCE 7 MCER", {"sms": sms, "sm1": sm1}, tl)


def tbec(sds: float, sd1: float, tl: float = 6.0) -> Target:
    """The horizontal elastic spectrum of TBEC 2018. `sds` and `sd1` are in g, and `tl` in s."""
    return _two_periods("TBEC 2018", {"sds": sds, "sd1": sd1}, tl)


def is_asce7_design(target: Target) -> bool:
    return target.name.startswith("ASCE 7, SDS") and not target.tabulated


def _two_periods(title: str, values: dict[str, float], tl: float) -> Target:
    for name, value in values.items():
        _check_in_g(name, value)
    (first, plateau), (second, at_one_second) = values.items()
    end = at_one_second / plateau
    if not end < tl < _LONGEST:
        raise UsageError(
            f"tl must lie between {second}/{first} ({end:.3g} s) and 20 s, not at {tl:g}"
        )
    name = (
        f"{title}, {first.upper()} {plateau:g} g, {second.upper()} {at_one_second:g} g, TL {tl:g} s"
    )
    return Target(name, *_corners(plateau * G, 0.2 * end, end, tl, _LONGEST), tabulated=False)


def sp14(ag: float, ground: str = "II") -> Target:
    """SP 14.13330's dynamic factor for a soil category, times `ag`.

    `ag` is the site's design acceleration in g, with whichever of the code's factors apply.
    """
    _check_in_g("ag", ag)
    end = _SP14_PLATEAU_ENDS.get(ground.upper())
    if end is None:
        raise UsageError(
            "SP 14.13330 has the soil categories I, II and III. For another, give a CSV"
        )
    # Past the plateau the factor falls as the root of the period, until it meets its floor.
    periods = np.array([0, 0.1, end, end * (_SP14_PEAK / _SP14_FLOOR) ** 2, _LONGEST])
    factors = np.array([1, _SP14_PEAK, _SP14_PEAK, _SP14_FLOOR, _SP14_FLOOR])
    return Target(
        f"SP 14.13330, category {ground.upper()}, ag {ag:g} g",
        periods,
        factors * ag * G,
        tabulated=False,
        notices=(
            "SP 14.13330's curve is scaled by ag alone: put K0, K1 and any soil factor in ag",
        ),
    )


def _corners(
    plateau: float, start: float, end: float, long: float, last: float
) -> tuple[Floats, Floats]:
    """Most codes rise from 0.4 of a plateau, and fall from it as 1/T and then as 1/T^2.

    A target is straight up to its first period and a power law between the others, so these
    corners give every period exactly.
    """
    periods = np.array([0, start, end, long, last])
    return periods, plateau * np.array([0.4, 1, 1, end / long, end * long / last**2])


def _check_in_g(name: str, value: float) -> None:
    if not 0 < value <= _STRONGEST:
        raise UsageError(f"{name} is in g, above 0 and at most {_STRONGEST:g}, not {value:g}")
