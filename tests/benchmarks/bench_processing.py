"""Response spectra, RotD and smoothing against esi-core, pyrotd and pykooh, on one thread.

A cold call builds its oscillators. A warm one finds them built, as every record of a batch does
after the first at its sampling interval. The peers keep nothing between calls.
"""

import os
import tracemalloc
from functools import partial
from pathlib import Path

import numpy as np

from smtui.formats.parsing.reading import RawFile
from smtui.formats.registry import read_file
from smtui.processing import fourier_spectrum, konno_ohmachi, oscillator, response_spectrum, rotd
from smtui.processing.response import DEFAULT_PERIODS
from tests.benchmarks.timing import Result, best_seconds

PERIODS = np.geomspace(0.05, 10, 100)
DT = 0.005


def run():
    one, other = (_anaheim(azimuth) for azimuth in ("360", "090"))
    steady = 100 * np.sin(2 * np.pi * DT * np.arange(one.size))
    yield from _against_c(f"PSA, 100 periods from 0.05 s, {one.size:,} samples", one, PERIODS, 8)
    yield from _against_c("The same, from 0.01 s", one, np.array(DEFAULT_PERIODS), 8)
    yield from _against_c("The same, of a steady sine (worst case)", steady, PERIODS, None)
    yield from _against_pyrotd(one, other)
    yield from _against_pykooh(one)
    yield from _scaling(one)


def _anaheim(azimuth):
    data = os.environ.get("SMTUI_TEST_DATA", Path(__file__).parents[3] / "shared" / "data")
    path = Path(data, "records", "peer", f"RSN8883_14383980_13849{azimuth}.AT2")
    (reading,) = read_file(RawFile(path.name, path.read_bytes()))
    return reading.component.samples.astype(np.float64)


def _cold(work):
    oscillator._bank.cache_clear()
    return work()


def _race(what, ours, theirs, times, rounds=7):
    """The two take turns, so that a busy spell slows both."""
    turns = [(best_seconds(ours, 5), best_seconds(theirs, 1)) for _ in range(rounds)]
    own, peer = 1000 * np.min(turns, axis=0)
    target = f"at least {times} times faster" if times else ""
    return Result(what, own, peer, "ms", target, bool(peer >= times * own) if times else None)


def _against_c(what, acc, periods, times):
    from esi_core.gmprocess.metrics.oscillators import calculate_spectrals

    # Short periods need finer samples. The peer is handed them ready made.
    factors = np.ceil(np.round(10 * DT / periods, 6)).astype(int)
    index = np.arange(acc.size)
    fine = {n: np.interp(np.arange(index[-1] * n + 1) / n, index, acc) for n in set(factors)}

    def theirs():
        runs = (
            calculate_spectrals(fine[n], fine[n].size, DT / n, n / DT, period, 0.05)
            for period, n in zip(periods, factors, strict=True)
        )
        return np.array([np.abs(each[2]).max() for each in runs]) * (2 * np.pi / periods) ** 2

    ours = partial(response_spectrum, acc, DT, periods)
    np.testing.assert_allclose(ours(), theirs(), rtol=1e-5)
    yield _race(f"{what}, cold, against esi-core", partial(_cold, ours), theirs, times)
    yield _race(f"{what}, warm, against esi-core", ours, theirs, times and 14)


def _against_pyrotd(one, other):
    import pyrotd

    pyrotd.processes = 1

    def theirs():
        return pyrotd.calc_rotated_spec_accels(DT, one, other, 1 / PERIODS, 0.05, [50]).spec_accel

    ours = partial(rotd, one, other, DT, PERIODS)
    # pyrotd works by FFT, which wraps round, so it is only near.
    assert np.median(np.abs(ours() / theirs() - 1)) < 0.01
    yield _race("RotD50, 100 periods, cold, against pyrotd", partial(_cold, ours), theirs, 10, 3)


def _against_pykooh(acc, count=100):
    import pykooh

    hertz, spectrum = fourier_spectrum(acc, DT)
    batch = spectrum * np.random.default_rng(0).uniform(0.5, 2, (count, spectrum.size))
    centres = np.geomspace(0.1, 50, 200)
    ours = partial(konno_ohmachi, hertz, batch, centres)

    def each():
        return [pykooh.smooth(centres, hertz, row, 40) for row in batch]

    def cached():
        smoother = pykooh.CachedSmoother(hertz, centres, 40)
        return [smoother(row) for row in batch]

    what = f"Konno-Ohmachi, {count} spectra at {centres.size} frequencies, against pykooh's"
    for name, theirs in (("smooth", each), ("CachedSmoother", cached)):
        np.testing.assert_allclose(ours(), theirs(), rtol=1e-4)
        yield _race(f"{what} {name}", ours, theirs, 5, 2)


def _scaling(acc):
    def spectrum(samples, periods):
        signal, wanted = np.resize(acc, samples), np.geomspace(0.01, 10, periods)
        return partial(_cold, partial(response_spectrum, signal, DT, wanted))

    large = spectrum(1_000_000, 300)
    tracemalloc.start()
    large()
    megabytes = tracemalloc.get_traced_memory()[1] / 1e6
    tracemalloc.stop()
    what = "PSA of a million samples at 300 periods"
    yield Result(f"{what}, peak allocation", megabytes, None, "MB", "under 200 MB", megabytes < 200)
    for name, small in (("samples", spectrum(250_000, 300)), ("periods", spectrum(1_000_000, 75))):
        turns = [(best_seconds(large, 1), 4 * best_seconds(small, 1)) for _ in range(7)]
        whole, scaled = 1000 * np.min(turns, axis=0)
        yield Result(
            f"{what}, against 4 times that of a quarter of the {name}",
            *(whole, scaled, "ms", "linear: at most 1.25 times", whole <= 1.25 * scaled),
        )
