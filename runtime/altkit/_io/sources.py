"""Open whatever was given as data or as a profile."""

import os
from collections.abc import Iterable

from altkit._errors import InputError
from altkit._io.frames import frame_table
from altkit._io.headers import Wanted, header_key
from altkit._io.options import ReadOptions, option
from altkit._io.table import Table

from . import limits

# The roles of the columns of times, and the option that chooses the sheet.
_KINDS = {
    "data": (("time", "lower", "upper"), "sheet"),
    "profile": (("start",), "profile_sheet"),
    "duty cycle": (("duration",), "profile_sheet"),
}
_ZIP = b"PK\x03\x04"
_OLD_OFFICE = b"\xd0\xcf\x11\xe0"  # also the wrapper of an encrypted xlsx


def open_table(given: object, what: str, names: Iterable[str], options: ReadOptions) -> Table:
    """`what` is "data" or "profile". `names` help to find the header in a file."""
    if type(given) is dict or not isinstance(given, str | os.PathLike):
        return frame_table(given, what)
    source = os.fsdecode(given)
    content = _content(source)
    time_roles, keyword = _KINDS[what]
    times = [options.columns.get(role) or role for role in time_roles]
    wanted = Wanted(_keys(times), _keys([*names, *options.columns.values()]))
    sheet = getattr(options, keyword)
    # The readers of files are imported late, so that data in memory do not pay for them.
    if content.startswith(_ZIP):
        from altkit._io.workbook import workbook_table

        return workbook_table(content, source, wanted, sheet, keyword)
    if content.startswith(_OLD_OFFICE):
        raise InputError(
            f"{source} is an old xls workbook, or has a password. Save it as plain xlsx or CSV."
        )
    if sheet is not None:
        raise InputError(f"{source} is not a workbook. Leave out {option(keyword)}.")
    from altkit._io.delimited import text_table

    return text_table(content, source, wanted, options.encoding)


def _keys(names: Iterable[str]) -> frozenset[str]:
    return frozenset(filter(None, map(header_key, names)))


def _content(path: str) -> bytes:
    try:
        with open(os.path.expanduser(path), "rb") as file:
            size = os.fstat(file.fileno()).st_size
            if 0 < size <= limits.MAX_FILE_BYTES:
                return file.read(size)
            # A pipe has no size, so the limit is put on what comes through it.
            piped = bytearray()
            while not size and len(piped) <= limits.MAX_FILE_BYTES:
                if not (block := file.read(2**20)):
                    return bytes(piped)
                piped += block
    except (OSError, ValueError) as error:
        reason = getattr(error, "strerror", None) or error
        raise InputError(f"Cannot read {path!r}: {reason}. Check the path.") from None
    raise InputError(
        f"{path} is over the limit of {limits.MAX_FILE_BYTES:,} bytes. "
        "Remove unused columns, or merge alike units into one row with a count."
    )
