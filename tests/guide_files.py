"""The files that each guide supposes its reader to have."""

from tests.dos import dos_database
from tests.formats.plain.printed import write_guide_files
from tests.processing.shaking import write_spreadsheet
from tests.raw_earthquake import write_raw_earthquake

_MAKERS = {
    "your-own-files": write_guide_files,
    "process-an-earthquake": write_raw_earthquake,
    "study-one-record": lambda folder: write_spreadsheet(folder / "shaking.csv"),
    "dos-database": lambda folder: dos_database(folder / "SMDB"),
}


def lay_out_files_of(guide, folder):
    if guide in _MAKERS:
        _MAKERS[guide](folder)
