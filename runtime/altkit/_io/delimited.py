"""Tables from text files: the encoding and the separator are found here."""

import codecs
import csv
import io
import re
from collections.abc import Iterable, Iterator
from contextlib import suppress
from itertools import chain, islice
from typing import TYPE_CHECKING

from altkit._errors import InputError
from altkit._io.grid import HEAD_ROWS, Body, find_header_row, grid_table
from altkit._io.headers import Wanted
from altkit._io.options import ReadOptions, option
from altkit._io.table import Table, check_width

from . import limits

if TYPE_CHECKING:
    from _csv import Reader

LONG_BYTES = 2**20  # below this, importing Arrow takes longer than it saves
# The mark of UTF-32 LE begins with that of UTF-16 LE, so it comes first.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
)
_DELIMITERS = "\t;,| "  # in order of preference; a space stands for any run of white space
_RESAVE = f"Save it as CSV or xlsx, or name its encoding with {option('encoding')}."
_GUESSED = (
    "The text is not UTF-8, and was read as Windows-1252. "
    f"If names look wrong, give {option('encoding')}."
)
_SEP_LINE = re.compile(r'"?sep=(.)"?[,;\t ]*\s*', re.IGNORECASE)


def text_table(content: bytes, source: str, wanted: Wanted, options: ReadOptions) -> Table:
    content, notes = _as_utf8(content, source, options.encoding)
    if b"\0" in content:
        raise InputError(f"{source} is not a text file or a workbook. {_RESAVE}")
    most = limits.MAX_ROWS + 1
    if len(content) > most and (content.count(b"\n") or content.count(b"\r")) > most:
        raise InputError(
            f"{source} has more than the limit of {limits.MAX_ROWS:,} rows. "
            "Merge alike units into one row with a count."
        )
    # Old Windows programs end a file with Ctrl-Z.
    content = content.rstrip(b"\x1a").removeprefix(codecs.BOM_UTF8)
    lines = io.TextIOWrapper(io.BytesIO(content), "utf-8", newline="")
    head = list(islice(lines, HEAD_ROWS))
    sizes = [len(line.encode()) for line in head]
    widest = max(head, key=len, default="")
    check_width(source, 1 + max(len(widest.split()) - 1, *map(widest.count, _DELIMITERS[:-1])))
    if head and (declared := _SEP_LINE.fullmatch(head[0])):
        delimiter, head[0] = declared[1], "\n"
        notes.append(f"Row 1 gives the separator, {delimiter!r}.")
    else:
        present = [mark for mark in _DELIMITERS if mark in "\t " or mark in "".join(head)]
        delimiter = max(present, key=lambda candidate: _fit(head, candidate, wanted))

    def quick_body(above: int, width: int) -> Body | None:
        rows_are_lines = not any(line.count('"') % 2 for line in head[:above])
        if len(content) < LONG_BYTES or not rows_are_lines:
            return None
        from altkit._io.bulk import read_body

        return read_body(content[sum(sizes[:above]) :], width, delimiter)

    rows = _checked_rows(chain(head, lines), delimiter, source, notes)
    table = grid_table(rows, source, wanted, delimiter, quick_body)
    table.notes[:0] = notes
    return table


def _as_utf8(content: bytes, source: str, encoding: str | None) -> tuple[bytes, list[str]]:
    marked = next((name for mark, name in _MARKS if content.startswith(mark)), None)
    encoding = marked or encoding or _unmarked_utf16(content[:200])
    if encoding is None and content.isascii():
        return content, []
    if encoding is None:
        with suppress(UnicodeError):
            return content.decode().encode(), []
    try:
        return content.decode(encoding or "cp1252").encode(), [] if encoding else [_GUESSED]
    except UnicodeError as error:
        row = content.count(b"\n", 0, getattr(error, "start", 0)) + 1
        tried = encoding or "UTF-8 or Windows-1252"
        raise InputError(f"{source}, row {row}: this is not {tried} text. {_RESAVE}") from None


def _unmarked_utf16(start: bytes) -> str | None:
    """In UTF-16, every other byte of digits and Latin letters is zero."""
    for high_bytes, name in ((start[1::2], "utf-16-le"), (start[::2], "utf-16-be")):
        if high_bytes.count(0) > len(start) / 4:
            return name
    return None


def _reader(lines: Iterable[str], delimiter: str, *, strict: bool) -> "Reader":
    if delimiter == " ":
        # NumPy's savetxt and gnuplot put "# " before the header.
        lines = (" ".join(line.split()).removeprefix("# ") for line in lines)
    return csv.reader(lines, delimiter=delimiter, skipinitialspace=True, strict=strict)


def _fit(head: list[str], delimiter: str, wanted: Wanted) -> tuple[float, ...]:
    """How well a delimiter explains the first lines. `csv.Sniffer` is misled by titles."""
    try:
        rows = list(_reader(head, delimiter, strict=False))
    except csv.Error:
        return ()
    top, known = find_header_row(rows, wanted)
    width = len(rows[top]) if rows else 0
    widths = [len(row) for row in rows[top + 1 :] if any(row)]
    regular = widths.count(width) / len(widths) if widths else 1
    if delimiter == " " and regular < 0.5:
        return ()
    return *known, width > 1, regular


def _checked_rows(
    lines: Iterable[str], delimiter: str, source: str, notes: list[str]
) -> Iterator[list[str]]:
    number = 0
    try:
        reader = _reader(lines, delimiter, strict=True)
        for row in reader:
            number += 1
            yield row
    except (csv.Error, ValueError) as error:
        raise InputError(
            f"{source}, row {number + 1} cannot be split into cells ({error}). "
            "Look for a stray or missing quotation mark, or a space after a closing one."
        ) from None
    if joined := reader.line_num - number:
        notes.append(f"Line breaks inside quotation marks ({joined:,}) did not start new rows.")
