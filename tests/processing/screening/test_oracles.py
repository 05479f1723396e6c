"""Picks, ratios and corners against gmprocess's, and the filtered record against CSMIP's."""

import json

import numpy as np
import pytest

from smtui.processing import detrend, response_spectrum, taper
from smtui.processing.modify import modify
from smtui.processing.screening.noise import Windows, spectra
from smtui.processing.screening.record import screen
from smtui.processing.steps import Steps
from smtui.sources.opening import open_source
from tests.processing.screening.gmprocess import gmprocess_results, record_of


@pytest.fixture(scope="module")
def judged(public_data):
    """By station: the record, our verdicts, and gmprocess's rows."""
    found = {}
    for files, rows in gmprocess_results(public_data):
        record = record_of(files, rows)
        found[rows[0]["id"].rpartition(".")[0]] = record, screen(record), rows
    return found


def test_23_of_the_26_picks_are_within_two_seconds(judged):
    """That is 88%. gmprocess puts two of the rest in plain noise, and the third starts after P."""
    errors = {
        station: verdicts[0].pick - float(rows[0]["split_s"]) - 2
        for station, (_, verdicts, rows) in judged.items()
    }
    assert len(errors) == 26
    apart = {station for station, error in errors.items() if abs(error) > 2}
    assert apart == {"KO.KIZT.", "TK.5405.--", "--.14403.--"}


def test_four_corners_in_five_are_within_a_factor_of_two(judged):
    ratios = []
    for record, verdicts, rows in judged.values():
        for component, verdict in zip(record.components, verdicts, strict=True):
            row = next((r for r in rows if r["id"].endswith("Z") == component.is_vertical), None)
            if row and row["passed"] == "True":
                assert verdict.passed
                ratios.append(verdict.band.highpass / float(row["highpass"]))
    assert len(ratios) > 50
    assert np.mean(np.abs(np.log2(ratios)) <= 1) >= 0.8


def test_what_gmprocess_refuses_is_refused_or_falls_back(judged):
    expected = {
        "HV.HOVE.": (False, "clipped"),
        "KO.KIZT.": (False, "clipped"),
        "TK.5405.--": (False, "signal to noise"),
        "BO.AICH04.--": (True, "no noise"),
        "--.23583.--": (True, "no noise"),
        "--.14403.--": (True, "no noise"),
    }
    for station, (passed, reason) in expected.items():
        assert all(v.passed == passed and reason in v.reason for v in judged[station][1]), station


def test_the_spectra_give_gmprocesss_ratio_by_its_formula(judged, public_data):
    curves = json.loads((public_data / "network/auto/gmprocess_snr_curves.json").read_text())
    for name, curve in curves.items():
        record, _, rows = judged[name.rpartition(".")[0]]
        direction = {"2": "E", "1": "N", "Z": "Up"}[name[-1]]
        (component,) = (each for each in record.components if each.direction == direction)
        split, length = float(rows[0]["split_s"]), len(component.samples) * component.dt
        hertz, theirs = np.array(curve["freq"]), np.array(curve["snr"], dtype=float)
        usual = (hertz >= 0.2) & (hertz <= 30)
        prepared = taper(detrend(component.samples))  # as gmprocess does before it splits
        ours = spectra(prepared, component.dt, Windows(0, split, length), hertz[usual])
        formula = np.sqrt(split / (length - split)) * (ours.ratio - 1)
        assert np.median(np.abs(formula / theirs[usual] - 1)) < 0.01, name


def test_the_spectra_of_the_filtered_record_are_csmips(judged, public_data):
    record, verdicts, _ = judged["--.89146.--"]
    theirs = open_source([next(public_data.rglob("CE89146.V2"))]).select("datatype=A").record(0)
    highpass = max(0.3, *(verdict.band.highpass for verdict in verdicts))  # CSMIP chose 0.3 Hz
    periods = np.geomspace(0.1, 1 / (2 * highpass), 25)
    ours = modify(record, Steps(band="auto"))
    for pair in zip(ours.horizontals, theirs.horizontals, strict=True):
        one, other = (response_spectrum(each.samples, each.dt, periods) for each in pair)
        errors = np.abs(one / other - 1)
        assert np.median(errors) < 0.02 and errors.max() < 0.1


def test_of_the_ridgecrest_records_the_cut_one_and_two_with_aftershocks_are_in_doubt(judged):
    reasons = {name: each[1][0].reason for name, each in judged.items() if name.startswith("CI.")}
    assert {name: reason for name, reason in reasons.items() if reason} == {
        "CI.MPM.": "ends during the shaking",
        "CI.WCS2.": "later shaking lengthens the durations",
        "CI.WRV2.": "later shaking lengthens the durations",
    }
