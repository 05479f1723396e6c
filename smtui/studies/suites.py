"""The study that chooses and scales records to a target spectrum."""

from functools import partial
from typing import Any

from smtui.analysis.suites.candidates import SPECTRA
from smtui.analysis.suites.matching import match
from smtui.analysis.suites.target_names import CODE_FORMS
from smtui.charts.suites import suite_figure
from smtui.errors import UsageError
from smtui.studies.study import (
    Outcome,
    Request,
    Setting,
    Study,
    limits,
    numbers,
    whole_number,
)


def _factors(text: str) -> tuple[float, float]:
    if len(values := limits(text)) not in (1, 2):
        raise UsageError("takes the least and greatest factor, such as 0.25,4; or 1 for none")
    return values[0], values[-1]


def _match(request: Request, **settings: Any) -> Outcome:
    suite = match(request.selection, jobs=request.work, **settings)
    figure = partial(suite_figure, suite)
    return Outcome(suite.headline, lambda: suite.table, figure, suite.notices, subject=suite)


TARGETS = (
    "A CSV of PERIOD and PSA, a record file, a RECID, or a code's spectrum (in g): "
    f"{' or '.join(CODE_FORMS.values())}."
)
MATCH = Study(
    "Match a target",
    ("match",),
    (
        Setting("target", "Target", TARGETS, "TARGET", required=True),
        Setting(
            "periods",
            "Periods (s)",
            "A range; or one, or three or more, periods.",
            "LO,HI",
            numbers,
            "0.1,2",
        ),
        Setting("count", "Records", "The size of the suite.", "N", whole_number, "7"),
        Setting(
            "scale", "Scale limits", "The least and greatest factor.", "LO,HI", _factors, "0.25,4"
        ),
        Setting(
            "per-event", "Most per event", "The most records of one event.", "N", whole_number, "3"
        ),
        Setting(
            "spectrum",
            "Spectrum",
            "How two horizontals are compared; rotd50 by default.",
            choices=SPECTRA,
        ),
        Setting(
            "target-units",
            "Units of a CSV",
            "For a CSV that names none: g, cm/s2, m/s2.",
            "UNIT",
            usual="its heading's",
        ),
    ),
    _match,
)
