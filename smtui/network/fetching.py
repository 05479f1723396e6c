"""`fetch`: earthquakes' accelerograms go from data centres into a database."""

import json
import os
import shutil
import tempfile
import time
from collections import defaultdict
from collections.abc import Iterator, Sequence
from contextlib import closing
from dataclasses import dataclass
from importlib.util import find_spec
from pathlib import Path

import numpy as np

from smtui.errors import Cancelled, DataError, UsageError, WriteError, missing_extra
from smtui.formats.fdsn.earthquakes import Earthquake
from smtui.importing.earthquakes import read_event_file
from smtui.importing.passed_over import leave_out
from smtui.importing.run import Imported, import_sources
from smtui.model.report import Report
from smtui.network import providers, search
from smtui.network.centre import Centre, Restricted, Unavailable
from smtui.network.channels import ACCELEROMETERS, Code, best_bands, held_channels, patterns_of
from smtui.network.download import NO_DATA, Download, by_station
from smtui.network.search import Search
from smtui.store.current_version import CurrentVersion
from smtui.store.history import one_step
from smtui.text.display import date_text
from smtui.workers.executor import SERIAL, Executor

USUAL_RADIUS = 100.0  # km
CHECKPOINT_SECONDS = 30.0  # the most that a killed fetch has to download again

_STATIONS_AT_ONCE = 10
_MOST_FAILURES = 2  # in a row, before a centre is left alone
_HELD = "channels that the database has"
_AGAIN = "Run this again for what is missing"


@dataclass(frozen=True)
class Wanted:
    """Where to ask, and for which channels."""

    providers: Sequence[str] = ()  # names or addresses; by default those of the earthquake's region
    catalog: str = ""  # that of the event service; by default the first address, else the USGS
    radius: float = USUAL_RADIUS
    channels: str = ACCELEROMETERS

    def __post_init__(self) -> None:
        if not 0 < self.radius <= 20040:
            raise UsageError(f"a radius of {self.radius:g} km is impossible")
        patterns_of(self.channels)
        for name in filter(None, (*self.providers, self.catalog)):
            providers.provider(name)


def find(event: str, asked: Search, wanted: Wanted, report: Report) -> list[Earthquake]:
    """The earthquakes of an id, of a file that describes them, or of a search."""
    if bool(event.strip()) == bool(asked):
        raise UsageError("give either an earthquake's id, or a search by time, place and magnitude")
    if event and (path := Path(event).expanduser()).is_file():
        return read_event_file(path).earthquakes
    if Path(event).suffix.lower() in (".xml", ".json", ".geojson", ".quakeml", ".txt"):
        raise DataError(f"{event}: there is no such file")
    addresses = filter(providers.is_address, wanted.providers)
    catalog = providers.provider(wanted.catalog or next(addresses, providers.USUAL_CATALOG))
    with closing(Centre(catalog.name, catalog.url, lambda: report.on_progress(0, 0))) as centre:
        found = search.by_search(centre, asked) if asked else [search.by_id(centre, event.strip())]
    if len(found) >= search.MOST_FOUND:
        report.notices.append(f"these are the largest {len(found):,}, and more may fit the search")
    return found


def check_target(database: Path) -> None:
    """Whatever would stop the import is found before anything is downloaded."""
    if find_spec("obspy") is None:
        raise missing_extra("seed", "Fetching")
    folder = CurrentVersion(database).folder.absolute()
    nearest = next(each for each in (folder, *folder.parents) if each.exists())
    if not (nearest.is_dir() and os.access(nearest, os.W_OK)):
        raise WriteError(f"{database} cannot be written. Choose another folder")


def fetch_records(
    database: Path,
    earthquakes: Sequence[Earthquake],
    wanted: Wanted,
    *,
    executor: Executor = SERIAL,
    report: Report | None = None,
) -> Imported:
    """Add the channels that the database lacks. What came is kept, however the run ends."""
    report, total = report or Report(), Imported()
    check_target(database)
    names = " ".join(each.code for each in earthquakes[:3])
    with one_step(f"fetch {names}"), tempfile.TemporaryDirectory(prefix="smtui-") as scratch:
        for number, earthquake in enumerate(earthquakes):
            inbox = _Inbox(database, Path(scratch, str(number)), earthquake, executor, report)
            _Fetch(inbox, earthquake, wanted, report).run()
            _add(total, inbox.imported)
            total.events += bool(inbox.imported.recids)
    total.total = len(CurrentVersion(database).table)
    report.done = len(total.recids)
    return total


def in_words(earthquake: Earthquake) -> str:
    size = earthquake.magnitude
    parts = (
        date_text(float(earthquake.facts["DATE"] or 0)),
        "" if size is None else f"{earthquake.magnitude_type or 'M'} {size:g}",
        earthquake.name,
    )
    return f"{earthquake.code or 'the earthquake'} ({', '.join(filter(None, parts))})"


class _Inbox:
    """Downloads on their way into the database, which takes them every so often."""

    def __init__(
        self, database: Path, root: Path, earthquake: Earthquake, executor: Executor, report: Report
    ) -> None:
        self.database = database
        self.imported = Imported()
        self.progress = (0, 0)
        self._root = root
        self._executor = executor
        self._report = report
        self._waiting: list[Path] = []
        self._batches = 0
        self._due = time.monotonic() + CHECKPOINT_SECONDS
        root.mkdir()
        self._event = root / "event.json"
        self._event.write_text(_as_json(earthquake))

    def alive(self) -> None:
        self._report.on_progress(*self.progress)

    def take(self, download: Download, codes: Sequence[Code]) -> list[Code]:
        self._batches += 1
        folder = self._root / str(self._batches)
        if saved := download.save(codes, folder):
            self._waiting.append(folder)
        return saved

    def store_if_due(self) -> None:
        if time.monotonic() >= self._due:
            self.store()

    def store(self, *, can_cancel: bool = True) -> None:
        if not self._waiting:
            return
        own = Report(lambda done, total: self.alive()) if can_cancel else Report()
        executor = self._executor if can_cancel else SERIAL  # Ctrl-C reaches the workers too
        added = import_sources(
            self.database, self._waiting, event=self._event, executor=executor, report=own
        )
        _add(self.imported, added)
        notices = (each for each in own.notices if not each.startswith(f"{self._event.name} gives"))
        self._report.notices += map(self._without_folder, notices)
        self._report.failures += map(self._without_folder, own.failures)
        self._report.skipped += own.skipped
        for folder in self._waiting:
            shutil.rmtree(folder)
        self._waiting, self._due = [], time.monotonic() + CHECKPOINT_SECONDS

    def _without_folder(self, message: str) -> str:
        for folder in self._waiting:
            message = message.replace(str(folder / "_")[:-1], "")
        return message


class _Fetch:
    """One earthquake, from each centre in turn. A centre is not asked for what another has sent."""

    def __init__(
        self, inbox: _Inbox, earthquake: Earthquake, wanted: Wanted, report: Report
    ) -> None:
        self._inbox = inbox
        self._earthquake = earthquake
        self._wanted = wanted
        self._report = report
        self._held = held_channels(CurrentVersion(inbox.database), earthquake)
        self._had: set[Code] = set()
        self._came: set[Code] = set()
        self._left_out: dict[Code, str] = {}

    def run(self) -> None:
        earthquake, failures = self._earthquake, len(self._report.failures)
        place = earthquake.latitude, earthquake.longitude
        names = self._wanted.providers or providers.usual_providers(*place)
        asked = list(dict.fromkeys(map(providers.provider, names)))
        try:
            for each in asked:
                with closing(Centre(each.name, each.url, self._inbox.alive)) as centre:
                    self._from(centre)
            self._inbox.store()
        except (KeyboardInterrupt, SystemExit, Cancelled):
            self._inbox.store(can_cancel=False)
            raise
        self._tell()
        if not (self._came or self._had) and len(self._report.failures) == failures:
            self._report.failures.append(
                f"{', '.join(each.name for each in asked)} gave no record of "
                f"{in_words(earthquake)} within {self._wanted.radius:g} km. "
                "Try a wider --radius, or another --provider"
            )

    def _from(self, centre: Centre) -> None:
        download = Download(centre, self._earthquake, self._left_out)
        try:
            codes = download.channels(self._wanted.radius, patterns_of(self._wanted.channels))
        except Restricted as error:
            self._report.notices.append(f"{error}, so it lists no station")
            return
        except DataError as error:
            self._fail(error)
            return
        self._had.update(code for code in codes if code.as_stored in self._held)
        failed = 0
        for batch in self._batches(codes):
            try:
                self._came.update(self._inbox.take(download, batch))
                failed = 0
            except DataError as error:
                self._fail(error)
                self._left_out |= dict.fromkeys(batch, "channels whose request failed")
                if (failed := failed + 1) >= _MOST_FAILURES:
                    break
            self._inbox.store_if_due()

    def _batches(self, codes: list[Code]) -> Iterator[list[Code]]:
        """A few stations at a time. A sensor with nothing at its best rate is asked at the next."""
        while True:
            got = {code.sensor: code.channel[0] for code in self._had | self._came}
            codes = [c for c in codes if c not in self._had and c not in self._came]
            codes = [c for c in codes if got.get(c.sensor, c.channel[0]) == c.channel[0]]
            if not (turn := best_bands(codes)):
                return
            stations, (done, _) = by_station(turn), self._inbox.progress
            total = done + len(turn)
            for at in range(0, len(stations), _STATIONS_AT_ONCE):
                batch = [code for own in stations[at : at + _STATIONS_AT_ONCE] for code in own]
                self._inbox.progress = done, total
                yield batch
                done += len(batch)
            self._inbox.progress = done, total
            self._inbox.alive()
            spent = {c.sensor for c in turn if self._left_out.get(c, NO_DATA) != NO_DATA}
            asked = set(turn)
            codes = [code for code in codes if code not in asked and code.sensor not in spent]

    def _fail(self, error: DataError) -> None:
        self._report.failures.append(
            f"{error}. {_AGAIN}" if isinstance(error, Unavailable) else str(error)
        )

    def _tell(self) -> None:
        self._inbox.imported.repeats += len(self._had)
        self._report.skipped[_HELD] += len(self._had)
        names = defaultdict(list)
        for code, reason in self._left_out.items():
            names[reason].append(str(code))
        for reason, own in names.items():
            leave_out(self._report, reason, own)


def _add(total: Imported, more: Imported) -> None:
    total.recids += more.recids
    total.records += more.records
    total.repeats += more.repeats
    total.flags += more.flags


def _as_json(earthquake: Earthquake) -> str:
    """In the form of gmprocess's event.json, which stays in the archive beside the records."""
    stated = {
        "id": earthquake.code,
        "time": f"{np.datetime64(round(earthquake.time * 1000), 'ms')}Z",
        "latitude": earthquake.latitude,
        "longitude": earthquake.longitude,
        "depth_km": earthquake.depth,
        "magnitude": earthquake.magnitude,
        "magnitude_type": earthquake.magnitude_type,
        "moment_magnitude": earthquake.moment_magnitude,
        "locstring": earthquake.name,
    }
    return json.dumps(stated, indent=1) + "\n"
