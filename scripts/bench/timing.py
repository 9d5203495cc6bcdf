"""Clocks, and the rows of the result."""

import time
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike


@dataclass(frozen=True)
class Row:
    """`ratio` is None with no peer, or with one that is not installed."""

    work: str
    against: str
    ours: str = ""
    theirs: str = ""
    ratio: float | None = None
    at_least: float | None = None
    at_most: float | None = None

    def cells(self) -> list[str]:
        if self.ratio is None:
            skipped = "skipped: not installed" if self.against else ""
            return [self.work, self.against, self.ours, "", skipped, ""]
        target = ""
        if self.at_least or self.at_most:
            met = (
                self.ratio >= self.at_least if self.at_least else self.ratio <= (self.at_most or 0)
            )
            bound = f"at least {self.at_least:g}" if self.at_least else f"at most {self.at_most:g}"
            target = f"{bound}: {'met' if met else 'missed'}"
        ratio = f"{self.ratio:,.0f}" if self.ratio >= 100 else f"{self.ratio:.3g}"
        return [self.work, self.against, self.ours, self.theirs, ratio, target]


def shown(seconds: float) -> str:
    unit, name = next(
        pair
        for pair in [(1, "s"), (1e-3, "ms"), (1e-6, "µs"), (1e-9, "ns")]
        if seconds >= pair[0] or pair[1] == "ns"
    )
    return f"{seconds / unit:.3g} {name}"


def faster(work: str, against: str, ours: float, theirs: float, target: float | None = None) -> Row:
    return Row(work, against, shown(ours), shown(theirs), theirs / ours, at_least=target)


def slower(work: str, against: str, ours: float, theirs: float, target: float | None = None) -> Row:
    return Row(work, against, shown(ours), shown(theirs), ours / theirs, at_most=target)


def within(work: str, ours: float, limit: float | None = None) -> Row:
    if limit is None:
        return Row(work, "", shown(ours))
    return slower(work, "the time allowed", ours, limit, 1)


def best(*calls: Callable[[], object], rounds: int = 7) -> list[float]:
    """Each call's least time, after one that is not timed. They take turns, to share any noise."""
    times = np.empty((rounds + 1, len(calls)))
    for row in times:
        for k, call in enumerate(calls):
            start = time.perf_counter()
            call()
            row[k] = time.perf_counter() - start
    return times[1:].min(axis=0).tolist()


def agree(
    who: str, ours: ArrayLike, theirs: ArrayLike, se: ArrayLike, within: float, share: float = 1.0
) -> None:
    """Stop unless a peer's estimates are ours, to within this many standard errors."""
    close = (np.abs(np.asarray(ours) - theirs) <= within * np.asarray(se)).all(axis=-1)
    if np.mean(close) < share:
        raise SystemExit(f"{who} agrees with altkit on only {np.mean(close):.2%} of the fits.")
