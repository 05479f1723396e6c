from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from smtui.errors import DataError, UsageError
from smtui.model.component import Record
from smtui.processing import band_pass, integrate
from smtui.processing.modify import modify, modify_each, processed
from smtui.processing.screening.corners import needed_band
from smtui.processing.screening.noise import Windows, spectra
from smtui.processing.screening.record import screen
from smtui.processing.screening.verdict import Decision
from smtui.processing.steps import Steps, parse_steps
from tests.quakes import DT, P, as_record, quake

# 10 km under the station at 00:00:30, so P comes 1.7 s later.
TIMED = {"DATE": 19700101.0, "TIME": 30.0, "DIST": 10.0, "DISTTYPE": "D1"}


@settings(max_examples=15)
@given(st.integers(0, 999), st.floats(6, 25), st.floats(1e-3, 1e3), st.floats(-1e3, 1e3))
def test_p_is_found_and_no_verdict_depends_on_scale_or_offset(seed, p, scale, offset):
    three = quake(seed, p=p)
    verdicts = screen(as_record(three))
    assert verdicts[0].pick == pytest.approx(p, abs=0.15)
    assert verdicts[0].band == verdicts[1].band
    assert screen(as_record(scale * three + offset)) == verdicts


def test_the_origin_time_chooses_between_two_earthquakes():
    three = quake(1, p=8, seconds=120) + quake(2, p=90, seconds=120, size=400)
    assert screen(as_record(three))[0].pick == pytest.approx(90, abs=0.1)
    assert screen(as_record(three, start=31.7 - 8, **TIMED))[0].pick == pytest.approx(8, abs=0.1)
    to_the_minute = as_record(three, start=61.7 - 8, **TIMED | {"TIME": 100.0})
    assert screen(to_the_minute)[0].pick == pytest.approx(90, abs=0.1)


def test_a_wrong_clock_is_a_doubt():
    verdict = screen(as_record(quake(1), start=3600.0, **TIMED))[0]
    assert verdict.passed and verdict.pick == pytest.approx(P, abs=0.1)
    assert verdict.reason == "P is not where the origin time puts it"


def test_components_that_start_apart_are_picked_at_one_instant():
    north, east, up = as_record(quake(1), start=0.0).components
    later = replace(east, samples=east.samples[100:], start=100 * DT)
    picks = [each.pick for each in screen(Record((north, later, up)))]
    assert picks == pytest.approx([P, P - 2, P], abs=0.1)


def test_steady_noise_has_a_ratio_of_one_whatever_the_windows():
    noise = np.random.default_rng(0).normal(size=20000)
    found = spectra(noise, 0.01, Windows(0, 20, 200), np.geomspace(2, 40, 30))
    assert np.median(found.ratio) == pytest.approx(1, abs=0.05)


def test_the_needed_band_starts_at_brunes_corner():
    # 1.815e7 x (10 / 10^23.55)^(1/3)
    assert needed_band(5, DT).highpass == pytest.approx(0.5524, rel=1e-3)
    assert [needed_band(m, DT).highpass for m in (2, 8)] == [2, 0.1]


def test_more_noise_narrows_the_band_and_then_refuses():
    quiet, noisy, drowned = (screen(as_record(quake(1, noise=x), MO=5.0))[0] for x in (1e-3, 1, 9))
    assert quiet.band.highpass < noisy.band.highpass and noisy.passed
    assert quiet.band.lowpass == 0.75 * 25
    assert not drowned.passed and "signal to noise" in drowned.reason
    assert drowned.columns()["HIGHPASS"] is None


def test_the_corner_rises_until_the_displacement_holds_still():
    three = quake(1)
    tilted = three + 0.5 * (np.arange(three.shape[1]) * DT > P + 5)
    record = as_record(tilted)
    verdict = screen(record)[0]
    assert verdict.band.highpass > screen(as_record(three))[0].band.highpass
    moved = modify(record, Steps(band="auto", integrate=2)).components[0].samples
    time = np.arange(moved.size)
    assert abs(np.polynomial.Polynomial.fit(time, moved, 5)(time)).max() < 0.02 * abs(moved).max()


@pytest.mark.parametrize(("magnitude", "corner"), [(3.4, 0.5), (3.5, 0.3), (5.5, 0.3), (5.6, 0.1)])
@pytest.mark.parametrize("p", [-4, -0.2, 2])
def test_without_noise_the_magnitude_chooses_and_that_is_said(magnitude, corner, p):
    for verdict in screen(as_record(quake(1, p=p), MO=magnitude)):
        assert verdict.passed and verdict.band.highpass == corner and "no noise" in verdict.reason


def test_a_missing_magnitude_is_said():
    assert "no magnitude" in screen(as_record(quake(1), MO=None))[0].reason


@pytest.mark.parametrize("seed", range(8))
def test_noise_alone_never_passes(seed):
    assert not any(each.passed for each in screen(as_record(quake(seed, size=0, noise=2))))


@pytest.mark.parametrize("noise", [6, 9, 14, 20])
def test_a_weak_earthquake_in_noise_is_not_taken_for_a_late_trigger(noise):
    for seed in range(4):
        assert not screen(as_record(quake(seed, noise=noise)))[0].passed


def test_a_channel_that_nothing_can_mend_is_refused_alone():
    north, east, up = quake(1)
    east[900] = np.nan
    verdicts = screen(as_record([north, east, 0 * up]), {"Z": Decision(review="accepted")})
    found = [(each.passed, each.reason) for each in verdicts]
    assert found == [(True, ""), (False, "gaps in the samples"), (False, "dead channel")]
    assert screen(as_record([north[:20]]))[0].reason == "shorter than 3 s"
    assert "10 samples a second" in screen(as_record([north], dt=1.0))[0].reason


def test_clipping_in_one_channel_refuses_the_sensor():
    three = quake(1)
    north, *others = as_record(three).components
    flat = replace(north, samples=np.clip(band_pass(three[0], DT, None, 3), -12, 12))
    for clipped in (flat, replace(north, extras={"CLIPPED": "counts"})):
        assert {each.reason for each in screen(Record((clipped, *others)))} == {"clipped (N)"}


def test_velocity_is_screened_as_its_acceleration_and_kept_as_that():
    acc = [band_pass(each, DT, 0.05, 4) + 1e-3 * quake(2, size=0)[0] for each in quake(1)]
    record = as_record([integrate(each - each.mean(), DT) for each in acc], datatype="V-UC")
    verdict = screen(record, {"N": Decision(pick=P - 5, review="accepted")})[0]
    copy = processed(record.components[0], verdict)
    assert copy.datatype == "A" and copy.peak == pytest.approx(abs(acc[0]).max(), rel=0.03)
    short = Record(tuple(replace(each, channel="EHZ") for each in record.components))
    assert "short-period" in screen(short)[0].reason


def test_a_persons_decisions_overrule():
    weak = as_record(quake(1, size=0.01))
    decision = Decision(review="accepted").moving(pick=12.0, highpass=0.7)
    north, east, up = screen(weak, {"N": decision, "E": decision})
    assert north.passed and (east.pick, east.band.highpass) == (12, 0.7) and not up.passed
    assert Decision.stored(north.columns()).manual == ("pick", "highpass")
    assert not screen(as_record(quake(1)), {"N": Decision(review="rejected")})[0].passed


def test_corners_that_make_no_band_refuse_the_horizontals_and_stay_to_be_seen():
    wrong = Decision(review="accepted").moving(highpass=30.0)
    north, east, up = screen(as_record(quake(1)), {"N": wrong})
    assert (north.passed, east.passed, up.passed) == (False, False, True)
    assert "make no band" in north.reason and north.columns()["HIGHPASS"] == 30


@pytest.mark.parametrize(
    ("gap", "passing"), [(4, [False, True]), (21, [False, False]), (44, [True, False])]
)
def test_a_piece_passes_only_if_it_holds_p_and_the_shaking(gap, passing):
    """The gap lasts 2 s: in the noise, in the strong shaking, or in the coda."""
    three = quake(1, seconds=70, noise=0.0001)
    pieces = three[:, : round(gap / DT)], three[:, round((gap + 2) / DT) :]
    verdicts = [
        screen(as_record(piece, COMMENT=f"Piece {number} of 2, between gaps"))[0]
        for number, piece in enumerate(pieces, 1)
    ]
    assert [each.passed for each in verdicts] == passing
    assert all("gap" in each.reason for each in verdicts[gap < 15 :])


def test_band_auto_is_the_usual_filter_at_the_chosen_corners():
    record = as_record(quake(1))
    band = screen(record)[0].band
    auto = modify(record, parse_steps({"band": "AUTO"})).components[0]
    plain = band_pass(record.components[0].samples, DT, band.highpass, band.lowpass)
    assert f"low={band.highpass} high={band.lowpass}" in auto.history[-1] and auto.datatype == "A"
    assert np.abs(auto.samples - plain).max() < 0.003 * auto.peak
    cut = modify(record, Steps(band="auto", window=(P, 40))).components[0]
    assert cut.history[-1] == auto.history[-1]


def test_band_auto_names_what_it_refuses():
    outcome = modify_each(as_record(quake(1, size=0.01)), Steps(band="auto"))[0]
    assert isinstance(outcome, DataError) and "the noise" in str(outcome)
    with pytest.raises(UsageError, match="Leave out --order"):
        Steps(band="auto", order=2)


def test_an_aftershock_is_a_doubt_only_if_it_lengthens_the_duration():
    def reason(size):
        three = quake(1, seconds=120, size=100) + quake(2, p=80, seconds=120, size=size)
        return screen(as_record(three, MO=5.0))[0].reason

    assert reason(50) == "later shaking lengthens the durations"
    assert reason(10) == ""
