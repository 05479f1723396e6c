"""The tables of metrics that the USGS's gmprocess exports. Accelerations are in percent of g."""

import re
from collections import defaultdict

import numpy as np

from smtui.formats.tables.flatfiles import derived
from smtui.formats.tables.flatfiles.mapping import Mapping, fold
from smtui.model.table import TextColumn
from smtui.model.units import G

MISSING = ()  # a blank, and nothing else

# SA(1.000) in the older tables, and SA(T=1.0000, D=0.050) in the newer.
_ORDINATE = re.compile(r"(P?SA) ?\((?:T=)?(\d+\.?\d*)(?:[,;] ?D=(\d+\.?\d*))?\)", re.IGNORECASE)
_TAKEN = {
    "EVID": "EarthquakeId",
    "EVLAT": "EarthquakeLatitude",
    "EVLON": "EarthquakeLongitude",
    "EVDEPTH": "EarthquakeDepth",
    "MO": "EarthquakeMagnitude",
    "STNAME": "StationDescription",
    "STLAT": "StationLatitude",
    "STLON": "StationLongitude",
    "REPI": "EpicentralDistance",
    "RHYPO": "HypocentralDistance",
    "RJB": "JoynerBooreDistance",
    "RRUP": "RuptureDistance",
    "PGV": "PGV",
    "D5_95": "Duration(5-95)",
    "D5_75": "Duration(5-75)",
}
_CONVERTED = {"PGA": ("PGA", G / 100), "ARIAS": ("Arias", 100.0), "CAVALL": ("CAV", G)}
_VS30 = ("Measured_VS30", "Vs30", "Vs30_mps", "Vs30_mps_CA_map", "Vs30_mps_slope")  # best first
# gmprocess writes a table for each component, and only the file's name says which.
_COMPONENTS = {
    r"rotd\D*100": "rotd100",
    r"rotd\D*50": "rotd50",
    r"geo(metric)?_?mean": "geomean",
    r"greater|larger": "larger",
    r"arithmetic_?mean": "mean",
    r"quadratic_?mean": "rms",
    r"[_=]h1\b": "h1",
    r"[_=]h2\b": "h2",
    r"[_=]z\b": "vertical",
}
_CHANNELS = {"h1": ("H1",), "h2": ("H2",), "vertical": ("Z",)}
_MOST_ABOVE_PEAK = 1.2  # the spectrum at 0.01 s is within a few percent of the peak
SHORT_NAMES = {
    "EarthquakeId": "EVENT_ID",
    "EarthquakeTime": "EVENT_TIME",
    "EarthquakeLatitude": "EV_LAT",
    "EarthquakeLongitude": "EV_LON",
    "EarthquakeDepth": "EV_DEPTH",
    "EarthquakeMagnitude": "EV_MAG",
    "EarthquakeMagnitudeType": "MAG_TYPE",
    "DataProvider": "PROVIDER",
    "StationCode": "STATION",
    "StationDescription": "ST_NAME",
    "StationLatitude": "ST_LAT",
    "StationLongitude": "ST_LON",
    "StationElevation": "ELEVATION",
    "SamplingRate": "RATE",
    "RuptureDistanceVar": "RRUP_VAR",
    "JoynerBooreDistanceVar": "RJB_VAR",
    "BackAzimuth": "BACK_AZIM",
    "Vs30_mps_CA_map": "VS30_MAP",
    "Vs30_lnstd_CA_map": "VS30_MAPSD",
    "Vs30_mps_slope": "VS30_SLOPE",
    "Measured_VS30": "VS30_MEAS",
    "Measured_VS30_Sigma": "VS30_SIGMA",
    "NGA_Source_Station_Code": "NGA_CODE",
    "NGA_Source_Station_Name": "NGA_NAME",
    "NGA_Source_SSN": "NGA_SSN",
}


def detect(flatfile: Mapping) -> bool:
    """Anyone's table may have an earthquake_id and a PGA, and that would not be in percent of g."""
    station = flatfile.has("StationID") or flatfile.has("StationCode")
    if not station or not flatfile.has("EarthquakeId") or flatfile.has("EVID"):
        return False
    headings = set(flatfile.headings)
    spelled = len(headings.intersection((*_TAKEN.values(), *SHORT_NAMES)))
    has_spectra = any(map(_ORDINATE.fullmatch, headings))
    return spelled >= (2 if has_spectra else 5) or flatfile.has("DataProvider")


def fill(flatfile: Mapping) -> None:
    flatfile.keeps_own_names = True
    for name, heading in _TAKEN.items():
        flatfile.take(name, heading)
    for name, (heading, factor) in _CONVERTED.items():
        flatfile.take(name, heading, factor)
    derived.put_keys(flatfile, flatfile.words("EarthquakeId"), _sensor(flatfile))
    derived.put_origin_time(flatfile, "EarthquakeTime")
    types = flatfile.words("EarthquakeMagnitudeType", _scale)
    is_moment = np.strings.startswith(types.values, "Mw")[types.codes]
    flatfile.put("MTYPE", types)
    flatfile.put("MW", np.where(is_moment, flatfile.made("MO"), np.nan))
    derived.put_distance(flatfile, ("RRUP", "D4"), ("RHYPO", "D1"), ("REPI", "D2"))
    if speeds := [flatfile.numbers(heading) for heading in _VS30 if flatfile.has(heading)]:
        flatfile.put("VS30", np.select([each > 0 for each in speeds], speeds, np.nan))
    component = _put_component(flatfile)
    channels = ("", *_CHANNELS.get(component, ("H1", "H2")))
    derived.put_corners(
        flatfile, [f"{c}Highpass" for c in channels], [f"{c}Lowpass" for c in channels]
    )
    _take_spectrum(flatfile)


def _sensor(flatfile: Mapping) -> list[TextColumn]:
    """StationID is NET.STA.HN in the older tables, and NET.STA.LOC.HN in the newer."""
    whole = flatfile.words("StationID")
    parted = [each.split(".") for each in whole.values.tolist()]
    if all(len(parts) >= 3 for parts in parted):
        codes = [(*p[:2], p[2].strip("-") * (len(p) > 3), p[-1]) for p in parted]
        return [TextColumn.of(each[at] for each in codes)[whole.codes] for at in range(4)]
    station = flatfile.words(flatfile.first("StationCode", "StationID"))
    return [flatfile.words("Network"), station, flatfile.throughout(""), flatfile.throughout("")]


def _scale(name: str) -> str:
    """Mw for mw, and MLr for mlr. The body-wave magnitude is written mb."""
    start = {"mw": "Mw", "ml": "ML", "ms": "Ms", "md": "Md"}.get(name[:2].lower(), name[:2])
    return start + name[2:]


def _put_component(flatfile: Mapping) -> str:
    if flatfile.has("Component"):
        flatfile.drop("Component")
        flatfile.put_component(names := flatfile.words("Component", str.lower))
        return "".join(names[:1].tolist())
    file = flatfile.file_name.lower()
    component = next((name for sign, name in _COMPONENTS.items() if re.search(sign, file)), "")
    if not component:
        flatfile.tell(
            "the file's name does not say which component its values are of, so COMPONENT is "
            "missing. Put rotd50, rotd100 or geomean in the name"
        )
    flatfile.put_component(flatfile.throughout(component))
    return component


def _take_spectrum(flatfile: Mapping) -> None:
    spectra: dict[tuple[float, str], dict[str, float]] = defaultdict(dict)
    for heading in flatfile.headings:
        if found := _ORDINATE.fullmatch(heading):
            damping = float(found[3] or 5)
            percent = round(damping * 100, 6) if damping < 1 else damping
            spectra[percent, fold(found[1])][heading] = float(found[2])
    if not spectra:
        return
    damping, kind = min(spectra, key=lambda each: (each[0] != 5, each[1] != "psa"))
    flatfile.take_spectrum(spectra[damping, kind], G / 100, damping)
    shortest, peaks = flatfile.made("T0_010"), flatfile.made("PGA")
    if np.sum(shortest > _MOST_ABOVE_PEAK * peaks) > len(flatfile) / 2:
        flatfile.tell(
            "the spectra at 0.01 s are far above PGA, as no real ones are. "
            "Distrust those below 0.1 s"
        )
