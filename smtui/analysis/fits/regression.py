"""Least squares with standard errors, and the result that every fit gives."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np

from smtui.analysis.columns import unit_of, unused_name
from smtui.analysis.fits.curves import Against, Curves
from smtui.analysis.terms import Term
from smtui.errors import DataError
from smtui.model.field import Field, Value
from smtui.model.table import Column, Floats, MemoryTable, Rows, Table

# Terms whose scaled columns are this close to dependent cannot be told apart.
_SEPARABLE = 1e-7

ESTIMATE_FIELDS = (
    Field("TERM", "text"),
    Field("VALUE"),
    Field("STDERR"),
    Field("COUNT", decimals=0, description="Observations behind the estimate"),
)
FITTED = Field("FITTED", description="Fitted value")
FREQUENCY = Field("FREQUENCY", unit="Hz", description="Frequency")
LOG_FAS = Term(Field("FAS", unit="cm/s", description="Fourier amplitude"), "log10")


@dataclass(frozen=True, eq=False)
class Residuals:
    """Observed less fitted, with what they are worth plotting against."""

    of: Term
    values: Floats
    against: tuple[Against, ...]
    rows: Rows | None = None  # the table's row for each, where there is one

    def table(self, source: Table) -> Table:
        columns: dict[Field, Column] = {}
        if self.rows is not None:
            columns[Field("ROW", decimals=0)] = (self.rows + 1).astype(np.float64)
            for key in filter(None, map(source.find, ("RECID", "EVID", "STID"))):
                columns[key] = source.read(key, None)[self.rows]
        for own, values, _ in self.against:
            name = unused_name(own.name.upper(), ["RESIDUAL", *(field.name for field in columns)])
            columns[Field(name, unit=unit_of(own))] = values
        columns[Field("RESIDUAL")] = self.values
        return MemoryTable(list(columns), list(columns.values()))


@dataclass(frozen=True, eq=False)
class Fit:
    """`table` has rows of TERM, VALUE, STDERR and COUNT. `fit["b"]` is one term's value."""

    model: str  # the equation, for people
    table: Table
    residuals: Residuals
    notices: tuple[str, ...]
    curves: Curves | None = None

    def __getitem__(self, term: str) -> float:
        rows = list(self.table.dicts())
        names = [str(row["TERM"]) for row in rows]
        wanted = term.casefold().replace("log(", "log10(")
        found = [row for row in rows if row["TERM"] == term]
        found = found or [row for row in rows if str(row["TERM"]).casefold() == wanted]
        if not found:
            raise KeyError(f"there is no term {term}, only {', '.join(dict.fromkeys(names))}")
        if len(found) > 1:
            raise KeyError(f"{len(found)} rows have the term {term}: read them from .table")
        return float(found[0].get("VALUE", np.nan))


@dataclass(frozen=True, eq=False)
class Solution:
    values: Floats
    errors: Floats
    sigma: float


def estimate(term: str, value: float, error: float | None, count: int) -> dict[str, Value | None]:
    return {"TERM": term, "VALUE": value, "STDERR": error, "COUNT": count}


def least_squares(
    blocks: Iterable[tuple[Floats, Floats]], names: Sequence[str], absorbed: int = 0
) -> Solution:
    """Solve by QR, from blocks of (design, observed), so that memory does not grow with rows.

    The first term is the constant, unless `absorbed` counts constants that were already taken out
    of the data, such as one for each event.
    """
    size, count = len(names), 0
    triangle: Floats = np.zeros((size + 1, size + 1))
    for design, observed in blocks:
        count += len(observed)
        stacked = np.vstack([triangle, np.column_stack([design, observed])])
        triangle = np.asarray(np.linalg.qr(stacked, mode="r"))
    if not np.abs(triangle).max() < 1e150:
        raise DataError("the values are too large to fit. Use their logarithms")
    freedom = count - size - absorbed
    if freedom < 1:
        raise DataError(f"{count} observations are too few for {size + absorbed} terms and a sigma")
    factor = triangle[:size, :size]
    _require_separable(factor, names, has_constant=not absorbed)
    inverse = np.linalg.inv(factor)
    sigma = abs(float(triangle[size, size])) / freedom**0.5
    return Solution(inverse @ triangle[:size, size], sigma * np.linalg.norm(inverse, axis=1), sigma)


def _require_separable(factor: Floats, names: Sequence[str], has_constant: bool) -> None:
    lengths = np.linalg.norm(factor, axis=0)
    _, strengths, directions = np.linalg.svd(factor / np.where(lengths > 0, lengths, 1))
    if strengths[-1] > _SEPARABLE:
        return
    tangled = np.flatnonzero(np.abs(directions[-1]) > 1e-4).tolist()
    varied = [names[place] for place in tangled if place or not has_constant]
    if len(varied) == 1:
        raise DataError(
            f"{varied[0]} does not vary in these rows, so its effect cannot be found. "
            "Leave it out, or select more varied rows"
        )
    raise DataError(
        f"the data cannot separate {', '.join(varied[:6])}{', ...' * (len(varied) > 6)}: "
        "one follows from the others. Leave one out, or select more varied rows"
    )
