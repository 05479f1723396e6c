"""Which legacy code page makes a text read most like a language.

Every reading of the words that hold non-ASCII bytes gets a cost: roughly minus the logarithm of
its likelihood, from how common each letter is and how seldom scripts and cases mix in a word.
General detectors want a paragraph of prose; a table may hold one accented name.
"""

import math
import re
from collections.abc import Sequence
from functools import cache
from itertools import islice

# What each page costs before any text is seen. The order settles ties.
_PRIORS = {
    "cp866": 0.0,
    "cp1252": 0.0,
    "cp1251": 0.5,
    "cp1254": 1.5,
    "cp1250": 2.0,
    "cp932": 2.0,
    "cp850": 2.5,
    "gbk": 3.0,
    "cp949": 3.2,
    "koi8-r": 3.5,
    "cp1253": 4.0,
    "cp437": 4.0,
    "mac-roman": 5.0,
}
# Letters from the commonest to the rarest.
_ALPHABETS = {
    "cyrillic": "оаеинтрслвкмдпуяыгзбйьчхжшюцщэфёъіїєґў",
    "greek": "αοιετνσρκπμλυηςάίέόγδήωύχθφβώξζψ",
}
_WESTERN = "éáóíäöüñèçàãúåøßêâôòìæõùîëïûðþýœšž"
_ACCENTED = {
    "cp1254": "ıüşçğöİâîû",
    "cp1250": "áíéčěšžřłóýăęąśőżćńůöüäúşţâîňľűťďđźô",
    "cp852": "áíéčěšžřłóýăęąśőżćńůöüäúşţâîňľűťďđźô",
    "cp857": "ıüşçğöİâîû",
}
# The parts of a Hangul syllable, by their places in Unicode's order.
_TENSE_CONSONANTS = (1, 4, 8, 10, 13)
_RARE_VOWELS = (3, 10, 15)
_FINALS = (0, 1, 4, 8, 16, 17, 21)  # none, k, n, l, m, p and ng: all that place names have
_SIGNS = "°²³µ±–—‘’“”«»…№§·×\xa0€£©®"
_ODD = 9.0  # a character that has no place in names and notes
_READABLE = 4.9  # cost a byte below which a reading passes for language
_MOST_WORDS = 300
_HIGH = re.compile(rb"[\x80-\xff]")
_WORD_TAIL = re.compile(rb"[\x40-\xff]{0,200}")
_WORD_HEAD = re.compile(rb"[A-Za-z]{0,3}\Z")


def likeliest(data: bytes, prefer: Sequence[str] = ()) -> str:
    """The code page to read `data` in: one of `prefer`, unless another is clearly better."""
    words = _sample(data)
    size = sum(map(len, words))
    costs = {page: _cost(words, page) for page in dict.fromkeys((*prefer, *_PRIORS))}
    best = min(_PRIORS, key=lambda page: costs[page] + _PRIORS[page])
    if not prefer:
        return best
    preferred = min(prefer, key=costs.__getitem__)
    high = sum(len(_HIGH.findall(word)) for word in words)
    clearly_better = costs[preferred] - costs[best] > 6 + 0.8 * high
    return best if clearly_better and costs[best] < _READABLE * size else preferred


def _sample(data: bytes) -> list[bytes]:
    """The first distinct words that are not ASCII."""
    words: dict[bytes, None] = {}
    position = 0
    for _ in range(20 * _MOST_WORDS):
        if not (found := _HIGH.search(data, position)):
            break
        head = _WORD_HEAD.search(data[max(position, found.start() - 3) : found.start()])
        tail = _WORD_TAIL.match(data, found.start())
        assert head is not None and tail is not None  # both match the empty string
        words[head[0] + tail[0]] = None
        position = tail.end()
    return list(islice(words, _MOST_WORDS))


def _cost(words: Sequence[bytes], page: str) -> float:
    total = 0.0
    for word in words:
        text = word.decode(page, "replace")
        before, script_before, accents = " ", "", 0
        for character in text:
            script, cost = _character(character, page)
            accents = accents + 1 if script == "latin" and not character.isascii() else 0
            if script and script_before:
                if script != script_before:
                    cost += 6
                elif character.isupper() and before.islower():
                    cost += 5
                elif accents > 1:
                    cost += 1.5 if accents == 2 else 3.5
            total += cost
            before, script_before = character, script
        if len(text) == 1 and script_before:
            total += 2
        total += 4 * len(re.findall(r"(?<=[^\W\d])[^\w\0-\x7f’–—…\u3000-\uffff](?=[^\W\d])", text))
    return total


@cache
def _character(character: str, page: str) -> tuple[str, float]:
    """The script of a character (none for a sign), and its cost."""
    if character.isascii():
        return ("latin" if character.isalpha() else ""), 3.0
    if character in _SIGNS:
        return "", 3.0 if character == "°" else 5.0
    if character == "\ufffd":
        return "", 2 * _ODD
    if character >= "\u3000":
        return _east_asian(character, page)
    small = "İ" if character == "İ" else character.lower()
    capital = 0.3 * character.isupper()
    for script, letters in _ALPHABETS.items():
        if small in letters:
            return script, 2.2 + 0.115 * letters.index(small) + capital
    accented = _ACCENTED.get(page, _WESTERN)
    if small in accented:
        return "latin", 3.0 + 0.6 * math.log(1 + accented.index(small)) + capital
    return ("other" if character.isalpha() else ""), _ODD


def _east_asian(character: str, page: str) -> tuple[str, float]:
    """The national standards put their common characters in a first block."""
    if "\u3041" <= character <= "\u30ff":
        return "han", 5.5 if page == "cp932" else 12.0
    if "\uff61" <= character <= "\uff9f":  # half-width katakana, one byte each
        return "kana", 4.8
    if character <= "\u303f" or "\uff01" <= character <= "\uff5e":
        return "", 7.0
    code = character.encode(page, "replace")
    if "\uac00" <= character <= "\ud7a3":
        return "hangul", _syllable(character, is_standard=min(code) >= 0xA1)
    if page == "cp949":  # Korean is seldom written with Chinese characters
        common = False
    elif page == "gbk":
        common = len(code) == 2 and 0xB0 <= code[0] <= 0xD7 and code[1] >= 0xA1
    elif page in ("cp932", "shift_jis"):
        common = 0x88 <= code[0] <= 0x98
    else:
        common = True
    return "han", 7.6 if common else 14.0


def _syllable(character: str, is_standard: bool) -> float:
    """Korean and Chinese share their codes, but few of the 2,350 syllables are in daily use."""
    opening, last = divmod(ord(character) - 0xAC00, 28)
    first, vowel = divmod(opening, 21)
    rarities = (first in _TENSE_CONSONANTS) + (vowel in _RARE_VOWELS) + 2 * (last not in _FINALS)
    return 6.4 + 2.5 * rarities if is_standard else 16.0
