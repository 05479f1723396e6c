"""Array functions for one record. Samples are in cm and s, and `dt` is their interval in seconds.

Each loads on first use, so that importing one small module of this package stays cheap. No module
is named like a function here: importing it would take the function's place.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from smtui.processing.calculus import differentiate, integrate, resample
    from smtui.processing.filters import band_pass, detrend
    from smtui.processing.fourier import fourier_spectrum
    from smtui.processing.measures.intensity import jma_intensity, msk_intensity
    from smtui.processing.measures.pulses import find_pulse
    from smtui.processing.response import response_spectrum
    from smtui.processing.rotated import rotd
    from smtui.processing.smoothing import konno_ohmachi, log_rms
    from smtui.processing.structure.collapse_measures import fiv3, sa_avg
    from smtui.processing.structure.inelastic import constant_ductility, constant_strength
    from smtui.processing.structure.sliding import sliding_block
    from smtui.processing.structure.spectral_matching import match_spectrum
    from smtui.processing.windows import husid, taper

__all__ = [
    "band_pass",
    "constant_ductility",
    "constant_strength",
    "detrend",
    "differentiate",
    "find_pulse",
    "fiv3",
    "fourier_spectrum",
    "husid",
    "integrate",
    "jma_intensity",
    "konno_ohmachi",
    "log_rms",
    "match_spectrum",
    "msk_intensity",
    "resample",
    "response_spectrum",
    "rotd",
    "sa_avg",
    "sliding_block",
    "taper",
]

_MODULES = {
    "calculus": ("differentiate", "integrate", "resample"),
    "structure.collapse_measures": ("fiv3", "sa_avg"),
    "filters": ("band_pass", "detrend"),
    "fourier": ("fourier_spectrum",),
    "structure.inelastic": ("constant_ductility", "constant_strength"),
    "measures.intensity": ("jma_intensity", "msk_intensity"),
    "measures.pulses": ("find_pulse",),
    "response": ("response_spectrum",),
    "rotated": ("rotd",),
    "structure.sliding": ("sliding_block",),
    "smoothing": ("konno_ohmachi", "log_rms"),
    "structure.spectral_matching": ("match_spectrum",),
    "windows": ("husid", "taper"),
}


def __getattr__(name: str) -> Any:
    for module, names in _MODULES.items():
        if name in names:
            return getattr(import_module(f"{__name__}.{module}"), name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})
