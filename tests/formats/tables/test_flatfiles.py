"""The public NGA-West2 and ESM samples, cell by cell against the csv module's reading of them."""

import csv
import math
import re

import numpy as np
import pytest

import smtui
from tests.cli.records import column, rows
from tests.cli.test_select import smtui as run
from tests.tui.driving import running

G = 980.665
FILES = {"nga": ("nga_w2_selected.csv", ","), "esm": ("esm_sa_flatfile_2018.csv", ";")}


class Sample:
    def __init__(self, folder, kind):
        name, self.separator = FILES[kind]
        self.path = folder / "flatfiles" / name
        with self.path.open(newline="") as file:
            self.raw = list(csv.DictReader(file, delimiter=self.separator))
        self.found = rows("select", self.path)

    def numbers(self, heading, factor=1):
        return [None if (n := value(row[heading])) is None else n * factor for row in self.raw]

    def check(self, name, heading, factor=1):
        assert agree(column(self.found, name), self.numbers(heading, factor)), name

    def rewritten(self, path, change, separator=None, encoding="utf-8"):
        """The first rows again, with `change(heading, cell)` in each cell."""
        with path.open("w", newline="", encoding=encoding) as file:
            writer = csv.writer(file, delimiter=separator or self.separator)
            writer.writerow(self.raw[0])
            writer.writerows([change(*cell) for cell in row.items()] for row in self.raw[:8])
        return path


def agree(ours, theirs):
    return np.allclose(np.array(ours, float), np.array(theirs, float), 1e-11, 0, equal_nan=True)


def value(cell):
    if cell.strip() in ("", "-999", "-999.0"):
        return None
    try:
        return float(cell)
    except ValueError:
        return cell.strip()


@pytest.fixture(scope="module")
def nga(public_data):
    return Sample(public_data, "nga")


@pytest.fixture(scope="module")
def esm(public_data):
    return Sample(public_data, "esm")


@pytest.fixture(scope="module", params=FILES)
def sample(request):
    return request.getfixturevalue(request.param)


def test_nga_units_and_missing_codes(nga):
    for name, heading in {
        "MO": "Earthquake Magnitude",
        "EVLAT": "Hypocenter Latitude (deg)",
        "EVLON": "Hypocenter Longitude (deg)",
        "EVDEPTH": "Hypocenter Depth (km)",
        "STLAT": "Station Latitude",
        "STLON": "Station Longitude",
        "VS30": "Vs30 (m/s) selected for analysis",
        "DIST": "ClstD (km)",
        "RRUP": "ClstD (km)",
        "RJB": "Joyner-Boore Dist. (km)",
        "REPI": "EpiD (km)",
        "RHYPO": "HypD (km)",
        "MAXVEL": "PGV (cm/sec)",
        "MAXDISP": "PGD (cm)",
    }.items():
        nga.check(name, heading)
    nga.check("MAXACC", "PGA (g)", G)
    nga.check("PGA", "PGA (g)", G)
    periods = [heading for heading in nga.raw[0] if re.fullmatch(r"T[\d.]+S", heading)]
    assert len(periods) == 22
    for heading in periods:
        nga.check(heading[:-1].replace(".", "_"), heading, G)
    assert column(nga.found, "MAXACC").count(None) == 26


def test_nga_keys_dates_and_codes(nga):
    for raw, row in zip(nga.raw, nga.found, strict=True):
        day, clock = raw["MODY"].zfill(4), value(raw["HRMN"])
        assert row["DATE"] == f"{raw['YEAR']}-{day[:2]}-{day[2:]}"
        assert row["TIME"] == (None if clock is None else clock * 100)
        assert (row["RECID"], row["EVID"]) == ("RSN" + raw["Record Sequence Number"], raw["EQID"])
        assert (row["EVNAME"], row["STNAME"]) == (
            raw["Earthquake Name"],
            value(raw["Station Name"]),
        )
        assert row["DISTTYPE"] == "D4"
    faults = {row["EVNAME"]: row["FAULT"] for row in nga.found}
    assert [faults[name] for name in ("Landers", "Northridge-01", "Loma Prieta")] == ["1", "4", "5"]


def test_the_names_that_all_flatfiles_share(nga, esm):
    nga.check("MW", "Earthquake Magnitude")
    nga.check("FMIN", "Lowest Usable Freq - Ave. Component (Hz)")
    esm.check("MW", "Mw")
    assert set(column(nga.found + esm.found, "COMPONENT")) == {"rotd50"}
    assert [nga.found[0][name] for name in ("HIGHPASS", "LOWPASS", "TMAX")] == [0.1, 13, 8]
    assert [esm.found[0][name] for name in ("HIGHPASS", "LOWPASS", "FMIN")] == [0.1, 25, 0.125]


def test_esm_units_and_missing_values(esm):
    for name, heading in {
        "EVLAT": "ev_latitude",
        "EVLON": "ev_longitude",
        "EVDEPTH": "ev_depth_km",
        "STLAT": "st_latitude",
        "STLON": "st_longitude",
        "VS30": "vs30_m_sec",
        "DIST": "epi_dist",
        "RJB": "JB_dist",
        "RRUP": "rup_dist",
        "MAXACC": "rotD50_pga",
        "MAXVEL": "rotD50_pgv",
        "MAXDISP": "rotD50_pgd",
        "D5_95": "rotD50_T90",
        "ARIAS": "rotD50_ia",
    }.items():
        esm.check(name, heading)
    periods = [heading for heading in esm.raw[0] if re.fullmatch(r"rotD50_T\d+_\d+", heading)]
    assert len(periods) == 36
    for heading in periods:
        esm.check(heading.removeprefix("rotD50_"), heading)


def test_esm_keys_dates_and_magnitudes(esm):
    assert len(set(column(esm.found, "RECID"))) == 98
    for raw, row in zip(esm.raw, esm.found, strict=True):
        day, clock = raw["event_time"].split()
        assert (row["DATE"], row["TIME"]) == (day, float(clock.replace(":", "")))
        assert (row["EVID"], row["STID"]) == (raw["event_id"], raw["station_code"])
        assert row["MO"] == value(raw["ML"] or raw["Mw"] or raw["EMEC_Mw"] or raw["Ms"])
        assert row["FAULT"] == {"SS": "1", "NF": "2", "TF": "4"}.get(raw["fm_type_code"])


def test_positions_give_the_stated_distances_and_vs30_the_soil(sample):
    table = smtui.open(sample.path)
    assert np.nanpercentile(np.abs(table.numbers("R") - table.numbers("REPI")), 98) < 0.5
    for row in sample.found:
        vs30 = row["VS30"]
        assert row["SOIL"] == (vs30 and ("1" if vs30 > 700 else "3" if vs30 < 250 else "2"))


def test_import_loses_no_cell(sample, tmp_path):
    assert run("import", tmp_path / "db", sample.path).exit_code == 0
    stored = rows("select", tmp_path / "db")
    columns = [
        [value(cell) if isinstance(cell, str) else cell for cell in column(stored, name)]
        for name in stored[0]
    ]
    by_first = {}
    for each in columns:
        by_first.setdefault(each[0], []).append(each)
    for heading in sample.raw[0].keys() - {"event_time"}:
        if re.fullmatch(r"PGA \(g\)|T[\d.]+S", heading):
            name = "PGA" if heading[0] == "P" else heading[:-1].replace(".", "_")
            assert agree(column(stored, name), sample.numbers(heading, G)), heading
        else:
            wanted = [value(row[heading]) for row in sample.raw]
            if heading == "Station Sequence Number":  # a station with no number is given a key
                wanted = [own or row["STID"] for own, row in zip(wanted, stored, strict=True)]
            assert wanted in by_first[wanted[0]], heading
    for name in ("DATE", "TIME", "RECID"):
        assert column(stored, name) == column(sample.found, name)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_as_a_european_spreadsheet_saves_it(sample, tmp_path, encoding):
    def european(heading, cell):
        cell = re.sub(r"^(\d{4})-(\d\d)-(\d\d) ", r"\3.\2.\1 ", cell)
        return cell.replace(".", ",") if re.fullmatch(r"-?\d*\.\d+(E-\d+)?", cell) else cell

    plain = sample.rewritten(tmp_path / "plain.csv", lambda heading, cell: cell)
    saved = sample.rewritten(tmp_path / "saved.csv", european, ";", encoding)
    assert rows("select", saved) == rows("select", plain)


def test_esm_headings_retyped_as_words(esm, tmp_path):
    headings, body = esm.path.read_text().split("\n", 1)
    (tmp_path / "t.csv").write_text(headings.replace("_", " ").title() + "\n" + body)
    found = rows("select", tmp_path / "t.csv")
    for name in ("RECID", "DATE", "MO", "DIST", "T0_200", "T10_000", "LOCATION"):
        assert column(found, name) == column(esm.found, name)


def test_an_unreadable_number_is_told_and_its_column_kept(nga, tmp_path):
    path = nga.rewritten(tmp_path / "t.csv", lambda h, c: f"ca. {c}" if h == "EpiD (km)" else c)
    assert "'ca. 118.26', could not be read" in run("select", path).stderr
    first = rows("select", path)[0]
    assert (first["REPI"], first["EPID"]) == (None, "ca. 118.26")


def test_esm_displacements_become_pseudo_accelerations(esm, tmp_path):
    def displacement(heading, cell):
        found = re.fullmatch(r"rotD50_T(\d+)_(\d+)", heading)
        period = found and float(f"{found[1]}.{found[2]}")
        return float(cell) * (period / 2 / math.pi) ** 2 if period else cell

    found = rows("select", esm.rewritten(tmp_path / "sd.csv", displacement))
    assert column(found, "T1_000") == pytest.approx(column(esm.found[:8], "T1_000"))


def test_nga_at_another_damping_is_not_taken_for_5_percent(nga, tmp_path):
    path = nga.rewritten(tmp_path / "t.csv", lambda h, c: "10" if h == "Damping (%)" else c)
    first = rows("select", path)[0]
    assert (first["S1_000"], "T1_000" in first) == (nga.found[0]["T1_000"], False)


def test_select_and_fit_agree_with_the_raw_columns(nga):
    headings = ("Earthquake Magnitude", "ClstD (km)", "PGA (g)")
    raw = np.array([nga.numbers(heading) for heading in headings], float)
    magnitude, distance, peak = raw[:, ~np.isnan(raw).any(axis=0)]
    count = run("select", nga.path, "--where", "mag>=6.5 dist<20 maxacc>0.3g", "--count").stdout
    assert int(count) == np.sum((magnitude >= 6.5) & (distance < 20) & (peak > 0.3))
    design = np.column_stack([np.ones(len(peak)), magnitude, np.log10(distance)])
    fitted = column(rows("fit", nga.path, "--model", "linear"), "VALUE")[:3]
    assert fitted == pytest.approx(np.linalg.lstsq(design, np.log10(peak * G))[0], rel=1e-5)


def test_the_map_has_every_event(sample):
    events = len(set(column(sample.found, "EVID")))
    assert f"{events} events" in run("map", sample.path, "--width", "100").stdout


def test_match_finds_a_row_from_half_its_spectrum(sample, tmp_path):
    row = sample.found[1]
    periods = [name for name in row if re.fullmatch(r"T\d+_\d+", name)]
    lines = [f"{name[1:].replace('_', '.')},{row[name] / 2}" for name in periods]
    (tmp_path / "target.csv").write_text("\n".join(["PERIOD,PSA (cm/s2)", *lines]))
    (best,) = rows("match", sample.path, "--target", tmp_path / "target.csv", "--count", "1")
    assert (best["RECID"], best["SCALE"]) == (row["RECID"], pytest.approx(0.5))


async def test_the_smcat_form_counts_rows(sample):
    strong = sum((row["MO"] or 0) > 6 for row in sample.found)
    async with running(smtui.open(sample.path)) as session:
        await session.press("f")
        await session.type("\t" * 6 + ">6")
        assert f"{strong} of {len(sample.raw)}  MO>6" in session.text
