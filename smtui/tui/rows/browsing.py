"""What the user has chosen in the catalog: the rows, their level and order, columns and marks."""

import shlex
from collections.abc import Sequence
from dataclasses import asdict, dataclass, field, replace

import numpy as np

from smtui.catalog.default_columns import columns_in_use, telling_columns, usual_columns
from smtui.catalog.levels import COMPONENT, Groups, Level, count_all, rolled_up
from smtui.catalog.selection import Selection
from smtui.model.table import Rows
from smtui.model.units import STORED_UNITS

_WORKED_OUT_AHEAD = 12  # columns; the rest wait until they are scrolled to


@dataclass(frozen=True, eq=False)
class Sight:
    """The rows on screen. Making one reads columns, so do it off the UI thread."""

    selection: Selection  # the components
    level: Level
    shown: Selection  # the same, or a row for each record, station or earthquake
    total: int  # of that level's rows in the source
    columns: Sequence[str]

    @property
    def groups(self) -> Groups | None:
        table = self.shown.source.table
        return table if isinstance(table, Groups) else None

    def source_row(self, position: int) -> int:
        """Of the row's first component."""
        row = int(self.shown.source_rows([position])[0])
        return row if self.groups is None else int(self.groups.firsts[row])

    def members(self, position: int) -> Rows:
        """The source's rows that this one stands for."""
        rows = self.shown.source_rows([position])
        return rows if self.groups is None else self.groups.members(rows)

    def position_of(self, source_row: int) -> int | None:
        row = source_row if self.groups is None else int(self.groups.places_of([source_row])[0])
        return position_of(row, self.shown)

    def leaders(self) -> Selection:
        """One component for each row on screen."""
        if self.groups is None:
            return self.shown
        return replace(self.selection, rows=self.groups.firsts[self.shown.source_rows()])


@dataclass(frozen=True)
class Landing:
    """Where Esc goes back to."""

    query: str
    level: Level
    row: int
    name: str  # of the row that was entered


@dataclass
class Browsing:
    sight: Sight
    chosen_columns: dict[str, Sequence[str]] = field(default_factory=dict)  # by level
    orders: dict[str, Sequence[str]] = field(default_factory=dict)
    marks: set[int] = field(default_factory=set)  # rows of the source, so they outlast a query
    units: str = STORED_UNITS
    trail: list[Landing] = field(default_factory=list)

    @classmethod
    def of(cls, selection: Selection, columns: Sequence[str] = ()) -> "Browsing":
        total = len(selection.source.table)
        sight = Sight(selection, COMPONENT, selection, total, columns or _columns(selection))
        chosen = {COMPONENT.name: columns} if columns else {}
        return cls(sight, chosen, {COMPONENT.name: selection.order})

    @property
    def selection(self) -> Selection:
        return self.sight.selection

    @property
    def everything(self) -> Selection:
        return self.selection.source.whole

    @property
    def marked(self) -> Selection:
        """The marked rows, even those that the query now hides."""
        rows = self.everything.subset(sorted(self.marks))
        return rows.sort(*self.selection.order)

    def filtered(self, query: str) -> Selection:
        return _sorted(self.everything.select(query), self.orders.get(COMPONENT.name, ()))

    def look(self, selection: Selection, level: Level) -> Sight:
        shown = rolled_up(selection, level)
        if level is not COMPONENT:
            shown = _sorted(shown, self.orders.get(level.name, ()))
        return self._with_columns(selection, level, shown)

    def again(self) -> Sight:
        """The same rows, with the columns as they are now chosen."""
        return self._with_columns(self.selection, self.sight.level, self.sight.shown)

    def resorted(self, name: str) -> Sight:
        """The next of ascending, descending and file order."""
        shown, level = self.sight.shown, self.sight.level
        following = {name: [f"-{name}"], f"-{name}": []}.get(",".join(shown.order), [name])
        whole = len(shown) == len(shown.source.table)
        shown = replace(shown, rows=None if whole else np.sort(shown.source_rows()))
        shown = shown.sort(*following)
        return self._with_columns(shown if level is COMPONENT else self.selection, level, shown)

    def _with_columns(self, selection: Selection, level: Level, shown: Selection) -> Sight:
        chosen = [name for name in self.chosen_columns.get(level.name, ()) if shown.find(name)]
        columns = chosen or _columns(shown, selection)
        if level is not COMPONENT:
            shown.source.table.load(columns[:_WORKED_OUT_AHEAD])
        return Sight(selection, level, shown, count_all(selection.source, level), columns)


def _sorted(rows: Selection, order: Sequence[str]) -> Selection:
    return rows.sort(*(key for key in order if rows.find(key.lstrip("-"))))


def _columns(shown: Selection, selection: Selection | None = None) -> list[str]:
    """The usual ones, with any warning and any unusual one in use up front, in view."""
    usual = usual_columns(shown)
    in_use = columns_in_use(replace(shown, query=(selection or shown).query))
    added = [*telling_columns(shown), *(name for name in in_use if name not in (*usual, "EVID"))]
    return list(dict.fromkeys([*usual[:1], *added, *usual[1:]]))


def position_of(source_row: int, selection: Selection) -> int | None:
    found = np.flatnonzero(selection.source_rows() == source_row)
    return int(found[0]) if found.size else None


def command_line(command: str, selection: Selection, *flags: str) -> str:
    """The shell command that works on the same rows."""
    source = selection.source
    words = ["smtui", command, *(str(path) for path in source.paths)]
    for name, value in asdict(source.options).items():
        words += [] if value is None else [f"--{name.replace('_', '-')}", str(value)]
    if selection.query:
        words += ["--where", selection.query]
    return " ".join(map(_quote, [*words, *flags]))


def _quote(word: str) -> str:
    """A query's own single quotes are easier to read inside double ones."""
    if "'" in word and not set(word) & set('"$`\\!'):
        return f'"{word}"'
    return shlex.quote(word)
