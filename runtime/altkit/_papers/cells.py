"""A printed figure beside its recomputed value, and the rule that gives the verdict."""

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from decimal import Decimal

import numpy as np

from altkit._shown import Document

# A figure is kept as the text that was printed, because its last digit says how exact it is.
LOST = "?"
STANDARD_ERRORS = 3

VERDICTS = {
    "agrees": f"within one unit of the last printed digit, plus {STANDARD_ERRORS} Monte Carlo "
    "standard errors of the difference, or plus the effect of rounding in its inputs",
    "differs": "outside that tolerance",
    "below_bound": "differs, and is a simulated variance or MSE below the Cramér-Rao bound, where "
    "that applies: squared bias is under a tenth of the figure, and the rerun keeps to the bound",
    "inconclusive": "within the tolerance, which could hardly fail: it would pass zero too, or a "
    "few extreme replicates rule the statistic. Or the rerun gives no value",
    "illegible": "the scan has lost the figure, or its decimal point",
    "not_printed": "a result that the paper does not give",
}


@dataclass(frozen=True)
class Cell:
    """`allowance` is the gap that chance, or the rounding of inputs, can explain.

    `mc_se` is the Monte Carlo error of `recomputed` alone. `bound` is the Cramér-Rao bound.
    It is only for comparison unless `bound_applies`: an estimated variance may be below it.
    """

    row: str
    column: str
    printed: str | None
    recomputed: float
    mc_se: float | None = None
    allowance: float = 0.0
    bound: float | None = None
    bound_applies: bool = False
    stable: bool = True
    evidence: dict[str, float] = field(default_factory=dict)

    @property
    def value(self) -> float:
        """The printed number, or NaN if there is none."""
        return np.nan if self.printed is None or self.printed == LOST else float(self.printed)

    @property
    def last_digit(self) -> float:
        return last_digit(self.printed)

    @property
    def tolerance(self) -> float:
        return self.last_digit + self.allowance

    @property
    def under_bound(self) -> bool:
        """Whether the printed figure is below the bound, however it was rounded or cut."""
        return self.bound is not None and self.value + self.last_digit < self.bound

    @property
    def verdict(self) -> str:
        if np.isnan(self.value):
            return "not_printed" if self.printed is None else "illegible"
        if abs(self.value - self.recomputed) > self.tolerance:
            return "below_bound" if self.bound_applies and self.under_bound else "differs"
        telling = self.recomputed == 0 or abs(self.recomputed) > self.tolerance
        return "agrees" if self.stable and telling and self.tolerance < np.inf else "inconclusive"


@dataclass(frozen=True)
class Table:
    """`method` says how the cells were recomputed, and `findings` what was measured on them."""

    name: str
    title: str
    method: str
    cells: Sequence[Cell]
    findings: Sequence[str] = ()
    runs: Sequence[Document] = ()

    @property
    def columns(self) -> dict[str, list[Cell]]:
        names = dict.fromkeys(cell.column for cell in self.cells)
        return {name: [cell for cell in self.cells if cell.column == name] for name in names}


def last_digit(printed: str | None) -> float:
    """One unit of the last digit, which covers a figure that was cut as well as one rounded."""
    if printed is None or printed == LOST:
        return np.nan
    return 10.0 ** int(Decimal(printed).as_tuple().exponent)


def tally(cells: Iterable[Cell]) -> dict[str, int]:
    counts = Counter(cell.verdict for cell in cells)
    return {verdict: counts[verdict] for verdict in VERDICTS}
