"""Reading CAF, the exchange format: one component a file. docs/reference/caf.md defines it."""

import json
import math
import re
import zlib
from dataclasses import dataclass, field

import numpy as np

from smtui.errors import DataError
from smtui.formats.parsing import header
from smtui.formats.parsing.blank_separated import read_free
from smtui.formats.parsing.reading import RawFile, Reading
from smtui.formats.parsing.sampling import check_count, check_interval
from smtui.formats.parsing.unit_names import require_unit
from smtui.model.attributes import (
    ATTRIBUTES,
    DATATYPES,
    MISPRINTED_ETIME,
    MISSING_ETIME,
    POINTERS,
    POSITIONS,
    attribute,
)
from smtui.model.component import Component, Samples
from smtui.model.field import Field, Value
from smtui.model.units import MOTIONS, PEAKS, UNIT_CODES, UNITS
from smtui.text.display import printable

NAME = "CAF"
VERSION = 1

_SIGNATURE = re.compile(r"\s*CAF[ \t]+(\d{1,9})[ \t]*(\n|$)", re.IGNORECASE)
OWN_KEYS = ("ETIME", "UNITS", "CHANNEL", "CRC32", "CRC", "HISTORY")
_COORDINATES = {name for pair in POSITIONS for name in pair}
_UNITS_BY_CODE = {str(code): UNITS[motion] for motion, code in UNIT_CODES.items()}
_MEND = "Correct that line"


def checksum(samples: Samples) -> int:
    return zlib.crc32(np.asarray(samples, "<f4").tobytes())


def detect(file: RawFile) -> bool:
    return bool(_SIGNATURE.match(file.head))


@dataclass
class _Header:
    file: RawFile
    values: dict[str, str] = field(default_factory=dict)
    places: dict[str, int] = field(default_factory=dict)
    extras: dict[str, list[str]] = field(default_factory=dict)
    history: list[str] = field(default_factory=list)

    def add(self, key: str, value: str, line: int) -> None:
        known = attribute(key)
        key = known.name if known else key
        if key == "HISTORY":
            self.history.append(value)
        elif not known and key not in OWN_KEYS:
            self.extras.setdefault(key, []).append(value)
        elif value:
            if self.values.setdefault(key, value) != value:
                raise self.file.error(f"{key} is given twice", line, "Delete one of the two")
            self.places[key] = line

    def required(self, key: str) -> str:
        if key not in self.values:
            raise self.file.error(f"the header has no {key}", None, f"Add a line '{key} = ...'")
        return self.values[key]

    def number(self, key: str, kind: str = "number") -> float:
        number = _number(self.required(key), kind)
        if number is None:
            raise self.refuse(key, f"is not a {kind}")
        return number

    def refuse(self, key: str, fault: str, advice: str = _MEND) -> DataError:
        shown = printable(self.values[key][:40])
        return self.file.error(f"{key} '{shown}' {fault}", self.places[key], advice)


def read(file: RawFile) -> list[Reading]:
    top, first = _read_header(file)
    count = check_count(file, top.number("NSAMP"), top.places["NSAMP"])
    dt = check_interval(file, top.number("SMPRATE"), top.places["SMPRATE"])
    datatype = top.required("DATATYPE").upper()
    if datatype not in (code.value for code in DATATYPES):
        raise top.refuse("DATATYPE", "is unknown", "Use A, V, D, A-UC, V-UC or D-UC")
    last = len(file.lines) - 1
    if file.lines[last].strip().upper() != "END":
        raise file.error("the last line is not END, so the file is cut short or added to", last)
    samples = read_free(file, first, count, last) * _factor(top, datatype[0])
    samples = samples.astype(np.float32).astype(np.float64)
    start = top.number("ETIME") if "ETIME" in top.values else None
    component = Component(
        samples,
        dt,
        datatype,
        _attributes(top),
        None if start in (MISSING_ETIME, MISPRINTED_ETIME) else start,
        tuple(top.history),
        top.values.get("CHANNEL", ""),
        {key: "\n".join(values) for key, values in top.extras.items()},
        _checksum_notices(top, samples),
    )
    # A checksum says all there is to say of whether the samples are the ones described.
    peak = None if "CRC32" in top.values else component.number(PEAKS[component.motion])
    return [Reading(component, component.text("INSTRID"), peak, 1e-4)]


def _read_header(file: RawFile) -> tuple[_Header, int]:
    """The header, and the first line of samples."""
    signature = _SIGNATURE.match(file.text)
    if signature is None:
        raise file.error("it does not start with 'CAF 1'", 0, "Check --encoding")
    if int(signature[1]) != VERSION:
        fault = f"this is CAF version {signature[1]}, and this smtui reads version {VERSION}"
        raise file.error(fault, 0, "Install a newer smtui")
    top = _Header(file)
    for line in range(signature[0].rstrip().count("\n") + 1, len(file.lines)):
        text = file.lines[line].strip()
        if text.upper() == "DATA":
            return top, line + 1
        if text and not text.startswith("#"):
            key, equals, value = text.partition("=")
            if not equals or not key:
                raise file.error("a line 'KEY = value', or DATA, is due", line, _MEND)
            top.add(key.strip().upper(), _unquoted(value.strip()), line)
    raise file.error("the file ends inside its header", len(file.lines) - 1)


def _unquoted(value: str) -> str:
    if len(value) > 1 and value[0] == value[-1] == '"':
        try:
            return str(json.loads(value))
        except ValueError:
            pass  # such as "A" and "B": the quotes are part of the text
    return value


def _number(text: str, kind: str) -> float | None:
    """A number in catalog form. A date may also be typed 1976-05-17, and a time 02:58:41."""
    if kind == "date" and re.fullmatch(r"\d{4}[-/]\d\d?[-/]\d\d?|\d\d?\.\d\d?\.\d{4}", text):
        date = header.date_in(text, "dmy")
        return date[0] * 10000.0 + date[1] * 100 + date[2] if date else None
    if kind == "time" and re.fullmatch(r"\d\d?:\d\d(:\d\d(\.\d*)?)?", text):
        clock = header.clock_in(text)
        return None if clock is None else float(header.origin(clock)["TIME"] or 0)
    plain = text.upper().replace("D", "E")
    if not re.fullmatch(r"[1-9]\d{0,2},\d{3}", plain):  # 1,234 could be either kind of comma
        plain = plain.replace(",", ".")
    return (
        float(plain) if re.fullmatch(header.NUMBER, plain) and math.isfinite(float(plain)) else None
    )


def _attributes(top: _Header) -> dict[str, Value]:
    found: dict[str, Value] = {}
    for name, each in ATTRIBUTES.items():
        if name in top.values and name not in (*POINTERS, "NSAMP", "SMPRATE", "DATATYPE"):
            value = top.values[name] if each.kind == "text" else top.number(name, each.kind)
            if not _is_missing(each, value):
                found[name] = value
    for pair in POSITIONS:
        if not any(found.get(name) for name in pair):
            found = {name: value for name, value in found.items() if name not in pair}
    return found


def _is_missing(each: Field, value: Value) -> bool:
    return value == each.missing and each.name not in _COORDINATES


def _factor(top: _Header, motion: str) -> float:
    if "UNITS" not in top.values:
        return 1.0
    name = _UNITS_BY_CODE.get(top.values["UNITS"], top.values["UNITS"])
    unit = require_unit(top.file, name, top.places["UNITS"])
    if unit.motion != motion:
        raise top.refuse("UNITS", f"is no unit of {MOTIONS[motion]}", "Correct UNITS or DATATYPE")
    return unit.factor


def _checksum_notices(top: _Header, samples: Samples) -> tuple[str, ...]:
    if "CRC32" in top.values:
        fits = top.values["CRC32"].upper().zfill(8) == f"{checksum(samples):08X}"
    else:
        fits = "CRC" not in top.values or top.number("CRC") == checksum(samples) % 10000
    notice = (
        f"{top.file.name}: the samples no longer fit the checksum, so the file has been edited "
        "or damaged. If that was meant, delete the checksum line."
    )
    return () if fits else (notice,)
