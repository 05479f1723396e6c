"""Sorting and grouping rows, in little memory."""

from collections.abc import Iterable

import numpy as np
from numpy.typing import NDArray

from smtui.model.table import Column, Rows, Strings, TextColumn

_CHUNK = 16384


def sort_order(column: Column, descending: bool) -> Rows:
    """A stable order that ignores letter case and puts missing values last, either way."""
    if not isinstance(column, TextColumn):
        return np.argsort(-column if descending else column, kind="stable").astype(np.int32)
    ranks = _ranks(column.values)
    if descending:
        np.negative(ranks, out=ranks)
    ranks[column.values == ""] = len(ranks)
    ranks = ranks[column.codes]
    return np.argsort(ranks, kind="stable").astype(np.int32)


def group_numbers(keys: Iterable[tuple[TextColumn, bool]], length: int) -> Rows:
    """One number for the rows that agree in every key, from 0 up with none unused.

    Each key comes with whether it is required: a row that lacks such a key is a group of its own.
    """
    groups = np.zeros(length, dtype=np.int64)
    alone = np.zeros(length, dtype=bool)
    for column, required in keys:
        ranks = _ranks(column.values, fold=False)
        if int(groups.max(initial=0)) * len(ranks) > 2**61:
            groups = np.unique(groups, return_inverse=True)[1]
        groups *= int(ranks.max(initial=0)) + 1
        groups += ranks[column.codes]
        if required:
            alone |= column.missing()
    groups[alone] = -1 - np.flatnonzero(alone)
    order = np.argsort(groups).astype(np.int32)
    groups.sort()
    numbers = np.zeros(length, dtype=np.int32)
    numbers[order[1:]] = np.cumsum(groups[1:] != groups[:-1], dtype=np.int32)
    return numbers


def _ranks(values: Strings, fold: bool = True) -> NDArray[np.int32]:
    """Each text's place in order, equal for equals. Bytes sort far faster than strings do."""
    keys = np.empty(len(values), "S1")
    for start in range(0, len(values), _CHUNK):
        chunk = _as_bytes(values[start : start + _CHUNK], fold)
        if chunk.itemsize > keys.itemsize:
            keys = keys.astype(chunk.dtype)
        keys[start : start + _CHUNK] = chunk
    order = np.argsort(keys)
    rises = np.zeros(len(keys), dtype=bool)
    for start in range(1, len(keys), _CHUNK):
        ordered = keys[order[start - 1 : start + _CHUNK]]
        rises[start : start + _CHUNK] = ordered[1:] != ordered[:-1]
    del keys
    ranks = np.empty(len(values), dtype=np.int32)
    ranks[order] = np.cumsum(rises, dtype=np.int32)
    return ranks


def _as_bytes(texts: Strings, fold: bool) -> NDArray[np.bytes_]:
    try:
        plain: NDArray[np.bytes_] = texts.astype(f"S{max(1, np.strings.str_len(texts).max())}")
    except (UnicodeEncodeError, TypeError):  # not ASCII, in one NumPy's words or another's
        return np.array([(t.casefold() if fold else t).encode() for t in texts.tolist()], "S")
    return np.frombuffer(plain.tobytes().lower(), plain.dtype) if fold else plain
