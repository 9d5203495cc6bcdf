"""Ways of watching that data show and no study states: units that drop out, and unwatched gaps.

The sampler applies them to the times of failure that it has drawn.
"""

from dataclasses import dataclass
from math import inf
from typing import NamedTuple

import numpy as np

from altkit._arrays import Flags, Floats


class Staying(NamedTuple):
    """The chance that a unit which does not fail is left on test: at first, and after each time."""

    times: Floats
    chance: Floats

    @classmethod
    def of(cls, end: Floats, failed: Flags, count: Floats) -> "Staying":
        """Kaplan and Meier's estimate, from the last times at which some rows were seen."""
        times, which = np.unique(end[~failed], return_inverse=True)
        leaving = np.bincount(which, count[~failed], len(times))
        last_seen = np.where(failed, np.nextafter(end, 0), end)
        order = np.argsort(last_seen)
        ahead = np.r_[np.cumsum(count[order][::-1])[::-1], 0.0]
        at_risk = ahead[np.searchsorted(last_seen[order], times)]
        return cls(times, np.r_[1.0, np.cumprod(1 - leaving / at_risk)])


@dataclass(frozen=True, eq=False)
class Dropouts:
    """Each unit leaves at a time of its own: at `end`, or, if it `failed` then, at a later one."""

    end: Floats
    failed: Flags
    staying: Staying

    def draw(self, rng: np.random.Generator, replicates: int) -> Floats:
        """When the units leave, in any order."""
        (times, chance), end = self.staying, self.end
        share = chance[np.searchsorted(times, end)] * (1 - rng.random((replicates, len(end))))
        drawn = np.r_[times, inf][np.searchsorted(-chance[1:], -share)]
        return rng.permuted(np.where(self.failed, np.maximum(drawn, end), end), axis=1)


@dataclass(frozen=True, eq=False)
class Gaps:
    """Failures are timed, but in those gaps before, between and after `times` that are `hidden`."""

    times: Floats
    hidden: Flags

    def hide(self, lower: Floats, upper: Floats, status: Floats) -> None:
        """Widen the failures that fell in a hidden gap. After the last time, none is found."""
        gap, last = np.maximum(np.searchsorted(self.times, upper), 1), len(self.times) - 1
        unseen = self.hidden[gap] & (status == 1)
        lower[:] = np.where(unseen, self.times[gap - 1], lower)
        upper[:] = np.where(unseen, self.times[np.minimum(gap, last)], upper)
        status[unseen & (gap > last)] = 0
