"""One pass over a table's rows: how many are whole, which are live, and a sample of its text."""

from dataclasses import dataclass

import numpy as np

from smtui.dbase.header import END_OF_FILE, Header
from smtui.dbase.rowfile import Bytes, RowFile, cells_of
from smtui.errors import DataError
from smtui.model.table import Rows
from smtui.text.display import count_of

LIVE, DELETED = b" *"
_SAMPLE_BYTES = 20_000


@dataclass(frozen=True, eq=False)
class Survey:
    count: int  # whole rows, deleted ones included
    live: Rows | None  # the places of the live rows; None where all are
    sample: bytes  # cells that are not ASCII, a line each
    notices: tuple[str, ...]


def survey(rows: RowFile, header: Header, *, sample_text: bool) -> Survey:
    count, notices = _count_rows(rows, header)
    flags = np.empty(count, np.uint8)
    sample: dict[bytes, None] = {}
    for place, block in rows.blocks(0, count):
        flags[place : place + len(block)] = block[:, 0]
        if sample_text and block.max() > 127:
            sample.update(dict.fromkeys(_foreign_text(block, header)))
            sample_text = sum(map(len, sample)) < _SAMPLE_BYTES
    if (marks := flags == END_OF_FILE).any():
        end = int(marks.argmax())
        if np.isin(flags[end:], (END_OF_FILE, 0)).all():  # only padding follows the end mark
            notices.append(f"the header counts {count_of(count, 'row')}, but {end:,} are there")
            count, flags = end, flags[:end]
    dead = flags == DELETED
    if odd := np.count_nonzero(~dead & (flags != LIVE) & (flags != 0)):
        if odd > max(1, count // 4):
            raise DataError(
                f"{rows.file.path}: the rows do not line up with the header, so the file is "
                "damaged. Copy it again, in binary mode"
            )
        notices.append(f"a damaged first byte in {count_of(int(odd), 'row')}; read as live")
    live = np.flatnonzero(~dead).astype(np.int32) if dead.any() else None
    return Survey(count, live, b"\n".join(sample), tuple(notices))


def _count_rows(rows: RowFile, header: Header) -> tuple[int, list[str]]:
    whole, spare = divmod(rows.file.status.st_size - header.length, header.row_length)
    if whole and not spare and header.slots[-1].type in "CNFDL" and _ends_with_mark(rows, whole):
        whole, spare = whole - 1, header.row_length
    if whole < header.count:
        fault = "is cut inside a row" if spare > 1 else "ends early"
        stated = count_of(header.count, "row")
        return whole, [f"the file {fault}: its header counts {stated}, and {whole:,} are whole"]
    # A program that died while appending leaves good rows uncounted. One that packed the table
    # leaves old rows after the end mark.
    count = header.count
    for _, block in rows.blocks(header.count, whole):
        is_row = np.isin(block[:, 0], (LIVE, DELETED, 0)) & (block[:, 1:] > LIVE).any(axis=1)
        count += len(block) if is_row.all() else int(is_row.argmin())
        if not is_row.all():
            break
    if count == header.count:
        return count, []
    return count, [f"the header counts {count_of(header.count, 'row')}, but {count:,} are there"]


def _ends_with_mark(rows: RowFile, count: int) -> bool:
    """Whether an end mark, added to a cut file, stands in for the last byte of its last row."""
    return rows.file.read(rows.start + count * rows.row_length - 1, 1) == bytes([END_OF_FILE])


def _foreign_text(block: Bytes, header: Header) -> list[bytes]:
    found: list[bytes] = []
    for slot in header.slots:
        if slot.type in "CV":
            high = block[:, slot.offset : slot.offset + slot.width].max(axis=1) > 127
            cells = cells_of(block, slot.offset, slot.width)[high]
            found += [cell.rstrip() for cell in cells.tolist()]
    return found
