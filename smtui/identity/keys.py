"""How keys are spelled: readable, safe as file names, and distinct whatever the letter case."""

import hashlib
import re
import string
import unicodedata
from collections import Counter
from collections.abc import Callable, Collection, Iterable, Iterator

from smtui.model.component import direction

Variant = Callable[[str, int], str]  # a key and a number from 1, to another key

KEY_WIDTH = 8  # EVID, STID and INSTRID
RECID_WIDTH = 12
DEFAULT_SENSOR = "MAIN"

# Windows keeps these names for devices, whatever follows a dot.
_DEVICE = re.compile(r"(CON|PRN|AUX|NUL|COM\d|LPT\d)(\..*)?", re.IGNORECASE)
_SAFE = re.compile(r"\w([\w.+ -]*[\w+-])?")
_NUMBER = re.compile(r"(?<=.)-P?\d+$")
_COPY = re.compile(r"(.+)-P\d+")
_TAG = re.compile(r"(?<=^[A-Z0-9]{5})_\w\w$")  # as `shorten` adds it
_NETWORK = re.compile(r"^[A-Z]{2}-(?=\w{3,}$)")
_CYRILLIC = dict(
    zip(
        map(ord, "АБВГДЕЁЖЗИЙКЛМНОПРСТУФХЦЧШЩЪЫЬЭЮЯ"),
        "A,B,V,G,D,E,E,ZH,Z,I,Y,K,L,M,N,O,P,R,S,T,U,F,KH,TS,CH,SH,SHCH,,Y,,E,YU,YA".split(","),  # noqa: SIM905
        strict=True,
    )
)


def fold(key: str) -> str:
    """The form in which keys are compared, as some file systems ignore case."""
    return key.upper()


def is_usable(key: str, width: int) -> bool:
    """Whether a key that came with the data can be kept as it is."""
    safe = _SAFE.fullmatch(key) and ".." not in key and not _DEVICE.fullmatch(key)
    return bool(safe) and len(key.encode()) <= width


def plain(text: str) -> str:
    """The Latin capitals and digits that spell a text."""
    spelled = unicodedata.normalize("NFKD", text.upper().translate(_CYRILLIC))
    return re.sub("[^A-Z0-9]", "", spelled)


def tag(text: str, length: int) -> str:
    """Letters and digits that stand for a text, the same on every machine."""
    number = int.from_bytes(hashlib.blake2b(text.encode(errors="replace"), digest_size=8).digest())
    symbols = string.digits + string.ascii_uppercase
    return "".join(symbols[number // 36**place % 36] for place in range(length))


def shorten(text: str) -> str:
    """A key for a code or a name of any length. Texts that start alike get different keys."""
    if is_usable(text, KEY_WIDTH):
        return text
    letters = plain(text)
    lossless = len(letters) == sum(character.isalnum() for character in text)
    if lossless and is_usable(letters, KEY_WIDTH):
        return letters
    return f"{letters[:5]}_{tag(fold(text), KEY_WIDTH)}".lstrip("_")[:KEY_WIDTH]


def serial(number: int) -> str:
    """Nothing for 0, then B, C, ... Z, AA, AB: the first of a kind needs no letter."""
    letters, left = "", number + 1 if number else 0
    while left:
        left, place = divmod(left - 1, 26)
        letters = string.ascii_uppercase[place] + letters
    return letters


def with_suffix(key: str, suffix: str, width: int = KEY_WIDTH) -> str:
    """The key, cut at a character to leave room for the suffix."""
    return key.encode()[: width - len(suffix)].decode(errors="ignore") + suffix


def numbered(key: str, number: int) -> str:
    """KEY, KEY-2, KEY-3 and so on."""
    return with_suffix(key, f"-{number + 1}") if number else key


def copy_numbered(key: str, number: int) -> str:
    """KEY, then KEY-P1, KEY-P2 and so on, for processed copies."""
    return with_suffix(key, f"-P{number}") if number else key


def stem_of_copy(key: str) -> str | None:
    """What stands before the -P1, if this is the key of a processed copy."""
    return found[1] if (found := _COPY.fullmatch(key)) else None


def stem_for_copies(key: str) -> str:
    """As much of an original's key as its copies keep."""
    return copy_numbered(key, 1).removesuffix("-P1")


def unnumbered(key: str) -> str:
    return _NUMBER.sub("", key)


def without_network(station: str) -> str:
    """23837, as CSMIP has it, from COSMOS's CE-23837."""
    return _NETWORK.sub("", station)


def is_variant(key: str, base: str) -> bool:
    """Whether `key` is `base`, or `base` numbered in either way."""
    suffix = _NUMBER.search(key)
    return fold(key) in (fold(base), suffix and fold(with_suffix(base, suffix[0])))


def ending(horang: float | None, verang: float | None, channel: str, motion: str) -> str:
    """What follows the dot of a RECID: N, E, UP, 067 or the agency's label, then V or D."""
    name = direction(horang, verang)
    if name in ("", "Horizontal"):
        name = plain(channel)[:3] or name[:1] or "X"
    return {"Up": "UP", "Down": "DN"}.get(name, name) + motion.replace("A", "")


def stem(year: str, station: str, number: int, room: int) -> str:
    """What comes before the dot: 18-AOM001, and 18B-AOM001 for that year's second record there."""
    front = year + serial(number)
    code = plain(_TAG.sub("", without_network(station))) or tag(station, 4)
    if _DEVICE.fullmatch(code):
        code += "_"
    if front and (len(front) + len(code) < room or not year):
        front += "-"
    keep = max(room - len(front), 0)
    # Numbered stations differ at the end, named ones at the start.
    return front + (code[max(len(code) - keep, 0) :] if code[-1].isdigit() else code[:keep])


class KeySet:
    """The keys of one kind that are in use."""

    def __init__(self, taken: Iterable[str] = ()) -> None:
        self._taken = set(map(str.upper, taken))  # as `fold`, without a call for each
        self._tried: dict[str, int] = {}  # so that many claims on one key stay linear

    def __contains__(self, key: str) -> bool:
        return fold(key) in self._taken

    def __iter__(self) -> Iterator[str]:
        return iter(self._taken)

    def add(self, key: str) -> str:
        self._taken.add(fold(key))
        return key

    def claim(self, wanted: str, variant: Variant = numbered) -> str:
        """`wanted` if it is free, else its first free variant."""
        key, number = wanted, self._tried.get(wanted, 0)
        while key in self:
            number += 1
            key = variant(wanted, number)
        if number:
            self._tried[wanted] = number
        return self.add(key)


def without_networks(codes: Collection[str], held: Collection[str]) -> dict[str, str]:
    """By the `held` CCC, a code such as CI.CCC, unless that is held too or another names CCC."""
    alone = {
        code: re.sub(r"^[A-Za-z0-9]{1,2}[._](?=[A-Za-z0-9]{3,5}$)", "", code) for code in codes
    }
    counts = Counter(alone.values())
    return {
        own: code
        for code, own in alone.items()
        if own in held and code not in held and counts[own] == 1
    }


def networks_notice(matched: dict[str, str]) -> str:
    own, code = next(iter(matched.items()))
    return f"stations are matched without their network's code, as {code} is with {own}"
