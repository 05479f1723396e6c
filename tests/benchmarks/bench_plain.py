"""Reading plain columns with all their checks, against NumPy's loadtxt when told the layout."""

import io
from functools import partial

import numpy as np

from smtui.formats.parsing.reading import RawFile
from smtui.formats.registry import read_file
from tests.benchmarks.timing import Result, best_seconds
from tests.formats.plain.printed import column, motion, table

SAMPLES = 500_000
TITLE = "dt = 0.01 s, in gal\n"


def run():
    gal, times = motion(count=SAMPLES), np.arange(SAMPLES) / 100
    three = table(times, gal, -gal, gal / 2, field="%.6f")
    remarks = table(times, gal, ["checked"] * SAMPLES, field="%.6f")
    for what, text, settings in (
        ("one number a line", TITLE + column(gal), {}),
        ("eight a line", TITLE + column(gal, 8), {}),
        (
            "a CSV of time and three components",
            f"t,N (gal),E (gal),Z (gal)\n{three}",
            {"delimiter": ","},
        ),
        (
            "a CSV with remarks",
            f"t,N (gal),Remarks\n{remarks}",
            {"delimiter": ",", "usecols": (0, 1)},
        ),
    ):
        data = text.encode()
        np.testing.assert_allclose(_ours(data), gal, atol=1e-4)
        ours, peer = (
            best_seconds(x, 3) for x in (partial(_ours, data), partial(_numpy, data, settings))
        )
        what = f"Read {SAMPLES:,} samples, {what}, against loadtxt"
        yield Result(what, ours, peer, "s", "at most 3 times", ours <= 3 * peer)


def _ours(data):
    return read_file(RawFile("record", data))[0].component.samples


def _numpy(data, settings):
    return np.loadtxt(io.BytesIO(data), skiprows=1, **settings)
