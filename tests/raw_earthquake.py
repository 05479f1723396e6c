"""A made-up earthquake as a data centre would send it: miniSEED, StationXML and QuakeML."""

import numpy as np

from tests.quakes import DT, quake

DISTANCES = (12, 20, 33, 50, 75, 110)  # km north of the epicentre; the last is lost in its noise
_COUNTS = 4e5  # in 1 m/s2
_CHANNELS = {"HNN": (0, 0), "HNE": (90, 0), "HNZ": (0, -90)}


def write_raw_earthquake(folder):
    from obspy import Trace, UTCDateTime
    from obspy.core import event as events
    from obspy.core import inventory as stations

    origin = UTCDateTime("2021-03-04T05:06:07.5")
    (folder / "raw").mkdir()
    place = events.Origin(time=origin, latitude=35.0, longitude=20.0, depth=10e3)
    size = events.Magnitude(mag=6.0, magnitude_type="Mw")
    event = events.Event(origins=[place], magnitudes=[size])
    events.Catalog([event]).write(folder / "quake.xml", "QUAKEML")
    sensitivity = stations.InstrumentSensitivity(_COUNTS, 1.0, "M/S**2", "COUNTS")
    response = stations.Response(instrument_sensitivity=sensitivity)
    for km in DISTANCES:
        code, where = f"S{km}", (35 + km / 111.2, 20.0, 0.0)
        noise = 20 if km == DISTANCES[-1] else 0.005
        three = quake(km, size=2000 / km, noise=noise, p=15 + np.hypot(km, 10) / 5.8, seconds=70)
        for channel, acc in zip(_CHANNELS, three, strict=True):
            header = {"network": "XX", "station": code, "channel": channel, "delta": DT}
            counts = np.round(acc / 100 * _COUNTS).astype(np.int32)
            trace = Trace(counts, {**header, "starttime": origin - 15})
            trace.write(str(folder / "raw" / f"{trace.id}.mseed"), "MSEED")
        channels = [
            stations.Channel(name, "", *where, 0.0, *angles, response=response)
            for name, angles in _CHANNELS.items()
        ]
        network = stations.Network("XX", [stations.Station(code, *where, channels)])
        stations.Inventory([network]).write(str(folder / "raw" / f"XX.{code}.xml"), "STATIONXML")
    sites = "".join(f"S{km},{300 + 3 * km}\n" for km in DISTANCES)
    (folder / "sites.csv").write_text(f"STID,VS30\n{sites}")
