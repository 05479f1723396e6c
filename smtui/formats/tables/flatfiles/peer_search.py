"""The report of a search of PEER's ground-motion database, _SearchResults.csv.

It has the search's criteria, a row for each record, and then tables of spectra in g with a column
for each record. One of those is scaled to the search's target.
"""

import csv
import re
from collections import abc
from dataclasses import dataclass, field

import numpy as np

from smtui.errors import DataError
from smtui.formats.tables.cells import CELL_END, Cells
from smtui.formats.tables.columns import TextTable, make_table, scaled
from smtui.formats.tables.flatfiles import derived
from smtui.formats.tables.flatfiles.mapping import Mapping, fold
from smtui.formats.tables.layout import Row, lines_of, split_rows
from smtui.formats.tables.values import is_number, read_numbers
from smtui.identity import keys
from smtui.model.measures import spectral_name
from smtui.model.table import Floats, Table
from smtui.model.units import G

RSN = "Record Sequence Number"

_HEADINGS = re.compile(rf'(?i){RSN}[" ]*([,;\t]).{{0,600}}Horizontal-1 Acc')
_SPECTRUM = re.compile(r"RSN-?(\d+) (.+?) pSa \(g\)", re.IGNORECASE)
_FAULTS = {
    "strikeslip": "1", "normal": "2", "normaloblique": "3", "reverse": "4", "reverseoblique": "5",
}  # fmt: skip
_CHANNELS = {"h1": "U_", "h2": "V_", "vertical": "W_"}  # as ESM's flatfile names them
_COMPONENTS = {"horizontal1": "h1", "horizontal2": "h2", "v": "vertical", "gm": "geomean"}
_TAKEN = {
    "MO": "Magnitude",
    "MW": "Magnitude",
    "RJB": "Rjb (km)",
    "RRUP": "Rrup (km)",
    "VS30": "Vs30 (m/sec)",
    "D5_75": "5-75% Duration (sec)",
    "D5_95": "5-95% Duration (sec)",
}
_SHORT_NAMES = {
    "Result ID": "RESULT",
    "Spectral Ordinate": "ORDINATE",
    RSN: "RSN",
    "Mean Squared Error": "PEER_MSE",
    "Scale Factor": "PEER_SCALE",
    "Initial-search Scale Factor": "INIT_SCALE",
    "Tp-Pulse Period (sec)": "PEER_TP",
    "Horizontal-1 Acc. Filename": "FILE_H1",
    "Horizontal-2 Acc. Filename": "FILE_H2",
    "Vertical Acc. Filename": "FILE_V",
}


@dataclass
class Section:
    title: str
    headings: list[str]
    rows: list[Row] = field(default_factory=list)


def is_report(start: str) -> bool:
    return "Horizontal-1" in start and bool(_HEADINGS.search(start))


class Report:
    """`text` has LF line ends."""

    def __init__(self, text: str, name: str) -> None:
        found = _HEADINGS.search(text)
        self._name, self._separator = name, found[1] if found else ","
        self._damping = 5.0
        self._sections: list[Section] = []
        try:
            self._part(text)
        except csv.Error as error:
            raise DataError(f"{name}: {error}. Download the search's results again") from None

    def records(self, *, spectra: bool = True) -> Table:
        """A catalog of the records as they were recorded, whatever the search scaled them by."""
        listed = next((each for each in self._sections if RSN in each.headings), None)
        if listed is None:
            raise DataError(f"{self._name} lists no records. Download the search's results again")
        flatfile = Mapping(self._table(listed), (-999.0,), _SHORT_NAMES)
        _fill(flatfile)
        if spectra:
            self._put_spectra(flatfile)
        return flatfile.finish()

    def target(self) -> tuple[Floats, Floats] | None:
        """The periods, and the pseudo-accelerations in cm/s2, that the search aimed at."""
        for section in self._sections:
            if "Target pSa (g)" in section.headings and self._damping == 5:
                table = Mapping(self._table(section), (), {})
                return table.numbers("Period (sec)"), table.numbers("Target pSa (g)") * G
        return None

    def _part(self, text: str) -> None:
        title, section = "", None
        for line, given in split_rows(lines_of(text), self._separator):
            # A spreadsheet keeps PEER's quotation marks as a part of the name.
            cells = [cell.strip().strip('"').strip() for cell in given] or [""]
            if cells[0].startswith("--"):
                title, section = cells[0].strip("- "), None
            elif cells[0].lower() == "damping ratio:" and is_number("".join(cells[1:2])):
                self._damping = round(float(read_numbers(cells[1:2], ".")[0]) * 100, 6)
            elif RSN in cells or cells[0] == "Period (sec)":
                self._sections.append(section := Section(title, cells))
            elif section and any(map(is_number, cells[:3])):
                section.rows.append((line, cells))

    def _table(self, section: Section) -> TextTable:
        width = max(place for place, heading in enumerate(section.headings, 1) if heading)
        for line, cells in section.rows:
            if any(cells[width:]) or (len(cells) < width and RSN in section.headings):
                raise DataError(
                    f"{self._name}, line {line}: there are {len(cells)} cells under {width} "
                    "headings. Download the search's results again"
                )
        rows = [cells + [""] * (width - len(cells)) for _, cells in section.rows]
        columns = [CELL_END.join(cells[place] for cells in rows) for place in range(width)]
        lines = np.array([line for line, _ in section.rows], int)
        cut = Cells(self._name, self._separator, section.headings[:width], columns, lines)
        return make_table(cut, ())

    def _put_spectra(self, flatfile: Mapping) -> None:
        spectra = self._spectra(flatfile)
        component = next((name for name in spectra if name not in _CHANNELS), "")
        if not component and len(asked := set(flatfile.texts("Spectral Ordinate"))) == 1:
            component = _component(asked.pop())
        if "h1" in spectra and "h2" in spectra:  # these give more digits than a scale factor has
            if component not in (*spectra, "srss"):
                component = "geomean"
            if component in ("srss", "geomean"):
                pairs = ((t, one, spectra["h2"].get(t, np.nan)) for t, one in spectra["h1"].items())
                spectra[component] = {
                    t: np.hypot(one, other) if component == "srss" else np.sqrt(one * other)
                    for t, one, other in pairs
                }
        if component not in spectra:
            return
        flatfile.put_component(flatfile.throughout(component))
        letter = flatfile.spectrum_letter(self._damping)
        for name, prefix in ((component, ""), *_CHANNELS.items()):
            for period, values in spectra.get(name, {}).items():
                flatfile.put(prefix + letter + spectral_name(period)[1:], scaled(values, G))

    def _spectra(self, flatfile: Mapping) -> dict[str, dict[float, Floats]]:
        """Each row's unscaled ordinate in g, by component and period."""
        numbers = np.array(flatfile.texts(RSN))
        spectra: dict[str, dict[float, Floats]] = {}
        for section in (each for each in self._sections if RSN not in each.headings):
            table = Mapping(self._table(section), (-999.0,), {})
            periods, grids = table.numbers("Period (sec)"), {}
            for found in filter(None, map(_SPECTRUM.fullmatch, table.headings)):
                if (name := _component(found[2])) not in grids:
                    grids[name] = np.full((len(periods), len(numbers)), np.nan)
                grids[name][:, numbers == found[1]] = table.numbers(found[0])[:, None]
            is_scaled = not re.match("(?i)unscaled", section.title) and section.title
            factors = flatfile.numbers("Scale Factor") if is_scaled else np.ones(len(numbers))
            for name, grid in grids.items():
                unscaled = np.where(grid > 0, grid, np.nan) / np.where(factors > 0, factors, np.nan)
                spectra[name] = dict(zip(periods.tolist(), unscaled, strict=True))
            flatfile.notices += table.notices
        return spectra


def _component(spelled: str) -> str:
    return _COMPONENTS.get(fold(spelled), fold(spelled))


def _fill(flatfile: Mapping) -> None:
    derived.put_recids(flatfile, [f"RSN{number}" for number in flatfile.texts(RSN)])
    for name, heading in _TAKEN.items():
        flatfile.take(name, heading)
    flatfile.take("ARIAS", "Arias Intensity (m/sec)", 100.0)
    usable = flatfile.first("Lowest Useable Frequency (Hz)", "Lowest Usable Frequency (Hz)")
    flatfile.take("FMIN", usable)
    for key, name, heading in (
        ("EVID", "EVNAME", "Earthquake Name"),
        ("STID", "STNAME", "Station Name"),
    ):
        names = [text.replace("_ ", ", ") for text in flatfile.texts(heading)]  # PEER's commas
        flatfile.put(name, names)
        flatfile.put(key, _keys(names))
        flatfile.drop(heading)
    flatfile.put("MTYPE", np.where(np.isnan(flatfile.made("MO")), "", "Mw").tolist())
    flatfile.put("FAULT", [_FAULTS.get(fold(name), "") for name in flatfile.texts("Mechanism")])
    derived.put_distance(flatfile, ("RRUP", "D4"))


def _keys(names: abc.Sequence[str]) -> list[str]:
    """The report has no keys, so each is made of its name."""
    taken = keys.KeySet()
    made = {
        name: taken.claim(keys.shorten("".join(name.upper().split())))
        for name in sorted(set(names) - {""})
    }
    return [made.get(name, "") for name in names]
