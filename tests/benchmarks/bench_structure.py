"""Spectral matching against reqpy-M, and constant-strength spectra against OpenSeesPy."""

import os
import time
import tracemalloc
from functools import partial
from pathlib import Path

import numpy as np

from smtui.analysis import asce7
from smtui.processing import (
    constant_ductility,
    constant_strength,
    find_pulse,
    match_spectrum,
    response_spectrum,
    rotd,
    sliding_block,
)
from tests.benchmarks.timing import Result, best_seconds
from tests.processing.shaking import G, recorded

DATA = Path(os.environ.get("SMTUI_TEST_DATA", Path(__file__).parents[3] / "shared" / "data"))
DT = 0.005
TARGET = asce7(1, 0.6)
JUDGED = np.geomspace(0.05, 4, 395)
PERIODS = np.geomspace(0.05, 10, 100)


def run():
    folder = DATA / "engineering" / "matching"
    seeds = [recorded(path)[0] for path in sorted(folder.glob("RSN175*.AT2"))]
    pair = np.array([each[: min(map(len, seeds))] for each in seeds])
    yield from _against_reqpy("a component", pair[:1], 5)
    yield from _against_reqpy("a RotD100 pair", pair, 20)
    yield _against_opensees(pair[0])
    yield from _scaling(pair)


def _matched(rows):
    return match_spectrum(rows, DT, JUDGED, TARGET.at(JUDGED)).samples


def _misfits(rows):
    if len(rows) == 2:
        return 100 * np.abs(rotd(*rows, DT, JUDGED, percentile=100) / TARGET.at(JUDGED) - 1)
    return 100 * np.abs(response_spectrum(rows[0], DT, JUDGED) / TARGET.at(JUDGED) - 1)


def _by_reqpy(rows, **settings):
    import reqpy_M as reqpy

    periods = np.geomspace(0.01, 10, 300)
    given = (*rows / G, 1 / DT, periods, TARGET.at(periods) / G)
    settings |= {"T1PSA": JUDGED[0], "T2PSA": JUDGED[-1]}
    if len(rows) == 2:
        found = reqpy.generate_rotdnn_compatible_record(*given, **settings)
        return G * np.array([found["sc1"], found["sc2"]])
    return G * reqpy.generate_single_component_compatible_record(*given, **settings)["sc"][None]


def _against_reqpy(what, rows, times):
    _by_reqpy(rows[:, :2000], nit=1)  # so that its compiling is not timed
    start = time.process_time()
    theirs = _by_reqpy(rows)
    peer, own = time.process_time() - start, best_seconds(partial(_matched, rows), 2)
    what = f"Matching {what} from 0.05 to 4 s, against reqpy-M"
    yield Result(what, own, peer, "s", f"at least {times} times faster", peer >= times * own)
    ours, theirs = _misfits(_matched(rows)), _misfits(theirs)
    for name, of in (("mean", np.mean), ("worst", np.max)):
        own, peer = float(of(ours)), float(of(theirs))
        yield Result(f"The same: {name} misfit", own, peer, "%", "closer", own < peer)


def _by_opensees(acc, period, limit, envelope):
    """With our own steps, in one call, and with a recorder for the peak: its quickest way."""
    import openseespy.opensees as ops

    omega, substeps = 2 * np.pi / period, int(np.ceil(40 * DT / period - 1e-9))
    ops.wipe()
    ops.model("basic", "-ndm", 1, "-ndf", 1)
    ops.node(1, 0.0)
    ops.node(2, 0.0, "-mass", 1.0)
    ops.fix(1, 1)
    ops.uniaxialMaterial("Steel01", 1, limit * omega**2, omega**2, 0.0)
    ops.element("zeroLength", 1, 1, 2, "-mat", 1, "-dir", 1)
    ops.timeSeries("Path", 1, "-dt", DT, "-values", *acc)
    ops.pattern("UniformExcitation", 1, 1, "-accel", 1)
    ops.rayleigh(0.1 * omega, 0.0, 0.0, 0.0)
    ops.recorder("EnvelopeNode", "-file", str(envelope), "-node", 2, "-dof", 1, "disp")
    ops.constraints("Plain")
    ops.numberer("Plain")
    ops.system("BandGeneral")
    ops.test("NormDispIncr", 1e-10, 20)
    ops.algorithm("Newton")
    ops.integrator("Newmark", 0.5, 0.25)
    ops.analysis("Transient")
    ops.analyze((len(acc) - 1) * substeps, DT / substeps)
    ops.wipe()
    return np.loadtxt(envelope)[-1]


def _against_opensees(acc):
    from tempfile import TemporaryDirectory

    ours = partial(constant_strength, acc, DT, PERIODS, 4)
    limits, values = response_spectrum(acc, DT, PERIODS, kind="sd") / 4, acc.tolist()
    with TemporaryDirectory() as folder:
        start, envelope = time.process_time(), Path(folder, "peak.txt")
        theirs = [
            _by_opensees(values, *each, envelope) for each in zip(PERIODS, limits, strict=True)
        ]
        peer = time.process_time() - start
    np.testing.assert_allclose(ours().sd, theirs, rtol=0.02)
    own, what = best_seconds(ours, 3), "Constant strength at 100 periods, against OpenSeesPy"
    return Result(what, own, peer, "s", "at least 5 times faster", peer >= 5 * own)


def _scaling(pair):
    """The record repeats, so that no length of it is quiet."""
    jobs = {
        "Matching a pair": _matched,
        "Constant strength": lambda rows: constant_strength(rows[0], DT, PERIODS, 4),
        "Constant ductility": lambda rows: constant_ductility(rows[0], DT, PERIODS, 4),
        "A pulse": lambda rows: find_pulse(*rows, DT),
        "A sliding block": lambda rows: sliding_block(rows[0], DT, [0.02, 0.05, 0.1]),
    }
    long = np.tile(pair, 13)[:, :100_000]
    for name, job in jobs.items():
        whole, quarter = (best_seconds(partial(job, long[:, :n]), 2) for n in (100_000, 25_000))
        what = f"{name}, 100,000 samples"
        against, is_linear = f"{what}, against 4 times that of 25,000", whole <= 5 * quarter
        yield Result(against, whole, 4 * quarter, "s", "linear: at most 1.25 times", is_linear)
        tracemalloc.start()
        job(long)
        megabytes = tracemalloc.get_traced_memory()[1] / 1e6
        tracemalloc.stop()
        # Python and NumPy themselves take some 40 MB of the 200.
        yield Result(
            f"{what}, peak allocation", megabytes, None, "MB", "under 160", megabytes < 160
        )
