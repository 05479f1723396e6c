import csv
import json
import shutil

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import smtui
from smtui.errors import DataError, UsageError
from smtui.formats.rupture import read_rupture
from smtui.model import geo
from smtui.model.report import Report
from smtui.model.rupture import Rupture
from smtui.sources.opening import sample_folder
from smtui.store.editing import Edit
from smtui.store.rupture_distances import update_rupture

EAST, NORTH = 1 / 111.3195, 1 / 110.5743  # degrees in a km, at the equator
RIDGECREST = [[-117.75, 35.91, 0], [-117.38, 35.57, 0], [-117.38, 35.57, 15], [-117.75, 35.91, 15]]


def text_of(*rings):
    shape = {"type": "MultiPolygon", "coordinates": [[[*ring, ring[0]] for ring in rings]]}
    features = [{"type": "Feature", "geometry": shape}]
    about = {"reference": "Akyüz"}
    whole = {"type": "FeatureCollection", "metadata": about, "features": features}
    return json.dumps(whole, ensure_ascii=False, indent=1)


def plane(top, bottom, width, length=20):
    """Striking north from the equator, and dipping east."""
    corners = [(0, 0, top), (0, length, top), (width, length, bottom), (width, 0, bottom)]
    return Rupture(np.array([[(x * EAST, y * NORTH, z) for x, y, z in corners]]))


@pytest.mark.parametrize("name", ["ridgecrest", "izmit", "napa"])
def test_distances_agree_with_shakemaps(public_data, name):
    folder = public_data / "network" / "rupture"
    with (folder / "expected_distances.csv").open() as file:
        rows = [row[1:] for row in csv.reader(file) if row[0] == name]
    lon, lat, *expected = np.array(rows, dtype=float).T
    found = read_rupture(folder / f"{name}.json").distances(lat, lon)
    assert np.all(np.abs(np.subtract(found, expected)) < 0.003 * np.array(expected) + 0.5)


@pytest.mark.parametrize(
    ("rupture", "east", "north", "rrup", "rjb"),
    [
        (plane(3, 15, 0), 4, 10, 5, 4),
        (plane(3, 15, 0), 0, 24, 5, 4),
        (plane(0, 10, 10), 6, 10, 6 / 2**0.5, 0),
        (plane(0, 10, 10), -7, 10, 7, 7),
        (plane(0, 10, 10), 34, 10, 26, 24),
        (plane(0, 10, 0, length=600), 0, 310, 0, 0),
        (plane(5, 45, 200, length=600), 0.001, 310, 5, 0),
    ],
)
def test_planes_give_their_closed_forms(rupture, east, north, rrup, rjb):
    found = rupture.distances([north * NORTH], [east * EAST])
    assert np.ravel(found) == pytest.approx([rrup, rjb], abs=0.025)


@settings(max_examples=25)
@given(st.floats(-80, 80), st.floats(-60, 80), st.floats(-180, 180))
def test_turning_the_earth_changes_nothing_even_over_the_date_line(east, north, turn):
    rupture = plane(2, 14, 9)
    turned = rupture.quads.copy()
    turned[..., 0] = (turned[..., 0] + turn + 180) % 360 - 180
    rrup, rjb = rupture.distances([north * NORTH], [east * EAST])
    again = Rupture(turned).distances([north * NORTH], [east * EAST + turn])
    assert np.ravel(again) == pytest.approx([rrup[0], rjb[0]], abs=1e-5)
    assert rjb <= rrup <= np.hypot(rjb, 14) + 0.01


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
def test_every_ring_is_read_however_the_file_was_saved(tmp_path, encoding):
    second = [[lon + 1, lat, depth] for lon, lat, depth in RIDGECREST]
    path = tmp_path / "rupture.json"
    path.write_text(text_of(RIDGECREST, second), encoding, newline="\r\n")
    assert read_rupture(path).quads.tolist() == [RIDGECREST, second]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("35.9 -117.7 0\n", "line 1: this is not JSON"),
        ("[1, 2]", "is not GeoJSON"),
        ('{"type": "FeatureCollection", "features": []}', "neither a MultiPolygon nor one Point"),
        ('{"type": "LineString", "coordinates": []}', "another shape"),
        (text_of(RIDGECREST[:3]), "ring 1 has 4 vertices"),
        (text_of([each[:2] for each in RIDGECREST]), "a depth in km"),
        (text_of([[y, x, z] for x, y, z in RIDGECREST]), "latitude of -117.75"),
        (text_of([[x, y, z * 1000] for x, y, z in RIDGECREST]), "depth in km of 15000"),
        (text_of([[x, y, -z] for x, y, z in RIDGECREST]), "depth in km of -15"),
    ],
)
def test_a_bad_file_is_refused_with_its_fault(tmp_path, text, message):
    (path := tmp_path / "rupture.json").write_text(text, "utf-8")
    with pytest.raises(DataError, match=message):
        read_rupture(path)


def test_one_earthquakes_rows_gain_the_distances(tmp_path, db):
    shutil.copytree(sample_folder(), db)
    (path := tmp_path / "rupture.json").write_text(text_of(RIDGECREST), "utf-8")
    with pytest.raises(UsageError, match="these rows are of 3"):
        update_rupture(Edit(db), path, Report())
    report = Report()
    assert update_rupture(Edit(db, ["evname~ridge"]), path, report).changed == 9
    assert not report.notices
    rows = smtui.open(db).select("not missing(RJB)")
    trace = np.linspace(RIDGECREST[0], RIDGECREST[1], 2000)
    for row in rows.dicts():
        nearest = geo.distance(row["STLAT"], row["STLON"], trace[:, 1], trace[:, 0]).min()
        assert (row["RRUP"], row["RJB"]) == pytest.approx((nearest, nearest), abs=0.1)
    assert len(rows) == 9

    path.write_text('{"type": "Point", "coordinates": [-117.6, 35.77, 8]}')
    update_rupture(Edit(db, ["evname~napa"], dry_run=True), path, report)
    assert "is a point" in report.notices[0] and "km from this rupture" in report.notices[1]
    assert len(smtui.open(db).select("not missing(RJB)")) == 9
