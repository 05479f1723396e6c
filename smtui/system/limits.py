"""Sizes past which input is refused at once, before anything is allocated."""

from smtui.errors import DataError

MAX_SAMPLES = 50_000_000
MAX_FILE_BYTES = 2_000_000_000
MAX_ARCHIVE_DEPTH = 4
MAX_ARCHIVE_RATIO = 200
ARCHIVE_RATIO_FLOOR_BYTES = 100_000_000  # the ratio counts only past this
MAX_QUERY_BYTES = 64_000
MAX_QUERY_DEPTH = 100


def too_large(name: str) -> DataError:
    return DataError(
        f"{name} is over the limit of {MAX_FILE_BYTES // 10**9} GB in one record file. "
        "Split it into smaller files."
    )
