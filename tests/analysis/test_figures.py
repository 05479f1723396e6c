"""What the charts of many rows hold."""

import numpy as np
import pytest

from smtui.analysis import fit_linear
from smtui.analysis.overview.correlation import correlate
from smtui.analysis.overview.scatter import scatter
from smtui.charts.models import residual_figure
from smtui.charts.overview import correlation_figure, scatter_figure
from tests.analysis.fits.synthetic import table

ROWS = 200_000


@pytest.fixture(scope="module")
def crowd():
    """y is x squared and noise, with one outlier."""
    random = np.random.default_rng(0)
    x = random.uniform(-1, 1, ROWS)
    y = x**2 + random.normal(0, 0.1, ROWS)
    y[1234] = 9
    return table(x=x, y=y, group=np.arange(ROWS) % 2)


def test_a_crowded_scatter_counts_every_row_in_its_cell(crowd):
    heat, _ = scatter_figure(scatter(crowd, "x", "y")).charts[0].series
    expected = np.histogram2d(crowd.numbers("y"), crowd.numbers("x"), (heat.y_edges, heat.x_edges))
    assert np.nan_to_num(10**heat.values) == pytest.approx(expected[0])


def test_crowded_groups_are_thinned_and_keep_their_outlier(crowd):
    even, odd, *_ = scatter_figure(scatter(crowd, "x", "y", "group")).charts[0].series
    assert len(even.x) + len(odd.x) < ROWS / 10
    assert even.y.max() == 9 > odd.y.max()


def test_crowded_residuals_show_the_curve_that_a_line_misses(crowd):
    chart = residual_figure(fit_linear(crowd, "y", ["x"]).residuals).charts[1]
    _, points, means = chart.series
    assert len(points.x) < ROWS / 10
    assert means.y == pytest.approx(means.x**2 - 1 / 3, abs=0.01)


def test_pairs_are_ranked_by_strength_whatever_their_sign():
    rows = table(a=[1, 2, 3, 4], b=[1, 3, 2, 4], c=[4, 3, 2, 0], flat=[1, 1, 1, 1])
    chart = correlation_figure(correlate(rows, ["a", "b", "c", "flat"])).charts[0]
    assert [label for _, label in chart.y.ticks] == ["a, c", "b, c", "a, b"]
    assert chart.series[1].x[-1] == pytest.approx(0.8)
