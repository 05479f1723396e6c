"""The quality flags of the rows that an import added."""

from collections import Counter

import numpy as np

from smtui.catalog import layout
from smtui.dbase.table import DbaseTable
from smtui.store.transaction import Transaction


def flags_of(change: Transaction, added: int) -> Counter[str]:
    """How many of the added rows have each flag. They are the last of the staged measures."""
    path = change.staging / layout.MEASURES
    if not path.exists():
        return Counter()
    measures = DbaseTable(path)
    try:
        texts = measures.texts("QUALITY", np.arange(len(measures) - added, len(measures))).tolist()
    finally:
        measures.close()
    return Counter(flag for text in texts for flag in text.split(",") if flag)


def in_words(flags: Counter[str]) -> str:
    counts = ", ".join(f"{count:,} {flag}" for flag, count in flags.most_common())
    query = " or ".join(f"quality~{flag}" for flag, _ in flags.most_common())
    return f"Flagged: {counts}. To see them, query: {query}"
