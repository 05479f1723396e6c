import pytest
from click.testing import CliRunner

from smtui.cli.main import cli
from smtui.dbase.table import DbaseTable
from smtui.errors import DataError
from tests.agency_files import faults, files, imported, knet_record
from tests.dos import dos_database


@pytest.fixture
def full(db, inbox):
    imported(db, *knet_record(inbox), measures=True)
    return db


def overwrite(path, offset, data):
    with path.open("r+b") as file:
        file.seek(offset)
        file.write(data)


def set_cell(path, name, text):
    """Change the second row as another program would."""
    table = DbaseTable(path)
    slot, header = table.slot(name), table.header
    offset = header.length + header.row_length + slot.offset
    pad = bytes.ljust if slot.type == "C" else bytes.rjust
    overwrite(path, offset, pad(text.encode(), slot.width))


def cut(path, count):
    path.write_bytes(path.read_bytes()[:-count])


def test_a_sound_database_passes_and_is_not_written_to(full):
    before = files(full)
    result = CliRunner().invoke(cli, ["verify", str(full)])
    assert result.exit_code == 0
    assert result.stdout == (
        "checked 3 rows, 3 waveforms, 3 originals and 3 rows of measures: no faults\n"
    )
    assert files(full) == before


@pytest.mark.parametrize(
    ("harm", "message"),
    [
        (lambda db: overwrite(db / "WAVE/S0000001.W", 2000, b"\x55"), "18-TST001.E: the samples"),
        (lambda db: cut(db / "WAVE/S0000001.W", 4), "past the end"),
        (lambda db: (db / "WAVE/S0000001.W").unlink(), "S0000001.W, is absent"),
        (lambda db: (db / "WAVE/S0000001.DBF").unlink(), "S0000001.DBF, is absent"),
        (lambda db: set_cell(db / "WAVE/S0000001.DBF", "OFFSET", "4"), "fail their checksum"),
        (lambda db: set_cell(db / "WAVE/S0000001.DBF", "CRC", "1"), "checksums in"),
        (lambda db: set_cell(db / "CATALOG.DBF", "RECID", "18-tst001.n"), "should be unique"),
        (lambda db: set_cell(db / "CATALOG.DBF", "RECID", ""), "blank in 1 row, first in row 2"),
        (lambda db: set_cell(db / "CATALOG.DBF", "MAXACC", "47.0"), "MAXACC is 47 but"),
        (lambda db: set_cell(db / "CATALOG.DBF", "NSAMP", "399"), "NSAMP is 399"),
        (lambda db: set_cell(db / "CATALOG.DBF", "MO", "7.5"), "IHOUSEST"),
        (lambda db: set_cell(db / "MEASURES.DBF", "PGV", "123"), "(PGV)"),
        (lambda db: cut(db / "CATALOG.DBF", 100), "2 are whole"),
        (lambda db: cut(db / "ARCHIVE/S0000001/TST001.NS", 1), "TST001.NS has changed"),
        (lambda db: (db / "ARCHIVE/S0000001/TST001.NS").unlink(), "TST001.NS is absent"),
    ],
)
def test_each_kind_of_damage_is_named(full, harm, message):
    harm(full)
    result = CliRunner().invoke(cli, ["verify", str(full)])
    assert result.exit_code == 1
    assert message in result.stderr


def test_a_cut_catalog_is_not_written_over(full, inbox):
    cut(full / "CATALOG.DBF", 100)
    with pytest.raises(DataError, match="2 are whole"):
        imported(full, *knet_record(inbox, "TST002"))


def test_a_row_whose_samples_are_damaged_is_mended_by_importing_its_original(full):
    overwrite(full / "WAVE/S0000001.W", 2000, b"\x55")
    assert CliRunner().invoke(cli, ["remove", str(full), "-w", "horang=90"]).exit_code == 0
    imported(full, full / "ARCHIVE/S0000001/TST001.EW", measures=True)
    assert faults(full) == []


def test_a_foreign_checksum_is_no_fault_but_a_wrong_peak_is(tmp_path):
    dos_database(tmp_path / "sound")
    assert faults(tmp_path / "sound") == []
    dos_database(tmp_path / "swapped", ">f4")
    found = faults(tmp_path / "swapped")
    assert len(found) == 9
    assert "--sample-type" in found[0]
