"""Raw records of a made-up earthquake, whose P arrival and noise are known."""

import numpy as np

from smtui.model.component import Component, Record
from tests.cli.records import DIRECTIONS, write_record

DT = 0.02
P = 15.0  # s from the first sample


def quake(seed, *, size=50.0, noise=0.01, p=P, seconds=50.0, dt=DT, corner=0.4):
    """North, east and up: a spectrum that falls as f squared below `corner`, over white noise."""
    rng = np.random.default_rng(seed)
    count = round(seconds / dt)
    since = np.arange(count) * dt - p
    shear = np.maximum(since - 3, 0) / 2
    envelope = (since >= 0) * 0.15 * np.exp(-np.abs(since) / 6) + shear * np.exp(1 - shear)
    hertz = np.fft.rfftfreq(2 * count, dt)
    # Causal, so that nothing comes before P.
    shape = (1j * hertz / (corner + 1j * hertz)) ** 2 / (1 + 1j * hertz / 10)
    spectra = np.fft.rfft(rng.normal(size=(3, count)) * envelope, 2 * count) * shape
    return size * np.fft.irfft(spectra)[:, :count] + noise * rng.normal(size=(3, count)) + 3.0


def as_record(three, dt=DT, datatype="A-UC", start=None, **attributes):
    components = []
    for (letter, (horang, verang)), samples in zip(DIRECTIONS.items(), three, strict=False):
        known = {"RECID": letter, "HORANG": horang, "VERANG": verang, "MO": 6.0, **attributes}
        known = {name: value for name, value in known.items() if value is not None}
        components.append(Component(np.asarray(samples), dt, datatype, known, start))
    return Record(tuple(components))


def write_raw(folder, station, three, **attributes):
    event = {"DATATYPE": "A-UC", "MO": 6.0, "MTYPE": "Mw", "EVLAT": 35, "EVLON": 20, "EVDEPTH": 10}
    place = {"STLAT": 35.2, "STLON": 20}
    return write_record(folder, station, three, DT, **(event | place | attributes))


def write_network(folder):
    """GOOD passes, LATE falls back for want of noise, and WEAK is refused."""
    write_raw(folder, "GOOD", quake(1))
    write_raw(folder, "LATE", quake(2, p=-3.5))
    return write_raw(folder, "WEAK", quake(3, size=0.01))
