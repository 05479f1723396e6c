"""The earthquake, its rupture and more stations may each come after the records are processed."""

import json
import shutil

import numpy as np
import pytest

from smtui.sources.opening import open_source
from tests.cli.records import column, rows
from tests.cli.test_select import smtui
from tests.raw_earthquake import write_raw_earthquake
from tests.tui.driving import running

pytestmark = pytest.mark.filterwarnings("ignore::DeprecationWarning")

EARLY, LATE = (12, 20, 33), 50  # km north of the epicentre
# Upright, from 2 to 10 km deep, and east to west through the epicentre.
RING = [[19.9, 35, 2], [20.1, 35, 2], [20.1, 35, 10], [19.9, 35, 10], [19.9, 35, 2]]
ORIGIN = {"time": "2021-03-04T05:06:07Z", "lat": 35, "lon": 20, "depth": 17, "mag": 5.8}


def rupture(path, **metadata):
    plane = {"type": "Feature", "geometry": {"type": "MultiPolygon", "coordinates": [[RING]]}}
    whole = {"type": "FeatureCollection", "metadata": metadata, "features": [plane]}
    path.write_text(json.dumps(whole))
    return path


@pytest.fixture(scope="module")
def made(tmp_path_factory):
    """`bare` is processed with no earthquake, and `known` with it."""
    folder = tmp_path_factory.mktemp("late")
    write_raw_earthquake(folder)
    for name, distances in (("early", EARLY), ("late", [LATE])):
        (folder / name).mkdir()
        for path in (p for km in distances for p in folder.glob(f"raw/XX.S{km}.*")):
            shutil.copy(path, folder / name)
    smtui("process", folder / "early", "--into", folder / "bare")
    smtui("process", folder / "early", "--into", folder / "known", "--event", folder / "quake.xml")
    return folder


@pytest.fixture
def bare(made, db):
    return shutil.copytree(made / "bare", db)


@pytest.fixture
def known(made, db):
    return shutil.copytree(made / "known", db)


def values(db, name, query=""):
    return set(column(rows("select", db, *["-w", query] * bool(query), "--columns", name), name))


def flat(db):
    return rows("flatfile", db, "--periods", "1", "--columns", "STID,MW,RHYPO,PICK,HIGHPASS,PGA")


@pytest.mark.parametrize("how", [["early", "--event", "quake.xml"], ["quake.xml"]])
def test_the_earthquake_reaches_the_copies_and_the_result_is_as_if_it_came_first(made, bare, how):
    result = smtui("import", bare, *(x if x == "--event" else made / x for x in how))
    assert result.exit_code == 0 and "updated 18 of 18 rows" in result.stderr
    assert values(bare, "MO") == {6} and len(values(bare, "EVID")) == 1
    assert smtui("verify", bare).exit_code == 0
    smtui("process", bare, "--into", bare)
    assert flat(bare) == flat(made / "known")
    assert len(rows("select", bare)) == 18


def test_earthquakes_that_become_one_take_their_copies_along(made, bare):
    smtui("update", bare, "-w", "stid=S20 version=raw", "--set", "evid=APART")
    smtui("import", bare, made / "quake.xml")
    smtui("update", bare, "-w", "stid=S20 version=raw", "--set", "review=rejected")
    assert len(values(bare, "EVID")) == 1 and column(flat(bare), "STID") == ["S12", "S33"]


def test_a_copy_that_is_moved_alone_goes_back(known):
    smtui("update", known, "-w", "stid=S20 version=processed", "--set", "evid=ASTRAY")
    assert "3 rows of filtered copies went back" in smtui("process", known, "--into", known).stderr
    assert len(values(known, "EVID")) == 1 and len(rows("select", known)) == 18


def test_two_triggers_of_one_station_stay_two_records(made, db, tmp_path):
    from obspy import read

    folder = shutil.copytree(made / "late", tmp_path / "twice")
    for path in list(folder.glob("*.mseed")):
        (trace,) = read(path)
        trace.data, trace.stats.starttime = trace.data // 2, trace.stats.starttime + 75
        trace.write(folder / f"again.{path.name}", "MSEED")
    smtui("import", db, folder)
    assert (len(values(db, "EVID")), len(values(db, "INSTRID"))) == (2, 1)
    smtui("import", db, made / "quake.xml")
    assert (len(values(db, "EVID")), len(values(db, "INSTRID"))) == (1, 2)


def test_the_pieces_of_a_channel_are_of_one_earthquake(made, db, tmp_path):
    from obspy import Stream, read

    folder = shutil.copytree(made / "late", tmp_path / "gap")
    for path in folder.glob("*.mseed"):
        (trace,) = read(path)
        start = trace.stats.starttime
        Stream([trace.slice(start, start + 29), trace.slice(start + 31)]).write(path, "MSEED")
    assert "2 records of 1 earthquake" in smtui("import", db, folder).stderr
    assert "0 passed, 2 refused" in smtui("process", db).stderr


def test_a_late_station_takes_the_earthquake_and_is_told_what_it_lacks(made, known, tmp_path):
    smtui("import", known, rupture(tmp_path / "rupture.json", **ORIGIN))
    smtui("update", known, "--from", made / "sites.csv")
    told = smtui("import", known, made / "late").stderr
    assert values(known, "MO") == {6} and values(known, "MTYPE") == {"Mw"}
    (distance,) = values(known, "DIST", "stid=S50")
    assert distance == pytest.approx(np.hypot(LATE, 10), abs=0.2)
    assert "no RRUP or RJB for 1 new station (S50)" in told and "no VS30 for 1 new" in told


def test_a_late_station_may_bring_the_earthquake_for_all(made, bare):
    smtui("import", bare, made / "late", "--event", made / "quake.xml")
    assert values(bare, "MO") == {6} and len(values(bare, "EVID")) == 1


def test_only_a_file_that_comes_alone_revises_an_earthquake(made, known, tmp_path):
    text = (made / "quake.xml").read_text().replace("<value>6.0<", "<value>6.2<")
    (revised := tmp_path / "revised.xml").write_text(text)
    smtui("import", known, made / "early", revised)
    assert values(known, "MO") == {6}
    assert "--again" in smtui("import", known, revised).stderr and values(known, "MO") == {6.2}
    result = smtui("import", known, revised)
    assert result.exit_code == 0 and "already in the database" in result.stderr


@pytest.mark.parametrize("metadata", [ORIGIN, {}])
def test_a_rupture_goes_to_its_earthquake_and_changes_no_origin(known, tmp_path, metadata):
    assert smtui("import", known, rupture(tmp_path / "r.json", **metadata)).exit_code == 0
    assert values(known, "MO") == {6} and values(known, "EVDEPTH") == {10}
    assert sorted(values(known, "RJB")) == pytest.approx(EARLY, abs=0.15)
    assert sorted(values(known, "RRUP")) == pytest.approx(np.hypot(EARLY, 2), abs=0.15)


def test_a_rupture_among_the_records_serves_without_a_database(made, tmp_path):
    folder = shutil.copytree(made / "late", tmp_path / "all")
    rupture(folder / "rupture.json", **ORIGIN)
    (rjb,) = values(folder, "RJB")
    assert rjb == pytest.approx(LATE, abs=0.2) and values(folder, "MO") == {5.8}


def test_a_file_of_another_earthquake_is_an_error_and_changes_nothing(made, known, tmp_path):
    (other := tmp_path / "e.xml").write_text(
        (made / "quake.xml").read_text().replace("T05:06", "T05:07")
    )
    before = (known / "SMTUI.INI").read_text()
    for path in (other, rupture(tmp_path / "r.json", **ORIGIN | {"time": "2021-03-05T00:00:01Z"})):
        result = smtui("import", known, path)
        assert result.exit_code == 1 and f"error: {path.name}" in result.stderr
    assert (known / "SMTUI.INI").read_text() == before


async def test_the_app_takes_the_earthquake_its_rupture_and_the_sites(made, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name in ("quake.xml", "sites.csv"):
        shutil.copy(made / name, tmp_path)
    rupture(tmp_path / "rupture.json", **ORIGIN)
    (tmp_path / "bad").mkdir()
    for name in ("a.mseed", "b.mseed"):
        (tmp_path / "bad" / name).touch()
    async with running(open_source([made / "early"]), size=(160, 40)) as session:
        await session.type("RPmine")
        await session.press("tab")
        await session.type("quake.xml\n")
        assert "3 records: 3 passed, 0 refused. quake.xml gives 9 rows" in session.text
        await session.press("escape")
        await session.type("irupture.json\n")
        assert "Updated 18 of 18 rows" in session.text
        await session.type("isites.csv bad\n")
        assert "Added the Vs30 of 6 stations" in session.text
        assert "Press !" in session.text and ".." not in session.text.replace("...", "")
    assert None not in {*values(tmp_path / "mine", "RJB"), *values(tmp_path / "mine", "VS30")}
