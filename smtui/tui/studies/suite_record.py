"""A suite's member in the record view, whose spectral matching takes up the suite's target."""

from collections.abc import Mapping
from functools import partial
from typing import TYPE_CHECKING

from smtui.analysis.suites.suite import Suite
from smtui.errors import UsageError
from smtui.tui.rows.aim import Aim
from smtui.tui.rows.browsing import position_of
from smtui.tui.rows.subject import Subject

if TYPE_CHECKING:
    from smtui.processing.structure.adjustment import Adjustment


def aim_of(suite: Suite, settings: Mapping[str, str], command: str) -> Aim:
    low, high = suite.periods[[0, -1]]
    texts = {
        "target": settings["target"],
        "periods": f"{low:.6g},{high:.6g}" if low < high else "",
        "of": "pair" if suite.search.pool.found.spectrum == "rotd100" else "component",
        "target_units": settings.get("target-units", ""),
    }
    return Aim(texts, partial(_adjustment, suite) if suite.is_adjusted else None, command)


def _adjustment(suite: Suite, subject: Subject) -> "Adjustment":
    places = (position_of(row, suite.rows) for row in subject.record_rows.source_rows())
    for each in (x for place in places if place is not None for x in suite.adjustments(place)):
        if subject.component.recid in [component.recid for component in each.after]:
            return each
    raise UsageError("the suite did not match this component. Press c for another")
