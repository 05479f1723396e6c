"""What a reader has to say of a whole file."""

from dataclasses import replace

from smtui.formats.parsing.reading import RawFile, Reading


def noting(file: RawFile, readings: list[Reading], *remarks: str) -> list[Reading]:
    """The readings, with each remark that is not blank as a notice of the first."""
    notices = tuple(f"{file.name}: {remark}" for remark in remarks if remark)
    if not notices or not readings:
        return readings
    first = readings[0].component
    noted = replace(readings[0], component=replace(first, notices=(*first.notices, *notices)))
    return [noted, *readings[1:]]
