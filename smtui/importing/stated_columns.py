"""What record files state beyond the attributes, such as RRUP and VS30, as columns to query."""

import math
from collections.abc import Iterator, Mapping
from contextlib import suppress

import numpy as np

from smtui.model.flatfile import FLATFILE_FIELDS
from smtui.model.soil import VS30
from smtui.model.table import MemoryTable
from smtui.store.extra_columns import Layer

_FIELDS = {f.name: f for f in (*FLATFILE_FIELDS.values(), VS30) if f.kind == "number"}


def stated_numbers(extras: Mapping[str, str]) -> dict[str, float]:
    """Those of a component's extras that are a flatfile's columns."""
    numbers = {}
    for name in filter(_FIELDS.__contains__, extras):
        with suppress(ValueError):
            numbers[name] = float(extras[name])
    return {name: number for name, number in numbers.items() if math.isfinite(number)}


def stated_layers(stated: Mapping[str, Mapping[str, float]]) -> Iterator[Layer]:
    """From each RECID's numbers."""
    for name, field in _FIELDS.items():
        if having := {recid: numbers[name] for recid, numbers in stated.items() if name in numbers}:
            table = MemoryTable([field], [list(having.values())])
            yield Layer(table, {name: field}, np.arange(len(having)), list(having))
