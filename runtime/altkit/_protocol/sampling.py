"""Draw data sets from a model: the one sampler, for studies and for the bootstrap."""

from collections.abc import Sequence
from dataclasses import dataclass
from math import inf
from typing import Any

import numpy as np

from altkit._engine import sampler
from altkit._engine.layout import Histories, Rows
from altkit._models.structure import Structure

from . import arm as described

# A distribution on the whole line can fail before time zero. Whatever fails before this
# exposure is recorded as found failed there, which loses nothing that a test could have seen.
EARLIEST = 1e-6


@dataclass(frozen=True)
class Arm:
    """Units that go through the same steps.

    A step ends at whichever of its ends comes first, and no later than the steps after it do.
    """

    units: float
    design: Any  # steps x (coefficients + 1)
    until_time: Any  # infinite where there is no such end
    until_failures: Any
    entry_hazard: float = 0.0

    def __post_init__(self) -> None:
        for name in ("until_time", "until_failures"):
            ends = np.asarray(getattr(self, name), float)
            object.__setattr__(self, name, np.minimum.accumulate(ends[::-1])[::-1])


def dead_on_arrival(structure: Structure, shapes: Any) -> bool:
    """Whether the distribution puts any probability that matters below time zero."""
    return bool((structure.family.exposure(1e-15, shapes) < -EARLIEST).any())


class Sampler:
    def __init__(self, structure: Structure, theta: Any, arms: Sequence[Any]) -> None:
        arms = [
            Arm(a.units, a.path.design(structure), a.until_time, a.until_failures)
            if isinstance(a, described.Arm)
            else a
            for a in arms
        ]
        self.structure = structure
        self.design = np.concatenate([arm.design for arm in arms])
        eta, shapes = structure.local_values(theta, self.design)
        first = np.cumsum([0, *(len(arm.design) for arm in arms)])
        units = np.array([arm.units for arm in arms], np.int64)
        until_time = np.concatenate([arm.until_time for arm in arms])
        until_failures = np.concatenate([arm.until_failures for arm in arms])
        room = [
            self._room(arm, np.exp(-eta[low:high]), [shape[low] for shape in shapes])
            for arm, low, high in zip(arms, first[:-1], first[1:], strict=True)
        ]
        row = np.cumsum([0, *(size + 1 for size in room)])
        self.groups = sampler.Groups(
            units,
            np.array([arm.entry_hazard for arm in arms], float),
            first,
            row,
            np.exp(eta),
            until_time,
            np.minimum(until_failures, 2.0**60).astype(np.int64),
        )
        self.rows = int(row[-1])
        self.arm = np.repeat(np.arange(len(arms), dtype=np.int32), np.diff(row))
        self.status = np.ones((1, self.rows))
        self.status[0, row[1:] - 1] = 0.0
        self.columns = np.array([np.ones(self.rows), *(s[first[self.arm]] for s in shapes)])
        self.earliest = None
        if dead_on_arrival(structure, shapes):
            self.earliest = EARLIEST * np.exp(eta)[first[self.arm]]

    def _room(self, arm: Arm, rate: Any, shapes: Any) -> int:
        """The most failures that an arm can have, but for a chance below 1e-20."""
        room = min(arm.units, arm.until_failures[-1])
        if arm.units > 100 and np.isinf(arm.until_failures).all() and arm.until_time[-1] < inf:
            exposure = np.diff(arm.until_time, prepend=0.0) @ rate
            mean = arm.units * -np.expm1(-self.structure.family.hazard(exposure, shapes))
            room = min(room, mean + 10 * np.sqrt(mean) + 40)  # by Bernstein's inequality
        return int(room)

    def draw(self, seed: int, chunk: int, replicates: int) -> tuple[Rows, Histories, Any]:
        """One chunk's data sets, and each one's failures by level. A chunk has its own stream."""
        draws = stream(seed, chunk).standard_exponential((replicates, self.rows))
        time, count = np.empty((2, replicates, self.rows))
        start, failures = np.empty((2, replicates, len(self.design)))
        address = self.structure.family.kernels.quantile.address
        sampler.sample(
            self.groups, address, draws, self.columns.copy(), time, count, start, failures
        )
        upper = None
        if self.earliest is not None:
            early = (time < self.earliest) & (self.status == 1)
            time, upper = np.where(early, 0.0, time), np.where(early, self.earliest, time)
        if (failures == failures[0]).all():  # a layout that all replicates share is sorted once
            count = count[:1]
        rows = Rows(time, self.status, upper, count, None, self.arm[None])
        return rows, Histories(self.groups.first, start, self.design[None]), failures


def stream(seed: int, *key: int) -> np.random.Generator:
    return np.random.Generator(np.random.PCG64(np.random.SeedSequence(seed, spawn_key=key)))
