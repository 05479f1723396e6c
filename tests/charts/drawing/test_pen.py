import subprocess
import sys

import numpy as np
from hypothesis import given, settings
from hypothesis import strategies as st

from smtui.charts.drawing import pen

DRAW_A_RECORD = """
import sys, smtui
from smtui.charts.drawing.terminal import draw
from smtui.charts.records import traces
assert "⣿" in "".join(x.plain for x in draw(traces(smtui.open().record(0).components), 120, 20))
assert "plotext" not in sys.modules
"""


def test_a_record_is_drawn_without_importing_plotext():
    subprocess.run([sys.executable, "-X", "utf8", "-c", DRAW_A_RECORD], check=True)


@settings(max_examples=25)
@given(st.integers(0, 2**32), st.integers(2, 100), st.integers(1, 20))
def test_upright_strokes_have_the_dots_that_plotext_gives(seed, columns, rows):
    width, height, random = 2 * columns, 4 * rows, np.random.default_rng(seed)
    x, (y0, y1) = random.integers(0, width - 1, 20), random.integers(0, height, (2, 20))
    # Near the middle, which way plotext takes a tie is up to its rounding.
    slant = random.integers(0, 2, 20) * (np.abs(x - columns) > 5)
    segments = np.column_stack([x, y0, x + slant, y1])
    dots = np.zeros((height, width), dtype=bool)
    dots[y0, x] = dots[y1, segments[:, 2]] = True
    pen._fill(dots, segments)
    assert (dots == pen._plot(segments, width, height)).all()
