"""`fit`, `predict` and `match`, from the command line to the files that they write."""

import numpy as np
import pytest
from pytest import approx

from smtui.model.units import G
from tests.analysis.fits.synthetic import database, record, with_spectrum
from tests.analysis.models.test_kamchatka import TABLE_2
from tests.cli.records import column, rows
from tests.cli.test_select import smtui

ROLES = ("--y", "accel", "--mag", "mag", "--dist", "dist", "--event", "event")


@pytest.fixture(autouse=True)
def _in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def values(found):
    return {row["TERM"]: row["VALUE"] for row in found}


def test_joyner_and_boores_published_coefficients(public_data):
    found = rows("fit", public_data / "flatfiles/attenu.csv", "--model", "joyner-boore", *ROLES)
    assert list(found[0]) == ["TERM", "VALUE", "STDERR", "COUNT"]
    digits = {"a": 2, "b": 3, "c": 5, "h": 1, "sigma": 2}
    rounded = {term: round(value, digits[term]) for term, value in values(found).items()}
    assert rounded == {"a": -1.02, "b": 0.249, "c": -0.00255, "h": 7.3, "sigma": 0.26}


@pytest.fixture
def exact(tmp_path):
    """log10 accel = 1 + 0.3 mag - 1.2 log10 dist, plus 0.2 on soft ground. One has a gap."""
    lines = ["event;mag;dist;ground;accel", "0;;10;hard;1"]
    for at in range(30):
        mag, dist, soft = 4 + at % 5, 5 + 7 * at, at % 3 == 0
        accel = 10 ** (1 + 0.3 * mag + 0.2 * soft) * dist**-1.2
        lines.append(f"{at % 5};{mag};{dist};{'soft' if soft else 'hard'};{accel!r}")
    (tmp_path / "t.csv").write_text("\n".join(lines).replace(".", ","))
    return "t.csv"


def test_a_linear_fit_with_a_category_and_its_residuals(exact):
    terms = ("fit", exact, "--y", "log(accel)", "--x", "mag,log(dist),ground")
    expected = {"intercept": 1, "mag": 0.3, "log10(dist)": -1.2, "ground=soft": 0.2, "sigma": 0}
    assert values(rows(*terms)) == approx(expected, abs=1e-9)
    assert "left out 1 row: no mag" in smtui(*terms).stderr
    misses = rows(*terms, "--residuals")
    assert column(misses, "ROW") == list(range(2, 32))
    assert column(misses, "RESIDUAL") == approx([0] * 30, abs=1e-9)


def test_the_linear_fit_takes_the_same_four_columns_and_says_which_it_leaves(exact):
    result = smtui("fit", exact, "--model", "linear", *ROLES)
    assert result.exit_code == 0
    assert "accel on mag, log10(dist)" in result.stderr
    assert "--event is not used" in result.stderr


def test_a_linear_fit_points_out_verticals():
    assert "22 of the rows are vertical" in smtui("fit").stderr
    assert "vertical" not in smtui("fit", "--where", "verang=90").stderr


def test_the_kamchatka_fit_of_flat_spectra_at_100_km(tmp_path):
    components = []
    for seed, mag in enumerate((5, 5.5, 6, 7, 7.5, 8)):
        level = 10 ** (0.5 + (0.8 if mag < 6.5 else 0.5) * (mag - 6.5))
        series = [with_spectrum(lambda f, level=level: level, seed)]
        components += record(f"E{seed}", "S", series, MO=mag, DIST=100.0, DISTTYPE="D1", SOIL="1")
    database(tmp_path / "db", components)
    fit = ("fit", "db", "--model", "kamchatka", "--window", "whole")
    found = values(row for row in rows(*fit) if row["FREQUENCY"] == 3)
    assert found == approx({"c0": 0.5, "b1": 0.8, "b2": 0.5, "sigma": 0}, abs=0.01)
    assert "Coefficients" in smtui(*fit, "--plot").stdout


def test_the_chernov_fit_of_the_sample_says_what_it_cannot_give():
    result = smtui("fit", "--model", "chernov", "--plot")
    assert result.exit_code == 0
    assert "Near-zone FAS" in result.stdout
    assert "no ratio" in result.stderr
    assert "left out 30 rows: no SOIL class" in result.stderr


@pytest.mark.parametrize(("distance", "magnitude"), [(25, 8), (200, 6)])
def test_kamchatkas_table_2(distance, magnitude):
    found = rows("predict", "kamchatka", "--mag", magnitude, "--dist", distance, "--basis", "table")
    assert list(found[0]) == ["FREQUENCY", "FAS", "SIGMA"]
    assert column(found, "FAS") == approx(TABLE_2[distance, magnitude], rel=0.02)


def test_a_kamchatka_station_in_any_case_and_the_cautions():
    scenario = ("predict", "kamchatka", "--mag", 6.5, "--frequencies", 1, "--site", "kbg")
    assert rows(*scenario, "--dist", 100)[0]["FAS"] == approx(10 ** (0.66 + 0.78))
    notes = smtui(*scenario, "--dist", 10, "--format", "csv").stderr
    assert "outside the model's data" in notes
    assert "not yet fit for forecasts" in notes


def test_chernovs_ratio():
    scenario = ("predict", "chernov", "--mag", 7, "--dist", 40, "--frequencies", 17)
    (soft,), (hard,) = (rows(*scenario, "--soil", soil) for soil in ("soft", "hard"))
    assert soft["ZONE"] == "far"
    assert soft["DECAY"] / hard["DECAY"] == approx(3.2, abs=0.05)


def test_match_finds_a_planted_record_and_exports_it_scaled(tmp_path):
    periods = "0.1,0.2,0.3,0.5,1,2"
    planted = rows("response", "--where", "stid=TOW2", "--rotd", 50, "--periods", periods)
    lines = [f"{row['PERIOD']},{row['ROTD50'] * 1.7 / G}" for row in planted]
    (tmp_path / "target.csv").write_text("\n".join(["T (s),Sa (g)", *lines]))
    best, second = rows("match", "--target", "target.csv", "--count", 2, "--out", "suite")
    assert (best["STID"], best["SCALE"], best["MISFIT"]) == (
        "TOW2",
        approx(1.7),
        approx(0, abs=1e-6),
    )
    assert second["MISFIT"] > 0.05
    assert len(list((tmp_path / "suite").glob("*.caf"))) == 6
    files = (tmp_path / "suite").glob("*TOW2*.caf")
    written = rows("response", *files, "--rotd", 50, "--periods", periods)
    assert column(written, "ROTD50") == approx(1.7 * np.array(column(planted, "ROTD50")), rel=1e-4)
    again = smtui("match", "--target", "target.csv", "--out", "suite")
    assert (again.exit_code, again.stdout) == (1, "")
    assert "--force" in again.stderr


@pytest.mark.parametrize(
    ("target", "at_one_second"),
    [
        ("ec8:ag=0.2,ground=B", 0.2 * 1.2 * 2.5 * 0.5),
        ("asce7:sds=1,sd1=0.6", 0.6),
        ("sp14:ag=0.2,ground=III", 0.2 * 2.5 * 0.8**0.5),
    ],
)
def test_match_to_a_code(target, at_one_second):
    match = ("match", "--where", "evname~ridge", "--target", target, "--count", 3)
    (row,) = rows(*match, "--periods", 1, "--scale", "0.01,100", "--spectra")
    assert [row[name] / G for name in ("TARGET", "MEAN", "RANK3")] == approx([at_one_second] * 3)
    chart = smtui(*match, "--plot", "--width", 80).stdout
    assert all(word in chart for word in ("range", "mean", "target", "Period (s)"))


def test_match_on_a_flatfile_lists_the_records_to_fetch(public_data, tmp_path):
    source = public_data / "flatfiles/nga_w2_selected.csv"
    result = smtui("match", source, "--target", "RSN755", "--spectrum", "geomean", "--out", "suite")
    assert result.exit_code == 0
    assert "RSN755" not in result.stdout
    assert "matched as they stand" in result.stderr
    assert "no waveforms" in result.stderr
    assert len((tmp_path / "suite/suite.csv").read_text().splitlines()) == 8


@pytest.mark.parametrize(
    ("arguments", "code", "message"),
    [
        ("fit --model kamchatka", 1, "at least 4 events, and there are 3"),
        ("fit --model joyner-boore --where evname~napa", 1, "at least 3 events"),
        ("fit --where evname~napa", 1, "MO does not vary"),
        ("fit --y MO --x DIST --where evname~napa", 1, "MO has one value"),
        ("fit --x MO,EVID", 1, "cannot separate"),
        ("fit --model chernov --q0 100", 2, "--q0 is not a setting"),
        ("predict kamchatka --mag 7", 2, "--dist is needed"),
        ("predict kamchatka --mag 6,5 --dist 50", 2, "decimal point"),
        ("predict kamchatka --mag 7 --dist 50 --frequencies 30", 2, "0.5 to 16 Hz"),
        ("match", 2, "--target is needed"),
        ("match --target ec8:ag=0.2 --periods 1,5", 2, "not extended to 5 s"),
    ],
)
def test_what_is_lacking_is_named_and_no_number_is_given(arguments, code, message):
    result = smtui(*arguments.split())
    assert (result.exit_code, result.stdout) == (code, "")
    assert message in result.stderr


def test_predict_gives_peaks_and_a_spectrum_in_cm():
    scenario = ("--mag", "6.5", "--dist", "20", "--vs30", "300", "--fault", "strike-slip")
    found = rows("predict", "bssa14", *scenario, "--periods", "0.2,1")
    assert [(row["MEASURE"], row["PERIOD"]) for row in found] == [
        ("PGA", None), ("PGV", None), ("PSA", 0.2), ("PSA", 1),
    ]  # fmt: skip
    pygmm = [0.178628 * G, 17.5586, 0.431311 * G, 0.181287 * G]
    assert [row["MEDIAN"] for row in found] == approx(pygmm, rel=1e-4)
    assert [found[0][f"{name}_LN"] for name in ("SIGMA", "TAU", "PHI")] == approx(
        [0.605086, 0.348, 0.495], rel=1e-4
    )
    in_g = rows("predict", "bssa14", *scenario, "--out-units", "g")[:2]
    assert [(row["MEDIAN"], row["UNIT"]) for row in in_g] == [
        (approx(0.178628, rel=1e-4), "g"),
        (approx(17.5586, rel=1e-4), "cm/s"),
    ]


def test_predict_names_what_it_assumes_and_what_it_ignores():
    result = smtui("predict", "zhao06", "--mag", "4", "--dist", "20", "--region", "japan", "--plot")
    for notice in ("760 m/s", "10 km", "strike-slip", "not use --region", "range: Mw below 5"):
        assert notice in result.stderr
    assert "Period (s)" in result.stdout and "PGV" not in result.stdout
    refused = smtui("predict", "bssa14", "--mag", "6", "--dist", "9", "--frequencies", "1")
    assert refused.exit_code == 2 and "--frequencies is not a setting" in refused.stderr


def test_a_mixed_fit_lists_its_terms_its_stations_or_its_residuals():
    words = ("fit", "ridgecrest", "--where", "mag>5", "--model", "mixed", "--site", "STID")
    assert list(values(rows(*words)))[2:6] == ["log10(DIST)", "tau", "phi_s2s", "phi_ss"]
    stations = rows(*words, "--list", "stations")
    assert sum(row["VALUE"] for row in stations) == approx(0, abs=1e-6)
    assert sum(row["COUNT"] for row in stations) == len(rows(*words, "--residuals"))
