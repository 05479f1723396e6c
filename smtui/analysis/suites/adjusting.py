"""Spectral matching of a suite's members, each to the spectrum that its rule looks at."""

from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

import numpy as np

from smtui.catalog.segments import Handle
from smtui.errors import DataError
from smtui.model.component import Component, Record
from smtui.model.table import Floats
from smtui.processing.modify import modify
from smtui.processing.steps import Steps

if TYPE_CHECKING:
    from smtui.processing.structure.adjustment import Adjustment


@dataclass(frozen=True, eq=False)
class Adjusted:
    parts: tuple["Adjustment", ...]  # one for a pair's RotD100, and else one for each horizontal

    @property
    def components(self) -> tuple[Component, ...]:
        """The horizontals, scaled and matched."""
        return tuple(component for each in self.parts for component in each.after)

    @property
    def scale(self) -> float:
        """That their seeds were given first."""
        return float(np.exp(np.mean([np.log(each.scale) for each in self.parts])))

    def change(self, measure: str) -> float:
        """Over the scaled seed's. Of the two horizontals', it is the one further from 1."""
        ratios = [changes[measure] for each in self.parts for changes in each.changes]
        return max(ratios, key=lambda ratio: abs(np.log(ratio)))

    def at(self, scale: float) -> tuple["Adjustment", ...]:
        """Before and after, with the factor that the suite gives the record."""
        factor = float(f"{scale / self.scale:.6g}")

        def scaled(components: tuple[Component, ...]) -> tuple[Component, ...]:
            steps = Steps(scale=factor)
            return tuple(modify(Record((each,)), steps).components[0] for each in components)

        return tuple(
            replace(
                each,
                before=scaled(each.before),
                after=scaled(each.after),
                scale=each.scale * factor,
                spectrum_before=each.spectrum_before * factor,
                spectrum_after=each.spectrum_after * factor,
            )
            for each in self.parts
        )


def adjusted(
    periods: Floats, psa: Floats, name: str, spectrum: str, handles: tuple[Handle, ...]
) -> Adjusted:
    """A pair's RotD100 is matched as one. For any other spectrum, each horizontal is alone."""
    from smtui.processing.structure.adjustment import adjust_components

    seeds = [handle.load() for handle in handles]
    share = np.sqrt(1 / len(seeds)) if spectrum == "srss" else 1.0
    groups = [seeds] if spectrum == "rotd100" else [[seed] for seed in seeds]
    try:
        results = [adjust_components(group, periods, share * psa, name) for group in groups]
    except DataError as error:
        raise DataError(f"{handles[0].recid}: {error}. Or leave it out with --drop") from None
    return Adjusted(tuple(results))
