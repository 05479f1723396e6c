"""A table's rows as a model's scenario. Whatever stands in for a missing value is counted."""

import re
from dataclasses import dataclass, field

import numpy as np

from smtui.analysis.columns import MAGNITUDE, Sieve, first_known
from smtui.analysis.models.ground_motion.model import METRICS, Model
from smtui.analysis.models.ground_motion.scenario import (
    MECHANISMS,
    REFERENCE_VS30,
    UNSPECIFIED,
    USUAL_DEPTH,
    Scenario,
    cases_of,
    mechanism_of,
)
from smtui.errors import DataError
from smtui.formats.tables.values import is_number
from smtui.model.table import Floats, Mask, Rows, Table, TextColumn
from smtui.text.display import count_of, printable

# For each metric, the distances that may serve, nearest in meaning first.
_SERVING = {
    "RJB": ("RJB", "REPI", "RRUP", "RHYPO"),
    "RRUP": ("RRUP", "RHYPO", "RJB", "REPI"),
    "RHYPO": ("RHYPO", "RRUP", "REPI", "RJB"),
    "REPI": ("REPI", "RJB", "RHYPO", "RRUP"),
}
_WORKED_OUT = {"REPI": "R", "RHYPO": "HYPO"}  # by a catalog, from the positions
DISTANCE_TYPES = {"D1": "RHYPO", "D2": "REPI", "D4": "RRUP"}
_VS30_BY_SOIL = {"1": 800.0, "2": 400.0, "3": 200.0}  # m/s
_SURE = {"MW", "MAG", "MAGNITUDE", "VS30", *METRICS}
_BESIDE = re.compile(r"\bMW\w*=(\d+\.?\d*)", re.IGNORECASE)  # as in the MTYPE "ML Mw=6.1"


@dataclass(frozen=True)
class Choices:
    """What the user says of the rows."""

    mag: str | None = None  # the column of Mw
    dist: str | None = None  # the column of the model's distance
    metric: str = ""
    vs30: float | None = None  # for the rows that have none
    fault: str = ""  # likewise
    setting: str = "crust"
    region: str = "global"


@dataclass(frozen=True, eq=False)
class Filled:
    """One input for every row: the best that each has."""

    name: str
    values: Floats
    stand_ins: dict[str, Mask] = field(default_factory=dict)  # by what was done

    def fill(self, others: Floats | float, stand_in: str = "") -> None:
        rows = np.isnan(self.values) & ~np.isnan(others)
        np.copyto(self.values, others, where=rows)
        if stand_in and rows.any():
            self.stand_ins[stand_in] = rows | self.stand_ins.get(stand_in, False)

    @property
    def stood_in(self) -> Mask:
        return np.asarray(np.any([np.zeros(len(self.values), bool), *self.stand_ins.values()], 0))


@dataclass(frozen=True, eq=False)
class Inputs:
    model: Model
    choices: Choices
    metric: str
    mag: Filled
    dist: Filled
    vs30: Filled
    fault: Filled  # places in MECHANISMS
    depth: Filled

    @property
    def each(self) -> tuple[Filled, ...]:
        return self.mag, self.dist, self.vs30, self.fault, self.depth

    def scenario(self, rows: Rows) -> Scenario:
        mag, dist, vs30, mechanisms, depth = (each.values[rows] for each in self.each)
        fault = np.array(MECHANISMS)[mechanisms.astype(np.intp)]
        setting, region = self.choices.setting, self.choices.region
        return Scenario(mag, dist, vs30, fault, depth, np.nan, setting, region, self.metric)

    def sift(self, sieve: Sieve) -> None:
        sieve.need(self.mag.values, "magnitude")
        sieve.drop((self.mag.values < 0.1) | (self.mag.values > 10), "an impossible magnitude")
        sieve.need(self.dist.values, "distance")
        sieve.drop((self.dist.values < 0) | (self.dist.values > 20_000), "an impossible distance")

    def stand_ins(self, rows: Rows, *, but: Filled | None = None) -> list[tuple[str, int]]:
        """What stood in among these rows, and in how many."""
        counts = (
            (what, int(np.count_nonzero(where[rows])))
            for each in self.each
            if each is not but
            for what, where in each.stand_ins.items()
        )
        return [(what, count) for what, count in counts if count]

    def notices(self, rows: Rows, noun: str, *, but: Filled | None = None) -> list[str]:
        unused = (
            f"{self.model.name} does not use --{name}"
            for name in ("setting", "region")
            if getattr(self.choices, name) != getattr(Choices, name) and name not in self.model.uses
        )
        counted = self.stand_ins(rows, but=but)
        return [*(f"in {count_of(count, noun)}, {what}" for what, count in counted), *unused]


def inputs_of(table: Table, model: Model, choices: Choices) -> Inputs:
    """Magnitude and distance are NaN where nothing can stand in for them."""
    site = REFERENCE_VS30 if choices.vs30 is None else choices.vs30
    given = Scenario(6, 1, site, choices.fault, setting=choices.setting, region=choices.region)
    mechanism = int(cases_of(given).mechanism[0, 0])
    depth = _empty(table, "depth")
    depth.fill(_within(_numbers(table, first_known(table, ("EVDEPTH", "DEPTH"))), -10, 800))
    metric, dist = _distances(table, model, choices, depth.values)
    depth.fill(USUAL_DEPTH, f"the depth is taken as {USUAL_DEPTH:g} km" * ("depth" in model.uses))
    fault = _mechanisms(table, model, mechanism, choices.setting)
    mag = _magnitudes(table, choices.mag)
    return Inputs(model, choices, metric, mag, dist, _vs30(table, choices.vs30), fault, depth)


def _magnitudes(table: Table, column: str | None) -> Filled:
    found = _empty(table, "magnitude")
    if column:
        found.fill(table.numbers(column))
        return found
    found.fill(_within(_numbers(table, "MW"), 1e-9, np.inf))
    found.fill(_numbers(table, "EMEC_MW"))  # ESM's second source of Mw
    scales = _texts(table, "MTYPE")
    labels = [label.strip() for label in scales.values.tolist()]
    beside = [float(given[1]) if (given := _BESIDE.search(each)) else np.nan for each in labels]
    found.fill(np.array(beside)[scales.codes])
    stated = _numbers(table, first_known(table, MAGNITUDE))
    names = [printable((re.findall(r"^M\w{1,4}", each, re.I) or [""])[0]) for each in labels]
    for name in dict.fromkeys(names):
        rows = np.array([each == name for each in names])[scales.codes]
        what = f"{name or 'a magnitude of unknown type'} stands in for Mw"
        found.fill(np.where(rows, stated, np.nan), "" if name.upper().startswith("MW") else what)
    return found


def _distances(table: Table, model: Model, choices: Choices, depths: Floats) -> tuple[str, Filled]:
    """Where the model has several forms, that of the distance which the most rows have."""
    found = _empty(table, "distance")
    model.check_metric(choices.metric)
    if choices.dist:
        name = table.field(choices.dist).name
        found.fill(table.numbers(name))
        kind = metric_of(table, name)
        metric = choices.metric.upper() or (kind if kind in model.metrics else model.metrics[0])
        if kind and kind != metric:
            found.stand_ins[_standing(kind, metric)] = ~np.isnan(found.values)
        return metric, found
    known = {kind: _empty(table, kind) for kind in METRICS}
    types, stated = _texts(table, "DISTTYPE"), _numbers(table, "DIST")
    kinds = np.array([DISTANCE_TYPES.get(each.upper(), "") for each in types.values.tolist()])
    for kind, each in known.items():
        each.fill(_numbers(table, kind))
        if table.find("RECID"):
            each.fill(_numbers(table, _WORKED_OUT.get(kind)))
        each.fill(np.where((kinds == kind)[types.codes], stated, np.nan))
    known["RHYPO"].fill(np.hypot(known["REPI"].values, depths))
    order = sorted(model.metrics, key=lambda kind: kind == "REPI")
    metric = choices.metric.upper() or min(order, key=lambda k: np.isnan(known[k].values).sum())
    for kind in _SERVING[metric]:
        found.fill(known[kind].values, "" if kind == metric else _standing(kind, metric))
    if other := first_known(table, ("DIST", "DISTANCE", "R", "HYPO")):
        found.fill(_numbers(table, other), f"{other} stands in for the {METRICS[metric]}")
    return metric, found


def _standing(kind: str, metric: str) -> str:
    return f"the {METRICS[kind]} stands in for the {METRICS[metric]}"


def metric_of(table: Table, name: str) -> str:
    """Which distance a column holds. Blank if that is not known, or differs from row to row."""
    if name.upper() == "DIST":
        stated = _texts(table, "DISTTYPE")[~np.isnan(table.numbers(name))]
        kinds = stated.distinct().values.tolist()
        return DISTANCE_TYPES.get(kinds[0].upper(), "") if len(kinds) == 1 else ""
    if name.upper() in METRICS:
        return name.upper()
    kinds = [kind for kind, own in _WORKED_OUT.items() if own == name.upper()]
    return kinds[0] if kinds and table.find("RECID") else ""


def _vs30(table: Table, given: float | None) -> Filled:
    found = _empty(table, "Vs30")
    found.fill(_within(_numbers(table, "VS30"), 10, 5000))
    if given is None:
        slope = _within(_numbers(table, "VS30_WA"), 10, 5000)  # ESM's
        found.fill(slope, "Vs30 is inferred from the slope of the ground")
        soils = _texts(table, "SOIL")
        typical = [_VS30_BY_SOIL.get(soil, np.nan) for soil in soils.values.tolist()]
        found.fill(np.array(typical)[soils.codes], "Vs30 is one typical of the soil class")
    usual = REFERENCE_VS30 if given is None else given
    found.fill(usual, f"Vs30 is unknown, and taken as {usual:g} m/s")
    return found


def _mechanisms(table: Table, model: Model, given: int, setting: str) -> Filled:
    found, faults = _empty(table, "fault"), _texts(table, "FAULT")
    codes = [mechanism_of(each) or np.nan for each in faults.values.tolist()]
    found.fill(np.array(codes, dtype=np.float64)[faults.codes])
    rakes = _within(_numbers(table, "RAKE"), -180, 360)
    dip_slip = np.sin(np.radians(rakes)).round(9)  # within 30 degrees of level is strike-slip
    found.fill(np.select([dip_slip > 0.5, dip_slip < -0.5, ~np.isnan(rakes)], [3, 2, 1], np.nan))
    taken = MECHANISMS[given or (UNSPECIFIED if model.has_unspecified else 1)]
    matters = setting.lower() == "crust" or "setting" not in model.uses
    found.fill(given, f"the fault is unknown, and taken as {taken}" * matters)
    return found


def _empty(table: Table, name: str) -> Filled:
    return Filled(name, np.full(len(table), np.nan))


def _within(values: Floats, low: float, high: float) -> Floats:
    """A code for missing, such as 0 or -999, is outside."""
    return np.where((values >= low) & (values <= high), values, np.nan)


def _numbers(table: Table, name: str | None) -> Floats:
    """A column that is surely an input, and holds words, is refused and not passed over."""
    own = table.find(name) if name else None
    if own and own.kind == "number":
        return table.numbers(own.name)
    if own and own.kind == "text" and own.name.upper() in _SURE:
        for text in table.texts(own.name).distinct().values.tolist():
            if text and not is_number(text):
                raise DataError(
                    f"{own.name} holds '{printable(text[:24])}', which is not a number. "
                    "Correct it, or leave the cell blank"
                )
    return np.full(len(table), np.nan)


def _texts(table: Table, name: str) -> TextColumn:
    """Codes that a plain table holds as numbers become text."""
    if table.find(name) is None:
        return TextColumn.of([""])[np.zeros(len(table), dtype=np.int32)]
    column = table.column(name)
    if isinstance(column, TextColumn):
        return column
    return TextColumn.of("" if np.isnan(code) else f"{code:g}" for code in column.tolist())
