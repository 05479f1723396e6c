"""What the command line and the app share of an analysis: its settings and its outcome.

Settings are text until they are run, as they are both on a command line and in a form.
"""

import math
import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from smtui.catalog.selection import Selection
from smtui.charts.drawing.chart import Figure
from smtui.errors import UsageError
from smtui.model.report import Report
from smtui.model.table import Table
from smtui.text.display import count_of
from smtui.text.number_list import read_numbers
from smtui.workers.executor import SERIAL, Executor
from smtui.workers.library_call import Work

NO, YES = "no", "yes"
_TAKE_EVERY_ROW = ("map", "scatter", "correlate", "fit")


def number(text: str) -> float:
    try:
        value = float(text)
    except ValueError:
        hint = " with a decimal point" if re.fullmatch(r"-?\d+,\d+", text) else ""
        raise UsageError(f"takes a number{hint}, not '{text}'") from None
    if not math.isfinite(value):
        raise UsageError(f"takes a number, not '{text}'")
    return value


def whole_number(text: str) -> int:
    if not re.fullmatch(r"[0-9]{1,9}", text):
        raise UsageError(f"takes a whole number, not '{text}'")
    return int(text)


def names(text: str) -> list[str]:
    return [item.strip() for item in text.split(",") if item.strip()]


def numbers(text: str) -> tuple[float, ...]:
    """A LIST, as every command reads one."""
    try:
        return read_numbers(text)
    except ValueError as error:
        raise UsageError(f"takes a list of numbers such as 0.5,1,2: {error}") from None


def limits(text: str) -> list[float]:
    """Ends or edges, in which a number may come twice."""
    return [number(item) for item in re.split(r"[,\s]+|\.\.", text) if item]


@dataclass(frozen=True)
class Setting:
    """One flag of a command, and one row of a form. Left empty, the library's default applies."""

    name: str  # the flag, without its dashes
    label: str
    about: str
    metavar: str = "NAME"
    parse: Callable[[str], Any] = str
    usual: str = ""  # what an empty box means, for people
    choices: Sequence[str] = ()  # the first is the default
    required: bool = False

    @property
    def key(self) -> str:
        return self.name.replace("-", "_")

    @property
    def is_switch(self) -> bool:
        return tuple(self.choices) == (NO, YES)

    def is_given(self, text: str) -> bool:
        return bool(text) and not (self.choices and text == self.choices[0])

    def value(self, text: str) -> Any:
        try:
            return text == YES if self.is_switch else self.parse(text)
        except UsageError as error:
            raise UsageError(f"--{self.name} {error}") from None


@dataclass(frozen=True)
class Request:
    source: Selection | None = None
    executor: Executor = SERIAL
    report: Report = field(default_factory=Report)

    @property
    def selection(self) -> Selection:
        assert self.source is not None
        return self.source

    @property
    def work(self) -> Work:
        return Work(self.executor, self.report)


@dataclass(frozen=True, eq=False)
class Outcome:
    """The numbers and the chart are each made only if they are looked at."""

    headline: str
    table: Callable[[], Table]
    figure: Callable[[], Figure]
    notices: Sequence[str] = ()
    readable: Callable[[], Table] | None = None  # the numbers laid out for people, if that differs
    subject: Any = None  # what the library returned, for a front end that does more with it


@dataclass(frozen=True)
class Study:
    title: str
    command: tuple[str, ...]  # the command's name, and the words that pick this study
    settings: tuple[Setting, ...]
    function: Callable[..., Outcome]  # of a request, and the settings by name
    needs_source: bool = True
    is_chart: bool = False  # the chart comes first, not the numbers

    def run(self, request: Request, texts: Mapping[str, str]) -> Outcome:
        values = {}
        for setting in self.settings:
            text = texts.get(setting.name, "").strip()
            if setting.is_given(text):
                values[setting.key] = setting.value(text)
            elif setting.required:
                raise UsageError(f"--{setting.name} is needed. {setting.about}")
        outcome = self.function(request, **values)
        if self.needs_source and self.command[0] in _TAKE_EVERY_ROW:
            outcome = replace(outcome, notices=(*_flagged(request.selection), *outcome.notices))
        return outcome

    def flags(self, texts: Mapping[str, str]) -> list[str]:
        """The words after the command's name that give these settings."""
        words = list(self.command[1:])
        for setting in self.settings:
            flag, text = f"--{setting.name}", texts.get(setting.name, "").strip()
            if setting.is_given(text):
                joined = [f"{flag}={text}"] if text.startswith("-") else [flag, text]
                words += [flag] if setting.is_switch else joined
        return words


def _flagged(selection: Selection) -> list[str]:
    if not any(each.name == "QUALITY" and each.description for each in selection.fields):
        return []
    column = selection.texts("QUALITY")
    is_bad = [bool(re.search("clipped|spike", text)) for text in column.values.tolist()]
    if not (count := int(np.count_nonzero(np.array(is_bad, dtype=bool)[column.codes]))):
        return []
    return [
        f"warning: the selection has {count_of(count, 'clipped or spiked row')}. "
        "To leave flagged rows out, add to the query: missing(quality)"
    ]
