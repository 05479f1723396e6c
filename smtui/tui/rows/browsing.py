"""What the user has chosen in the catalog: the rows, their order, the columns and the marks."""

import shlex
from collections.abc import Sequence
from dataclasses import asdict, dataclass, field, replace

import numpy as np

from smtui.catalog.default_columns import columns_in_use, default_columns
from smtui.catalog.selection import Selection


@dataclass
class Browsing:
    selection: Selection
    chosen_columns: Sequence[str] = ()
    marks: set[int] = field(default_factory=set)  # rows of the source, so they outlast a query

    @property
    def everything(self) -> Selection:
        return Selection(self.selection.source)

    @property
    def columns(self) -> Sequence[str]:
        """The user's choice. Else the usual ones, with any unusual one in use up front, in view."""
        if self.chosen_columns:
            return self.chosen_columns
        usual = default_columns(self.everything)
        added = [name for name in columns_in_use(self.selection) if name not in usual]
        return [*usual[:1], *added, *usual[1:]]

    @property
    def marked(self) -> Selection:
        """The marked rows, even those that the query now hides."""
        rows = self.everything.subset(sorted(self.marks))
        return rows.sort(*self.selection.order)

    def filtered(self, query: str) -> Selection:
        return self.everything.select(query).sort(*self.selection.order)

    def resorted(self, name: str) -> Selection:
        """The next of ascending, descending and file order."""
        selection = self.selection
        following = {name: [f"-{name}"], f"-{name}": []}.get(",".join(selection.order), [name])
        whole = len(selection) == len(selection.source.table)
        rows = None if whole else np.sort(selection.source_rows())
        return replace(selection, rows=rows).sort(*following)

    def source_row(self, position: int) -> int:
        return int(self.selection.source_rows([position])[0])

    def position_in(self, selection: Selection, position: int) -> int:
        """Where this selection's row stands in another, or 0 if it is not there."""
        if not len(self.selection):
            return 0
        return position_of(self.source_row(position), selection) or 0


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
