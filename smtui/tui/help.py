"""The help and the command palette, both made from the tables of keys and attributes."""

from collections.abc import Iterator
from itertools import groupby

from rich.text import Text

from smtui.model.field import Field
from smtui.model.table import Table
from smtui.text.display import printable
from smtui.tui.shell.keyboard import active_keys
from smtui.tui.shell.keys import KEYS, keys_of
from smtui.tui.shell.view import ACCENT, View
from smtui.tui.widgets.page import HEADING, Page
from smtui.tui.widgets.picker import Item, Picker

QUERY_EXAMPLES = (
    ("mag>=6 dist<80", "A space means AND; or, not and brackets work too"),
    ("maxacc>0.1g", "Numbers are in cm, s and km, or say their unit"),
    ("date=1971..1979", "A range, with both ends"),
    ("soil=rock,soft", "A list; codes answer to their names"),
    ("evname~napa", "Contains; * is a wildcard, as in stid=CE*"),
    ("ridgecrest", "A bare word searches the names and keys"),
    ("missing(soil)", "A missing value matches no comparison"),
    ("not quality~clipped", "Flags: dead, invalid, clipped, spike, late (trigger), drift"),
    ("@near-rock", "A selection that was named with S"),
    ("version=processed", "Processed copies; also raw and corrected"),
    ("near(38.2,-122.3,50)", "Epicentre within 50 km; also station_near"),
    ("MO>6 .AND. SOIL='1'", "dBASE's own syntax"),
)


def help_page(view: View, table: Table) -> Page:
    """The keys that apply here come first."""
    here = dict.fromkeys(key.place for key, _ in active_keys(view))
    elsewhere = dict.fromkeys(key.place for key in KEYS if key.place not in here)
    lines = [line for place in here for line in _keys(place)]
    lines += [_heading("Queries"), *(_row(*example) for example in QUERY_EXAMPLES), Text()]
    lines += [line for place in elsewhere for line in _keys(place)]
    for group, fields in groupby(table.known_fields, lambda field: field.group):
        lines += [_heading(f"Attributes: {group or 'this table'}")]
        lines += [*(line for field in fields for line in _attribute(field)), Text()]
    return Page("Help", lines)


def palette(view: View) -> Picker:
    keys = list(active_keys(view))
    items = [Item(str(n), key.title, ", ".join(key.labels)) for n, (key, _) in enumerate(keys)]
    # Moving about is seldom looked for by name.
    items.sort(key=lambda item: keys[int(item.value)][0].place in ("Tables", "Pages"))

    async def run(chosen: list[str]) -> None:
        key, owner = keys[int(chosen[0])]
        await view.app.run_action(key.action, owner)

    return Picker("Actions", items, run)


def _heading(text: str) -> Text:
    return Text(text, HEADING)


def _row(name: str, about: str) -> Text:
    return Text.assemble("  ", (f"{printable(name):<20}", ACCENT), " ", printable(about))


def _keys(place: str) -> list[Text]:
    lines: list[Text] = []
    for key in keys_of(place):
        if key.job or not lines:
            lines += [Text()] * bool(lines) + [
                _heading(f"{place}: {key.job}" if key.job else place)
            ]
        lines.append(_row(", ".join(key.labels), key.title))
    return [*lines, Text()]


def _attribute(field: Field) -> Iterator[Text]:
    unit = f" ({field.unit})" if field.unit else ""
    yield _row(", ".join((field.name, *field.aliases)), (field.description or field.kind) + unit)
    for code in field.codes:
        yield _row("", f"  {code.value} {code.names[0]}")
