"""The measures that a database holds for a selection, in the columns that `measure` gives."""

from smtui.batch.run import NOT_ACCELERATION, measure_fields
from smtui.catalog.selection import Selection
from smtui.model.field import Field
from smtui.model.report import Report
from smtui.model.table import Column, Rows, Table, make_column
from smtui.sources.opening import open_source


def stored_measures(selection: Selection, report: Report, pulse: bool = False) -> Table:
    """The selected rows that have measures, from the database as it stands now."""
    source = selection.source
    now = open_source(source.paths, source.options)
    types = selection.texts("DATATYPE").tolist()
    report.skipped[NOT_ACCELERATION] += sum(each[:1].upper() in ("V", "D") for each in types)
    if not now.find("PGA"):
        return _MeasureColumns(now.subset([]), pulse)
    measured = now.select("not missing(PGA) or not missing(QUALITY)")
    places = {recid: place for place, recid in enumerate(measured.texts("RECID").tolist())}
    recids = selection.texts("RECID").tolist()
    rows = measured.subset([places[each] for each in recids if each in places])
    return _MeasureColumns(rows, pulse)


class _MeasureColumns(Table):
    """A selection that lists only its measures, though it answers to every name."""

    def __init__(self, selection: Selection, pulse: bool) -> None:
        self.fields = measure_fields(pulse)
        self._selection = selection

    def __len__(self) -> int:
        return len(self._selection)

    @property
    def known_fields(self) -> tuple[Field, ...]:
        return (*self._selection.known_fields, *self.fields)

    def read(self, field: Field, rows: Rows | None) -> Column:
        return self._selection.column(field.name, rows) if len(self) else make_column(field, [])
