"""A recorder's counts: telling them from motion, scaling them, and seeing that they clipped."""

from dataclasses import replace

import numpy as np

from smtui.formats.parsing.reading import RawFile
from smtui.model.component import Component
from smtui.model.table import Floats
from smtui.text.display import printable

CLIPPED = "CLIPPED"  # the extra that outlives the counts
# A sensor leaves its linear range before a 24-bit digitiser runs out, and the digitiser's filters
# round the flat tops off, so the size of the counts tells what their shape cannot.
_FULL_SCALE = 2**23
_CLIPPING = 0.6
# No earthquake reaches this in g, m or cm, so a greater peak is in counts or nanometres.
GREATEST_MOTION = 5000


def asks_for_counts(file: RawFile) -> bool:
    return (file.options.units or "").strip().lower() in ("count", "counts")


def are_whole(values: Floats) -> bool:
    return bool((values == np.round(values)).all())


def step_by_wholes(values: Floats) -> bool:
    """Whether these are counts less a constant, as they are once their mean has been removed."""
    steps = np.diff(values)
    return bool(abs(steps).max(initial=0) >= 1 and abs(steps - np.round(steps)).max() < 0.02)


def from_counts(file: RawFile, component: Component, factor: float) -> Component:
    """A component whose samples are counts, less their mean and times what one is worth."""
    samples = component.samples - component.samples.mean()
    share = max(samples.max(), -samples.min()) / _FULL_SCALE
    samples *= factor
    if not share > _CLIPPING:
        return replace(component, samples=samples)
    notice = (
        f"{file.name}: {printable(component.channel) or component.direction} is flagged as "
        f"clipped, since its counts reach {share:.0%} of a 24-bit recorder's range."
    )
    extras = {**component.extras, CLIPPED: "counts"}
    return replace(component, samples=samples, extras=extras, notices=(*component.notices, notice))
