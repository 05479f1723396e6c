"""Spectral matching of a suite's members, each to the spectrum that its rule looks at."""

from dataclasses import dataclass

import numpy as np

from smtui.catalog.segments import Handle
from smtui.errors import DataError
from smtui.model.component import Component
from smtui.model.table import Floats


@dataclass(frozen=True, eq=False)
class Adjusted:
    components: tuple[Component, ...]  # the horizontals, scaled and matched
    scale: float  # that their seeds were given first


def adjusted(
    periods: Floats, psa: Floats, name: str, spectrum: str, handles: tuple[Handle, ...]
) -> Adjusted:
    """A pair's RotD100 is matched as one. For any other spectrum, each horizontal is alone."""
    from smtui.processing.adjustment import adjust_components

    seeds = [handle.load() for handle in handles]
    share = np.sqrt(1 / len(seeds)) if spectrum == "srss" else 1.0
    groups = [seeds] if spectrum == "rotd100" else [[seed] for seed in seeds]
    try:
        results = [adjust_components(group, periods, share * psa, name) for group in groups]
    except DataError as error:
        raise DataError(f"{handles[0].recid}: {error}. Or leave it out with --drop") from None
    scale = float(np.exp(np.mean([np.log(each.scale) for each in results])))
    return Adjusted(tuple(component for each in results for component in each.after), scale)
