"""Records that are unfit for a suite are left out, and counted."""

from dataclasses import replace

import numpy as np
import pytest

from smtui import Steps, modify
from smtui.analysis import eurocode8, match
from smtui.errors import DataError
from smtui.sources.opening import open_source
from tests.analysis.fits.synthetic import database, record
from tests.analysis.suites.libraries import broad, flatfile, records

TARGET = eurocode8(0.2, "B")
ALL = {"count": 99, "per_event": 99}


def stations(suite):
    return sorted(suite.rows.texts("STID").tolist())


@pytest.fixture(scope="module")
def mixed(tmp_path_factory):
    folder = tmp_path_factory.mktemp("unfit") / "db"
    spiked = broad(102)
    spiked[40] = 400
    filtered = record("E8", "SHORT", [broad(106), broad(107)])
    components = [
        *records(2),
        *record("E8", "CLIP", [broad(100), broad(101).clip(-60, 60)], "A-UC"),
        *record("E8", "SPIKE", [spiked, broad(103)]),
        *record("E8", "LONE", [broad(104)]),
        *record("E8", "DEAD", [broad(105), np.zeros(798)]),
        *(replace(each, history=("band low=0.7 order=4",)) for each in filtered),
        # S0 again, as another agency's file under other keys, and S1 again as a scaled export.
        *record("E9", "TWIN", [broad(0) * 1.004 + 30, broad(1)], "A-UC"),
        *record("E7", "S1", [broad(3) * 2, broad(4) * 2]),
    ]
    rows = database(folder, components)
    return database(folder, list(modify(rows.select("stid=CLIP"), Steps(band=(0.1, 8)))))


def test_each_kind_is_left_out_and_counted(mixed):
    suite = match(mixed, TARGET, code="ec8", period=1, **ALL)
    assert stations(suite) == ["S0", "S1"]
    assert {text for text in suite.notices if text.startswith("left out")} == {
        "left out 2 rows: another version of the same recording is used (the latest processed one)",
        "left out 1 row: not a pair of horizontals",
        "left out 2 rows: a dead channel",
        "left out 2 rows: spiked",
        "left out 2 rows: not usable to 2 s (FMIN)",
        "left out 2 rows: clipped",
        "left out 4 rows: a second copy of one recording",
    }


def test_without_a_code_a_lone_component_stays_and_so_does_a_record_within_its_band(mixed):
    assert stations(match(mixed, TARGET, periods=(0.1, 1), **ALL)) == ["LONE", "S0", "S1", "SHORT"]


def test_filtering_a_clipped_record_does_not_make_it_fit(mixed):
    with pytest.raises(DataError, match=r"no record is left.*clipped"):
        match(mixed.select("stid=CLIP datatype=A"), TARGET)


def test_the_user_can_overrule_a_doubt_but_not_a_dead_channel_or_a_second_copy(mixed):
    kept = match(mixed, TARGET, keep="E8SPIKEAE", **ALL)
    assert "in the suite although spiked: E8SPIKEAN" in kept.notices
    lenient = match(mixed, TARGET, allow_unfit=True, **ALL)
    assert stations(lenient) == ["CLIP", "LONE", "S0", "S1", "SHORT", "SPIKE"]
    with pytest.raises(DataError, match="cannot keep E8DEADAN: a dead channel"):
        match(mixed, TARGET, keep="E8DEADAN")
    twin = mixed.select("stid=TWIN").texts("RECID").tolist()[0]
    assert stations(match(mixed, TARGET, keep=twin, **ALL)) == ["LONE", "S1", "TWIN"]
    with pytest.raises(DataError, match="second copy"):
        match(mixed, TARGET, keep=[twin, "E0S0AN"])


def test_a_flatfiles_own_columns_say_what_is_unfit():
    rows = flatfile(
        1,
        count=6,
        FMIN=[0.5, 0.6, np.nan, 0.1, 0.1, 0.1],
        PASSED=[1, 1, 1, 0, 1, 1],
        QUALITY=["late", "", "", "", "drift,clipped", ""],
    )
    suite = match(rows, TARGET)
    assert stations(suite) == ["S0", "S2", "S5"]
    assert len([text for text in suite.notices if text.startswith("left out 1 row")]) == 3


def test_two_instruments_side_by_side_are_one_recording_in_a_flatfile():
    spectra = {f"T0_{period}00": [300, 303, 200] for period in range(1, 7)}
    rows = flatfile(1, count=3, events=1, STID=["S"] * 3, INSTRID=["HN", "HH", "DEEP"], **spectra)
    suite = match(rows, TARGET, periods=(0.2, 0.6))
    assert sorted(suite.rows.texts("INSTRID").tolist()) == ["DEEP", "HN"]


@pytest.mark.filterwarnings("ignore")
def test_one_recording_as_miniseed_and_as_csmips_file_is_one_member(public_data):
    folder = public_data / "records"
    rows = open_source([*folder.glob("mseed/CI.CLC.*mseed"), folder / "csmip/CICLC.v1"])
    assert len(rows) == 6
    assert len(match(rows, TARGET, **ALL).rows) == 1
