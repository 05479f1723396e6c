"""The part of a chart's level axis that is in view, and the read-out cursor on it."""

import math
from dataclasses import dataclass, replace

from smtui.charts.drawing.scale import Span

_FEWEST_STEPS = 8  # in the narrowest view


@dataclass(frozen=True)
class Viewport:
    """Values are in the data's own units. On a log axis, `step` is in decades."""

    whole: Span
    step: float  # the finest move: one sample
    peak: float  # where the cursor first appears, and what a zoom keeps in view
    log: bool = False
    of: object = None  # what it is a view of
    window: Span | None = None  # None is the whole
    cursor: float | None = None

    def after(self, earlier: "Viewport | None") -> "Viewport":
        """With the zoom and cursor of an earlier view of the same thing."""
        if earlier is None or (earlier.of, earlier.log) != (self.of, self.log):
            return self
        low, high = earlier._ends()
        view = self._showing(low, high - low) if earlier.window else self
        return view if earlier.cursor is None else view._pointing(self._placed(earlier.cursor))

    def reset(self) -> "Viewport":
        return replace(self, window=None, cursor=None)

    def zoomed(self, factor: float) -> "Viewport":
        """`factor` times as long, centred on the cursor, else the peak, else the middle."""
        low, high = self._ends()
        length = max((high - low) * factor, _FEWEST_STEPS * self.step)
        return self._showing(self._anchor() - length / 2, length)

    def panned(self, share: float) -> "Viewport":
        """Moved by a share of its length. The cursor keeps its place on the screen."""
        low, high = self._ends()
        moved = self._showing(low + share * (high - low), high - low)
        if self.cursor is None:
            return moved
        return moved._pointing(self._placed(self.cursor) + moved._ends()[0] - low)

    def stepped(self, direction: int, columns: int | None = None) -> "Viewport":
        """The cursor one column on, or one step if no columns are given. At first it appears."""
        if self.cursor is None:
            return self._pointing(self._anchor())
        low, high = self._ends()
        steps = max(1, round((high - low) / columns / self.step)) if columns else 1
        return self._pointing(self._placed(self.cursor) + direction * steps * self.step)

    def at_peak(self) -> "Viewport":
        return self._pointing(self._placed(self.peak))

    def _placed(self, value: float) -> float:
        return math.log10(value) if self.log else value

    def _value(self, place: float) -> float:
        return 10**place if self.log else place

    def _ends(self, span: Span | None = None) -> Span:
        low, high = span or self.window or self.whole
        return self._placed(low), self._placed(high)

    def _anchor(self) -> float:
        low, high = self._ends()
        place = self._placed(self.peak if self.cursor is None else self.cursor)
        return place if low <= place <= high else (low + high) / 2

    def _showing(self, low: float, length: float) -> "Viewport":
        first, last = self._ends(self.whole)
        if length >= (last - first) * (1 - 1e-9):
            return replace(self, window=None)
        low = max(first, min(low, last - length))
        return replace(self, window=(self._value(low), self._value(low + length)))

    def _pointing(self, place: float) -> "Viewport":
        """A cursor that leaves the view takes the view along."""
        first, last = self._ends(self.whole)
        place = max(first, min(place, last))
        low, high = self._ends()
        view = self if low <= place <= high else self._showing(place - (high - low) / 2, high - low)
        return replace(view, cursor=self._value(place))
