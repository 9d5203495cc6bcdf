"""Named columns of unchecked cells: what every kind of input is turned into first."""

from bisect import bisect_right
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from itertools import chain
from typing import Any

import numpy as np
from numpy.typing import NDArray

from altkit._errors import InputError

SEPARATOR = "\0"  # text files that hold one are refused
BLOCK_ROWS = 512  # few enough for a block's Python objects to stay in the processor's cache


class TextColumn:
    """Cells of text, joined in blocks: a string for each cell would take ten times the memory."""

    def __init__(self) -> None:
        self.blocks: list[str] = []
        self.starts = [0]

    def extend(self, cells: Sequence[str]) -> None:
        self.blocks.append(SEPARATOR.join(cells))
        self.starts.append(self.starts[-1] + len(cells))

    def __len__(self) -> int:
        return self.starts[-1]

    def __iter__(self) -> Iterator[str]:
        return chain.from_iterable(block.split(SEPARATOR) for block in self.blocks)

    def __getitem__(self, row: int) -> str:
        block = bisect_right(self.starts, row) - 1
        return self.blocks[block].split(SEPARATOR)[row - self.starts[block]]


# An array holds numbers, booleans, or Python objects with None for an empty cell.
Column = TextColumn | NDArray[Any]


@dataclass(slots=True)
class Table:
    source: str
    headers: tuple[str, ...]
    column: Callable[[int], Column]
    locate: Callable[[int], str]
    notes: list[str] = field(default_factory=list)
    units: tuple[str, ...] = ()  # the row of units, if there is one
    delimiter: str | None = None
    decimal: str | None = None  # set once the numbers have been read

    def error(self, row: int, column: int, problem: str) -> InputError:
        """An error about one cell. `problem` goes on from its value: "is negative. ..."."""
        text = cell_text(self.column(column)[row])
        value = repr(shorten(text)) if text else "an empty cell"
        place = f"{self.locate(row)}, column {self.headers[column]!r}"
        return InputError(f"{place}: {value} {problem}")

    def refuse(self, wrong: NDArray[np.bool_], column: int, problem: str) -> None:
        """Raise an error about the first row that is `wrong`, if there is one."""
        if total := np.count_nonzero(wrong):
            more = f" The same holds for {total - 1:,} more of the rows." if total > 1 else ""
            raise self.error(int(wrong.argmax()), column, problem + more)


@contextmanager
def naming(source: str) -> Iterator[None]:
    """Put the source before the message of any error about its headers."""
    try:
        yield
    except InputError as error:
        raise InputError(f"{source}: {error}") from None


def cell_text(cell: object) -> str:
    """A cell as a spreadsheet shows it."""
    if isinstance(cell, float | np.floating):
        return "" if cell != cell else str(cell).removesuffix(".0")
    return "" if cell is None else str(cell).strip()


def shorten(text: str, most: int = 80) -> str:
    return text if len(text) <= most else f"{text[: most - 3]}..."


def listed(items: Iterable[object], most: int = 12) -> str:
    """The first few items, for a message."""
    shown = [repr(shorten(item) if isinstance(item, str) else item) for item in items]
    more = f" and {len(shown) - most:,} more" if len(shown) > most else ""
    return ", ".join(shown[:most]) + more
