"""A group of units as its study states it.

Every value in a group is a plain number. `ranges` says which of them the planner may move.
"""

from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass, field
from itertools import pairwise
from math import inf
from typing import NamedTuple

import numpy as np

from altkit._models.design import label_of
from altkit._protocol.arm import Arm, Watch
from altkit._protocol.path import Path

from .keys import Label

STRESS, RATE, TIME, FAILURES, INSPECT = "stress", "rate", "until_time", "until_failures", "inspect"
ENDS = (TIME, FAILURES)

Labels = Mapping[str, tuple[str, ...]]  # those of each categorical stress, in order
_APART = 1e-6  # the least gap between inspections, as a share of their time


class Place(NamedTuple):
    """Where a number stands in a group. A ramp's start is its step's STRESS."""

    kind: str
    number: int  # of the step or of the inspection, from 0
    stress: str = ""


class Range(NamedTuple):
    """The bounds of a value that is left to the planner, and any value that it starts at."""

    low: float
    high: float
    start: float | None = None


@dataclass(frozen=True)
class Step:
    """The last step's ends are those of the test."""

    stress: Mapping[str, Label]
    rates: Mapping[str, float] = field(default_factory=dict)
    until_time: float = inf
    until_failures: float = inf

    def end(self, kind: str) -> float:
        return self.until_time if kind == TIME else self.until_failures


@dataclass(frozen=True)
class Quota:
    """What the planner must give a group: a least or an exact share, and expected failures."""

    min_share: float = 0.0
    share: float = 0.0
    min_failures: float = 0.0


@dataclass(frozen=True)
class Group:
    """Units that go through the same steps, and are watched alike.

    inspect: the inspections before the one that ends the test; None if failures are seen at once.
    removals: the survivors taken off at each failure. The search makes them fractional.
    watch: all else about the watch.
    """

    name: str
    units: float
    steps: tuple[Step, ...]
    period: float = inf
    inspect: tuple[float, ...] | None = None
    removals: tuple[float, ...] = ()
    watch: Watch = field(default_factory=Watch)
    quota: Quota = Quota()
    ranges: Mapping[Place, Range] = field(default_factory=dict)
    midway: tuple[Place, ...] = ()
    chooses_removals: bool = False

    def _with(self, **changes: object) -> "Group":
        """As `replace`, at a tenth of its cost, which the search pays at every trial."""
        group = object.__new__(Group)
        vars(group).update(vars(self), **changes)
        return group

    def value(self, place: Place) -> float:
        kind, number, name = place
        if kind == INSPECT:
            return (self.inspect or ())[number]
        step = self.steps[number]
        if kind in ENDS:
            return step.end(kind)
        return step.rates[name] if kind == RATE else float(step.stress[name])

    def with_value(self, place: Place, value: float) -> "Group":
        kind, number, name = place
        if kind == INSPECT:
            times = self.inspect or ()
            return self._with(inspect=(*times[:number], value, *times[number + 1 :]))
        step = self.steps[number]
        step = Step(
            {**step.stress, name: value} if kind == STRESS else step.stress,
            {**step.rates, name: value} if kind == RATE else step.rates,
            value if kind == TIME else step.until_time,
            value if kind == FAILURES else step.until_failures,
        )
        return self._with(steps=(*self.steps[:number], step, *self.steps[number + 1 :]))

    def with_units(self, units: float) -> "Group":
        """The removals keep their proportions, and the number of failures stays."""
        if not self.removals:
            return self._with(units=units)
        spare = max(units / self.watch.set_size - len(self.removals), 0.0)
        shares = self.removals if any(self.removals) else (*self.removals[1:], 1)
        scale = spare / sum(shares)
        return self._with(units=units, removals=tuple(round(x * scale, 12) for x in shares))

    def bounds(self, place: Place) -> tuple[float, float]:
        """The least and the most that a value can be."""
        known = self.ranges.get(place)
        return (known.low, known.high) if known else (self.value(place),) * 2

    def ends(self, kind: str) -> list[Place]:
        """The steps' ends of one kind, in order."""
        return [Place(kind, j) for j, step in enumerate(self.steps) if step.end(kind) < inf]

    @property
    def inspections(self) -> list[Place]:
        """In order, with the end of the test."""
        if self.inspect is None:
            return []
        return [*(Place(INSPECT, k) for k in range(len(self.inspect))), self.stop(TIME)]

    def stop(self, kind: str) -> Place:
        return Place(kind, len(self.steps) - 1)

    def span(self, place: Place) -> tuple[float, float]:
        """The room in a range, given the values before it and what those after it can be."""
        (low, high), kind, number = self.bounds(place), place.kind, place.number
        if kind in ENDS:
            gap = 1 if kind == FAILURES else 1e-9 * low
            ends = self.ends(kind)
            later = [self.bounds(end)[1] for end in ends if end.number > number]
            later += [self.sets + 1] * (kind == FAILURES)
            low = max([low, *(self.value(end) + gap for end in ends if end.number < number)])
            high = min([high, *(end - gap * count for count, end in enumerate(later, 1))])
            if kind == TIME and number < len(self.steps) - 1:
                high = min(high, self.period * (1 - 1e-9))
            elif kind == TIME and self.inspect:
                latest = max(self.bounds(each)[0] for each in self.inspections[:-1])
                low = max(low, latest * (1 + _APART * len(self.inspections)))
        elif kind == INSPECT:
            places = self.inspections
            later = [self.bounds(each)[1] for each in places[number + 1 : -1]]
            later.append(self.value(places[-1]))
            low = max(low, self.value(places[number - 1]) * (1 + _APART) if number else 0.0)
            high = min([high, *(end * (1 - _APART * count) for count, end in enumerate(later, 1))])
        return low, max(low, high)

    def extremes(self) -> Iterator["Group"]:
        """With each stress and rate at its least and then at its most, and the latest ends."""
        for side in (0, 1):
            group = self
            for place in self.ranges:
                group = group.with_value(place, self.bounds(place)[place.kind in ENDS or side])
            yield group

    def corners(self) -> list["Group"]:
        """With the ranges at their bounds, in every combination."""
        found = [self]
        for place in self.ranges:
            found = [each.with_value(place, end) for each in found for end in each.span(place)]
        return found

    def in_order(self, but_for: Collection[Place] = ()) -> bool:
        """Whether ends and inspections rise, within the units."""
        runs = [
            (self.ends(TIME), inf),
            (self.ends(FAILURES), self.sets + 1),
            (self.inspections, inf),
        ]
        for run, beyond in runs:
            values = [self.value(place) for place in run if place not in but_for]
            if any(early >= late for early, late in pairwise([*values, beyond])):
                return False
        return True

    @property
    def sets(self) -> float:
        return self.units / self.watch.set_size

    @property
    def fewest_units(self) -> int:
        """Those that its counts of failures need."""
        fewest = 0.0
        for place in self.ends(FAILURES):
            fewest = max(fewest + 1, self.bounds(place)[0])
        return int(max(fewest, self.watch.least_failures)) * self.watch.set_size

    @property
    def spared(self) -> float:
        """The sets that are sure to outlast a test that ends at a failure."""
        watch = self.watch
        if watch.withdrawals or watch.least_time or watch.chance or self.chooses_removals:
            return 0.0
        failures = max(self.bounds(self.stop(FAILURES))[1], watch.least_failures)
        return max(self.sets - failures - sum(self.removals[:-1]), 0.0)

    @property
    def counted(self) -> bool:
        """Whether the test depends on a count. If not, information is linear in the units."""
        return (
            any(step.until_failures < inf for step in self.steps)
            or self.watch.least_failures > 0
            or bool(self.watch.withdrawals)
        )

    @property
    def key(self) -> tuple[object, ...]:
        """All that makes the test, but for its units."""
        steps = (
            (*step.stress.values(), *step.rates.items(), step.until_time, step.until_failures)
            for step in self.steps
        )
        return (*steps, self.period, self.inspect, self.removals, self.watch)

    def path(self, labels: Labels) -> Path:
        steps = self.steps
        stress = {
            name: np.array(
                [
                    labels[name].index(label_of(step.stress[name]))
                    if name in labels
                    else step.stress[name]
                    for step in steps
                ],
                float,
            )
            for name in steps[0].stress
        }
        ramped = dict.fromkeys(name for step in steps for name in step.rates)
        rates = {name: np.array([step.rates.get(name, 0.0) for step in steps]) for name in ramped}
        start, after = (np.array([0.0, *(step.end(kind) for step in steps[:-1])]) for kind in ENDS)
        return Path(stress, start, after, rates, self.period)

    def arm(self, labels: Labels, units: float | None = None) -> Arm:
        """The group as the sampler and the expected information take it."""
        last = self.steps[-1]
        stated = {
            "until_time": last.until_time,
            "until_failures": last.until_failures,
            "removals": self.removals,
            "inspections": () if self.inspect is None else (*self.inspect, last.until_time),
        }
        watch = Watch(**vars(self.watch) | stated)  # type: ignore[arg-type]
        return Arm(self.units if units is None else units, self.path(labels), watch)
