"""One channel of ground motion, and the channels that make a record."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from smtui.model.field import Value
from smtui.model.units import UNITS

Samples: TypeAlias = NDArray[np.floating[Any]]

_LEVEL = 1.0  # degrees within which a sensor counts as horizontal or vertical
_COMPASS = {0.0: "N", 90.0: "E", 180.0: "S", 270.0: "W"}


@dataclass(frozen=True, eq=False)
class Component:
    """Evenly spaced samples in cm and s, with what is known of them.

    `attributes` is in catalog form (DATE is 19760517.0) and leaves out what is missing. NSAMP,
    SMPRATE and DATATYPE are not in it: `samples`, `dt` and `datatype` say those.
    """

    samples: Samples
    dt: float
    datatype: str = "A"
    attributes: Mapping[str, Value] = field(default_factory=dict)
    start: float | None = None  # the first sample, in seconds from 1970 UTC
    history: tuple[str, ...] = ()  # one line for each processing step
    channel: str = ""  # the agency's label, such as HNE or Tran
    extras: Mapping[str, str] = field(default_factory=dict)  # CAF keys that are not attributes
    notices: tuple[str, ...] = ()

    @property
    def motion(self) -> str:
        """A, V or D."""
        return self.datatype[:1]

    @property
    def corrected(self) -> bool:
        return not self.datatype.endswith("-UC")

    @property
    def unit(self) -> str:
        return UNITS[self.motion]

    @property
    def recid(self) -> str:
        return self.text("RECID")

    @property
    def peak(self) -> float:
        """The largest absolute sample, offset included. Gaps (NaN) are passed over."""
        return float(np.fmax.reduce(np.abs(self.samples), initial=0.0))

    @property
    def is_horizontal(self) -> bool:
        verang = self.number("VERANG")
        return is_level(verang)

    @property
    def is_vertical(self) -> bool:
        verang = self.number("VERANG")
        return verang is not None and abs(verang - 90) >= 90 - _LEVEL

    @property
    def direction(self) -> str:
        return direction(self.number("HORANG"), self.number("VERANG")) or self.channel or "unknown"

    def number(self, name: str) -> float | None:
        value = self.attributes.get(name)
        return None if value is None or isinstance(value, str) else float(value)

    def text(self, name: str) -> str:
        return str(self.attributes.get(name, ""))


@dataclass(frozen=True, eq=False)
class Record:
    """The components that share EVID, STID, INSTRID and DATATYPE: usually three."""

    components: tuple[Component, ...]

    @property
    def horizontals(self) -> tuple[Component, ...]:
        return tuple(each for each in self.components if each.is_horizontal)

    @property
    def verticals(self) -> tuple[Component, ...]:
        return tuple(each for each in self.components if each.is_vertical)


def is_level(verang: Value | None) -> bool:
    return verang is not None and not isinstance(verang, str) and abs(verang - 90) <= _LEVEL


def are_level(verangs: NDArray[np.float64]) -> NDArray[np.bool_]:
    return np.abs(verangs - 90) <= _LEVEL


def direction(horang: float | None, verang: float | None) -> str:
    """Up, Down, N, E, S, W, an azimuth such as 067, Horizontal, or nothing where unknown."""
    if verang is not None and abs(verang - 90) >= 90 - _LEVEL:
        return "Up" if verang < 90 else "Down"
    if horang is not None:
        return _COMPASS.get(horang % 360, f"{horang % 360:03.0f}")
    return "Horizontal" if is_level(verang) else ""
