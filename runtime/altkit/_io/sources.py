"""Open whatever was given as data or as a profile."""

import os
from collections.abc import Iterable

from altkit._errors import InputError
from altkit._io.frames import frame_table
from altkit._io.headers import Wanted, header_key
from altkit._io.options import ReadOptions, option
from altkit._io.table import Table

from . import limits

# The roles of each table's columns of times, and the sets of usual headers that can stand for them.
_ROLES = {"data": ["time", "lower", "upper"], "profile": ["start"], "duty cycle": ["duration"]}
_SPANS = [{start, end} for start in ("start", "start date") for end in ("end", "end date")]
_USUAL = {
    "data": [{"time"}, {"life"}, {"state end"}, *_SPANS],
    "profile": [{"start"}, {"time"}],
    "duty cycle": [{"time"}],
}
_WORKBOOKS = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")  # a zip archive, and the older container


def open_table(given: object, what: str, names: Iterable[str], options: ReadOptions) -> Table:
    """`what` is a key of `_ROLES`. `names` help to find the header in a file."""
    wide = options.wide and what == "data"
    if type(given) is dict or not isinstance(given, str | os.PathLike):
        return frame_table(given, what, ragged=wide)
    source = os.fsdecode(given)
    content = _content(source)
    dates = options.columns.keys() & {"start_date", "end_date"} if what == "data" else ()
    times = [options.columns.get(role) or role for role in (*_ROLES[what], *dates)]
    wanted = Wanted(_keys(times), _keys([*names, *options.columns.values()]), _USUAL[what], wide)
    keyword = "sheet" if what == "data" else "profile_sheet"
    sheet = getattr(options, keyword)
    # The readers of files are imported late, so that data in memory do not pay for them.
    if content.startswith(_WORKBOOKS):
        from altkit._io.workbook import workbook_table

        return workbook_table(content, source, wanted, sheet, keyword)
    if sheet is not None:
        raise InputError(f"{source} is not a workbook. Leave out {option(keyword)}.")
    from altkit._io.delimited import text_table

    return text_table(content, source, wanted, options)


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
