"""One record under review: what is found of it, and the moves that a person can make."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace

from smtui.charts.review import Examined
from smtui.errors import UsageError
from smtui.model.component import Record
from smtui.model.screening import ACCEPTED, LOWEST_HIGHPASS, SETTABLE
from smtui.processing.screening.record import Channel, examine
from smtui.processing.screening.verdict import NO_DECISION, Decision, Verdict

# Ten steps to a decade, at round numbers.
_CORNERS = tuple(
    round(step * 10**power, 6)
    for power in range(-3, 3)
    for step in (1, 1.25, 1.6, 2, 2.5, 3, 4, 5, 6, 8)
)
_LEAST_AFTER_PICK = 1.0  # s


@dataclass(frozen=True, eq=False)
class Case:
    record: Record
    decisions: Mapping[str, Decision]  # by RECID
    examined: tuple[Examined, ...]

    @classmethod
    def of(cls, record: Record, decisions: Mapping[str, Decision]) -> "Case":
        found = examine(record, decisions)
        return cls(record, decisions, tuple(zip(record.components, found, strict=True)))

    @property
    def verdicts(self) -> list[Verdict]:
        return [x.verdict() if isinstance(x, Channel) else x for _, x in self.examined]

    @property
    def channels(self) -> list[Channel]:
        return [found for _, found in self.examined if isinstance(found, Channel)]

    @property
    def pick(self) -> float | None:
        """In seconds from the record's first sample, as is `length`."""
        return next((x.pick + x.delay for x in self.channels if x.pick is not None), None)

    @property
    def length(self) -> float:
        return max((x.delay + x.acc.size * x.component.dt for x in self.channels), default=1.0)

    def group_of(self, place: int) -> list[int]:
        """The places of the components that share a band with this one."""
        components = self.record.components
        level = [at for at, each in enumerate(components) if each.is_horizontal]
        return level if place in level else [place]

    def with_pick_moved(self, seconds: float) -> "Case":
        channels = self._sound()
        last = min(x.delay + x.acc.size * x.component.dt for x in channels) - _LEAST_AFTER_PICK
        pick = min(max((self.pick or 0.0) + seconds, 0.0), last)
        own = {x.component.recid: round(max(pick - x.delay, 0.0), 3) for x in channels}
        return self._deciding(
            lambda recid, old: _unfrozen(old).moving(pick=own[recid]) if recid in own else old
        )

    def with_corner_moved(self, place: int, name: str, step: int) -> "Case":
        """To the next round number up or down, for the component at `place` and its partner."""
        group = [self.record.components[at] for at in self.group_of(place)]
        found = self.examined[place][1]
        if not isinstance(found, Channel) or not found.band:
            raise UsageError("this component cannot be filtered. Press c for another")
        band, nyquist = found.band, 0.5 / max(each.dt for each in group)
        low, high = (0.99 * LOWEST_HIGHPASS, band.lowpass)
        if name == "lowpass":
            low, high = band.highpass, 0.99 * nyquist
        now = getattr(band, name)
        ahead = [at for at in _CORNERS[::step] if low < at < high and (at - now) * step > 0]
        if not ahead:
            raise UsageError(f"this corner cannot go {'higher' if step > 0 else 'lower'}")
        recids = {each.recid for each in group}
        return self._deciding(
            lambda recid, old: old.moving(**{name: ahead[0]}) if recid in recids else old
        )

    def reviewed(self, review: str) -> "Case":
        if review == ACCEPTED:
            self._sound()
            return self._deciding(lambda _, old: replace(old, review=review))
        return self._deciding(lambda _, old: replace(_unfrozen(old), review=review))

    def automatic(self) -> "Case":
        return self._deciding(lambda _, old: NO_DECISION)

    def _sound(self) -> list[Channel]:
        if not self.channels:
            raise UsageError(f"no component of this record can be used: {self.verdicts[0].reason}")
        return self.channels

    def _deciding(self, change: Callable[[str, Decision], Decision]) -> "Case":
        recids = (each.recid for each in self.record.components)
        changed = {key: change(key, self.decisions.get(key, NO_DECISION)) for key in recids}
        return Case.of(self.record, changed)


def _unfrozen(decision: Decision) -> Decision:
    """What was only accepted goes back to the program, so that it follows the pick."""
    pick, highpass, lowpass = (
        getattr(decision, name) if name in decision.manual else None for name in SETTABLE
    )
    return replace(decision, pick=pick, highpass=highpass, lowpass=lowpass)
