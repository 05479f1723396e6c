"""What MODIFY is asked to do, and the one parser from typed text to those settings.

Importing this module is cheap: it does not load NumPy.
"""

import math
import re
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, replace
from typing import Any, Literal, TypeAlias

from smtui.errors import UsageError
from smtui.text.display import printable

Span: TypeAlias = tuple[float | None, float | None]  # None leaves that end open

PRESET = "standard"
PRESET_SUMMARY = "zero-phase 4th-order band, 0.1 Hz to the lesser of 25 Hz and 0.8 of Nyquist"
DEFAULT_ORDER = 4
MAX_ORDER = 10


@dataclass(frozen=True, kw_only=True)
class Steps:
    """One attribute for each flag of `modify`, in the order in which the steps run."""

    detrend: int | None = None
    baseline: float | None = None
    rotate: float | Literal["radial"] | None = None
    window: Span | Literal["s", "strong"] | None = None
    taper: float | None = None
    instrument: bool = False
    band: Span | Literal["auto"] | None = None
    order: int | None = None
    causal: bool = False
    preset: str | None = None
    integrate: int | None = None
    differentiate: int | None = None
    resample: float | None = None
    scale: float | None = None

    def __post_init__(self) -> None:
        for option in OPTIONS:
            value = getattr(self, option.name)
            if isinstance(value, Iterable) and not isinstance(value, str):  # a list, or an array
                object.__setattr__(self, option.name, value := tuple(value))
            if value is None:
                continue
            # To Python, False is the order 0 and "no" is true.
            mistyped = isinstance(value, bool) == bool(option.metavar)
            if mistyped or (isinstance(value, str) and not option.allows(value)):
                wants = option.wants if option.metavar else "True or False"
                given = f"the {type(value).__name__} {value!r}"
                raise UsageError(f"{option.name} takes {wants}, not {given}")
            if option.metavar and not option.allows(value):
                raise option.refusal(_text(value))
        if self.preset and self.band:
            raise UsageError("--preset sets the band itself. Give --preset or --band, not both")
        if (self.order is not None or self.causal) and not self.band:
            flag = "--causal" if self.causal else "--order"
            raise UsageError(f"{flag} describes the filter. Give --band too, such as --band 0.1,25")
        if self.band == "auto" and (self.order is not None or self.causal):
            raise UsageError(
                "--band auto chooses corners for the usual filter. Leave out --order and --causal, "
                "or give the corners yourself"
            )
        if self.integrate and self.differentiate:
            raise UsageError("--integrate and --differentiate undo each other. Give one of them")

    def __bool__(self) -> bool:
        return bool(self.texts())

    @property
    def need_partners(self) -> bool:
        """Whether a component's result depends on the others of its record."""
        return self.rotate is not None or self.window is not None or self.band == "auto"

    def texts(self) -> dict[str, str]:
        """The settings that are on, as a user would type them. `parse_steps` reads them back."""
        values = {option.name: getattr(self, option.name) for option in OPTIONS}
        return {
            name: _text(value)
            for name, value in values.items()
            if value is not None and value is not False
        }

    def arguments(self) -> list[str]:
        """The command-line flags that ask for these steps."""
        arguments = []
        for name, text in self.texts().items():
            option = _BY_NAME[name]
            arguments += [option.flag, text] if option.metavar else [option.flag]
        return arguments

    def for_measures(self) -> tuple["Steps", Literal["whole", "strong"]]:
        """The steps to apply before measuring, and the window for the Fourier measures.

        To `measure`, `--window strong` picks that window and leaves the record uncut.
        """
        if self.window == "strong":
            return replace(self, window=None), "strong"
        return self, "whole"


@dataclass(frozen=True)
class StepOption:
    """One row of the table of steps. A switch has no metavar."""

    name: str
    metavar: str
    help: str
    example: str = ""
    wants: str = ""  # completes "--flag takes ..."
    read: Callable[[str], Any] = str  # raises ValueError
    allows: Callable[[Any], bool] = bool

    @property
    def flag(self) -> str:
        return f"--{self.name}"

    def refusal(self, text: str) -> UsageError:
        example = f", such as {self.flag} {self.example}" if self.example else ""
        return UsageError(f"{self.flag} takes {self.wants}{example}; not '{printable(text[:40])}'")


def _text(value: object) -> str:
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, tuple | list):
        return ",".join("" if end is None else _text(end) for end in value)
    if isinstance(value, float):
        return repr(float(value)).removesuffix(".0")
    return str(value)


def _number(text: str) -> float:
    """A lone number may have a decimal comma, unless that could be a thousands mark (1,000)."""
    if re.fullmatch(r"[-+]?[1-9]\d{0,2},\d{3}", text.strip()):
        raise ValueError(text)
    return float(text.replace(",", ".").replace("−", "-"))


def _span(text: str) -> Span:
    """Two numbers. A comma parts them only where nothing else does, and is otherwise decimal."""
    ends = re.split(r"\.\.|;|(?<=\d)\s*[-–]\s*(?=[\d.])|(?<=\d)\s+(?=[\d.]\d|\d)", text)
    first, last = (
        _number(end) if end.strip() else None for end in (ends if ends[1:] else text.split(","))
    )
    return first, last


def _switch(text: str) -> bool:
    if text not in ("yes", "on", "true", "1", "no", "off", "false", "0"):
        raise ValueError(text)
    return text in ("yes", "on", "true", "1")


def _word_or(words: tuple[str, ...], read: Callable[[str], Any]) -> Callable[[str], Any]:
    return lambda text: text if text in words else read(text)


def _finite(value: Any) -> bool:
    return not isinstance(value, str | tuple | list) and math.isfinite(value)


def _positive(value: Any) -> bool:
    return _finite(value) and bool(value > 0)


def _between(least: int, most: int) -> Callable[[Any], bool]:
    return lambda value: hasattr(value, "__index__") and least <= value <= most


def _rising(span: Any) -> bool:
    if not isinstance(span, tuple) or len(span) != 2:
        return False
    first, last = span
    if first is not None and not (_finite(first) and first >= 0):
        return False
    return first is not None if last is None else _finite(last) and bool(last > (first or 0))


# fmt: off
OPTIONS: tuple[StepOption, ...] = (
    StepOption("detrend", "N", "Remove a polynomial of order N; 0 is the mean.", "1",
               f"a whole order from 0 to {MAX_ORDER}", int, _between(0, MAX_ORDER)),
    StepOption("baseline", "SECONDS", "Remove a running mean this long, for drifting records.",
               "10", "a length in seconds above 0", _number, _positive),
    StepOption("rotate", "DEG|radial",
               "Turn the horizontals to DEG and DEG+90, or to radial and transverse.", "45",
               "an azimuth in degrees or 'radial'", _word_or(("radial",), _number),
               lambda value: value == "radial" or _finite(value)),
    StepOption("window", "T1,T2|s|strong",
               "Keep T1 to T2 seconds, the S waves, or the strong window.", "5,30",
               "a start and a later end in seconds from 0, or 's', or 'strong'",
               _word_or(("s", "strong"), _span),
               lambda value: value in ("s", "strong") or _rising(value)),
    StepOption("taper", "F", "Half-cosine ends, each this fraction of the length.", "0.05",
               "a fraction from 0 to 0.5", _number,
               lambda value: _finite(value) and 0 <= value <= 0.5),
    StepOption("instrument", "", "Correct for the pendulum, from FREQ and DAMP.",
               wants="yes or no", read=_switch),
    StepOption("band", "LO,HI|auto",
               "Butterworth band in Hz; 'LO,' or ',HI' is one-sided, and auto suits the noise.",
               "0.1,25",
               "a low and a higher corner in Hz (leave one out for an open end), or 'auto'",
               _word_or(("auto",), _span),
               lambda value: value == "auto" or (_rising(value) and any(value))),
    StepOption("order", "N", f"Order of the band's filter; {DEFAULT_ORDER} by default.", "4",
               f"a whole number from 1 to {MAX_ORDER}", int, _between(1, MAX_ORDER)),
    StepOption("causal", "", "Filter forwards only, instead of with zero phase.",
               wants="yes or no", read=_switch),
    StepOption("preset", PRESET, f"The {PRESET_SUMMARY}.", PRESET,
               "the name of a preset", str, lambda value: bool(value == PRESET)),
    StepOption("integrate", "N", "Integrate once or twice.", "1", "1 or 2", int, _between(0, 2)),
    StepOption("differentiate", "N", "Differentiate once or twice.", "1", "1 or 2", int,
               _between(0, 2)),
    StepOption("resample", "DT", "Resample to this interval in seconds, without aliasing.", "0.01",
               "an interval in seconds above 0", _number, _positive),
    StepOption("scale", "K", "Multiply by K.", "1.5", "a factor other than 0", _number,
               lambda value: _finite(value) and value != 0),
)
# fmt: on

_BY_NAME = {option.name: option for option in OPTIONS}


def parse_step(name: str, text: str | bool | None) -> Any:
    """The value of one setting, such as `parse_step("band", "0.1,25")`. Blank is off."""
    option = _BY_NAME.get(name.removeprefix("--"))
    if option is None:
        raise UsageError(f"'{printable(name)}' is not a step. Choose from {', '.join(_BY_NAME)}")
    typed = _text(text).strip() if text else ""
    if not typed:
        return None if option.metavar else False
    try:
        value = option.read(typed.lower())
    except ValueError:
        raise option.refusal(typed) from None
    if option.metavar and not option.allows(value):
        raise option.refusal(typed)
    return value


def parse_steps(typed: Mapping[str, str | bool | None]) -> Steps:
    """Settings from what was typed for each flag. Raises UsageError, saying what to change."""
    return Steps(**{name.removeprefix("--"): parse_step(name, typed[name]) for name in typed})
