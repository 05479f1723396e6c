"""The files that each guide supposes its reader to have."""

from tests.dos import dos_database

_MAKERS = {
    "dos-database": lambda folder: dos_database(folder / "SMDB"),
}


def lay_out_files_of(guide, folder):
    if guide in _MAKERS:
        _MAKERS[guide](folder)
