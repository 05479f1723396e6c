"""Import time and memory at two sizes. Each import is a process of its own, on one core."""

import tempfile
from pathlib import Path

from tests.agency_files import DIRECTIONS, knet_text
from tests.benchmarks.timing import Result, cost_of

SAMPLES = 2000
STATIONS = 50


def make_files(folder, count):
    """K-NET files, three a record and 150 an earthquake, in folders of a thousand."""
    for number in range(count):
        record, (suffix, direction) = number // 3, list(DIRECTIONS.items())[number % 3]
        event, station = divmod(record, STATIONS)
        origin = f"2018/{event // 28 % 12 + 1:02d}/{event % 28 + 1:02d} 19:51:00"
        path = folder / str(number // 1000) / f"TST{station:03d}{event:04d}.{suffix}"
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(knet_text(f"TST{station:03d}", direction, origin=origin, count=SAMPLES))


def cost(database, sources):
    """Processor seconds and peak resident megabytes."""
    spent = cost_of("import", database, *sources, "--jobs", 1)
    return spent.processor, spent.memory


def run(thousands=10):
    with tempfile.TemporaryDirectory() as name:
        root, count = Path(name), 1000 * thousands
        make_files(root / "in", count)
        few_seconds, few_memory = cost(root / "few", [root / "in" / "0"])
        seconds, memory = cost(root / "many", [root / "in"])
        again, _ = cost(root / "many", [root / "in"])
    each, few_each = 1000 * seconds / count, few_seconds
    sizes = f"{count:,} files against 1,000"
    yield Result(
        f"Import with measures, time a file, {sizes}",
        each,
        few_each,
        "ms",
        "linear: at most 1.2 times",
        each <= 1.2 * few_each,
    )
    yield Result(
        f"Import, peak memory, {sizes}",
        memory,
        few_memory,
        "MB",
        "flat: at most 1.25 times",
        memory <= 1.25 * few_memory,
    )
    yield Result("The same files again, against their first import", again, seconds, "s", "", None)
