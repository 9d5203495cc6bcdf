"""Read which units failed, from a `status` column or from its reverse, a `censored` column."""

import re
from itertools import islice

import numpy as np
from numpy.typing import NDArray

from altkit._errors import InputError
from altkit._io.checks import extent
from altkit._io.headers import header_key
from altkit._io.labels import distinct_cells, label_number, read_factor
from altkit._io.options import column_option
from altkit._io.records import Factor
from altkit._io.table import Column, Table, cell_text

# These words mean the same under any header. The meaning of yes and no depends on the header.
_FAILED = {"fail", "failed", "failure", "dead", "died", "broken", "event", "uncensored", "exact"}
_RUNNING = {"s", "c", "susp", "suspended", "suspension", "cens", "censored", "rightcensored"}
_RUNNING |= {"running", "runout", "survived", "survivor", "alive", "working", "notfailed"}
_RUNNING |= {"stillrunning", "unfailed", "nofailure", "withdrawn"}
_YES = {"1", "true", "t", "yes", "y", "wahr", "vrai", "verdadero"}
_NO = {"0", "false", "no", "n", "falsch", "faux", "falso"}
_WORDS = _FAILED | _RUNNING | {"f"}
_KNOWN = _WORDS | _YES | _NO
_PASSED = {"pass", "passed"}  # still running, but too vague to mark a column as the status
_TELLING = _WORDS - {"f", "s", "c"} | _PASSED
_NO_CAUSE = (
    _RUNNING - {"s", "c"} | _PASSED | {"", "*", "na", "n/a", "nan", "null", "none", "unknown"}
)
_LEGEND = re.compile(r"\b([01])\s*(?:[=:]|if|for)\s*(?:(fail)|cens|susp|surv|run)", re.IGNORECASE)


def _word(cell: str) -> str:
    number = label_number(cell)
    if number is None:
        return header_key(cell) if not any(map(str.isdigit, cell)) else cell
    return cell_text(number)


def status_form(column: Column) -> str | None:
    """Whether a column reads as a status: in "words" such as F and S, or in "flags" such as 0/1.

    It is "mixed" if it has such a word as "failed" among others that are not known.
    """
    first = {_word(cell_text(cell)) for cell in islice(column, 200)} - {""}
    if not first <= _KNOWN and not first & _TELLING:
        return None
    words = set(map(_word, distinct_cells(column).labels)) - {""}
    if not words <= _KNOWN:
        return "mixed" if words & _TELLING else None
    if words <= _WORDS and (words - {"f", "s", "c"} or ("f" in words and len(words) > 1)):
        return "words"
    return "flags" if words <= _KNOWN and len(words) > 1 else None


def read_failed(table: Table, index: int, role: str) -> NDArray[np.bool_]:
    """`role` is "status", where 1 is a failure, or "censored", where 0 is."""
    column = table.column(index)
    yes_failed = role == "status"
    if table.units:
        _check_legend(table, index, yes_failed)
    if isinstance(column, np.ndarray) and (kind := column.dtype.kind) != "O":
        flags = column.astype(np.bool_, copy=False)
        if kind == "b" or _zeros_and_ones(column, flags):
            return flags if yes_failed else ~flags

    cells = distinct_cells(column)
    words = list(map(_word, cells.labels))
    meanings = dict.fromkeys(_FAILED, True) | dict.fromkeys(_RUNNING | _PASSED, False)
    meanings |= dict.fromkeys(_YES, yes_failed) | dict.fromkeys(_NO, not yes_failed)
    known = _KNOWN | _PASSED
    if unknown := [code for code, word in enumerate(words) if word not in known]:
        one, zero = ("failed", "still running") if yes_failed else ("still running", "failed")
        table.refuse(
            np.isin(cells.codes, unknown),
            index,
            f"is not a known status. Write 1 or TRUE for {one} and 0 or FALSE for {zero}; "
            "or F and S; or failed and censored. If the column means something else, give "
            f"{column_option(role, '')}.",
        )
    if "f" in words:
        # In a `censored` column, false and failed come to the same.
        meanings["f"] = not yes_failed or _f_is_failed(table, index, words, cells.codes)
    return np.array([meanings[word] for word in words])[cells.codes]


def read_accelerated(table: Table, index: int) -> NDArray[np.bool_]:
    cells = distinct_cells(table.column(index))
    words = list(map(_word, cells.labels))
    meanings = dict.fromkeys(_YES | {"accelerated"}, True)
    meanings |= dict.fromkeys(_NO | {"f", "use", "normal"}, False)
    table.refuse(
        np.array([word not in meanings for word in words])[cells.codes],
        index,
        "does not say whether the unit was accelerated. Write TRUE or FALSE, or 1 or 0. "
        f"If the column means something else, give {column_option('accelerated', '')}.",
    )
    return np.array([meanings[word] for word in words])[cells.codes]


def read_modes(table: Table, index: int, failed: NDArray[np.bool_]) -> Factor:
    """The cause of each of the rows that `failed`."""
    cells = distinct_cells(table.column(index))
    table.refuse(
        failed & np.array([_word(cell) in _NO_CAUSE for cell in cells.labels])[cells.codes],
        index,
        "gives no cause for a failure. Name its mode; if the unit was still running, say so in "
        "the status column.",
    )
    return read_factor(table, index, failed)


def _zeros_and_ones(column: NDArray[np.generic], flags: NDArray[np.bool_]) -> bool:
    if column.dtype.kind == "f":
        return np.count_nonzero(column == 1) == np.count_nonzero(flags)
    least, greatest = extent(column)
    return least >= 0 and greatest <= 1


def _f_is_failed(table: Table, index: int, words: list[str], codes: NDArray[np.int32]) -> bool:
    others = set(words) - {"f"}
    if not others:
        table.notes.append(f"Every {table.headers[index]!r} is F, which was read as failed.")
    if others <= _WORDS | _PASSED:
        return True
    if not others <= {"t", "true", "false"}:
        table.refuse(
            codes == words.index("f"),
            index,
            "may mean failed or false among this column's other values. Use F/S or 1/0 throughout.",
        )
    table.notes.append(f"In {table.headers[index]!r}, T was read as failed and F as still running.")
    return False


def _check_legend(table: Table, index: int, yes_failed: bool) -> None:
    """A row of units may say `1 = censored` under a header that means the reverse."""
    legend = "".join(table.units[index : index + 1])
    for digit, failed in _LEGEND.findall(legend):
        if ((digit == "1") == bool(failed)) != yes_failed:
            header = table.headers[index]
            other = "censored" if yes_failed else "status"
            raise InputError(
                f"{table.source}, column {header!r}: {legend!r} is the reverse of what the header "
                f"means. Rename the column to {other}, or give {column_option(other, header)}."
            )
