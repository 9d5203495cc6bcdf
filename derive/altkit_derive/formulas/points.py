"""Random points at which to compare two formulas.

A time is drawn among the distribution's own failures. There it is inside the support, and no term
of a formula is so small that a slip in it would go unseen.
"""

import random
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from math import ceil, floor, log10

import numpy as np
import sympy as sp

from altkit_derive.models.statements import Bounds

from .likelihood import Stage
from .numerics import Effort, Value, evaluate


@dataclass(frozen=True)
class Share:
    """The times by which between `low` and `high` of a stage's failures have come."""

    stage: Stage
    low: float
    high: float

    def part(self, which: int, parts: int) -> "Share":
        """One of some ranges that follow each other, counted from 0."""
        step = (self.high - self.low) / parts
        start = self.low + which * step
        return Share(self.stage, start, start + 0.9 * step)


Ranges = Mapping[sp.Symbol, Bounds | Share]
Point = dict[sp.Symbol, str]  # short decimals, so that a reader can try the very same point


def draw(source: random.Random, symbols: Iterable[sp.Symbol], ranges: Ranges) -> Point | None:
    """Values for the symbols and for those they rest on, unless a time has no place."""
    point: Point = {}
    curves: dict[Stage, tuple[Value, Value]] = {}

    def place(symbol: sp.Symbol) -> bool:
        if symbol in point:
            return True
        if isinstance(span := ranges[symbol], Share):
            if not all(map(place, sorted(span.stage.symbols, key=str))):
                return False
            if span.stage not in curves:
                curves[span.stage] = _curve(span.stage, point)
            low, high = map(float, np.interp([span.low, span.high], *curves[span.stage]))
        else:
            low, high = span
        if not low < high:
            return False
        if symbol.is_integer:
            point[symbol] = str(source.randint(ceil(low), floor(high)))
        else:
            value = round(source.uniform(low, high), 2 - floor(log10(high - low)))
            point[symbol] = f"{value or high:.15g}"  # never zero
        return True

    return point if all(map(place, sorted(symbols, key=str))) else None


def _curve(stage: Stage, point: Point) -> tuple[Value, Value]:
    """The share of the stage's failures that have come by each of some times, and those times."""
    low, high = (evaluate(end, point, Effort()) for end in (stage.low, stage.high))
    spread, ends = np.linspace(-90, 90, 181), None
    for _ in range(3):
        times = low + (np.exp(spread) if high == np.inf else (high - low) / (1 + np.exp(-spread)))
        with np.errstate(all="ignore"):
            survival = np.exp(evaluate(stage.log_survival, {**point, stage.t: times}, Effort()))
        kept = np.isfinite(survival) & (low < high)
        spread, times, survival = spread[kept], times[kept], np.minimum.accumulate(survival[kept])
        if kept.sum() < 2 or not survival[0] > survival[-1]:
            return np.array([0, 1]), np.zeros(2)
        ends = ends or (survival[0], survival[-1])
        shares = (ends[0] - survival) / (ends[0] - ends[1])
        first, last = np.clip(np.searchsorted(shares, [0.01, 0.99]) - [1, 0], 0, len(shares) - 1)
        spread = np.linspace(spread[first], spread[last], 100)
    return shares, times
