"""Sheets with cells at the side, series along rows or in parts, and clocks that turn or repeat."""

import datetime as dt

import numpy as np
import pytest

from smtui.catalog.open_table import open_table
from smtui.formats.recognition import looks_like_table
from smtui.formats.workbooks.sheets import content_of
from smtui.model.options import ReadOptions
from tests.formats.harness import components, read
from tests.formats.plain.printed import (
    COUNT,
    GAL,
    THREE,
    TIMES,
    G,
    beside,
    is_right,
    refusal,
    table,
)
from tests.formats.workbooks.made import workbook

RECORD = "Time (s),Acc (gal)\n" + table(TIMES, GAL)
SPECTRUM = [["Period (s)", "Sa (g)"], *([n / 20, 0.5] for n in range(1, 41))]
HARMLESS = {
    "a peak": {1: ["PGA", 100]},
    "a peak under its label": {0: ["PGA (gal)"], 1: [100]},
    "a peak beside the headings": {0: ["PGA", 100]},
    "a note": {4: ["checked by the lab"]},
    "a note of two lines": {1: ['"checked\ntwice"', 7]},
    "a note far down": {200: ["<- peak"]},
    "a list": dict(enumerate([["Station", "A"], ["Mw", 6.9], ["dt (s)", 0.01], ["N", 240]], 1)),
    "a spectrum": dict(enumerate(SPECTRUM)),
    "a spectrum lower down": dict(enumerate(SPECTRUM, 3)),
    "a long spectrum": {0: ["Frequency (Hz)", "FAS"]} | {n: [n / 10, 2] for n in range(1, 241)},
}
BEARING = {
    "a factor": {1: ["Scale factor", 0.5]},
    "under its label": {0: ["Scale factor"], 1: [0.5]},
    "beside the headings": {0: ["Scale factor", 0.5]},
    "in the last row": {240: ["SF", 0.5]},
    "in words": {7: ["multiply by 0.5"]},
    "with no label": {7: [0.5]},
    "under a letter": {7: ["K", 0.5]},
}


def record(text, **options):
    data = text.encode() if isinstance(text, str) else text
    assert not looks_like_table(data, ReadOptions(**options))
    return components(data, **options)


@pytest.mark.parametrize("name", HARMLESS)
def test_cells_at_the_side_are_passed_over_and_named(name):
    cells = HARMLESS[name]
    assert is_right(record(beside(RECORD, cells, padded=False)))
    assert is_right(record(beside(RECORD, cells).replace(",", ";").replace(".", ",")))
    assert is_right(record(beside("Acc (gal)\n" + table(GAL), cells), dt=0.01))
    assert "passed over the c" in read(beside(RECORD, cells))[0].understood


@pytest.mark.parametrize("name", BEARING)
def test_a_factor_at_the_side_is_asked_about_unless_the_layout_passes_it_over(name):
    text = beside("Time (s),Acc (gal)\n" + table(TIMES, GAL * 2), BEARING[name])
    assert any(map(is_right, refusal(text)[1]))
    layout = "columns=t:a" + ":-" * (text.partition("\n")[0].count(",") - 1)
    assert is_right(components(text, layout=layout), [GAL * 2])


@pytest.mark.parametrize("time", ["", "#DIV/0!", "about 0"])
def test_a_damaged_first_row_beside_a_note_is_named(time):
    text = beside(RECORD, {1: ["PGA", 100]}).replace("\n0,", f"\n{time},", 1)
    assert not looks_like_table(text.encode())
    assert "line 2" in refusal(text)[0]


def test_a_component_that_starts_late_is_not_taken_for_cells_at_the_side():
    late = [*[""] * 20, *GAL[:100], *[""] * 120]
    assert "a number is missing" in refusal(f"t,N (gal),E (gal)\n{table(TIMES, GAL, late)}")[0]


@pytest.mark.parametrize("separator", ",;\t ")
def test_labelled_rows_are_series(separator):
    text = table(["Time(s)", "NS(gal)"], *zip(TIMES, GAL, strict=True), separator=separator)
    for layout in (None, "transposed"):
        found = record(text, layout=layout)
        assert is_right(found)
        assert found[0].direction == "N"


@pytest.mark.parametrize("rows", [120, 130, 236])
@pytest.mark.parametrize("headings", ["t,a (gal),,t,a (gal)\n", ""])
def test_times_that_carry_on_in_further_columns_are_one_series(rows, headings):
    rest = [[*each[rows:], *[""] * (2 * rows - COUNT)] for each in (TIMES, GAL)]
    text = headings + table(TIMES[:rows], GAL[:rows], [""] * rows, *rest)
    assert is_right(record(text, units="gal"))


@pytest.mark.parametrize("later", [2.39, 2.4, 9])
def test_tables_of_different_times_and_headings_are_asked_about(later):
    text = "t,N (gal),t,E (gal)\n" + table(TIMES, GAL, TIMES + later, GAL)
    assert "several different time columns" in refusal(text)[0]


@pytest.mark.parametrize("width", [2, 3])
def test_a_few_bare_columns_of_noise_are_components(width):
    noise = np.random.default_rng(3).normal(size=(width, 500))
    found = components(table(*noise, separator=" ", field="%.18e"), dt=0.01, units="gal")
    assert is_right(found, noise)
    assert "each is read as a component" in found[0].notices[0]


@pytest.mark.parametrize("count", [2, 3, COUNT])
def test_directions_with_units_beside_a_time_are_no_table(count):
    series = [each[:count] for each in THREE[:2]]
    assert is_right(record("time,N (cm/s2),E (cm/s2)\n" + table(TIMES[:count], *series)), series)


@pytest.mark.parametrize("page", ["cp1251", "cp866"])
def test_headings_in_a_code_page_make_a_record(page):
    text = "Время, с;Ускорение, см/с2\n" + table(TIMES, GAL, separator=";").replace(".", ",")
    assert is_right(record(text.encode(page)))
    assert is_right(record(text.encode(page), encoding=page))


def test_sap2000s_tables():
    function = "TABLE: Function\nName\tTime\tValue\nText\tSec\tUnitless\n"
    function += table(["TH1"] * COUNT, TIMES, GAL, separator="\t")
    assert is_right(record(function, units="gal"))
    assert "names no unit" in refusal(function)[0]
    joint = "TABLE: Joint Accelerations\nJoint\tStepType\tStepNum\tU1\tR1\n"
    joint += "Text\tText\tUnitless\tm/sec2\trad/sec2\n"
    joint += table([12] * COUNT, ["Time"] * COUNT, TIMES, GAL / 100, GAL, separator="\t")
    assert is_right(record(joint))


MOMENTS = [dt.datetime(2023, 2, 6, 23, 59, 59) + dt.timedelta(seconds=each) for each in TIMES]


@pytest.mark.parametrize("form", ["%M:%S.%f", "%H:%M:%S.%f"])
def test_a_clock_that_turns(form):
    assert is_right(record("Time,Acc (gal)\n" + table([f"{x:{form}}" for x in MOMENTS], GAL)))


@pytest.mark.parametrize(
    "times",
    [
        [f"{each:.1f}" for each in TIMES],
        [f"{each:%H:%M:%S}" for each in MOMENTS],
        [f"{44963.5 + each / 86400:.11f}" for each in TIMES],
    ],
    ids=lambda times: times[0],
)
def test_times_that_repeat_or_count_days_are_asked_about(times):
    text = "Time,Acc (gal)\n" + table(times, GAL)
    assert is_right(refusal(text)[1][0])
    assert is_right(record(text, dt=0.01))


def sheet_of(path):
    return content_of(path.read_bytes(), path.name, ReadOptions())


@pytest.mark.parametrize("first", [0, 100])
def test_midnight_in_a_workbook(tmp_path, first):
    rows = [["Time", "Acc (gal)"], *zip(MOMENTS[first:], GAL[first:].tolist(), strict=True)]
    assert is_right(record(sheet_of(workbook(tmp_path / "r.xlsx", rows))), [GAL[first:]])


def formatted(path, rows, code):
    """A workbook whose second column has this format."""
    if path.suffix == ".xls":
        import xlwt

        sheet, style = (book := xlwt.Workbook()).add_sheet("a"), xlwt.easyxf(num_format_str=code)
        for line, (first, second) in enumerate(rows):
            sheet.write(line, 0, first)
            sheet.write(line, 1, second, style)
    else:
        import openpyxl

        book = openpyxl.load_workbook(workbook(path, rows))
        for cell in book.active["B"]:
            cell.number_format = code
    book.save(path)
    return path


@pytest.mark.parametrize("name", ["r.xlsx", "r.xls"])
@pytest.mark.parametrize("code", ["0.00%", "0.000%", "0.000", '0.0"%"'])
def test_cells_that_are_shown_as_percentages(tmp_path, name, code):
    size = G if code.endswith("%") else G / 100
    rows = [["Time (s)", "Acc (%g)"], *zip(TIMES.tolist(), (GAL / size).tolist(), strict=True)]
    data = sheet_of(formatted(tmp_path / name, rows, code))
    assert is_right(refusal(data)[1][0] if size == G else components(data))


def test_a_table_does_not_convert_such_cells(tmp_path):
    path = formatted(tmp_path / "t.xlsx", [["STID", "PGA (%g)"], ["A", 0.32], ["B", 0.1]], "0%")
    found = open_table(path).table
    assert found.read(found.fields[1], None).tolist() == [0.32, 0.1]
    assert found.fields[1].name != "PGA"
    assert "formats cells as percentages" in found.notices[0]


def test_a_count_that_is_one_short_among_larger_decimals():
    loud = np.random.default_rng(0).normal(size=113) * 300
    assert is_right(refusal("112\n" + table(loud), dt=0.01, units="gal")[1][0], [loud])


@pytest.mark.parametrize(
    "headings",
    ["Timestamp,Count,Place,Notes", "No,PGA (g),Place,Notes"],
)
def test_a_table_with_a_sparse_column_stays_a_table(headings):
    uneven = np.cumsum(np.random.default_rng(1).uniform(1, 900, 60))
    notes = ["100 sps" * (row % 9 == 0) for row in range(60)]
    text = f"{headings}\n{table(uneven, np.abs(GAL[:60]), ['Kobe'] * 60, notes)}"
    assert looks_like_table(text.encode())
