"""The short cuts that a write takes through a catalog of many rows."""

import numpy as np
import pytest

from smtui.catalog import batches
from smtui.catalog.segments import Handle, Segment
from smtui.catalog.selection import RecordGroup
from smtui.dbase.table import DbaseTable
from smtui.dbase.writer import write_table
from smtui.model.attributes import PARAMETERS
from smtui.model.field import Field
from smtui.model.table import MemoryTable, TextColumn
from smtui.store.current_version import CurrentVersion

RECIDS = ["18-A.N", "18b-a.n", "19-A.N", "ab.N", "Ab", "aC", "R1", "7", "ßx", " 18-B.E", "ИФЗ"]


@pytest.mark.parametrize("starts", [["18"], ["AB.E"], ["19", "ssX"], ["иф"], ["R"], [""], []])
def test_no_recid_that_could_be_wanted_is_overlooked(tmp_path, starts):
    rows = [{"RECID": recid} for recid in RECIDS]
    write_table(tmp_path / "CATALOG.DBF", MemoryTable.from_dicts(PARAMETERS, rows))
    held = CurrentVersion(tmp_path)
    upper = tuple(map(str.upper, starts))
    found = set(held.recids_starting(starts))
    assert found >= {recid for recid in held.recids if recid.upper().startswith(upper)}
    assert ("aC" in found) == any(len(start) < 2 for start in starts)


@pytest.mark.parametrize("distinct", [3, 500, 60_000])
def test_text_that_comes_in_runs_is_read_as_written(tmp_path, distinct):
    lengths = np.random.default_rng(distinct).integers(1, 6, max(distinct, 9000))
    numbers = np.repeat(np.arange(lengths.size), lengths).tolist()
    texts = [f"é{number % distinct}" if number % 7 else "" for number in numbers]
    write_table(tmp_path / "T.DBF", MemoryTable([Field("A", "text")], [TextColumn.of(texts)]))
    assert DbaseTable(tmp_path / "T.DBF").texts("A").tolist() == texts


def test_batches_keep_their_order_and_their_size(tmp_path):
    def group(count):
        handle = Handle(str(count), segment=Segment(tmp_path, 0, count, 0.01, "A"))
        return RecordGroup((handle,), (0,), (0,))

    most = batches.BATCH_SAMPLES
    groups = [group(count) for count in (most // 2, most // 2, 5, 2 * most, *[1] * 1000)]
    found = list(batches.in_batches(groups))
    assert [each for batch in found for each in batch] == groups
    assert [len(batch) for batch in found[:3]] == [2, 1, 1] and max(map(len, found)) <= 100
