"""Turn cells into labels."""

import re
import unicodedata

import numpy as np

from altkit._arrays import Flags
from altkit._io.options import option
from altkit._io.records import Factor
from altkit._io.table import Table, cells_of

_WHOLE = re.compile(r"([-+]?\d+)\.0+")
_DECIMAL = re.compile(r"[-+]?\d+([.,]\d+)?([eE][-+]?\d+)?")
_SPREADSHEET_ERROR = re.compile(r"#(N/A|[A-Z][A-Z/0_ ]+[!?])")


def label_key(label: str) -> str:
    """Equal for labels that differ only in case or spacing."""
    return "".join(unicodedata.normalize("NFKC", label).casefold().split())


def label_number(label: str) -> float | None:
    return float(label.replace(",", ".")) if _DECIMAL.fullmatch(label) else None


def has_numbers(table: Table, index: int) -> bool:
    return any(map(_DECIMAL.fullmatch, table.sample(index)))


def read_factor(
    table: Table, index: int, rows: Flags | None = None, failed: Flags | None = None
) -> Factor:
    """Labels are sorted, numbers by value, so that the order of the rows does not matter.

    Given `rows`, the others are ignored and get the code -1. `failed` serves the advice.
    """
    column = cells_of(table.column(index))
    distinct = cells_of(column.texts)
    cells = Factor(distinct.codes[column.codes], tuple(distinct.texts))
    if rows is not None:
        cells = Factor(np.where(rows, cells.codes, -1), cells.labels).in_use()
    spelling: dict[str, str] = {}
    labels, merged = [], []
    for code, cell in enumerate(cells.labels):
        if not cell or _SPREADSHEET_ERROR.fullmatch(cell):
            blank, advice = cells.codes == code, "Fill it in."
            if not cell and failed is not None and not failed[blank].any():
                advice = (
                    "Only survivors have none. If the labels are causes of failure, give the "
                    f"column to {option('failure_mode')}; if not, fill it in."
                )
            table.refuse(blank, index, f"is where a label is needed. {advice}")
        label = _tidy(cell, table.decimal)
        labels.append(spelling.setdefault(label_key(label), label))
        if labels[-1] != label:
            merged.append(f"{label!r} as {labels[-1]!r}")
    if merged:
        table.notes.append(
            f"In {table.headers[index]!r}, labels that differ only in case or spacing were read "
            f"as one: {', '.join(merged[:5])}."
        )
    ordered = sorted(spelling.values(), key=_order)
    position = {label: code for code, label in enumerate(ordered)}
    recode = np.array([*(position[label] for label in labels), -1], dtype=np.int32)
    return Factor(recode[cells.codes], tuple(ordered))


def _tidy(cell: str, decimal: str | None) -> str:
    """A label as it would be in any other kind of file: 20.0 is 20, and 1,5 is 1.5."""
    if decimal == "," and _DECIMAL.fullmatch(cell):
        cell = cell.replace(",", ".")
    whole = _WHOLE.fullmatch(cell)
    return whole[1] if whole else " ".join(cell.split())


def _order(label: str) -> tuple[bool, float, str]:
    number = label_number(label)
    return number is None, number or 0.0, label_key(label)
