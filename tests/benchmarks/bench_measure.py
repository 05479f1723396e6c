"""`measure` of the bundled sample against release 0.1.0, whose `smtui` $SMTUI_BASELINE names."""

import os
import resource
import subprocess
import sys

import numpy as np

from tests.benchmarks.timing import Result

_ALL = "measure", "--jobs", "1", "--format", "csv"
_NONE = *_ALL, "--where", "mag>99"


def run():
    if not (baseline := os.environ.get("SMTUI_BASELINE")):
        sys.exit("set SMTUI_BASELINE to the path of release 0.1.0's smtui")
    apart = {name: value for name, value in os.environ.items() if name != "PYTHONPATH"}
    programs = ([sys.executable, "-m", "smtui"], None), ([baseline], apart)
    # The two take turns, so that a busy spell slows both.
    turns = [
        [
            [_seconds([*program, *words], env) for program, env in programs]
            for words in (_ALL, _NONE)
        ]
        for _ in range(9)
    ]
    whole, idle = np.min(turns, axis=0)
    for what, (own, peer) in (("whole process", whole), ("less its start-up", whole - idle)):
        what = f"Measuring the sample against 0.1.0, {what}"
        yield Result(what, own, peer, "s", "at least 2 times faster", bool(peer >= 2 * own))


def _seconds(command, environment):
    before = sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2])
    subprocess.run(command, env=environment, capture_output=True, check=True)
    return sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2]) - before
