"""Workbooks as three other libraries write them."""

import datetime as dt
import io
import zipfile


def workbook(path, rows=None, **sheets):
    """Of the kind that the suffix names. None is an empty cell."""
    sheets = sheets or {"Sheet1": rows}
    {".xlsx": _xlsx, ".xls": _xls, ".ods": _ods}[path.suffix](str(path), sheets)
    return path


def altered(path, part, change):
    """The zipped workbook with `change(bytes)` in place of one part."""
    with (
        zipfile.ZipFile(io.BytesIO(path.read_bytes())) as old,
        zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as new,
    ):
        for name in old.namelist():
            new.writestr(name, change(old.read(name)) if name == part else old.read(name))
    return path


def _xlsx(path, sheets):
    import openpyxl

    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(path)


def _xls(path, sheets):
    import xlwt

    book = xlwt.Workbook()
    styles = {dt.date: "YYYY-MM-DD", dt.time: "hh:mm:ss", dt.datetime: "YYYY-MM-DD hh:mm:ss"}
    styles = {kind: xlwt.easyxf(num_format_str=style) for kind, style in styles.items()}
    for name, rows in sheets.items():
        sheet = book.add_sheet(name)
        for line, row in enumerate(rows):
            for place, cell in enumerate(row):
                if cell is not None:
                    sheet.write(line, place, cell, styles.get(type(cell), xlwt.Style.default_style))
    book.save(path)


def _ods(path, sheets):
    from odf import opendocument, table, text

    def element(cell):
        if isinstance(cell, dt.date):
            return table.TableCell(valuetype="date", datevalue=cell.isoformat())
        if isinstance(cell, dt.time):
            return table.TableCell(valuetype="time", timevalue=f"{cell:PT%HH%MM%SS}")
        if not isinstance(cell, str):
            return table.TableCell(**{} if cell is None else {"valuetype": "float", "value": cell})
        made = table.TableCell(valuetype="string")
        made.addElement(text.P(text=cell))
        return made

    book = opendocument.OpenDocumentSpreadsheet()
    for name, rows in sheets.items():
        book.spreadsheet.addElement(sheet := table.Table(name=name))
        for row in rows:
            sheet.addElement(line := table.TableRow())
            for cell in row or [None]:
                line.addElement(element(cell))
    book.save(path)
