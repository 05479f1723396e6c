import warnings

import numpy as np
import pytest

import smtui
from smtui.analysis.flatfile import PERIODS, flatfile
from smtui.errors import DataError, UsageError
from smtui.model.report import Report
from smtui.processing import response_spectrum
from smtui.processing.steps import Steps
from smtui.workers.executor import SERIAL
from smtui.workers.library_call import Work
from tests.cli.records import shaking, write_record
from tests.quakes import quake, write_network, write_raw


def made(selection, *arguments):
    report = Report()
    table = flatfile(selection, *arguments, jobs=Work(SERIAL, report))
    return list(table.dicts()), "\n".join([*report.failures, *report.remarks()])


@pytest.mark.parametrize(
    ("component", "factor"),
    # Motion along one line, 3 north to 4 east: its peak in a direction goes as the cosine.
    [("rotd100", 5), ("rotd50", 5 * np.sqrt(0.5)), ("larger", 4), ("geomean", np.sqrt(12))],
)
def test_each_component_of_motion_along_a_line(inbox, component, factor):
    line = shaking(1)[0].astype(float)
    write_record(inbox, "S", [3 * line, 4 * line])
    (row,), told = made(smtui.open(inbox), [0.2, 1], component)
    velocity = np.cumsum(line[1:] + line[:-1]) * 0.005
    expected = [abs(line).max(), abs(velocity).max(), *response_spectrum(line, 0.01, [0.2, 1])]
    found = [row[name] for name in ("PGA", "PGV", "T0_200", "T1_000")]
    assert found == pytest.approx(factor * np.array(expected), rel=2e-3)
    assert row["COMPONENT"] == component
    assert "TMAX" not in row and "filter of 1 record is not known" in told


def test_the_durations_and_arias_intensity_of_a_steady_sine(inbox):
    wave = 100 * np.sin(2 * np.pi * 5 * 0.01 * np.arange(2001))
    write_record(inbox, "S", [wave, wave])
    (row,), _ = made(smtui.open(inbox), [])
    assert [row["D5_95"], row["D5_75"]] == pytest.approx([18, 14], abs=0.02)
    assert row["ARIAS"] == pytest.approx(np.pi / 2 / 980.665 * 100**2 / 2 * 20, rel=1e-4)


def test_raw_records_are_processed_aloud_and_refusals_counted(inbox):
    rows, told = made(smtui.open(write_network(inbox)))
    assert [row["STID"] for row in rows] == ["GOOD", "LATE"]
    assert "2 raw records had no processed copy" in told
    assert "1 record passed with a doubt that nobody has reviewed (LATE)" in told
    assert "left out 1: records refused by processing (WEAK)" in told
    late = rows[1]
    assert (late["HIGHPASS"], late["TMAX"], late["FMIN"]) == (0.1, 8, 0.125)
    assert "T7_500" in late and "T10_000" not in late
    assert late["REPI"] == pytest.approx(0.2 * 111.195, rel=3e-3)
    assert late["RHYPO"] == pytest.approx(np.hypot(late["REPI"], 10), abs=1e-3)
    assert late["MW"] == 6 and "RJB" not in late and "VS30" not in late


@pytest.mark.parametrize(("scale", "moment"), [("ML", None), ("ML Mw=5.7", 5.7), ("mww us", 6)])
def test_only_a_moment_magnitude_is_mw(inbox, scale, moment):
    write_record(inbox, "S", shaking(1), MO=6, MTYPE=scale)
    assert made(smtui.open(inbox), [])[0][0].get("MW") == moment


@pytest.mark.parametrize("query", ["", "datatype=A-UC", "datatype=A", "verang=0"])
def test_each_sensor_counts_once_as_its_processed_copy(inbox, db, query):
    from smtui.importing.run import store_components

    for number, sensor in enumerate(["MAIN", "MAIN-2"]):
        write_raw(inbox, f"S{number}", quake(number), STID="S", INSTRID=sensor)
    smtui.import_sources(db, inbox)
    store_components(db, smtui.modify(smtui.open(db), Steps(band=(0.4, 10))), measures=False)
    rows, told = made(smtui.open(db).select(query), [2, 2.001])
    assert [(row["HIGHPASS"], row["LOWPASS"], row["TMAX"]) for row in rows] == [(0.4, 10, 2)] * 2
    assert all("T2_000" in row and "T2_001" not in row for row in rows)
    assert rows[0]["PGA"] != rows[1]["PGA"] and not told


def test_a_bad_record_is_named_and_the_rest_are_done(inbox):
    write_record(inbox, "DEAD", [shaking(1)[0], np.zeros(600)])
    write_record(inbox, "HALF", shaking(2)[:1])
    write_record(inbox, "S", shaking(3))
    rows, told = made(smtui.open(inbox), [1])
    assert [row["STID"] for row in rows] == ["S"]
    assert "DEAD.E: a horizontal is dead" in told and "1: records without two horizontals" in told


@pytest.mark.parametrize("name", ["flat.csv", "flat.dbf"])
def test_a_saved_flatfile_opens_as_the_same_flatfile(inbox, tmp_path, name):
    with warnings.catch_warnings(action="ignore"):
        table = flatfile(smtui.open(write_network(inbox)), component="geomean")
    smtui.save(table, tmp_path / name)
    again, told = made(smtui.open(tmp_path / name), None, "geomean")
    for found, row in zip(again, table.dicts(), strict=True):
        assert found == {k: x if isinstance(x, str) else pytest.approx(x) for k, x in row.items()}
    assert len(table.fields) == 42 + len(PERIODS) and not told
    rows, told = made(smtui.open(tmp_path / name), [0.6, 20])
    ends = np.log([again[0]["T0_500"], again[0]["T0_750"]])
    assert np.log(rows[0]["T0_600"]) == pytest.approx(
        np.interp(np.log(0.6), np.log([0.5, 0.75]), ends)
    )
    assert rows[0]["COMPONENT"] == "geomean" and "only as geomean, not as rotd50" in told
    assert "0.6 s, so they are interpolated" in told and "20 s, so they are missing" in told


def test_the_agencies_flatfiles(public_data):
    nga = smtui.open(public_data / "flatfiles/nga_w2_selected.csv").select("recid=RSN12")
    (row,), _ = made(nga)
    assert (row["RJB"], row["FMIN"], row["COMPONENT"]) == (114.62, 0.125, "rotd50")
    assert row["T1_000"] == nga.numbers("T1_000")[0] and "T10_000" not in row
    esm = smtui.open(public_data / "flatfiles/esm_sa_flatfile_2018.csv").subset([0])
    (row,), _ = made(esm, [1], "geomean")
    assert row["T1_000"] ** 2 == pytest.approx(esm.numbers("U_T1_000") * esm.numbers("V_T1_000"))
    assert (row["MW"], row["HIGHPASS"], row["COMPONENT"]) == (4.07, 0.1, "geomean")


def test_what_cannot_be_a_flatfile_is_refused(inbox, tmp_path):
    records = smtui.open(write_record(inbox, "S", shaking(1)))
    smtui.save(records, tmp_path / "list.csv")
    with pytest.raises(DataError, match="3: a single component, with no waveform"):
        made(smtui.open(tmp_path / "list.csv"))
    with pytest.raises(DataError, match="no rows are selected"):
        made(records.select("stid=none"))
    with pytest.raises(UsageError, match="PGA is always there"):
        made(records, [0])
    with pytest.raises(UsageError, match="Choose from rotd50"):
        made(records, [1], "vertical")
