"""Matching has no one answer, so these hold its properties, at periods that were not fitted."""

import csv
from dataclasses import replace

import numpy as np
import pytest
from scipy.integrate import cumulative_trapezoid

import smtui
from smtui.analysis import asce7, eurocode8
from smtui.errors import DataError, UsageError
from smtui.model.component import Component, Record
from smtui.model.matched import is_matched
from smtui.processing import response_spectrum, rotd
from smtui.processing.modify import modify
from smtui.processing.rotated import record_rotd
from smtui.processing.structure.adjustment import adjust_components
from smtui.processing.structure.spectral_matching import match_spectrum
from tests.processing.shaking import shaking

JUDGED = np.geomspace(0.05, 4, 395)
RSN175 = [f"engineering/matching/RSN175_IMPVALL.H_H-E12{name}.AT2" for name in ("140", "230")]
SHORT = np.array([0.2, 0.5, 0.8]), np.array([500.0, 500.0, 312.5])


def integrals(acc, dt):
    velocity = cumulative_trapezoid(acc, dx=dt, initial=0)
    return velocity, cumulative_trapezoid(velocity, dx=dt, initial=0)


def horizontal(seed, azimuth, **more):
    return Component(shaking(seed), 0.01, "A", {"HORANG": azimuth, "VERANG": 90.0}, **more)


@pytest.mark.parametrize(
    ("record", "files", "target"),
    [
        ("RSN175 H1", RSN175[:1], asce7(1, 0.6)),
        ("RSN175 RotD100", RSN175, asce7(1, 0.6)),
        ("RSN763 H1", ["records/peer/RSN763_LOMAP_GIL067.AT2"], eurocode8(0.3, "B")),
    ],
)
def test_real_records_fit_better_than_the_peers_make_them(public_data, record, files, target):
    seeds = [smtui.open(public_data / name).component(0).samples for name in files]
    grid = np.geomspace(0.05, 4, 1000)
    found = match_spectrum(seeds, 0.005, grid, target.at(grid))
    if len(seeds) == 2:
        spectrum = rotd(*found.samples, found.dt, JUDGED, percentile=100)
    else:
        spectrum = response_spectrum(found.samples[0], found.dt, JUDGED)
    misfits = np.abs(spectrum / target.at(JUDGED) - 1)
    with (public_data / "engineering/matching/peers_A.csv").open() as file:
        peers = [row for row in csv.DictReader(file) if row["record"] == record]
    assert misfits.mean() < min(0.025, *(float(row["mean_misfit"]) for row in peers))
    assert misfits.max() < min(0.1, *(float(row["max_misfit"]) for row in peers))
    for seed, samples in zip(seeds, found.samples, strict=True):
        velocity, displacement = integrals(samples, found.dt)
        assert abs(displacement[-1]) < 1e-6 * np.abs(displacement).max()
        assert np.corrcoef(velocity[: seed.size], integrals(seed, 0.005)[0])[0, 1] > 0.75


@pytest.mark.parametrize("seed", range(3))
def test_any_seed_is_matched_and_ends_at_rest(seed):
    acc = shaking(seed) + seed  # an offset, which would drift
    found = match_spectrum(acc, 0.01, *SHORT)
    periods = np.geomspace(0.2, 0.8, 77)
    misfits = response_spectrum(found.samples, 0.01, periods) / np.minimum(500, 250 / periods) - 1
    assert np.abs(misfits).mean() < 0.025 and np.abs(misfits).max() < 0.1
    for integral in integrals(found.samples, 0.01):
        assert abs(integral[-1]) < 1e-9 * np.abs(integral).max()


def test_a_record_that_fits_already_is_only_scaled():
    acc, periods = shaking(1), np.geomspace(0.2, 2, 101)
    found = match_spectrum(acc, 0.01, periods, 3 * response_spectrum(acc, 0.01, periods))
    assert found.scale == pytest.approx(3, rel=0.01)
    assert np.array_equal(found.samples, found.seed)


def test_a_coarse_record_is_sampled_more_finely():
    found = match_spectrum(shaking(2, 400, 0.02), 0.02, [0.1, 0.2], [400, 400])
    assert (found.dt, found.samples.size) == (0.01, 799)
    assert response_spectrum(found.samples, 0.01, 0.137) == pytest.approx(400, rel=0.05)


def test_a_skewed_pair_is_matched_as_rotd100_and_says_so():
    pair = [horizontal(3, 10.0, start=5.0), horizontal(4, 80.0, start=5.5)]
    done = adjust_components(pair, *SHORT, name="my target")
    spectrum = record_rotd(Record(done.after), done.periods, percentile=100)
    np.testing.assert_allclose(spectrum, done.spectrum_after, rtol=1e-9)
    assert done.misfits.mean() < 0.025
    for seed, before, after in zip(pair, done.before, done.after, strict=True):
        assert after.history == ('match target="my target" periods=0.2,0.8 spectrum=rotd100',)
        assert is_matched(after) and not is_matched(before) and not is_matched(seed)
        assert after.text("COMMENT") == "Spectrally matched"
        assert (after.start, after.samples.size) == (5.0, 1250)
        assert after.number("MAXACC") == np.abs(after.samples).max()
    pgv = [np.abs(integrals(each[1].samples, 0.01)[0]).max() for each in (done.after, done.before)]
    assert done.changes[1]["PGV"] == pytest.approx(pgv[0] / pgv[1])


def test_a_filtered_seed_keeps_its_displacement_though_it_began_in_the_pad():
    raw = Component(np.roll(shaking(5, 4000), -500), 0.01, "A-UC")
    (seed,) = modify(Record((raw,)), smtui.Steps(band=(0.2, 20))).components
    done = adjust_components([seed], *SHORT)
    assert "INITVEL" in seed.extras and "INITVEL" not in done.after[0].extras
    pgd = done.before[0].number("MAXDISP") / done.scale
    assert pgd == pytest.approx(seed.number("MAXDISP"), rel=0.15)


@pytest.mark.parametrize(
    ("change", "periods", "psa", "error", "words"),
    [
        ({"datatype": "A-UC"}, *SHORT, DataError, "uncorrected"),
        ({"datatype": "V"}, *SHORT, DataError, "not acceleration"),
        ({"samples": np.zeros(999)}, *SHORT, DataError, "dead"),
        ({}, [1, 10], [1, 1], DataError, "too short to match at 10 s"),
        ({}, [0, 1], [1, 1], UsageError, "rising range"),
        ({}, [1, 0.5], [1, 1], UsageError, "rising periods"),
        ({}, [0.5, 1], [1, 0], UsageError, "above 0"),
    ],
)
def test_what_cannot_be_matched_is_named(change, periods, psa, error, words):
    with pytest.raises(error, match=words):
        adjust_components([replace(horizontal(1, 0.0), **change)], periods, psa)
