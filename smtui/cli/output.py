"""Tables to stdout or to a file: --format, --save, --columns and --force."""

import sys
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import wraps
from itertools import chain, repeat
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from smtui.cli.messages import tell, tell_notices
from smtui.cli.options import PATH, Command, force_option, out_units_option, split_list, stack
from smtui.errors import UsageError
from smtui.model.units import STORED_UNITS
from smtui.system.files import refuse_existing

if TYPE_CHECKING:
    from smtui.model.table import Table
    from smtui.text.grid import ColumnStyle

_SUFFIXES = (".csv", ".json", ".dbf", ".png", ".svg", ".pdf")
_GAP = "  "


@dataclass(frozen=True)
class Output:
    format: str = "table"
    save: Path | None = None
    force: bool = False
    columns: tuple[str, ...] = ()
    units: str = STORED_UNITS

    def write(self, result: "Table | Iterable[Table]", usual: Sequence[str] = ()) -> None:
        """Print or save a table, or one that comes in parts.

        `usual` are the columns of the printed table, where all would be too many.
        """
        from smtui.formats.writers.tables import Projection, save_table, write_csv, write_json
        from smtui.model.table import Table

        parts = [result] if isinstance(result, Table) else result
        if names := self.columns or (usual if self.format == "table" and not self.save else ()):
            parts = (Projection(part, names) for part in parts)
        if "CAV" in map(str.upper, names):
            from smtui.model.measures import CAV_NOTICE

            tell_notices([CAV_NOTICE])
        if self.units != STORED_UNITS:
            from smtui.formats.writers.tables import stating_units

            suffix = self.save.suffix.lower() if self.save else f".{self.format}"
            parts = (stating_units(part, self.units, suffix) for part in parts)
        if self.save:
            notices = save_table(parts, self.save, self.force)
            _stop_progress()
            tell_notices(notices)
            tell(f"saved {self.save}")
            return
        if sys.stdout.isatty():
            parts = _with_progress_stopped(parts)
        {"table": print_table, "csv": write_csv, "json": write_json}[self.format](parts, sys.stdout)


def output_options(command: Command) -> Command:
    """Passes `output: Output`."""

    @stack(
        click.option("--columns", "-c", metavar="A,B", help="The columns to give, in order."),
        click.option(
            "--format",
            "-f",
            "style",
            type=click.Choice(["table", "csv", "json"], case_sensitive=False),
            default="table",
            help="How to print the rows.",
        ),
        click.option(
            "--save", type=PATH, metavar="FILE", help="Write a file; its suffix names the format."
        ),
        out_units_option,
        force_option,
    )
    @wraps(command)
    def wrapper(
        columns: str | None,
        style: str,
        save: Path | None,
        force: bool,
        out_units: str,
        **values: Any,
    ) -> None:
        if save:
            if save.suffix.lower() not in _SUFFIXES:
                raise UsageError(
                    f"cannot tell a format from the name {save}: use .csv, .json or .dbf for "
                    "rows, and .png, .svg or .pdf for a chart"
                )
            refuse_existing(save, force)
        command(output=Output(style, save, force, tuple(split_list(columns)), out_units), **values)

    return wrapper


def print_table(parts: "Iterable[Table]", stream: Any) -> None:
    """Aligned columns under their names and units. Columns widen if later rows need it."""
    from smtui.model.table import cells
    from smtui.text.grid import ColumnStyle

    styles: list[ColumnStyle] = []
    fields = None
    for table in parts:
        fields = table.fields
        for block in table.blocks():
            columns = [cells(table.read(field, block)) for field in fields]
            before = chain(styles, repeat(None))
            fitted = list(map(ColumnStyle.fit, fields, columns, before))
            if not styles:
                _print_headings(fitted, stream)
            styles = fitted
            texts = [
                [style.pad(style.text(value)) for value in column]
                for style, column in zip(styles, columns, strict=True)
            ]
            stream.writelines(_GAP.join(row).rstrip() + "\n" for row in zip(*texts, strict=True))
    if fields and not styles:
        _print_headings([ColumnStyle.fit(field, []) for field in fields], stream)


def _print_headings(styles: "Sequence[ColumnStyle]", stream: Any) -> None:
    for line in range(2):
        if text := _GAP.join(style.pad(style.headings[line]) for style in styles).rstrip():
            stream.write(text + "\n")


def _stop_progress() -> None:
    if progress := click.get_current_context().meta.get("progress"):
        progress.stop()


def _with_progress_stopped(parts: "Iterable[Table]") -> "Iterable[Table]":
    """Rows that reach the terminal are their own sign of progress, and a bar would cut them."""
    for part in parts:
        _stop_progress()
        yield part
