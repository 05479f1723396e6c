"""Fetching an earthquake from data centres."""

from collections.abc import Mapping, Sequence
from pathlib import Path

from smtui.catalog.selection import Selection, Source
from smtui.errors import DataError, UsageError
from smtui.formats.fdsn.earthquakes import Earthquake
from smtui.model.report import Report
from smtui.network import fetching
from smtui.network.search import Search, fdsn_time
from smtui.sources.opening import open_source
from smtui.tui.dialogs.export import typed_path, unused_name
from smtui.tui.dialogs.sources import Opened
from smtui.tui.shell.work import Task
from smtui.tui.widgets.boxes import Entry
from smtui.tui.widgets.form import Form
from smtui.tui.widgets.picker import Item, Picker

_ABOUT = "Give an earthquake's id, or search for one. This uses the internet."


def fetch_dialog(source: Source, opened: Opened) -> Form:
    """Into the database in view, if it is the user's own. A search lists what it finds."""

    def submit(form: Form) -> None:
        values = form.values
        folder, wanted = typed_path(values["database"], "the database's folder"), _wanted(values)
        asked = Search(values["time"], values["near"], values["mag"])

        def find(task: Task) -> list[Earthquake]:
            fetching.check_target(folder)
            return fetching.find(values["event"], asked, wanted, task.report)

        async def choose(found: Sequence[Earthquake]) -> None:
            def start(chosen: Sequence[str]) -> None:
                _fetch(form, folder, found[int(chosen[0])], wanted, opened)

            if len(found) == 1 and not asked:
                start(["0"])
            else:
                items = [_item(number, each) for number, each in enumerate(found)]
                await form.app.push_screen(Picker("Fetch which earthquake?", items, start))

        form.app.work("Searching", find, choose)

    into_this = source.database if source.paths else None
    entries = [
        Entry("event", "Earthquake", hint="an id such as ci38457511, or a QuakeML file"),
        Entry(
            "time", "or Time, UTC", hint="2019-07-06, 2019-07..2019-08, or 3d for the last 3 days"
        ),
        Entry("near", "   Near", hint="latitude, longitude, km: 35.8, -117.6, 50"),
        Entry("mag", "   Magnitude", hint="the least, or 5..6.5"),
        Entry("radius", "Stations, km", f"{fetching.USUAL_RADIUS:g}"),
        Entry("provider", "Data centres", hint="the region's own; or SCEDC, INGV, an address..."),
        Entry("catalog", "Catalog", hint="USGS; or EMSC, INGV, an address..."),
        Entry("database", "Into", str(into_this or unused_name("database")), is_path=True),
    ]
    return Form("Fetch an earthquake", entries, submit, _ABOUT)


def _wanted(values: Mapping[str, str]) -> fetching.Wanted:
    try:
        radius = float(values["radius"].lower().removesuffix("km").replace(",", "."))
    except ValueError:
        raise UsageError("give the stations' greatest distance in km, such as 100") from None
    return fetching.Wanted(values["provider"].replace(",", " ").split(), values["catalog"], radius)


def _item(number: int, earthquake: Earthquake) -> Item:
    size = "  -" if earthquake.magnitude is None else f"{earthquake.magnitude:.1f}"
    label = f"{fdsn_time(earthquake.time).replace('T', ' ')[:16]}  M {size}"
    return Item(str(number), label, f"{earthquake.name}  {earthquake.code}".strip())


def _fetch(
    form: Form, folder: Path, earthquake: Earthquake, wanted: fetching.Wanted, opened: Opened
) -> None:
    def run(task: Task) -> tuple[Selection, Report, str]:
        with task.executor() as executor:
            added = fetching.fetch_records(
                folder, [earthquake], wanted, executor=executor, report=task.report
            )
        if added.is_empty:
            raise DataError(task.report.failures[0])
        summary = added.summary(folder)
        return open_source([folder]), task.report, summary[0].upper() + summary[1:]

    async def finish(outcome: tuple[Selection, Report, str]) -> None:
        await form.close()
        opened(*outcome)

    form.app.work("Fetching channels", run, finish)
