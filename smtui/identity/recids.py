"""RECIDs: 18-AOM001.N is the north component at station AOM001 in 2018."""

from collections import Counter, defaultdict
from collections.abc import Hashable, Iterable, Mapping, Sequence
from itertools import count

import numpy as np

from smtui.identity import keys
from smtui.identity.records import Member, precedence


def name_rows(
    taken: Iterable[str], members: Sequence[Member], partners: Mapping[Hashable, str]
) -> list[tuple[str, Member]]:
    """Give every member a free RECID. Returns those that lost a given one, each with that.

    `partners` has a RECID of each held record that gains a row, by `record_of`.
    """
    used = keys.KeySet(taken)
    partners = dict(partners)
    nameless: dict[Hashable, list[Member]] = defaultdict(list)
    renamed = []
    for member in sorted(members, key=_order):
        if keys.is_usable(member.recid, keys.RECID_WIDTH) and member.recid not in used:
            partners.setdefault(record_of(member), used.add(member.recid))
        else:
            nameless[record_of(member)].append(member)
            renamed += [(member.recid, member)] if member.recid else []
    # Every stem that may be wanted starts with a record's year, where it has one.
    years = tuple({_year(group[0]) if group[0].stid else "" for group in nameless.values()})
    stems = keys.KeySet([recid.rpartition(".")[0] for recid in used if recid.startswith(years)])
    tried: Counter[tuple[str, str]] = Counter()
    numbered = (key for n in count(1) if (key := f"R{n}") not in used and key not in stems)
    for record, group in nameless.items():
        endings = _endings(group)
        if not group[0].stid:  # then nothing groups it, and it is only numbered
            dotted = "" if endings == ["X"] else f".{endings[0]}"
            group[0].recid = used.add(next(numbered) + dotted)
            continue
        stem = partners.get(record, "").rpartition(".")[0]
        while not stem or not all(_is_free(f"{stem}.{ending}", used) for ending in endings):
            stem = _next_stem(group[0], max(2, *map(len, endings)), stems, tried)
        for member, ending in zip(group, endings, strict=True):
            member.recid = used.add(f"{stem}.{ending}")
    return renamed


def possible_starts(members: Iterable[Member], partners: Mapping[Hashable, str]) -> set[str]:
    """How the RECIDs start that `name_rows` may want. Those that start otherwise do not matter."""
    starts = {recid.rpartition(".")[0] for recid in partners.values()}
    for member in members:
        starts.update(filter(None, [member.recid]), [_year(member) if member.stid else ""])
    return starts


def record_of(member: Member) -> Hashable:
    """The same for a record's rows and their companion velocities and displacements."""
    if member.evid and member.stid:
        return member.evid, member.stid, member.instrid, member.corrected
    return member


def _order(member: Member) -> tuple[object, ...]:
    seconds = member.origin and member.origin.seconds
    place = member.evid, member.stid, member.instrid != "SURFACE", member.instrid
    return len(member.history), seconds or member.start or 0, *place, *precedence(member)


def _is_free(recid: str, used: keys.KeySet) -> bool:
    return keys.is_usable(recid, keys.RECID_WIDTH) and recid not in used


def _endings(group: Sequence[Member]) -> list[str]:
    seen = keys.KeySet()
    return [
        seen.claim(
            keys.ending(each.horang, each.verang, each.channel, each.datatype[:1]),
            lambda ending, number: ending + keys.serial(number),
        )
        for each in group
    ]


def _next_stem(
    member: Member, ending: int, stems: keys.KeySet, tried: Counter[tuple[str, str]]
) -> str:
    year, station = _year(member), member.stid
    while True:
        number = tried[year, station]
        tried[year, station] += 1
        stem = keys.stem(year, station, number, keys.RECID_WIDTH - 1 - ending)
        if stem not in stems:
            return stems.add(stem)


def _year(member: Member) -> str:
    day = member.origin.day if member.origin else None
    if day is None and member.start is not None:
        day = int(member.start // 86400)
    return "" if day is None else str(np.datetime64(day, "D").astype("M8[Y]"))[-2:]
