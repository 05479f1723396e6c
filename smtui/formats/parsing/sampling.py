"""The two numbers that every header must get right: how many samples, and how far apart."""

from smtui.formats.parsing.reading import RawFile
from smtui.model.options import LONGEST_INTERVAL, SHORTEST_INTERVAL
from smtui.system.limits import MAX_SAMPLES


def check_count(file: RawFile, count: float | None, line: int | None = None) -> int:
    """A stated number of samples, refused if it is absent, impossible or past the limit."""
    if count is not None and count > MAX_SAMPLES:
        raise file.error(
            f"{count:,.0f} samples is over the limit of {MAX_SAMPLES // 10**6} million "
            "in a component",
            line,
            "Split the record into shorter ones",
        )
    if count is None or not count >= 1 or count != int(count):
        stated = "missing" if count is None else f"{count:g}"
        raise file.error(f"the number of samples is {stated}", line)
    return int(count)


def check_interval(file: RawFile, dt: float | None, line: int | None = None) -> float:
    """A stated sampling interval in seconds, refused if it is absent or impossible."""
    if dt is None or not SHORTEST_INTERVAL <= dt < LONGEST_INTERVAL:
        stated = "missing" if dt is None else f"{dt:g} s"
        raise file.error(f"the sampling interval is {stated}", line)
    return float(dt)
