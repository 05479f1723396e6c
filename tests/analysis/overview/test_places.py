import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from smtui.analysis.overview.places import View, locate
from smtui.errors import DataError, UsageError
from tests.analysis.fits.synthetic import table

NAN = float("nan")


def aleutians():
    return table(
        EVID=["a", "a", "b", "", "", "c"],
        MO=[7, 7, 5, NAN, NAN, 6],
        EVLAT=[51, 51, 52, 53, 53, NAN],
        EVLON=[178, 178, -176, 179, 179, NAN],
        STID=["x", "y", "x", "x", "y", "y"],
        STLAT=[52, 54, 52, 52, 54, 54],
        STLON=[174, -170, 174, 174, -170, -170],
    )


def test_each_place_is_listed_once_with_its_count():
    found = locate(aleutians())
    listed = [
        (row["KIND"], row.get("KEY"), row["LON"], row["COUNT"]) for row in found.table().dicts()
    ]
    assert listed == [
        ("event", "a", 178, 2), ("event", "b", -176, 1), ("event", None, 179, 2),
        ("station", "x", 174, 3), ("station", "y", -170, 3),
    ]  # fmt: skip
    assert found.notices == ("left out 1 row: no epicentre",)


def test_the_whole_view_goes_the_short_way_round():
    view = locate(aleutians()).whole_view
    assert (view.west, view.east) == pytest.approx((172.4, 191.6))


def test_the_view_filters_by_what_is_shown():
    data, view = aleutians(), View.of(177, -175, 50, 52.5)
    assert view == View.of(177, 185, 50, 52.5)
    assert data.select(locate(data).query(view)).texts("EVID").tolist() == ["a", "a", "b"]
    assert len(data.select(locate(data, "stations").query(view))) == 0
    assert len(data.select(locate(data).query(View.of(-175, -160, 50, 60)))) == 3


@given(st.floats(-400, 400), st.floats(-90, 90), st.floats(1, 500), st.sampled_from([0, 180]))
def test_the_query_selects_what_the_view_holds(longitude, latitude, width, shift):
    random = np.random.default_rng(4)
    north, east = random.uniform(-90, 90, 400), random.uniform(-180, 180, 400) + shift
    data, view = table(EVLAT=north, EVLON=east), View.around(longitude, latitude, width, width)
    apart = np.abs((east - view.centre[0] + 180) % 360 - 180)
    inside = (apart <= view.size[0] / 2) & (north >= view.south) & (north <= view.north)
    assert view.holds(north, east).tolist() == inside.tolist()
    assert (
        data.select(locate(data).query(view)).source_rows().tolist()
        == np.flatnonzero(inside).tolist()
    )


def test_panning_wraps_round_the_earth_and_stops_at_the_poles():
    assert View.of(160, 180, 70, 80).panned(1.5, 5) == View(-170, -150, 80, 90)
    assert View.of(0, 10, 0, 10).zoomed(1e-3).size == (360, 180)


def test_what_cannot_be_mapped():
    with pytest.raises(DataError, match=r"EVLAT and EVLON.*an impossible epicentre"):
        locate(table(EVLAT=[135.0], EVLON=[35.0]))
    with pytest.raises(UsageError, match="south below north"):
        View.of(0, 10, 50, 40)


def test_a_key_is_placed_by_the_first_of_its_rows_that_has_a_position():
    rows = table(
        EVID=["A", "A", "B", "B", "C", ""],
        EVLAT=[np.nan, 10, 20, np.nan, np.nan, 30],
        EVLON=[np.nan, 1, 2, np.nan, np.nan, 3],
        MO=[np.nan, 5, 6, 6, 7, 4],
    )
    found = locate(rows)
    listed = [(row["LAT"], row["MO"], row["COUNT"]) for row in found.table().dicts()]
    assert listed == [(10, 5, 1), (20, 6, 2), (30, 4, 1)]
    assert found.notices == ("left out 2 rows: no epicentre",)


def test_an_empty_view_moves_to_the_nearest_place_even_across_the_date_line():
    found = locate(table(EVLAT=[50, 50], EVLON=[-178, 160]))
    assert found.keeping_a_place(View(174, 176, 49, 51)) == View(-179, -177, 49, 51)
    assert found.keeping_a_place(View(159.5, 170, 49, 51)) == View(159.5, 170, 49, 51)
