"""A component before and after MODIFY."""

from dataclasses import replace

from smtui.batch.spectra import ResponseRequest, SpectrumRequest
from smtui.charts.drawing.chart import Figure
from smtui.charts.motions import as_motions, how_derived
from smtui.charts.records import labelled, traces
from smtui.charts.spectra import SMOOTHED_AT, spectra_figure
from smtui.model.component import Component, Record
from smtui.text.number_list import read_numbers

VIEWS = ("trace", "velocity", "displacement", "Fourier", "response")

_NAMES = ("before", "after")
_MOTIONS = {"velocity": "V", "displacement": "D"}


def before_and_after(before: Component, after: Component, view: str = "trace") -> Figure:
    pair = [before, after]
    if view in ("Fourier", "response"):
        return _spectra(pair, view)
    shown = as_motions(pair, _MOTIONS[view]) if view in _MOTIONS else pair
    names = [labelled(name, each.direction) for name, each in zip(_NAMES, pair, strict=True)]
    how = {
        name: how_derived([stored], [derived])
        for name, stored, derived in zip(_NAMES, pair, shown, strict=True)
    }
    caption = ". ".join(f"{name.capitalize()}: {text}" for name, text in how.items() if text)
    return traces(shown, names=names, caption=caption)


def _spectra(pair: list[Component], view: str) -> Figure:
    request: SpectrumRequest | ResponseRequest = ResponseRequest()
    if view == "Fourier":
        request = SpectrumRequest(smooth="konno", frequencies=read_numbers(SMOOTHED_AT))
    results = []
    for name, each in zip(_NAMES, pair, strict=True):
        named = replace(each, attributes={**each.attributes, "RECID": name})
        (source,) = as_motions([named], "A") if view == "response" else [named]
        results += request.task.function(Record((source,)), {source: 0})
    return replace(spectra_figure(request, results), title="")
