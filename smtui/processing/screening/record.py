"""Screening a record: one pick for all its components, and one band for its horizontals."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace

from smtui.errors import DataError
from smtui.model.component import Component, Record
from smtui.model.screening import ACCEPTED, LOWEST_HIGHPASS, REJECTED
from smtui.model.table import Floats
from smtui.processing.alignment import delays
from smtui.processing.calculus import differentiate
from smtui.processing.quality import has_spike
from smtui.processing.screening import corners, doubts, noise, picking
from smtui.processing.screening.corners import USUAL_MAGNITUDE, Band
from smtui.processing.screening.verdict import NO_DECISION, Decision, Verdict
from smtui.processing.series import checked

NO_NOISE = "no noise before P, so the corners fall back on the magnitude"
NO_MAGNITUDE = f"no magnitude, so {USUAL_MAGNITUDE:g} stands in"
IN_REVIEW = "rejected in review"

_DRIFTS = "the displacement drifts"


@dataclass(eq=False)
class Channel:
    """One sound component on its way to a verdict."""

    component: Component
    decision: Decision
    acc: Floats
    delay: float = 0.0  # s after the record's first sample
    pick: float | None = None
    windows: noise.Windows | None = None
    band: Band | None = None
    refusal: str = ""
    can_pass: bool = True  # if a person accepts it
    doubts: list[str] = field(default_factory=list)

    @property
    def magnitude(self) -> float | None:
        magnitude = self.component.number("MO")
        return magnitude if magnitude is not None and -5 < magnitude < 11 else None

    def spectra(self) -> noise.Spectra:
        assert self.windows
        return noise.spectra(self.acc, self.component.dt, self.windows)

    def tapered(self) -> Floats:
        return corners.tapered(self.acc, self.component.dt, quiet_seconds(self.pick))

    def verdict(self) -> Verdict:
        review = self.decision.review
        passed = self.can_pass and (review == ACCEPTED or not (self.refusal or review))
        reasons = self.doubts
        if self.refusal:  # the magnitude's absence is kept, so that its coming redoes the record
            reasons = [self.refusal, *[NO_MAGNITUDE] * (NO_MAGNITUDE in reasons)]
        reasons = [IN_REVIEW] * (review == REJECTED) + reasons
        return Verdict(passed, "; ".join(reasons), self.pick, self.band, self.decision)


def quiet_seconds(pick: float | None) -> float:
    """How much of the start a taper may take without touching the earthquake."""
    return max((pick or 0.0) - noise.LEAD, 0.0)


def screen(record: Record, decisions: Mapping[str, Decision] | None = None) -> list[Verdict]:
    """A verdict for each component, in order. `decisions` are a person's, by RECID."""
    found = examine(record, decisions or {})
    return [each.verdict() if isinstance(each, Channel) else each for each in found]


def examine(record: Record, decisions: Mapping[str, Decision]) -> list[Channel | Verdict]:
    """Each component with the evidence for its verdict, or the refusal of one that has none."""
    found: list[Channel | Verdict] = []
    for component in record.components:
        decision = decisions.get(component.recid, NO_DECISION)
        if fault := doubts.unusable(component):
            found.append(Verdict(False, fault, decision=decision))
            continue
        acc = checked(component.samples, component.dt)
        for _ in range("AVD".index(component.motion)):
            acc = differentiate(acc, component.dt)
        found.append(Channel(component, decision, acc))
    channels = [each for each in found if isinstance(each, Channel)]
    if not channels:
        return found
    fault = doubts.sensor_fault([each.component for each in channels])
    for channel in channels:
        channel.refusal = fault
    try:
        _pick(channels)
    except DataError:  # they do not overlap in time
        for channel in channels:
            _pick([channel])
    level = [each for each in channels if each.component.is_horizontal]
    for group in filter(None, (level, *([each] for each in channels if each not in level))):
        _choose_band(group)
    return found


def _pick(channels: Sequence[Channel]) -> None:
    components = [each.component for each in channels]
    power, dt = picking.energy(components, [each.acc for each in channels])
    for channel, delay in zip(channels, delays(components), strict=True):
        channel.delay = delay
    shape = doubts.Shape(power, dt)
    given = [each.delay + at for each in channels if (at := each.decision.pick) is not None]
    expected = picking.expected_arrival(min(channels, key=lambda each: each.delay).component)
    pick = None if given else picking.pick_p(power, dt, expected)
    if pick and not shape.is_steady and shape.starts_in_shaking(pick, expected):
        pick = None
    seconds = given[0] if given else pick.seconds if pick else None
    for channel in channels:
        length = channel.acc.size * channel.component.dt
        if seconds is not None:
            channel.pick = round(min(max(seconds - channel.delay, 0.0), length), 3)
        channel.windows = noise.Windows.around(channel.pick or 0.0, channel.magnitude, length)
        gap = doubts.gap_fault(channel.component, seconds, expected, shape)
        channel.refusal = channel.refusal or gap
        if not channel.windows.has_noise:
            channel.doubts.append(NO_NOISE)
            if shape.is_steady:
                channel.refusal = channel.refusal or "no earthquake stands out of the noise"
        elif pick:
            channel.doubts += shape.doubts_of_pick(pick, expected)
        found = {
            NO_MAGNITUDE: channel.magnitude is None,
            "ends during the shaking": shape.ends_in_shaking,
            "later shaking lengthens the durations": shape.shakes_again,
            "one piece of a channel with gaps": doubts.piece_of(channel.component) is not None,
            "spike": has_spike(channel.acc - channel.acc.mean()),
        }
        channel.doubts += [doubt for doubt, applies in found.items() if applies]


def _choose_band(group: Sequence[Channel]) -> None:
    """The narrowest band of the group's channels, which then pass or fail together."""
    bands = [_own_band(each) for each in group]
    band = Band(max(each.highpass for each in bands), min(each.lowpass for each in bands))
    if band.highpass >= band.lowpass:
        band = _band_without_noise(group[0])
    band, fixed = _as_decided(band, group)
    series = [(each.tapered(), each.component.dt) for each in group]
    if fixed or any(NO_NOISE in each.doubts for each in group):
        for channel, each in zip(group, series, strict=True):
            channel.doubts += [_DRIFTS] * corners.drifts(*each, band)
    elif highpass := corners.steady_highpass(series, band):
        band = replace(band, highpass=highpass)
    else:
        for channel in group:
            limit = max(corners.HIGHEST_HIGHPASS, band.highpass)
            channel.refusal = channel.refusal or f"{_DRIFTS}, even high-passed at {limit:g} Hz"
    refused = next((each for each in group if each.refusal), None)
    for channel in group:
        channel.band = band
        if refused and not channel.refusal:
            channel.refusal = f"the other horizontal fails: {refused.refusal}"


def _as_decided(band: Band, group: Sequence[Channel]) -> tuple[Band, bool]:
    """The band with any corners that a person set, and whether the high-pass is one.

    Corners that make no band refuse the group.
    """
    highpass = max((f for each in group if (f := each.decision.highpass)), default=None)
    lowpass = min((f for each in group if (f := each.decision.lowpass)), default=None)
    decided = Band(highpass or band.highpass, lowpass or band.lowpass)
    nyquist = 0.5 / max(each.component.dt for each in group)
    if LOWEST_HIGHPASS <= decided.highpass < decided.lowpass < nyquist:
        return decided, highpass is not None
    for channel in group:
        channel.can_pass = False
        channel.refusal = (
            f"HIGHPASS {decided.highpass:g} and LOWPASS {decided.lowpass:g} Hz make no band "
            f"between {LOWEST_HIGHPASS:g} and {nyquist:g} Hz"
        )
    return band, False


def _own_band(channel: Channel) -> Band:
    """As wide as this channel's own signal allows. Refuses it if that is not wide enough."""
    windows, dt, fallback = channel.windows, channel.component.dt, _band_without_noise(channel)
    assert windows
    if not windows.has_noise:
        return fallback
    spectra, needed = channel.spectra(), corners.needed_band(_magnitude(channel), dt)
    ratio, hertz = corners.weakest(spectra, needed)
    if ratio < noise.THRESHOLD and not channel.refusal:
        channel.refusal = (
            f"signal to noise is {min(ratio, noise.THRESHOLD - 0.1):.1f} at {hertz:.2g} Hz, "
            f"under {noise.THRESHOLD:g}"
        )
    band = corners.clear_band(spectra, needed, dt) or fallback
    if ratio < noise.THRESHOLD and band.lowpass < 10 * band.highpass:
        band = fallback  # a sliver of the spectrum would be no record, were a person to accept it
    # A window of noise says nothing of periods longer than itself. Those are kept only as far as
    # they would be with no noise at all.
    known = corners.tidy(min(1 / (windows.signal - windows.noise), fallback.highpass))
    return replace(band, highpass=max(band.highpass, known))


def _band_without_noise(channel: Channel) -> Band:
    return corners.band_without_noise(_magnitude(channel), channel.component.dt)


def _magnitude(channel: Channel) -> float:
    return USUAL_MAGNITUDE if channel.magnitude is None else channel.magnitude
