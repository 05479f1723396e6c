"""Records in batches, as short ones are measured far sooner together than one by one."""

from collections.abc import Iterable, Iterator

from smtui.catalog.selection import RecordGroup

BATCH_SAMPLES = 100_000
_LEAST_SAMPLES = 1000  # what a component counts for, however short


def in_batches(groups: Iterable[RecordGroup]) -> Iterator[list[RecordGroup]]:
    """In order. A record that is long is a batch by itself."""
    batch: list[RecordGroup] = []
    held = 0
    for group in groups:
        counts = (each.segment.count if each.segment else 0 for each in group.handles)
        samples = sum(max(count, _LEAST_SAMPLES) for count in counts)
        if batch and held + samples > BATCH_SAMPLES:
            yield batch
            batch, held = [], 0
        batch.append(group)
        held += samples
    if batch:
        yield batch
