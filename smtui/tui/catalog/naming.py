"""Giving a selection a name, and calling one up."""

from collections.abc import Callable
from typing import TYPE_CHECKING

from smtui.catalog import named
from smtui.catalog.selection import Selection
from smtui.errors import UsageError
from smtui.model.table import Table
from smtui.text.display import count_of
from smtui.tui.dialogs.export import run_and_tell
from smtui.tui.rows.browsing import Browsing
from smtui.tui.widgets.boxes import Entry
from smtui.tui.widgets.form import Form
from smtui.tui.widgets.picker import Item, Picker

if TYPE_CHECKING:
    from smtui.tui.app import SmtuiApp


def naming_dialog(rows: Selection, are_marked: bool) -> Form:
    if not are_marked and not rows.query:
        raise UsageError("there is nothing to name. Type a query with /, or mark rows with Space")

    def submit(form: Form) -> None:
        name = form.values["name"]
        run_and_tell(
            form,
            "Saving",
            lambda task: f"{named.remember(name, rows, as_rows=are_marked)}. Press @ to list them",
        )

    what = f"the {count_of(len(rows), 'marked row')}" if are_marked else f"the query {rows.query}"
    about = f"This saves {what}. Use it as @NAME in any query or command."
    return Form(
        "Name this selection", [Entry("name", "Name", hint="such as near-rock")], submit, about
    )


def recall(app: "SmtuiApp", browsing: Browsing, show: Callable[[Selection], None]) -> None:
    def accept(names: list[str]) -> None:
        app.work("Selecting", lambda task: browsing.filtered(f"@{names[0]}"), show)

    async def offer(listing: Table) -> None:
        if not len(listing):
            raise UsageError("no selection has a name yet. Press S to name the query or the marks")
        items = [
            Item(
                str(row["NAME"]),
                f"@{row['NAME']}",
                f"{count_of(int(row.get('ROWS', 0)), 'row'):>10}  {row['QUERY']}",
            )
            for row in listing.dicts()
        ]
        await app.push_screen(Picker("Named selections", items, accept))

    app.work("Counting", lambda task: named.listing(browsing.selection.source), offer)
