"""The land in view, from Natural Earth at a scale that suits the view.

coastlines.npz holds each outline as short pieces. For each level it has an index of the pieces'
ends and bounds, and their steps in blocks, so that only the blocks in view are unpacked. A piece
out of view is replaced by the straight line between its ends, which is out of view too.
"""

from functools import cache, lru_cache
from importlib.resources import files
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from smtui.charts.drawing.scale import Span
from smtui.model.table import Floats

Whole: TypeAlias = NDArray[np.int32]

LEVELS = {"10m": 20.0, "50m": 100.0, "110m": np.inf}  # and the widest view for each, in degrees
PIECES_A_BLOCK = 32
TURN = 99_999  # steps of longitude round the Earth
CREDIT = "Coast: Natural Earth"

_GAP = np.full((1, 2), np.nan)


def land_in_view(longitudes: Span, latitudes: Span) -> tuple[Floats, Floats]:
    """The closed outlines of the land, and the parts of them that are coast.

    Each is rows of longitude and latitude, with NaN between lines. Longitudes may pass 180.
    """
    size = max(longitudes[1] - longitudes[0], latitudes[1] - latitudes[0])
    level = next((name for name, widest in LEVELS.items() if size <= widest), "110m")
    (origin, step), index = _index(level)
    low, high = (np.array([longitudes, latitudes]).T - origin) / step
    outlines, coasts = [np.empty((0, 2))], [np.empty((0, 2))]
    first_turn = int(np.ceil((low[0] - index[:, 8].max()) / TURN))
    last_turn = int(np.floor((high[0] - index[:, 6].min()) / TURN))
    for turn in range(max(first_turn, -3), min(last_turn, 3) + 1):
        shift = np.array([turn * TURN, 0])
        for ring, coast in _rings(level, low - shift, high - shift):
            outlines += [_closed((ring + shift) * step + origin), _GAP]
            for piece in coast:
                coasts += [(_without_cuts(piece) + shift) * step + origin, _GAP]
    return np.vstack(outlines), np.vstack(coasts)


def _rings(level: str, low: Floats, high: Floats) -> list[tuple[Whole, list[Whole]]]:
    """Each outline that reaches into these bounds or could surround them, and its pieces there."""
    index = _index(level)[1]
    firsts = np.flatnonzero(np.diff(index[:, 0], prepend=-1))
    ends = np.append(firsts[1:], len(index))
    least, most = (
        np.minimum.reduceat(index[:, 6:8], firsts),
        np.maximum.reduceat(index[:, 8:], firsts),
    )
    least[index[firsts, 2] != index[ends - 1, 4], 1] = -TURN  # Antarctica reaches the pole
    seen = np.logical_and.reduce((index[:, 6:8] <= high) & (index[:, 8:] >= low), axis=1)
    rings = []
    for ring in np.flatnonzero((least <= high).all(axis=1) & (most >= low).all(axis=1)).tolist():
        own = range(firsts[ring], ends[ring])
        pieces = [_piece(level, at) if seen[at] else index[at, 2:6].reshape(2, 2) for at in own]
        coast = [piece for at, piece in zip(own, pieces, strict=True) if seen[at]]
        rings.append((np.concatenate(pieces), coast))
    return rings


def _closed(ring: Floats) -> Floats:
    """An outline that goes right round the Earth is closed by way of the South Pole."""
    if ring[0, 0] == ring[-1, 0]:
        return ring
    return np.vstack([ring, [ring[-1, 0], -90], [ring[0, 0], -90], ring[0]])


def _without_cuts(piece: Whole) -> Floats:
    """A few islands are cut in two along the 180th meridian, and the cut is no coast."""
    on_it = piece[:, 0] % TURN == 0
    cuts = np.flatnonzero(on_it[:-1] & on_it[1:]) + 1
    places = piece.astype(np.float64)
    return np.insert(places, cuts, np.nan, axis=0) if len(cuts) else places


def _piece(level: str, number: int) -> Whole:
    index = _index(level)[1]
    block, within = divmod(number, PIECES_A_BLOCK)
    start = int(index[number - within : number, 1].sum())
    steps = _block(level, block)[start : start + index[number, 1]]
    return np.concatenate([index[number, None, 2:4], steps]).cumsum(axis=0, dtype=np.int32)


@cache
def _index(level: str) -> tuple[Floats, Whole]:
    """The grid's origin and step; and each piece's ring, steps, start, end, least and greatest."""
    grid, index = _read(f"{level}-grid", f"{level}-index")
    return grid, index.T


@lru_cache(64)
def _block(level: str, number: int) -> Whole:
    return _read(f"{level}-{number}")[0].T


def _read(*names: str) -> list[NDArray[Any]]:
    with files("smtui.charts").joinpath("coastlines.npz").open("rb") as file, np.load(file) as held:
        return [held[name] for name in names]
