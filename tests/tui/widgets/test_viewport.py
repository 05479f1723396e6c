import pytest
from hypothesis import given
from hypothesis import strategies as st

from smtui.tui.widgets.viewport import Viewport

MOVES = (
    lambda view: view.zoomed(0.5),
    lambda view: view.zoomed(2),
    lambda view: view.panned(0.25),
    lambda view: view.panned(-0.25),
    lambda view: view.stepped(1, 3),
    lambda view: view.stepped(-1),
    Viewport.at_peak,
)


@given(st.lists(st.sampled_from(MOVES), max_size=60), st.booleans())
def test_the_cursor_is_in_the_window_and_the_window_in_the_whole(moves, log):
    view = Viewport((0.1, 50.0), 0.01, 49.0, log)
    for move in moves:
        view = move(view)
        low, high = view.window or view.whole
        cursor = low if view.cursor is None else view.cursor
        places = [0.1, low, cursor, high, 50.0]
        assert places == pytest.approx(sorted(places))
        assert low < high


def test_a_zoom_centres_on_the_peak_and_by_decades_on_a_log_axis():
    assert Viewport((0, 100), 0.01, 30).zoomed(0.5).window == (5, 55)
    assert Viewport((0.01, 100), 0.001, 1, log=True).zoomed(0.5).window == pytest.approx((0.1, 10))
