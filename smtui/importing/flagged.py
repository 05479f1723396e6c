"""The quality flags of the rows that an import added."""

from collections import Counter

from smtui.catalog import layout
from smtui.dbase.table import DbaseTable
from smtui.model.table import Rows
from smtui.store.transaction import Transaction


def flags_of(change: Transaction, rows: Rows) -> Counter[str]:
    """How many of these rows have each flag, by the staged measures, which are in row order."""
    path = change.staging / layout.MEASURES
    if not path.exists():
        return Counter()
    measures = DbaseTable(path)
    try:
        texts = measures.texts("QUALITY", rows).tolist()
    finally:
        measures.close()
    return Counter(flag for text in texts for flag in text.split(",") if flag)


def in_words(flags: Counter[str]) -> str:
    counts = ", ".join(f"{count:,} {flag}" for flag, count in flags.most_common())
    query = " or ".join(f"quality~{flag}" for flag, _ in flags.most_common())
    return f"Flagged: {counts}. To see them, query: {query}"
