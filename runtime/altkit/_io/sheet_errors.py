"""Look through a workbook for what Calamine does not report.

It gives an empty cell for an error such as #DIV/0!, which in an upper bound would make a survivor,
and it allocates the whole rectangle that a sheet's cells span.
"""

import io
import posixpath
import re
import struct
import zipfile
from collections.abc import Iterator
from xml.etree import ElementTree

from altkit._errors import InputError

from . import limits

Errors = dict[tuple[int, int], str]  # by row and column, from 0

_CELL = rb"<(?:\w+:)?c(?=[\s>])"
_FILLED_CELL = re.compile(_CELL + rb"""(?:(?=[^>]*?\sr=["']([A-Z]+)(\d+)))?[^>]*+(?<!/)>""")
_ROW_NUMBER = re.compile(rb"""<(?:\w+:)?row(?=[^>]*?\sr=["'](\d+))[^>]*+(?<!/)>""")
_WHOLE_CELL = re.compile(rb"<((?:\w+:)?)c(?=[\s>])([^>]*+)(?<!/)>(.*?)</\1c>", re.DOTALL)
_TYPE = re.compile(rb"""\st=["'](\w+)["']""")
_FORMULA = re.compile(rb"<(?:\w+:)?f[\s>/]")
_VALUE = re.compile(rb"<(?:\w+:)?v(?:\s[^>]*)?>([^<]+)")
_MAY_BE_SPOILT = re.compile(rb"""t=["']e["']|""" + _FORMULA.pattern)
_ODS_FORMULA = re.compile(
    rb"<table:table-cell(?=[^>]*table:formula=)([^>]*+)(?<!/)>(.*?)</table:table-cell>", re.DOTALL
)
_ODS_ERROR = re.compile(rb"<text:p>(#[A-Z/0]+[!?]?|Err:\d+)</text:p>")
# The BoolErr and Formula records of [MS-XLS], when they hold an error.
_XLS_ERROR = re.compile(
    rb"\x05\x02\x08\x00(....)..(.)\x01|\x06\x00..(....)..\x02\x00(.)\x00\x00\x00\xff\xff", re.DOTALL
)
_CODES = {
    0: "#NULL!",
    7: "#DIV/0!",
    15: "#VALUE!",
    23: "#REF!",
    29: "#NAME?",
    36: "#NUM!",
    42: "#N/A",
}
# Records of [MS-XLSB]: BrtRowHdr; those of cells with a value; BrtCellError and BrtFmlaError;
# BrtBundleSh.
_XLSB_ROW, _XLSB_CELLS, _XLSB_ERRORS, _XLSB_SHEET = 0, range(2, 12), (3, 11), 156


class Inspected:
    """`content` is the workbook, in which errors have become text if its format is XML."""

    def __init__(self, content: bytes, source: str) -> None:
        self.content, self.source = content, source
        self.parts: dict[str, bytes] = {}
        if not content.startswith(b"PK"):
            return
        archive = zipfile.ZipFile(io.BytesIO(content))
        if (size := sum(part.file_size for part in archive.infolist())) > limits.MAX_UNPACKED_BYTES:
            raise InputError(
                f"{source} unpacks to {size:,} bytes, over the limit of "
                f"{limits.MAX_UNPACKED_BYTES:,}. Save the sheet as CSV."
            )
        files = {name: archive.read(name) for name in archive.namelist()}
        self.binary = "xl/workbook.bin" in files
        if "content.xml" in files:
            mended = {"content.xml": _ODS_FORMULA.sub(_ods_cell, files["content.xml"])}
        else:
            paths = _sheet_paths(files, self.binary)
            self.parts = {name: files[path] for name, path in paths.items() if path in files}
            mended = {
                path: _WHOLE_CELL.sub(_xlsx_cell, files[path])
                for path in paths.values()
                if not self.binary and _MAY_BE_SPOILT.search(files.get(path, b""))
            }
        if any(files[path] != xml for path, xml in mended.items()):
            packed = io.BytesIO()
            with zipfile.ZipFile(packed, "w") as copy:
                for path, part in (files | mended).items():
                    copy.writestr(path, part)
            self.content = packed.getvalue()

    def errors(self, sheet: str) -> Errors:
        """Check a sheet's extent, and return the errors of a binary format."""
        if not self.content.startswith(b"PK"):
            return _xls_errors(self.content)
        if sheet not in self.parts:
            return {}
        part = self.parts[sheet]
        height, width, errors = _xlsb_cells(part) if self.binary else (*_xlsx_extent(part), {})
        if height * width > limits.MAX_SHEET_CELLS or width > limits.MAX_COLUMNS:
            raise InputError(
                f"{self.source}, sheet {sheet!r} spans {height:,} rows and {width:,} columns, over "
                f"the limit of {limits.MAX_SHEET_CELLS:,} cells or {limits.MAX_COLUMNS:,} columns. "
                "Clear stray cells far from the data."
            )
        return errors


def _sheet_paths(files: dict[str, bytes], binary: bool) -> dict[str, str]:
    book = "workbook.bin" if binary else "workbook.xml"
    links = ElementTree.fromstring(files[f"xl/_rels/{book}.rels"])
    targets = {link.attrib["Id"]: link.attrib["Target"] for link in links}
    if binary:
        records = _records(files[f"xl/{book}"])
        sheets = [_xlsb_sheet(body) for kind, body in records if kind == _XLSB_SHEET]
    else:
        listed = ElementTree.fromstring(files[f"xl/{book}"]).iterfind(".//{*}sheet")
        about = [{key.rpartition("}")[2]: value for key, value in s.items()} for s in listed]
        sheets = [(sheet["id"], sheet["name"]) for sheet in about]
    return {
        name: posixpath.join("/xl", targets[link]).lstrip("/")
        for link, name in sheets
        if link in targets
    }


def _xlsx_cell(cell: re.Match[bytes]) -> bytes:
    prefix, attributes, inside = cell.groups()
    kind, value = _TYPE.search(attributes), _VALUE.search(inside)
    if kind and kind[1] == b"e":
        text = value[1] if value else b"#VALUE!"
    elif not value and not (kind and kind[1] in (b"str", b"inlineStr")) and _FORMULA.search(inside):
        text = b"#FORMULA WITHOUT A SAVED VALUE!"
    else:
        return cell[0]
    others = _TYPE.sub(b"", attributes)
    return b'<%bc%b t="str"><%bv>%b</%bv></%bc>' % (prefix, others, prefix, text, prefix, prefix)


def _ods_cell(cell: re.Match[bytes]) -> bytes:
    if not (error := _ODS_ERROR.fullmatch(cell[2].strip())):
        return cell[0]
    others = re.sub(rb'\soffice:[\w-]*value[\w-]*="[^"]*"', b"", cell[1])
    as_text = b'<table:table-cell%b office:value-type="string">%b</table:table-cell>'
    return as_text % (others, error[0])


def _xlsx_extent(xml: bytes) -> tuple[int, int]:
    """The rows and columns that the filled cells span from A1, or a little more."""
    height = width = start = 0
    while start < len(xml):
        end = xml.find(b"row>", start + 2**16) + 1 or len(xml)
        if addresses := _FILLED_CELL.findall(xml, start, end):
            letters, numbers = map(set, zip(*addresses, strict=True))
            if b"" in numbers:  # a cell with no address follows the one before it
                numbers |= {*_ROW_NUMBER.findall(xml, start, end)}
                rows = xml[start:end].split(b"row>")
                width = max(width, *(len(re.findall(_CELL, row)) for row in rows))
                height += len(rows) - 1 if numbers == {b""} else 0
            height = max(height, *(int(number or 0) for number in numbers))
            width = max(width, *map(_column_number, letters))
        start = end
    return height, width


def _column_number(letters: bytes) -> int:
    number = 0
    for letter in letters:
        number = 26 * number + letter - ord("A") + 1
    return number


def _xls_errors(content: bytes) -> Errors:
    """Those of every sheet: only a cell that is empty is taken for one."""
    found = {}
    for record in _XLS_ERROR.finditer(content):
        place, code = record[1] or record[3], (record[2] or record[4])[0]
        if code in _CODES:
            found[struct.unpack("<HH", place)] = _CODES[code]
    return found


def _xlsb_cells(part: bytes) -> tuple[int, int, Errors]:
    row = height = width = 0
    errors = {}
    for kind, body in _records(part):
        if kind == _XLSB_ROW:
            row = int.from_bytes(body[:4], "little")
        elif kind in _XLSB_CELLS:
            column = int.from_bytes(body[:4], "little")
            height, width = max(height, row + 1), max(width, column + 1)
            if kind in _XLSB_ERRORS:
                errors[row, column] = _CODES.get(body[8], "#VALUE!")
    return height, width, errors


def _xlsb_sheet(body: bytes) -> tuple[str, str]:
    """The link and the name in a BrtBundleSh record: two counted strings after eight bytes."""
    end = 12 + 2 * int.from_bytes(body[8:12], "little")
    return body[12:end].decode("utf-16-le"), body[end + 4 :].decode("utf-16-le")


def _records(part: bytes) -> Iterator[tuple[int, bytes]]:
    """A record's kind and its size are each written seven bits to a byte."""
    stream = io.BytesIO(part)

    def number() -> int:
        value = shift = 0
        while (byte := stream.read(1)[0]) > 127:
            value, shift = value | (byte & 127) << shift, shift + 7
        return value | byte << shift

    while stream.tell() < len(part):
        yield number(), stream.read(number())
