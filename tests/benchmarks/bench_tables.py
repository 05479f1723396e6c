"""Decoding dBASE columns against dbfread, and opening CSV tables against pandas."""

import csv
import os
import subprocess
import sys
import tempfile
from pathlib import Path

import dbfread
import numpy as np

from smtui.dbase.table import DbaseTable
from smtui.dbase.writer import write_table
from tests.benchmarks.catalogs import catalog
from tests.benchmarks.timing import Result, best_seconds, cost_of

_ROWS = 24_000
_LEVEL = 1.1  # within the scatter between runs
_PANDAS = """
import pathlib, re, sys, pandas
pandas.read_csv(sys.argv[1])
print(re.search("VmHWM:(.*)kB", pathlib.Path("/proc/self/status").read_text())[1])
"""


def run():
    path = catalog(_ROWS) / "CATALOG.DBF"

    def every_column():
        table = DbaseTable(path)
        table.load(field.name for field in table.fields)

    ours = best_seconds(every_column) * 1000
    peer = best_seconds(lambda: list(dbfread.DBF(path, "utf-8")), 1) * 1000
    yield Result("All 40 columns of 24,000 rows, against dbfread", ours, peer, "ms", "", None)

    with tempfile.TemporaryDirectory() as folder:
        copy = Path(folder, "COPY.DBF")
        ours = best_seconds(lambda: write_table(copy, DbaseTable(path)), 3) * 1000
        yield Result("Reading and writing those rows, against the same", ours, peer, "ms", "", None)

        for what, write in (
            ("A CSV table of 20,000 rows by 60 numbers", _write_numbers),
            ("A flatfile of 21,500 rows by 270 columns", _write_flatfile),
        ):
            write(path := Path(folder, "table.csv"))
            yield from _against_pandas(what, path)


def _against_pandas(what, path):
    """Whole processes, taken in turn: smtui shows the first rows, and pandas reads the table."""
    runs = [(cost_of("select", path, "--limit", 20), _pandas(path)) for _ in range(7)]
    ours, peer = min(cost.processor for cost, _ in runs), min(cost[0] for _, cost in runs)
    yield Result(f"{what}, against pandas", ours, peer, "s", "level", ours <= _LEVEL * peer)
    ours, peer = runs[0][0].memory, runs[0][1][1]
    yield Result("Its memory", ours, peer, "MB", "less", ours < peer)


def _pandas(path):
    before = os.times()
    done = subprocess.run([sys.executable, "-c", _PANDAS, path], capture_output=True, check=True)
    return sum(os.times()[2:4]) - sum(before[2:4]), int(done.stdout) * 1024 / 1e6


def _write_numbers(path):
    numbers = np.random.default_rng(1).lognormal(size=(20_000, 60))
    headings = ",".join(f"C{column}" for column in range(60))
    np.savetxt(path, numbers, "%.6g", ",", header=headings, comments="")


def _write_flatfile(path, count=21_500):
    """Shaped like NGA-West2's: names with commas, file names, missing codes and 111 ordinates."""
    random = np.random.default_rng(2)
    events, stations = np.sort(random.integers(1, 600, count)), random.integers(1, 4000, count)

    def numbers(low, high, decimals):
        return random.uniform(low, high, count).round(decimals)

    columns = {
        "Record Sequence Number": range(1, count + 1),
        "EQID": events,
        "Earthquake Name": [f"Place {event}, Land" for event in events],
        "YEAR": 1950 + events // 10,
        "MODY": 101 + events % 28,
        "Station Name": [f"Fire Station #{station}" for station in stations],
        "Station Sequence Number": stations,
        "Earthquake Magnitude": (3 + events % 50 / 10).round(1),
        "Mechanism Based on Rake Angle": events % 5,
        "Station Latitude": numbers(30, 45, 4),
        "Station Longitude": numbers(-125, -110, 4),
        "Vs30 (m/s) selected for analysis": numbers(150, 900, 2),
    }
    for heading in ("EpiD (km)", "HypD (km)", "Joyner-Boore Dist. (km)", "ClstD (km)"):
        columns[heading] = numbers(1, 300, 2)
    for channel in ("Horizontal 1", "Horizontal 2", "Vertical"):
        names = (f"EV{e}\\{s}{channel[-1]}.AT2" for e, s in zip(events, stations, strict=True))
        columns[f"File Name ({channel})"] = list(names)
    periods = np.linspace(0.01, 20, 111)
    for heading in ("PGA (g)", "PGV (cm/sec)", *(f"T{period:.3f}S" for period in periods)):
        columns[heading] = [f"{value:.7g}" for value in random.lognormal(-4, 2, count)]
    for place in range(25):
        columns[f"Class {place}"] = random.choice(["A", "CDMG", "GROUND LEVEL", "-999"], count)
    while len(columns) < 270:
        known = random.random(count) < 0.5
        columns[f"Figure {len(columns)}"] = np.where(known, numbers(0, 400, 2), -999)
    with path.open("w", newline="") as file:
        csv.writer(file).writerows([list(columns), *zip(*columns.values(), strict=True)])
