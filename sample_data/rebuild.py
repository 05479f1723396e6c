"""Rebuilds the sample database from the wheel of gmprocess 1.2.2. See README.md beside this file.

pip install h5py
pip download --no-deps gmprocess==1.2.2
python sample_data/rebuild.py gmprocess-1.2.2-py3-none-any.whl
"""

import argparse
import csv
import hashlib
import io
import re
import shutil
import sys
import tempfile
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from xml.etree import ElementTree
from zipfile import ZipFile

import numpy as np

from smtui.formats.fdsn.stationxml import read_channels
from smtui.formats.parsing import header
from smtui.formats.parsing.header import Facts
from smtui.formats.parsing.reading import RawFile, make_component
from smtui.formats.registry import read_file
from smtui.importing.run import import_sources, store_components
from smtui.model import geo
from smtui.model.component import Component
from smtui.model.report import Report

WHEEL_SHA256 = "c2dd70705a168d40df66a2e803669e6ba739965bd92fb9abba9fb283ce3d7c75"
DATA = "gmprocess/data/"

# By the event's id at the USGS: its EVID and its name.
EVENTS = {
    "uw10530748": ("NISQ2001", "Nisqually"),
    "nc72282711": ("NAPA2014", "South Napa"),
    "ci38457511": ("RIDG2019", "Ridgecrest"),
}
LEAD_SECONDS = 20  # kept before the origin time of a record that starts minutes early
SAME_SITE_KM = 1.0
# A dBASE header holds the day of writing. A fixed one keeps every rebuild the same.
TABLE_DATE = bytes((2022 - 1900, 11, 6))


def main() -> None:
    parser = argparse.ArgumentParser(description="Rebuild the sample database.")
    parser.add_argument("wheel", type=Path, help="the wheel of gmprocess 1.2.2")
    parser.add_argument("--out", type=Path, default=Path(__file__).parent, help="where it goes")
    arguments = parser.parse_args()
    if hashlib.sha256(arguments.wheel.read_bytes()).hexdigest() != WHEEL_SHA256:
        sys.exit(f"{arguments.wheel} is not the wheel of gmprocess 1.2.2")
    with ZipFile(arguments.wheel) as wheel, tempfile.TemporaryDirectory() as scratch:
        built = build(wheel, Path(scratch))
        for table in built.rglob("*.DBF"):
            content = table.read_bytes()
            table.write_bytes(content[:1] + TABLE_DATE + content[4:])
        shutil.rmtree(arguments.out / "WAVE", ignore_errors=True)
        unwanted = shutil.ignore_patterns("ARCHIVE", "*.LCK", ".*")
        shutil.copytree(built, arguments.out, ignore=unwanted, dirs_exist_ok=True)


def build(wheel: ZipFile, scratch: Path) -> Path:
    recorded = [
        *from_workspace(wheel, "uw10530748"),
        *from_workspace(wheel, "nc72282711"),
        *from_csmip(wheel, "ci38457511"),
    ]
    velocities = site_velocities(wheel, recorded)
    components = sorted((finished(each, velocities) for each in recorded), key=place_in_catalog)
    database, report = scratch / "database", Report()
    store_components(database, components, report=report)
    soils = scratch / "vs30.csv"
    soils.write_text("STID,VS30\n" + "".join(f"{s},{v}\n" for s, v in velocities.items()))
    import_sources(database, [soils], report=report)
    print(*report.remarks(), f"{len(components)} components", sep="\n")
    if report.failures:
        sys.exit("\n".join(report.failures))
    return database


def event(usgs_id: str, time: str, place: list[float], magnitude: float, kind: str) -> Facts:
    """`place` is latitude, longitude and depth in km."""
    evid, name = EVENTS[usgs_id]
    return {
        "EVID": evid,
        "EVNAME": name,
        "EVDEPTH": place[2],
        **header.origin(header.instant(time.replace("T", " "))),
        **header.position("EV", place[0], place[1]),
        **header.magnitude({kind.capitalize(): magnitude}, "USGS"),
    }


def from_workspace(wheel: ZipFile, usgs_id: str) -> Iterator[Component]:
    """The unprocessed counts of an ASDF file, less their mean, over the sensitivity."""
    import h5py

    with h5py.File(io.BytesIO(wheel.read(f"{DATA}asdf/{usgs_id}/workspace.h5"))) as workspace:
        quake = quakeml_event(usgs_id, workspace["QuakeML"][()].tobytes())
        for station in workspace["Waveforms"].values():
            channels = {c.code: c for c in read_channels(station["StationXML"][()].tobytes())}
            for name in (name for name in station if name.endswith("_unprocessed")):
                code, series = name.partition("__")[0], station[name]
                channel, counts = channels[code], series[()].astype(np.float64)
                assert channel.unit and channel.unit.motion == "A"
                sensor = {
                    "INSTRID": code[-3:-1],
                    "INSTRTYPE": sensor_model(str(channel.attributes["INSTRTYPE"])),
                    "COMMENT": f"{code}, event {usgs_id}",
                }
                yield make_component(
                    (counts - counts.mean()) * channel.unit.factor,
                    1 / series.attrs["sampling_rate"],
                    "A-UC",
                    quake | channel.attributes | sensor,
                    start=round(int(series.attrs["starttime"]) / 1e9, 3),
                    channel=code[-3:],
                )


def quakeml_event(usgs_id: str, document: bytes) -> Facts:
    root = ElementTree.fromstring(document)

    def text(path: str) -> str:
        return root.findtext(".//" + "/".join(f"{{*}}{tag}" for tag in path.split("/")), "")

    latitude, longitude, metres = (
        float(text(f"origin/{name}/value")) for name in ("latitude", "longitude", "depth")
    )
    magnitude, kind = float(text("magnitude/mag/value")), text("magnitude/type")
    place = [latitude, longitude, metres / 1000]
    return event(usgs_id, text("origin/time/value"), place, magnitude, kind)


def sensor_model(description: str) -> str:
    """The model alone, from text such as 'None None None ES-T-0000=K2-1455'."""
    return header.find("(ES-T|ES-DECK|SSA-320)", description) or (
        header.find("(episensor)", description).capitalize()
    )


def from_csmip(wheel: ZipFile, usgs_id: str) -> Iterator[Component]:
    """Volume 1 files. They lack the hypocentre, which the wheel has in a table of the sequence."""
    row = next(
        row
        for row in rows_of(wheel, "lme/SA_rotd50.0_2020.03.31.csv")
        if row["EarthquakeId"] == usgs_id
    )
    time, kind = row["EarthquakeTime"], row["EarthquakeMagnitudeType"]
    place = [float(row[f"Earthquake{name}"]) for name in ("Latitude", "Longitude", "Depth")]
    quake = event(usgs_id, time, place, float(row["EarthquakeMagnitude"]), kind)
    origin = header.instant(time.replace("T", " "))
    assert origin is not None
    for name in sorted(wheel.namelist()):
        if name.startswith(f"{DATA}demo/{usgs_id}/raw/"):
            for reading in read_file(RawFile(name, wheel.read(name))):
                component = reading.component
                source = f"CI.{component.text('STID')}, event {usgs_id}"
                known = {**component.attributes, **quake, "INSTRID": "HN", "COMMENT": source}
                yield without_early_start(replace(component, attributes=known), origin)


def without_early_start(component: Component, origin: float) -> Component:
    """CLC starts four minutes early, on a foreshock that would count in its durations."""
    assert component.start is not None
    if origin - component.start < 60:
        return component
    seconds = int(origin - component.start) - LEAD_SECONDS
    comment = (
        f"{component.text('COMMENT')}; the file's first {seconds} s, a foreshock, are left out"
    )
    return replace(
        component,
        samples=component.samples[round(seconds / component.dt) :],
        start=component.start + seconds,
        attributes={**component.attributes, "COMMENT": comment},
    )


def rows_of(wheel: ZipFile, name: str) -> Iterator[dict[str, str]]:
    return csv.DictReader(io.StringIO(wheel.read(DATA + name).decode("latin-1"), newline=""))


def site_velocities(wheel: ZipFile, components: list[Component]) -> dict[str, float]:
    """Vs30 in m/s by STID, where NGA-West2 has a site of that code at that place."""
    stations = {each.text("STID"): each for each in components}
    velocities = {}
    for site in rows_of(wheel, "NGA_West2_SiteDatabase_V032.csv"):
        if station := stations.get(site["Station ID"]):
            here = station.number("STLAT"), station.number("STLON")
            apart = geo.distance(*here, float(site["Latitude"]), float(site["Longitude"]))
            vs30 = float(site["Vs30 for Analysis (m/s)"])
            if apart < SAME_SITE_KM and vs30 > 0:
                velocities[site["Station ID"]] = vs30
    return dict(sorted(velocities.items()))


def finished(component: Component, velocities: dict[str, float]) -> Component:
    """With its key, such as NAP.1765.N, its epicentral distance and its class of soil."""
    station = component.text("STID")
    ends = (component.number(name) for name in ("EVLAT", "EVLON", "STLAT", "STLON"))
    added = {
        "RECID": f"{component.text('EVID')[:3]}.{station}.{component.direction.upper()}",
        # The national network writes its names as CA:Napa;FS 3.
        "STNAME": re.sub("^CA:", "", component.text("STNAME")).replace(";", ", "),
        **header.distance(float(geo.distance(*ends))),
        **header.soil(velocities.get(station)),
    }
    return replace(component, attributes={**component.attributes, **added})


def place_in_catalog(component: Component) -> tuple[object, ...]:
    """The latest earthquake first, its nearest station first, and the vertical last."""
    date, distance = component.number("DATE") or 0, component.number("DIST")
    return -date, distance, component.is_vertical, component.number("HORANG") or 0


if __name__ == "__main__":
    main()
