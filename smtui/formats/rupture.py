"""ShakeMap's rupture.json: GeoJSON of a point, or of rings round the planes of a fault."""

import json
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np

from smtui.errors import DataError
from smtui.formats.parsing.reading import RawFile
from smtui.model import geo
from smtui.model.rupture import Rupture
from smtui.model.table import Floats

_MOST_BYTES = 10_000_000
_LONGEST_SIDE = 2000  # km


def read_rupture(path: Path) -> Rupture:
    if not path.is_file():
        raise DataError(f"{path}: there is no such file. Give ShakeMap's rupture.json")
    if path.stat().st_size > _MOST_BYTES:
        raise DataError(f"{path} is over {_MOST_BYTES // 10**6} MB, the limit for a rupture")
    return parse_rupture(path.read_bytes(), str(path))


def may_be_rupture(file: RawFile) -> bool:
    """A catalog's GeoJSON holds a point too, so a rupture that is one must say so."""
    if len(file.data) > _MOST_BYTES or not file.head.lstrip().startswith("{"):
        return False
    return 'Polygon"' in file.text or '"rupture type"' in file.text


def parse_rupture(content: bytes, path: str) -> Rupture:
    try:
        shapes = list(_geometries(_parsed(content)))
        rings = [ring for shape in shapes for ring in _rings(shape)]
        points = [shape["coordinates"] for shape in shapes if shape["type"] == "Point"]
        if rings:  # a point beside them marks the hypocentre
            quads = [_quads(ring, number) for number, ring in enumerate(rings, 1)]
            return Rupture(np.concatenate(quads))
        if len(points) != 1:
            raise DataError("it holds neither a MultiPolygon nor one Point")
        return Rupture(_vertices(points, "the point")[None].repeat(4, axis=1))
    except DataError as error:
        raise DataError(f"{path}: {error}") from None
    except json.JSONDecodeError as error:
        raise DataError(
            f"{path}, line {error.lineno}: this is not JSON ({error.msg}). "
            "Give ShakeMap's rupture.json"
        ) from None
    except (KeyError, TypeError, AttributeError, RecursionError):
        raise DataError(f"{path} is not GeoJSON. Give ShakeMap's rupture.json") from None


def _parsed(content: bytes) -> Any:
    """Only the geometry is used, so a reference in an unknown code page does no harm."""
    return json.loads(content.decode(json.detect_encoding(content), "replace"), strict=False)


def _geometries(item: Any) -> Iterator[Any]:
    if item["type"] == "FeatureCollection":
        for feature in item["features"]:
            yield from _geometries(feature)
    elif item["type"] != "Feature":
        yield item
    elif item["geometry"]:
        yield item["geometry"]


def _rings(shape: Any) -> list[Any]:
    """GeoJSON takes a polygon's later rings for holes, and ShakeMap for further planes."""
    if shape["type"] == "MultiPolygon":
        return [ring for polygon in shape["coordinates"] for ring in polygon]
    if shape["type"] not in ("Polygon", "Point"):
        raise DataError("a rupture is a MultiPolygon or a Point, and it holds another shape")
    return list(shape["coordinates"]) if shape["type"] == "Polygon" else []


def _quads(ring: Any, number: int) -> Floats:
    vertices = _vertices(ring, f"ring {number}")
    half = len(vertices) // 2
    if half < 2 or len(vertices) % 2 == 0 or (vertices[0] != vertices[-1]).any():
        raise DataError(
            f"ring {number} has {len(vertices)} vertices, and must be the top edge, as many "
            "along the bottom in reverse, and then the first again"
        )
    top, bottom = vertices[:half], vertices[half:-1][::-1]
    deeper = bottom[:, 2] - top[:, 2]
    # A plane of four corners is the same plane from whichever corner its ring starts.
    if half > 2 and deeper.min() < 0 < deeper.max():
        raise DataError(f"ring {number} does not start at an end of its top edge")
    lon, lat = vertices[:, 0], vertices[:, 1]
    if geo.distance(lat[:-1], lon[:-1], lat[1:], lon[1:]).max() > _LONGEST_SIDE:
        raise DataError(f"ring {number} has a side of over {_LONGEST_SIDE:,} km. Check its signs")
    return np.stack([top[:-1], top[1:], bottom[1:], bottom[:-1]], axis=1)


def _vertices(listed: Any, what: str) -> Floats:
    try:
        vertices = np.array(listed, dtype=np.float64)
    except (ValueError, TypeError, OverflowError):
        vertices = np.empty(0)
    if vertices.ndim != 2 or vertices.shape[1] != 3:
        raise DataError(f"each vertex of {what} must be a longitude, a latitude and a depth in km")
    limits = (("longitude", -360, 360), ("latitude", -90, 90), ("depth in km", -10, 800))
    for values, (name, low, high) in zip(vertices.T, limits, strict=True):
        for value in values[~((values >= low) & (values <= high))]:
            raise DataError(
                f"{what} has a {name} of {value:g}. A vertex is longitude, latitude and km deep"
            )
    return vertices
