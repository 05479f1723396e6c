"""Small JSON files in the user's state folder, one for each source."""

import hashlib
import json
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from typing import Any

from smtui.errors import DataError
from smtui.system.files import new_file


def state_folder() -> Path:
    from platformdirs import user_state_path

    return user_state_path("smtui")


def _path(kind: str, key: str) -> Path:
    digest = hashlib.sha256(key.encode(errors="replace")).hexdigest()[:20]
    return state_folder() / kind / f"{digest}.json"


def read_state(kind: str, key: str) -> dict[str, Any]:
    return _read(_path(kind, key))


def all_states(kind: str) -> Iterator[dict[str, Any]]:
    """Each has its key under "source"."""
    for path in sorted((state_folder() / kind).glob("[0-9a-f]*.json")):
        with suppress(DataError):
            yield _read(path)


def write_state(kind: str, key: str, state: dict[str, Any]) -> None:
    with new_file(_path(kind, key), force=True) as draft:
        draft.write_text(json.dumps({**state, "source": key}), "ascii")


def _read(path: Path) -> dict[str, Any]:
    try:
        state = json.loads(path.read_bytes())
    except OSError:
        return {}
    except ValueError:
        state = None
    if not isinstance(state, dict):
        raise DataError(f"{path} is damaged. Restore it, or delete it to start afresh")
    return state
