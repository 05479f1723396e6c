"""MATLAB's MAT-files. Many other files are tried on it, so the rest waits for one that is."""

from smtui.formats.parsing.reading import RawFile, Reading
from smtui.formats.plain.matlab.variables import is_mat

NAME = "MATLAB"


def detect(file: RawFile) -> bool:
    return is_mat(file.data)


def read(file: RawFile) -> list[Reading]:
    from smtui.formats.plain.matlab.arrays import read_arrays

    return read_arrays(file)
