"""Kinds of file that smtui knows and does not read as records, each with what to do instead."""

import re
from dataclasses import dataclass

from smtui.errors import DataError
from smtui.formats.parsing.reading import FETCH_AGAIN, NotARecord, RawFile, Reading

NAME = "a kind that is not read"

_TO_SEED = "Convert it to miniSEED, with ObsPy for one, and put its StationXML beside it"
_TO_XML = "Convert it to StationXML, with ObsPy for one, and put that beside the miniSEED"
_TO_CSV = "Save the samples as CSV"
_UNPACK = "Unpack it first, or pack it as zip or tar"
_RECORDS = "Give the record files instead"
# A file with such a name that no reader knows is a damaged record, not a read-me to pass over.
_RECORD_NAME = re.compile(
    r"\.(caf|[avd]t2|smc|(ns|ew|ud)[12]?|v[012][ac]?|sac|mseed|evt|zip|tar|t?gz)$", re.I
)


@dataclass(frozen=True)
class Kind:
    name: str
    advice: str
    mark: bytes | str  # a pattern for the first bytes, or for the start of the text
    needs_work: bool = True  # it holds data, so that one passed over deserves the advice


def _plain(name: str, mark: bytes | str, advice: str = _RECORDS) -> Kind:
    return Kind(name, advice, mark, needs_work=False)


STATIONXML = _plain(
    "StationXML", r"<.{0,2000}FDSNStationXML", "Name the miniSEED or SAC beside it, or their folder"
)
_KINDS = (
    STATIONXML,
    _plain("a PDF", rb"%PDF-"),
    _plain("a PostScript plot", rb"%!PS"),
    _plain("a picture", rb"\x89PNG\r\n|\xff\xd8\xff|GIF8[79]a|II\*\0|MM\0\*"),
    _plain(
        "a web page", r"(?i:<!DOCTYPE html|<html)", f"A download may have failed. {FETCH_AGAIN}"
    ),
    _plain("a Word document", rb"\{\\rtf|PK\x03\x04.{0,3000}word/", _TO_CSV),
    Kind("a Git LFS pointer", "Fetch the file itself: git lfs pull", r"version https://git-lfs"),
    Kind("a RAR archive", _UNPACK, rb"Rar!\x1a\x07"),
    Kind("a 7-Zip archive", _UNPACK, rb"7z\xbc\xaf\x27\x1c"),
    Kind("a Zstandard archive", _UNPACK, rb"\x28\xb5\x2f\xfd"),
    Kind("a Unix .Z archive", _UNPACK, rb"\x1f\x9d[\x89-\x90]"),
    Kind("HDF5 other than ASDF", _TO_CSV, rb"\x89HDF\r\n\x1a\n"),
    Kind("NetCDF", _TO_CSV, rb"CDF[\x01\x02\x05]"),
    Kind("a NumPy array", _TO_CSV, rb"\x93NUMPY|PK\x03\x04.{26}[^\0]{1,80}\.npy"),
    Kind("a Python pickle", _TO_CSV, rb"\x80[\x04\x05]\x95.{4}\0{4}"),
    Kind("Parquet", _TO_CSV, rb"PAR1\x15"),
    Kind("an SQLite database", "Save its table as CSV", rb"SQLite format 3\0"),
    Kind("an Access database", "Save its table as CSV", rb"\0\x01\0\0Standard (Jet|ACE)"),
    Kind("LabVIEW's TDMS", _TO_CSV, rb"TDSm.\0\0\0"),
    Kind("a WAV file", _TO_CSV, rb"RIFF.{4}WAVE"),
    Kind(
        "a full or dataless SEED volume",
        "Convert it to miniSEED and StationXML, with ObsPy for one",
        rb"\d{6}V[ *]0(0[58]|1[01])",
    ),
    Kind("a RESP file", _TO_XML, r"(#[^\n]*\n\s*)*+B050F03"),
    Kind("a SAC file of poles and zeros", _TO_XML, r"(\*[^\n]*\n\s*)*+ZEROS\s+\d+\s.*POLES\s"),
    Kind("SeisComP XML", "Convert it to StationXML or QuakeML", r"<.{0,300}<seiscomp\b"),
    Kind("GSE", _TO_SEED, r"((BEGIN|MSG_|REF_ID|DATA_TYPE)[^\n]*\n\s*)*+WID[12] +\d{4}"),
    Kind("SEISAN's waveform format", _TO_SEED, rb"(P\0\0\0|\0\0\0P)[ -~]{80}\1|KP[ -~]{80}PP"),
    Kind("SEG-2", _TO_SEED, rb"\x55\x3a\x01\0|\x3a\x55\0\x01"),
    Kind("SEG-Y", _TO_SEED, rb"\xc3[\x40\xf0]\xf1\x40.{76}\xc3|C[ 0]1 .{76}C[ 0]2 "),
    Kind("a REF TEK 130 recording", _TO_SEED, rb"EH.{14}Trigger Time"),
    Kind(
        "NIED's binary WIN32 format",
        "Download the ASCII or the CSV of the record instead",
        rb"\x0a\x02\0\0",
    ),
)
# These have no signature, so only the name of a file that no reader knows suggests them.
_BY_NAME = (
    Kind("Güralp's GCF", _TO_SEED, r"\.gcf$"),
    Kind("SEG-Y", _TO_SEED, r"\.se?gy$"),
    Kind("NIED's binary WIN32 format", _KINDS[-1].advice, r"\.(kwin|win|cnt)$"),
    Kind("a GeoSIG recording", "Export it as miniSEED or text from GeoDAS", r"\.(gsr|gbv)$"),
    Kind("a Kinemetrics SSA recording", "Convert it with Kinemetrics' own programs", r"\.ssa$"),
    Kind("a Syscom recording", "Export it as text with Syscom's own program", r"\.[xsb]mr$"),
)


def detect(file: RawFile) -> bool:
    return _kind(file) is not None


def read(file: RawFile) -> list[Reading]:
    raise refusal(file)


def refusal(file: RawFile) -> DataError:
    """The error for a file that no reader takes."""
    named = (each for each in _BY_NAME if re.search(str(each.mark), file.name, re.IGNORECASE))
    kind = (_kind(file) or next(named, None)) if file.data else None
    fault = "is in no format that smtui reads" if file.data else "is empty"
    if _RECORD_NAME.search(file.name) and not (kind and kind.needs_work):
        fault = f"is {kind.name}" if kind else fault
        return file.error(f"it is named like a record or an archive, but {fault}")
    if kind is None:
        return NotARecord(f"{file.name} {fault}. See docs/reference/formats.md for the formats.")
    if not kind.needs_work:
        return NotARecord(f"{file.name} is {kind.name}, not a record. {kind.advice}.", kind.name)
    message = f"{file.name} is {kind.name}, which smtui does not read. {kind.advice}."
    if _RECORD_NAME.search(file.name):
        return DataError(message)
    return NotARecord(message, f"{kind.name}, which smtui does not read. {kind.advice}")


def _kind(file: RawFile) -> Kind | None:
    start, text = file.data[:4000], file.head.lstrip()
    for kind in _KINDS:
        if isinstance(kind.mark, bytes):
            if re.match(kind.mark, start, re.DOTALL):
                return kind
        elif re.match(kind.mark, text, re.DOTALL):
            return kind
    return None
