"""PEER's download: AT2 files, and the report of the search that describes them."""

import shutil

import pytest

from tests.cli.records import column, rows
from tests.cli.test_select import smtui as run
from tests.formats.tables.made_flatfiles import peer_report

AT2 = """PEER NGA STRONG MOTION DATABASE RECORD
Town, 6/20/1990, Array {0}, {1}
ACCELERATION TIME SERIES IN UNITS OF G
NPTS=      5, DT=   .0100 SEC
  .1 -.2 .3 -.{0} .1
"""


@pytest.fixture
def download(inbox):
    inbox.mkdir()
    (inbox / "_SearchResults.csv").write_text(peer_report())
    (inbox / "RSN7_TOWN_A000.AT2").write_text(AT2.format(1, 0))
    (inbox / "RSN7_renamed.AT2").write_text(AT2.format(1, 90))
    (inbox / "RSN8_TOWN_C000.AT2").write_text(AT2.format(3, 0))
    return inbox


@pytest.mark.parametrize("form", ["folder", "zip", "files"])
def test_the_report_describes_the_files_beside_it(download, tmp_path, db, form):
    packed = shutil.make_archive(tmp_path / "download", "zip", download)
    named = {"folder": [download], "zip": [packed], "files": sorted(download.iterdir())}[form]
    result = run("import", db, *named)
    assert (result.exit_code, "left out" in result.stderr) == (0, False)
    wanted = {"MO": 6.5, "FAULT": "5", "DIST": 4.5, "RJB": 0, "VS30": 760.5, "FMIN": 0.125}
    for found in (rows("select", *named, "--sort", "STID"), rows("select", db, "--sort", "STID")):
        assert {name: column(found, name) for name in wanted} == {
            name: [value, value, None] for name, value in wanted.items()
        }


def test_a_damaged_report_costs_no_record(download):
    (download / "_SearchResults.csv").write_text(peer_report().replace("Town_ Land", '",1,2,"'))
    result = run("select", download, "--count")
    assert (result.stdout, "without its magnitude" in result.stderr) == ("3\n", True)
