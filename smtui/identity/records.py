"""The components of one earthquake at one station, sorted into records by their INSTRIDs."""

from collections import defaultdict
from collections.abc import Hashable, Iterable, Sequence
from dataclasses import dataclass
from itertools import count

from smtui.identity import keys
from smtui.identity.event_accounts import Origin
from smtui.identity.stations import Site

_LEVEL = 1.0  # degrees within which a sensor counts as horizontal


@dataclass(eq=False, slots=True)
class Member:
    """What keying needs of one row, new or held. Small, as an import keeps one for every row."""

    number: int  # a new row's place in the import, or a held row's in the catalog
    recid: str  # the keys as given, and then as settled
    evid: str
    stid: str
    instrid: str
    datatype: str
    horang: float | None
    verang: float | None
    channel: str = ""
    start: float | None = None
    seconds: float = 0.0  # its length
    crc: int | None = None  # of its samples; None without a waveform
    peak: float = 0.0
    history: tuple[str, ...] = ()
    held: bool = False
    keyed: bool = True
    scope: str = ""
    folder: str = ""
    file: int = -1
    origin: Origin | None = None
    site: Site | None = None

    @property
    def corrected(self) -> bool:
        return not self.datatype.endswith("-UC")

    @property
    def is_horizontal(self) -> bool:
        return self.verang is not None and abs(self.verang - 90) <= _LEVEL

    @property
    def axis(self) -> Hashable:
        """Equal for two series that were measured along one line, in one sense."""
        vertical = self.verang is not None and abs(self.verang - 90) >= 90 - _LEVEL
        if vertical:
            return "vertical"
        return self.channel.upper() if self.horang is None else round(self.horang, 1) % 360


def settle(held: Sequence[Member], incoming: Iterable[Member]) -> list[Member]:
    """The incoming members that are not there already, each with its INSTRID.

    All are of one EVID and STID. Where either is blank, every row is a record of its own.
    """
    kept = _without_repeats(held, sorted(incoming, key=precedence))
    if kept and kept[0].evid and kept[0].stid:
        sensors: dict[str, list[Member]] = defaultdict(list)
        for member in held:
            sensors[keys.fold(member.instrid)].append(member)
        for bundle in _bundles(kept):
            instrid = _sensor_for(bundle, sensors)
            for member in bundle:
                member.instrid = instrid
            sensors[keys.fold(instrid)] += bundle
    return kept


def precedence(member: Member) -> tuple[object, ...]:
    """Who has first claim on a key. It follows from the data, not from the order of the files."""
    firsts = member.crc is None, not member.keyed, len(member.history), member.corrected
    return *firsts, member.start or 0, member.datatype, member.seconds, member.crc or 0


def _without_repeats(held: Sequence[Member], incoming: Sequence[Member]) -> list[Member]:
    alike: dict[Hashable, list[Member]] = defaultdict(list)
    named: dict[str, Member] = {}
    kept = []
    for member in (*held, *incoming):
        lone = not (member.evid and member.stid)
        if member.crc is None:
            repeat = _is_listed(member, named.get(keys.fold(member.recid)), lone)
        else:
            # Rows that nothing groups are told apart by their RECIDs, where they have any.
            shelf = alike[member.crc, member.datatype, lone and member.recid]
            repeat = not member.held and any(_repeats(member, other) for other in shelf)
            shelf += [] if repeat else [member]
        if not (repeat or member.held):
            kept.append(member)
        if member.recid and (member.held or member.crc is not None):
            named[keys.fold(member.recid)] = member
    return kept


def _is_listed(row: Member, namesake: Member | None, lone: bool) -> bool:
    """Whether a row without a waveform just lists a held one, as an export's catalog does."""
    if namesake is None or not lone:
        return namesake is not None
    return namesake.crc is not None and abs(namesake.peak - row.peak) < 1e-4


def _repeats(new: Member, old: Member) -> bool:
    if abs(new.seconds - old.seconds) > 1e-4 * new.seconds:
        return False
    if new.keyed and old.keyed and new.history != old.history:
        return False
    if new.recid and keys.fold(new.recid) == keys.fold(old.recid):
        return True
    if not old.held and (new.file == old.file or (new.recid and old.recid)):
        return False  # one source calls them two: dead channels, for one
    if new.start is not None and old.start is not None and abs(new.start - old.start) > 0.002:
        return False
    return new.axis == old.axis and _is_related(new.instrid, old.instrid)


def _is_related(one: str, other: str) -> bool:
    one, other = one or keys.DEFAULT_SENSOR, other or keys.DEFAULT_SENSOR
    return keys.is_variant(one, other) or keys.is_variant(other, one)


def _bundles(members: Iterable[Member]) -> list[list[Member]]:
    """Members that their source already calls one sensor's. They stay together."""
    groups: dict[Hashable, list[list[Member]]] = defaultdict(list)
    bundles = []
    for member in members:
        if member.keyed and member.recid:
            together: Hashable = member.scope or (member.folder, member.history)
        else:
            together = member.scope or member.file
        group = groups[together, member.instrid]
        bundle = next((each for each in group if not _doubles(member, each)), None)
        if bundle is None:
            group.append(bundle := [])
            bundles.append(bundle)
        bundle.append(member)
    return bundles


def _doubles(member: Member, bundle: Sequence[Member]) -> bool:
    if member.keyed and member.recid and member.instrid:
        return any(keys.fold(other.recid) == keys.fold(member.recid) for other in bundle)
    place = member.datatype, member.axis
    return bool(member.axis != "") and any((o.datatype, o.axis) == place for o in bundle)


def _sensor_for(bundle: Sequence[Member], sensors: dict[str, list[Member]]) -> str:
    """The INSTRID: that of the record which the bundle completes, else a new one."""
    first = bundle[0]
    wanted = first.instrid or ("" if first.keyed else keys.DEFAULT_SENSOR)
    if first.keyed and _completes(bundle, sensors.get(keys.fold(wanted), [])):
        return wanted
    base = keys.unnumbered(wanted) if first.keyed and wanted else wanted or keys.DEFAULT_SENSOR
    related = (members for key, members in sensors.items() if key and keys.is_variant(key, base))
    if records := [members for members in related if _completes(bundle, members)]:
        return max(records, key=lambda members: _likeness(first, members))[0].instrid
    variant = keys.copy_numbered if first.keyed and first.history else keys.numbered
    variants = (variant(base, number) for number in count(1 if first.keyed else 0))
    return next(key for key in variants if keys.fold(key) not in sensors)


def _completes(bundle: Sequence[Member], members: Sequence[Member]) -> bool:
    if not members:
        return True
    if bundle[0].keyed and {m.history for m in bundle}.isdisjoint(m.history for m in members):
        return False  # processed differently
    if {(m.datatype, m.axis) for m in bundle} & {(m.datatype, m.axis) for m in members}:
        return False
    for datatype in {member.datatype for member in bundle} & {m.datatype for m in members}:
        if sum(m.is_horizontal and m.datatype == datatype for m in (*bundle, *members)) > 2:
            return False
    return _overlap(bundle[0], members[0])


def _overlap(one: Member, other: Member) -> bool:
    """An instrument that triggers twice in one earthquake makes two records."""
    if one.start is None or other.start is None:
        return True
    return one.start <= other.start + other.seconds and other.start <= one.start + one.seconds


def _likeness(member: Member, members: Sequence[Member]) -> tuple[bool, ...]:
    return max(
        (o.folder == member.folder, o.start == member.start, o.seconds == member.seconds)
        for o in members
    )
