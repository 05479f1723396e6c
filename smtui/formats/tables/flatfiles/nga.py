"""PEER's NGA-West2 flatfile. Accelerations are in g, and -999 is missing."""

import re

import numpy as np

from smtui.formats.tables.flatfiles import derived
from smtui.formats.tables.flatfiles.mapping import Mapping
from smtui.model.table import TextColumn
from smtui.model.units import G

MISSING = (-999.0, -9999.0)

_ORDINATE = re.compile(r"T(\d+[.,]\d+)S", re.IGNORECASE)
# NGA counts strike-slip, normal, reverse, reverse-oblique, normal-oblique from 0.
_FAULTS = {"0": "1", "1": "2", "2": "4", "3": "5", "4": "3"}
_TAKEN = {
    "EVID": "EQID",
    "EVNAME": "Earthquake Name",
    "EVLAT": "Hypocenter Latitude (deg)",
    "EVLON": "Hypocenter Longitude (deg)",
    "EVDEPTH": "Hypocenter Depth (km)",
    "MO": "Earthquake Magnitude",
    "STID": "Station Sequence Number",
    "STNAME": "Station Name",
    "STLAT": "Station Latitude",
    "STLON": "Station Longitude",
    "INSTRTYPE": "Instrument Model",
    "VS30": "Vs30 (m/s) selected for analysis",
    "REPI": "EpiD (km)",
    "RHYPO": "HypD (km)",
    "RJB": "Joyner-Boore Dist. (km)",
    "RRUP": "ClstD (km)",
    "PGV": "PGV (cm/sec)",
    "PGD": "PGD (cm)",
}
SHORT_NAMES = {
    "Record Sequence Number": "RSN",
    "Earthquake Name": "EQ_NAME",
    "Station Name": "STATION",
    "Station Latitude": "ST_LAT",
    "Station Longitude": "ST_LON",
    "Hypocenter Latitude (deg)": "EV_LAT",
    "Hypocenter Longitude (deg)": "EV_LON",
    "Hypocenter Depth (km)": "EV_DEPTH",
    "Station ID No.": "STATION_NO",
    "Rake Angle (deg)": "RAKE",
    "Mechanism Based on Rake Angle": "MECHANISM",
    "Finite Rupture Model: 1=Yes; 0=No": "FINITE",
    "Depth to Top Of Fault Rupture Model": "ZTOR",
    "Fault Rupture Length for Calculation of Ry (km)": "RUP_LENGTH",
    "Fault Rupture Width (km)": "RUP_WIDTH",
    "Fault Rupture Area (km^2)": "RUP_AREA",
    "Average Vr/Vs": "VR_VS",
    "Campbell R Dist. (km)": "RCAMPBELL",
    "FW/HW Indicator": "FW_HW",
    "Source to Site Azimuth (deg)": "SITE_AZIM",
    "Preferred NEHRP Based on Vs30": "NEHRP",
    "Measured/Inferred Class": "VS30_CLASS",
    "Sigma of Vs30 (in natural log Units)": "VS30_SIGMA",
    "Depth to Basement Rock": "Z_BASEMENT",
    "Site Visited": "VISITED",
    "File Name (Horizontal 1)": "FILE_H1",
    "File Name (Horizontal 2)": "FILE_H2",
    "File Name (Vertical)": "FILE_V",
    "H1 azimth (degrees)": "H1_AZIMUTH",
    "H2 azimith (degrees)": "H2_AZIMUTH",
    "Type of Recording": "RECORDING",
    "PEA Processing Flag": "PEA_FLAG",
    "Type of Filter": "FILTER",
    "Lowest Usable Freq - H1 (Hz)": "FMIN_H1",
    "Lowest Usable Freq - H2 (H2)": "FMIN_H2",
    "Damping (%)": "SA_DAMPING",
    "RotD percentile": "ROTD",
    "Instrument Nat. Freq.": "INST_FREQ",
    "Instrument Damping": "INST_DAMP",
    "Instrument Type": "INST_TYPE",
    "Quality_Flag": "QUAL_FLAG",
    "Spectra Quality Flag": "SA_FLAG",
    "Late S-trigger": "LATE_S",
    "Late P-trigger": "LATE_P",
} | {
    f"Northern CA/Southern CA - {model} Z{speed} (m)": f"Z{speed.replace('.', '_')}_{model}"
    for model in ("H11", "S4")
    for speed in ("1", "1.5", "2.5")
}


def detect(flatfile: Mapping) -> bool:
    return flatfile.has("Record Sequence Number") and sum(map(flatfile.has, _TAKEN.values())) >= 2


def fill(flatfile: Mapping) -> None:
    derived.put_recids(
        flatfile, [f"RSN{number}" for number in flatfile.texts("Record Sequence Number")]
    )
    for name, heading in _TAKEN.items():
        flatfile.take(name, heading)
    flatfile.take("PGA", "PGA (g)", G)
    # MODY and HRMN are month and day, and hour and minute, written as one number each.
    flatfile.put("DATE", flatfile.numbers("YEAR") * 10000 + flatfile.numbers("MODY"))
    flatfile.put("TIME", flatfile.numbers("HRMN") * 100)
    magnitudes, types = flatfile.made("MO"), flatfile.words("Magnitude Type", lambda t: t or "Mw")
    scales = types.values.tolist()
    codes = np.where(np.isnan(magnitudes), len(scales), types.codes)
    flatfile.put("MTYPE", TextColumn.of([*scales, ""])[codes])
    is_moment = np.array([scale.lower() == "mw" for scale in scales], bool)[types.codes]
    flatfile.put("MW", np.where(is_moment, magnitudes, np.nan))
    mechanism = "Mechanism Based on Rake Angle"
    flatfile.put("FAULT", flatfile.words(mechanism, lambda code: _FAULTS.get(code, "")))
    derived.put_distance(flatfile, ("RRUP", "D4"), ("RHYPO", "D1"))
    derived.put_corners(flatfile, ("HP-H1 (Hz)", "HP-H2 (Hz)"), ("LP-H1 (Hz)", "LP-H2 (Hz)"))
    flatfile.take("FMIN", "Lowest Usable Freq - Ave. Component (Hz)")
    if flatfile.has("RotD percentile"):  # the flatfile of verticals has the same headings
        flatfile.put_component(flatfile.words("RotD percentile", lambda n: n and f"rotd{n:0>2}"))
    _take_spectrum(flatfile)


def _take_spectrum(flatfile: Mapping) -> None:
    damping = flatfile.numbers("Damping (%)")
    other = damping[~np.isnan(damping) & (damping != 5)]
    found = filter(None, map(_ORDINATE.fullmatch, flatfile.headings))
    periods = {each[0]: float(each[1].replace(",", ".")) for each in found}
    flatfile.take_spectrum(periods, G, other[0] if len(other) else 5)
