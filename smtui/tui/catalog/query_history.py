"""Earlier queries, kept between runs. A home that cannot be written only loses the keeping."""

from contextlib import suppress
from pathlib import Path

from smtui.system.state import state_folder

_KEPT = 200


def _path() -> Path:
    return state_folder() / "queries.txt"


def read_history() -> list[str]:
    """Oldest first, each once."""
    try:
        lines = _path().read_text(encoding="utf-8", errors="replace").splitlines()
    except OSError:
        return []
    return list(dict.fromkeys(filter(None, reversed(lines))))[:_KEPT][::-1]


def remember(query: str) -> None:
    if query:
        kept = [each for each in read_history() if each != query]
        with suppress(OSError):
            _path().parent.mkdir(parents=True, exist_ok=True)
            _path().write_text("\n".join([*kept, query, ""]), encoding="utf-8")
