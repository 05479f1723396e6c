"""Tables and records whose right answers are known, because they were put in."""

import numpy as np

from smtui.catalog.selection import Selection, Source
from smtui.importing.run import store_components
from smtui.model.attributes import attribute
from smtui.model.component import Component
from smtui.model.field import Field
from smtui.model.options import ReadOptions
from smtui.model.table import MemoryTable
from smtui.sources.opening import open_source

DT = 0.02


def table(**columns):
    """A selection of these columns. A catalog attribute has its own unit and codes."""

    def field(name, values):
        known = attribute(name)
        if known and known.name == name:
            return known
        return Field(name, "text" if len(values) and isinstance(values[0], str) else "number")

    fields = [field(*column) for column in columns.items()]
    return Selection(Source("test", (), MemoryTable(fields, list(columns.values())), ReadOptions()))


def rows(result, key="TERM"):
    return {row[key]: row for row in result.dicts()}


def with_spectrum(fas, seed, count=2000, dt=DT):
    """Steady noise whose Fourier amplitude is exactly `fas(frequency)`."""
    frequencies = np.fft.rfftfreq(count, dt)[1:]
    phases = np.exp(2j * np.pi * np.random.default_rng(seed).random(len(frequencies)))
    return np.fft.irfft(np.append(0, fas(frequencies) * phases) / dt, count)


def shaking(seed, count=600):
    """A burst whose spectral shape differs from seed to seed, peaking at 100 cm/s2."""
    centre = 10 ** np.random.default_rng(seed).uniform(-0.2, 0.8)
    noise = with_spectrum(lambda f: 1 / (1 + np.log(f / centre) ** 4), seed, count)
    burst = noise * np.hanning(count)
    return burst * 100 / np.abs(burst).max()


def record(event, station, series, datatype="A", dt=DT, **attributes):
    """North, east and up, as far as there are series."""
    angles = ({"HORANG": 0.0, "VERANG": 90.0}, {"HORANG": 90.0, "VERANG": 90.0}, {"VERANG": 0.0})
    keys = {"EVID": event, "STID": station, "INSTRID": "1"}
    return [
        Component(
            np.asarray(samples),
            dt,
            datatype,
            {**keys, "RECID": f"{event}{station}{datatype[::3]}{axis}", **angle, **attributes},
        )
        for samples, angle, axis in zip(series, angles, "NEZ", strict=False)
    ]


def database(folder, components):
    store_components(folder, components)
    return open_source([folder])
