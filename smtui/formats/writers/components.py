"""The formats that a component is exported in. Nine digits restore a stored sample exactly."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from smtui.errors import DataError
from smtui.formats.writers.caf import write_caf
from smtui.formats.writers.sac import write_sac
from smtui.model.component import Component, Samples
from smtui.model.units import MOTIONS, G
from smtui.text.display import printable

_ROWS_AT_ONCE = 16384
_PEER_UNITS = {"A": ("G", G), "V": ("CM/S", 1.0), "D": ("CM", 1.0)}


@dataclass(frozen=True)
class Writer:
    ending: str  # {motion} stands for A, V or D
    write: Callable[[Component], bytes]

    def suffix(self, component: Component) -> str:
        return self.ending.format(motion=component.motion)

    def encode(self, component: Component) -> bytes:
        return self.write(component)


def write_csv(component: Component) -> bytes:
    """A time column and a column of samples, under headings that name the units."""
    motion = MOTIONS[component.motion]
    name = motion.capitalize() if component.corrected else f"Uncorrected {motion}"
    heading = f"Time (s),{name} {_direction(component)}".rstrip() + f" ({component.unit})\n"
    times = np.arange(len(component.samples)) * component.dt
    rows = np.column_stack((times, _finite(component))).ravel()
    return heading.encode() + _lines(rows, ["%.15g", ",%.9g"])


def write_peer(component: Component) -> bytes:
    """PEER's NGA layout: acceleration in g, velocity in cm/s, displacement in cm."""
    unit, size = _PEER_UNITS[component.motion]
    date = component.number("DATE")
    described = (
        component.text("EVNAME") or component.text("EVID"),
        f"{date // 100 % 100:.0f}/{date % 100:.0f}/{date // 10000:.0f}" if date else "",
        component.text("STNAME") or component.text("STID"),
        _direction(component).upper(),
    )
    state = "" if component.corrected else "UNCORRECTED "
    header = (
        f"{state}STRONG MOTION RECORD {_one_field(component.recid)}".rstrip(),
        ", ".join(_one_field(text) for text in described).rstrip(),
        f"{MOTIONS[component.motion].upper()} TIME SERIES IN UNITS OF {unit}",
        f"NPTS= {len(component.samples):6d}, DT= {_interval(component.dt):>7} SEC",
    )
    return "\n".join((*header, "")).encode() + _lines(_finite(component) / size, ["%16.8E"] * 5)


def write_opensees(component: Component) -> bytes:
    """Bare values in cm and s, one a line: `timeSeries Path` stops at anything else."""
    return _lines(_finite(component), ["%.9g"])


WRITERS: dict[str, Writer] = {
    "caf": Writer(".caf", write_caf),
    "csv": Writer(".csv", write_csv),
    "at2": Writer(".{motion}T2", write_peer),
    "sac": Writer(".sac", write_sac),
    "opensees": Writer(".txt", write_opensees),
}


def _finite(component: Component) -> Samples:
    """Other programs take NaN in a text file for its end, or for zero."""
    if not np.isfinite(component.samples).all():
        raise DataError(
            f"{printable(component.recid) or 'the component'} has samples that are not numbers, "
            "which this format cannot hold. Cut them away with --window"
        )
    return component.samples.astype(np.float64)


def _lines(values: Samples, fields: list[str]) -> bytes:
    """The values in rows of these printf fields. The last row may be short."""
    row, step = "".join(fields) + "\n", _ROWS_AT_ONCE * len(fields)
    parts = []
    for start in range(0, len(values), step):
        block = values[start : start + step].tolist()
        whole, rest = divmod(len(block), len(fields))
        layout = row * whole + ("".join(fields[:rest]) + "\n" if rest else "")
        parts.append((layout % tuple(block)).encode())
    return b"".join(parts)


def _direction(component: Component) -> str:
    """Up, Down, the azimuth with all its digits, Horizontal, or nothing."""
    horang = component.number("HORANG")
    if component.is_vertical:
        return component.direction
    if horang is not None:
        return f"{horang % 360:03g}"
    return "Horizontal" if component.is_horizontal else ""


def _one_field(text: str) -> str:
    return " ".join(printable(text).replace(",", " ").split())


def _interval(dt: float) -> str:
    return np.format_float_positional(dt, min_digits=4)
