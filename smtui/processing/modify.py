"""MODIFY: apply `Steps` to a record, in their one order, writing each into the history."""

import math
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from typing import Any, Literal, TypeAlias

import numpy as np

from smtui.errors import DataError, UsageError
from smtui.model.component import Component, Record
from smtui.model.table import Floats
from smtui.model.units import MOTIONS, PEAKS
from smtui.processing import calculus, filters, windows
from smtui.processing.alignment import align, delays, horizontal_pair
from smtui.processing.filters import Butterworth
from smtui.processing.measures.record import catalog_peaks
from smtui.processing.motion import INITIAL_KEYS, initial_values, integrals
from smtui.processing.quality import drifts
from smtui.processing.rotation import rotate_pair
from smtui.processing.screening.corners import TAPER, tapered
from smtui.processing.screening.record import quiet_seconds, screen
from smtui.processing.screening.verdict import Verdict
from smtui.processing.series import checked
from smtui.processing.steps import DEFAULT_ORDER, PRESET, Span, Steps

Outcome: TypeAlias = Component | DataError

_ORDER = "AVD"
_FROM_SAMPLES = (*PEAKS.values(), "RMS")
_NOTABLE_OFFSET = 0.1  # of the motion's root mean square


def modify(record: Record, steps: Steps) -> Record:
    """The record after the steps, with its components in the same order. Raises DataError."""
    components = []
    for outcome in modify_each(record, steps):
        if isinstance(outcome, DataError):
            raise outcome
        components.append(outcome)
    return Record(tuple(components))


def modify_each(record: Record, steps: Steps) -> list[Outcome]:
    """Each component after the steps, or the error that stopped it alone."""
    outcomes: list[Outcome] = list(record.components)
    if not steps:
        return outcomes
    outcomes = _each(outcomes, lambda component: _level(component, steps))
    if steps.rotate is not None:
        outcomes = _rotate(record, outcomes, steps.rotate)
    if steps.window is not None:
        outcomes = _window(outcomes, steps.window)
    if steps.band != "auto":
        return _each(outcomes, lambda component: _with_peaks(_shape(component, steps)))
    judged = zip(outcomes, record.components, screen(record), strict=True)
    return [
        _each([outcome], partial(_shape_as_judged, steps=steps, raw=raw, verdict=verdict))[0]
        for outcome, raw, verdict in judged
    ]


def processed(raw: Component, verdict: Verdict) -> Component:
    """The acceleration that `process` keeps: differentiated if need be, tapered and filtered."""
    times = _ORDER.index(raw.motion)
    component = _differentiate(raw, times) if times else raw
    return _shape_as_judged(component, Steps(band="auto"), raw, verdict)


def _shape_as_judged(
    component: Component, steps: Steps, raw: Component, verdict: Verdict
) -> Component:
    """The steps after the window, with the corners that were chosen for the whole raw record."""
    if not verdict.passed or verdict.band is None:
        raise DataError(f"--band auto refuses it: {verdict.reason}. Give the corners yourself")
    if steps.taper is None and steps.window != "s":
        whole = len(component.samples) == len(raw.samples)
        quiet = quiet_seconds(verdict.pick) if whole else 0.0
        samples = tapered(_samples(component), component.dt, quiet)
        line = f"taper fraction={TAPER:g} until={quiet:.10g} mean=removed"
        component = _after(component, line, samples)
    band = verdict.band.highpass, verdict.band.lowpass
    component = _with_peaks(_shape(component, replace(steps, band=band)))
    return _noting(component, verdict.reason) if verdict.reason else component


def motion_of(component: Component, motion: str) -> Component:
    """The component as A, V or D. Uncorrected data is integrated through the preset."""
    if motion not in MOTIONS:
        raise UsageError(f"'{motion}' is not a motion. Choose A, V or D")
    times = _ORDER.index(motion) - _ORDER.index(component.motion)
    if times > 0:
        steps = Steps(integrate=times, preset=None if component.corrected else PRESET)
    else:
        steps = Steps(differentiate=-times or None)
    return modify(Record((component,)), steps).components[0]


def _each(outcomes: Sequence[Outcome], step: Callable[[Component], Component]) -> list[Outcome]:
    results: list[Outcome] = []
    for outcome in outcomes:
        try:
            results.append(step(outcome) if isinstance(outcome, Component) else outcome)
        except DataError as error:
            results.append(error)
    return results


def _samples(component: Component) -> Floats:
    return checked(component.samples, component.dt)


def _after(
    component: Component, line: str, samples: Floats, initial: Sequence[float] = (), **changes: Any
) -> Component:
    """The component after one step. `initial` is where its integrals now start."""
    result = replace(component, samples=samples, history=(*component.history, line), **changes)
    extras = {key: text for key, text in result.extras.items() if key not in INITIAL_KEYS["A"]}
    starts = zip(INITIAL_KEYS[result.motion], initial, strict=False)
    return replace(result, extras=extras | {key: repr(float(at)) for key, at in starts if at})


def _noting(component: Component, notice: str) -> Component:
    return replace(component, notices=(*component.notices, notice))


def _level(component: Component, steps: Steps) -> Component:
    if steps.detrend is not None:
        samples = filters.detrend(_samples(component), steps.detrend)
        component = _after(component, f"detrend order={steps.detrend}", samples)
    if steps.baseline is not None:
        samples = filters.remove_baseline(_samples(component), component.dt, steps.baseline)
        component = _after(component, f"baseline seconds={steps.baseline:.12g}", samples)
    return component


def _rotate(
    record: Record, outcomes: list[Outcome], target: float | Literal["radial"]
) -> list[Outcome]:
    """Verticals pass through. Whatever else cannot be turned is refused."""
    results = list(outcomes)
    try:
        places = [record.components.index(each) for each in horizontal_pair(record, "rotation")]
        pair = []
        for place in places:
            outcome = outcomes[place]
            if isinstance(outcome, DataError):
                raise outcome
            pair.append(outcome)
        results[places[0]], results[places[1]] = rotate_pair(pair[0], pair[1], target)
    except DataError as error:
        both = zip(record.components, outcomes, strict=True)
        return [outcome if each.is_vertical else error for each, outcome in both]
    return results


def _window(outcomes: list[Outcome], window: Span | Literal["s", "strong"]) -> list[Outcome]:
    """One span for the whole record, timed from its earliest sample."""
    present = [each for each in outcomes if isinstance(each, Component)]
    delay = dict(zip(present, delays(present), strict=True))
    try:
        span = _automatic_span(delay, window) if isinstance(window, str) else window
    except DataError as error:
        return [error if isinstance(each, Component) else each for each in outcomes]
    label = f"window kind={window}" if isinstance(window, str) else "window"
    return _each(outcomes, lambda component: _cut(component, span, delay[component], label))


def _automatic_span(delay: dict[Component, float], kind: str) -> Span:
    sound = [each for each in delay if np.isfinite(each.samples).all()]
    guides = [each for each in sound if each.is_horizontal] or sound
    if not guides:
        raise DataError("every component has gaps, so no window can be found. Give --window T1,T2")
    rows, dt, _ = align(guides, [filters.detrend(_samples(each), 0) for each in guides])
    first, last = (windows.s_window if kind == "s" else windows.strong_window)(rows, dt)
    offset = min(delay[each] for each in guides)
    return offset + first, offset + last


def _cut(component: Component, span: Span, delay: float, label: str) -> Component:
    dt, count = component.dt, len(component.samples)
    begin, end = span[0] or 0.0, math.inf if span[1] is None else span[1]
    first = math.ceil(min(max((begin - delay) / dt - 1e-6, 0), count))
    last = math.floor(max(min((end - delay) / dt + 1e-6, count - 1), -1))
    if last <= first:
        raise DataError(
            f"the window holds under two samples of a component that runs from {delay:g} to "
            f"{delay + (count - 1) * dt:g} s. Give a --window within that"
        )
    initial = initial_values(component)
    if any(initial):
        skipped = checked(component.samples[: first + 1], dt)
        initial = [each[-1] for each in integrals(skipped, dt, initial)]
    return _after(
        component,
        f"{label} start={first * dt:.10g} end={last * dt:.10g}",
        checked(component.samples[first : last + 1], dt),
        initial,
        start=None if component.start is None else component.start + first * dt,
    )


def _shape(component: Component, steps: Steps) -> Component:
    """The steps after the window, which take one component at a time."""
    component = _taper(component, steps)
    if steps.instrument:
        component = _correct(component)
    if steps.band or steps.preset:
        component = _filter(component, steps)
    if steps.integrate:
        component = _integrate(component, steps.integrate)
    if steps.differentiate:
        component = _differentiate(component, steps.differentiate)
    if steps.resample is not None:
        samples = calculus.resample(component.samples, component.dt, steps.resample)
        line = f"resample dt={steps.resample:.12g} from={component.dt:.12g}"
        component = _after(component, line, samples, initial_values(component), dt=steps.resample)
    if steps.scale is not None:
        initial = [value * steps.scale for value in initial_values(component)]
        with np.errstate(over="ignore"):
            samples = checked(_samples(component) * steps.scale, component.dt)
        component = _after(component, f"scale factor={steps.scale:.12g}", samples, initial)
    return component


def _taper(component: Component, steps: Steps) -> Component:
    """A taper turns an offset into a pulse, which removing the mean afterwards cannot undo.

    So the mean goes first where the filter would remove it anyway, and in the S window of
    uncorrected data, whose taper nobody asked for.
    """
    fraction = windows.S_TAPER if steps.taper is None and steps.window == "s" else steps.taper
    if not fraction:
        return component
    samples, line = _samples(component), f"taper fraction={fraction:.12g}"
    mean = float(samples.mean())
    if steps.band or steps.preset or (steps.window == "s" and not component.corrected):
        samples, line = samples - mean, f"{line} mean=removed"
    elif abs(mean) > _NOTABLE_OFFSET * samples.std():
        notice = (
            f"the taper turns its offset of {mean:.4g} {component.unit} into a pulse. "
            "Add --detrend 0"
        )
        component = _noting(component, notice)
    return _after(component, line, windows.taper(samples, fraction))


def _correct(component: Component) -> Component:
    frequency, damping = component.number("FREQ") or 0.0, component.number("DAMP") or 0.0
    if component.motion != "A":
        raise DataError("instrument correction is for acceleration. Leave out --instrument")
    if any(line.startswith("instrument") for line in component.history):
        raise DataError("the instrument was corrected for already. Leave out --instrument")
    if not (1e-6 < frequency < 1e9 and 0 < damping < 10):
        raise DataError(
            "instrument correction needs the sensor's FREQ in Hz and DAMP as a fraction. "
            "Set them with 'smtui update', or leave out --instrument"
        )
    samples = filters.correct_instrument(_samples(component), component.dt, frequency, damping)
    if component.corrected:
        notice = "this is corrected data, so its instrument may now be corrected for twice"
        component = _noting(component, notice)
    return _after(component, f"instrument freq={frequency:g} damp={damping:g}", samples)


def _filter(component: Component, steps: Steps) -> Component:
    samples, dt = _samples(component), component.dt
    if not isinstance(steps.band, tuple):
        design = Butterworth.preset(dt)
    else:
        design = Butterworth.design(dt, *steps.band, steps.order or DEFAULT_ORDER, steps.causal)
        if steps.band[1] and not design.high:
            notice = (
                f"{steps.band[1]:g} Hz is the Nyquist frequency, so only the high-pass was "
                "applied. Give a lower corner for a low-pass too"
            )
            component = _noting(component, notice)
    filtered, lead = design.padded(samples)
    initial = [each[-1] for each in integrals(filtered[: lead + 1], dt, (0.0, 0.0))]
    corners = {"low": design.low, "high": design.high}
    words = [
        "band",
        *(f"{name}={corner:.12g}" for name, corner in corners.items() if corner),
        f"order={design.order}",
        "phase=causal" if design.causal else "phase=zero",
        "mean=removed",
        *([f"preset={steps.preset}"] if steps.preset else []),
    ]
    # It is the high-pass that makes a record fit to integrate, and so "corrected".
    datatype = component.motion if design.low else component.datatype
    return _after(component, " ".join(words), filtered[lead:].copy(), initial, datatype=datatype)


def _retyped(component: Component, shift: int, verb: str) -> str:
    place = _ORDER.index(component.motion) + shift
    if not 0 <= place < len(_ORDER):
        advice = f"Give --{verb} 1" if component.motion == "V" else f"Leave out --{verb}"
        advice += ", or choose rows by DATATYPE with --where"
        raise DataError(
            f"cannot {verb} {MOTIONS[component.motion]}{' twice' if abs(shift) > 1 else ''}: "
            f"the result must be acceleration, velocity or displacement. {advice}"
        )
    return _ORDER[place] + component.datatype[1:]


def _integrate(component: Component, times: int) -> Component:
    datatype = _retyped(component, times, "integrate")
    initial = initial_values(component)
    samples = integrals(_samples(component), component.dt, initial[:times])[-1]
    line = f"integrate times={times}"
    result = _after(component, line, samples, initial[times:], datatype=datatype)
    if not drifts(samples):
        return result
    remedy = f"high-pass the record with --band or --preset {PRESET}"
    if any(line.startswith("band low=") for line in component.history):
        remedy = "give --band a higher low corner, or keep more of the record"
    notice = (
        f"the {MOTIONS[result.motion]} drifts: it ends at {samples[-1]:.4g} {result.unit}. Unless "
        f"that offset is real, {remedy}"
    )
    return _noting(result, notice)


def _differentiate(component: Component, times: int) -> Component:
    datatype = _retyped(component, -times, "differentiate")
    samples, initial = _samples(component), initial_values(component)
    for _ in range(times):
        initial.insert(0, samples[0])
        samples = calculus.differentiate(samples, component.dt)
    return _after(component, f"differentiate times={times}", samples, initial, datatype=datatype)


def _with_peaks(component: Component) -> Component:
    _samples(component)
    kept = {name: at for name, at in component.attributes.items() if name not in _FROM_SAMPLES}
    return replace(component, attributes=kept | catalog_peaks(component))
