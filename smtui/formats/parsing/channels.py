"""What a channel's name tells: SEED's three letters, or the names that converted files keep."""

import re

from smtui.formats.parsing.header import Facts
from smtui.formats.parsing.orientation import orientation

KIKNET_SENSORS = {"1": "borehole", "2": "surface"}

_NIED = re.compile(r"(NS|EW|UD)(\d?)")
# A band, then an instrument: a seismometer, an accelerometer, a geophone, or a derived trace.
_SEED_MOTION = re.compile(r"[A-Z][HLNG][A-Z\d]|[A-Z][PX][ZNERT123]")
_SEED = re.compile(r"[A-Z]{2}[A-Z\d]")


def location_code(text: str) -> str:
    """SEED's blank location is also written as dashes."""
    return text.strip(" -")


def is_motion(name: str) -> bool:
    """Whether the channel may record ground motion: not weather, a clock or a mass's position."""
    name = name.upper()
    if _SEED_MOTION.fullmatch(name) or channel_direction(name) or name in ("ACC", "VEL", "DIS"):
        return True
    return not _SEED.fullmatch(name) or bool(re.fullmatch(r"CH\d", name))


def channel_direction(name: str) -> Facts:
    name = name.upper()
    if nied := _NIED.fullmatch(name):
        return orientation(nied[1])
    if _SEED_MOTION.fullmatch(name):
        return orientation({"1": "H1", "2": "H2"}.get(name[2], name[2].strip("0123456789UVW")))
    # A recorder's channel 1 or 003 is no azimuth.
    return {} if name.isdigit() and 0 < int(name) < 10 else orientation(name)


def sensor_name(location: str, name: str) -> str:
    """The same for the channels of one sensor."""
    location, name = location_code(location), name.upper()
    if nied := _NIED.fullmatch(name):
        return location + KIKNET_SENSORS.get(nied[2], nied[2])
    return location + (name[:2] if _SEED_MOTION.fullmatch(name) else "")
