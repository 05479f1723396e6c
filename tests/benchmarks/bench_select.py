"""Counting rows by two attributes, against a dbfread loop."""

import subprocess
import sys
import time

from smtui.sources.opening import open_source
from tests.benchmarks.catalogs import catalog
from tests.benchmarks.timing import Result, best_seconds
from tests.terminal import PROGRAM

_LOOP = (
    "import sys, dbfread\n"
    "print(sum(row['MO'] >= 6 and row['DIST'] < 80 for row in dbfread.DBF(sys.argv[1], 'utf-8')))"
)


def run():
    folder = catalog(100_000)
    counts = set()

    def process(*command):
        return lambda: counts.add(int(subprocess.check_output(command)))

    ours = process(PROGRAM, "select", folder, "--where", "mo>=6 dist<80", "--count")
    theirs = process(sys.executable, "-c", _LOOP, folder / "CATALOG.DBF")
    whole = best_seconds(ours, 7, time.perf_counter) * 1000
    peer = best_seconds(theirs, 3, time.perf_counter) * 1000
    rows = open_source([folder])
    counts.add(len(rows.select("mo>=6 dist<80")))
    assert len(counts) == 1
    further = best_seconds(lambda: rows.select("mo>=5.5 dist<120"), 20, time.perf_counter) * 1000
    what = "`select --count` on 100,000 rows, whole process, against a dbfread loop"
    yield Result(what, whole, peer, "ms", "15 times faster", peer >= 15 * whole)
    what = "A further query on the loaded columns, against the same"
    yield Result(what, further, peer, "ms", "1,000 times faster", peer >= 1000 * further)
