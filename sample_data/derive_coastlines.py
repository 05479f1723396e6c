"""Derive smtui/charts/coastlines.npz from Natural Earth's land, as world-atlas packs it.

    npm pack world-atlas@2.0.2
    python sample_data/derive_coastlines.py world-atlas-2.0.2.tgz

Natural Earth (version 4.1.0) is in the public domain. world-atlas is Michael Bostock's, under the
ISC licence, which is copied to coastlines.license. smtui/charts/coast.py describes the result.
"""

import io
import json
import sys
import tarfile
import zipfile
from pathlib import Path

import numpy as np

from smtui.charts.coast import LEVELS, PIECES_A_BLOCK, TURN

RESULT = Path(__file__).resolve().parent.parent / "smtui" / "charts" / "coastlines.npz"
STEPS_A_PIECE = 256
CREDIT = """\
coastlines.npz is made with Natural Earth (public domain; naturalearthdata.com), by way of the
package world-atlas 2.0.2, whose licence follows.

"""


def rings(topology):
    """Closed outlines in TopoJSON's whole numbers, carried on past the 180th meridian."""
    arcs = [np.cumsum(arc, axis=0) for arc in topology["arcs"]]
    for geometry in topology["objects"]["land"]["geometries"]:
        for ring in (ring for polygon in geometry["arcs"] for ring in polygon):
            points = np.vstack([arcs[at] if at >= 0 else arcs[~at][::-1] for at in ring])
            points[:, 0] = np.unwrap(points[:, 0], period=TURN)
            points = points[np.append(True, np.diff(points, axis=0).any(axis=1))]
            # One level rings the South Pole itself, which is no coast.
            if len(points) > 3 and np.ptp(points[:, 1]):
                yield points


def arrays(level, topology):
    index, steps = [], []
    for number, ring in enumerate(rings(topology)):
        for start in range(0, len(ring) - 1, STEPS_A_PIECE):
            piece = ring[start : start + STEPS_A_PIECE + 1]
            ends = (*piece[0], *piece[-1], *piece.min(axis=0), *piece.max(axis=0))
            index.append((number, len(piece) - 1, *ends))
            steps.append(np.diff(piece, axis=0))
    transform = topology["transform"]
    yield f"{level}-grid", np.array([transform["translate"], transform["scale"]])
    yield f"{level}-index", np.array(index, dtype="<i4").T.copy()
    for block, start in enumerate(range(0, len(steps), PIECES_A_BLOCK)):
        joined = np.vstack(steps[start : start + PIECES_A_BLOCK])
        assert np.abs(joined).max() < 2**15
        yield f"{level}-{block}", joined.astype("<i2").T.copy()


def main(package):
    with tarfile.open(package) as source, zipfile.ZipFile(RESULT, "w") as result:
        for level in LEVELS:
            topology = json.load(source.extractfile(f"package/land-{level}.json"))
            for name, array in arrays(level, topology):
                np.save(content := io.BytesIO(), array)
                # A ZipInfo of our own has a fixed date, so the same input gives the same bytes.
                member = zipfile.ZipInfo(f"{name}.npy")
                result.writestr(member, content.getvalue(), zipfile.ZIP_DEFLATED, 9)
        licence = source.extractfile("package/LICENSE").read().decode()
    RESULT.with_suffix(".license").write_text(CREDIT + licence)


if __name__ == "__main__":
    main(sys.argv[1])
