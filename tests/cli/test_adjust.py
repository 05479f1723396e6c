import numpy as np
import pytest
from pytest import approx

import smtui as library
from smtui.analysis import asce7
from smtui.batch.export import FORMATS
from smtui.model.matched import is_matched
from smtui.processing import response_spectrum, rotd
from tests.cli.records import column, rows, write_component, write_record
from tests.cli.test_select import smtui
from tests.processing.shaking import shaking

AIM = "--target", "asce7:sds=0.5,sd1=0.25", "--periods", "0.3,0.7"
PERIODS = np.geomspace(0.3, 0.7, 50)
TARGET = asce7(0.5, 0.25).at(PERIODS)


@pytest.fixture
def three(inbox):
    return write_record(inbox, "ST", [shaking(seed) for seed in range(3)])


@pytest.mark.filterwarnings("ignore::smtui.SmtuiWarning")
def test_the_files_fit_as_the_rows_say(three, tmp_path):
    (row,) = rows("adjust", three, "--where", "recid=ST.E", *AIM, "--out", tmp_path / "out")
    (written,) = library.open(tmp_path / "out" / "catalog.csv").texts("RECID").tolist()
    after = library.open(*(tmp_path / "out").glob("*.caf")).component(0)
    misfits = np.abs(response_spectrum(after.samples, after.dt, PERIODS) / TARGET - 1)
    assert written == row["RECID"] == "ST.E" and is_matched(after)
    assert row["MEANMISFIT"] == approx(misfits.mean(), abs=0.002) and misfits.max() < 0.05
    assert row["PGARATIO"] == approx(after.peak / np.abs(shaking(1)).max() / row["SCALE"], rel=0.01)
    assert row["DRIFT"] == 0


def test_a_pair_comes_back_as_one_record_beside_its_seed(three, tmp_path, db):
    found = rows("adjust", three, "--pair", *AIM, "--out", tmp_path / "out")
    assert sorted(column(found, "RECID")) == ["ST.E", "ST.N"]
    smtui("import", db, three, tmp_path / "out")
    one, other = library.open(db).select("quality~matched comment~matched").record(0).components
    assert rotd(one.samples, other.samples, 0.01, PERIODS, 0.05, 100) == approx(TARGET, rel=0.05)
    assert len(library.open(db).select("stid=ST")) == 5
    assert "not a recorded motion" in smtui("response", db, "--periods", "1").stderr


def test_the_chart_has_the_spectrum_and_three_motions(three):
    result = smtui("adjust", three, "--where", "horang=0", *AIM, "--plot", "--width", 100)
    for sign in ("5% PSA", "before", "target", "after", "Acceleration", "Velocity", "Displacement"):
        assert sign in result.stdout
    assert "add --out DIR" in result.stderr


def test_a_raw_seed_is_refused_until_it_is_filtered(inbox, tmp_path):
    raw = write_component(inbox, "RAW", shaking(1) + 20, DATATYPE="A-UC")
    result = smtui("adjust", raw, *AIM, "--out", tmp_path / "out")
    assert result.exit_code == 1 and "--preset standard" in result.stderr
    assert not (tmp_path / "out").exists()
    assert rows("adjust", raw, *AIM, "--preset", "standard")[0]["MEANMISFIT"] < 0.025


def test_a_range_that_the_target_does_not_cover_is_named(three, tmp_path):
    (target := tmp_path / "target.csv").write_text("Period (s),PSA (g)\n0.2,1\n0.5,1\n1,0.5\n")
    result = smtui("adjust", three, "--target", target, "--periods", "0.2,2")
    assert result.exit_code == 2 and "covers 0.2 to 1 s" in result.stderr
    assert "shortest and the longest" in smtui("adjust", three, *AIM[:3], "1").stderr


@pytest.mark.filterwarnings("ignore::smtui.SmtuiWarning")
def test_no_format_passes_a_matched_record_off_as_a_recorded_one(three, tmp_path):
    smtui("adjust", three, "--where", "horang=0", *AIM, "--out", tmp_path / "first")
    matched, bare = library.open(tmp_path / "first"), ("opensees", "deepsoil")
    for to in (name for name in FORMATS if name != "original"):
        library.export(matched, tmp_path / to, to)
        (row,) = library.open(tmp_path / to / "catalog.csv").dicts()
        assert row["COMMENT"] == "Spectrally matched"
        path = tmp_path / to / row["FILE"]
        if to not in bare:  # then it does not rest on its name
            path = path.rename(path.with_name(f"renamed{path.suffix}"))
        told = {"dt": 0.01, "units": "cm/s2"} if to == "opensees" else {}
        library.import_sources(tmp_path / f"{to}-db", path, **told)
        (again,) = library.open(tmp_path / f"{to}-db").select("quality~matched").components()
        assert is_matched(again) and again.peak == approx(matched.component(0).peak), to
    assert not any(map(is_matched, library.open(three).components()))
