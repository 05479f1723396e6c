"""Refusing a file that may be read in more ways than one, with a layout for each of them."""

import shlex
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace

from smtui.errors import DataError, SmtuiError
from smtui.formats.parsing.reading import RawFile, Reading
from smtui.model.options import ReadOptions, layout_text
from smtui.model.units import G
from smtui.text.display import printable

Attempt = Callable[[ReadOptions], list[Reading]]

_MOST_WAYS = 6
_MOST_STEPS = 6  # further doubts that are settled on the way to one whole layout
_STRONGEST = 100 * G  # a reading that passes it would fit no catalog, so it is not offered
GUESS = "a guess, "  # starts the meaning of such a layout


@dataclass(frozen=True)
class Way:
    """One answer to a doubt. A setting of None is taken out of the layout."""

    meaning: str
    settings: Mapping[str, str | None]
    is_guess: bool = False  # nothing in the file bears it out


def way(meaning: str, **settings: str | float | None) -> Way:
    return Way(
        meaning, {k: figure(v) if isinstance(v, int | float) else v for k, v in settings.items()}
    )


def guess(meaning: str, **settings: str | float | None) -> Way:
    return replace(way(meaning, **settings), is_guess=True)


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


def read_or_ask(file: RawFile, attempt: Attempt) -> list[Reading]:
    """The result, or `NeedsLayout`. Each layout that it offers has been tried on the file."""
    try:
        return attempt(file.options)
    except Doubt as doubt:
        layouts: dict[str, str] = {}
        # Each answer comes with the likeliest one to every further doubt, and then with others.
        paths = [[each] for each in doubt.ways[:_MOST_WAYS]]
        for tried, path in enumerate(paths):
            if len(layouts) == _MOST_WAYS or tried == 2 * _MOST_WAYS:
                break
            if whole := _followed(path, file.options, attempt, paths):
                layouts.setdefault(*whole)
        raise _refusal(file, doubt, layouts) from None


def _followed(
    path: list[Way], options: ReadOptions, attempt: Attempt, others: list[list[Way]]
) -> tuple[str, str] | None:
    """The layout and its meaning, once each further doubt has had its likeliest answer.

    The paths to their other answers are added to `others`.
    """
    while len(path) <= _MOST_STEPS:
        merged = options.layout_items | {k: v for each in path for k, v in each.settings.items()}
        items = {name: value for name, value in merged.items() if value is not None}
        try:
            readings = attempt(replace(options, layout=layout_text(items)))
        except Doubt as doubt:
            # Leaving out more of the file is no detail to add to another answer.
            ways = [
                each
                for each in doubt.ways
                if "last" not in each.settings or "skip" in path[-1].settings
            ]
            if not ways or all(items.get(k) == v for k, v in ways[0].settings.items()):
                return None
            others += [[*path, each] for each in ways[1:] if "scale" in each.settings]
            path = [*path, ways[0]]
        except SmtuiError:
            return None
        else:
            if not all(each.component.peak < _STRONGEST for each in readings):
                return None
            meaning = ", ".join(each.meaning for each in path if each.meaning)
            is_guess = any(each.is_guess for each in path)
            return layout_text(items), GUESS * is_guess + (meaning or "as the file states")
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
