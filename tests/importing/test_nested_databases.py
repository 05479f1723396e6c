"""Databases and tables within archives and folders."""

import gzip
import shutil
import zipfile

import pytest

from smtui.batch.export import export
from smtui.importing.nested_databases import TABLES
from smtui.importing.run import import_sources
from smtui.model.report import Report
from smtui.sources.opening import open_source
from smtui.store.editing import Edit, update
from tests.agency_files import (
    column,
    contents,
    faults,
    files,
    imported,
    knet_record,
    rows,
    write,
)
from tests.dos import dos_database

TABLE = "event,mag,station,dist,accel\n1,7,117,12,0.359\n2,7.4,NA,148,0.014\n"


def packed(folder, kind="zip"):
    """A new folder that holds only an archive of `folder`."""
    base = folder.with_name(f"{folder.name}-{kind}") / "all"
    shutil.make_archive(base, kind, folder.parent, folder.name)
    return base.parent


@pytest.fixture
def corrected(tmp_path, inbox):
    """A database that its originals alone would not give."""
    folder = tmp_path / "outer" / "mine"
    imported(folder, *knet_record(inbox))
    update(Edit(folder, [], True), ["evname=Corrected"], Report())
    return folder


@pytest.mark.parametrize(
    "wrap",
    [
        packed,
        lambda folder: packed(folder, "gztar"),
        lambda folder: packed(packed(folder), "tar"),
        lambda folder: folder.parent,
    ],
)
def test_an_enclosed_database_comes_whole(tmp_path, db, inbox, corrected, wrap):
    source = wrap(corrected)
    assert not +imported(db, source).skipped
    assert contents(db) == contents(corrected) == contents(source)
    assert column(db, "EVNAME") == ["Corrected"] * 3
    assert faults(db) == []
    assert imported(db, source).done == 0
    assert not any("UNPACKED" in name for name in files(db))
    export(open_source([source]), tmp_path / "out", "original")
    assert files(inbox).items() <= files(tmp_path / "out").items()


def test_a_zipped_dos_database_comes_with_the_records_beside_it(tmp_path, db):
    samples = dos_database(tmp_path / "dos")
    knet_record(tmp_path / "dos" / "new")
    imported(db, packed(tmp_path / "dos"))
    found = contents(db)
    assert len(found) == len(samples) + 3
    assert all(found[recid][1] == series.tobytes() for recid, series in samples.items())
    assert found["GAZ76KAR.NS"][0]["EVNAME"] == "Газли"


def test_originals_without_their_database_are_still_records(db, corrected):
    imported(db, packed(corrected / "ARCHIVE"))
    assert column(db, "EVNAME") == [None] * 3


def test_a_fault_in_an_enclosed_database_names_the_archive(db, corrected):
    write(corrected / "SMTUI.INI", "[smtui]\nformat = 99\n")
    report = Report()
    import_sources(db, [packed(corrected)], report=report)
    (failure,) = report.failures
    assert "all.zip/mine is in database format 99" in failure


def test_names_that_cannot_both_be_files_fail_alone(tmp_path, db, inbox):
    with zipfile.ZipFile(tmp_path / "odd.zip", "w") as archive:
        for name in ("a.dbf", "a.dbf/b.dbf", "../../c.w"):
            archive.writestr(name, b"x")
        archive.write(knet_record(inbox)[0], "record")
    report = Report()
    import_sources(db, [tmp_path / "odd.zip"], report=report)
    assert (report.done, len(report.failures)) == (1, 1)
    assert not list(tmp_path.rglob("c.w"))


def test_a_table_alone_in_an_archive_is_that_table(tmp_path, db, inbox):
    plain = write(inbox / "t.csv", TABLE)
    write(inbox / "README", "How this table was made.\n")
    for source in (write(tmp_path / "t.csv.gz", gzip.compress(TABLE.encode())), packed(inbox)):
        assert rows(source) == rows(plain)
        imported(db, source)
        assert column(db, "MO") == [7, 7.4]


def test_a_table_among_records_is_counted_and_is_no_failure(db, inbox):
    write(inbox / "t.csv", TABLE)
    knet_record(inbox)
    for source in (inbox, packed(inbox)):
        assert imported(db, source).skipped[f"{TABLES} (t.csv)"] == 1
        assert len(rows(db)) == 3
