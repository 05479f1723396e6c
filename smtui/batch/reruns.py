"""Keeping a rerun from processing its own output."""

import numpy as np

from smtui.catalog.lineage import copies_among, has_waveform
from smtui.catalog.selection import Selection
from smtui.model.report import Report

OWN_OUTPUT = (
    "processed copies of other selected rows. To process them again, select them alone, "
    "as with version=processed"
)


def without_own_output(selection: Selection, report: Report) -> Selection:
    """Less the processed copies whose originals are selected too."""
    source, rows = selection.source, selection.source_rows()
    copies = [each.row for each in copies_among(source, rows[has_waveform(source)[rows]])]
    report.skipped[OWN_OUTPUT] += len(copies)
    return selection.subset(np.flatnonzero(~np.isin(rows, copies))) if copies else selection
