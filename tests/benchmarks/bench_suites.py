"""A suite from a flatfile of NGA-West2's size, against opening that flatfile."""

import csv
import os
import re
import tempfile
from functools import partial
from pathlib import Path

import numpy as np

from smtui.analysis import match
from smtui.sources.opening import open_source
from tests.benchmarks.timing import Result, best_seconds, cost_of

_ROWS = 21_000
_DATA = Path(os.environ.get("SMTUI_TEST_DATA", Path(__file__).parents[3] / "shared/data"))
_SUITES = {
    "ASCE 7": {"target": "asce7:sms=1.5,sm1=0.9", "code": "asce7", "period": 1},
    "Eurocode 8": {"target": "ec8:ag=0.2,ground=B", "code": "ec8", "period": 1},
    "conditional": {"target": "cs:mag=7,dist=20,vs30=500,period=0.5,epsilon=1", "count": 11},
}


def _enlarged(path):
    """The real rows over and over, each time as other earthquakes with other spectra."""
    with (_DATA / "flatfiles/nga_w2_selected.csv").open(encoding="utf-8-sig") as file:
        headings, *rows = csv.reader(file)
    spectral = [at for at, text in enumerate(headings) if re.fullmatch(r"T[\d.]+S", text)]
    number, event = headings.index("Record Sequence Number"), headings.index("EQID")
    random = np.random.default_rng(0)
    with path.open("w", encoding="utf-8", newline="") as file:
        writer = csv.writer(file)
        writer.writerow(headings)
        for place in range(_ROWS):
            row = list(rows[place % len(rows)])
            row[number], row[event] = place + 1, int(row[event]) + 1000 * (place // len(rows))
            changes = np.exp(np.cumsum(random.normal(0, 0.05, len(spectral))))
            for at, change in zip(spectral, changes, strict=True):
                row[at] = f"{float(row[at]) * change:.6g}" if float(row[at]) > 0 else row[at]
            writer.writerow(row)


def run():
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "flatfile.csv"
        _enlarged(path)
        opening = best_seconds(partial(open_source, [path]), 3)
        counting = min(cost_of("select", path, "--count").processor for _ in range(3))
        for name, settings in _SUITES.items():
            what = f"{name} suite from {_ROWS:,} flatfile rows"
            ours = best_seconds(lambda own=settings: match(open_source([path]), **own), 3)
            against = f"{what}, opening included, against opening them"
            yield Result(against, ours, opening, "s", "within 2 times", ours <= 2 * opening)
            flags = [f"--{flag}={value}" for flag, value in settings.items()]
            ours = min(cost_of("match", path, *flags).processor for _ in range(3))
            against = f"{what}, whole process, against `select --count`"
            yield Result(against, ours, counting, "s", "within 2 times", ours <= 2 * counting)
