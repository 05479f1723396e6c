"""The study that chooses and scales records to a target spectrum, and the suite's hand-over."""

import re
from functools import partial
from importlib.util import find_spec
from pathlib import Path
from typing import Any

from smtui.analysis.suites.candidates import SPECTRA
from smtui.analysis.suites.hand_over import REPORT_NAME, SPECTRA_NAME, SUITE_NAME, hand_over
from smtui.analysis.suites.matching import match
from smtui.analysis.suites.rules import RULES
from smtui.analysis.suites.suite import Suite
from smtui.analysis.suites.target_names import CODE_FORMS
from smtui.batch.export import units_of
from smtui.charts.suites import suite_figure
from smtui.errors import UsageError, missing_extra
from smtui.model.matched import NOTICE
from smtui.model.report import Report
from smtui.studies.study import (
    NO,
    YES,
    Outcome,
    Request,
    Setting,
    Study,
    limits,
    names,
    number,
    numbers,
    whole_number,
)
from smtui.text.display import count_of


def _factors(text: str) -> tuple[float, float]:
    if len(values := limits(text)) not in (1, 2):
        raise UsageError("takes the least and greatest factor, such as 0.25,4; or 1 for none")
    return values[0], values[-1]


def _weights(text: str) -> dict[float, float]:
    pairs = [
        item.split(":") for item in re.split(r"[,;\s]+", re.sub(r"\s*:\s*", ":", text)) if item
    ]
    if not pairs or any(len(pair) != 2 for pair in pairs):
        raise UsageError(f"takes periods and their weights, such as 0.1:1,1:2,3:1; not '{text}'")
    weights = {number(period): number(weight) for period, weight in pairs}
    if len(weights) < len(pairs):
        raise UsageError("names a period twice")
    return weights


def _periods(text: str) -> list[float]:
    if len(values := limits(text)) > 1 and 0 in values:
        raise UsageError(f"takes periods above 0, with decimal points; not '{text}'")
    return values


def outcome_of(suite: Suite) -> Outcome:
    notices = (*suite.notices, *[f"warning: {suite.warning}"] * bool(suite.warning))
    figure = partial(suite_figure, suite)
    return Outcome(suite.headline, lambda: suite.table, figure, notices, subject=suite)


def _match(request: Request, **settings: Any) -> Outcome:
    return outcome_of(match(request.selection, jobs=request.work, **settings))


def export_suite(
    suite: Suite, folder: Path, to: str, units: str, command: str, force: bool, report: Report
) -> str:
    """The files, and the report where it can be drawn. Says what was written."""
    table = hand_over(suite, folder, to, units, force, report)
    # The suite's own notes have said these.
    told = (NOTICE, suite.warning) if suite.warning else (NOTICE,)
    report.notices[:] = [each for each in report.notices if not each.endswith(told)]
    if table is None:
        return f"no file to {folder}"
    written = [count_of(report.done, "scaled component")] if report.done else []
    written += ["OpenSees loaders"] if report.done and to == "opensees" else []
    written += [SUITE_NAME, SPECTRA_NAME]
    shown = units_of(to, units) if report.done else units
    if find_spec("matplotlib") is None:
        report.notices.append(str(missing_extra("images", f"there is no {REPORT_NAME}, which")))
    else:
        from smtui.charts.suite_report import save_report

        report.notices += save_report(suite, table, folder / REPORT_NAME, shown, command, force)
        written.append(REPORT_NAME)
    unit = f"; the components are in {shown}" if report.done else ""
    return f"{', '.join(written[:-1])} and {written[-1]} to {folder}{unit}"


TARGETS = (
    "A CSV or workbook of periods and PSA (FILE:HEADING picks one of several columns), a record "
    "file, a RECID, a code's spectrum (in g) or a conditional one: "
    f"{' or '.join(CODE_FORMS.values())}."
)
# fmt: off
RULE_SETTINGS = (
    Setting("span", "Range (times T)", "The rule's range, in multiples of --period.", "LO,HI",
            limits, "the code's"),
    Setting("floor", "Least ratio", "The least ratio of the mean to the target.", "RATIO", number,
            "the code's"),
    Setting("average", "Average ratio", "The least that it may average; 0 for no test.", "RATIO",
            number, "the code's"),
    Setting("pga", "Mean PGA (g)", "The least mean PGA in g; 0 for no test.", "G", number,
            "the code's"),
)
MATCH = Study(
    "Match a target",
    ("match",),
    (
        Setting("target", "Target", TARGETS, "TARGET", required=True),
        Setting("code", "Building code", "Choose pairs that meet this code's rule.",
                choices=("none", *RULES)),
        Setting("period", "Structure's T (s)", "For --code: the structure's period in s, or its "
                "least and greatest.", "T[,T2]", _periods),
        Setting("count", "Records", "The size of the suite.", "N", whole_number,
                "7, or the code's number"),
        Setting("adjust", "Match spectrally", "Match each record spectrally, and judge the result.",
                choices=(NO, YES)),
        Setting("scale", "Scale limits", "The least and greatest factor.", "LO,HI", _factors,
                "0.25,4"),
        Setting("per-event", "Most per event", "The most records of one event.", "N",
                whole_number, "3"),
        Setting("max-misfit", "Most misfit", "Leave out records further than this from the target.",
                "RMS", number, "0.7 with a code or matching, else any"),
        Setting("periods", "Range to fit (s)", "The range to fit, not the structure's periods; or "
                "one, or three or more, periods.", "LO,HI", numbers, "0.1,2, or the code's range"),
        Setting("spectrum", "Spectrum", "How two horizontals are compared; rotd50, or the code's "
                "way, by default.", choices=("auto", *SPECTRA)),
        Setting("weights", "Weights", "PEER's weights by period, and its factor for the suite.",
                "T:W,...", _weights),
        Setting("keep", "Keep", "Records that must be in the suite.", "RECID", names),
        Setting("drop", "Drop", "Records that must not be.", "RECID", names),
        Setting("allow-unfit", "Allow unfit", "Take clipped and spiked records too, and those "
                "past their usable period.", choices=(NO, YES)),
        Setting("target-units", "Target's unit", "For a target's table that names none: g, cm/s2, "
                "m/s2.", "UNIT", usual="its heading's"),
        *RULE_SETTINGS,
    ),
    _match,
)
# fmt: on
