"""Which characters a terminal can show. This is imported at start-up, so it stays light."""

import os
import sys
import unicodedata
from collections.abc import Mapping
from functools import lru_cache
from typing import Literal, TypeAlias

Glyphs: TypeAlias = Literal["braille", "blocks", "ascii"]

GLYPHS: tuple[Glyphs, ...] = ("braille", "blocks", "ascii")

_ASCII_TERMINALS = ("vt", "dumb", "ansi", "cons25", "sun")
_LOOK_ALIKES = dict(zip("─━│┃█░…·•‹›←→↑↓▲▼×−–—°♦", "--||#.~-*<><>^v^vx---o*", strict=True))
_NOT_ON_A_CONSOLE = {ord(each): _LOOK_ALIKES[each] for each in "━┃…‹›×−–—"}


def choose_glyphs(asked: str | None = None, environ: Mapping[str, str] | None = None) -> Glyphs:
    """The glyphs asked for, else the finest that TERM and the locale allow.

    "blocks" keeps to the characters of code page 437, which every Linux console font has.
    """
    for glyphs in GLYPHS:
        if asked == glyphs:
            return glyphs
    term = (os.environ if environ is None else environ).get("TERM", "")
    if term.startswith(_ASCII_TERMINALS) or not _speaks_utf8(environ):
        return "ascii"
    return "blocks" if term.startswith("linux") else "braille"


def has_colour() -> bool:
    term = os.environ.get("TERM", "")
    return not os.environ.get("NO_COLOR") and not term.startswith(("vt", "dumb"))


def _speaks_utf8(environ: Mapping[str, str] | None) -> bool:
    if environ is None:
        environ = os.environ
        if not _names_utf8(getattr(sys.__stdout__, "encoding", None) or "utf-8"):
            return False
    # Python swaps the C locale for C.UTF-8 through LC_CTYPE, which says nothing of the terminal.
    coerced = environ.get("LC_CTYPE") in ("C.UTF-8", "C.utf8") and environ.get("LANG")
    names = ("LC_ALL", "LANG") if coerced else ("LC_ALL", "LC_CTYPE", "LANG")
    locale = next((environ[name] for name in names if environ.get(name)), "")
    if locale in ("C", "POSIX"):
        return False
    return "." not in locale or _names_utf8(locale)


def _names_utf8(name: str) -> bool:
    return "utf8" in name.lower().replace("-", "")


def shown_in(glyphs: Glyphs, text: str) -> str:
    """The text, with a look-alike for each character that such a terminal lacks."""
    if glyphs == "ascii":
        return "".join(map(ascii_look_alike, text))
    return text.translate(_NOT_ON_A_CONSOLE) if glyphs == "blocks" else text


@lru_cache(1024)
def ascii_look_alike(character: str) -> str:
    """ASCII that fills the same cells."""
    from rich.cells import cell_len

    if character.isascii() or character in _LOOK_ALIKES:
        return _LOOK_ALIKES.get(character, character)
    if "\u2500" <= character <= "\u257f":  # corners and joints
        return "+"
    bare = unicodedata.normalize("NFKD", character)[:1]
    width = cell_len(character)
    return (bare if bare.isascii() else "?").ljust(width, "?")[:width]
