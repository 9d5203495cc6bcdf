"""Checked input, as the readers hand it to the rest of the runtime."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]


@dataclass(frozen=True)
class Factor:
    """A column of labels: row i holds `labels[codes[i]]`."""

    codes: NDArray[np.int32]
    labels: tuple[str, ...]


@dataclass(frozen=True)
class LifeData:
    """One row for each unit, or for `count` alike units.

    A running unit was last seen at `time`. A failed unit failed at `time`, or, where
    `upper` is greater, between the two: `time` is 0 if it failed before the first inspection.
    """

    source: str
    time: Floats
    failed: NDArray[np.bool_]
    upper: Floats | None  # equals `time` in rows that are not intervals
    count: Floats | None  # None: one unit a row
    entry: Floats | None  # left truncation: the age at which the unit came under observation
    stress: dict[str, Floats]
    factors: dict[str, Factor]
    columns: dict[str, str]  # role -> the header that was read for it
    notes: tuple[str, ...]  # what the reader decided or passed over, such as a title row
    locate: Callable[[int], str]  # row index -> "motor.csv, row 12"
    time_unit: str = ""  # if the table states one


@dataclass(frozen=True)
class Profile:
    """Stress steps, sorted by group and then by start. Each group's first step starts at 0."""

    source: str
    start: Floats
    stress: dict[str, Floats]
    factors: dict[str, Factor]
    group: Factor | None
    notes: tuple[str, ...]
    locate: Callable[[int], str]
    time_unit: str = ""
