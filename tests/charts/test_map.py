"""The coast, the scale bar, names and shading."""

import re
from importlib.resources import files

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from matplotlib.path import Path

from smtui.analysis.overview.places import View, locate
from smtui.analysis.overview.shading import shaded_by_column
from smtui.charts import coast
from smtui.charts.drawing.chart import Points, Shade
from smtui.charts.drawing.glyphs import GLYPHS
from smtui.charts.drawing.ground import on_land
from smtui.charts.drawing.image import compose
from smtui.charts.drawing.shading import CLASSES, classify, edges_of
from smtui.charts.drawing.terminal import draw, limits_in_view
from smtui.charts.map import map_figure, shaded_map_figure
from smtui.errors import DataError
from smtui.model.geo import distance
from tests.analysis.fits.synthetic import table
from tests.cli.records import rows

NAN = float("nan")
# K-NET's AOM001 to AOM006, on the Shimokita peninsula.
AOMORI = [
    (41.5267, 140.9244), (41.3280, 140.8132), (41.4053, 141.1691),
    (41.4087, 141.4486), (41.2948, 141.1972), (41.1976, 140.9972),
]  # fmt: skip


def is_land(latitude, longitude, half=1.0):
    spans = (longitude - half, longitude + half), (latitude - half, latitude + half)
    return on_land(coast.land_in_view(*spans)[0], np.array([longitude]), np.array([latitude]))[0, 0]


def aomori(**columns):
    latitudes, longitudes = zip(*AOMORI, strict=True)
    return table(
        STID=[f"AOM00{n}" for n in range(1, 7)], STLAT=latitudes, STLON=longitudes, **columns
    )


def figure_of(places):
    return map_figure(places, places.whole_view)


def text_of(figure, glyphs="braille", size=(80, 24)):
    return "\n".join(line.plain for line in draw(figure, *size, glyphs, colour=False))


@pytest.mark.parametrize("latitude, longitude", AOMORI)
def test_the_aomori_stations_stand_on_land(latitude, longitude):
    assert is_land(latitude, longitude)


@pytest.mark.parametrize("half", [0.01, 1, 30, 90])
@pytest.mark.parametrize(
    "latitude, longitude, land",
    [
        (47, 100, True),  # Mongolia, with no coast in view
        (42, 50.5, False),  # the Caspian, a hole in the land
        (0, -150, False),
        (67, 180, True),  # Chukotka
        (67, -179, True),
        (67, 181, True),
        (-88, 10, True),
        (-88, 250, True),
        (88, 10, False),
    ],
)
def test_land_and_sea_at_every_scale(latitude, longitude, land, half):
    assert is_land(latitude, longitude, half) == land


@settings(max_examples=15)
@given(st.floats(130, 145), st.floats(32, 44), st.floats(0.05, 2))
def test_a_small_view_has_the_land_that_a_large_one_has(longitude, latitude, half):
    xs, ys = (
        middle + half * np.linspace(-0.99, 0.99, 9) + 1e-7 for middle in (longitude, latitude)
    )
    whole = coast.land_in_view((127.5, 147.4), (28, 47))[0]
    rings = np.split(whole, np.flatnonzero(np.isnan(whole[:, 0])))
    grid = np.column_stack([np.tile(xs, 9), ys.repeat(9)])
    inside = sum(Path(r[~np.isnan(r[:, 0])]).contains_points(grid) for r in rings if len(r) > 2)
    part = coast.land_in_view(
        (longitude - half, longitude + half), (latitude - half, latitude + half)
    )
    assert on_land(part[0], xs, ys).ravel().tolist() == (inside % 2 == 1).tolist()


def test_only_the_coast_in_view_is_unpacked():
    coast._block.cache_clear()
    assert 100 < len(coast.land_in_view((140.5, 142), (41, 42))[1]) < 2000
    assert coast._block.cache_info().currsize <= 3
    assert len(files("smtui.charts").joinpath("coastlines.npz").read_bytes()) < 2_000_000


@pytest.mark.parametrize("size", [(80, 24), (160, 48)])
def test_the_scale_bar_is_as_long_as_it_says(size):
    figure = figure_of(locate(aomori()))
    text = text_of(figure, size=size)
    bar, said = re.search(r"├(─+┤) (\d+) km", text).groups()
    (((west, east), (south, north)),) = limits_in_view(figure, *size)
    cell, middle = (east - west) / len(re.search("└(.*)", text)[1]), (south + north) / 2
    one_cell = distance(middle, 0, middle, cell)
    assert len(bar) * one_cell == pytest.approx(int(said), abs=one_cell / 2)


@pytest.mark.parametrize("glyphs", GLYPHS)
def test_shading_reads_without_colour(glyphs):
    peaks = [3, 15, 25, 35, 45, NAN]
    text = text_of(
        figure_of(shaded_by_column(locate(aomori(MAXVEL=np.add(peaks, 10))), "MAXVEL")), glyphs
    )
    key = re.search(r"(\S) < 20 < (\S) < 30 < (\S) < 40 < (\S) < 50 < (\S)  (\S) no value", text)
    assert len(set(key.groups())) == 6
    assert "Peak velocity (cm/s)" in text
    assert [re.search(rf"(\S) AOM00{n}", text)[1] for n in range(1, 7)] == list(key.groups())


@given(
    st.lists(st.floats(-1e30, 1e30) | st.just(NAN), min_size=1, max_size=9),
    st.booleans(),
    st.booleans(),
)
def test_classes_keep_the_order_of_any_values(values, log, diverging):
    shade = Shade(np.sort(values), "", log, diverging)
    levels = classify(shade)
    assert 1 <= len(edges_of(shade)) < CLASSES
    assert (np.diff(levels[levels < CLASSES]) >= 0).all()
    assert (levels[np.isnan(shade.values)] == CLASSES).all()


def test_a_station_takes_its_greatest_horizontal_and_a_recording_counts_once():
    found = locate(
        table(
            EVID=["E"] * 5,
            STID=["A", "A", "A", "A", "B"],
            STLAT=[1] * 4 + [2],
            STLON=[1] * 5,
            INSTRID=["HN"] * 5,
            DATATYPE=["A", "A", "A", "A-UC", "A"],
            VERANG=[90, 90, 0, 90, 90],
            MAXACC=[10, 20, 70, 90, NAN],
            SOIL=["", "", "", "", "3"],
        )
    )
    shaded = shaded_by_column(found, "maxacc")
    assert [row.get("MAXACC") for row in shaded.table().dicts()] == [20, None]
    assert shaded.notices == ("no MAXACC for 1 station",)
    assert [row.get("SOIL") for row in shaded_by_column(found, "soil").table().dicts()] == [
        None,
        "3 soft",
    ]


def test_a_column_with_no_value_is_refused():
    with pytest.raises(DataError, match="no station on the map has a value of MAXVEL"):
        shaded_by_column(locate(aomori(MAXVEL=[NAN] * 6)), "MAXVEL")


def test_the_command_lists_the_value_beside_each_station():
    listed = {row["KEY"]: row["PGA"] for row in rows("map", "-w", "evname~ridge", "--y", "PGA")}
    assert listed["RIDG2019"] is None
    assert listed["CCC"] == pytest.approx(555.703, abs=1e-3)


def test_a_callers_own_values_are_averaged_about_zero():
    stations = table(STID=["A", "A", "B", "C"], STLAT=[1, 1, 2, 3], STLON=[1, 1, 2, 3])
    figure = shaded_map_figure(
        stations, np.array([0.2, 1.0, -0.9, NAN]), "Residual", diverging=True
    )
    (points,) = (each for each in figure.charts[0].series if isinstance(each, Points))
    assert dict(zip(points.names, points.shade.values, strict=True)) == pytest.approx(
        {"A": 0.6, "B": -0.9, "C": NAN}, nan_ok=True
    )
    assert re.search(r"(?s)x C.*▼ B.*▲ A", text_of(figure))


def test_a_crowd_of_epicentres_hides_no_shaded_station():
    east = np.linspace(0, 1, 200)
    crowd = table(EVLAT=east, EVLON=east, STID=["A"] * 200, STLAT=[0.5] * 200, STLON=[0.5] * 200)
    assert "▲ A" in text_of(shaded_map_figure(crowd, np.ones(200), "Residual", diverging=True))


def test_names_in_an_image_cover_neither_each_other_nor_the_edge():
    places = locate(aomori())
    (axes,) = compose(map_figure(places, View.of(139.5, 142.5, 40.5, 42))).axes
    boxes = [text.get_window_extent() for text in axes.texts]
    assert len(boxes) == 6
    assert all(box.count_overlaps(boxes) == 1 for box in boxes)
    assert all(axes.bbox.contains(*box.min) and axes.bbox.contains(*box.max) for box in boxes)
