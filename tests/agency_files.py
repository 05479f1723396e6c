"""Small record files, written here from the agencies' layouts, and ways to look at a database."""

import zlib
from datetime import datetime, timedelta
from pathlib import Path

import numpy as np

from smtui.importing.run import import_sources
from smtui.model.report import Report
from smtui.sources.opening import open_source
from smtui.store.verify import verify

GAL_PER_COUNT = 2000 / 8388608
DIRECTIONS = {"NS": "N-S", "EW": "E-W", "UD": "U-D"}


def shaking(seed, count=400):
    """A burst of noise that peaks at 1. The same for the same seed, on any machine."""
    noise = np.random.default_rng(zlib.crc32(str(seed).encode())).standard_normal(count)
    burst = noise * np.sin(np.linspace(0, np.pi, count)) ** 4
    return burst / np.abs(burst).max()


def knet_text(
    station="TST001",
    direction="N-S",
    *,
    origin="2018/01/24 19:51:00",
    event=(41.0, 142.5, 30, 6.2),
    place=(41.5, 141.0),
    counts=None,
    seed="",
    count=400,
):
    if counts is None:
        counts = np.round(200000 * shaking((station, direction, origin, seed), count))
    counts = np.asarray(counts, dtype=int)
    recorded = datetime.strptime(origin, "%Y/%m/%d %H:%M:%S") + timedelta(seconds=40)
    header = {
        "Origin Time": origin,
        "Lat.": event[0],
        "Long.": event[1],
        "Depth. (km)": event[2],
        "Mag.": event[3],
        "Station Code": station,
        "Station Lat.": place[0],
        "Station Long.": place[1],
        "Station Height(m)": 39,
        "Record Time": f"{recorded:%Y/%m/%d %H:%M:%S}",
        "Sampling Freq(Hz)": "100Hz",
        "Duration Time(s)": len(counts) // 100,
        "Dir.": direction,
        "Scale Factor": "2000(gal)/8388608",
        "Max. Acc. (gal)": f"{np.abs(counts - counts.mean()).max() * GAL_PER_COUNT:.3f}",
        "Last Correction": f"{recorded:%Y/%m/%d %H:%M:%S}",
        "Memo.": "",
    }
    lines = [f"{label:<18}{value}" for label, value in header.items()]
    lines += ["".join(f"{n:8d} " for n in row) for row in counts.reshape(-1, 8).tolist()]
    return "\n".join(lines) + "\n"


def knet_record(folder, station="TST001", **facts):
    """The three files of one record."""
    return [
        write(folder / f"{station}.{suffix}", knet_text(station, direction, **facts))
        for suffix, direction in DIRECTIONS.items()
    ]


def peer_text(samples, names="Testville, 6/20/1990, Abbar, 90", motion="A", dt=0.01):
    kind, unit = {
        "A": ("ACCELERATION", "G"),
        "V": ("VELOCITY", "CM/S"),
        "D": ("DISPLACEMENT", "CM"),
    }[motion]
    lines = ["PEER NGA STRONG MOTION DATABASE RECORD", names]
    lines += [f"{kind} TIME SERIES IN UNITS OF {unit}", f"NPTS= {len(samples)}, DT= {dt} SEC"]
    lines += [
        "".join(f"{value:15.7E}" for value in samples[start : start + 5])
        for start in range(0, len(samples), 5)
    ]
    return "\n".join(lines) + "\n"


def caf_text(samples, **attributes):
    header = {"NSAMP": len(samples), "SMPRATE": 0.01, "DATATYPE": "A"} | attributes
    lines = ["CAF 1", *(f"{name} = {value}" for name, value in header.items()), "DATA"]
    return "\n".join([*lines, *(f"{value:16.8E}" for value in samples), "END"]) + "\n"


def write(path, text):
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_bytes(text if isinstance(text, bytes) else text.encode())
    return path


def imported(database, *paths, measures=False, **more):
    """Import, expecting no failure. Gives the report."""
    report = Report()
    import_sources(database, paths, measures=measures, report=report, **more)
    assert report.failures == []
    return report


def rows(database, query=""):
    return list(open_source([database]).select(query).dicts())


def column(database, name, query=""):
    return [row.get(name) for row in rows(database, query)]


def contents(database):
    """Every row with its samples, by RECID: all that a reader can see."""
    selection = open_source([database])
    samples = (handle.segment and handle.load().samples.tobytes() for handle in selection.handles())
    return {row["RECID"]: (row, data) for row, data in zip(selection.dicts(), samples, strict=True)}


def files(folder: Path):
    """All but the lock and the history, which holds the time of day."""
    return {
        path.relative_to(folder).as_posix(): path.read_bytes()
        for path in folder.rglob("*")
        if path.is_file() and path.name != "SMTUI.LCK" and path.parent.name != "SMTUI.HIS"
    }


def faults(database, **more):
    report = Report()
    verify(database, report=report, **more)
    return report.failures
