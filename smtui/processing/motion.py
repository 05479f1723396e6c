"""Acceleration, velocity and displacement of a component, as the measures define them."""

import math
from collections.abc import Sequence

from smtui.errors import DataError
from smtui.model.component import Component
from smtui.model.table import Floats
from smtui.model.units import MOTIONS
from smtui.processing.calculus import running_integral
from smtui.processing.filtered_motion import filtered_integrals
from smtui.processing.filters import Butterworth
from smtui.processing.series import LARGEST_SAMPLE, checked

# A zero-phase filter sets the ground moving in the pad before the first sample. These extras keep
# the velocity and displacement reached there, so that integrating later still counts the pad.
INITIAL_KEYS = {"A": ("INITVEL", "INITDISP"), "V": ("INITDISP",), "D": ()}


def acceleration_of(component: Component) -> Floats:
    """What measures and response spectra are taken on: A, or A-UC with its mean removed."""
    if component.motion != "A":
        times = "AVD".index(component.motion)
        raise DataError(
            f"this is {MOTIONS[component.motion]}, not acceleration. Add --differentiate {times}"
        )
    samples = checked(component.samples, component.dt)
    return samples if component.corrected else samples - samples.mean()


def initial_values(component: Component) -> list[float]:
    """The values of the component's successive integrals at its first sample."""
    values = []
    for key in INITIAL_KEYS[component.motion]:
        try:
            value = float(component.extras.get(key, 0))
        except ValueError:
            value = math.nan
        if not abs(value) <= LARGEST_SAMPLE:
            raise DataError(f"its {key} is not a usable number. Correct or remove that line")
        values.append(value)
    return values


def integrals(samples: Floats, dt: float, initial: Sequence[float]) -> list[Floats]:
    """One running integral after another, for each initial value."""
    results = [samples]
    for value in initial:
        results.append(running_integral(results[-1], dt, value))
    return results[1:]


def velocity_and_displacement(component: Component, acc: Floats) -> tuple[Floats, Floats]:
    """From `acceleration_of(component)`, through the preset where that is uncorrected."""
    if component.corrected:
        velocity, displacement = integrals(acc, component.dt, initial_values(component))
        return velocity, displacement
    return filtered_integrals(acc, Butterworth.preset(component.dt))
