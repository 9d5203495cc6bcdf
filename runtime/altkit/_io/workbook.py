"""Tables from xlsx workbooks.

Calamine reads the values. It gives an empty cell for an error such as #DIV/0!, and allocates the
whole rectangle that a sheet's cells span, so the sheet's XML is scanned for both beforehand.
"""

import io
import posixpath
import re
import zipfile
import zlib
from typing import Any
from xml.etree import ElementTree

from python_calamine import CalamineError, CalamineWorkbook

from altkit._errors import InputError, choices
from altkit._io.grid import HEAD_ROWS, find_header_row, grid_table
from altkit._io.headers import Wanted
from altkit._io.options import option
from altkit._io.table import Table, listed

from . import limits

Rows = list[list[Any]]

_CELL = rb"<(?:\w+:)?c(?=\s)"
_ADDRESS = rb"""(?=[^>]*?\sr=["']([A-Z]+)(\d+))"""
_ANY_VALUE = re.compile(rb"<(?:\w+:)?(?:v|is|f)[\s>]")
_FILLED_CELL = re.compile(_CELL + _ADDRESS + rb"[^>]*+(?<!/)>")
_ERROR_TYPE = re.compile(rb"""t=["']e["']""")
_FORMULA = re.compile(rb"<(?:\w+:)?f[\s>/]")
_WHOLE_CELL = re.compile(
    _CELL + _ADDRESS + rb"""(?=[^>]*?\st=["'](\w+))?[^>]*+(?<!/)>(.*?)</(?:\w+:)?c>""", re.DOTALL
)
_VALUE = re.compile(rb"<(?:\w+:)?v(?:\s[^>]*)?>([^<]+)")
_UNREADABLE = (
    CalamineError,
    ElementTree.ParseError,
    zipfile.BadZipFile,
    zlib.error,
    EOFError,
    KeyError,
    RuntimeError,
)


def workbook_table(
    content: bytes, source: str, wanted: Wanted, sheet: str | int | None, keyword: str
) -> Table:
    """`keyword` is the option that chooses the sheet."""
    try:
        archive = zipfile.ZipFile(io.BytesIO(content))
        if (size := sum(part.file_size for part in archive.infolist())) > limits.MAX_UNPACKED_BYTES:
            raise InputError(
                f"{source} unpacks to {size:,} bytes, over the limit of "
                f"{limits.MAX_UNPACKED_BYTES:,}. Save the sheet as CSV."
            )
        parts, hidden = _sheets(archive)
        if sheet is None:
            names = [
                name for name in parts if name not in hidden and "chartsheets" not in parts[name]
            ]
        else:
            names = [_chosen_sheet(list(parts), sheet, source, keyword)]
        book = CalamineWorkbook.from_filelike(io.BytesIO(content))
        sheets = {
            name: _rows(book, name, archive.read(parts[name]), f"{source}, sheet {name!r}")
            for name in names
        }
    except _UNREADABLE as error:
        raise InputError(
            f"{source} is not a readable xlsx workbook ({error}). Save it again as xlsx or CSV."
        ) from None
    name = _only_sheet(sheets, wanted, source, keyword)
    table = grid_table(iter(sheets[name]), f"{source}, sheet {name!r}", wanted)
    if sheet is None and len(parts) > 1:
        others = listed(other for other in parts if other != name)
        table.notes.insert(
            0, f"Sheet {name!r} was read. These are hidden, or lack its columns: {others}."
        )
    return table


def _sheets(archive: zipfile.ZipFile) -> tuple[dict[str, str], set[str]]:
    """Each sheet's file in the archive, and the names of the hidden sheets."""
    links = ElementTree.fromstring(archive.read("xl/_rels/workbook.xml.rels"))
    targets = {link.attrib["Id"]: link.attrib["Target"] for link in links}
    parts, hidden = {}, set()
    for sheet in ElementTree.fromstring(archive.read("xl/workbook.xml")).iterfind(".//{*}sheet"):
        about = {key.rpartition("}")[2]: value for key, value in sheet.items()}
        parts[about["name"]] = posixpath.join("/xl", targets[about["id"]]).lstrip("/")
        if about.get("state", "visible") != "visible":
            hidden.add(about["name"])
    return parts, hidden


def _only_sheet(sheets: dict[str, Rows], wanted: Wanted, source: str, keyword: str) -> str:
    filled = [name for name, rows in sheets.items() if rows]
    if not filled:
        raise InputError(f"{source} is empty. It needs a sheet with a header and rows of data.")
    fitting = [name for name in filled if find_header_row(sheets[name][:HEAD_ROWS], wanted)[1]]
    if len(fitting or filled) > 1:
        raise InputError(
            f"{source} has several sheets: {listed(filled)}. Choose one with {option(keyword)}."
        )
    return (fitting or filled)[0]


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


def _column_number(letters: bytes) -> int:
    number = 0
    for letter in letters:
        number = 26 * number + letter - ord("A") + 1
    return number


def _scan(xml: bytes, place: str) -> dict[int, dict[int, str]]:
    """Check a sheet's extent, and return row -> column -> text for its cells without a value."""
    height = width = start = 0
    while start < len(xml):
        end = xml.find(b"row>", start + 2**16) + 1 or len(xml)
        if addresses := _FILLED_CELL.findall(xml, start, end):
            letters, numbers = map(set, zip(*addresses, strict=True))
            height = max(height, *map(int, numbers))
            width = max(width, *map(_column_number, letters))
        start = end
    if height * width > limits.MAX_SHEET_CELLS:
        raise InputError(
            f"{place} spans {height:,} rows and {width:,} columns, over the limit of "
            f"{limits.MAX_SHEET_CELLS:,} cells. Delete stray cells far from the data."
        )
    spoilt: dict[int, dict[int, str]] = {}
    if _ERROR_TYPE.search(xml) or _FORMULA.search(xml):
        for cell in _WHOLE_CELL.finditer(xml):
            column, row, kind, inside = cell.groups()
            value = _VALUE.search(inside)
            if kind == b"e":
                text = value[1].decode(errors="replace") if value else "#VALUE!"
            elif not value and kind not in (b"str", b"inlineStr") and _FORMULA.search(inside):
                text = "#FORMULA WITHOUT A SAVED VALUE!"
            else:
                continue
            spoilt.setdefault(int(row) - 1, {})[_column_number(column) - 1] = text
    return spoilt


def _rows(book: CalamineWorkbook, name: str, xml: bytes, place: str) -> Rows:
    """A sheet's rows from A1 on, with the cells that Calamine leaves empty put back."""
    if not _ANY_VALUE.search(xml):
        return []
    spoilt = _scan(xml, place)
    rows: Rows = book.get_sheet_by_name(name).to_python(skip_empty_area=False)
    if not spoilt:
        return rows
    width = max(len(rows[0]) if rows else 0, 1 + max(map(max, spoilt.values())))
    rows.extend([] for _ in range(len(rows), max(spoilt) + 1))
    for number, row in enumerate(rows):
        row.extend([""] * (width - len(row)))
        for column, text in spoilt.get(number, {}).items():
            row[column] = text
    return rows
