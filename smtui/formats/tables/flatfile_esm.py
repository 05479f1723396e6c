"""The flatfile of the Engineering Strong-Motion database. Its units are cm, s and km already."""

import math
import re
import zlib
from collections import defaultdict

import numpy as np

from smtui.dbase.names import distinct_names, plain_name
from smtui.formats.parsing import header
from smtui.formats.tables.flatfile_mapping import Mapping, fold
from smtui.model.measures import spectral_name

MISSING = ()  # a blank, and nothing else

_ORDINATE = re.compile(r"rotd50t(\d+)(\d{3})")
_MOMENT = re.compile(r"(\d{4})-(\d\d)-(\d\d) (\d\d):(\d\d):([\d.]+)")
_FAULTS = {"SS": "1", "NF": "2", "NS": "3", "TF": "4", "TS": "5"}
_SENSOR = ("network_code", "station_code", "location_code", "instrument_code")
_TAKEN = {
    "EVID": "event_id",
    "EVLAT": "ev_latitude",
    "EVLON": "ev_longitude",
    "EVDEPTH": "ev_depth_km",
    "STLAT": "st_latitude",
    "STLON": "st_longitude",
    "VS30": "vs30_m_sec",
    "REPI": "epi_dist",
    "RJB": "JB_dist",
    "RRUP": "rup_dist",
    "PGA": "rotD50_pga",
    "PGV": "rotD50_pgv",
    "PGD": "rotD50_pgd",
    "D5_95": "rotD50_T90",
    "IHOUSNER": "rotD50_housner",
    "CAVALL": "rotD50_CAV",
    "ARIAS": "rotD50_ia",
}
# Headings that ten letters would leave alike or unclear.
_SHORT = {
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
}
_SHORT_BY_FOLD = {fold(heading): name for heading, name in _SHORT.items()}


def detect(flatfile: Mapping) -> bool:
    named = flatfile.has("event_id") and flatfile.has("station_code")
    return named and sum(map(flatfile.has, _TAKEN.values())) >= 4


def short_name(heading: str) -> str | None:
    heading = plain_name(heading)
    if found := re.fullmatch(r"rotD(100|00)_(T\d+_\d+|(\w+))", heading, re.IGNORECASE):
        return ("MAX" if found[1] == "100" else "MIN") + "_" * bool(found[3]) + found[2].upper()[:7]
    bare = re.sub(r"_(code|deg)$", "", heading, flags=re.IGNORECASE).upper()
    return _SHORT_BY_FOLD.get(fold(heading)) or (bare if len(heading) > 10 else None)


def fill(flatfile: Mapping) -> None:
    for name, heading in _TAKEN.items():
        flatfile.take(name, heading)
    _put_keys(flatfile)
    _put_origin_time(flatfile)
    _put_magnitude(flatfile)
    mechanisms = flatfile.texts("fm_type_code")
    flatfile.put("FAULT", [_FAULTS.get(code.upper(), "") for code in mechanisms])
    # Few events have a rupture model, and one kind of distance throughout serves fits better.
    distance = flatfile.numbers("epi_dist")
    flatfile.put("DIST", distance)
    flatfile.put("DISTTYPE", np.where(np.isnan(distance), "", "D2").tolist())
    flatfile.put("VERANG", np.full(len(flatfile), 90.0))
    _take_spectrum(flatfile)


def _put_keys(flatfile: Mapping) -> None:
    """A RECID depends on its own row alone, so it is the same in any extract of the flatfile."""
    sensors = list(zip(*map(flatfile.texts, _SENSOR), strict=True))
    networks = defaultdict(set)
    for network, station, _, _ in sensors:
        networks[station].add(network)
    flatfile.put("STID", [f"{n}.{s}" if len(networks[s]) > 1 else s for n, s, _, _ in sensors])
    flatfile.put("INSTRID", [place.lstrip("0") + kind for _, _, place, kind in sensors])
    recids = []
    for event, (network, station, place, kind) in zip(
        flatfile.texts("event_id"), sensors, strict=True
    ):
        checksum = zlib.crc32(" ".join((event, network, station, place.lstrip("0"), kind)).encode())
        recids.append(f"{station[:5]}.{np.base_repr(checksum % 36**6, 36):0>6}")
    flatfile.put("RECID", distinct_names(recids))


def _put_origin_time(flatfile: Mapping) -> None:
    texts = flatfile.texts("event_time")
    dates, times = np.full((2, len(texts)), np.nan)
    for row, text in enumerate(texts):
        if found := _MOMENT.fullmatch(text):
            dates[row], times[row] = (float("".join(found.group(n, n + 1, n + 2))) for n in (1, 4))
        elif len(text) == 8 and text.isdigit():
            dates[row] = float(text)
    flatfile.put("DATE", dates)
    flatfile.put("TIME", times)
    if np.count_nonzero(~np.isnan(dates)) == sum(map(bool, texts)):
        flatfile.drop("event_time")
    else:
        flatfile.notices.append("event_time is not all YYYY-MM-DD HH:MM:SS, so dates are missing")


def _put_magnitude(flatfile: Mapping) -> None:
    local, moment, emec, surface = map(flatfile.numbers, ("ML", "Mw", "EMEC_Mw", "Ms"))
    scales = {"ML": local, "Mw": np.where(np.isnan(moment), emec, moment), "Ms": surface}
    facts = [
        header.magnitude({s: None if math.isnan(m[row]) else m[row] for s, m in scales.items()})
        for row in range(len(flatfile))
    ]
    flatfile.put("MO", np.array([each.get("MO") for each in facts], float))
    flatfile.put("MTYPE", [str(each.get("MTYPE", "")) for each in facts])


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
        flatfile.notices.append("the RotD50 displacements are converted to pseudo-accelerations")
    for heading, period in periods.items():
        factor = (2 * math.pi / period) ** 2 if are_displacements else 1.0
        flatfile.take(spectral_name(period), heading, factor)
