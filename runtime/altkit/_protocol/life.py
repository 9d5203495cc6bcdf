"""The life of a unit on a path: its cumulative hazard against time, and back."""

from functools import cached_property
from math import inf

import numpy as np

from altkit._arrays import Floats, Numbers
from altkit._models.structure import Structure

from .exposure import Exposure
from .path import Path

# A distribution on the whole line can fail before time zero. Whatever fails before this
# exposure is recorded as found failed there, which loses nothing that a test could have seen.
EARLIEST = 1e-6


def dead_on_arrival(structure: Structure, shapes: list[Floats]) -> bool:
    """Whether the distribution puts any probability that matters below time zero."""
    return bool((structure.family.exposure(1e-15, shapes) < -EARLIEST).any())


class Life:
    """Under one model and theta, up to the time `until`.

    On flat steps, something adds up at a steady rate against a clock: exposure against time, or,
    where stress multiplies the hazard, cumulative hazard against that of the first step.
    """

    def __init__(self, structure: Structure, theta: Floats, path: Path, until: float = inf) -> None:
        self.structure, self.theta, self.path, self.until = structure, theta, path, until
        self.family, self.multiplied = structure.family, structure.multiplies_hazard
        x = path.step_design(structure, until)
        eta, shapes = structure.local_values(theta, x)
        self.shapes, self.scale = [shape[0] for shape in shapes], np.exp(eta)
        self.pace = 1 / self.scale
        if self.multiplied:
            log_multiplier = structure.log_multiplier(theta, x)
            self.pace = np.exp(log_multiplier - log_multiplier[0])

    @cached_property
    def _exposure(self) -> Exposure:
        return Exposure(self.structure, self.theta, self.path, self.until)

    @property
    def earliest(self) -> float:
        """The time before which failures count as found failed there, or 0."""
        if not dead_on_arrival(self.structure, self.shapes):
            return 0.0
        return float(EARLIEST * self.scale[0] if self.path.plain else self._exposure.time(EARLIEST))

    @property
    def greatest_hazard(self) -> float:
        """If it is finite, a unit may never fail."""
        if self.path.plain or self.path.period < inf:
            return float(self.family.greatest_hazard(self.shapes))
        return float(self.family.hazard(self._exposure.before[-1, 0], self.shapes))

    @property
    def median(self) -> float:
        return float(self.time(np.log([[2.0]]), self.path.start[None])[0, 0])

    def hazard(self, times: Numbers) -> Floats:
        """The cumulative hazard, if the steps start by the clock."""
        if not self.multiplied:
            return self.family.hazard(self._exposure.value(times), self.shapes)
        begin, before = self._marks(self.path.start[None])
        step = np.maximum(np.searchsorted(self.path.start, times) - 1, 0)
        with np.errstate(invalid="ignore"):
            found = before[0, step] + self.pace[step] * (self._clock(times) - begin[0, step])
        return np.where(before[0, step] < inf, found, inf)

    def time(self, hazards: Floats, start: Floats) -> Floats:
        """When some hazards are reached, by replicate. `start` has the times of the steps."""
        spent = hazards if self.multiplied else self.family.exposure(hazards, self.shapes)
        if not self.path.plain:
            return self._exposure.time(spent)
        begin, before = self._marks(start)
        if len(start) == 1:
            step = np.searchsorted(before[0, 1:], spent)
        else:
            step = (before[:, None, 1:] < spent[:, :, None]).sum(axis=2)
        begin, before = (np.take_along_axis(each, step, axis=1) for each in (begin, before))
        clock = begin + (spent - before) / self.pace[step]
        return (
            self.family.exposure(clock, self.shapes) * self.scale[0] if self.multiplied else clock
        )

    def _clock(self, times: Numbers) -> Floats:
        if self.multiplied:
            return self.family.hazard(times / self.scale[0], self.shapes)
        return np.array(times, float)

    def _marks(self, start: Floats) -> tuple[Floats, Floats]:
        """At each step's start, the clock and what has added up."""
        begin, before = self._clock(start), np.zeros(start.shape)
        begin[:, 0] = 0.0
        with np.errstate(invalid="ignore"):
            before[:, 1:] = np.cumsum(np.diff(begin) * self.pace[:-1], axis=1)
        return begin, np.where(begin < inf, before, inf)
