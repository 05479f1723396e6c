"""Every series of the public corpus, against the values listed with it."""

import json
from datetime import datetime

import pytest

from smtui.formats.archives.walk import walk
from smtui.formats.parsing.reading import NotARecord
from smtui.formats.registry import read_file
from smtui.model.options import ReadOptions
from smtui.model.report import Report
from smtui.model.units import G

FOLDERS = [
    *("archives", "bhrc", "cosmos", "csmip", "cwb", "esm", "geonet", "jma", "kiknet", "knet"),
    *("mseed", "nsmn", "peer", "renadic", "sac", "sigma", "smc", "unam", "usc"),
]
POSITIONS = {
    "event_lat": "EVLAT",
    "event_lon": "EVLON",
    "station_lat": "STLAT",
    "station_lon": "STLON",
}
# Where the list is wrong. This header reads "179 53 17W", and -179.888 among its reals.
CORRECTIONS = {"geonet/20141116_223345_PUZ_20.V1A": {"event_lon": -179.88806}}


@pytest.fixture(scope="module")
def listed(public_data):
    return json.loads((public_data / "records" / "expected.json").read_text())


def series_in(path):
    report, found = Report(), []
    for entry in walk([path], ReadOptions(units="g" if path.suffix == ".sac" else None), report):
        try:
            found += [(entry.member, each.component) for each in read_file(entry.load())]
        except NotARecord:
            continue
    assert report.failures == []
    return sorted(found, key=lambda each: each[0])


def test_no_folder_is_left_out(listed):
    assert {entry["format"] for entry in listed} == set(FOLDERS)


@pytest.mark.filterwarnings("ignore::DeprecationWarning")
@pytest.mark.parametrize("folder", FOLDERS)
def test_every_series_matches(public_data, listed, folder):
    faults = []
    for entry in (each for each in listed if each["format"] == folder):
        found = series_in(public_data / "records" / entry["file"])
        corrections = CORRECTIONS.get(entry["file"], {})
        assert len(found) == len(entry["components"]), entry["file"]
        for (member, component), due in zip(found, entry["components"], strict=True):
            assert member == ((due["member"].removeprefix("./"),) if "member" in due else ())
            faults += [
                f"{entry['file']} {component.channel} {due['kind']} {what}: {ours}, not {right}"
                for what, ours, right in comparisons(component, due | corrections, folder)
                if ours != right
            ]
    assert faults == []


def comparisons(component, due, folder):
    yield "kind", component.motion, due["kind"]
    yield "warnings of its peak", [each for each in component.notices if "peak" in each], []
    if due.get("uneven"):
        length = (len(component.samples) - 1) * component.dt
        yield "length", length, pytest.approx(due["t_last"], abs=component.dt / 2)
    else:
        yield "count", len(component.samples), due["nsamp"]
        yield "interval", component.dt, pytest.approx(due["dt"], rel=1e-7)
    peak = due["peak"] if "peak" in due else due["peak_file_units"] * G
    yield "peak", component.peak, pytest.approx(due.get("peak_data", peak), rel=2e-6)
    yield "stated peak", component.peak, pytest.approx(peak, rel=2e-6, abs=due.get("peak_tol", 0))
    for key, name in POSITIONS.items():
        if key in due:
            yield name, component.number(name), pytest.approx(due[key], abs=1e-5)
    if "start_utc" in due:
        start = datetime.fromisoformat(due["start_utc"]).timestamp()
        yield "start", component.start, pytest.approx(start, abs=1.1e-3, rel=0)
    # The list prefers Mw, where MO prefers ML and MTYPE has the others.
    if "magnitude" in due and f"Mw={due['magnitude']:g}" not in component.text("MTYPE"):
        yield "magnitude", component.number("MO"), pytest.approx(due["magnitude"])
    if "station" in due:
        station = due.get("station_name", due["station"])
        if folder == "renadic" and not station.startswith("QDR"):
            station = station.partition(" S/N")[0]
        names = component.text("STID"), component.text("STNAME")
        yield "station", station if station in names else names, station
    if folder != "mseed" or due["orientation"][-1] in "ENZ":  # else it is in the StationXML alone
        yield "direction", component.direction, direction_of(due, folder)


# What each label in the list means, worked out apart from the readers.
DIRECTIONS = {
    "N": "N, NS, N-S, HNN, N00E, N00W, 0 DEG, 360, 360 DEG, 1, 4",
    "E": "E, EW, E-W, WE, HNE, N90E, S90E, 90, 090, 90 DEG, 2, 5",
    "S": "180, 180 DEG",
    "W": "270, 270 DEG",
    "Up": "U, UP, UD, U-D, V, V2, Z, HNZ, OTHER, 3, 6",
    "Down": "DWN",
    "Horizontal": "L, T, NZ",
    **{"332": "N28W", "196": "S16W", "106": "S74E", "115": "S65E", "242": "S62W", "025": "N25E"},
    **{"238": "S58W", "110": "110 DEG"},
}
BHRC_AZIMUTHS = {"Ahar": ("352", "082"), "Ajab Shir": ("324", "054"), "Band": ("106", "196")}


def direction_of(due, folder):
    label = due.get("orientation", "").upper()
    if folder == "bhrc" and label != "V2":
        return BHRC_AZIMUTHS[due["station"]][label == "T3"]
    named = (name for name, labels in DIRECTIONS.items() if label in labels.split(", "))
    return next(named, label.zfill(3) if label else "unknown")
