"""The summary, histograms, scatter and correlations."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from smtui.analysis.overview.correlation import correlate
from smtui.analysis.overview.histogram import histogram, usual_attributes
from smtui.analysis.overview.scatter import scatter
from smtui.analysis.overview.summary import summarise
from smtui.errors import DataError, UsageError
from tests.analysis.fits.synthetic import rows, table

NAN = float("nan")


def test_the_summary_counts_distinct_keys_and_crosses_data_types():
    catalog = table(
        RECID=list("abcdefg"),
        EVID=["1", "1", "1", "2", "2", "2", ""],
        STID=["x", "x", "y", "x", "z", "z", "z"],
        SOIL=["1", "1", "3", "1", "", "", ""],
        DATATYPE=["A", "V", "A", "A-UC", "A", "A", "A"],
    )
    summary = summarise(catalog, "soil")
    assert [field.name for field in summary.table.fields] == [
        "SOIL", "EVENTS", "STATIONS", "COMPONENTS", "A", "A-UC", "V",
    ]  # fmt: skip
    assert [list(row.values()) for row in summary.table.dicts()] == [
        ["1 rock", 2, 1, 3, 1, 1, 1],
        ["3 soft", 1, 1, 1, 1, 0, 0],
        ["(missing)", 1, 1, 3, 3, 0, 0],
        ["Total", 2, 3, 7, 5, 1, 1],
    ]
    assert summary.notices == ("EVENTS leaves out 1 row with no EVID",)


def test_the_summary_of_a_plain_table():
    assert list(summarise(table(x=[1, 2])).table.dicts()) == [{"GROUP": "Total", "ROWS": 2}]
    with pytest.raises(UsageError, match="too many for columns"):
        summarise(table(x=np.arange(99)), across="x")


def test_histograms_open_on_zhizhins_four():
    catalog = table(NSAMP=[5], SOIL=["1"], MAXACC=[3], MO=[6], DIST=[9])
    assert usual_attributes(catalog) == ["DIST", "MO", "MAXACC", "SOIL"]
    assert usual_attributes(table(name=["a"], x=[1], blank=[NAN])) == ["x", "name"]


def test_bars_have_round_edges_and_hold_their_lower_edge():
    found = histogram(table(MO=[4.1, 4.3, 4.3, 4.4, NAN]), "mag", step=0.1)
    assert [(bar.low, bar.count) for bar in found.bars] == [(4.1, 1), (4.2, 0), (4.3, 2), (4.4, 1)]
    assert found.notices == ("left out 1 row: no MO",)
    assert found.query(found.bars[2]) == "MO>=4.3 MO<4.4"


def test_a_number_of_bars_counts_as_numpy_does():
    values = np.random.default_rng(0).normal(size=999)
    found = histogram(table(x=values), "x", bins=7)
    assert [bar.count for bar in found.bars] == np.histogram(values, 7)[0].tolist()


def assert_bars_select_their_rows(data, found, total):
    assert sum(bar.count for bar in found.bars) == total
    assert [len(data.select(found.query(bar))) for bar in found.bars] == [
        b.count for b in found.bars
    ]


@given(
    st.lists(st.floats(-1e9, 1e9) | st.just(NAN) | st.integers(-9, 9).map(lambda n: n / 10)),
    st.sampled_from([{}, {"bins": 3}, {"log": True}, {"log": True, "bins": 4}]),
)
def test_every_bar_is_the_filter_for_exactly_its_rows(values, settings):
    values = np.array([0.5, *values]).round(30)
    data = table(x=values)
    total = np.sum(values > 0 if "log" in settings else np.isfinite(values))
    assert_bars_select_their_rows(data, histogram(data, "x", **settings), total)


@pytest.mark.parametrize(
    "column",
    [
        {"DATE": [19400519, 19711231, 19720101, 20240101]},
        {"DATE": [20231130, 20231201, 20240229]},
        {"TIME": [0.5, 125959.999, 130000, 235959]},
        {"SOIL": ["1", "3", "3"]},
        {"EVNAME": ["Gazli", "GAZLI", "L'Aquila", "a*b", "axb", "Kobe, Japan"]},
    ],
)
def test_bars_of_dates_times_and_text_are_filters_too(column):
    ((name, values),) = column.items()
    data = table(**column)
    assert_bars_select_their_rows(data, histogram(data, name), len(values))


def test_rare_categories_are_counted():
    found = histogram(table(k=list("aaabbcd")), "k", bins=2)
    assert [bar.label for bar in found.bars] == ["a", "b"]
    assert found.notices == ("left out 2 rows: 2 rarer values of k",)


def test_impossible_histograms():
    with pytest.raises(DataError, match="left out 2 rows: no x"):
        histogram(table(x=[NAN, NAN]), "x")
    with pytest.raises(UsageError, match="Widen"):
        histogram(table(x=[0, 1e6]), "x", step=0.01)


def test_scatter_gives_each_groups_line_on_the_axes_drawn():
    random = np.random.default_rng(3)
    distance, peak = 10 ** random.normal(size=(2, 40))
    distance[0] = 0
    data = table(DIST=distance, MAXACC=peak, SOIL=["1"] * 20 + ["2"] * 18 + [""] * 2)
    found = scatter(data, by="soil")
    lines = rows(found.table, "GROUP")
    line = stats.linregress(np.log10(distance[1:20]), np.log10(peak[1:20]))
    assert [lines["1 rock"][key] for key in ("COUNT", "R", "SLOPE", "STDERR", "INTERCEPT")] == (
        pytest.approx([19, line.rvalue, line.slope, line.stderr, line.intercept])
    )
    assert lines["(missing)"] == {"GROUP": "(missing)", "COUNT": 2}  # too few for a line
    assert found.notices == ("left out 1 row: DIST is not above 0",)


def test_scatter_groups_a_number_by_ranges_and_takes_a_category_as_an_axis():
    data = table(MO=np.linspace(4, 7.9, 40), SOIL=["1", "3"] * 20)
    found = scatter(data, "soil", "mo", by="mo")
    assert found.labels == ("4 to 5", "5 to 6", "6 to 7", "7 to 8")
    assert np.bincount(found.codes).tolist() == [10] * 4
    assert found.x.labels == ("1 rock", "3 soft")


@given(st.integers(0, 10**6), st.booleans())
def test_correlations_agree_with_scipy_pair_by_pair(seed, rank):
    random = np.random.default_rng(seed)
    a, b, c = random.normal(size=(3, 50)).round(1).cumsum(axis=0)
    a[:5], b[3:9] = NAN, NAN
    found = correlate(table(a=a, b=b + 1e6, c=np.exp(c)), ["a", "b", "ln(c)"], rank=rank)
    peer = stats.spearmanr if rank else stats.pearsonr
    b, c = b + 1e6, np.log(np.exp(c))
    expected = [peer(a[9:], b[9:])[0], peer(a[5:], c[5:])[0], peer(b[b == b], c[b == b])[0]]
    assert found.table.numbers("R") == pytest.approx(expected)
    assert found.table.numbers("COUNT").tolist() == [41, 45, 44]


def test_a_correlation_is_missing_where_it_would_mean_nothing():
    data = table(a=[1, 2, 3, 5], b=[2, 1, 4, 4], flat=[0.1] * 4, two=[1, 2, NAN, NAN])
    found = correlate(data)
    assert np.isnan(found.table.numbers("R")).tolist() == [False, *[True] * 5]
    with pytest.raises(DataError, match="no two"):
        correlate(data, ["a", "flat"])
