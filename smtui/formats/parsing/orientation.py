"""HORANG (clockwise from north) and VERANG (from up) from the ways that agencies name them."""

import re

from smtui.formats.parsing.header import Facts

_UP = {"UP", "U", "UD", "V", "Z", "VER", "VERT", "VRT", "VERTICAL", "UPDOWN"}
_DOWN = {"DOWN", "DWN", "DN", "DOWNWARD", "DU"}
_HORIZONTAL = {"L", "T", "R", "H", "H1", "H2", "X", "Y", "LONG", "LONGITUDINAL", "TRAN", "TRANS"}
_HORIZONTAL |= {
    "TRANSVERSE",
    "RADL",
    "RADIAL",
    "HOR",
    "HORIZ",
    "HORIZONTAL",
    "FN",
    "FP",
    "LN",
    "TR",
}
# A pair of letters names the positive direction first.
_COMPASS = {"N": 0, "NS": 0, "NORTH": 0, "E": 90, "EW": 90, "EAST": 90, "S": 180, "SN": 180}
_COMPASS |= {"SOUTH": 180, "W": 270, "WE": 270, "WEST": 270, "NE": 45, "SE": 135, "SW": 225}
_COMPASS |= {"NW": 315, "NORTHSOUTH": 0, "EASTWEST": 90}


def angles(horang: float | None, verang: float | None = 90.0) -> Facts:
    """The attributes for two angles. A vertical has no azimuth, and 360 is north: 0."""
    if verang is not None and not 0 <= verang <= 180:
        verang = None
    if horang is None or verang in (0, 180) or not -360 <= horang <= 360:
        return {"VERANG": verang}
    return {"HORANG": horang % 360, "VERANG": verang}


def from_dip(azimuth: float | None, dip: float | None) -> Facts:
    """From SEED's angles, where dip is measured down from level: -90 is up."""
    return angles(azimuth, None if dip is None else dip + 90)


def orientation(label: str) -> Facts:
    """The angles that a label gives: N-S, Up, 90 Deg, 067, S58W, HNE, Tran. Else nothing."""
    text = re.sub(r"\bDEG(REES?|S)?\b\.?|(?<=\d)DEG\b|°", "", label.upper()).strip()
    if re.fullmatch(r"[-+]?\d{1,3}(\.\d*)?", text):
        return angles(float(text)) if abs(float(text)) <= 360 else {}
    word = re.sub(r"[-+_/\s]", "", text)
    if bearing := re.fullmatch(r"([NS])(\d{1,3}(?:\.\d*)?)([EW])", word):
        turn = float(bearing[2]) * (1 if bearing[1] + bearing[3] in ("NE", "SW") else -1)
        return angles((turn + (180 if bearing[1] == "S" else 0)) % 360)
    if re.fullmatch(r"[BCDEHS][GHLN][ZNE12]", word):  # a SEED channel code
        word = {"1": "H1", "2": "H2"}.get(word[2], word[2])
    if word in _COMPASS:
        return angles(_COMPASS[word])
    for names, verang in ((_UP, 0.0), (_DOWN, 180.0), (_HORIZONTAL, 90.0)):
        if word in names:
            return angles(None, verang)
    return {}
