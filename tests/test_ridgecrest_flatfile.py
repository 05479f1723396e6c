"""The bundled flatfile, as a file."""

import csv
import gzip

import pytest

from smtui.model.units import G
from smtui.sources.opening import open_source, sample_folder


@pytest.fixture(scope="module")
def rows():
    with gzip.open(sample_folder() / "ridgecrest.csv.gz", "rt", newline="") as file:
        return list(csv.DictReader(file))


def test_it_holds_the_near_records_without_the_periods_that_are_wrong(rows):
    assert (len(rows), len({row["EarthquakeId"] for row in rows})) == (2995, 122)
    assert max(float(row["JoynerBooreDistance"]) for row in rows) <= 100
    assert min(float(name[3:-1]) for name in rows[0] if name.startswith("SA(")) == 0.1


def test_its_spectra_are_those_of_the_samples_own_records(rows):
    from smtui.processing import rotd

    horizontals = open_source([sample_folder()]).select("stid=CLC verang=90")
    north, east = horizontals.components()
    length = min(len(north.samples), len(east.samples))
    ours = rotd(north.samples[:length], east.samples[:length], north.dt, [0.1, 1, 3])
    row = next(r for r in rows if (r["EarthquakeId"], r["StationCode"]) == ("ci38457511", "CLC"))
    theirs = [float(row[f"SA({period:.3f})"]) * G / 100 for period in (0.1, 1, 3)]
    assert list(ours) == pytest.approx(theirs, rel=0.03)
