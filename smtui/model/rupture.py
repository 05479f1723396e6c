"""The surface on which an earthquake slipped, and the distances from sites to it."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from smtui.model.geo import EARTH_RADIUS
from smtui.model.table import Floats, Mask

_EQUATOR, _ECCENTRICITY2 = 6378.137, 6.69437999e-3  # WGS84
_PIECE = 25.0  # km: a flat piece this long lies 12 m under the curved Earth at most
_MOST_PIECES = 40  # along a side
_BLOCK_PAIRS = 20_000  # of a site and a triangle
_LEAST_AREA = 1e-6  # km2, under which a triangle is only its edges


@dataclass(frozen=True, eq=False)
class Rupture:
    """`quads[i]` is two top corners, then the bottom ones in reverse, each as longitude, latitude
    and km deep. A point is one quadrilateral whose corners coincide."""

    quads: Floats

    @property
    def is_point(self) -> bool:
        return bool((self.quads == self.quads[0, 0]).all())

    def distances(self, latitudes: ArrayLike, longitudes: ArrayLike) -> tuple[Floats, Floats]:
        """Rrup and Rjb in km, for sites at the surface."""
        sites = _position(_upward(longitudes, latitudes), 0.0).reshape(-1, 3)
        up, depths = self._triangles
        buried, projected = _position(up, depths), _position(up, 0.0)
        rrup, rjb = np.empty((2, len(sites)))
        step = max(1, _BLOCK_PAIRS // len(up))
        for block in (slice(start, start + step) for start in range(0, len(sites), step)):
            over, height, to_edge = _relation(sites[block], buried)
            rrup[block] = np.where(over, height, to_edge).min(axis=1)
            over, height, to_edge = _relation(sites[block], projected)
            rjb[block] = np.where(over & (height < _PIECE), 0, to_edge).min(axis=1)
        return np.maximum(rrup, rjb), rjb

    @cached_property
    def _triangles(self) -> tuple[Floats, Floats]:
        """For each corner of each triangle, the direction that is up, and the depth."""
        corners = np.concatenate([part for quad in self.quads for part in _halves(quad)])
        up = corners[..., :3]
        return up / np.linalg.norm(up, axis=-1, keepdims=True), corners[..., 3]


def _halves(quad: Floats) -> Iterator[Floats]:
    """A quadrilateral cut into pieces that follow the Earth's curve, and each piece in two."""
    a, b, c, d = np.column_stack([_upward(quad[:, 0], quad[:, 1]), quad[:, 2]])

    def steps(*sides: Floats) -> Floats:
        length = EARTH_RADIUS * max(float(np.linalg.norm(side[:3])) for side in sides)
        return np.linspace(0, 1, min(int(length / _PIECE) + 1, _MOST_PIECES) + 1)

    along, down = steps(b - a, c - d)[:, None, None], steps(d - a, c - b)[None, :, None]
    grid = (a + along * (b - a)) * (1 - down) + (d + along * (c - d)) * down
    for corner in (grid[1:, :-1], grid[:-1, 1:]):
        yield np.stack([grid[:-1, :-1], corner, grid[1:, 1:]], axis=-2).reshape(-1, 3, 4)


def _upward(longitudes: ArrayLike, latitudes: ArrayLike) -> Floats:
    east, north = np.radians(longitudes), np.radians(latitudes)
    across = np.cos(north)
    return np.stack([across * np.cos(east), across * np.sin(east), np.sin(north)], axis=-1)


def _position(up: Floats, depths: ArrayLike) -> Floats:
    """Earth-centred, in km."""
    radius = _EQUATOR / np.sqrt(1 - _ECCENTRICITY2 * up[..., 2:] ** 2)
    radii = radius * np.array([1, 1, 1 - _ECCENTRICITY2])
    return np.asarray(up * (radii - np.expand_dims(depths, -1)))


def _relation(sites: Floats, triangles: Floats) -> tuple[Mask, Floats, Floats]:
    """By site and triangle: whether the site faces it, how far it is from its plane, and how far
    from its nearest edge."""
    edges = np.roll(triangles, -1, axis=1) - triangles
    normals = np.cross(edges[:, 0], edges[:, 1])
    areas = np.linalg.norm(normals, axis=-1)
    offsets = sites[:, None, None] - triangles
    inward = np.einsum("stex,tex->ste", offsets, np.cross(normals[:, None], edges))
    heights = np.abs(np.einsum("stx,tx->st", offsets[:, :, 0], normals))
    lengths = np.maximum(np.sum(edges**2, axis=-1), 1e-18)
    along = np.clip(np.einsum("stex,tex->ste", offsets, edges) / lengths, 0, 1)
    to_edge = np.linalg.norm(offsets - along[..., None] * edges, axis=-1).min(axis=-1)
    faces = (inward >= 0).all(axis=-1) & (areas > _LEAST_AREA)
    return faces, heights / np.maximum(areas, _LEAST_AREA), to_edge
