"""What is settled for one component: by a person, and in the end."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

from smtui.model.field import Value
from smtui.model.screening import ACCEPTED, SETTABLE, longest_usable, lowest_usable, review_named
from smtui.processing.screening.corners import Band


@dataclass(frozen=True)
class Decision:
    """A person's part. Of the pick and the corners, what is None is left to the program."""

    pick: float | None = None
    highpass: float | None = None
    lowpass: float | None = None
    review: str = ""  # accepted, rejected or nothing
    manual: tuple[str, ...] = ()  # those that were moved; the rest were accepted as they stood

    @classmethod
    def stored(cls, row: Mapping[str, Value]) -> "Decision":
        """From a row's columns. To accept a record is to fix all that was shown."""
        review = review_named(str(row.get("REVIEW", "")))
        named = str(row.get("MANUAL", "")).lower()
        if "PICK" in row and "PASSED" not in row:  # then no run of `process` put it there
            named += ",pick"
        manual = tuple(name for name in SETTABLE if name in named)
        values = (
            row.get(name.upper()) if name in manual or review == ACCEPTED else None
            for name in SETTABLE
        )
        pick, highpass, lowpass = (each if isinstance(each, float) else None for each in values)
        return cls(pick, highpass, lowpass, review, manual)

    def moving(self, **values: float) -> "Decision":
        """With the pick or corners set by hand."""
        manual = tuple(name for name in SETTABLE if name in values or name in self.manual)
        return replace(self, manual=manual, **values)  # type: ignore[arg-type]


NO_DECISION = Decision()


@dataclass(frozen=True)
class Verdict:
    passed: bool
    reason: str = ""
    pick: float | None = None  # s from the component's first sample
    band: Band | None = None  # for a refused component, the one that it would be accepted with
    decision: Decision = NO_DECISION

    def columns(self) -> dict[str, Value | None]:
        """By the names of `SCREENING`. A refused component has only the corners a person set."""
        decision, manual = self.decision, self.decision.manual
        usable = self.band if self.passed else None
        own = {name: getattr(decision, name) for name in manual}
        return {
            "PICK": self.pick,
            "HIGHPASS": usable.highpass if usable else own.get("highpass"),
            "LOWPASS": usable.lowpass if usable else own.get("lowpass"),
            "TMAX": longest_usable(usable.highpass) if usable else None,
            "FMIN": lowest_usable(usable.highpass) if usable else None,
            "PASSED": float(self.passed),
            "REASON": self.reason or None,
            "REVIEW": decision.review or None,
            "MANUAL": ",".join(manual) or None,
        }
