"""Decoding dBASE columns and reading a flatfile, against the plain ways to do the same."""

import csv
import tempfile
from pathlib import Path

import dbfread
import numpy as np

from smtui.dbase.table import DbaseTable
from smtui.dbase.writer import write_table
from smtui.formats.tables.delimited import read_csv
from tests.benchmarks.catalogs import catalog
from tests.benchmarks.timing import Result, best_seconds

_ROWS = 24_000


def run():
    path = catalog(_ROWS) / "CATALOG.DBF"

    def every_column():
        table = DbaseTable(path)
        table.load(field.name for field in table.fields)

    ours = best_seconds(every_column) * 1000
    peer = best_seconds(lambda: list(dbfread.DBF(path, "utf-8")), 1) * 1000
    yield Result("All 40 columns of 24,000 rows, against dbfread", ours, peer, "ms", "", None)

    with tempfile.TemporaryDirectory() as folder:
        copy, flatfile = Path(folder, "COPY.DBF"), Path(folder, "flat.csv")
        ours = best_seconds(lambda: write_table(copy, DbaseTable(path)), 3) * 1000
        yield Result("Reading and writing those rows, against the same", ours, peer, "ms", "", None)

        numbers = np.random.default_rng(1).lognormal(size=(5000, 200))
        headings = ",".join(f"C{column}" for column in range(200))
        np.savetxt(flatfile, numbers, "%.6g", ",", header=headings, comments="")

        def plainly():
            with flatfile.open() as file:
                return [[float(cell) for cell in row.values()] for row in csv.DictReader(file)]

        ours, peer = best_seconds(lambda: read_csv(flatfile), 3), best_seconds(plainly, 3)
        what = "A CSV table of a million cells, against csv.DictReader and float"
        yield Result(what, ours * 1000, peer * 1000, "ms", "", None)
