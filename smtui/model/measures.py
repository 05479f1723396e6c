"""The measures' rows of the table of attributes. Blank is missing here, and 0 is a value."""

import re

from smtui.model.field import Field


def _measure(name: str, unit: str, description: str, *aliases: str) -> Field:
    return Field(name, "number", 0, None, unit, description, aliases, group="Measures")


# These follow from the catalog alone, so any catalog has them.
GEOMETRY: tuple[Field, ...] = (
    _measure("R", "km", "Epicentral distance"),
    _measure("HYPO", "km", "Hypocentral distance"),
    _measure("AZIMUTH", "deg", "Direction from the station to the epicentre"),
)

MEASURES: tuple[Field, ...] = (
    _measure("PGA", "cm/s2", "Peak acceleration", "ACC"),
    _measure("PGV", "cm/s", "Peak velocity"),
    _measure("PGD", "cm", "Peak displacement"),
    _measure("PHA", "cm/s2", "The record's peak horizontal vector"),
    _measure("PVA", "cm/s2", "The record's peak vertical acceleration"),
    _measure("JMA", "", "The record's JMA instrumental intensity"),
    _measure("MSK", "", "The record's MSK intensity, from JMA", "INT"),
    _measure("DUR", "s", "Length of the strong window"),
    _measure("D5_95", "s", "Significant duration, 5 to 95%"),
    _measure("D5_75", "s", "Significant duration, 5 to 75%"),
    _measure("DBRACKET", "s", "Time from the first to the last 0.05 g"),
    _measure("RMS", "cm/s2", "Root-mean-square acceleration in the strong window"),
    _measure("LAMB", "cm2/s4", "Mean-square acceleration in the strong window"),
    _measure("VRMS", "cm/s", "Root-mean-square velocity in the strong window"),
    _measure("IARI", "cm2/s3", "Integral of squared acceleration"),
    _measure("ARIAS", "cm/s", "Arias intensity"),
    _measure("CAV", "cm/s", "Other programs' CAV is CAVALL; this is of the strong window"),
    _measure("CAVALL", "cm/s", "Cumulative absolute velocity: other programs' CAV"),
    _measure("CAVSTD", "cm/s", "CAVALL in the seconds that reach 0.025 g"),
    _measure("CAV5", "cm/s", "CAVALL where acceleration is 5 cm/s2 or more"),
    _measure("SED", "cm2/s", "Specific energy density"),
    _measure("IANG", "cm/s1.75", "Ang's index: RMS x D5_95^0.25"),
    _measure("ICHAR", "cm1.5/s2.5", "Park and Ang's characteristic intensity"),
    _measure("IFAJFAR", "cm/s0.75", "Fajfar's index: PGV x D5_95^0.25"),
    _measure("IHOUSNER", "cm", "Housner's spectrum intensity"),
    _measure("IHOUSEST", "", "Housner intensity estimated from MO and HYPO"),
    _measure("ASI", "cm/s", "Acceleration spectrum intensity"),
    _measure("AMF", "cm/s", "Peak of the Fourier spectrum"),
    _measure("FMA", "Hz", "Frequency of the Fourier peak"),
    _measure("PPER", "s", "Predominant period, 1/FMA"),
    _measure("SP", "cm/s2", "Area under the Fourier spectrum"),
    _measure("SN", "Hz", "Normalised spectral area, SP/AMF"),
    _measure("FWM", "Hz", "Amplitude-weighted mean frequency"),
    _measure("FWM2", "Hz2", "Square of FWM"),
    _measure("FME", "Hz", "Power-weighted mean frequency"),
    _measure("TM", "s", "Mean period"),
    _measure("PSA02", "cm/s2", "5% pseudo-acceleration at 0.2 s"),
    _measure("PSA10", "cm/s2", "5% pseudo-acceleration at 1 s"),
    _measure("PSA30", "cm/s2", "5% pseudo-acceleration at 3 s"),
    *GEOMETRY,
    Field(
        "QUALITY",
        "text",
        40,
        description="dead, clipped, spike, late, drift, matched or invalid",
        group="Measures",
    ),
)

CAV_NOTICE = "CAV is of the strong window. Other programs' CAV is CAVALL"

# A database from release 0.1.0 lacks these, in every row or in those that it held then.
LATER_MEASURES = frozenset(("TM", "ASI", "CAVSTD", "CAV5", "SED"))

# Of a whole record. They take far longer than the rest, so they are found only when asked for.
PULSE_MEASURES: tuple[Field, ...] = (
    Field("PULSE", "logical", 1, description="Whether it has a velocity pulse", group="Measures"),
    _measure("TP", "s", "Period of the pulse"),
    _measure("PULSEDIR", "deg", "Azimuth of the pulse, from 0 to 180"),
    _measure("PULSEIND", "", "Shahi and Baker's pulse indicator; a pulse is above 0"),
)


def spectral_name(period: float) -> str:
    """A flatfile's column of 5% pseudo-acceleration: T0_200 is for 0.2 s."""
    return f"T{period:.3f}".replace(".", "_")


def spectral_field(name: str) -> Field | None:
    if not re.fullmatch(r"T\d+_\d{3}", name):
        return None
    period = float(name[1:].replace("_", "."))
    return _measure(name, "cm/s2", f"5% pseudo-acceleration at {period:g} s")
