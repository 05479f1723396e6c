"""`process` against gmprocess's `process_streams`, on the public records that gmprocess passes.

gmprocess is large, so it lives in an environment of its own: set SMTUI_GMPROCESS_PYTHON to that
environment's python. Neither side's time includes importing or reading the agencies' files.
"""

import json
import os
import shutil
import subprocess
import tempfile
from dataclasses import replace
from pathlib import Path

from smtui.importing.process import process
from smtui.importing.run import store_components
from smtui.model.report import Report
from smtui.sources.opening import open_source
from smtui.workers.executor import SERIAL
from smtui.workers.library_call import Work
from tests.benchmarks.timing import Result, best_seconds, cost_of
from tests.processing.screening.gmprocess import gmprocess_results, record_of

_PEER = """
import json, sys, time
from obspy import UTCDateTime
from obspy.taup import TauPyModel
from gmprocess.core.scalar_event import ScalarEvent
from gmprocess.core.streamcollection import StreamCollection
from gmprocess.io.read import read_data
from gmprocess.utils.config import get_config
from gmprocess.waveform_processing.processing import process_streams

config = get_config()
model = TauPyModel(config["pickers"]["travel_time"]["model"])
records, seconds = json.load(sys.stdin), []
for files, row in [records[0], *records]:  # the first only warms it up
    place = (float(row[name]) for name in ("evlat", "evlon", "depth", "mag"))
    event = ScalarEvent.from_params(row["event"], UTCDateTime(row["origin"]), *place)
    streams = StreamCollection([s for f in files for s in read_data(f, config)], config=config)
    start = time.process_time()
    process_streams(streams, event, config=config, taup_model=model)
    seconds.append(time.process_time() - start)
print(sum(seconds[1:]))
"""


def peer_seconds(cases):
    if not (python := os.environ.get("SMTUI_GMPROCESS_PYTHON")):
        return None
    given = json.dumps([([str(file) for file in files], rows[0]) for files, rows in cases])
    done = subprocess.run(
        [python, "-c", _PEER], input=given, capture_output=True, text=True, check=True
    )
    return float(done.stdout.split()[-1])


def make_database(folder, records, times):
    def copies():
        for number, record in enumerate(records * times):
            for letter, each in zip("ABC", record.components, strict=False):
                keys = {"RECID": f"S{number}.{letter}", "STID": f"S{number}"}
                yield replace(each, attributes={**each.attributes, **keys})

    store_components(folder, copies(), measures=False)
    return folder


def run(times=16):
    data = os.environ.get("SMTUI_TEST_DATA", Path(__file__).parents[3] / "shared" / "data")
    cases = [case for case in gmprocess_results(Path(data)) if case[1][0]["passed"] == "True"]
    records = [record_of(*case) for case in cases]
    peer = peer_seconds(cases)
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        raw = make_database(folder / "raw", records, 1)

        def processing(**where):
            shutil.rmtree(folder / "to", ignore_errors=True)
            source = shutil.copytree(raw, folder / "to") if "into" in where else raw
            process(open_source([source]), **where, jobs=Work(SERIAL, Report()))

        ways = {
            "the verdicts alone": {},
            "with the filtered records as CAF files": {"out": folder / "to"},
            "with the filtered records and their measures stored": {"into": folder / "to"},
        }
        for way, where in ways.items():
            ours = best_seconds(lambda where=where: processing(**where), repeat=3)
            each = [seconds and 1000 * seconds / len(cases) for seconds in (ours, peer)]
            met = None if peer is None else peer >= 10 * ours
            yield Result(f"Process, a record, {way}", *each, "ms", "10 times gmprocess", met)
        large = make_database(folder / "large", records, times)
        memory = cost_of("process", large, "--into", large, "--jobs", 1).memory
        what = f"Process, peak memory, {times * len(records):,} records into a database"
        yield Result(what, memory, None, "MB", "under 120 MB", memory < 120)
