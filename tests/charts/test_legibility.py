"""What a reader of a saved figure must be able to tell apart."""

import numpy as np
import pytest

import smtui
from smtui.charts.drawing import image
from smtui.charts.drawing.chart import Axis, Chart, Figure, Points, Shade
from smtui.charts.drawing.shading import scale_of
from smtui.charts.map import shaded_map_figure
from tests.cli.test_select import smtui as run
from tests.quakes import quake, write_raw


def test_an_outlier_lies_beyond_the_end_of_a_diverging_scale():
    usual = [-0.5, -0.2, 0.1, 0.4, 0.9]
    for values in (usual, [*usual, -4.6]):
        assert scale_of(Shade(np.array(values), diverging=True)).limits == (-0.9, 0.9)
    assert scale_of(Shade(np.array([0, 0, 0, 2.0]), diverging=True)).limits == (-2, 2)


@pytest.mark.parametrize("word", ["0.03", "Superstition"])
def test_a_legend_under_slanted_ticks_clears_the_axiss_name(word):
    x = Axis("Period (s)", ticks=tuple((float(at), word) for at in range(9)))
    chart = Chart((Points(np.arange(9.0), np.arange(9.0), "bias"),), x)
    with image.styled():
        page = image.compose(Figure((chart,) * 3, columns=3))
        page.draw_without_rendering()
        axes = page.axes[0]
        assert axes.get_legend().get_window_extent().y1 < axes.xaxis.label.get_window_extent().y0


def test_a_raw_record_and_its_copy_are_named_apart_under_the_models_authors(inbox, db):
    run("process", write_raw(inbox, "CCC", quake(1)), "--into", db)
    drawn = run("response", db, "--rotd", "50", "--model", "zhao06", "--plot", "--width", "150")
    for words in ("CCC raw RotD50", "CCC processed RotD50", "drawn with their processed copies"):
        assert words in " ".join(drawn.stdout.split())
    assert "zhao06" not in drawn.stdout


def test_a_scatters_legend_names_the_models_authors():
    flags = "--x", "RJB", "--y", "PGA", "--model", "zhao06", "--plot", "--width", "150"
    drawn = run("scatter", "ridgecrest", "-w", "mag>7", *flags).stdout
    assert "Zhao and others (2006), Mw 7.1" in drawn and "zhao06" not in drawn


def test_several_epicentres_go_under_the_shaded_stations():
    rows = smtui.open("ridgecrest").select("mag>5")
    under, over = shaded_map_figure(rows, rows.numbers("PGA"), "PGA").charts[0].series[1:]
    assert (under.marker, under.colour) == ("star", "muted") and over.shade
