"""Tables from workbooks: xlsx, xlsm, xlsb, xls and ods. Calamine reads the values."""

import io

from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from altkit._errors import InputError, choices
from altkit._io.grid import HEAD_ROWS, find_header_row, grid_table
from altkit._io.headers import Wanted
from altkit._io.options import option
from altkit._io.sheet_errors import Inspected
from altkit._io.table import Table, is_panic, listed

Rows = list[list[object]]


def workbook_table(
    content: bytes, source: str, wanted: Wanted, sheet: str | int | None, keyword: str
) -> Table:
    """`keyword` is the option that chooses the sheet."""
    try:
        inspected = Inspected(content, source)
        book = CalamineWorkbook.from_filelike(io.BytesIO(inspected.content))
        names = [
            about.name
            for about in book.sheets_metadata
            if about.visible == SheetVisibleEnum.Visible and about.typ == SheetTypeEnum.WorkSheet
        ]
        if sheet is not None:
            names = [_chosen_sheet(book.sheet_names, sheet, source, keyword)]
        sheets = {name: _rows(book, name, inspected) for name in names}
    except BaseException as error:
        if isinstance(error, InputError) or not (isinstance(error, Exception) or is_panic(error)):
            raise
        raise InputError(
            f"{source} is not a readable workbook ({error}). If it has a password, take that off; "
            "or save it again as xlsx or CSV."
        ) from None
    name = _only_sheet(sheets, wanted, source, keyword)
    table = grid_table(iter(sheets[name]), f"{source}, sheet {name!r}", wanted)
    if sheet is None and len(book.sheet_names) > 1:
        others = listed(other for other in book.sheet_names if other != name)
        table.notes.insert(
            0, f"Sheet {name!r} was read. These are hidden, or lack its columns: {others}."
        )
    return table


def _rows(book: CalamineWorkbook, name: str, inspected: Inspected) -> Rows:
    """A sheet's rows from A1 on, with the errors that Calamine leaves empty put back."""
    errors = inspected.errors(name)
    sheet = book.get_sheet_by_name(name)
    if not sheet.height:
        return []
    rows: Rows = [list(row) for row in sheet.to_python(skip_empty_area=False)]
    for (row, column), text in errors.items():
        if row < len(rows) and column < len(rows[row]) and rows[row][column] == "":
            rows[row][column] = text
    return rows if any(cell != "" for row in rows for cell in row) else []


def _only_sheet(sheets: dict[str, Rows], wanted: Wanted, source: str, keyword: str) -> str:
    filled = [name for name, rows in sheets.items() if rows]
    if not filled:
        raise InputError(f"{source} is empty. It needs a sheet with a header and rows of data.")
    sure = {name: find_header_row(sheets[name][:HEAD_ROWS], wanted)[1][0] for name in filled}
    fitting = [name for name in filled if sure[name] == max(sure.values())]
    if len(fitting) > 1:
        raise InputError(
            f"{source} has several sheets: {listed(filled)}. Choose one with {option(keyword)}, "
            "or save it as a file of its own."
        )
    return fitting[0]


def _chosen_sheet(names: list[str], sheet: str | int, source: str, keyword: str) -> str:
    if sheet in names:
        return str(sheet)
    wanted = str(sheet).strip().casefold()
    by_position = {str(position): name for position, name in enumerate(names, start=1)}
    by_name = {name.strip().casefold(): name for name in names if isinstance(sheet, str)}
    if name := by_name.get(wanted) or by_position.get(wanted):
        return name
    raise InputError(
        f"{source} has no sheet {sheet!r}. Give {option(keyword)} a name, or a position "
        f"counted from 1. {choices(sheet, names)}"
    )
