"""From launch to the first drawn preview, and the charts' own share of that."""

import subprocess
import sys
import time
from statistics import median

from tests.benchmarks.bench_app import _EMPTY_APP, SIZE, _seconds_to_first_row
from tests.benchmarks.timing import Result
from tests.terminal import Terminal

_LIMIT = 1.6
_RUNS = 31
_TIMED = """
import time, rich.text, smtui
component = smtui.open().component(0)
start = time.process_time()
{}
print(time.process_time() - start)
"""
_FIRST_CHART = """
from smtui.charts.drawing.terminal import draw
from smtui.charts.records import traces
draw(traces([component]), 120, 16)
"""


def run():
    pairs = [
        (_seconds_to_preview(), _seconds_to_first_row("-c", _EMPTY_APP, program=sys.executable))
        for _ in range(_RUNS)
    ]
    ours, peer = (1000 * median(times) for times in zip(*pairs, strict=True))
    what = "Launch to the first drawn preview, against an empty Textual app with NumPy"
    yield Result(what, ours, peer, "ms", f"at most {_LIMIT} times", ours <= _LIMIT * peer)
    ours, peer = (_processor_ms(work) for work in (_FIRST_CHART, "import plotext"))
    what = "Importing the charts and drawing a first trace, against importing plotext"
    yield Result(what, ours, peer, "ms", "at most a quarter", ours <= peer / 4)


def _seconds_to_preview():
    with Terminal(size=SIZE, OPENBLAS_NUM_THREADS="1") as terminal:
        start = time.perf_counter()
        terminal.child.expect_exact("⣿".encode())
        return time.perf_counter() - start


def _processor_ms(work):
    command = [sys.executable, "-c", _TIMED.format(work)]
    return 1000 * min(float(subprocess.check_output(command)) for _ in range(5))
