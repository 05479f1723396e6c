"""The Engineering Strong-Motion database's flatfile: that of 2018, and its web service's.

Its units are cm, s and km already.
"""

import math
import re

import numpy as np

from smtui.dbase.names import plain_name
from smtui.formats.parsing import header
from smtui.formats.tables.flatfiles import derived
from smtui.formats.tables.flatfiles.mapping import Mapping, fold
from smtui.model.measures import spectral_name
from smtui.model.table import TextColumn

MISSING = ()  # a blank, and nothing else

_ORDINATE = re.compile(r"rotd50t(\d+)(\d{3})")
_FAULTS = {"SS": "1", "NF": "2", "NS": "3", "TF": "4", "TS": "5"}
_SCALES = ("ML", "Mw", "Ms")
_TAKEN = {
    "EVLAT": "ev_latitude",
    "EVLON": "ev_longitude",
    "EVDEPTH": "ev_depth_km",
    "STLAT": "st_latitude",
    "STLON": "st_longitude",
    "REPI": "epi_dist",
    "RJB": "JB_dist",
    "RRUP": "rup_dist",
    "PGA": "rotD50_pga",
    "PGV": "rotD50_pgv",
    "PGD": "rotD50_pgd",
    "D5_95": "rotD50_T90",
    "IHOUSNER": "rotD50_housner",
    "CAVALL": "rotD50_CAV",
}
_SPELLED_VARIOUSLY = {
    "EVID": ("event_id", "esm_event_id"),
    "VS30": ("vs30_m_sec", "preferred_vs30_m_s", "vs30_m_s"),
    "ARIAS": ("rotD50_ia", "rotD50_ai"),
    "MW": ("Mw",),
    "RHYPO": ("hyp_dist",),
}
SHORT_NAMES = {
    "ev_nation_code": "EV_NATION",
    "ev_latitude": "EV_LAT",
    "ev_longitude": "EV_LON",
    "ev_depth_km": "EV_DEPTH",
    "st_latitude": "ST_LAT",
    "st_longitude": "ST_LON",
    "fm_type_code": "MECHANISM",
    "EMEC_Mw_type": "EMEC_TYPE",
    "EMEC_Mw_ref": "EMEC_REF",
    "event_source_id": "SOURCE_ID",
    "es_strike_dip_rake_ref": "ES_SDR_REF",
    "es_z_top_ref": "ES_TOP_REF",
    "es_geometry_ref": "ES_GEO_REF",
    "sensor_depth_m": "SENS_DEPTH",
    "installation_code": "INSTALLED",
    "st_elevation": "ELEVATION",
    "ec8_code_method": "EC8_METHOD",
    "ec8_code_ref": "EC8_REF",
    "vs30_calc_method": "VS30_CALC",
    "vs30_meas_type": "VS30_MEAS",
    "vs30_m_sec_WA": "VS30_WA",
    "instrument_type_code": "RECORDING",
    "late_triggered_flag_01": "LATE",
    "esm_event_id": "EVENT_ID",
    "preferred_ec8_code": "EC8_PREF",
    "preferred_estimation_method_vs30_ec8": "VS30_HOW",
    "late_triggered_event_01": "LATE",
    "quality_class": "QUAL_CLASS",
}


def detect(flatfile: Mapping) -> bool:
    event = flatfile.first(*_SPELLED_VARIOUSLY["EVID"])
    named = flatfile.has(event) and flatfile.has("station_code")
    others = sum(map(flatfile.has, (*_TAKEN.values(), "vs30_m_sec", "rotD50_ia")))
    return named and others >= (3 if event == "event_id" else 1)


def fill(flatfile: Mapping) -> None:
    flatfile.keeps_own_names = not flatfile.has("event_id")
    for heading in flatfile.headings:
        flatfile.short_names.setdefault(fold(heading), _short_name(heading))
    for name, heading in _TAKEN.items():
        flatfile.take(name, heading)
    for name, headings in _SPELLED_VARIOUSLY.items():
        flatfile.take(name, flatfile.first(*headings))
    if not flatfile.keeps_own_names:
        flatfile.keep("hyp_dist", "preferred_vs30_m_s", "vs30_m_s", "rotD50_ai")
    kind = flatfile.first("instrument_code", "channel_code")
    sensor = [flatfile.words(h) for h in ("network_code", "station_code", "location_code", kind)]
    events = flatfile.words(flatfile.first(*_SPELLED_VARIOUSLY["EVID"]))
    derived.put_keys(flatfile, events, sensor)
    derived.put_origin_time(flatfile, "event_time")
    _put_magnitude(flatfile)
    flatfile.put("FAULT", flatfile.words("fm_type_code", lambda c: _FAULTS.get(c.upper(), "")))
    # Few events have a rupture model, and one kind of distance throughout serves fits better.
    derived.put_distance(flatfile, ("REPI", "D2"))
    derived.put_corners(flatfile, ("U_hp", "V_hp"), ("U_lp", "V_lp"))
    flatfile.put_component(flatfile.throughout("rotd50"))
    _take_spectrum(flatfile)


def _short_name(heading: str) -> str:
    heading = plain_name(heading)
    if found := re.fullmatch(r"rotD(100|00)_(T\d+_\d+|(\w+))", heading, re.IGNORECASE):
        return ("MAX" if found[1] == "100" else "MIN") + "_" * bool(found[3]) + found[2].upper()[:7]
    bare = re.sub(r"_(code|deg)$", "", heading, flags=re.IGNORECASE).upper()
    return bare if len(heading) > 10 else ""


def _put_magnitude(flatfile: Mapping) -> None:
    local, moment, emec, surface = map(flatfile.numbers, ("ML", "Mw", "EMEC_Mw", "Ms"))
    scales = np.nan_to_num([local, np.where(np.isnan(moment), emec, moment), surface])
    # An earthquake's rows are alike, and most often stand together.
    is_new = np.concatenate(([True], (scales[:, 1:] != scales[:, :-1]).any(axis=0)))[
        : len(flatfile)
    ]
    runs = list(zip(*scales[:, is_new].tolist(), strict=True))
    facts = {run: header.magnitude(dict(zip(_SCALES, run, strict=True))) for run in set(runs)}
    codes = np.cumsum(is_new) - 1
    flatfile.put("MO", np.array([facts[run].get("MO") for run in runs], float)[codes])
    flatfile.put("MTYPE", TextColumn.of(str(facts[run].get("MTYPE", "")) for run in runs)[codes])


def _take_spectrum(flatfile: Mapping) -> None:
    found = {heading: _ORDINATE.fullmatch(fold(heading)) for heading in flatfile.headings}
    periods = {heading: float(f"{each[1]}.{each[2]}") for heading, each in found.items() if each}
    if not periods:
        return
    # The flatfile of displacements has the same headings. A short period's acceleration is near
    # the peak's, and its displacement is hundreds of times less.
    shortest = min(periods, key=periods.__getitem__)
    ordinates, peaks = flatfile.numbers(shortest), flatfile.numbers("rotD50_pga")
    small, known = np.sum(ordinates < 0.01 * peaks), np.sum(ordinates + peaks > 0)
    are_displacements = 0 < periods[shortest] <= 0.2 and small > known / 2
    if are_displacements:
        flatfile.tell("the RotD50 displacements are converted to pseudo-accelerations")
    for heading, period in periods.items():
        factor = (2 * math.pi / period) ** 2 if are_displacements else 1.0
        flatfile.take(spectral_name(period), heading, factor)
