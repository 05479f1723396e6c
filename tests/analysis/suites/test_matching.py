import csv

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from smtui import Steps, modify
from smtui.analysis import Target, eurocode8, match
from smtui.analysis.suites.target_names import find_target
from smtui.batch.export import export
from smtui.errors import DataError, SmtuiWarning, UsageError, WriteError
from smtui.model.units import G
from smtui.processing import response_spectrum, rotd
from smtui.sources.opening import open_source
from tests.analysis.fits.synthetic import DT, record, shaking, table
from tests.analysis.suites.libraries import database

PERIODS = np.geomspace(0.1, 2, 12)


def library_records():
    for number in range(12):
        series = [shaking(3 * number + axis) for axis in range(3)]
        yield from record(f"E{number // 4}", f"S{number}", series, MO=6.0)
    yield from record("E1", "S5", [shaking(15) + 40, shaking(16) * 1.01], "A-UC")
    yield from record("E1", "S5", [shaking(15), shaking(16)], "V")
    yield from record("E3", "DEAD", [shaking(15), np.zeros(600)])


@pytest.fixture(scope="module")
def library(tmp_path_factory):
    return database(tmp_path_factory.mktemp("match") / "db", library_records())


def planted(factor):
    return Target("planted", PERIODS, factor * rotd(shaking(15), shaking(16), DT, PERIODS))


def test_a_planted_record_and_its_factor_are_found(library):
    suite = match(library, planted(2.5), count=4)
    best = next(suite.table.dicts())
    assert (best["RECID"], best["SCALE"]) == ("E1S5AN", pytest.approx(2.5, rel=1e-5))
    assert best["MISFIT"] < 1e-5 < suite.misfits[1] <= suite.misfits[2]
    assert suite.rows.texts("STID").tolist().count("S5") == 1  # not again as uncorrected
    assert {"left out 2 rows: velocity or displacement", "left out 2 rows: a dead channel"} <= set(
        suite.notices
    )


def test_a_planted_component_and_geometric_mean(library):
    north, east = (response_spectrum(shaking(seed), DT, PERIODS) for seed in (21, 22))
    for spectrum, psa, recid in (
        ("component", east, "E1S7AE"),
        ("geomean", (north * east) ** 0.5, "E1S7AN"),
    ):
        best = next(
            match(library, Target("t", PERIODS, 0.4 * psa), spectrum=spectrum).table.dicts()
        )
        assert (best["RECID"], best["SCALE"]) == (recid, pytest.approx(0.4, rel=1e-5))


def test_scale_limits_and_the_cap_on_one_event(library):
    suite = match(library, planted(9), count=7, per_event=2)
    assert suite.scales.tolist() == [4] * 6
    assert sorted(suite.rows.texts("EVID").tolist()) == ["E0", "E0", "E1", "E1", "E2", "E2"]
    assert "only 6 of 7 records" in suite.notices[0]
    assert "6 factors stopped at a limit" in suite.notices[1]
    assert "are far from the target" in suite.notices[2]


def test_another_record_as_the_target(library, tmp_path):
    suite = match(library, "e0s2ae", count=20, per_event=9)
    assert len(suite.rows) == 11
    assert "S2" not in suite.rows.texts("STID").tolist()
    export(library.select("stid=S2"), tmp_path / "s2")
    best = next(match(library, tmp_path / "s2").table.dicts())
    assert (best["STID"], best["SCALE"]) == ("S2", pytest.approx(1))


def test_the_exported_suite_has_the_spectra_that_were_promised(library, tmp_path):
    suite = match(library.select("datatype=A"), eurocode8(0.1, "B"), count=2)
    assert suite.export(tmp_path / "out") == 6
    written = open_source(sorted((tmp_path / "out").glob("*.caf")))
    with (tmp_path / "out" / "spectra.csv").open() as file:
        spectra = list(csv.DictReader(file))
    for rank, row in enumerate(suite.table.dicts(), 1):
        north, east, up = (
            written.select(f"stid={row['STID']}").sort("-VERANG", "HORANG").components()
        )
        promised = [float(line[f"RANK{rank}"]) for line in spectra]
        assert rotd(north.samples, east.samples, DT, suite.periods) == pytest.approx(
            promised, rel=1e-5
        )
        assert up.peak == pytest.approx(100 * row["SCALE"], rel=1e-5)
        assert [step.split()[0] for step in up.history] == ["scale"]
    with pytest.raises(WriteError, match="exists"):
        suite.export(tmp_path / "out")


def test_an_uncorrected_record_is_exported_without_its_offset(library, tmp_path):
    with pytest.warns(SmtuiWarning, match="uncorrected"):
        match(library.select("datatype=A-UC"), planted(2), count=1).export(tmp_path, "caf")
    written = open_source(sorted(tmp_path.glob("*.caf")))
    assert [abs(each.samples.mean()) < 1e-3 for each in written.components()] == [True, True]


def test_a_flatfile_off_its_periods():
    flatfile = table(T1_000=[0.4 * G, np.nan], T2_000=[0.2 * G, 5])
    suite = match(flatfile, Target("t", [0.1, 10], [G, G]), periods=1.5, scale=1, count=1)
    assert suite.spectra[0] / G == pytest.approx([0.2667], abs=5e-5)
    assert suite.notices == (
        "warning: row 1 is far from the target, with a misfit over 0.7",
        "left out 1 row: no spectrum over these periods",
    )
    with pytest.raises(UsageError, match="covers 1 to 2 s, and is not extended to 5 s"):
        match(flatfile, Target("t", [0.1, 10], [G, G]), periods=[5])


@given(st.integers(0, 10**6), st.floats(0.1, 1), st.floats(1, 10))
def test_no_other_row_or_factor_fits_better(seed, least, most):
    spectra = 100 * np.exp(np.random.default_rng(seed).normal(size=(3, 20)) * 2)
    flatfile = table(T0_200=spectra[0], T0_500=spectra[1], T1_000=spectra[2])
    target = Target("t", [0.2, 0.5, 1], [300, 200, 100])
    suite = match(flatfile, target, periods=target.periods, scale=(least, most))
    tried = np.geomspace(least, most, 2000)[:, None, None] * spectra / target.psa[:, None]
    best = np.sort(np.sqrt((np.log(tried) ** 2).mean(axis=1)).min(axis=0))[:7]
    assert suite.misfits == pytest.approx(best, abs=1e-3)


@pytest.mark.parametrize("name", ["nga_w2_selected.csv", "esm_sa_flatfile_2018.csv"])
def test_a_real_flatfiles_row_finds_itself(public_data, name):
    flatfile = open_source([public_data / "flatfiles" / name])
    flatfile = flatfile.select("T1_000>0 T0_100>0 T2_000>0 fmin<=0.5")
    recid = flatfile.texts("RECID").tolist()[20]
    own = find_target(recid, flatfile)
    best = next(match(flatfile, Target("t", own.periods, own.psa * 3)).table.dicts())
    assert (best["RECID"], best["SCALE"]) == (recid, pytest.approx(3))


def test_nothing_to_match(library):
    with pytest.raises(DataError, match="no spectral columns"):
        match(table(x=[1]), planted(1))
    with pytest.raises(DataError, match=r"no record is left.*velocity"):
        match(library.select("datatype=V"), planted(1))


@pytest.mark.parametrize("sensor", ["", "1", "BOREHOLE"])
def test_a_record_and_its_processed_copy_are_one_member_of_a_suite(tmp_path, sensor):
    pair = [shaking(15), shaking(16)]
    components = [*record("E", "S", pair, INSTRID=sensor), *record("E", "T", pair[::-1])]
    rows = database(tmp_path / "db", components)
    rows = database(tmp_path / "db", list(modify(rows, Steps(preset="standard"))))
    assert len(rows) == 8
    assert sorted(match(rows, planted(1), per_event=9).rows.texts("STID").tolist()) == ["S", "T"]
