"""A .dbf file as columns, decoded on demand."""

import threading
from collections.abc import Iterable, Iterator, Sequence
from itertools import accumulate
from pathlib import Path

import numpy as np

from smtui.dbase import columns
from smtui.dbase.cache import Cache
from smtui.dbase.code_page import declared_encoding, judged_encoding
from smtui.dbase.columns import Cells, NumberBuilder, TextBuilder
from smtui.dbase.header import LONGEST_HEADER, NULL_FLAGS, Slot, parse_header
from smtui.dbase.memo import MemoFile
from smtui.dbase.names import distinct_names, plain_name
from smtui.dbase.rowfile import Bytes, OpenFile, RowFile, bytes_of, cells_of
from smtui.dbase.survey import survey
from smtui.errors import DataError
from smtui.model.field import Field
from smtui.model.table import BLOCK_ROWS, Column, Mask, Rows, Table
from smtui.text.display import count_of

COLUMN_CACHE_BYTES = 28_100_000  # of a million rows: three columns of numbers and one of codes
_ROW_CACHE_BYTES = 3_000_000
_BATCH_BYTES = 1 << 20  # cells decoded at once: enough to hide NumPy's cost per call
_BATCH_ROWS = 16384
_SAMPLED_MEMOS = 200


class DbaseTable(Table):
    """The live rows of a table. It is plain: 0 is 0, and only a blank is missing.

    The file stays open, so this is one whole version even after a writer has replaced it.
    Any thread may read.
    """

    def __init__(self, path: Path, encoding: str | None = None) -> None:
        self.path = path
        if path.exists() and not path.is_file():
            raise DataError(f"{path} is not an ordinary file, so it is not a dBASE table")
        self._file = OpenFile(path)
        head = self._file.read(0, LONGEST_HEADER)
        self.header = header = parse_header(head, self._file.status.st_size, str(path))
        self._rows = RowFile(self._file, header.length, header.row_length)
        slots = [slot for slot in header.slots if slot.type != NULL_FLAGS]
        self._null_flags = next((s for s in header.slots if s.type == NULL_FLAGS), None)
        has_memos = any(slot.type == "M" for slot in slots)
        self._memos = MemoFile.of(path, header.version) if has_memos else None

        declared, self._notices = declared_encoding(path, encoding)
        self._survey = survey(self._rows, header, sample_text=declared is None)
        self._notices += self._survey.notices
        self.encoding = declared or self._judge_encoding(slots)

        names = distinct_names(
            plain_name(s.name.decode(self.encoding, "replace").strip()) for s in slots
        )
        self._slots = dict(zip(names, slots, strict=True))
        self.fields = tuple(columns.describe(n, slot, header) for n, slot in self._slots.items())
        self._notices += self._blank_field_notices()
        self._columns: Cache[str, Column] = Cache(COLUMN_CACHE_BYTES)
        self._recent_rows: Cache[bytes, Bytes] = Cache(_ROW_CACHE_BYTES)
        self._unread: dict[str, Mask] = {}
        self._loading = threading.Lock()

    def __len__(self) -> int:
        return self._survey.count if self._survey.live is None else len(self._survey.live)

    def close(self) -> None:
        self._file.close()
        if self._memos:
            self._memos.file.close()

    @property
    def notices(self) -> Sequence[str]:
        unread = [self._unread_notice(name, rows) for name, rows in list(self._unread.items())]
        return [f"{self.path.name}: {notice}" for notice in (*self._notices, *unread)]

    def slot(self, name: str) -> Slot:
        return self._slots[self.field(name).name]

    def read(self, field: Field, rows: Rows | None) -> Column:
        name = field.name if field.name in self._slots else self.field(field.name).name
        column = self._columns.get(name)
        if column is None:
            if rows is not None and len(rows) <= max(2 * BLOCK_ROWS, len(self) // 8):
                return self._decode([name], rows)[0]
            column = self._load([name])[0]
        return column if rows is None else column[rows]

    def load(self, names: Iterable[str]) -> None:
        wanted = list(dict.fromkeys(field.name for name in names if (field := self.find(name))))
        totals = accumulate(map(self._least_bytes, wanted))
        self._load(wanted[: sum(total <= self._columns.budget for total in totals)])

    def raw(self, name: str, rows: Rows | None = None) -> Cells:
        """A field's bytes as stored, padding included."""
        slot = self.slot(name)
        cells = np.empty(len(self) if rows is None else len(rows), f"S{slot.width}")
        start = 0
        for block in self.stored_rows(rows):
            cells[start : start + len(block)] = cells_of(block, slot.offset, slot.width)
            start += len(block)
        return cells

    def stored_rows(self, rows: Rows | None = None) -> Iterator[Bytes]:
        """Rows as stored, in blocks. Use each before taking the next, and write to none."""
        live = self._survey.live
        if rows is None:
            for place, block in self._rows.blocks(0, self._survey.count):
                if live is not None:
                    low, high = live.searchsorted(np.array([place, place + len(block)], live.dtype))
                    block = block if high - low == len(block) else block[live[low:high] - place]
                yield block
            return
        rows = np.asarray(rows, np.int64)
        if len(rows) and not -len(self) <= rows.min() <= rows.max() < len(self):
            raise IndexError(f"{self.path.name} has {len(self)} rows")
        places = rows % max(1, len(self)) if live is None else live[rows]
        if len(places) > 2 * BLOCK_ROWS:
            for start in range(0, len(places), BLOCK_ROWS):
                yield self._rows.gather(places[start : start + BLOCK_ROWS])
            return
        # Callers take one column after another from the same rows.
        key = places.tobytes()
        if (recent := self._recent_rows.get(key)) is None:
            self._recent_rows.make_room(len(places) * self.header.row_length)
            recent = self._rows.gather(places)
            self._recent_rows.put(key, recent, recent.nbytes + len(key) + 500)
        yield recent

    def _least_bytes(self, name: str) -> int:
        return len(self) * (4 if self.field(name).kind == "text" else 8)

    def _load(self, names: Sequence[str]) -> list[Column]:
        """Whole columns. Those not yet held are decoded in one pass."""
        with self._loading:
            held = {n: column for n in names if (column := self._columns.get(n)) is not None}
            if absent := [name for name in names if name not in held]:
                self._columns.make_room(sum(map(self._least_bytes, absent)))
                for name, column in zip(absent, self._decode(absent, None), strict=True):
                    self._columns.put(name, column, column.nbytes)
                    held[name] = column
            return [held[name] for name in names]

    def _decode(self, names: Sequence[str], rows: Rows | None) -> list[Column]:
        slots = [self._slots[name] for name in names]
        builders = [self._builder(slot, len(self) if rows is None else len(rows)) for slot in slots]
        hidden = [self._null_flags] if self._null_flags else []
        start = 0
        for batch in _batches(self.stored_rows(rows), slots + hidden):
            for name, slot, builder, cells in zip(names, slots, builders, batch, strict=False):
                null = None
                if hidden:
                    cells, null = _apply_flags(slot, cells, bytes_of(batch[-1]))
                if (unread := builder.add(start, cells, null)).any():
                    positions = start + np.flatnonzero(unread)
                    marks = self._unread.setdefault(name, np.zeros(len(self), bool))
                    marks[positions if rows is None else rows[positions]] = True
            start += len(batch[0])
        return [builder.finish() for builder in builders]

    def _builder(self, slot: Slot, length: int) -> NumberBuilder | TextBuilder:
        if numbers := columns.number_reader(slot, self.header):
            return NumberBuilder(length, numbers)
        reader = columns.text_reader(slot, self.encoding, self._memos) or (lambda cell: "")
        return TextBuilder(length, reader, self._columns.make_room, is_plain=slot.type == "C")

    def _judge_encoding(self, slots: Sequence[Slot]) -> str:
        sample = [slot.name for slot in slots] + [self._survey.sample]
        if self._memos:
            rows = self._rows.gather(np.arange(min(self._survey.count, _SAMPLED_MEMOS)))
            for slot in (slot for slot in slots if slot.type == "M"):
                pointers = cells_of(rows, slot.offset, slot.width).tolist()
                texts = (self._memos.text(pointer, slot.width == 4) for pointer in pointers)
                sample += [text[:4096] for text in texts if text and not text.isascii()]
        encoding, notices = judged_encoding(b"\n".join(sample), self.header.driver)
        self._notices += notices
        return encoding

    def _blank_field_notices(self) -> list[str]:
        reasons: dict[str, list[str]] = {}
        for field, slot in zip(self.fields, self._slots.values(), strict=True):
            if field.kind == "text" and not columns.text_reader(slot, self.encoding, self._memos):
                reason = "binary data is not shown"
                if slot.type == "M":
                    reason = "the memo file (.dbt or .fpt) is missing"
                reasons.setdefault(reason, []).append(field.name)
        return [f"{why}, so these are blank: {', '.join(names)}" for why, names in reasons.items()]

    def _unread_notice(self, name: str, rows: Mask) -> str:
        where = f"{count_of(int(rows.sum()), 'value')} of {name} (first in row {rows.argmax() + 1})"
        if self._slots[name].type in "CV":
            return f"{where} not wholly {self.encoding} text. If it looks wrong, give --encoding"
        return f"{where} could not be read, and taken as missing"


def _batches(blocks: Iterable[Bytes], slots: Sequence[Slot]) -> Iterator[list[Cells]]:
    """The cells of some fields, collected from small blocks into longer runs."""
    enough = min(_BATCH_ROWS, _BATCH_BYTES // sum(slot.width for slot in slots))
    parts: list[list[Cells]] = []
    count = 0
    for block in blocks:
        parts.append([cells_of(block, slot.offset, slot.width).copy() for slot in slots])
        count += len(block)
        if count >= enough:
            yield [np.concatenate(cells) for cells in zip(*parts, strict=True)]
            parts, count = [], 0
    if count:
        yield [np.concatenate(cells) for cells in zip(*parts, strict=True)]


def _apply_flags(slot: Slot, cells: Cells, flags: Bytes) -> tuple[Cells, Mask | None]:
    """Visual FoxPro's hidden bits: varying texts cut to their lengths, and which cells are null."""

    def is_set(bit: int | None) -> Mask | None:
        if bit is None or bit // 8 >= flags.shape[1]:
            return None
        return (flags[:, bit // 8] >> bit % 8 & 1).astype(bool)

    if (short := is_set(slot.short_bit)) is not None:
        matrix = bytes_of(cells)
        matrix[short[:, None] & (np.arange(slot.width) >= matrix[:, -1:])] = 0
    return cells, is_set(slot.null_bit)
