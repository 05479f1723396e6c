"""The studies that fit a model, or give a published one."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from typing import Any

from smtui.analysis.fits.chernov import fit_chernov
from smtui.analysis.fits.joyner_boore import fit_joyner_boore
from smtui.analysis.fits.kamchatka import fit_kamchatka
from smtui.analysis.fits.linear import fit_linear, usual_terms
from smtui.analysis.fits.mixed import fit_mixed
from smtui.analysis.fits.regression import Fit
from smtui.analysis.models import chernov, kamchatka
from smtui.charts import models as figures
from smtui.charts.drawing.chart import Figure
from smtui.studies.study import (
    NO,
    YES,
    Outcome,
    Request,
    Setting,
    Study,
    names,
    number,
    numbers,
)


def _fitted(fit: Fit, figure: Callable[[Fit], Figure] = figures.fit_figure) -> Outcome:
    return Outcome(fit.model, lambda: fit.table, partial(figure, fit), fit.notices, subject=fit)


def _linear(request: Request, y: str | None = None, x: Sequence[str] = (), **roles: str) -> Outcome:
    """--mag and --dist add their usual terms to --x, and with no --x both terms are there."""
    table = request.selection
    if x:
        terms = [f"log({name})" if role == "dist" else name for role, name in roles.items()]
    else:
        terms = usual_terms(table, **roles)
    return _fitted(fit_linear(table, y, [*terms, *x]))


def _joyner_boore(request: Request, **settings: Any) -> Outcome:
    return _fitted(fit_joyner_boore(request.selection, **settings))


def _mixed(
    request: Request, y: str | None = None, x: Sequence[str] = (), list: str = "", **roles: str
) -> Outcome:
    """--mag and --dist add their usual terms to --x."""
    keys = {role: roles.pop(role, None) for role in ("event", "site")}
    if roles and not x:
        terms = usual_terms(request.selection, **roles)
    else:
        terms = [f"log({name})" if role == "dist" else name for role, name in roles.items()]
    fit = fit_mixed(request.selection, y, [*terms, *x], **keys)
    if not list:
        return _fitted(fit)
    listed = fit.event_terms if list == "events" else fit.station_terms
    return replace(_fitted(fit), table=lambda: listed)


def _kamchatka_fit(request: Request, **settings: Any) -> Outcome:
    fit = fit_kamchatka(request.selection, jobs=request.work, **settings)
    return _fitted(fit, figures.kamchatka_fit_figure)


def _chernov_fit(request: Request, **settings: Any) -> Outcome:
    fit = fit_chernov(request.selection, jobs=request.work, **settings)
    return _fitted(fit, figures.chernov_fit_figure)


def _kamchatka(request: Request, mag: float, dist: float, **settings: Any) -> Outcome:
    found = kamchatka.predict_kamchatka(mag, dist, **settings)
    site, basis = settings.get("site", "rock"), settings.get("basis", "regression")
    title = f"Kamchatka ({basis}): Mw {mag:g} at {dist:g} km, {site}"
    figure = partial(figures.kamchatka_figure, found, title)
    return Outcome(title, lambda: found.table, figure, found.notices)


def _chernov(
    request: Request, mag: float, dist: float, soil: str = "soft", **settings: Any
) -> Outcome:
    """The chart has both soils, as the model is about their difference."""
    both = {s: chernov.predict_chernov(mag, dist, soil=s, **settings) for s in chernov.SOILS}
    title = f"Chernov: M {mag:g} at {dist:g} km, {soil} soil, {both[soil].zone} zone"
    figure = partial(figures.chernov_figure, both, f"Chernov: M {mag:g} at {dist:g} km")
    return Outcome(title, lambda: both[soil].table, figure, both[soil].notices)


# fmt: off
_MAG = Setting("mag", "Magnitude", "The column of magnitudes.", "COL", usual="MO")
_DIST = Setting("dist", "Distance", "The column of distances, in km.", "COL", usual="DIST")
_SOURCE_DIST = Setting("dist", "Distance", _DIST.about, "COL", usual="to the source")
_EVENT = Setting("event", "Event", "The column that tells events apart.", "COL", usual="EVID")
_WINDOW_ABOUT = "The S waves or the whole record; by default as in the paper."
_OUR_CHOICES = (
    Setting("boundary", "Last zone (km)", "Where Chernov's last zone starts; our choice.", "KM",
            number, "100"),
    Setting("stress-drop", "Stress drop (bar)", "For Chernov's corner frequency; our choice.",
            "BAR", number, "40"),
)
MAG_AND_DIST = (
    Setting("mag", "Magnitude", "The magnitude; Mw but for Chernov.", "M", number, required=True),
    Setting("dist", "Distance (km)", "The model's own distance to the source.",
            "KM", number, required=True),
)
_SCENARIO = (
    *MAG_AND_DIST, Setting("frequencies", "Frequencies", "In Hz.", "LIST", numbers, "the paper's"),
)

LINEAR = Study("Linear fit", ("fit", "--model", "linear"), (
    Setting("y", "Fitted value", "The column to fit; for linear or mixed, a term such as log(PGA).",
            "COL", usual="log(MAXACC)"),
    Setting("x", "Terms", "Terms, such as MO,MO^2,log(DIST),SOIL.", "TERMS", names,
            "MO, log(DIST)"),
    _MAG, _DIST,
), _linear)

JOYNER_BOORE = Study("Joyner-Boore fit", ("fit", "--model", "joyner-boore"), (
    Setting("y", "Fitted value", "The column to fit.", "COL", usual="MAXACC"),
    _MAG, _DIST, _EVENT,
    Setting("depth", "Depth h (km)", "Fix h rather than fit it.", "KM", number, "fitted"),
), _joyner_boore)

MIXED = Study("Mixed-effects fit", ("fit", "--model", "mixed"), (
    Setting("y", "Fitted value", "The column or term to fit.", "COL", usual="ln(MAXACC)"),
    Setting("x", "Terms", "Fixed terms.", "TERMS", names, "none, or MO, log(DIST) for the peak"),
    _EVENT,
    Setting("site", "Station", "The column that tells stations apart, such as STID.", "COL",
            usual="no station terms"),
    Setting("list", "Numbers", "The fit's terms (the default), or each event's or station's.",
            choices=("terms", "events", "stations")),
    _MAG, _DIST,
), _mixed)

KAMCHATKA_FIT = Study("Kamchatka fit", ("fit", "--model", "kamchatka"), (
    Setting("site", "Site groups", "The column that groups the sites; for mixed, the stations.",
            "COL", usual="SOIL"),
    Setting("sites", "Own terms for", "Only these stations get a term; the rest are one group.",
            "LIST", names, "every group"),
    Setting("q0", "Q at 1 Hz", "Q at and below 1 Hz.", "Q", number, "250"),
    Setting("q-exponent", "Exponent of Q", "The power of f in Q.", "N", number, "0.8"),
    Setting("window", "Window", _WINDOW_ABOUT, choices=("s", "whole")),
    _MAG, _SOURCE_DIST, _EVENT,
), _kamchatka_fit)

CHERNOV_FIT = Study("Chernov fit", ("fit", "--model", "chernov"), (
    Setting("with-soil-3", "SOIL 3 is soft", "Count SOIL 3 as soft too.", choices=(NO, YES)),
    *_OUR_CHOICES,
    Setting("window", "Window", _WINDOW_ABOUT, choices=("whole", "s")),
    _MAG, _SOURCE_DIST,
), _chernov_fit)

KAMCHATKA = Study("Kamchatka model", ("predict", "kamchatka"), (
    *_SCENARIO,
    Setting("site", "Site", "Rock (the default), or one of the paper's stations.",
            choices=kamchatka.SITES),
    Setting("basis", "Basis", "The paper's Table 1 (the default), Table 2 or equation 2.",
            choices=kamchatka.BASES),
), _kamchatka, needs_source=False)

CHERNOV = Study("Chernov model", ("predict", "chernov"), (
    *_SCENARIO,
    Setting("soil", "Soil", "The class of soil; soft by default.", choices=chernov.SOILS),
    *_OUR_CHOICES,
), _chernov, needs_source=False)

# fmt: on

FITS = {
    study.command[-1]: study for study in (LINEAR, JOYNER_BOORE, KAMCHATKA_FIT, CHERNOV_FIT, MIXED)
}
PREDICTIONS = {study.command[-1]: study for study in (KAMCHATKA, CHERNOV)}
