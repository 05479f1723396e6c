"""Layers as a file lists them, checked and made into a profile. Shared by the soil readers."""

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass, replace

from smtui.formats.parsing.reading import RawFile
from smtui.model.soil import SOIL_TYPES, Layer, Property
from smtui.text.display import printable

_SLACK = 0.051  # m; depths are rounded, so a sum of thicknesses may miss one by this much
_DEEPEST = 20_000.0
_SWAPPED = "is the first with Vp below Vs. Check the order of the columns"
# A name, its unit, and the least and most that soil or rock can have.
_POSSIBLE: dict[Property, tuple[str, str, float, float]] = {
    "n_value": ("an N-value", "", 0, 1000),
    "vp": ("a Vp", " m/s", 20, 9000),
    "vs": ("a Vs", " m/s", 10, 5500),
    "density": ("a density", " g/cm3", 0.5, 4),
}
_TYPES = {name: code for code, full in SOIL_TYPES.items() for name in (code.lower(), full)}
_TYPES |= {"fill soil": "FI", "topsoil": "F", "top soil": "F", "bedrock": "R", "volcanic ash": "V"}


@dataclass(frozen=True)
class Listed:
    """One line of a file. Any of its numbers may be absent."""

    line: int  # from 0
    top: float | None = None
    bottom: float | None = None
    thickness: float | None = None
    type: str = ""  # as spelled
    n_value: float | None = None
    vp: float | None = None
    vs: float | None = None
    density: float | None = None


def stack(file: RawFile, listed: Sequence[Listed], notices: list[str]) -> tuple[Layer, ...]:
    """One station's layers from the top down. A last one with no bottom is the half-space."""
    if all(each.top is not None for each in listed):
        listed = sorted(listed, key=lambda each: each.top or 0.0)
    listed = _in_our_units(listed, notices)
    layers: list[Layer] = []
    for each, below in zip(listed, [*listed[1:], None], strict=True):
        top, bottom = _extent(file, each, layers[-1].bottom if layers else 0.0, below)
        properties = (_checked(file, each, name) for name in _POSSIBLE)
        layers.append(Layer(top, bottom, _type(each, notices), *properties))
        is_swapped = each.vp and each.vs and 0 < each.vp < each.vs
        if is_swapped and not any(notice.endswith(_SWAPPED) for notice in notices):
            notices.append(f"line {each.line + 1} {_SWAPPED}")
    return tuple(layers)


def check_vs30(file: RawFile, vs30: float, line: int) -> float | None:
    return _checked(file, Listed(line, vs=vs30), "vs")


def station_in_name(file: RawFile) -> str:
    """NIED's code, such as AKT001 or ABSH01, if the file's name has one; else the name itself."""
    stem = file.basename.partition(".")[0]
    found = re.search(r"(?<![A-Z0-9])[A-Z]{3}[A-Z0-9]\d\d(?![0-9])", stem.upper())
    return found[0] if found else re.sub(r"(?i)[-_ ]*(soil|profile)[-_ ]*", "", stem)


def _extent(file: RawFile, each: Listed, above: float, below: Listed | None) -> tuple[float, float]:
    top, bottom, thickness = each.top, each.bottom, each.thickness or None
    if top is None:
        top = above if bottom is None or thickness is None or not above else bottom - thickness
    top = above if abs(top - above) <= _SLACK else top
    if bottom is None:
        bottom = round(top + thickness, 6) if thickness else below.top if below else math.inf
    if bottom is None:
        fault = "a layer above the last has no bottom and no thickness"
    elif top < above or bottom <= top:
        fault = f"a layer from {top:g} to {bottom:g} m cannot lie below {above:g} m"
    elif thickness and abs(bottom - top - thickness) > _SLACK:
        fault = f"a layer from {top:g} to {bottom:g} m is not {thickness:g} m thick"
    elif each.top is None and top != above:
        fault = f"the thicknesses add up to {above + bottom - top:g} m, and the depth is {bottom:g}"
    elif _DEEPEST < bottom < math.inf:
        fault = f"a depth of {bottom:g} m is impossible"
    else:
        return top, bottom
    raise file.error(fault, each.line, "List the layers from the top down, with depths in metres")


def _in_our_units(listed: Sequence[Listed], notices: list[str]) -> Sequence[Listed]:
    """Some of NIED's files give km/s under a title of m/s. No soil is that slow, so it is clear."""
    speeds = [speed for each in listed for speed in (each.vp, each.vs) if speed and speed > 0]
    if speeds and max(speeds) < 10:
        notices.append("the speeds are all under 10, so they are taken to be in km/s")
        listed = [replace(e, vp=_times(e.vp, 1000), vs=_times(e.vs, 1000)) for e in listed]
    densities = [each.density for each in listed if each.density and each.density > 0]
    if densities and min(densities) > 500:
        notices.append("the densities are all over 500, so they are taken to be in kg/m3")
        listed = [replace(each, density=_times(each.density, 0.001)) for each in listed]
    return listed


def _times(value: float | None, factor: float) -> float | None:
    return value if value is None or value < 0 else round(value * factor, 6)


def _checked(file: RawFile, each: Listed, name: Property) -> float | None:
    """Missing is a blank, a code such as -999, or 0 for anything but the N-value."""
    value: float | None = getattr(each, name)
    what, unit, least, most = _POSSIBLE[name]
    if value is None or value in (-1, -9, -99, -999, -9999) or (value == 0 and least):
        return None
    if not least <= value <= most:
        fault = f"{what} of {value:g}{unit} is outside {least:g} to {most:g}"
        raise file.error(fault, each.line, "Correct it, or leave it blank")
    return value


def _type(each: Listed, notices: list[str]) -> str:
    spelled = " ".join(each.type.lower().replace("_", " ").split())
    if spelled.strip("-?") and spelled not in _TYPES:
        notices.append(
            f"'{printable(each.type[:40])}' is none of the soil types {', '.join(SOIL_TYPES)}, "
            "so it is taken as unknown"
        )
    return _TYPES.get(spelled, "")
