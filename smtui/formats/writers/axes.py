"""Names for a component's direction that keep a record's two horizontals apart."""

import re

from smtui.formats.parsing.orientation import orientation
from smtui.model.component import Component

_FIRST = re.compile(r"L|LN|LONG\w*|X|R|RAD\w*|FN|H1|[A-Z]{2}[1R]")
_SECOND = re.compile(r"T|TR|TRAN\w*|Y|FP|H2|[A-Z]{2}[2T]")
_SEED = re.compile(r"[A-Z]{2}[ZNE12]")
_HIGH_RATE = 80  # samples a second, from which SEED's band code is H


def axis_number(component: Component) -> int | None:
    """1 or 2, and never the same for two horizontals at right angles. None if nothing tells."""
    if (horang := component.number("HORANG")) is not None:
        return 1 if horang % 180 < 90 else 2
    return labelled_axis(component.channel)


def labelled_axis(channel: str) -> int | None:
    label = channel.strip().upper()
    return 1 if _FIRST.fullmatch(label) else 2 if _SECOND.fullmatch(label) else None


def direction_label(component: Component) -> str:
    """Up, Down, the azimuth with all its digits, a horizontal's own label, or nothing."""
    horang = component.number("HORANG")
    if component.is_vertical:
        return component.direction
    if horang is not None:
        return f"{horang % 360:03g}"
    if not component.is_horizontal:
        return ""
    if (number := axis_number(component)) is None:
        return "Horizontal"
    label = component.channel.strip().upper()
    return label if len(label) == 1 and orientation(label) else f"H{number}"


def seed_channel(component: Component) -> str:
    """Such as HNE. Other programs tell a record's components apart by the last letter."""
    if component.is_vertical:
        last = "Z"
    elif not component.is_horizontal and component.number("HORANG") is None:
        return component.channel
    else:
        last = component.direction if component.direction in ("N", "E") else ""
    own = component.channel.strip().upper()
    if _SEED.fullmatch(own) and own[2] in (last or "12"):
        return own
    band = "HN" if component.dt * _HIGH_RATE <= 1 else "BN"
    return (own[:2] if _SEED.fullmatch(own) else band) + (last or str(axis_number(component) or 1))
