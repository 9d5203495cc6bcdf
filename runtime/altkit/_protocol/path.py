"""A test's path: stress against time."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from math import inf
from typing import NamedTuple

import numpy as np

from altkit._arrays import Flags, Floats, Ints, Numbers
from altkit._models.structure import Structure


class Fault(NamedTuple):
    """Why a model cannot follow a path. The caller knows the step's row or key."""

    step: int
    message: str
    at_end: bool = False  # of a ramp


@dataclass(frozen=True, eq=False)
class Path:
    """Steps, in each of which a stress holds or moves in a straight line. It knows no model.

    A step starts at its time `start` or at its failure `after`, whichever comes first, and no
    later than the steps that follow it. Either is infinite where it does not apply, and both are
    0 for the first step. The last step goes on for ever, unless the path repeats with a `period`.
    A failure at the moment of a change belongs to the old step.

    `stress` has each stress at each step's start: a factor by its code, and a PALT's `accelerated`
    as 0 or 1. `rate` has the change for each unit of time, for the stresses that ramp.
    """

    stress: Mapping[str, Floats]
    start: Floats = field(default_factory=lambda: np.zeros(1))
    after: Floats = field(default_factory=lambda: np.zeros(1))
    rate: Mapping[str, Floats] = field(default_factory=dict)
    period: float = inf

    def __post_init__(self) -> None:
        after = np.full(len(self.start), inf)
        after[: len(self.after)] = self.after
        for name, starts in ("start", self.start), ("after", after):
            object.__setattr__(self, name, _no_later_than_the_next(starts))

    @property
    def steps(self) -> int:
        return len(self.start)

    @property
    def ramps(self) -> Flags:
        """Whether stress moves within each step."""
        return np.any([np.zeros(self.steps), *self.rate.values()], axis=0)

    @property
    def plain(self) -> bool:
        """Whether the path is flat steps, gone through once."""
        return self.period == inf and not any(np.any(rate) for rate in self.rate.values())

    @property
    def counted(self) -> bool:
        """Whether a failure can start a step. If none can, the path is known before the test."""
        return self.steps > 1 and bool(self.after[1] < inf)

    def lengths(self, until: float = inf) -> Floats:
        """How long each step lasts, once through and up to a time, if the clock ends them all."""
        edges = np.minimum(np.append(self.start, inf), min(until, self.period))
        reached = edges[:-1] < inf
        return np.subtract(edges[1:], edges[:-1], out=np.zeros(self.steps), where=reached)

    def middles(self, until: float = inf) -> tuple[Ints, Floats]:
        """Each step, and the time to its middle. A neighbour stands in for one of no length."""
        lengths = self.lengths(until)
        lasting = np.flatnonzero(lengths > 0)
        step = lasting[np.maximum(np.searchsorted(lasting, np.arange(self.steps), "right") - 1, 0)]
        return step, np.where(self.ramps, lengths / 2, 0.0)[step]

    def phase(self, times: Floats) -> tuple[Floats, Floats]:
        """The whole periods before some times, and what is left of them."""
        if self.period == inf:
            return np.zeros(np.shape(times)), times
        # A time at the end of a period belongs to that period, however it was rounded.
        cycles = np.maximum(np.ceil(times / self.period * (1 - 1e-15)) - 1, 0.0)
        return cycles, np.minimum(times - cycles * self.period, self.period)

    def stress_in(self, step: Ints, since: Numbers = 0.0) -> dict[str, Floats]:
        """The stresses in some steps, at times since their starts."""
        found = {name: np.asarray(values, float)[step] for name, values in self.stress.items()}
        return found | {n: found[n] + np.asarray(r)[step] * since for n, r in self.rate.items()}

    def design(
        self, structure: Structure, step: Ints | None = None, since: Numbers = 0.0
    ) -> Floats:
        """A model's rows of the design; by default, at the start of each step."""
        step = np.arange(self.steps) if step is None else step
        return structure.design(self.stress_in(step, since), np.broadcast(step, since).shape)

    def step_design(self, structure: Structure, until: float) -> Floats:
        """A row for each step. A ramp's is from within it, as it may start on a domain's edge."""
        if self.plain:
            return self.design(structure)
        return self.design(structure, *self.middles(min(until, 1.0)))

    def sample(
        self, structure: Structure, until: float, shares: Sequence[float] = (0.1, 0.9)
    ) -> Floats:
        """Rows of the design from some way into each step, up to a time."""
        lengths = self.lengths(until)
        step = np.flatnonzero(lengths > 0)
        since = np.outer(np.where(lengths < inf, lengths, 1.0)[step], shares)
        return self.design(structure, step[:, None], since).reshape(-1, structure.size + 1)

    def extremes(self, structure: Structure, until: float) -> dict[str, Floats]:
        """The stresses at both ends of each step up to a time, kept off the edge of a domain."""
        lengths = self.lengths(until)
        step = np.flatnonzero(lengths > 0).repeat(2)
        share = np.arange(len(step)) % 2
        beyond = self.design(structure, step, lengths[step] * (share + 1e-9 * (2 * share - 1)))
        inside = np.isfinite(beyond).all(axis=1)
        return self.stress_in(step, lengths[step] * np.where(inside, share, 0.05 + 0.9 * share))

    def conflict(self, structure: Structure) -> str:
        """Why a model cannot take this kind of path; empty if it can."""
        if self.counted and not self.plain:
            return "A switch at a failure cannot be combined with a ramp or a period. Use times."
        if structure.multiplies_hazard and not self.plain:
            return (
                "Stress that acts on the hazard cannot be combined with a ramp or a period. Write "
                "the profile out as steps, or let stress act on time."
            )
        return ""

    def fault(self, structure: Structure, until: float = inf) -> Fault | None:
        """The first step to leave a relation's domain by a time. A ramp may touch its edge."""
        lengths, ramps, every = self.lengths(until), self.ramps, np.arange(self.steps)
        span = np.where(ramps, np.minimum(lengths, 1e100), 0.0)
        for at_end in False, True:
            since = span * (1 - 1e-13) if at_end else np.minimum(span, 1e6) * 1e-13
            bad = ~np.isfinite(self.design(structure, every, since)).all(axis=1)
            bad &= (lengths > 0) | self.plain
            for step in np.flatnonzero(bad)[:1].tolist():
                if at_end and lengths[step] == inf:
                    return Fault(
                        step, "the ramp would leave its relation's domain. End it in time."
                    )
                at = self.stress_in(every, span * at_end)
                said = structure.complaint({name: values[step] for name, values in at.items()})
                return Fault(step, f"by the end of this ramp, {said}" if at_end else said, at_end)
        return None


def _no_later_than_the_next(ends: Floats) -> Floats:
    return np.minimum.accumulate(np.asarray(ends, float)[::-1])[::-1]
