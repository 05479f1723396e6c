"""Import time and memory. Each import is a process of its own, on one core."""

import os
import shutil
import subprocess
import tempfile
from pathlib import Path

import numpy as np

from smtui.dbase.table import DbaseTable
from smtui.dbase.writer import TableWriter
from smtui.model.table import MemoryTable
from tests.agency_files import DIRECTIONS, knet_text, write
from tests.benchmarks.catalogs import catalog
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


def against_release(root):
    """Needs SMTUI_BASELINE, the path of the `smtui` of release 0.1.0."""
    if not (baseline := os.environ.get("SMTUI_BASELINE")):
        return
    sources, times = [root / "in" / str(number) for number in range(3)], []
    environment = {name: value for name, value in os.environ.items() if name != "PYTHONPATH"}
    for turn in range(2):
        command = [baseline, "import", root / f"old{turn}", *sources, "--jobs", "1"]
        before = sum(os.times()[2:4])
        subprocess.run(command, env=environment, capture_output=True, check=True)
        times.append((sum(os.times()[2:4]) - before, cost(root / f"new{turn}", sources)[0]))
    old, new = map(min, zip(*times, strict=True))
    theirs, ours = (DbaseTable(root / name / "CATALOG.DBF") for name in ("old0", "new0"))
    assert list(ours.dicts()) == list(theirs.dicts())
    what = "Import of 3,000 K-NET files with measures, processor time, against 0.1.0"
    yield Result(what, new, old, "s", "at most half", new <= old / 2)


def one_more_file(root, rows=100_000):
    """An update of COMMENT rewrites only the catalog, and an import the measures too."""
    for measured in (False, True):
        database = shutil.copytree(catalog(rows), root / f"large{measured}")
        if measured:
            fill_measures(database)
        adding, updating = [], []
        for turn in range(4):
            file = write(root / f"{turn}.NS", knet_text(f"NEW00{turn}"))
            adding.append(cost(database, [file])[0])
            words = "--where", "recid=R00000000000", "--set", f"comment={turn}"
            updating.append(cost_of("update", database, *words).processor)
        what = f"Adding a file to {rows:,} {'measured ' * measured}rows, against updating a row"
        added, updated = min(adding), min(updating)
        yield Result(what, added, updated, "s", "at most 2 times", added <= 2 * updated)


def fill_measures(database):
    """Give every row the measures of one real row, as measuring them all would take minutes."""
    cost_of("measure", database, "--store", "--where", "recid=R00000000000")
    stored, rows = DbaseTable(database / "MEASURES.DBF"), DbaseTable(database / "CATALOG.DBF")
    first = np.zeros(len(rows), dtype=np.intp)
    columns = [stored.read(field, first[:1])[first] for field in stored.fields[1:]]
    with TableWriter(database / "FILLED.DBF", stored.fields, "utf-8") as writer:
        writer.append(MemoryTable(stored.fields, [rows.texts("RECID"), *columns]))
    (database / "FILLED.DBF").replace(database / "MEASURES.DBF")


def run(thousands=10):
    with tempfile.TemporaryDirectory() as name:
        root, count = Path(name), 1000 * thousands
        make_files(root / "in", count)
        few_seconds, few_memory = cost(root / "few", [root / "in" / "0"])
        seconds, memory = cost(root / "many", [root / "in"])
        again, _ = cost(root / "many", [root / "in"])
        yield from against_release(root)
        yield from one_more_file(root)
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
