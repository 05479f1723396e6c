"""A target spectrum from what the user typed: a code, a scenario, a file or a record's key."""

import re
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any

import numpy as np

from smtui.analysis.suites.candidates import Screen, has_waveforms, ordinates
from smtui.analysis.suites.code_spectra import asce7, asce7_mcer, eurocode8, sp14, tbec
from smtui.analysis.suites.table_candidates import table_spectra
from smtui.analysis.suites.target import Target
from smtui.analysis.suites.target_file import holds_spectrum, read_target
from smtui.analysis.suites.waveform_candidates import from_waveforms
from smtui.catalog.selection import Selection
from smtui.errors import DataError, UsageError
from smtui.model.report import Report
from smtui.sources.opening import open_source
from smtui.system.pipes import as_file
from smtui.workers.executor import SERIAL

_PERIODS = np.array([float(f"{period:.3g}") for period in np.geomspace(0.01, 10, 91)])
CODE_FORMS = {
    "ec8": "ec8:ag=0.3,ground=B,type=1",
    "asce7": "asce7:sds=1,sd1=0.6,tl=8",
    "tbec": "tbec:sds=1,sd1=0.4,tl=6",
    "sp14": "sp14:ag=0.2,ground=II",
    "cs": "cs:model=bssa14,mag=7,dist=20,vs30=500,fault=strike-slip,period=0.5,epsilon=1",
}
_MCER_FORM = "asce7:sms=1.5,sm1=0.9,tl=8"
_SCENARIO_WORDS = ("fault", "setting", "region")
_CODE = re.compile(
    r"(ec8|eurocode ?8|asce ?7|tbec(?: ?2018)?|sp ?14(?:\.13330)?|cs(?=:))(?:[:\s]\s*(.*))?",
    re.I | re.S,
)


def find_target(
    text: str,
    selection: Selection,
    units: str | None = None,
    spectrum: str = "rotd50",
    periods: Sequence[float] | None = None,
) -> Target:
    """A RECID is looked for in the whole source, so it need not be among the selected rows."""
    if code := _CODE.fullmatch(text.strip()):
        return _design(code[1].casefold(), code[2] or "")
    path = as_file(Path(text).expanduser())
    if _exists(path):
        if path.is_file() and holds_spectrum(path, selection.source.options):
            return read_target(path, units, selection.source.options)
        report = Report()
        opened = open_source([path], report=report)
        if report.failures:
            raise DataError(report.failures[0])
        return record_target(opened, spectrum, periods, name=path.name)
    for colon in re.finditer(":", text):  # a table and one of its columns
        if _exists(path := Path(text[: colon.start()]).expanduser()) and not path.is_dir():
            return read_target(as_file(path), units, selection.source.options, text[colon.end() :])
    everything = Selection(selection.source)
    if everything.find("RECID"):
        keys = everything.texts("RECID")
        named = np.array([key.upper() == text.upper() for key in keys.values.tolist()], dtype=bool)
        if len(rows := np.flatnonzero(named[keys.codes])):
            return record_target(everything.subset(rows[:1]), spectrum, periods)
    raise UsageError(
        f"the target '{text}' is not a file, a RECID of this source, or a code's spectrum such "
        f"as {' or '.join(CODE_FORMS.values())}"
    )


def record_target(
    rows: Selection,
    spectrum: str = "rotd50",
    periods: Sequence[float] | None = None,
    name: str = "",
) -> Target:
    """The spectrum of the one record in `rows`. Unless it has a `name`, it is of the source."""
    title = name or rows.texts("RECID").tolist()[0]
    if has_waveforms(rows):
        asked = [period for period in periods or () if 0 < period < 1000]
        wanted, report = np.union1d(_PERIODS, asked), Report()
        found = from_waveforms(rows, wanted, spectrum, SERIAL, report, Screen(rows, lenient=True))
        if len(found.positions) > 1:
            raise UsageError(f"{title} gives {len(found.positions)} spectra, and a target is one")
        if not len(found.positions):
            raise found.sieve.lacking("; ".join([f"{title} has no spectrum", *report.failures]))
        psa = np.exp(found.log_psa(slice(None))[0])
        own = rows.partners(0) if found.paired[0] else rows
    else:
        if len(rows) > 1 or not ordinates(rows):
            raise DataError(f"{title} is not one spectrum: give two columns, PERIOD and PSA")
        held = table_spectra(rows, spectrum)
        psa = np.array([held.column(period)[0] for period in held.periods.tolist()])
        wanted, psa, own = held.periods[psa > 0], psa[psa > 0], rows
    return Target(title, wanted, psa, recids=() if name else tuple(own.texts("RECID").tolist()))


def _exists(path: Path) -> bool:
    try:
        return path.exists()
    except OSError:  # a name too long for a file
        return False


def _design(code: str, text: str) -> Target:
    code = next(name for name in CODE_FORMS if name[0] == code[0])
    form = CODE_FORMS[code]
    pairs = [
        item.partition("=") for item in re.split(r"[,;\s]+", re.sub(r"\s*=\s*", "=", text)) if item
    ]
    given = {name.lower(): value for name, _, value in pairs}
    if code == "asce7" and given.keys() & {"sms", "sm1"}:
        form = _MCER_FORM
    known = re.findall(r"(\w+)=", form) + ["depth", *_SCENARIO_WORDS] * (code == "cs")
    if len(given) < len(pairs) or not set(given) <= set(known) or not all(given.values()):
        raise UsageError(f"cannot read '{text}'. Write it as {form}, with decimal points")

    def value(name: str, read: Callable[[str], float] = float, usual: str = "") -> float:
        try:
            unit = {"tl": "s", "period": "s", "dist": "km", "depth": "km"}.get(name, "g")
            return read(given.get(name, usual).lower().removesuffix(unit))
        except ValueError:
            raise UsageError(f"the target needs a number for {name}, as in {form}") from None

    if code == "sp14":
        return sp14(value("ag"), given.get("ground", "II"))
    if code == "cs":
        from smtui.analysis.suites.conditional import conditional

        scenario = [value(name) for name in ("mag", "dist", "period", "epsilon")]
        others: dict[str, Any] = {name: value(name) for name in ("vs30", "depth") if name in given}
        others |= {name: given[name] for name in _SCENARIO_WORDS if name in given}
        return conditional(given.get("model", "bssa14"), *scenario, **others)
    if code == "tbec":
        return tbec(value("sds"), value("sd1"), value("tl", usual="6"))
    if form == _MCER_FORM:
        return asce7_mcer(value("sms"), value("sm1"), value("tl", usual="8"))
    if code == "asce7":
        return asce7(value("sds"), value("sd1"), value("tl", usual="8"))
    return eurocode8(value("ag"), given.get("ground", "A"), int(value("type", int, "1")))
