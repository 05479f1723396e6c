"""The formats that a component is exported in. Nine digits restore a stored sample exactly."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from smtui.errors import DataError
from smtui.formats.writers.axes import direction_label
from smtui.formats.writers.caf import write_caf
from smtui.formats.writers.sac import write_sac
from smtui.formats.writers.unit import Unit
from smtui.model.component import Component, Samples
from smtui.model.matched import WORDS, is_matched
from smtui.model.out_units import conversion
from smtui.model.units import MOTIONS, STORED_UNITS
from smtui.text.display import printable

_ROWS_AT_ONCE = 16384


@dataclass(frozen=True)
class Writer:
    """`units` is g, m/s2 or cm/s2, as `--out-units` takes it."""

    ending: str  # {motion} stands for A, V or D
    write: Callable[[Component, Unit], bytes]
    units: str = ""  # where the format allows only one

    def suffix(self, component: Component) -> str:
        return self.ending.format(motion=component.motion)

    def unit(self, component: Component, units: str = STORED_UNITS) -> Unit:
        return Unit(*conversion(component.unit, self.units or units))

    def encode(self, component: Component, units: str = STORED_UNITS) -> bytes:
        return self.write(component, self.unit(component, units))


def write_csv(component: Component, unit: Unit) -> bytes:
    """A time column and a column of samples, under headings that name the units."""
    heading = f"Time (s),{_heading(component, unit)}\n"
    return heading.encode() + _lines(_timed(component, unit), ["%.15g", ",%.9g"])


def write_peer(component: Component, unit: Unit) -> bytes:
    """PEER's NGA layout: acceleration in g, velocity in cm/s, displacement in cm."""
    date = component.number("DATE")
    described = (
        component.text("EVNAME") or component.text("EVID"),
        f"{date // 100 % 100:.0f}/{date % 100:.0f}/{date // 10000:.0f}" if date else "",
        component.text("STNAME") or component.text("STID"),
        direction_label(component).upper(),
    )
    state = _state(component) + f"{WORDS} " * is_matched(component)
    header = (
        f"{state.upper()}STRONG MOTION RECORD {_one_field(component.recid)}".rstrip(),
        ", ".join(_one_field(text) for text in described).rstrip(),
        f"{MOTIONS[component.motion].upper()} TIME SERIES IN UNITS OF {unit.name.upper()}",
        f"NPTS= {len(component.samples):6d}, DT= {_interval(component.dt):>7} SEC",
    )
    return "\n".join((*header, "")).encode() + _lines(_finite(component, unit), ["%16.8E"] * 5)


def write_opensees(component: Component, unit: Unit) -> bytes:
    """Bare values, one a line: `timeSeries Path` stops at anything else."""
    return _lines(_finite(component, unit), ["%.9g"])


def write_sap2000(component: Component, unit: Unit) -> bytes:
    """A time and a value on each line. SAP2000 and ETABS pass over a line that starts with $."""
    heading = f"$ Time (s)\t{_heading(component, unit)}\n"
    return _for_windows(heading.encode() + _lines(_timed(component, unit), ["%.15g", "\t%.9g"]))


def write_deepsoil(component: Component, unit: Unit) -> bytes:
    """The count and the interval, and then a time and an acceleration in g on each line."""
    if component.motion != "A":
        raise DataError(
            f"{printable(component.recid) or 'the component'} is {MOTIONS[component.motion]}, and "
            "DEEPSOIL takes acceleration. Leave it out with --where datatype=A,A-UC"
        )
    first = f"{len(component.samples)} {np.format_float_positional(component.dt, trim='0')}\n"
    return _for_windows(first.encode() + _lines(_timed(component, unit), ["%.15g", " %.9g"]))


WRITERS: dict[str, Writer] = {
    "caf": Writer(".caf", write_caf),
    "csv": Writer(".csv", write_csv),
    "at2": Writer(".{motion}T2", write_peer, "g"),
    "sac": Writer(".sac", write_sac),
    "opensees": Writer(".txt", write_opensees),
    "sap2000": Writer(".txt", write_sap2000),
    "deepsoil": Writer(".g.txt", write_deepsoil, "g"),  # only its name can say the unit
}


def _state(component: Component) -> str:
    return "" if component.corrected else "uncorrected "


def _heading(component: Component, unit: Unit) -> str:
    matched = "matched " * is_matched(component)  # "spectrally" would head a spectrum
    name = f"{_state(component)}{matched}{MOTIONS[component.motion]}".capitalize()
    return f"{name} {direction_label(component)}".rstrip() + f" ({unit.name})"


def _timed(component: Component, unit: Unit) -> Samples:
    times = np.arange(len(component.samples)) * component.dt
    return np.column_stack((times, _finite(component, unit))).ravel()


def _for_windows(text: bytes) -> bytes:
    return text.replace(b"\n", b"\r\n")


def _finite(component: Component, unit: Unit) -> Samples:
    """Other programs take NaN in a text file for its end, or for zero."""
    if not np.isfinite(component.samples).all():
        raise DataError(
            f"{printable(component.recid) or 'the component'} has samples that are not numbers, "
            "which this format cannot hold. Cut them away with --window"
        )
    return component.samples.astype(np.float64) * unit.factor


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


def _one_field(text: str) -> str:
    return " ".join(printable(text).replace(",", " ").split())


def _interval(dt: float) -> str:
    return np.format_float_positional(dt, min_digits=4)
