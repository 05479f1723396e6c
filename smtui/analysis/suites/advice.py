"""What would help a suite that has too few records."""

import math
from collections import Counter

import numpy as np

from smtui.analysis.suites.candidates import NO_SEED, UNSELECTED
from smtui.analysis.suites.pool import Pool
from smtui.model.table import Mask
from smtui.text.display import count_of


def for_more(pool: Pool, needed: int, dropped: frozenset[int], may_crowd: bool) -> str:
    """What there is, and then what would help."""
    usable, far = _sorted(pool, dropped)
    events = _events(pool, usable)
    have = f"The selection has {'only ' * (len(events) < needed)}"
    have += count_of(len(events), "usable pair" if pool.is_of_pairs else "usable record")
    if named := {each for each in events if each >= 0}:
        have += f", of {count_of(len(named), 'earthquake')}"
    if far.any():
        have += f"; {count_of(int(far.sum()), 'other')} cannot come near the target"
    if halves := pool.found.sieve.left_out[UNSELECTED]:
        have += f"; in {count_of(halves, 'other')} only one horizontal passes the query"
    return f"{have}. {ways_to_more(pool, needed, dropped, may_crowd)}"


def ways_to_more(pool: Pool, needed: int, dropped: frozenset[int], may_crowd: bool = False) -> str:
    """`may_crowd` is whether the rule allows more records of one earthquake."""
    usable, far = _sorted(pool, dropped)
    events = _events(pool, usable)
    caps = range(pool.per_event + 1, needed + 1)
    cap = next((each for each in caps if _most(events, each) >= needed), None)
    ways = ["add records of other earthquakes"] if cap else ["add records"]
    ways += [f"give --per-event {cap}"] if cap and may_crowd else []
    ways += ["widen the query"] if pool.selection.query and not cap else []
    ways += ["take back a drop"] if not pool.barred[list(dropped)].all() else []
    if limits := _wider_limits(pool, events, far, needed):
        ways.append(f"allow --scale {limits[0]:g},{limits[1]:g}")
    left_out = pool.found.sieve.left_out
    ways += ["filter the uncorrected ones"] if NO_SEED in left_out else []
    listed = ", ".join(ways[:-1]) + ", or " * (len(ways) > 1) + ways[-1]
    return f"{listed[0].upper()}{listed[1:]}."


def _sorted(pool: Pool, dropped: frozenset[int]) -> tuple[Mask, Mask]:
    """Of the candidates that are not dropped: the usable, and those too far from the target."""
    left = ~np.isin(pool.records, pool.records[list(dropped)])
    return left & ~pool.barred, left & pool.too_far


def _events(pool: Pool, among: Mask) -> list[int]:
    """Of each recording, once."""
    firsts = np.unique(pool.records[among], return_index=True)[1]
    return list(pool.events[among][firsts].tolist())


def _most(events: list[int], cap: int) -> int:
    return sum(count if event < 0 else min(count, cap) for event, count in Counter(events).items())


def _wider_limits(
    pool: Pool, events: list[int], far: Mask, needed: int
) -> tuple[float, float] | None:
    """Those that let in enough of the records whose shape is right and whose strength is not."""
    low, high = pool.limits
    others = np.flatnonzero(far & (pool.shapes <= pool.most_misfit))
    excess = np.maximum(pool.factors[others] / high, low / pool.factors[others])
    counts, total, seen = Counter(events), _most(events, pool.per_event), set()
    for other in others[np.argsort(excess)].tolist():
        event, factor = int(pool.events[other]), float(pool.factors[other])
        if pool.records[other] in seen or (event >= 0 and counts[event] >= pool.per_event):
            continue
        seen.add(pool.records[other])
        counts[event] += 1
        step = 10.0 ** (math.floor(math.log10(factor)) - 1)  # of two digits
        low = min(low, math.floor(factor / step) * step)
        high = max(high, math.ceil(factor / step) * step)
        if (total := total + 1) >= needed:
            return low, high
    return None
