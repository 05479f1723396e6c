import re

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from rich.cells import cell_len

from smtui.charts.drawing.chart import (
    Axis,
    Band,
    Bars,
    Chart,
    Figure,
    Heat,
    Line,
    Mark,
    Points,
    Rule,
    Shade,
    Trace,
)
from smtui.charts.drawing.glyphs import GLYPHS, choose_glyphs
from smtui.charts.drawing.terminal import draw
from smtui.charts.records import traces
from smtui.model.component import Component


def lines_of(figure, width=80, height=20, glyphs="braille"):
    return [line.plain for line in draw(figure, width, height, glyphs)]


def component(samples, dt=0.01, **settings):
    return Component(np.asarray(samples, dtype=np.float32), dt, **settings)


@pytest.mark.parametrize("glyphs", GLYPHS)
@pytest.mark.parametrize("at", [1, 12_345, 59_998])
def test_a_one_sample_spike_in_60000_reaches_the_top_in_its_own_column(glyphs, at):
    samples = np.zeros(60_000)
    samples[at] = 1
    rows = lines_of(Figure((Chart((Trace(samples, 0.01),)),)), glyphs=glyphs)
    top = next(row for row in rows if re.match(r" *1(\.0+)?[┤+]", row))
    margin = re.search("[┤+]", top).end()
    inked = [n for n, character in enumerate(top[margin:]) if character != " "]
    assert inked
    assert inked == pytest.approx([at / 60_000 * (80 - margin)] * len(inked), abs=1.5)


def test_a_trace_has_its_unit_round_ticks_and_its_peak():
    time = np.arange(2001) * 0.01
    text = "\n".join(lines_of(traces([component(-123.4 * np.exp(-((time - 7) ** 2)))])))
    assert "acceleration (cm/s2)" in text
    assert "♦ peak -123.4 cm/s2 at 7.00 s" in text
    assert text.count("♦") == 2
    assert all(int(tick) % 10 == 0 for tick in re.findall(r"(-?\d+)┤", text))
    assert re.search(r"\n +0 +5 +10 +15 +20", text)


def test_components_that_start_apart_share_one_clock():
    spike = np.eye(1, 1000, 500)[0]
    early, late = component(spike, start=100.0), component(np.roll(spike, -200), start=102.0)
    rows = lines_of(traces([early, late]))
    assert len({row.index("♦") for row in rows if "♦" in row and "peak" not in row}) == 1
    assert sum("at 5.00 s" in row for row in rows) == 2


def test_a_log_axis_has_a_tick_at_each_decade_and_lines_have_a_legend():
    x = np.logspace(-2, 2, 50)
    series = (Line(x, x, "rising"), Line(x, 1 / x, "falling", colour=1))
    text = "\n".join(lines_of(Figure((Chart(series, Axis(log=True), Axis(log=True)),))))
    assert re.findall(r"([\d.]+)┤", text) == ["100", "10", "1", "0.1", "0.01"]
    assert re.search(r"0\.01 +0\.1 +1 +10 +100", text)
    assert re.search("─a rising .*─b falling", text)


def test_a_band_fills_between_its_curves_and_hides_no_line():
    x = np.array([0.0, 10.0])
    series = (Line(x, x * 0 + 5), Band(x, x * 0 + 2, x * 0 + 8, "range"))
    rows = lines_of(Figure((Chart(series, y=Axis(limits=(0, 10))),)), 40, 13)
    assert "░░ range" in rows[0]
    assert [row.count("░") > 30 for row in rows[1:11]] == [0, 0, 1, 1, 1, 0, 1, 1, 0, 0]


def test_a_narrow_chart_keeps_the_unit():
    figure = traces([component([0, 1, 0], attributes={"RECID": "RID.CLC.N"})])
    assert "cm/s2" in lines_of(figure, 46)[0]


NUMBERS = st.lists(st.floats() | st.sampled_from([0.0, 1.0, -1.0]), max_size=12).map(np.array)


@st.composite
def series(draw_from):
    x, y = draw_from(NUMBERS), draw_from(NUMBERS)
    x, y = x[: len(y)], y[: len(x)]
    edges = np.arange(len(y) + 1.0)
    point = draw_from(st.floats())
    return draw_from(
        st.sampled_from(
            [
                Line(x, y, "[bold]\x1b[31m名前"),
                Points(x, y, "points"),
                Points(x, y, shade=Shade(y, "shade", point > 0), names=("名前",) * len(x)),
                Band(x, y, y[::-1], "band"),
                Trace(y, 0.01),
                Bars(edges, y),
                Heat(edges, np.arange(2.0), y[None, :]),
                Mark(point, point, "mark"),
                Rule(x=point),
            ]
        )
    )


@settings(max_examples=300)
@given(
    st.lists(st.lists(series(), max_size=3), min_size=1, max_size=3),
    st.booleans(),
    st.sampled_from([(80, 24), (20, 5), (1, 1), (0, 0), (7, 40)]),
    st.sampled_from(GLYPHS),
)
def test_no_data_and_no_size_can_break_a_chart(groups, log, size, glyphs):
    charts = tuple(Chart(tuple(each), Axis("x", log), Axis("y", log), "t") for each in groups)
    rows = lines_of(Figure(charts, "title", caption="caption"), *size, glyphs)
    assert len(rows) == size[1]
    assert all(cell_len(row) <= size[0] and "\x1b" not in row for row in rows)
    assert glyphs != "ascii" or "".join(rows).isascii()
    assert glyphs != "blocks" or not re.search("[\u2800-\u28ff]", "".join(rows))


@pytest.mark.parametrize(
    "samples, sign",
    [
        ([0, 0, 0], "every sample is 0"),
        ([np.nan] * 3, "No samples"),
        ([5], "peak 5 cm/s2 at 0.00 s"),
    ],
)
def test_odd_traces_say_what_they_are(samples, sign):
    assert sign in "\n".join(lines_of(traces([component(samples)])))


@pytest.mark.parametrize(
    "environment, glyphs",
    [
        ({"TERM": "xterm", "LANG": "ru_RU.UTF-8"}, "braille"),
        ({"TERM": "linux", "LANG": "en_US.utf8"}, "blocks"),
        ({"TERM": "xterm", "LANG": "ru_RU.KOI8-R"}, "ascii"),
        ({"TERM": "xterm", "LANG": "C", "LC_CTYPE": "C.UTF-8"}, "ascii"),
        ({"TERM": "vt100", "LANG": "en_US.UTF-8"}, "ascii"),
    ],
)
def test_glyphs_fall_back_by_themselves(environment, glyphs):
    assert choose_glyphs(None, environment) == glyphs
