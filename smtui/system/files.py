"""Writing a user's file: it appears whole or not at all, and replaces nothing unasked."""

import os
import re
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from smtui.errors import WriteError

_UNSAFE = re.compile(r"[^\w.+-]")
_TABLES = ("CATALOG", "MEASURES", "SOILS", "EXTRA")
_SAMPLES = ("*.[wW]", "*/*.[wW]")
_DOS_DEVICES = re.compile(r"(CON|PRN|AUX|NUL|COM\d|LPT\d)(\.|$)", re.IGNORECASE)


def safe_name(key: str) -> str:
    """A key as one file name, which cannot be hidden, be taken for a flag or leave its folder."""
    name = _UNSAFE.sub("_", key)[:80]
    name = re.sub(r"^[.-]|\.$", "_", name) or "_"
    return f"_{name}" if _DOS_DEVICES.match(name) else name


def refuse_existing(path: Path, force: bool = False) -> None:
    if path.is_dir():
        raise WriteError(f"{path} is a folder. Name a file")
    if _is_of_a_database(path):
        raise WriteError(f"{path} is one of a database's own files. Choose another name")
    if not force and os.path.lexists(path):
        raise WriteError(f"{path} exists. Choose another name, or replace it with --force")


def _is_of_a_database(path: Path) -> bool:
    """Only a transaction may write these. Another program's database is known by its samples."""
    if path.suffix.lower() not in (".dbf", ".cpg"):
        return False
    path = path.resolve()
    if any((up / "SMTUI.INI").exists() for up in path.parents[:2]):
        is_set = path.parent.name.upper() == "WAVE"
        if is_set or ((path.parent / "SMTUI.INI").exists() and path.stem.upper() in _TABLES):
            return True
    if not path.is_file():
        return False
    with path.open("rb") as file:
        names = file.read(8192).upper()
    has_samples = (next(up.glob(where), None) for up in path.parents[:2] for where in _SAMPLES)
    # A saved selection has those fields too, and a .cpg file, as only a catalog that we wrote has.
    is_edited = (path.parent / "SMTUI.INI").exists() and not (path.parent / "CATALOG.DBF").exists()
    is_saved = not is_edited and any(path.with_suffix(end).exists() for end in (".cpg", ".CPG"))
    return (b"INDFILE\0" in names or b"DATFILE\0" in names) and not is_saved and any(has_samples)


def make_folder(folder: Path) -> None:
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except (FileExistsError, NotADirectoryError):
        raise WriteError(f"cannot make the folder {folder}: a file is in the way") from None
    except OSError as error:
        raise _cannot_write(folder, error) from None


@contextmanager
def new_file(path: Path, force: bool = False) -> Iterator[Path]:
    """A hidden path to write, with the same suffix. It becomes `path` if the block succeeds."""
    refuse_existing(path, force)
    make_folder(path.parent)
    draft = path.with_name(f".{os.getpid()}-{path.name}")
    try:
        yield draft
        refuse_existing(path, force)
        draft.replace(path)
    except BrokenPipeError:
        raise
    except OSError as error:
        raise _cannot_write(path, error) from None
    finally:
        with suppress(OSError):
            draft.unlink()


def remove_drafts(path: Path) -> None:
    """Those that `new_file` left for this path in processes that were killed."""
    with suppress(OSError):
        for draft in path.parent.iterdir():
            if re.fullmatch(rf"\.\d+-{re.escape(path.name)}", draft.name):
                draft.unlink()


def _cannot_write(path: Path, error: OSError) -> WriteError:
    return WriteError(f"cannot write {path}: {error.strerror or error}. Choose another folder")
