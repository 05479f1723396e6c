"""Whether freed memory is kept for the next array, or given back to the system."""

import ctypes
import sys

import numpy as np

_M_MMAP_THRESHOLD = -3  # from glibc's malloc.h
_LARGE = 1 << 18  # bytes
_MANY_ROWS = 200_000


def reuse_work_arrays() -> None:
    """Until it has freed one large array, glibc returns work arrays of our size to the system and
    has them paged in again on each call, which doubles the time. This array is never touched.
    """
    np.empty(6 << 20, dtype=np.uint8)


def stay_small(rows: int) -> None:
    """For a process that will hold a table of so many rows for a long time.

    Once glibc has seen a large array freed, it keeps later ones on a heap that seldom shrinks.
    With a million rows that strands some 50 MB. Smaller tables are quicker left as they are.
    """
    if rows > _MANY_ROWS and sys.platform == "linux":
        library = ctypes.CDLL(None)
        getattr(library, "mallopt", lambda *_: 0)(_M_MMAP_THRESHOLD, _LARGE)
        getattr(library, "malloc_trim", lambda *_: 0)(0)
