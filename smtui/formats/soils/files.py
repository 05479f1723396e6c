"""Files of soil profiles, known by their content."""

import re
from pathlib import Path

from smtui.errors import DataError
from smtui.formats.parsing.reading import RawFile
from smtui.formats.soils import nied, table
from smtui.formats.workbooks.sheets import head_of
from smtui.model.options import ReadOptions
from smtui.model.soil import Profile

_DEFAULTS = ReadOptions()
_HEAD_BYTES = 16384
# Every file of an import is asked about, so most must be dismissed at a glance.
_SIGNS = re.compile(
    r"(?<![a-z])(v[sp](30)?|n.?value|thick\w*|bottom|top)(?![a-z\d])(?![^\n]{0,16}[:=])"
)


def holds_profiles(file: RawFile) -> bool:
    if file.options.forces_table or not _SIGNS.search(file.head[:2000].lower()):
        return False
    return nied.detect(file) or table.detect(file)


def is_profile_file(path: Path, options: ReadOptions = _DEFAULTS) -> bool:
    if not path.is_file():
        return False
    try:
        return holds_profiles(RawFile(path.name, head_of(path, options, _HEAD_BYTES), options))
    except DataError:  # a workbook that cannot be read, which whoever opens it will say
        return False


def read_profiles(file: RawFile) -> tuple[list[Profile], list[str]]:
    """The file's profiles, and notices."""
    notices: list[str] = []
    profiles = (nied if nied.detect(file) else table).read(file, notices)
    profiles = [profile for profile in profiles if profile.layers or profile.stated_vs30]
    if not profiles:
        raise file.error("it holds no layer and no Vs30", None, "Add a row under the headings")
    return profiles, [f"{file.name}: {notice}" for notice in dict.fromkeys(notices)]
