"""Other people's databases: the paper's misprints, DOS habits, and damage."""

import numpy as np
import pytest

from smtui.errors import DataError, UsageError
from smtui.model.options import ReadOptions
from smtui.sources.opening import open_source
from tests.dos import dos_database, write_table


def edited(tmp_path, row=(), entry=(), **settings):
    """The database with its first component changed."""

    def edit(catalog_row, index_row):
        if catalog_row["recid"] == "GAZ76KAR.NS":
            catalog_row.update(row)
            index_row.update(entry)

    dos_database(tmp_path / "db", edit=edit, **settings)
    return open_source([tmp_path / "db"])


def test_samples_come_back_bit_for_bit(dos):
    folder, samples = dos
    found = {each.recid: each.samples.tobytes() for each in open_source([folder]).components()}
    assert found == {recid: series.tobytes() for recid, series in samples.items()}


def test_misprinted_names_and_dos_text(dos):
    first = next(open_source([dos[0]]).dicts())
    assert (first["MO"], first["EVLON"], first["STLON"]) == (6.8, 63.47, 63.47)
    assert (first["DATE"], first["EVNAME"], first["OPERATOR"]) == (19760517, "Газли", "ИФЗ")


def test_missing_values(dos):
    rows = open_source([dos[0]])
    north, _, up = list(rows.dicts())[6:]
    assert not {"MO", "DATE", "TIME", "EVLAT", "EVLON", "DIST", "SOIL"} & set(north)
    assert (north["STLAT"], north["HORANG"], up["VERANG"]) == (0, 0, 0)
    assert "HORANG" not in up
    assert len(rows.select("mo<7")) == 6
    assert len(rows.select("missing(fault)")) == 9  # a field that this catalog lacks


@pytest.mark.parametrize(
    "etime, start", [(-217745800, None), (-2177452800, None), (0, 0), (-5.5, -5.5)]
)
def test_both_spellings_of_a_missing_start(tmp_path, etime, start):
    assert edited(tmp_path, entry={"etime": etime}).component(0).start == start


def test_distances_follow_from_the_catalog(dos):
    rows = open_source([dos[0]])
    north = np.radians(0.03) * 6371
    assert rows.numbers("R")[0] == pytest.approx(north, abs=1e-4)
    assert rows.numbers("HYPO")[0] == pytest.approx(np.hypot(north, 10), abs=1e-4)
    assert rows.numbers("AZIMUTH")[0] == 0
    assert np.isnan(rows.numbers("R")[6])


@pytest.mark.parametrize(
    "row, entry, cause",
    [
        ({}, {"offset": 999999}, "past the end of gazli.w"),
        ({}, {"offset": -4}, "OFFSET -4"),
        ({}, {"nsamp": 99999999}, "limit of 50,000,000"),
        ({}, {"datfile": "LOST.W"}, "LOST.W, is absent"),
        ({"indfile": "LOST.DBF"}, {}, "LOST.DBF, is absent"),
        ({"indfile": ""}, {}, "names no waveform"),
        ({}, {"recid": "OTHER"}, "has no row"),
        ({"smprate": 0}, {"smprate": 0}, "SMPRATE"),
        ({}, {"units": 2}, "DATATYPE is A but"),
        ({}, {"units": 9}, "UNITS code, 9"),
    ],
)
def test_one_bad_row_is_named_and_the_others_work(tmp_path, row, entry, cause):
    rows = edited(tmp_path, row, entry)
    with pytest.raises(DataError, match=f"GAZ76KAR.NS: .*{cause}"):
        rows.component(0)
    record = rows.record(1)
    assert [each.direction for each in record.components] == ["E", "Up"]
    assert cause in record.components[0].notices[0]


@pytest.mark.parametrize("folder", ["..", "..\\..", "/", "link"])
def test_no_pointer_leads_outside(tmp_path, folder):
    (tmp_path / "SECRET.W").write_bytes(bytes(9000))
    rows = edited(tmp_path, entry={"datdir": folder, "datfile": "SECRET.W"})
    (tmp_path / "db" / "link").symlink_to(tmp_path)
    with pytest.raises(DataError, match=r"absent|outside the database"):
        rows.component(0)


@pytest.mark.parametrize("sample_type", [">f4", "<i2", ">i4", "<f8"])
def test_a_foreign_encoding_is_doubted_and_can_be_named(tmp_path, sample_type):
    samples = dos_database(tmp_path, sample_type)
    assert "--sample-type" in open_source([tmp_path]).component(0).notices[0]
    named = open_source([tmp_path], ReadOptions(sample_type=sample_type)).component(0)
    assert not named.notices
    assert np.array_equal(named.samples, samples["GAZ76KAR.NS"].astype("f4"))


def test_an_unknown_sample_type_is_refused(dos):
    with pytest.raises(UsageError, match="--sample-type"):
        open_source([dos[0]], ReadOptions(sample_type="text")).component(0)


def test_attributes_stored_as_other_types(tmp_path):
    dates = ["19760517", "1976-5-17", "17.05.1976", "01/02/1976", "19760230", ""]
    rows = [
        {"recid": "R", "date": date, "mo": "6,5", "soil": 2, "time": "02:58:41"} for date in dates
    ]
    write_table(tmp_path / "x.dbf", "RECID C(4); DATE C(10); MO C(4); SOIL N(1,0); TIME C(8)", rows)
    table = open_source([tmp_path])
    found = list(table.dicts())
    assert [row.get("DATE") for row in found] == [19760517] * 3 + [None] * 3
    assert (found[0]["MO"], found[0]["SOIL"], found[0]["TIME"]) == (6.5, "2", 25841)
    assert any(notice.count("row ") == 2 and "in DATE" in notice for notice in table.notices)


def test_zero_is_a_value_in_a_plain_table(tmp_path):
    write_table(tmp_path / "t.dbf", "MO N(4,1); NAME C(4)", [{"mo": 0, "name": "a"}])
    assert len(open_source([tmp_path / "t.dbf"]).select("mo<5")) == 1


def test_measures_in_another_order_join_by_key(dos):
    folder, samples = dos
    rows = [{"recid": recid, "msk": n, "quality": f"q{n}"} for n, recid in enumerate(samples)]
    write_table(folder / "MEASURES.DBF", "RECID C(12); MSK N(4,1); QUALITY C(8)", rows[:0:-1])
    table = open_source([folder])
    assert table.numbers("MSK", np.array([4, 2])).tolist() == [4, 2]
    assert np.array_equal(table.numbers("INT"), [np.nan, *range(1, 9)], equal_nan=True)
    assert table.texts("QUALITY").tolist() == ["", *(f"q{n}" for n in range(1, 9))]


def test_a_newer_format_is_refused_by_name(dos):
    (dos[0] / "SMTUI.INI").write_text("[smtui]\nformat = 99\n")
    with pytest.raises(DataError, match="format 99"):
        open_source([dos[0]])


def test_reading_writes_nothing(dos):
    def listing():
        return {path: path.stat().st_mtime_ns for path in [dos[0], *dos[0].rglob("*")]}

    before = listing()
    open_source([dos[0]]).select("mo>6").record(0)
    assert listing() == before
