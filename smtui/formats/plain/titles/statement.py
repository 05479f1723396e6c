"""One thing that a line of text states about the samples."""

from dataclasses import dataclass
from enum import Enum, auto

from smtui.formats.plain.doubts import quoted
from smtui.formats.plain.titles.quantities import Measure


class Kind(Enum):
    INTERVAL = auto()  # in s, whether the file gives that or a rate
    LOOSE_INTERVAL = auto()  # a short time or a frequency, under no label that is known
    COUNT = auto()
    DURATION = auto()
    PEAK = auto()
    UNIT = auto()  # under a label; `measure` is None where the unit is unknown
    MENTION = auto()  # a unit under no label
    TIME_UNIT = auto()
    SCALE = auto()
    FACTOR = auto()  # one that is surely still to be applied, as MATLAB prints above an array
    NORMALISED = auto()
    RESAMPLING = auto()  # `value` is what the interval grew by, or 0 where that is not said
    GAP = auto()  # the value that stands for a missing sample
    DECIMALS = auto()  # of a Fortran format
    MOTION = auto()
    DIRECTION = auto()
    NUMBER = auto()  # one that its words do not explain
    BARE = auto()  # one on a line of numbers that is no row of samples


@dataclass(frozen=True)
class Statement:
    kind: Kind
    line: int | None
    text: str  # the whole line
    value: float = 0.0
    slack: float = 0.0  # how far it may be rounded
    measure: Measure | None = None
    others: tuple[float, ...] = ()  # what else it may mean
    sure: bool = True
    label: str = ""  # the words before it; or the word itself, for a motion, direction or unit
    unread: str = ""  # words before a unit that are not understood, and so may change it
    is_aside: bool = False  # it is in cells beside the rows

    @property
    def quote(self) -> str:
        return quoted(self.text)

    @property
    def place(self) -> str:
        return self.quote if self.line is None else f"line {self.line + 1}"

    @property
    def dimension(self) -> str:
        return self.measure.dimension if self.measure else ""
