"""PEER's search results, gmprocess's tables, ESM's web service and our own flatfile."""

import csv
import io

import pytest

import smtui
from tests.cli.records import column, rows
from tests.cli.test_select import smtui as run
from tests.formats.tables.made_flatfiles import ESM_SERVICE, GMPROCESS, OWN, G, peer_report


@pytest.fixture
def saved(tmp_path):
    def save(text, name="table.csv", encoding="utf-8"):
        (tmp_path / name).write_text(text, encoding)
        return tmp_path / name

    return save


def assert_has(row, **wanted):
    assert {name: row[name] for name in wanted} == pytest.approx(wanted)


def test_a_peer_search_gives_its_records_unscaled(saved):
    first, second = rows("select", saved(peer_report()))
    assert_has(first, RECID="RSN7", EVNAME="Town, Land", STNAME="Array #1", FAULT="5", SOIL="1")
    assert_has(first, MO=6.5, MW=6.5, RJB=0, RRUP=4.5, DIST=4.5, VS30=760.5, FMIN=0.125, TMAX=8)
    assert_has(first, ARIAS=150, D5_95=12.5, COMPONENT="rotd100", PEER_SCALE=2, PEER_TP=None)
    assert_has(first, T0_100=0.5 * G, T1_000=0.25 * G, V_T1_000=0.2 * G, W_T1_000=None)
    assert_has(second, VS30=None, FAULT="1", T0_100=0.13 * G, W_T1_000=0.02 * G, PEER_TP=1.5)
    assert first["STID"] != second["STID"]


def test_a_peer_search_by_srss_or_at_another_damping(saved):
    assert_has(rows("select", saved(peer_report("SRSS")))[1], COMPONENT="srss", T1_000=0.065 * G)
    first = rows("select", saved(peer_report(damping=0.1)))[0]
    assert (first["S1_000"], "T1_000" in first) == (pytest.approx(0.25 * G), False)


def test_a_peer_search_as_a_european_spreadsheet_saves_it(saved):
    text = io.StringIO()
    for cells in csv.reader(io.StringIO(peer_report())):
        cells = [c.replace(".", ",") if c.strip()[:1].isdigit() else c for c in cells]
        csv.writer(text, delimiter=";").writerow(cells + [""] * (30 - len(cells)))
    again = saved(text.getvalue(), "again.csv", "utf-16")
    assert rows("select", again) == rows("select", saved(peer_report()))


def test_a_peer_search_with_a_slipped_row_is_refused(saved):
    result = run("select", saved(peer_report().replace('"Array #2"', "Array, 2")))
    assert (result.exit_code, "line 12: there are 23 cells" in result.stderr) == (1, True)


@pytest.mark.parametrize(("name", "count"), [("srss", 10), ("rotd100_weighted", 26)])
def test_peers_own_reports_agree_with_themselves(public_data, name, count):
    """RotD100 lies between the larger channel and the SRSS, and PEER's scaled table is met."""
    path = public_data / f"engineering/selection/peer_search_{name}_A.csv"
    found = rows("select", path)
    lines = list(csv.reader(path.read_text().splitlines()))
    start = next(n for n, cells in enumerate(lines) if cells[:1] == ["Period (sec)"])
    scaled = dict(zip(lines[start], lines[start + 1], strict=True))
    assert len(found) == count
    for row in found:
        (theirs,) = (v for heading, v in scaled.items() if heading.startswith(f"RSN-{row['RSN']} "))
        assert row["T0_010"] * row["PEER_SCALE"] == pytest.approx(float(theirs) * G, rel=1e-4)
        one, other = row["U_T1_000"], row["V_T1_000"]
        assert 0.99 * max(one, other) < row["T1_000"] < 1.01 * (one**2 + other**2) ** 0.5


def test_gmprocess_is_in_percent_of_g(saved):
    first, second = rows("select", saved(GMPROCESS, "p_default_metrics_rotd(percentile=50.0).csv"))
    assert_has(first, PGA=98.0665, MAXACC=98.0665, PGV=8.5, T1_000=0.05 * G, ARIAS=50, D5_95=11.5)
    assert_has(first, DATE="2020-02-03", TIME=40506.5, MO=6.4, MW=6.4, MTYPE="Mww", STID="ONE")
    assert_has(first, HIGHPASS=0.2, LOWPASS=25, FMIN=0.25, TMAX=4, RJB=0, COMPONENT="rotd50")
    assert_has(second, MW=None, MTYPE="ML", DIST=22.5, DISTTYPE="D1", INSTRID="10HN")


def test_gmprocess_names_its_component_only_in_the_files_name(saved):
    found = rows("select", saved(GMPROCESS, "p_metrics_geometricmean().csv"))
    assert column(found, "COMPONENT") == ["geomean"] * 2
    assert "COMPONENT is missing" in run("select", saved(GMPROCESS)).stderr


def test_anyones_table_of_earthquakes_is_not_taken_for_gmprocess(saved):
    text = "earthquake_id,station_id,earthquake_magnitude,epicentral_distance,PGA\na,b,5,10,120\n"
    assert column(rows("select", saved(text)), "PGA") == [120]


def test_esms_web_service(saved):
    first, second = rows("select", saved(ESM_SERVICE))
    assert_has(first, EVID="XX-2020-0001", DATE="2020-01-01", TIME=30405, MO=5.5, MW=5.8, VS30=400)
    assert_has(first, PGA=100, T0_200=250, RHYPO=15, FMIN=0.25, COMPONENT="rotd50", FAULT="2")
    assert_has(second, MW=None, VS30=800, INSTRID="HG", HIGHPASS=0.4)


@pytest.mark.parametrize(
    ("text", "own", "stored"),
    [
        (GMPROCESS, {"EARTHQUAKEMAGNITUDE": 6.4, "STATIONLATITUDE": 35.123456}, "ST_LAT"),
        (ESM_SERVICE, {"ROTD50_PGA": 100, "ESM_EVENT_ID": "XX-2020-0001"}, "EVENT_ID"),
    ],
)
def test_a_files_own_names_stay_and_are_stored_only_if_needed(saved, db, text, own, stored):
    assert_has(rows("select", saved(text))[0], **own)
    assert run("import", db, saved(text)).exit_code == 0
    imported, (repeated, needed) = rows("select", db)[0], own
    assert (imported[stored], repeated[:10] in imported) == (own[needed], False)


@pytest.mark.parametrize("text", [GMPROCESS, ESM_SERVICE, peer_report(), OWN], ids=range(4))
@pytest.mark.parametrize("suffix", ["csv", "dbf"])
def test_a_saved_flatfile_opens_again_unchanged(saved, tmp_path, text, suffix):
    path, again = saved(text, "rotd50.csv"), tmp_path / f"again.{suffix}"
    assert run("select", path, "--save", again).exit_code == 0
    names = ("RECID", "MW", "RJB", "FMIN", "COMPONENT", "DIST", "T1_000", "T0_200", "PGA")
    for before, after in zip(rows("select", path), rows("select", again), strict=True):
        assert_has(after, **{name: before[name] for name in names if name in before})


def test_our_own_flatfile_implies_the_usual_attributes(saved, tmp_path):
    path = saved(OWN)
    run("select", path, "--columns", OWN.split("\n")[0], "--save", tmp_path / "flat.dbf")
    for each in (path, tmp_path / "flat.dbf"):
        first, second = rows("select", each)
        assert_has(first, STID="001", RJB=0, DIST=3.5, DISTTYPE="D4", SOIL="1", MAXACC=300)
        assert_has(second, DIST=41, DISTTYPE="D1", SOIL=None)
        assert smtui.open(each).field("rrup").unit == "km"
