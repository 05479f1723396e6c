"""A column of times beside the samples, checked against the interval that the header states."""

import numpy as np

from smtui.formats.parsing.reading import RawFile
from smtui.model.table import Floats

_ROUNDING = 0.0051  # s: times may be printed to two decimals, whatever the interval


def check_times(file: RawFile, times: Floats, dt: float, first_line: int) -> None:
    """Refuses rows that are lost, repeated or out of order, and an interval that is wrong."""
    due = times[0] + dt * np.arange(len(times))
    wrong = np.abs(times - due) > max(dt / 2, _ROUNDING)
    if wrong.any():
        row = int(wrong.argmax())
        fault = f"the time is {times[row]:g} s where the header's interval makes it {due[row]:g} s"
        raise file.error(fault, first_line + row)
