"""RESPONSE: peak responses of damped oscillators, and the energy that they take in."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from smtui.errors import UsageError
from smtui.model.table import Floats
from smtui.processing import oscillator
from smtui.processing.oscillator import BLOCK, Bank, Ground
from smtui.processing.peak_search import peaks
from smtui.processing.series import checked, positive_list, row_peaks

DEFAULT_DAMPING = 0.05
# 0.01 to 10 s at round values, about 33 to a decade.
_DECADE = (10, 11, 12, 13, 14, 15, 16, 17, 18, 19, 20, 22, 24, 25, 26, 28, 30, 32, 35, 38, 40)
_DECADE_END = (42, 45, 48, 50, 55, 60, 65, 70, 75, 80, 85, 90)
DEFAULT_PERIODS = (
    *(step / scale for scale in (1000, 100, 10) for step in (*_DECADE, *_DECADE_END)),
    10.0,
)
UNITS = {"sd": "cm", "sv": "cm/s", "sa": "cm/s2", "psv": "cm/s", "psa": "cm/s2", "energy": "cm2/s2"}

# For each kind: which derivative of the response peaks, and the power of w that scales it.
_KINDS = {"sd": (0, 0), "sv": (1, 0), "sa": (2, 0), "psv": (0, 1), "psa": (0, 2)}
_RIGID = 1e-9  # of dt: a shorter period counts as 0
_LONGEST_PERIOD = 1e12  # s


@dataclass(frozen=True, eq=False)
class Response:
    """All five spectra at one damping: SD in cm, SV and PSV in cm/s, SA and PSA in cm/s2."""

    periods: Floats
    sd: Floats
    sv: Floats
    sa: Floats
    psv: Floats
    psa: Floats


def check_oscillators(periods: ArrayLike, damping: float) -> Floats:
    """The periods as a flat array, or a UsageError that says what to change."""
    if np.ndim(damping):
        raise UsageError("give one damping at a time, such as 0.05")
    if not 0 <= damping < 1:
        raise UsageError(
            f"a damping of {damping:g} is impossible. "
            "Give a fraction from 0 to below 1, such as 0.05 for 5%"
        )
    values = positive_list(periods, "period", "s")
    if values.max(initial=0) > _LONGEST_PERIOD:
        raise UsageError(f"a period of {values.max():g} s is too long. Give periods in seconds")
    return values


def flexible(periods: Floats, dt: float) -> oscillator.Indexes:
    """Which oscillators move at all against the ground."""
    return np.flatnonzero(periods > _RIGID * dt)


def response_spectrum(
    acc: ArrayLike,
    dt: float,
    periods: ArrayLike,
    damping: float = DEFAULT_DAMPING,
    kind: str = "psa",
) -> Floats:
    """The peak response at each period in seconds, in the units of `acc`.

    `kind` is sd, sv (relative), sa (absolute), psv, psa, or energy (input energy per unit mass).
    The solution is exact for piecewise-linear input, from rest, over the record's length. Under
    ten steps a period, the input is interpolated linearly first. Period 0 is the ground's peak.
    """
    name = kind.lower()
    if name not in UNITS:
        raise UsageError(f"'{kind}' is not a kind of response. Choose from {', '.join(UNITS)}")
    if name == "energy":
        return input_energy(acc, dt, periods, damping)
    return _spectra(acc, dt, periods, damping, (name,))[name].reshape(np.shape(periods))


def response_spectra(
    acc: ArrayLike, dt: float, periods: ArrayLike, damping: float = DEFAULT_DAMPING
) -> Response:
    """SD, SV, SA, PSV and PSA together, for less than the cost of each in turn."""
    spectra = _spectra(acc, dt, periods, damping, tuple(_KINDS))
    return Response(np.asarray(periods, dtype=np.float64).ravel(), **spectra)


def _spectra(
    acc: ArrayLike, dt: float, periods: ArrayLike, damping: float, kinds: tuple[str, ...]
) -> dict[str, Floats]:
    wanted = check_oscillators(periods, damping)
    spectra = spectra_of_rows(checked(acc, dt)[None], dt, wanted, damping, kinds)
    return {kind: rows[0] for kind, rows in spectra.items()}


def spectra_of_rows(
    rows: Floats, dt: float, periods: Floats, damping: float, kinds: tuple[str, ...]
) -> dict[str, Floats]:
    """A row of each kind for each row of acceleration. All is known to be sound."""
    ground, moving = Ground(rows, dt), flexible(periods, dt)
    spectra = {kind: np.zeros((len(rows), periods.size)) for kind in kinds}
    for kind in kinds:
        if kind[-1] == "a" and moving.size < periods.size:
            spectra[kind][:] = row_peaks(rows)[:, None]
    for part, bank in oscillator.banks(periods[moving], damping, ground):
        starts = bank.span_states(ground)
        found = {
            derivative: peaks(bank, ground, starts, derivative)
            for derivative in {_KINDS[kind][0] for kind in kinds}
        }
        for kind in kinds:
            derivative, power = _KINDS[kind]
            spectra[kind][:, moving[part]] = found[derivative] * bank.omega**power
    return spectra


def input_energy(
    acc: ArrayLike, dt: float, periods: ArrayLike, damping: float = DEFAULT_DAMPING
) -> Floats:
    """Minus the integral of `acc` times the oscillator's relative velocity, at each period.

    This is the relative input energy per unit mass at the record's end, exact for piecewise-linear
    input. It is in cm2/s2 for `acc` in cm/s2.
    """
    wanted = check_oscillators(periods, damping)
    samples = checked(acc, dt)
    ground, moving = Ground(samples, dt), flexible(wanted, dt)
    # Each step's first and last sample, with zeros past the record's end.
    ends = np.zeros((2, ground.whole + 1, BLOCK))
    ends.reshape(2, -1)[:, : samples.size - 1] = samples[:-1], samples[1:]
    energy = np.zeros(wanted.size)
    for part, bank in oscillator.banks(wanted[moving], damping, ground):
        energy[moving[part]] = -(bank.output(1) * _work(bank, ground, ends)).real
    return energy.reshape(np.shape(periods))


def _work(bank: Bank, ground: Ground, ends: Floats) -> oscillator.Complexes:
    """The integral of a times q, summed in closed form over every step."""
    dt, (early, late) = ground.dt, ends
    states = bank.states(ground) - ground.blocks[:, :1] * bank.step[1]

    def against_states(weights: Floats) -> oscillator.Complexes:
        """The sum of `weights` times q at each step's start."""
        free = (weights.T @ states.view(np.float64)).view(np.complex128)
        products = early.T @ weights
        by_lag = np.array([np.trace(products, lag) for lag in range(BLOCK)])
        forced = bank.impulse[:, :BLOCK] @ by_lag
        return np.asarray((free.T * bank.powers[:, :BLOCK]).sum(axis=1) + forced)

    phi1, phi2, phi3, phi4 = oscillator.phi_functions(bank.poles * dt)
    carried = phi2 * against_states(early) + (phi1 - phi2) * against_states(late)
    squares, across = np.vdot(ends, ends), np.vdot(early, late)
    driven = (phi3 - phi4) * squares + (phi2 - 2 * phi3 + 2 * phi4) * across
    return np.asarray(dt * carried + dt**2 * driven)
