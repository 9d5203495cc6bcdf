"""Checked input, as the readers hand it to the rest of the runtime."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Literal, NamedTuple, TypeVar

import numpy as np
from numpy.typing import ArrayLike

from altkit._arrays import Codes, Flags, Floats, Ints
from altkit._io.options import ReadOptions

Likeness = Literal["stress", "group", "cause", ""]


@dataclass(frozen=True)
class Factor:
    """A column of labels: row i holds `labels[codes[i]]`."""

    codes: Codes
    labels: tuple[str, ...]

    def in_use(self) -> "Factor":
        """Without the labels that no row has. A code of -1 stays."""
        used = np.unique(self.codes[self.codes >= 0])
        recode = np.full(len(self.labels) + 1, -1, dtype=np.int32)
        recode[used] = range(len(used))
        return Factor(recode[self.codes], tuple(self.labels[code] for code in used))


class Unused(NamedTuple):
    """A column that was not read, and what it may be."""

    header: str
    looks_like: Likeness
    values: tuple[str, ...]  # some of its distinct cells


@dataclass(frozen=True)
class LifeData:
    """One row for each unit, or for `count` alike units.

    A running unit was last seen at `time`. A failed unit failed at `time`, or, where
    `upper` is greater, between the two: `time` is 0 if it failed before the first inspection.
    """

    source: str
    time: Floats
    failed: Flags
    upper: Floats | None  # equals `time` in rows that are not intervals
    count: Floats | None  # None: one unit a row
    entry: Floats | None  # left truncation: the age at which the unit came under observation
    stress: dict[str, Floats]
    factors: dict[str, Factor]
    columns: dict[str, str]  # role -> the header that was read for it
    notes: tuple[str, ...]  # what the reader decided or passed over, such as a title row
    locate: Callable[[int], str]  # row index -> "motor.csv, row 12"
    options: ReadOptions  # they serve for a duty cycle too
    time_unit: str = ""  # if the table states one
    stress_units: dict[str, str] = field(default_factory=dict)  # likewise
    accelerated: Flags | None = None  # the two groups of a PALT
    mode: Factor | None = None  # the cause of each failure; a survivor's code is -1
    unused: tuple[Unused, ...] = ()
    warnings: tuple[str, ...] = ()  # that the table may mean something else


@dataclass(frozen=True)
class Profile:
    """Stress against time, sorted by group and then by start. Each group begins at 0.

    A row's stress holds until the next row, or under `ramp` moves to it in a straight line; two
    rows with one start are then a jump. With a `period`, no start is beyond it.
    """

    source: str
    start: Floats
    stress: dict[str, Floats]
    factors: dict[str, Factor]
    group: Factor | None
    notes: tuple[str, ...]
    locate: Callable[[int], str]
    time_unit: str = ""
    stress_units: dict[str, str] = field(default_factory=dict)
    ramp: bool = False
    period: float | None = None


Record = TypeVar("Record", LifeData, Profile)


def take(record: Record, rows: ArrayLike) -> Record:
    """Some of the rows, by index or by mask. Labels that no longer occur are dropped."""
    rows = np.asarray(rows)
    kept = np.flatnonzero(rows) if rows.dtype == np.bool_ else rows.astype(np.intp)

    def part(value: object) -> object:
        if isinstance(value, dict):
            return {name: part(each) for name, each in value.items()}
        if isinstance(value, Factor):
            return Factor(value.codes[kept], value.labels).in_use()
        return value[kept] if isinstance(value, np.ndarray) else value

    parts = {name: part(value) for name, value in vars(record).items()}
    parts["locate"] = partial(_locate_through, record.locate, kept)
    return replace(record, **parts)  # type: ignore[arg-type]  # each part keeps its type


def _locate_through(locate: Callable[[int], str], rows: Ints, row: int) -> str:
    return locate(int(rows[row]))
