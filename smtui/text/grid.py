"""Columns of values as aligned text, for the printed table and the app's."""

from collections.abc import Sequence
from dataclasses import dataclass

from smtui.model.field import Field, Value
from smtui.text.display import printable
from smtui.text.readable import is_rounded, readable

_MAX_PADDED_DECIMALS = 7


def width_of(text: str) -> int:
    """Terminal cells: a Japanese character takes two."""
    if text.isascii():
        return len(text)
    from rich.cells import cell_len

    return cell_len(text)


def clip(text: str, width: int, ellipsis: str = "…") -> str:
    if width_of(text) <= width:
        return text
    from rich.cells import set_cell_size

    return set_cell_size(text, max(0, width - 1)) + ellipsis if width > 0 else ""


@dataclass(frozen=True)
class ColumnStyle:
    """How one column is laid out, judged from a sample of its values."""

    field: Field
    width: int
    decimals: int = 0  # stored numbers are padded with zeros to this, so that points line up

    @classmethod
    def fit(
        cls, field: Field, sample: Sequence[Value | None], at_least: "ColumnStyle | None" = None
    ) -> "ColumnStyle":
        values = set(sample)
        decimals = at_least.decimals if at_least else 0
        if is_rounded(field) or (field.kind == "number" and field.decimals):
            needed = (len(readable(field, value).partition(".")[2]) for value in values)
            decimals = max(decimals, min(max(needed, default=0), _MAX_PADDED_DECIMALS))
        loose = cls(field, 0, decimals)
        texts = (*loose.headings, *(loose.text(value) for value in values))
        return cls(field, max(at_least.width if at_least else 1, *map(width_of, texts)), decimals)

    @property
    def headings(self) -> tuple[str, str]:
        return printable(self.field.name), printable(self.field.unit)

    def text(self, value: Value | None) -> str:
        text = readable(self.field, value)
        if is_rounded(self.field):  # blanks, since zeros would pass for digits
            own = len(text) - text.index(".") if "." in text else 0
            return text + " " * (self.decimals + bool(self.decimals) - own)
        if self.decimals and isinstance(value, float):
            padded = f"{value:.{self.decimals}f}"
            return padded if float(padded) == value and abs(value) < 1e15 else text
        return text

    def pad(self, text: str) -> str:
        gap = " " * (self.width - width_of(text))
        return gap + text if self.field.kind == "number" else text + gap
