"""Binary SAC, header version 6, little-endian. Slots count from 0, as in SAC's manual."""

import math
import unicodedata
from datetime import UTC, datetime, timedelta

import numpy as np

from smtui.formats.parsing.header import epoch
from smtui.formats.writers.axes import seed_channel
from smtui.formats.writers.unit import Unit
from smtui.model.component import Component
from smtui.model.matched import WORDS, is_matched

UNDEFINED = -12345
MAGNITUDE_CODES = {"MB": 52, "MS": 53, "ML": 54, "MW": 55, "MD": 56}

_ATTRIBUTE_SLOTS = {"STLAT": 31, "STLON": 32, "EVLAT": 35, "EVLON": 36, "EVDEPTH": 38, "MO": 39}
_ATTRIBUTE_SLOTS |= {"HORANG": 57, "VERANG": 58}
_ITIME, _IUNKN, _IB = 1, 5, 9


def write_sac(component: Component, unit: Unit | None = None) -> bytes:
    """SAC's codes for motion mean nanometres, so IDEP is left unknown and KUSER0 names the unit."""
    factor, units = unit or (1.0, component.unit)
    samples = (component.samples.astype(np.float64) * factor).astype("<f4")
    reals = np.full(70, UNDEFINED, "<f4")
    integers = np.full(40, UNDEFINED, "<i4")
    # The reference time holds whole milliseconds, and B the rest.
    reference = None if component.start is None else round(component.start * 1000)
    begin = 0.0 if reference is None else round((component.start or 0) - reference / 1000, 6)
    reals[0], reals[5], reals[6] = component.dt, begin, begin + (len(samples) - 1) * component.dt
    if len(samples):
        reals[1], reals[2], reals[56] = samples.min(), samples.max(), samples.mean(dtype=float)
    for name, slot in _ATTRIBUTE_SLOTS.items():
        if (value := component.number(name)) is not None:
            reals[slot] = value
    if component.is_vertical:
        reals[57] = 0  # SAC's rotation wants an azimuth for every component
    if reference is not None:
        integers[:6] = _calendar(reference)
        if (origin := _origin(component)) is not None:
            reals[7] = origin - reference / 1000
    integers[6], integers[9] = 6, len(samples)  # NVHDR, NPTS
    integers[15:18] = _ITIME, _IUNKN, _IB  # IFTYPE, IDEP, IZTYPE
    integers[25] = MAGNITUDE_CODES.get(component.text("MTYPE")[:2].upper(), UNDEFINED)
    integers[35:] = 1, 1, 1, 1, 0  # LEVEN, LPSPOL, LOVROK, LCALDA and one unused
    return reals.tobytes() + integers.tobytes() + _texts(component, units) + samples.tobytes()


def _calendar(milliseconds: int) -> tuple[int, ...]:
    at = datetime(1970, 1, 1, tzinfo=UTC) + timedelta(milliseconds=milliseconds)
    return at.year, at.timetuple().tm_yday, at.hour, at.minute, at.second, milliseconds % 1000


def _origin(component: Component) -> float | None:
    date, time = component.number("DATE"), component.number("TIME")
    if date is None or time is None:
        return None
    clock = time // 10000 * 3600 + time // 100 % 100 * 60 + math.fmod(time, 100)
    return epoch((int(date // 10000), int(date // 100 % 100), int(date % 100)), clock)


def _texts(component: Component, units: str) -> bytes:
    event = component.text("EVNAME") or component.text("EVID")
    return b"".join(
        (
            _text(component.text("STID")),  # KSTNM
            _text(event, 16),  # KEVNM
            _text("") * 10,  # KHOLE, and the labels of picks up to KT6
            _text(WORDS, 24) if is_matched(component) else _text("") * 3,  # KT7 to KT9
            _text(""),  # KF
            _text(units),  # KUSER0
            _text(component.datatype),  # KUSER1
            _text(component.text("INSTRID")),  # KUSER2
            _text(seed_channel(component)),  # KCMPNM
            _text("") * 2,  # KNETWK, KDATRD
            _text(component.text("INSTRTYPE")),  # KINST
        )
    )


def _text(text: str, width: int = 8) -> bytes:
    letters = unicodedata.normalize("NFKD", text)
    plain = "".join(letter for letter in letters if " " <= letter <= "~").strip()
    return (plain or str(UNDEFINED)).encode()[:width].ljust(width)
