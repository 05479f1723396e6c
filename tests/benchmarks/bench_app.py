"""The app in a pseudo-terminal: its first frame, its memory, and the bytes that it writes."""

import re
import sys
import tempfile
import time
from pathlib import Path
from statistics import median

import shapefile

from tests.benchmarks.catalogs import catalog
from tests.benchmarks.timing import Result
from tests.terminal import DOWN, ENTER, ESCAPE, PAGE_DOWN, Terminal

SIZE = (120, 40)
BRAILLE = "[\u2801-\u28ff]"
VISIDATA = str(Path(sys.executable).with_name("vd"))
_OFFLINE = ("--nothing", "--motd-url=")  # else it fetches a message of the day
_EMPTY_APP = """
import numpy
from textual.app import App
from textual.widgets import Static
class Empty(App):
    def compose(self):
        yield Static("R00000000000")
Empty().run()
"""


def run():
    yield from _first_frames()
    yield from _memory()
    yield from _levels()
    yield from _bytes()
    yield from _held_key()


def _seconds_to_first_row(*arguments, **settings):
    # One BLAS thread for both, which is what our entry point would choose.
    with Terminal(*arguments, size=SIZE, OPENBLAS_NUM_THREADS="1", **settings) as terminal:
        start = time.perf_counter()
        terminal.child.expect_exact(b"R00000000000")
        return time.perf_counter() - start


def _first_frames():
    for rows, limit in ((4038, 1.5), (1_000_000, 2)):
        folder = catalog(rows)
        pairs = [
            (
                _seconds_to_first_row(folder),
                _seconds_to_first_row("-c", _EMPTY_APP, program=sys.executable),
            )
            for _ in range(9)
        ]
        ours, peer = (1000 * median(times) for times in zip(*pairs, strict=True))
        what = f"First frame of {rows:,} rows, against an empty Textual app with NumPy"
        yield Result(what, ours, peer, "ms", f"at most {limit} times", ours <= limit * peer)


def _peak_megabytes(terminal):
    status = Path(f"/proc/{terminal.child.pid}/status").read_text()
    return int(re.search(r"VmHWM:\s+(\d+)", status)[1]) * 1024 / 1e6


def _browse(*arguments):
    """Move about, sort every row by a number and by the key, filter, and open a record."""
    with Terminal(*arguments, size=SIZE, **_fresh()) as terminal:
        for keys, sign in (
            ("", BRAILLE),
            (PAGE_DOWN * 5 + "Gg", "row 1$"),
            ("s", "RECID↑"),
            ("llls", "MO↑"),
            (f"/mo>=6 dist<80 soil=1,2,3 or maxacc>100 stname~e{ENTER}", r"of \d+  mo>=6"),
            ("s", "MO↓"),
            (ENTER, r"peak[\s\S]*Esc"),
            (ESCAPE, "MO↓"),
        ):
            terminal.send(keys)
            terminal.wait_for(f"(?m){sign}")
            terminal.wait_for_quiet()
        return _peak_megabytes(terminal)


def _visidata(rows):
    """VisiData opens a .dbf only as part of a shapefile, so the rows are given empty shapes."""
    stem = catalog(rows).with_name(f"shapes{rows}")
    with (
        stem.with_suffix(".shp").open("wb") as shapes,
        stem.with_suffix(".shx").open("wb") as index,
        shapefile.Writer(shp=shapes, shx=index, shapeType=shapefile.NULL) as writer,
    ):
        for _ in range(rows):
            writer.null()
    stem.with_suffix(".dbf").hardlink_to(catalog(rows) / "CATALOG.DBF")
    terminal = Terminal(*_OFFLINE, stem.with_suffix(".dbf"), size=SIZE, program=VISIDATA)
    terminal.wait_for(rf"\b{rows} (rows|shapes|records)")
    terminal.wait_for_quiet(1.5)
    return terminal


def _memory():
    with _visidata(100_000) as terminal:
        peer = _peak_megabytes(terminal)
    ours = _browse(catalog(1_000_000))
    what = "Peak memory to browse, filter and sort a million rows, against VisiData on a tenth"
    yield Result(what, ours, peer, "MB", "at most 120 MB", ours <= 120)
    ours = _browse()
    yield Result("The same on the sample", ours, None, "MB", "at most 90 MB", ours <= 90)


def _seconds_for(terminal, keys, sign):
    terminal.wait_for_quiet(1)
    start = time.perf_counter()
    terminal.send(keys)
    terminal.wait_for(sign)
    return time.perf_counter() - start


def _levels():
    """Each from a fresh start, with no column loaded."""
    with Terminal(catalog(1_000_000), size=SIZE, **_fresh()) as terminal:
        terminal.wait_for(BRAILLE)
        sort = _seconds_for(terminal, "s", "RECID↑")
    with Terminal(catalog(1_000_000), size=SIZE, **_fresh()) as terminal:
        terminal.wait_for(BRAILLE)
        for level in ("records", "stations", "earthquakes"):
            ours = _seconds_for(terminal, "b", rf"(?m)^ \d+ of \d+ {level}")
            what = f"A million rows as {level}, against sorting them by RECID"
            yield Result(what, ours, sort, "s", "at most 2 times", ours <= 2 * sort)
        peak = _peak_megabytes(terminal)
    yield Result("Peak memory through those levels", peak, None, "MB", "at most 150", peak <= 150)


def _fresh():
    """The app would else open as the last run left it."""
    return {"XDG_STATE_HOME": tempfile.mkdtemp(dir=catalog(4038).parent)}


def _mean_bytes(terminal, key, presses):
    total = 0
    for _ in range(presses):
        terminal.send(key)
        total += terminal.read(2) + terminal.wait_for_quiet(0.06)
    return total / presses


def _bytes():
    with _visidata(4038) as terminal:
        peers = _mean_bytes(terminal, "j", 100), _mean_bytes(terminal, PAGE_DOWN, 20)
    with Terminal(catalog(4038), "--lean", size=SIZE) as terminal:
        terminal.wait_for("4038 of 4038")
        terminal.wait_for_quiet()
        ours = _mean_bytes(terminal, DOWN, 100), _mean_bytes(terminal, PAGE_DOWN, 20)
        terminal.wait_for_quiet()
        idle = terminal.wait_for_quiet(5)
    for step, own, peer, limit in zip(("line", "page"), ours, peers, (511, 3739), strict=True):
        what = f"Written with `--lean` for a {step} down, against VisiData"
        yield Result(what, own, peer, "bytes", f"at most {limit:,}", own <= limit)
    yield Result("Written in 5 idle seconds", idle, None, "bytes", "0", idle == 0)


def _hold_down(*flags):
    """100 repeats at 30 a second. Returns the cursor's mean delay, and the charts drawn."""
    with Terminal(catalog(4038), *flags, size=(80, 24)) as terminal:
        terminal.wait_for("4038 of 4038")
        terminal.wait_for_quiet(1.5)
        child, delays, written = terminal.child, [], b""
        for row in range(2, 102):
            start = time.perf_counter()
            terminal.send(DOWN)
            child.expect_exact(f"row {row} ".encode())
            delays.append(time.perf_counter() - start)
            written += child.before
            time.sleep(max(0, start + 1 / 30 - time.perf_counter()))
        terminal.output = written + child.buffer
        terminal.wait_for_quiet(1.5)
        charts = len(re.findall(r"(?i)peak", terminal.output.decode(errors="replace")))
        return 1000 * sum(delays) / len(delays), charts


def _held_key():
    (ours, charts), (peer, _) = _hold_down(), _hold_down("--lean")
    what = "Cursor's delay under a held arrow key, preview on against off"
    yield Result(what, ours, peer, "ms", "under the 33 ms between repeats", ours < 33)
    yield Result("Charts drawn for those 100 rows", charts, None, "", "only the last", charts == 1)
