"""Studies of many records: regressions, published models and suites for design."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from smtui.analysis.fits.chernov import fit_chernov
    from smtui.analysis.fits.joyner_boore import fit_joyner_boore
    from smtui.analysis.fits.kamchatka import fit_kamchatka
    from smtui.analysis.fits.linear import fit_linear
    from smtui.analysis.fits.mixed import fit_mixed
    from smtui.analysis.models.chernov import predict_chernov
    from smtui.analysis.models.ground_motion.prediction import predict_ground_motion
    from smtui.analysis.models.kamchatka import predict_kamchatka
    from smtui.analysis.suites.code_spectra import asce7, asce7_mcer, eurocode8, sp14, tbec
    from smtui.analysis.suites.conditional import conditional
    from smtui.analysis.suites.matching import match
    from smtui.analysis.suites.target import Target

__all__ = [
    "Target",
    "asce7",
    "asce7_mcer",
    "conditional",
    "eurocode8",
    "fit_chernov",
    "fit_joyner_boore",
    "fit_kamchatka",
    "fit_linear",
    "fit_mixed",
    "match",
    "predict_chernov",
    "predict_ground_motion",
    "predict_kamchatka",
    "sp14",
    "tbec",
]

_MODULES = {
    "Target": "suites.target",
    "asce7": "suites.code_spectra",
    "eurocode8": "suites.code_spectra",
    "fit_chernov": "fits.chernov",
    "fit_joyner_boore": "fits.joyner_boore",
    "fit_kamchatka": "fits.kamchatka",
    "fit_linear": "fits.linear",
    "fit_mixed": "fits.mixed",
    "predict_ground_motion": "models.ground_motion.prediction",
    "asce7_mcer": "suites.code_spectra",
    "tbec": "suites.code_spectra",
    "conditional": "suites.conditional",
    "match": "suites.matching",
    "predict_chernov": "models.chernov",
    "predict_kamchatka": "models.kamchatka",
    "sp14": "suites.code_spectra",
}


def __getattr__(name: str) -> Any:
    """A function's module is imported when the function is first asked for."""
    if name not in _MODULES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(f"{__name__}.{_MODULES[name]}"), name)


def __dir__() -> list[str]:
    return list(__all__)
