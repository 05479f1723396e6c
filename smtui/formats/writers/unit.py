"""The unit in which samples are written."""

from typing import NamedTuple


class Unit(NamedTuple):
    factor: float  # from cm and s
    name: str
