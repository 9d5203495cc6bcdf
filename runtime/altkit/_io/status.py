"""Read columns of words and flags: which units failed, of what, and which were accelerated."""

import re

import numpy as np

from altkit._arrays import Flags
from altkit._errors import InputError
from altkit._io.checks import extent
from altkit._io.headers import header_key
from altkit._io.labels import label_number, read_factor
from altkit._io.options import column_option
from altkit._io.records import Factor
from altkit._io.table import Array, Cells, Column, Table, cell_text, cells_of
from altkit._io.vocabulary import legend_senses, stated_sense


def _set(words: str) -> set[str]:
    return set(words.split())


# These words mean the same under any header. The meaning of yes and no depends on the header.
_FAILED = _set("fail failed failure dead died broken event uncensored exact")
_RUNNING = _set(
    "s c susp suspended suspension cens censored rightcensored running runout survived survivor "
    "alive working notfailed stillrunning unfailed nofailure withdrawn"
)
# These are too vague to mark a column as the status, and are read under a header that does.
_BROKE = _set("ng nok fracture fractured rupture ruptured breakdown broke")
_PASSED = _set(
    "pass passed p ok good intact unbroken removed right ro survive survival suspend censor "
    "nofail didnotfail inservice"
)
_YES = _set("1 true t yes y wahr vrai verdadero")
_NO = _set("0 false no n falsch faux falso")
_TICKS = _set("x * + ✓ ✔ √")
_LETTERS = _set("f s c p")  # F may be failed or false, so it is in none of the above

_WORDS = _FAILED | _RUNNING | _BROKE | _PASSED | {"f"}
_KNOWN = _FAILED | _RUNNING | _YES | _NO | {"f"}
_TELLING = (_FAILED | _RUNNING | {"pass", "passed"}) - _LETTERS
_SURVIVED = (_RUNNING | {"pass", "passed", "ok"}) - _LETTERS
_IN_A_REMARK = re.compile("runout|stillrunning|nofailure|notfail|survived|suspended|censored")
_NO_CAUSE = _SURVIVED | {"", "*", "na", "n/a", "nan", "<na>", "null", "none", "unknown"}


def _word(cell: str) -> str:
    number = label_number(cell)
    if number is None:
        return header_key(cell) if not any(map(str.isdigit, cell)) else cell
    return cell_text(number)


def gives_no_cause(label: str) -> bool:
    return _word(label) in _NO_CAUSE


def _words(column: Column) -> tuple[Cells, list[str]]:
    cells = cells_of(column)
    word = {text: _word(text) for text in set(cells.texts)}
    return cells, [word[text] for text in cells.texts]


def status_form(table: Table, index: int, named: bool) -> str:
    """How a column reads as a status, or "" if it does not. `named`: its header suggests one.

    It holds "words" such as F and S; "flags" such as 0 and 1; "answers", which are yes and no;
    "ticks" among empty cells; or is "mixed", with such a word as "failed" among unknown ones.
    """
    sample = table.sample(index)
    seen = set(map(_word, set(sample))) - {""}
    if not sample or not seen <= _KNOWN | _WORDS | _TICKS:
        return "mixed" if seen & _TELLING or any(map(_IN_A_REMARK.search, seen)) else ""
    words = set(_words(table.column(index))[1])
    blanks, words = "" in words, words - {""}
    if named and blanks and len(words) < 2 and words <= _TICKS | _YES | _SURVIVED | {"s", "c"}:
        return "ticks"
    if named and words and words <= _WORDS:
        return "words"
    if not words <= _KNOWN:
        return "mixed" if words & _TELLING or (words & _PASSED and words & {"f", *_BROKE}) else ""
    if words <= _WORDS and (words - _LETTERS or ("f" in words and len(words) > 1)):
        return "words"
    if named and words and words <= (_YES | _NO) - {"0", "1"}:
        return "answers"
    return "flags" if len(words) > 1 or (named and words) else ""


def read_failed(table: Table, index: int, role: str) -> Flags:
    """`role` is "status", where 1 is a failure, or "censored", where 0 is."""
    column = table.column(index)
    yes_failed = role == "status"
    if table.units:
        _check_legend(table, index, role)
    if isinstance(column, np.ndarray):
        flags = column.astype(np.bool_, copy=False)
        if column.dtype.kind == "b" or _zeros_and_ones(column, flags):
            return flags if yes_failed else ~flags

    cells, words = _words(column)
    meanings = dict.fromkeys(_FAILED | _BROKE, True) | dict.fromkeys(_RUNNING | _PASSED, False)
    meanings |= dict.fromkeys(_YES, yes_failed) | dict.fromkeys(_NO, not yes_failed)
    one, zero = ("failed", "still running") if yes_failed else ("still running", "failed")
    if _is_ticked(header := table.headers[index], set(words), role):
        table.notes.append(f"In {header!r}, a mark was read as {one}, and no mark as {zero}.")
        return cells.rows(bool(word) == yes_failed for word in words)
    table.refuse(
        cells.rows(word not in meanings and word != "f" for word in words),
        index,
        f"is not a known status. Write 1 or TRUE for {one} and 0 or FALSE for {zero}; "
        "or F and S; or failed and censored. If the column means something else, give "
        f"{column_option(role, '')}.",
    )
    if "f" in words:
        # In a `censored` column, false and failed come to the same.
        meanings["f"] = not yes_failed or _f_is_failed(table, index, cells, words)
    return cells.rows(meanings[word] for word in words)


def read_accelerated(table: Table, index: int, named: bool = True) -> Flags | None:
    """None, with a warning, for a column that the user has not `named` and that is no flag."""
    cells, words = _words(table.column(index))
    meanings = dict.fromkeys(_YES | {"accelerated"}, True)
    meanings |= dict.fromkeys(_NO | {"f", "use", "normal"}, False)
    unknown = cells.rows(word not in meanings for word in words)
    if not named and unknown.sum() > max(1, len(unknown) / 4):  # too many for slips
        table.warnings.append(
            f"The column {table.headers[index]!r} does not hold true or false, so it was not read "
            "as the two groups of a PALT. If it marks them, write TRUE or FALSE; if not, give "
            f"{column_option('accelerated', '')}."
        )
        return None
    table.refuse(
        unknown,
        index,
        "does not say whether the unit was accelerated. Write TRUE or FALSE, or 1 or 0. "
        f"If the column means something else, give {column_option('accelerated', '')}.",
    )
    return cells.rows(meanings[word] for word in words)


def failed_by_cause(table: Table, index: int) -> Flags:
    """With no status column, a word such as "censored" in place of a cause marks a survivor."""
    cells, words = _words(table.column(index))
    table.refuse(
        cells.rows(word in ("0", "s") for word in words),
        index,
        "may be a cause, or mark a unit that is still running. Add a status column.",
    )
    return cells.rows(word not in _SURVIVED for word in words)


def read_modes(table: Table, index: int, failed: Flags) -> Factor:
    """The cause of each of the rows that `failed`."""
    cells, words = _words(table.column(index))
    table.refuse(
        failed & cells.rows(map(gives_no_cause, words)),
        index,
        "gives no cause for a failure. Name its mode; if the unit was still running, say so in "
        "a status column.",
    )
    return read_factor(table, index, failed)


def _is_ticked(header: str, words: set[str], role: str) -> bool:
    """Whether one mark says yes to a header such as Runout, and an empty cell says no."""
    marks = words - {""}
    if header_key(header) in ("status", "event") or len(marks) > 1:
        return False
    if role == "censored":
        return marks <= _TICKS or ("" in words and marks <= _YES | _RUNNING | _PASSED)
    answered = "" in words and marks <= _YES | _FAILED | _BROKE and stated_sense(header)
    return bool(marks and (marks <= _TICKS or answered))


def _zeros_and_ones(column: Array, flags: Flags) -> bool:
    if column.dtype.kind == "f":
        return np.count_nonzero(column == 1) == np.count_nonzero(flags)
    least, greatest = extent(column)
    return least >= 0 and greatest <= 1


def _f_is_failed(table: Table, index: int, cells: Cells, words: list[str]) -> bool:
    others = set(words) - {"f"}
    if not others:
        table.notes.append(f"Every {table.headers[index]!r} is F, which was read as failed.")
    if others <= _WORDS:
        return True
    if not others <= {"t", "true", "false"}:
        table.refuse(
            cells.rows(word == "f" for word in words),
            index,
            "may mean failed or false among this column's other values. Use F/S or 1/0 throughout.",
        )
    table.notes.append(f"In {table.headers[index]!r}, T was read as failed and F as still running.")
    return False


def _check_legend(table: Table, index: int, role: str) -> None:
    """A row of units may say `1 = censored` under a header that means the reverse."""
    legend, other = table.unit_below(index), "censored" if role == "status" else "status"
    if other in legend_senses(legend):
        raise InputError(
            f"{table.place(index)}: {legend!r} is the reverse of what the header means. Rename "
            f"the column to {other}, or give {column_option(other, table.headers[index])}."
        )
