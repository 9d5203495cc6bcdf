"""Open whatever was given as data or as a profile."""

import os
from collections.abc import Iterable

from altkit._errors import InputError
from altkit._io import limits
from altkit._io.delimited import text_table
from altkit._io.frames import frame_table
from altkit._io.headers import header_key
from altkit._io.options import ReadOptions, option
from altkit._io.table import Table

_ZIP = b"PK\x03\x04"
_OLD_OFFICE = b"\xd0\xcf\x11\xe0"  # also the wrapper of an encrypted xlsx


def open_table(given: object, what: str, names: Iterable[str], options: ReadOptions) -> Table:
    """`what` is "data" or "profile". In a file, the row that holds most `names` is the header."""
    if type(given) is dict or not isinstance(given, str | os.PathLike):
        return frame_table(given, what)
    source = os.fsdecode(given)
    content = _content(source)
    keys = frozenset(map(header_key, [*names, *options.columns.values()])) - {""}
    keyword = "sheet" if what == "data" else "profile_sheet"
    sheet = getattr(options, keyword)
    if content.startswith(_ZIP):
        from altkit._io.workbook import workbook_table

        return workbook_table(content, source, keys, sheet, keyword)
    if content.startswith(_OLD_OFFICE):
        raise InputError(
            f"{source} is an old xls workbook, or has a password. Save it as plain xlsx or CSV."
        )
    if sheet is not None:
        raise InputError(f"{source} is not a workbook. Leave out {option(keyword)}.")
    return text_table(content, source, keys, options.encoding)


def _content(path: str) -> bytes:
    try:
        with open(os.path.expanduser(path), "rb") as file:
            size = os.fstat(file.fileno()).st_size
            if size <= limits.MAX_FILE_BYTES:
                # A pipe has no size, so the limit is also put on what is read.
                content = file.read(size or limits.MAX_FILE_BYTES + 1)
                if len(content) <= limits.MAX_FILE_BYTES:
                    return content
    except (OSError, ValueError) as error:
        reason = getattr(error, "strerror", None) or error
        raise InputError(f"Cannot read {path!r}: {reason}. Check the path.") from None
    raise InputError(
        f"{path} is over the limit of {limits.MAX_FILE_BYTES:,} bytes. "
        "Remove unused columns, or merge alike units into one row with a count."
    )
