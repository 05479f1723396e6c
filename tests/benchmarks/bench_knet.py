"""Reading K-NET files from disk, header and all, against ObsPy."""

import tempfile
from pathlib import Path

import numpy as np

from smtui.formats.archives.walk import walk
from smtui.formats.registry import read_file
from smtui.model.options import ReadOptions
from smtui.model.report import Report
from tests.benchmarks.timing import Result, best_seconds
from tests.formats.generators import knet

FILES = 30


def run():
    for samples in (6000, 12000, 30000):  # a minute, as short as they come, to five minutes
        with tempfile.TemporaryDirectory() as folder:
            yield _compare(Path(folder), samples)


def _compare(folder, samples):
    import obspy

    counts = np.random.default_rng(0).normal(-12000, 3000, samples).astype(int)
    paths = [folder / f"TST{number:03d}.EW" for number in range(FILES)]
    text = knet(counts)
    for path in paths:
        path.write_text(text)

    def ours():
        return [read_file(entry.load())[0] for entry in walk(paths, ReadOptions(), Report())]

    def theirs():  # told the format, which spares it the search that ours makes
        return [obspy.read(path, format="KNET")[0] for path in paths]

    trace = theirs()[0]
    in_gal = (trace.data - trace.data.mean()) * trace.stats.calib * 100
    np.testing.assert_allclose(ours()[0].component.samples, in_gal, atol=1e-9)
    rate, peer = (FILES * samples / best_seconds(work) / 1e6 for work in (ours, theirs))
    what = f"Read K-NET files of {samples:,} samples, against ObsPy"
    return Result(what, rate, peer, "million samples/s", "at least 5 times", rate >= 5 * peer)
