"""A station's soil column, with N-value, Vp, Vs and density by depth."""

import math
from dataclasses import replace
from itertools import groupby

import numpy as np

from smtui.charts.drawing.chart import Axis, Chart, Figure, Line, Mark, Series
from smtui.model.attributes import ATTRIBUTES
from smtui.model.soil import SOIL_TYPES, Profile, Property
from smtui.text.display import number_text

_PANELS: dict[Property, str] = {
    "n_value": "N-value",
    "vp": "Vp (m/s)",
    "vs": "Vs (m/s)",
    "density": "Den (g/cm3)",
}
_HALF_SPACE_SHOWN = 1.2  # times the depth of its top


def soil_figure(profile: Profile) -> Figure:
    """A panel for each thing that the profile gives, on one axis of depth."""
    title = f"Soil at {profile.stid}"
    if not profile.layers:
        known = _about_vs30(profile)
        return Figure((Chart((), empty=f"{known}. No layers are known"),), title)
    foot = profile.layers[-1].bottom
    if math.isinf(foot):
        foot = profile.depth * _HALF_SPACE_SHOWN or 30.0
    depth = Axis("Depth (m)", limits=(0, foot), downward=True)
    charts = [
        _by_depth(profile, name, depth, foot, colour)
        for colour, name in enumerate(_PANELS)
        if any(getattr(layer, name) is not None for layer in profile.layers)
    ]
    if any(layer.type for layer in profile.layers) or not charts:
        charts.insert(0, _column(profile, depth, foot))
    charts[1:] = [replace(chart, y=replace(depth, label="")) for chart in charts[1:]]
    if vs30 := _about_vs30(profile):
        title += f": {vs30}"
    kinds = dict.fromkeys(layer.type for layer in profile.layers if layer.type)
    key = ", ".join(f"{code} {SOIL_TYPES[code]}" for code in kinds)
    return Figure(tuple(charts), title, len(charts), share_y=True, caption=key)


def _about_vs30(profile: Profile) -> str:
    facts = profile.facts()
    if "VS30" not in facts:
        return ""
    site = ATTRIBUTES["SOIL"].code_name(str(facts["SOIL"]))
    doubt = ", extrapolated" if profile.is_extrapolated else ""
    return f"Vs30 {number_text(round(float(facts['VS30'])))} m/s ({site} site{doubt})"


def _by_depth(profile: Profile, name: Property, depth: Axis, foot: float, colour: int) -> Chart:
    """Steps, broken wherever the value is unknown."""
    points: list[tuple[float, float]] = []
    for layer in profile.layers:
        value = getattr(layer, name)
        value = math.nan if value is None else value
        if points and points[-1][1] != layer.top:
            points.append((math.nan, layer.top))
        points += [(value, layer.top), (value, min(layer.bottom, foot))]
    values, depths = np.array(points).T
    limits = (1.0 if name == "density" and np.nanmin(values) > 1 else 0.0, np.nanmax(values) * 1.1)
    scale = Axis(_PANELS[name], limits=limits if limits[1] else None)
    return Chart((Line(values, depths, colour=colour),), scale, depth)


def _column(profile: Profile, depth: Axis, foot: float) -> Chart:
    boundaries: list[float] = []
    labels: list[Series] = []
    for kind, same in groupby(profile.layers, key=lambda layer: layer.type):
        layers = list(same)
        top, bottom = layers[0].top, min(layers[-1].bottom, foot)
        boundaries += [top, top, math.nan, bottom, bottom, math.nan]
        labels.append(Mark(0.5, (top + bottom) / 2, kind or "?", "plain", symbol=False))
    across = np.tile([0, 1, math.nan], len(boundaries) // 3)
    lines = Line(across, np.array(boundaries), colour="muted")
    return Chart((lines, *labels), Axis("Soil", limits=(0, 1), ticks=()), depth)
