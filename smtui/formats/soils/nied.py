"""NIED's soil files for KiK-net and K-NET stations.

No original of either was at hand, so both are read tolerantly and refused where unclear.
"""

import math
import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import pairwise

from smtui.formats.parsing.reading import RawFile
from smtui.formats.soils.layers import Listed, stack, station_in_name
from smtui.formats.tables.values import is_gap
from smtui.model.soil import Layer, Profile
from smtui.text.display import printable

_KIKNET_TITLE = re.compile(
    r"[^\S\n]+".join((r"^[^\w\n]*No\.?", "Thickness", "Depth", "Vp", r"Vs\s*$")), re.I | re.M
)
_KNET_TITLE = re.compile(r"N.?Value.*P.{1,2}S.?Velocity.*Density", re.IGNORECASE)
_FIGURE = r"\d+(?:\.\d*)?"
_STRATUM = re.compile(rf"({_FIGURE}) ?m?\s*[-~]+\s*(?:({_FIGURE}) ?m?)?\s+([^\W\d].*?)\s*$")
_METRE = re.compile(rf"\s*({_FIGURE})(?: ?m)?(?=\s|$)")
_CHECK = "Check the file, or write the profile as CSV"


def detect(file: RawFile) -> bool:
    return bool(_KIKNET_TITLE.search(file.head[:2000]) or _KNET_TITLE.search(file.head[:2000]))


def read(file: RawFile, notices: list[str]) -> list[Profile]:
    reader = _knet if _KNET_TITLE.search(file.head[:2000]) else _kiknet
    return [Profile(station_in_name(file), reader(file, notices))]


def _rows(file: RawFile, title: re.Pattern[str]) -> Iterator[tuple[int, str]]:
    """The lines under the title that start with a digit. Units and rulers do not."""
    start = next((at for at, line in enumerate(file.lines) if title.search(line)), 0)
    for at, line in enumerate(file.lines[start:], start):
        if line.strip()[:1].isdigit():
            yield at, line.expandtabs()


def _number(file: RawFile, cell: str, line: int) -> float | None:
    if is_gap(cell) or cell == "-" * len(cell):
        return None
    if not re.fullmatch(rf"-?{_FIGURE}", cell):
        raise file.error(f"'{printable(cell[:24])}' stands where a number is due", line, _CHECK)
    return float(cell)


def _kiknet(file: RawFile, notices: list[str]) -> tuple[Layer, ...]:
    """Rows of number, thickness, depth of the bottom, Vp and Vs. Dashes mark the half-space."""
    listed = []
    for line, text in _rows(file, _KIKNET_TITLE):
        cells = [cell.strip() for cell in text.split(",")] if "," in text else text.split()
        if len(cells) < 5 or any(cells[5:]):
            raise file.error(f"the layer has {len(cells)} values, where 5 are due", line, _CHECK)
        thickness, bottom, vp, vs = (_number(file, cell, line) for cell in cells[1:5])
        listed.append(Listed(line, None, bottom, thickness, vp=vp, vs=vs))
    layers = stack(file, listed, notices)
    if layers and math.isfinite(layers[-1].bottom):
        notices.append("there is no half-space at the foot, so the file may be cut short")
    return layers


def _knet(file: RawFile, notices: list[str]) -> tuple[Layer, ...]:
    """A row for each metre and, to its right, a separate list of strata with their own depths."""
    strata, rows = [], []
    for line, text in _rows(file, _KNET_TITLE):
        if found := _STRATUM.search(text):
            bottom = float(found[2]) if found[2] else None
            strata.append(Listed(line, float(found[1]), bottom, type=found[3]))
            text = text[: found.start()]
        if metre := _METRE.match(text):
            cells = list(re.compile(r"\S+").finditer(text, metre.end()))
            rows.append((line, float(metre[1]), cells))
        elif text.strip():
            raise file.error("the row does not start with a depth", line, _CHECK)
    edges = next(([cell.end() for cell in cells] for _, _, cells in rows if len(cells) == 4), [])
    metres = []
    for line, bottom, cells in rows:
        n_value, vp, vs, density = (
            _number(file, c, line) for c in _placed(file, line, cells, edges)
        )
        metres.append(Listed(line, None, bottom, None, "", n_value, vp, vs, density))
    return _overlaid(stack(file, metres, notices), stack(file, strata, notices))


def _placed(
    file: RawFile, line: int, cells: Sequence[re.Match[str]], edges: list[int]
) -> list[str]:
    """N-value, Vp, Vs and density. Where some are blank, a full row shows which is which."""
    if len(cells) == 4:
        return [cell[0] for cell in cells]
    placed = [next((c[0] for c in cells if abs(c.end() - edge) <= 1), "") for edge in edges]
    if sum(map(bool, placed)) != len(cells):
        raise file.error("it is unclear which of N, Vp, Vs and density the row gives", line, _CHECK)
    return placed or [""] * 4


def _overlaid(metres: Sequence[Layer], strata: Sequence[Layer]) -> tuple[Layer, ...]:
    """One list of layers, parted wherever either list has a boundary."""
    depths = {depth for layer in (*metres, *strata) for depth in (layer.top, layer.bottom)}
    if metres:  # an open last stratum ends where the boring does
        depths.discard(math.inf)
    layers = []
    for top, bottom in pairwise(sorted(depths)):
        measured = next((m for m in metres if m.top <= top < m.bottom), Layer(top, bottom))
        kind = next((s.type for s in strata if s.top <= top < s.bottom), "")
        layers.append(replace(measured, top=top, bottom=bottom, type=kind))
    return tuple(layers)
