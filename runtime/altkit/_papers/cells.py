"""A printed figure beside its recomputed value, and the rule that gives the verdict."""

from collections import Counter
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from decimal import Decimal
from typing import Any

import numpy as np

# A figure is kept as the text that was printed, because its last digit says how exact it is.
LOST = "?"
STANDARD_ERRORS = 3

VERDICTS = {
    "agrees": f"within one unit of the last printed digit, plus {STANDARD_ERRORS} Monte Carlo "
    "standard errors of the difference, or plus the effect of rounding in its inputs",
    "differs": "outside that tolerance",
    "below_bound": "does not agree, and is below the Cramér-Rao bound for an unbiased estimator",
    "inconclusive": "a few extreme replicates rule the statistic, so that the paper's number of "
    "replicates cannot fix it",
    "illegible": "the scan has lost the figure, or its decimal point",
    "not_printed": "a result that the paper does not give",
}


@dataclass(frozen=True)
class Cell:
    """`allowance` is the gap that chance, or the rounding of inputs, can explain.

    `mc_se` is the Monte Carlo error of `recomputed` alone. `bound` is the Cramér-Rao bound.
    """

    row: str
    column: str
    printed: str | None
    recomputed: float
    mc_se: float | None = None
    allowance: float = 0.0
    bound: float | None = None
    stable: bool = True
    evidence: Mapping[str, float] = field(default_factory=dict)

    @property
    def value(self) -> float:
        """The printed number, or NaN if there is none."""
        return np.nan if self.printed is None or self.printed == LOST else float(self.printed)

    @property
    def tolerance(self) -> float:
        return last_digit(self.printed) + self.allowance

    @property
    def under_bound(self) -> bool:
        """Whether the printed figure is below the bound, however it was rounded or cut."""
        return self.bound is not None and self.value + last_digit(self.printed) < self.bound

    @property
    def verdict(self) -> str:
        if np.isnan(self.value):
            return "not_printed" if self.printed is None else "illegible"
        close = abs(self.value - self.recomputed) <= self.tolerance
        if close and self.stable:
            return "agrees"
        if self.under_bound:
            return "below_bound"
        return "inconclusive" if close else "differs"


@dataclass(frozen=True)
class Table:
    """`method` says how the cells were recomputed, and `findings` what was measured on them."""

    name: str
    title: str
    method: str
    cells: Sequence[Cell]
    findings: Sequence[str] = ()
    runs: Sequence[Mapping[str, Any]] = ()

    @property
    def columns(self) -> dict[str, list[Cell]]:
        names = dict.fromkeys(cell.column for cell in self.cells)
        return {name: column(self.cells, name) for name in names}


def last_digit(printed: str | None) -> float:
    """One unit of the last digit, which covers a figure that was cut as well as one rounded."""
    if printed is None or printed == LOST:
        return np.nan
    return 10.0 ** int(Decimal(printed).as_tuple().exponent)


def transcribed(text: str, labels: int) -> dict[tuple[str, ...], list[str]]:
    """The figures on each line of a table, by the labels that begin the line."""
    lines = (line.split() for line in text.strip().splitlines())
    return {tuple(words[:labels]): words[labels:] for words in lines}


def propagated(function: Callable[[Any], Any], inputs: Sequence[str]) -> tuple[Any, Any]:
    """A function of printed figures, and the most that their rounding can move it."""
    x = np.array(inputs, dtype=float)
    value = np.asarray(function(x))
    nudges = np.diag([last_digit(figure) / 2 for figure in inputs])
    return value, sum(np.abs(function(x + nudge) - value) for nudge in nudges)


def column(cells: Iterable[Cell], name: str) -> list[Cell]:
    return [cell for cell in cells if cell.column == name]


def tally(cells: Iterable[Cell]) -> dict[str, int]:
    counts = Counter(cell.verdict for cell in cells)
    return {verdict: counts[verdict] for verdict in VERDICTS}


def span(values: Iterable[float], form: str = ".3g") -> str:
    """The least and the greatest of some numbers. Those from lost figures are left out."""
    known = [value for value in values if not np.isnan(value)]
    low, high = format(min(known), form), format(max(known), form)
    return low if low == high else f"{low} to {high}"


def share(flags: Iterable[Any]) -> str:
    listed = list(map(bool, flags))
    return f"{sum(listed)} of {len(listed)}"
