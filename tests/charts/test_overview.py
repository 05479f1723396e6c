"""A scatter's lines, words and notices, and the query behind each row of a summary."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from smtui.analysis.overview.scatter import scatter
from smtui.analysis.overview.summary import summarise
from smtui.charts.drawing.chart import Line, unit_in
from smtui.charts.drawing.image import compose
from smtui.charts.drawing.image_style import axis_name
from smtui.charts.overview import scatter_figure
from smtui.charts.views import TimeView
from smtui.charts.wording import label_for
from smtui.model.attributes import PARAMETERS
from smtui.model.component import Component
from smtui.model.measures import MEASURES
from tests.analysis.fits.synthetic import table

NAN = float("nan")


def records(**changes):
    columns = {
        "EVID": ["E"] * 4,
        "STID": ["A", "B", "C", "D"],
        "INSTRID": ["HN"] * 4,
        "DATATYPE": ["A"] * 4,
        "VERANG": [90] * 4,
        "DIST": [10, 20, 40, 80],
        "DISTTYPE": ["D1"] * 4,
        "MO": [5, 6, 7, 8],
        "MAXACC": [80, 50, 20, 9],
    }
    return table(**columns | changes)


@pytest.mark.parametrize("log", ["none", "x", "y", "xy"])
def test_each_groups_line_is_numpys_over_its_own_points(log):
    x, y = np.random.default_rng(1).uniform(1, 100, (2, 20))
    found = scatter(table(x=x, y=y, side=["a", "b"] * 10), "x", "y", "side", log)
    lines = [each for each in scatter_figure(found).charts[0].series if isinstance(each, Line)]
    across, up = (np.log10 if axis in log else np.asarray for axis in "xy")
    for start, line in zip((0, 1), lines, strict=True):
        fitted = np.polyfit(across(x[start::2]), up(y[start::2]), 1)
        assert up(line.y) == pytest.approx(np.polyval(fitted, across(line.x)))
        assert line.x[[0, -1]] == pytest.approx([x[start::2].min(), x[start::2].max()])


def test_like_rows_get_no_notice_and_axes_in_words():
    found = scatter(records())
    (chart,) = scatter_figure(found).charts
    assert found.notices == ()
    assert chart.x.label == "Hypocentral distance (km)"
    assert chart.y.label == "Peak acceleration (cm/s2)"


@pytest.mark.parametrize(
    "changes, by, said",
    [
        (
            {"DISTTYPE": ["D1", "D2", "d2", ""]},
            "DISTTYPE",
            "1 hypocentral, 2 epicentral, 1 unstated",
        ),
        ({"VERANG": [90, 90, 90, 180]}, "VERANG", "1 vertical and 3 horizontals are pooled"),
        ({"STID": list("AABC"), "DATATYPE": ["A-UC", "A", "A", "A"]}, "DATATYPE", "1 repeated row"),
    ],
)
def test_what_is_pooled_is_said_unless_it_is_told_apart(changes, by, said):
    found = scatter(records(**changes))
    (notice,) = found.notices
    assert said in notice and said in scatter_figure(found).footnote
    assert scatter(records(**changes), by=by).notices == ()


def test_what_the_chart_does_not_show_is_not_pooled():
    assert scatter(records(VERANG=[0, 90, 90, 90]), "DIST", "MO").notices == ()
    assert scatter(records(DISTTYPE=["D1", "D2"] * 2), "MO", "MAXACC").notices == ()
    copy = {"STID": list("AABC"), "DATATYPE": ["A-UC", "A", "A", "A"], "MAXACC": [9, NAN, 5, 3]}
    assert scatter(records(**copy)).notices == ("left out 1 row: no MAXACC",)


def test_every_attributes_label_ends_with_its_unit():
    for field in (*PARAMETERS, *MEASURES):
        assert field.kind != "number" or unit_in(label_for(field)) == field.unit, field.name


@pytest.mark.parametrize(
    "label, typeset",
    [
        ("acceleration (cm/s2)", "Acceleration (cm/s²)"),
        ("PSA (m/s2)", "Pseudo-acceleration, PSA (m/s²)"),
        ("ICHAR (cm1.5/s2.5)", "ICHAR (cm1.5/s2.5)"),
        ("POWER (cm2/s3)", "Power (cm²/s³)"),
        ("ln PGA", "ln PGA"),
    ],
)
def test_an_images_axes_are_typeset(label, typeset):
    assert axis_name(label) == typeset


def test_an_images_lines_carry_no_markers_and_differ_without_colour():
    waves = np.random.default_rng(0).normal(size=(3, 500))
    stored = [
        Component(each, 0.01, attributes={"RECID": name}, history=("detrend order=1",))
        for name, each in zip("XYZ", waves, strict=True)
    ]
    page = compose(TimeView("husid").figure(stored))
    keys = page.axes[0].get_legend().legend_handles
    assert {line.get_marker() for line in page.axes[0].lines} == {"None"}
    assert len({str(key._unscaled_dash_pattern) for key in keys}) == 3
    assert "Processed: detrend order=1" in page.get_supxlabel()


TEXTS = st.sampled_from(
    ["", "Gazli", "GAZLI", "a b", "it's", "a*", "ab", "Total", "or", "1,2", "Газли"]
)
NUMBERS = st.sampled_from([NAN, 0.0, -1.5, 0.1 + 0.2, 0.3, 1e-9, 6.0])


@given(st.lists(TEXTS, min_size=1, max_size=9) | st.lists(NUMBERS, min_size=1, max_size=9))
def test_a_summarys_row_selects_exactly_what_it_counts(values):
    data = table(kind=values)
    summary = summarise(data, "kind")
    counts = [len(data.select(summary.query(row))) for row in range(len(summary.table))]
    assert counts == summary.table.numbers("ROWS").tolist()
