"""The bundled sample, against figures that others have published."""

from collections import Counter

import numpy as np
import pytest
from dbfread import DBF

from smtui.model.report import Report
from smtui.model.units import G
from smtui.sources.opening import open_source, sample_folder
from smtui.store.verify import verify

FOLDER = sample_folder()


@pytest.fixture(scope="module")
def sample():
    return open_source([FOLDER])


@pytest.fixture(scope="module")
def rows(sample):
    return {row["RECID"]: row for row in sample.dicts()}


def test_it_is_sound_and_its_measures_are_current():
    result = verify(FOLDER, report=Report())
    assert (result.faults, result.waveforms, result.measures) == ([], 68, 68)


def test_it_is_small_and_holds_no_originals():
    assert sum(path.stat().st_size for path in FOLDER.rglob("*") if path.is_file()) <= 8_000_000
    assert not (FOLDER / "ARCHIVE").exists()


def test_another_reader_finds_three_earthquakes_at_23_stations():
    catalog = list(DBF(FOLDER / "CATALOG.DBF", encoding="utf-8"))
    records = Counter((row["EVNAME"], row["STID"], row["INSTRID"]) for row in catalog)
    assert Counter(name for name, *_ in records) == {
        "Nisqually": 13,
        "South Napa": 7,
        "Ridgecrest": 3,
    }
    assert {station: count for (_, station, _), count in records.items() if count != 3} == {
        "1760": 2
    }
    assert {row["DATATYPE"] for row in catalog} == {"A-UC"}


# From the V1 headers: the peak in g, and its time after the origin at 03:19:53.04.
@pytest.mark.parametrize(
    ("recid", "peak", "seconds"),
    [
        ("RID.CCC.E", 0.5666587, 23.37),
        ("RID.CLC.E", 0.3442498, 9.32),
        ("RID.TOW2.E", 0.4373068, 11.74),
    ],
)
def test_ridgecrest_peaks_are_the_agencys(sample, rows, recid, peak, seconds):
    component = sample.component(list(rows).index(recid))
    assert rows[recid]["MAXACC"] == pytest.approx(peak * G, rel=1e-5)
    at = component.start + np.abs(component.samples).argmax() * component.dt
    assert at - 1562383193.04 == pytest.approx(seconds, abs=0.001)


# From the USGS's table of the Ridgecrest sequence, which it made from the network's own counts.
@pytest.mark.parametrize(
    ("station", "km", "rotd50"),
    [("CCC", 34.47, 52.76), ("CLC", 5.13, 17.82), ("TOW2", 15.58, 41.68)],
)
def test_ridgecrest_distances_and_spectra_are_the_usgss(sample, rows, station, km, rotd50):
    from smtui.processing import rotd

    assert rows[f"RID.{station}.N"]["DIST"] == pytest.approx(km, abs=0.05)
    north, east = sample.record(list(rows).index(f"RID.{station}.N")).horizontals
    count = min(len(north.samples), len(east.samples))
    (ours,) = rotd(north.samples[:count], east.samples[:count], north.dt, [1.0])
    assert ours / G * 100 == pytest.approx(rotd50, rel=0.02)


def test_angles_are_the_true_ones_and_nothing_is_invented(rows):
    assert (rows["NIS.TKCO.W"]["HORANG"], rows["NIS.TKCO.UP"]["VERANG"]) == (270, 0)
    assert (rows["RID.CLC.N"]["VS30"], rows["RID.CLC.N"]["SOIL"]) == (1464, "1")
    assert len({row["STID"] for row in rows.values() if "VS30" in row}) == 8
    assert all(("SOIL" in row) == ("VS30" in row) for row in rows.values())
    assert not any(name in row for row in rows.values() for name in ("FAULT", "STRUCT", "INTMAX"))
