"""Spectral matching of components: their history, how well they fit, and what changed."""

import json
import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from smtui.errors import DataError, UsageError
from smtui.model.component import Component
from smtui.model.matched import NOTICE, marked
from smtui.model.table import Floats
from smtui.model.units import PEAKS
from smtui.processing.alignment import align
from smtui.processing.measures.record import catalog_peaks
from smtui.processing.motion import INITIAL_KEYS, acceleration_of, initial_values, integrals
from smtui.processing.quality import drifts
from smtui.processing.response import response_spectrum
from smtui.processing.rotated import rotd, skew_of
from smtui.processing.series import peak
from smtui.processing.structure.rest import starting_at_rest
from smtui.processing.structure.spectral_matching import match_spectrum
from smtui.processing.windows import crossings, husid

_JUDGED_PER_DECADE = 207  # so that few of them are periods that were fitted
_POOR_FIT = 0.1
_FROM_SAMPLES = (*PEAKS.values(), "RMS")


@dataclass(frozen=True, eq=False)
class Adjustment:
    """One component or a pair, before and after. Spectra are 5% PSA, or RotD100 for a pair."""

    before: tuple[Component, ...]  # the seeds, scaled and at rest
    after: tuple[Component, ...]
    scale: float
    periods: Floats
    target: Floats
    spectrum_before: Floats
    spectrum_after: Floats

    @property
    def misfits(self) -> Floats:
        """At each period, as a fraction of the target."""
        return np.abs(self.spectrum_after / self.target - 1)

    @property
    def remarks(self) -> list[str]:
        """What the user should know before relying on it."""
        said = [f"{each.recid}: {n}" for each in self.after for n in each.notices if n != NOTICE]
        if (worst := self.misfits.max()) > _POOR_FIT:
            said.append(
                f"{self.after[0].recid} is still {worst:.0%} from the target at "
                f"{self.periods[self.misfits.argmax()]:.3g} s. Narrow the periods, or choose a "
                "seed whose spectrum is more like the target"
            )
        return said

    @cached_property
    def changes(self) -> list[dict[str, float]]:
        """For each component: its measures over the scaled seed's, and how alike the two are."""
        return [_changes(*both) for both in zip(self.before, self.after, strict=True)]


def adjust_components(
    components: Sequence[Component], periods: ArrayLike, psa: ArrayLike, name: str = "a target"
) -> Adjustment:
    """Match one component's 5% PSA, or two horizontals' RotD100, to `psa` in cm/s2 over `periods`.

    The seed is scaled to the target first. `name` is what the history calls the target.
    """
    if len(components) not in (1, 2):
        raise UsageError("match one component, or the two horizontals of a record")
    rows, dt, _ = align(components, [_from_rest(each) for each in components])
    # The motion is matched on axes at right angles, and given back on the sensors' own.
    axes = np.eye(len(components))
    if len(components) == 2:
        axes[1] = skew_of(components[0], components[1])
    found = match_spectrum(np.linalg.solve(axes, rows), dt, periods, psa)
    known = np.asarray(periods, dtype=np.float64).ravel()
    low, high = known[0], known[-1]
    settings = (
        f"target={json.dumps(name, ensure_ascii=False)} periods={low:.6g},{high:.6g} "
        f"spectrum={'rotd100' if len(components) == 2 else 'component'}"
    )
    starts = [each.start for each in components if each.start is not None]
    start = min(starts) if len(starts) == len(components) else None
    before, after = [], []
    for old, seed, new in zip(components, axes @ found.seed, axes @ found.samples, strict=True):
        placed = replace(old, start=old.start if start is None else start)
        scaled = _holding(placed, seed, found.dt)
        before.append(replace(scaled, history=(*old.history, f"scale factor={found.scale:.6g}")))
        # The factor stays out of the history, which must be alike for a record's components.
        extras = {**scaled.extras, "MATCHSCALE": f"{found.scale:.6g}"}
        result = replace(_holding(scaled, new, found.dt), extras=extras)
        after.append(_with_notices(marked(result, settings), old))
    judged = np.geomspace(low, high, 2 + round(_JUDGED_PER_DECADE * math.log10(high / low)))
    target = np.exp(np.interp(np.log(judged), np.log(known), np.log(np.ravel(psa))))
    spectra = (_spectrum(each, found.dt, judged) for each in (found.seed, found.samples))
    return Adjustment(tuple(before), tuple(after), found.scale, judged, target, *spectra)


def _from_rest(component: Component) -> Floats:
    """A filter's pad leaves the ground moving at the start, which most formats cannot say."""
    acc = acceleration_of(component)
    if not component.corrected:
        raise DataError(
            "it is uncorrected, and matching would enlarge its drift. "
            "Filter it first, as with --preset standard"
        )
    return starting_at_rest(acc, component.dt, initial_values(component))


def _holding(component: Component, samples: Floats, dt: float) -> Component:
    extras = {key: text for key, text in component.extras.items() if key not in INITIAL_KEYS["A"]}
    result = replace(component, samples=samples, dt=dt, extras=extras)
    kept = {name: at for name, at in component.attributes.items() if name not in _FROM_SAMPLES}
    return replace(result, attributes=kept | catalog_peaks(result))


def _with_notices(result: Component, seed: Component) -> Component:
    notices = list(result.notices)
    displacement = integrals(acceleration_of(seed), seed.dt, initial_values(seed))[1]
    if drifts(displacement):
        notices.append(
            f"its seed ends {displacement[-1]:.3g} cm from where it began, and was brought to rest"
        )
    return replace(result, notices=tuple(notices))


def _spectrum(rows: Floats, dt: float, periods: Floats) -> Floats:
    if len(rows) == 2:
        return rotd(rows[0], rows[1], dt, periods, percentile=100)
    return response_spectrum(rows[0], dt, periods)


def _changes(before: Component, after: Component) -> dict[str, float]:
    def measures(component: Component) -> tuple[dict[str, float], Floats, Floats]:
        acc, dt = acceleration_of(component), component.dt
        velocity, displacement = integrals(acc, dt, (0.0, 0.0))
        first, last = crossings(husid(acc, dt), (0.05, 0.95))
        peaks = {"PGA": peak(acc), "PGV": peak(velocity), "PGD": peak(displacement)}
        return peaks | {"ARIAS": float(acc @ acc), "D5_95": last - first}, velocity, displacement

    (old, old_velocity, _), (new, velocity, displacement) = measures(before), measures(after)
    return {
        **{name: new[name] / old[name] for name in new},
        "CORRELATION": float(np.corrcoef(old_velocity, velocity)[0, 1]),
        "DRIFT": abs(float(displacement[-1])) / new["PGD"],
    }
