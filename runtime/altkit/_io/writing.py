"""Write results: whole files or none, and CSV that a spreadsheet will not run."""

import csv
import io
import os
import re
import stat
from collections.abc import Iterable
from contextlib import suppress
from numbers import Number
from typing import TYPE_CHECKING

from altkit._errors import InputError

if TYPE_CHECKING:
    import pandas as pd

_FORMULA_STARTS = ("=", "+", "-", "@")
_NEGATIVE_NUMBER = re.compile(r"-\d+(\.\d+)?([eE][-+]?\d+)?")  # as a label, such as -40


def write_text(path: str | os.PathLike[str], text: str) -> None:
    """Write UTF-8. If that fails, what was at `path` stays as it was."""
    given = os.path.expanduser(path)
    content = text.encode(errors="backslashreplace")
    try:
        if os.path.exists(given) and not os.path.isfile(given):
            # A pipe or a device, such as /dev/stdout, must not be replaced by a file.
            with open(given, "wb") as stream:
                stream.write(content)
        else:
            _replace(os.path.realpath(given), content)
    except FileNotFoundError:
        folder = os.path.dirname(given) or os.curdir
        raise InputError(
            f"Cannot write {given!r}: there is no folder {folder!r}. Create it first."
        ) from None
    except (OSError, ValueError) as error:
        reason = getattr(error, "strerror", None) or error
        raise InputError(f"Cannot write {given!r}: {reason}. Choose another path.") from None


def _replace(target: str, content: bytes) -> None:
    mode = None
    if os.path.exists(target):
        # Renaming would override a read-only file, so ask for the right to write first.
        os.close(os.open(target, os.O_WRONLY))
        mode = stat.S_IMODE(os.stat(target).st_mode)
    # Not tempfile, whose files only their owner can read.
    temporary = os.path.join(os.path.dirname(target), f".altkit-{os.urandom(8).hex()}.tmp")
    try:
        with open(temporary, "xb") as file:
            file.write(content)
            file.flush()
            os.fsync(file.fileno())
        if mode is not None:
            os.chmod(temporary, mode)
        os.replace(temporary, target)
    finally:
        with suppress(OSError):
            os.remove(temporary)


def to_csv(frame: "pd.DataFrame") -> str:
    """The frame as CSV, with its index unless that only numbers the rows.

    Text that a spreadsheet would take for a formula gets a leading apostrophe.
    """
    if any(frame.index.names) or frame.index.dtype.kind not in "iu":
        names = [name or "" for name in frame.index.names]
        frame = frame.reset_index(names=names, allow_duplicates=True)
    cells = frame.astype(object).where(frame.notna(), None)
    levels = [frame.columns.get_level_values(level) for level in range(frame.columns.nlevels)]
    return "".join(map(_line, [*levels, *cells.itertuples(index=False, name=None)]))


def _line(cells: Iterable[object]) -> str:
    line = io.StringIO()
    # With its default line ending, the writer quotes both carriage returns and line feeds.
    csv.writer(line).writerow(map(_inert, cells))
    return line.getvalue().removesuffix("\r\n") + "\n"


def _inert(cell: object) -> object:
    if cell is None or isinstance(cell, Number):
        return cell
    text = str(cell)
    if text.lstrip().startswith(_FORMULA_STARTS) and not _NEGATIVE_NUMBER.fullmatch(text):
        return f"'{text}"
    return text
