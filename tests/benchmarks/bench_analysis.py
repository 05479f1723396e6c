"""Charts of a million rows, against a query on the same catalog."""

import subprocess
import time
from functools import partial

from smtui.charts.drawing.terminal import draw
from smtui.sources.opening import open_source
from smtui.studies import overview
from smtui.studies.study import Request
from tests.benchmarks.catalogs import catalog
from tests.benchmarks.timing import Result, best_seconds
from tests.terminal import PROGRAM

_QUERY = "mo>=6 dist<80 soil=1,2"
_WIDTH, _HEIGHT = 160, 48
_CHARTS = (
    (overview.HISTOGRAMS, {}),
    (overview.SCATTER, {"y": "MO", "log": "x"}),
    (overview.SCATTER, {"y": "MO", "log": "x", "by": "SOIL"}),
    (overview.MAP, {}),
    (overview.SUMMARY, {"by": "SOIL"}),
)


def run():
    folder = catalog(1_000_000)

    def process(*words):
        command = [PROGRAM, words[0], folder, *words[1:]]
        work = partial(subprocess.run, command, capture_output=True, check=True)
        return best_seconds(work, 5, time.perf_counter) * 1000

    size = ("--plot", f"--width={_WIDTH}", f"--height={_HEIGHT}")
    for study, texts in _CHARTS:
        words = [study.command[0], *study.flags(texts)]
        query, ours = process("select", "--where", _QUERY, "--count"), process(*words, *size)
        what = f"`{' '.join(words)}` of 1,000,000 rows, whole process, against `select --count`"
        yield Result(what, ours, query, "ms", "within 2 times", ours <= 2 * query)

    rows = open_source([folder])
    query = best_seconds(lambda: rows.select(_QUERY)) * 1000

    def chart(study, texts):
        draw(study.run(Request(rows), texts).figure(), _WIDTH, _HEIGHT, "braille", True)

    for study, texts in _CHARTS:
        words = [study.command[0], *study.flags(texts)]
        ours = best_seconds(partial(chart, study, texts), 3) * 1000
        what = f"`{' '.join(words)}` drawn from loaded columns, against a further query"
        yield Result(what, ours, query, "ms", "", None)
