"""Records and flatfiles to choose suites from."""

import numpy as np

from smtui.importing.run import store_components
from smtui.sources.opening import open_source
from tests.analysis.fits.synthetic import record, table, with_spectrum

COUNT, DT = 800, 0.02
FLAT_PERIODS = np.array([0.05, 0.1, 0.15, 0.2, 0.3, 0.4, 0.5, 0.75, 1, 1.5, 2, 3])


def broad(seed):
    """A burst with energy at all the periods of a building, which starts and ends at rest."""
    centre = 10 ** np.random.default_rng(seed).uniform(0.1, 0.5)
    noise = with_spectrum(lambda f: 1 / (1 + np.log(f / centre) ** 4 / 8), seed, COUNT, DT)
    burst = np.diff(np.cumsum(np.cumsum(noise)) * np.hanning(COUNT) ** 2, 2)
    return burst * 150 / np.abs(burst).max()


def records(count=12):
    for number in range(count):
        series = [broad(3 * number + axis) for axis in range(3)]
        facts = {"MO": 6.5, "DIST": 10.0 + number, "EVNAME": f"Quake {number // 2}"}
        yield from record(f"E{number // 2}", f"S{number}", series, **facts)


def database(folder, components):
    """With no stored measures, which take longer than the rest and which a suite does not need."""
    store_components(folder, components, measures=False)
    return open_source([folder])


def library(folder, *more):
    return database(folder, [*records(), *more])


def flatfile(seed, count=60, events=12, **more):
    """Spectra that scatter about a code's shape."""
    random = np.random.default_rng(seed)
    shape = 500 * np.minimum(1, 0.5 / FLAT_PERIODS)
    logs = np.cumsum(random.normal(0, 0.15, (count, len(shape))), axis=1)
    spectra = shape * np.exp(logs + random.normal(0, 0.5, (count, 1)))
    columns = {
        f"T{t:.3f}".replace(".", "_"): x for t, x in zip(FLAT_PERIODS, spectra.T, strict=True)
    }
    keys = {
        "RECID": [f"R{row}" for row in range(count)],
        "EVID": [f"E{row % events}" for row in range(count)],
        "STID": [f"S{row}" for row in range(count)],
    }
    return table(**keys | columns | {"PGA": spectra[:, 0] * 0.4} | more)
