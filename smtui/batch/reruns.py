"""Keeping a rerun from processing its own output."""

import numpy as np

from smtui.catalog.selection import Selection
from smtui.identity.keys import DEFAULT_SENSOR, stem_for_copies, stem_of_copy
from smtui.model.report import Report

OWN_OUTPUT = (
    "processed copies of other selected rows. To process them again, select them alone, "
    "as with version=processed"
)


def without_own_output(selection: Selection, report: Report) -> Selection:
    """Less the processed copies whose originals are selected too."""
    if not selection.source.is_catalog:
        return selection
    versions = selection.texts("VERSION")
    is_copy = (versions.values == "processed")[versions.codes]
    if not is_copy.any():
        return selection
    keys = (selection.texts(name).tolist() for name in ("EVID", "STID", "INSTRID"))
    recordings = [
        (evid, stid, stem_of_copy(sensor) or stem_for_copies(sensor or DEFAULT_SENSOR))
        for evid, stid, sensor in zip(*keys, strict=True)
    ]
    originals = {recordings[row] for row in np.flatnonzero(~is_copy).tolist()}
    again = is_copy & np.array([each in originals for each in recordings])
    report.skipped[OWN_OUTPUT] += int(again.sum())
    return selection.subset(np.flatnonzero(~again))
