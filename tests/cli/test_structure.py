"""Inelastic spectra, SAAVG and FIV3, slide and pulses, from the shell."""

import shutil

import numpy as np
import pytest
from pytest import approx

import smtui as library
from smtui.model.measures import LATER_MEASURES
from smtui.processing import constant_ductility, fiv3, sa_avg, sliding_block
from tests.cli.records import column, rows, write_component, write_record
from tests.cli.test_select import smtui
from tests.conftest import ROOT
from tests.processing.shaking import pulse, shaking
from tests.store.test_verify import set_cell

ACC = shaking(1).astype(np.float32)


@pytest.fixture
def one(inbox):
    return write_component(inbox, "ONE", ACC)


def lay_out_pulse(folder, station):
    return write_record(folder, station, [pulse(2, 60), pulse(2, 60), shaking(3, 2000)])


def test_inelastic_rows_go_by_damping_level_and_period(one):
    flags = "--ductility", "2,4", "--periods", "0.3,1", "--damping", "2%,5%", "--hardening", "3%"
    found = rows("response", one, *flags)
    assert list(found[0]) == ["RECID", "DAMPING", "PERIOD", "R", "DUCTILITY", "CY", "SD"]
    assert [(r["DAMPING"], r["DUCTILITY"], r["PERIOD"]) for r in found] == [
        (damping, level, period)
        for damping in (0.02, 0.05)
        for level in (2, 4)
        for period in (0.3, 1)
    ]
    expected = constant_ductility(ACC, 0.01, [0.3, 1], 4, 0.05, 0.03)
    assert column(found[-2:], "CY") == approx(expected.cy, rel=1e-4)
    flags = "--strength", found[-1]["R"], "--periods", "1", "--hardening", "0.03"
    assert column(rows("response", one, *flags), "DUCTILITY") == approx([4], rel=2e-3)


def test_a_ductility_never_reached_is_named(one):
    some = smtui("response", one, "--ductility", "2,1e6", "--periods", "2")
    assert some.exit_code == 0 and "ONE: a ductility of 1e+06 is not reached at 2 s" in some.stderr
    assert smtui("response", one, "--ductility", "1e6", "--periods", "2").exit_code == 1


def test_saavg_and_fiv3_come_when_named(one):
    assert "SAAVG" not in rows("response", one, "--periods", "1")[0]
    (row,) = rows("response", one, "--periods", "1", "--columns", "period,saavg,fiv3")
    assert list(row.values()) == approx([1, *sa_avg(ACC, 0.01, [1]), *fiv3(ACC, 0.01, [1])])


def test_slide_gives_both_senses(one):
    found = rows("slide", one, "--ky", "0.02,0.05")
    assert list(found[0]) == ["RECID", "KY", "NORMAL", "INVERSE"]
    assert column(found, "NORMAL") == approx(sliding_block(ACC, 0.01, [0.02, 0.05]))
    assert column(found, "INVERSE") == approx(sliding_block(-ACC, 0.01, [0.02, 0.05]))


@pytest.mark.parametrize(
    ("command", "signs"),
    [
        (
            "response --strength 2,4 --periods 0.5,1,2",
            ["ONE: Peak over yield", "R 4", "Constant strength"],
        ),
        ("response --ductility 2 --periods 0.5,1 -c CY,SD", ["over weight", "Peak displacement"]),
        ("response --periods 0.5,1 -c SAAVG,FIV3", ["Average spectral", "Filtered incremental"]),
        ("slide --ky 0.05", ["yield at 0.05 g", "normal: ", "inverse: "]),
        ("slide --ky 2", ["it never slides"]),
        ("slide --ky 0.02,0.05", ["Yield acceleration (g)", "ONE inverse"]),
    ],
)
def test_charts(one, command, signs):
    result = smtui(*command.split(), one, "--plot", "--width", 80, "--height", 24)
    assert [sign for sign in signs if sign not in result.stdout] == [], result.output


@pytest.mark.parametrize(
    ("command", "words"),
    [
        ("response --strength 2 --ductility 2", "one of --strength and --ductility"),
        ("response --hardening 0.05", "Add --strength"),
        ("response --strength 2 --hardening 0,5", "one fraction"),
        ("response --strength 2 --rotd 50", "for elastic"),
        ("response --rotd 50 -c FIV3", "Leave out --rotd"),
        ("slide --ky 0", "above 0"),
        ("measure --plot", "Add --pulse"),
    ],
)
def test_slips_of_usage_are_named(one, command, words):
    result = smtui(*command.split(), one)
    assert result.exit_code == 2 and words in result.stderr


def test_a_pulse_is_printed_drawn_and_queried_in_plain_files(inbox, one):
    lay_out_pulse(inbox, "PUL")
    result = smtui("measure", inbox, "--pulse", "--format", "csv")
    assert "PULSE is missing for 1 component" in result.stderr
    found = {row["RECID"]: row for row in rows("measure", inbox, "--pulse")}
    assert (found["PUL.Z"]["PULSE"], found["PUL.Z"]["PULSEDIR"]) == (True, approx(45))
    assert found["ONE"]["PULSE"] is None and "PULSE" not in rows("measure", one)[0]
    chart = smtui("measure", inbox, "--pulse", "--plot", "--where", "stid=PUL").stdout
    assert "at azimuth 45" in chart and "A pulse of period" in chart
    assert smtui("select", inbox, "--where", "pulse=true tp=1..3", "--count").stdout == "3\n"


def test_stored_pulses_are_kept_up_and_verified(inbox, db, tmp_path):
    write_record(lay_out_pulse(inbox, "PUL"), "NOISE", [shaking(1), shaking(2)])
    smtui("import", db, inbox)
    assert "--pulse --store" in smtui("select", db, "--where", "tp>1").stderr
    assert "of 5 components" in smtui("measure", db, "--pulse", "--store").stderr
    assert "of 0 components" in smtui("measure", db, "--pulse", "--store").stderr
    smtui("import", db, lay_out_pulse(tmp_path / "more", "TWO"))
    smtui("update", db, "--where", "recid=TWO.E", "--set", "HORANG=270")
    found = rows("select", db, "--where", "horang=0", "-c", "STID,PULSE,PULSEDIR", "--sort=STID")
    assert [list(row.values()) for row in found] == [
        ["NOISE", False, None],
        ["PUL", True, approx(45)],
        ["TWO", True, approx(135)],
    ]
    assert library.verify(db) == []
    assert smtui("update", db, "--where", "stid=PUL", "--set", "PULSE=false").exit_code == 2
    set_cell(db / "MEASURES.DBF", "PULSEIND", "123")
    assert "(PULSEIND)" in library.verify(db)[0]


def test_a_database_without_the_later_measures_works_and_gains_them(tmp_path, one):
    db = shutil.copytree(ROOT / "tests/fixtures/database-v1", tmp_path / "old")
    assert "4 rows measured by an earlier smtui" in smtui("import", db, one).stderr
    assert smtui("update", db, "--where", "recid=ONE", "--set", "MO=5").exit_code == 0
    assert library.verify(db) == [] and len(library.open(db).select("missing(tm)")) == 4
    assert "of 4 components; 1 had" in smtui("measure", db, "--store").stderr
    assert not any(np.isnan(library.open(db).numbers(name)).any() for name in LATER_MEASURES)
    assert library.verify(db) == []


def test_cav_is_never_shown_without_a_word_of_cavall(one):
    assert "CAV is CAVALL" in smtui("measure", one).stderr
    assert "CAV is CAVALL" in smtui("measure", one, "--columns", "cav").stderr
    assert "CAV is CAVALL" in smtui("select", one, "--columns", "cav").stderr
    assert "CAVALL" not in smtui("measure", one, "--columns", "pga").stderr


@pytest.mark.filterwarnings("ignore::smtui.SmtuiWarning")
def test_a_users_own_column_keeps_a_name_that_a_later_measure_has(tmp_path):
    db = shutil.copytree(ROOT / "tests/fixtures/database-v1", tmp_path / "old")
    extra = db / "EXTRA.DBF"
    extra.write_bytes(extra.read_bytes().replace(b"OWNER", b"TM\0\0\0", 1))
    assert "of its own so named: TM." in smtui("measure", db, "--store").stderr
    assert library.open(db).texts("TM").tolist() == ["ИФЗ", "ИФЗ", "ИФЗ", ""]
    assert library.verify(db) == [] and not len(library.open(db).select("missing(asi)"))
    assert library.update(db, "tm=ИФЗ", {"TM": "ours"}) == 3
    with pytest.raises(library.UsageError, match="worked out"):
        library.update(db, "tm=ours", {"ASI": 1})
