"""A table's encoding: the user's word, the .cpg file, a plausible driver byte, or detection."""

from pathlib import Path

from smtui.dbase.rowfile import beside
from smtui.errors import UsageError
from smtui.text.encoding import codec_name, decode_head, detect_encoding

# Python has neither Mazovia nor Kamenicky. Both are cp437 with some letters changed.
_STAND_INS = {0x68: "cp437", 0x69: "cp437"}
_USUAL_DRIVERS = {"cp437": 0x01, "cp850": 0x02, "cp1252": 0x03, "cp866": 0x65, "cp1251": 0xC9}


def declared_encoding(path: Path, given: str | None) -> tuple[str | None, list[str]]:
    """What the user or the .cpg file says, and any notice."""
    if given:
        return byte_encoding(given), []
    if (sidecar := beside(path, ".cpg")) is None:
        return None, []
    try:
        with sidecar.open("rb") as file:
            stated = decode_head(file.read(80)).strip()
        return (byte_encoding(stated) if stated else None), []
    except (UsageError, OSError):
        return None, [f"{sidecar.name} names no encoding that is known, so it was passed over"]


def judged_encoding(sample: bytes, driver: int) -> tuple[str, list[str]]:
    """The encoding of a table that declares none, and a notice wherever the choice matters."""
    named = _driver_encoding(driver)
    if sample.isascii():
        return named or "utf-8", []
    chosen = detect_encoding(sample, [named] if named else [])
    if chosen == named:
        basis = "as its header says"
        if driver in _STAND_INS:
            basis = "the nearest to its header's code page"
    else:
        basis = "judged from the text" + (f" although its header says {named}" if named else "")
    return chosen, [f"text read as {chosen}, {basis}. If it looks wrong, give --encoding"]


def byte_encoding(name: str) -> str:
    """Python's name for an encoding that a table can be in: one that leaves ASCII as it is."""
    encoding = codec_name(name).removesuffix("-sig")
    if b" Az09.+".decode(encoding, "replace") != " Az09.+":
        raise UsageError(f"a dBASE table cannot be in {encoding}. Try utf-8, cp866 or cp1252")
    return encoding


def driver_byte(encoding: str) -> int:
    if encoding == "utf-8" or encoding in _USUAL_DRIVERS:
        return _USUAL_DRIVERS.get(encoding, 0)
    return next((byte for byte in range(256) if _driver_encoding(byte) == encoding), 0)


def cpg_text(encoding: str) -> str:
    """The spelling that GIS programs expect: UTF-8, or a code page's bare number."""
    return "936" if encoding == "gbk" else encoding.removeprefix("cp").upper()


def _driver_encoding(driver: int) -> str | None:
    if not driver or driver in _STAND_INS:
        return _STAND_INS.get(driver)
    from dbfread.codepages import codepages

    return codec_name(codepages[driver][0]) if driver in codepages else None
