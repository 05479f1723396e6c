"""Fourier and response spectra, H/V and spectrograms, from the rows that their commands give."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from smtui.batch.results import Result
from smtui.batch.spectra import ResponseRequest, SpectrumRequest
from smtui.charts.drawing.chart import (
    Axis,
    Band,
    Chart,
    Figure,
    Heat,
    Line,
    Mark,
    Rule,
    Series,
    unit_in,
)
from smtui.charts.drawing.ink import PEAK
from smtui.charts.drawing.scale import Span
from smtui.charts.records import TIME, labelled, title_of
from smtui.errors import DataError, UsageError
from smtui.identity.keys import stem_of_copy
from smtui.model.component import direction
from smtui.model.field import Field
from smtui.model.geo import hypocentral_distance
from smtui.model.table import Floats
from smtui.text.display import count_of, number_text

MOST_SPECTRA = 60
MOST_SPECTROGRAMS = 3
SMOOTHED_AT = "0.05..100:200"  # Hz, in the app; those that a record does not reach are left out

_MOST_NAMED = 12  # more lines than this are drawn alike, under their median
_DECADES = 6  # below the peak; a filter's stop band would otherwise take the whole chart
_DECIBELS = 60.0
_NAMES = {
    "FAS": "Fourier amplitude",
    "POWER": "Power spectrum",
    "ENERGY": "Energy spectrum",
    "HV": "Horizontal over vertical",
    "PSA": "Pseudo-acceleration",
    "PSV": "Pseudo-velocity",
    "SD": "Displacement response",
    "SV": "Relative velocity",
    "SA": "Absolute acceleration",
    "SAAVG": "Average spectral acceleration",
    "FIV3": "Filtered incremental velocity",
}
_SMOOTHINGS = {"konno": "Konno-Ohmachi", "log-rms": "log-RMS", None: "raw"}
_MEDIAN = "median"
_FREQUENCY = "Frequency (Hz)"


def most_drawn(request: SpectrumRequest | ResponseRequest) -> int:
    is_spectrogram = isinstance(request, SpectrumRequest) and request.kind == "spectrogram"
    return MOST_SPECTROGRAMS if is_spectrogram else MOST_SPECTRA


def spectra_figure(
    request: SpectrumRequest | ResponseRequest,
    results: Sequence[Result],
    columns: Sequence[str] = (),
    *,
    kamchatka: bool = False,
    window: Span | None = None,
) -> Figure:
    """`columns` chooses among the response spectra. `window` is a spectrogram's span of time."""
    if not results:
        raise DataError("there is no spectrum to draw. Select a live component of acceleration")
    caption = ""
    if isinstance(request, ResponseRequest):
        charts = _response_charts(request, results, columns)
    elif request.kind == "spectrogram":
        charts = [_spectrogram(each, window) for each in results]
    else:
        charts = [_fourier_chart(request, results)]
    is_whole = request.percentiles if isinstance(request, ResponseRequest) else request.kind == "hv"
    if not is_whole and _median_pools(charts[0], results):
        caption = "The median pools verticals with horizontals"
    if _has_both_versions(results):
        both = "Raw records are drawn with their processed copies. Query VERSION for one kind"
        caption = ". ".join(filter(None, (caption, both)))
    if kamchatka:
        if not isinstance(request, SpectrumRequest) or request.kind != "fas":
            raise UsageError("the Kamchatka model is of Fourier amplitude. Use it with --kind fas")
        model, about = _kamchatka(results)
        caption = ". ".join(filter(None, (caption, about)))
        charts = [
            replace(charts[0], series=(*charts[0].series, *model), y=_reaching(charts[0], model))
        ]
    title = title_of([each.attributes for each in results])
    return Figure(tuple(charts), title, share_x=True, caption=caption)


def _median_pools(chart: Chart, results: Sequence[Result]) -> bool:
    angles = (_number(each, "VERANG") for each in results)
    upright = {abs(angle - 90) > 45 for angle in angles if angle is not None}
    has_median = any(isinstance(each, Line) and each.label == _MEDIAN for each in chart.series)
    return has_median and len(upright) > 1


def with_read_out(figure: Figure, at: float) -> Figure:
    """A cursor near `at`, on the nearest point, with each line's value there in the legend."""
    charts = []
    for chart in figure.charts:
        lines = [s for s in chart.series if isinstance(s, Line) and s.label and len(s.x)]
        if not lines:
            return figure
        x = float(lines[0].x[np.abs(lines[0].x - at).argmin()])
        series = [
            replace(each, label=f"{each.label}: {_value_at(each, x, chart.y.label)}")
            if isinstance(each, Line) and each in lines and not each.dashed
            else each
            for each in chart.series
        ]
        note = f"│ at {_amount(x, chart.x.label)}"
        charts.append(replace(chart, series=(*series, Rule(x=x, colour="accent")), note=note))
    return replace(figure, charts=tuple(charts))


def _value_at(line: Line, x: float, label: str) -> str:
    value = float(np.interp(x, line.x, line.y, left=math.nan, right=math.nan))
    return _amount(value, label) if math.isfinite(value) else "-"


def _amount(value: float, label: str) -> str:
    """In the unit of the axis that has this label."""
    return f"{number_text(value, 4)} {unit_in(label)}".rstrip()


def _number(result: Result, name: str) -> float | None:
    value = result.attributes.get(name)
    return None if value is None or isinstance(value, str) else float(value)


def _name(result: Result) -> str:
    return labelled(result.recid, direction(_number(result, "HORANG"), _number(result, "VERANG")))


def _version(result: Result) -> str:
    if stem_of_copy(str(result.attributes.get("INSTRID", ""))):
        return "processed"
    return "raw" if str(result.attributes.get("DATATYPE")).endswith("-UC") else "corrected"


def _names(results: Sequence[Result], whole_records: bool) -> list[str]:
    """A record goes by its station, and by whatever else it takes to tell it from the others."""
    if not whole_records:
        return list(map(_name, results))
    names = [str(each.attributes.get("STID", each.recid)) for each in results]
    for more in (
        [str(each.attributes.get("EVID", "")) for each in results],
        list(map(_version, results)),
        [str(each.attributes.get("INSTRID", "")) for each in results],
    ):
        kinds = Counter(name for name, _ in set(zip(names, more, strict=True)))
        names = [f"{a} {b}" if kinds[a] > 1 else a for a, b in zip(names, more, strict=True)]
    return names


def _has_both_versions(results: Sequence[Result]) -> bool:
    """Whether some recording is drawn raw, and again as it was processed."""
    versions = defaultdict(set)
    for each in results:
        if "STID" in each.attributes:
            versions[each.attributes.get("EVID"), each.attributes["STID"]].add(_version(each))
    return any({"raw", "processed"} <= own for own in versions.values())


def _values(result: Result, name: str) -> Floats:
    return np.asarray(result.columns[name], dtype=np.float64)


def _curve(x: Floats, y: Floats, label: str) -> Line:
    """In rising order, without the 0 Hz or 0 s that a log axis has no place for."""
    order = np.argsort(x, kind="stable")
    order = order[x[order] > 0]
    return Line(x[order], y[order], label)


def _fourier_chart(request: SpectrumRequest, results: Sequence[Result]) -> Chart:
    field, is_ratio = request.fields[-1], request.kind == "hv"
    curves = [
        _curve(_values(each, "FREQUENCY"), _values(each, field.name), name)
        for each, name in zip(results, _names(results, is_ratio), strict=True)
    ]
    smoothing = _SMOOTHINGS[request.smooth or ("konno" if is_ratio else None)]
    label = "H/V" if is_ratio else field.heading
    chart = _log_chart(curves, _FREQUENCY, label, f"{_NAMES[field.name]}, {smoothing}", "Hz")
    return replace(chart, series=(*chart.series, Rule(y=1.0))) if is_ratio else chart


def _response_charts(
    request: ResponseRequest, results: Sequence[Result], columns: Sequence[str]
) -> list[Chart]:
    spectra = request.fields[[field.name for field in request.fields].index("PERIOD") + 1 :]
    asked = [field for name in columns for field in spectra if field.name == name.upper()]
    damping = f", {100 * request.dampings[0]:g}% damping" if len(request.dampings) == 1 else ""
    if request.percentiles:
        curves = list(_response_curves(request, results, asked or spectra))
        label = f"PSA ({spectra[0].unit})"
        return [_log_chart(curves, "Period (s)", label, f"RotD{damping}", "s")]
    usual = "ENERGY" if request.energy else "PSA"
    return [
        _log_chart(
            list(_response_curves(request, results, [field])),
            "Period (s)",
            field.heading,
            ("Input energy" if field.name == "ENERGY" else _NAMES[field.name]) + damping,
            "s",
        )
        for field in asked or [field for field in spectra if field.name == usual]
    ]


def _response_curves(
    request: ResponseRequest, results: Sequence[Result], fields: Sequence[Field]
) -> Iterator[Line]:
    is_rotd = bool(request.percentiles)
    for result, name in zip(results, _names(results, is_rotd), strict=True):
        for damping in request.dampings:
            rows = _values(result, "DAMPING") == damping
            for field in fields:
                words = (
                    name if len(results) > 1 or not is_rotd else "",
                    field.name.replace("ROTD", "RotD") if is_rotd else "",
                    f"{100 * damping:g}%" if len(request.dampings) > 1 else "",
                )
                x, y = _values(result, "PERIOD")[rows], _values(result, field.name)[rows]
                yield _curve(x, y, " ".join(filter(None, words)))


def _log_chart(curves: Sequence[Line], x_label: str, y_label: str, title: str, unit: str) -> Chart:
    series: list[Series] = [replace(line, colour=number) for number, line in enumerate(curves)]
    if len(curves) > _MOST_NAMED:
        label = count_of(len(curves), "spectrum", "spectra")
        series = [replace(line, colour="muted", label=label) for line in curves]
        if all(np.array_equal(line.x, curves[0].x) for line in curves):
            series.append(Line(curves[0].x, np.median([c.y for c in curves], axis=0), _MEDIAN))
    x, y = (np.concatenate([getattr(line, name) for line in curves]) for name in "xy")
    shown = np.isfinite(y) & (y > 0)
    x, y, note, limits = x[shown], y[shown], "", None
    if len(y):
        top, at = float(y.max()), float(x[y.argmax()])
        series.append(Mark(at, top))
        note = f"{PEAK} peak {_amount(top, y_label)} at {number_text(at, 3)} {unit}"
        limits = (top / 10**_DECADES, 1.5 * top) if y.min() < top / 10**_DECADES else None
    axes = Axis(x_label, log=True), Axis(y_label, log=True, limits=limits)
    return Chart(tuple(series), *axes, title, note, empty="Nothing above zero to draw")


def _reaching(chart: Chart, model: tuple[Band, Line]) -> Axis:
    if chart.y.limits is None:
        return chart.y
    band, median = model
    values = np.concatenate([chart.y.limits, band.low, band.high, median.y])
    return replace(chart.y, limits=(float(np.nanmin(values)), float(np.nanmax(values))))


def _kamchatka(results: Sequence[Result]) -> tuple[tuple[Band, Line], str]:
    """The model's median and sigma for the first result's earthquake and distance."""
    from smtui.analysis.models.kamchatka import predict_kamchatka

    first = results[0]
    magnitude, distance = _number(first, "MO"), hypocentral_distance(first.attributes)
    if magnitude is None or distance is None:
        lacking = "magnitude (MO)" if magnitude is None else "hypocentre or station position"
        raise DataError(
            f"the Kamchatka model needs the {lacking}, which {first.recid} lacks. "
            "Set it with 'smtui update'"
        )
    model = predict_kamchatka(magnitude, distance)
    band = Band(model.frequencies, model.lower, model.upper, "1 sigma")
    median = Line(model.frequencies, model.fas, "Kamchatka", "plain")
    about = f"Kamchatka: horizontal, on rock, Mw {magnitude:g} at {number_text(distance, 3)} km"
    return (band, median), "; ".join((about, *model.notices))


def _spectrogram(result: Result, window: Span | None) -> Chart:
    times, hertz = np.unique(_values(result, "TIME")), np.unique(_values(result, "FREQUENCY"))
    amplitudes = _values(result, "FAS").reshape(len(times), len(hertz)).T[1:]
    top = float(amplitudes.max()) or 1.0
    decibels = 20 * np.log10(np.maximum(amplitudes / top, 10 ** (-_DECIBELS / 20)))
    label = f"dB from {number_text(top, 3)} cm/s"
    heat = Heat(_edges(times), _edges(hertz)[1:], decibels, label, (-_DECIBELS, 0.0))
    return Chart((heat,), Axis(TIME, limits=window), Axis(_FREQUENCY, log=True), _name(result))


def _edges(middles: Floats) -> Floats:
    half = (middles[1] - middles[0]) / 2 if len(middles) > 1 else middles[0]
    return np.append(middles - half, middles[-1] + half)
