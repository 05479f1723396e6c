"""Refusing a file that may be read in more ways than one, with a layout for each of them."""

import shlex
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import TypeVar

from smtui.errors import DataError, SmtuiError
from smtui.formats.parsing.reading import RawFile
from smtui.model.options import ReadOptions, layout_text
from smtui.text.display import printable

Result = TypeVar("Result")

_MOST_WAYS = 6
_MOST_STEPS = 6  # further doubts that are settled on the way to one whole layout


@dataclass(frozen=True)
class Way:
    """One answer to a doubt. A setting of None is taken out of the layout."""

    meaning: str
    settings: Mapping[str, str | None]


def way(meaning: str, **settings: str | float | None) -> Way:
    return Way(
        meaning, {k: figure(v) if isinstance(v, int | float) else v for k, v in settings.items()}
    )


def figure(number: float) -> str:
    """As a layout takes it, with nothing lost: 1/60 where the decimals would not end."""
    text, inverse = f"{number:.12g}", f"{1 / number:.12g}" if number else ""
    return f"1/{inverse}" if len(text) > 10 and len(inverse) < 8 else text


def quoted(text: str) -> str:
    text = " ".join(text.split()).strip(",;")
    return f"'{printable(text if len(text) <= 72 else text[:69] + '...')}'"


def either_side(line: int, start: int, resume: int) -> list[Way]:
    """The ways around a line that breaks the rows which begin at `start`."""
    above = [way(f"only the rows above line {line + 1}", last=line)] * (line > start + 1)
    return [*above, way(f"from line {resume + 1} on", skip=resume, last=None)]


class Doubt(Exception):
    """What the file leaves open, and the answers to it, the likeliest first."""

    def __init__(self, fault: str, line: int | None, ways: Sequence[Way], advice: str = "") -> None:
        super().__init__(fault)
        self.fault, self.line, self.ways, self.advice = fault, line, ways, advice


class NeedsLayout(DataError):
    """`layouts` has the meaning of each layout that reads the file, by its text."""

    def __init__(
        self,
        message: str,
        fault: str = "",
        line: int | None = None,
        layouts: Mapping[str, str] | None = None,
    ) -> None:
        super().__init__(message)
        self.fault, self.line, self.layouts = fault, line, dict(layouts or {})


def read_or_ask(file: RawFile, attempt: Callable[[ReadOptions], Result]) -> Result:
    """The result, or `NeedsLayout`. Each layout that it offers has been tried on the file."""
    try:
        return attempt(file.options)
    except Doubt as doubt:
        layouts: dict[str, str] = {}
        for each in doubt.ways[:_MOST_WAYS]:
            if whole := _followed(each, file.options, attempt):
                layouts.setdefault(*whole)
        raise _refusal(file, doubt, layouts) from None


def _followed(
    first: Way, options: ReadOptions, attempt: Callable[[ReadOptions], object]
) -> tuple[str, str] | None:
    """The layout and its meaning, once each further doubt has had its likeliest answer."""
    items, step, meanings = options.layout_items, first, []
    for _ in range(_MOST_STEPS):
        items = {k: v for k, v in {**items, **step.settings}.items() if v is not None}
        meanings.append(step.meaning)
        try:
            attempt(replace(options, layout=layout_text(items)))
        except Doubt as doubt:
            # Leaving out more of the file is no detail to add to another answer.
            ways = [
                each
                for each in doubt.ways
                if "last" not in each.settings or "skip" in step.settings
            ]
            if not ways or all(items.get(k) == v for k, v in ways[0].settings.items()):
                return None
            step = ways[0]
        except SmtuiError:
            return None
        else:
            return layout_text(items), ", ".join(filter(None, meanings)) or "as the file states"
    return None


def _refusal(file: RawFile, doubt: Doubt, layouts: Mapping[str, str]) -> NeedsLayout:
    if not layouts:
        advice = doubt.advice or "Correct the file"
        return NeedsLayout(
            str(file.error(doubt.fault, doubt.line, advice)), doubt.fault, doubt.line
        )
    advice = f"{doubt.advice}, or say how to read it" if doubt.advice else "Say how to read it"
    lines = [str(file.error(doubt.fault, doubt.line, advice)).removesuffix(".") + ":"]
    width = max(map(len, layouts.values())) + 1
    for text, meaning in layouts.items():
        lines.append(f"  {meaning + ':':<{width}} --layout {shlex.quote(text)}")
    return NeedsLayout("\n".join(lines), doubt.fault, doubt.line, layouts)
