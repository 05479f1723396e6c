"""A suite as a PDF to hand over: its rule, verdict, table, spectra and traces."""

import textwrap
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import zip_longest
from pathlib import Path
from typing import Any

import numpy as np

from smtui import __version__
from smtui.analysis.suites.candidates import has_waveforms
from smtui.analysis.suites.hand_over import scaled_record
from smtui.analysis.suites.naming import names_of
from smtui.analysis.suites.suite import Suite
from smtui.charts.adjustment import adjustment_figure
from smtui.charts.conversion import shown_as
from smtui.charts.drawing.chart import Axis, Chart, Figure, Trace
from smtui.charts.drawing.image import check_name, compose, styled
from smtui.charts.suites import fit_chart, spectra_chart, verdict_colour
from smtui.model.component import Component
from smtui.model.out_units import conversion
from smtui.model.report import Report
from smtui.model.table import Table, cells
from smtui.model.units import MOTIONS
from smtui.system.files import new_file
from smtui.text.display import MISSING, printable, show
from smtui.text.grid import width_of

_PAGE = (8.27, 11.69)  # inches: A4
_MARGIN, _FOOT = 0.75, 0.9  # inches
_LETTERS = 102  # in a line of prose
_CELLS = 112  # in a line of a table
_RECORDS_ON_A_PAGE, _CHANGES_ON_A_PAGE = 6, 8
_COLOURS = {"green": "#00753a", "yellow": "#a05a00", "red": "#c00020"}
_OF_RATIOS = (
    "A ratio is after matching over before, for the horizontal that changed more. "
    "Duration and pulse are as recorded."
)
_MONOSPACE = "DejaVu Sans Mono"
# A table's columns: the heading, and a number's format or the most letters on a line of a text.
_RECORDS: dict[str, tuple[str, str | int]] = {
    "RANK": ("No.", ".0f"),
    "RECID": ("Record", 24),
    "ROW": ("Row", ".0f"),
    "SCALE": ("Factor", ".4g"),
    "MISFIT": ("Misfit", ".3f"),
    "MATCHED": ("Matched", 5),
    "D5_95": ("D5-95 (s)", ".1f"),
    "PULSE": ("Pulse", 5),
    "TP": ("Tp (s)", ".2f"),
    "PGVRATIO": ("PGV ratio", ".2f"),
    "PGDRATIO": ("PGD ratio", ".2f"),
    "ARIASRATIO": ("Arias ratio", ".2f"),
}
_ORIGINS: dict[str, tuple[str, str | int]] = {
    "RANK": ("No.", ".0f"),
    "EVID": ("Earthquake", 12),
    "EVNAME": ("", 26),
    "MO": ("M", ".2f"),
    "STID": ("Station", 12),
    "STNAME": ("", 34),
    "DIST": ("R (km)", ".1f"),
    "VS30": ("Vs30", ".0f"),
}
_FILES: dict[str, tuple[str, str | int]] = {
    "RANK": ("No.", ".0f"),
    "FILE_H1": ("Horizontal 1", 40),
    "FILE_H2": ("Horizontal 2", 40),
    "FILE_V": ("Vertical", 40),
    "SMPRATE": ("Step (s)", ".6g"),
    "NSAMP": ("Count", ".0f"),
    "UNITS": ("Unit", 6),
}


def save_report(
    suite: Suite, table: Table, path: Path, units: str, command: str = "", force: bool = False
) -> list[str]:
    """`table` is the one in suite.csv, and `command` what made the suite. Gives notices."""
    check_name(path)
    with styled() as notices, new_file(path, force) as draft:
        from matplotlib.backends.backend_pdf import PdfPages

        about = {"Title": "Suite of ground motions", "Creator": f"smtui {__version__}"}
        with PdfPages(draft, metadata=about) as document:  # type: ignore[no-untyped-call, unused-ignore]
            for number, page in enumerate(_pages(suite, table, units, command), 1):
                foot = f"smtui {__version__}    {printable(suite.target.name)[:100]}"
                _put(page, _MARGIN, 0.5, foot, size=7, color="0.4")
                _put(page, _PAGE[0] - _MARGIN, 0.5, str(number), size=7, color="0.4", ha="right")
                document.savefig(page)  # type: ignore[no-untyped-call, unused-ignore]
    return notices


def _pages(suite: Suite, table: Table, units: str, command: str) -> Iterator[Any]:
    yield from _text_pages(suite, table, command)
    charts = spectra_chart(suite), fit_chart(suite)
    yield _chart_page(
        "Scaled spectra, at 5% damping", shown_as(Figure(charts, share_x=True), units), 2
    )
    if not has_waveforms(suite.rows):
        return
    for first in range(0, len(suite.rows), _RECORDS_ON_A_PAGE):
        places = range(first, min(first + _RECORDS_ON_A_PAGE, len(suite.rows)))
        traces = tuple(chart for place in places for chart in _traces(suite, place, units))
        figure = Figure(traces, columns=3, share_y=True)
        matched = " (the horizontals are spectrally matched)" * bool(suite.matched.all())
        yield _chart_page(f"Accelerations, as exported{matched}", figure, _RECORDS_ON_A_PAGE)
    if suite.is_adjusted:
        rows = [row for place in range(len(suite.rows)) for row in _changes(suite, place)]
        for first in range(0, len(rows), _CHANGES_ON_A_PAGE):
            shown = tuple(x for row in rows[first : first + _CHANGES_ON_A_PAGE] for x in row)
            heading = "Each horizontal before matching (black) and after, with the factor applied"
            yield _chart_page(
                heading, shown_as(Figure(shown, columns=3), units), _CHANGES_ON_A_PAGE, 0.55
            )


def _changes(suite: Suite, place: int) -> list[list[Chart]]:
    """A row for each horizontal: its acceleration, velocity and displacement."""
    rows = []
    for done in suite.adjustments(place):
        views = (adjustment_figure(done, view).charts for view in MOTIONS.values())
        for component, charts in zip(done.after, zip(*views, strict=True), strict=True):
            titles = f"{place + 1}. {component.recid}", "Velocity", "Displacement"
            rows.append([_bare(*each) for each in zip(charts, titles, strict=True)])
    return rows


def _bare(chart: Chart, title: str) -> Chart:
    """The page's heading serves as its legend."""
    before, after = (replace(each, label="") for each in chart.series if isinstance(each, Trace))
    return replace(chart, series=(replace(before, colour="plain"), after), title=title)


def _put(page: Any, x: float, y: float, text: str, **style: Any) -> None:
    """At inches from the lower left corner."""
    page.text(x / _PAGE[0], y / _PAGE[1], text, va="top", **style)


class _Text:
    """Lines that flow down a page, and on to the next."""

    def __init__(self) -> None:
        self.pages: list[Any] = []
        self._y = 0.0

    def line(self, text: str, size: float = 9, room: float = 0.0, **style: Any) -> None:
        from matplotlib.figure import Figure as Page

        if self._y - room < _FOOT:
            self.pages.append(Page(figsize=_PAGE))
            self._y = _PAGE[1] - _MARGIN
        _put(self.pages[-1], _MARGIN, self._y, text, size=size, **style)
        self._y -= size * 1.45 / 72

    def heading(self, text: str) -> None:
        self._y -= 0.16
        self.line(text, 11, room=0.6, weight="bold")

    def prose(self, text: str, letters: int = _LETTERS, indent: str = "", **style: Any) -> None:
        for line in textwrap.wrap(
            printable(text), letters, subsequent_indent=indent, break_on_hyphens=False
        ):
            self.line(line, **style)

    def table(self, table: Table, columns: dict[str, tuple[str, str | int]], font: Any) -> None:
        first, *lines = _table_lines(table, columns)
        size = 7.2 * min(1.0, _CELLS / max(map(width_of, (first, *lines))))
        self.line(first, size, family=font, weight="bold")
        for line in lines:
            if self._y < _FOOT:
                self.line(first, size, family=font, weight="bold")
            self.line(line, size, family=font)


def _text_pages(suite: Suite, table: Table, command: str) -> list[Any]:
    import matplotlib

    text, verdict = _Text(), suite.verdict
    font = [_MONOSPACE, *matplotlib.rcParams["font.family"]]
    text.line("Suite of ground motions", 16, weight="bold")
    text.prose(f"Target: {suite.target.name}.")
    if verdict:
        own = " to ".join(f"{each:g}" for each in verdict.rule.structure)
        text.prose(f"Structure's period: {own} s.")
    text.prose(f"Source: {suite.rows.source.name}.")
    text.prose(f"Filter: {suite.rows.query or 'none'}")
    text.prose(f"Suite: {suite.headline}.")
    if verdict:
        text.heading("Verdict")
        text.prose(verdict.text, 88, weight="bold", color=_COLOURS[verdict_colour(verdict)])
        for advice in verdict.advice:
            text.prose(advice)
        text.heading("The rule that was applied")
        text.prose(verdict.rule.text)
        text.prose("This is not a certification: check the rule against the code's own text.")
    text.heading("Records")
    text.table(table, _RECORDS, font)
    if suite.is_adjusted:
        text.prose(_OF_RATIOS, 130, size=7.2, color="0.3")
    if any(map(table.find, list(_ORIGINS)[1:])):
        text.heading("Earthquakes and stations")
        text.table(table, _ORIGINS, font)
    if table.find("FILE_H1"):
        is_own = has_waveforms(suite.rows)
        text.heading(
            "Files, with the factors applied" if is_own else "Files to fetch, and then scale"
        )
        text.table(table, _FILES, font)
    if notices := [each for each in (suite.warning, *suite.notices) if each]:
        text.heading("Notes")
        for notice in notices:
            text.prose(f"•  {notice[0].upper()}{notice[1:]}.", indent="    ")
    if command:
        text.heading("The command that makes this suite")
        text.prose(command, _CELLS, "    ", size=7.2, family=font)
    return text.pages


def _table_lines(table: Table, columns: dict[str, tuple[str, str | int]]) -> list[str]:
    """A text that is too long for its column goes on in the next line."""
    laid_out = []
    for name, (heading, form) in columns.items():
        if not (field := table.find(name)):
            continue
        if all(value in (None, "") for value in cells(table.read(field, None))):
            continue
        is_number = isinstance(form, str) and field.kind == "number"
        texts = [[heading]] + [
            [MISSING] if value in (None, "")
            else [format(value, str(form))] if is_number
            else textwrap.wrap(show(field, value), form if isinstance(form, int) else 12) or [""]
            for value in cells(table.read(field, None))
        ]  # fmt: skip
        laid_out.append((texts, max(width_of(x) for cell in texts for x in cell), is_number))
    lines = []
    for row in zip(*(texts for texts, _, _ in laid_out), strict=True):
        for parts in zip_longest(*row, fillvalue=""):
            padded = (
                _padded(part, width, is_number)
                for part, (_, width, is_number) in zip(parts, laid_out, strict=True)
            )
            lines.append("  ".join(padded).rstrip())
    return lines


def _padded(text: str, width: int, is_number: bool) -> str:
    gap = " " * (width - width_of(text))
    return gap + text if is_number else text + gap


def _chart_page(heading: str, figure: Figure, rows: int, gap: float = 0.15) -> Any:
    """The charts on a grid of this many rows, with `gap` inches between its columns.

    Placed by us, they are drawn once and not twice.
    """
    page = compose(figure)
    page.set_layout_engine(None)
    page.set_size_inches(_PAGE)
    _put(page, _MARGIN, _PAGE[1] - _MARGIN, heading, size=11, weight="bold")
    left, top = _MARGIN + 0.6, _PAGE[1] - _MARGIN - 0.6
    across, down = (_PAGE[0] - _MARGIN - left + gap) / figure.columns, (top - _FOOT + 0.2) / rows
    for index, axes in enumerate(page.axes):
        row, column = divmod(index, figure.columns)
        box = left + column * across, top - (row + 1) * down + 0.58, across - gap, down - 0.58
        axes.set_position(np.divide(box, _PAGE * 2))
        if figure.columns > 1:
            axes.tick_params(labelsize=7)
            for label in (axes.xaxis.label, axes.yaxis.label):
                label.set_size(7)
            for side in ("left", "right"):
                axes.set_title(axes.get_title(side).strip(), loc=side, size=7.5, y=1, pad=3)
    return page


def _traces(suite: Suite, place: int, units: str) -> list[Chart]:
    """A row of the page: the two horizontals and the vertical, on one scale."""
    record = scaled_record(suite, place, Report())
    level = [each for each in record if not each.is_vertical]
    level.sort(key=lambda each: (each.number("HORANG") or 0) % 180 >= 90)
    upright = [each for each in record if each.is_vertical]
    shown: Sequence[Component | None] = [*[*level, None, None][:2], next(iter(upright), None)]
    factor, unit = conversion("cm/s2", units)
    name = names_of(suite.rows)[place]
    charts = []
    for column, each in enumerate(shown):
        number = "" if column else f"{place + 1}. "
        if each is None:
            lack = "No vertical" if column == 2 else "No horizontal"
            charts.append(Chart((), title=number and number + name, empty=lack))
            continue
        trace = Trace(each.samples * factor, each.dt, colour="plain")
        axes = Axis("Time (s)"), Axis(unit)
        charts.append(Chart((trace,), *axes, number + each.recid, f"peak {each.peak * factor:.3g}"))
    return charts
