"""Which records are of one station, and its STID."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from itertools import count

from smtui.identity import keys
from smtui.identity.event_accounts import Place, km_between, place_of
from smtui.model.field import Value

# Stations are moved, and old files round their positions. Further apart, a code is two networks'.
_SAME_STATION_KM = 25.0
_SAME_PLACE_KM = 1.0


@dataclass(frozen=True, slots=True)
class Site:
    """What one source says of a station."""

    code: str = ""  # the agency's, or an STID
    keyed: bool = False  # `code` is an STID, from a catalog or a CAF file
    name: str = ""
    place: Place | None = None
    scope: str = ""  # the table within which `code` is known to mean one station

    @property
    def bare_code(self) -> str:
        return keys.without_network(keys.fold(self.code))

    @property
    def label(self) -> str:
        """The key that it asks for. Blank if nothing is known of it."""
        if self.code or self.name:
            return keys.shorten(self.code or "".join(self.name.upper().split()))
        return f"ST{keys.tag(repr(self.place), 6)}" if self.place else ""


def site_of(row: Mapping[str, Value], *, keyed: bool, scope: str = "") -> Site:
    code, name = str(row.get("STID", "")), str(row.get("STNAME", ""))
    return Site(code, keyed and bool(code), name, place_of(row, "STLAT", "STLON"), scope)


def station_keys(held: Iterable[Site], incoming: Iterable[Site]) -> dict[Site, str]:
    """The STID for each incoming site. `held` are the database's, with STIDs as their codes."""
    known = {keys.fold(site.code): (site.code, site) for site in held}
    scoped: dict[tuple[str, str], str] = {}
    found: dict[Site, str] = {}
    namesakes: dict[str, dict[str, Site]] = defaultdict(dict)  # by code less its network, then key
    for key, site in known.values():
        namesakes[site.bare_code][key] = site
    for site in sorted(set(incoming), key=_precedence):
        key = scoped.get((site.scope, site.code)) or _alias(site, namesakes) or _claim(site, known)
        namesakes[site.bare_code].setdefault(key, site)
        if site.scope and site.code:
            scoped[site.scope, site.code] = key
        found[site] = key
    return found


def _precedence(site: Site) -> tuple[bool, bool, bool, str]:
    return not site.keyed, not site.place, site.bare_code == keys.fold(site.code), repr(site)


def _alias(site: Site, namesakes: Mapping[str, Mapping[str, Site]]) -> str:
    """The key of a station in this very place, whose code differs only by naming its network."""
    if site.code and site.place and not site.keyed:
        for key, other in namesakes.get(site.bare_code, {}).items():
            if other.place and km_between(site.place, other.place) <= _SAME_PLACE_KM:
                return key
    return ""


def _claim(site: Site, known: dict[str, tuple[str, Site]]) -> str:
    label = site.label
    variants = (keys.numbered(label, number) for number in count())
    holders = (known.setdefault(keys.fold(key), (key, site)) for key in variants)
    return next(key for key, holder in holders if _is_same(site, holder))


def _is_same(one: Site, other: Site) -> bool:
    if one.place and other.place:
        return km_between(one.place, other.place) <= _SAME_STATION_KM
    if not one.keyed:
        return True  # an agency spells a name many ways, and its code is enough
    names = keys.plain(one.name), keys.plain(other.name)
    return names[0] in names[1] or names[1] in names[0]
