"""A group of units as its study states it.

Every value in a group is a plain number. `ranges` says which of them the planner may move.
"""

from collections.abc import Collection, Iterable, Iterator, Mapping
from dataclasses import replace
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
BY_RATIO = (TIME, INSPECT, RATE)  # the kinds whose ranges are spanned on a log scale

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


class Step(NamedTuple):
    """It gives way to the next at the first of its ends. The last has none: the watch ends it."""

    stress: Mapping[str, Label]
    rates: Mapping[str, float]
    until_time: float = inf
    until_failures: float = inf

    def with_value(self, place: Place, value: float) -> "Step":
        if place.kind == STRESS:
            return self._replace(stress={**self.stress, place.stress: value})
        if place.kind == RATE:
            return self._replace(rates={**self.rates, place.stress: value})
        if place.kind == TIME:
            return self._replace(until_time=value)
        return self._replace(until_failures=value)


class Quota(NamedTuple):
    """What the planner must give a group: a least or an exact share, and expected failures."""

    min_share: float = 0.0
    share: float = 0.0
    min_failures: float = 0.0


class Group(NamedTuple):
    """An arm in its study's own terms, with what the planner may choose of it.

    `steps` and `period` are its path, with the labels and the ends as they were written.
    """

    name: str
    units: float
    steps: tuple[Step, ...]
    period: float
    watch: Watch
    quota: Quota
    ranges: Mapping[Place, Range]
    midway: tuple[Place, ...]
    chooses_removals: bool = False

    def end(self, kind: str, step: int) -> float:
        """The time, or the failure, at which a step ends."""
        ender = self.watch if step == len(self.steps) - 1 else self.steps[step]
        return ender.until_time if kind == TIME else ender.until_failures

    def value(self, place: Place) -> float:
        kind, number, name = place
        if kind == INSPECT:
            return self.watch.inspections[number]
        if kind in ENDS:
            return self.end(kind, number)
        step = self.steps[number]
        return step.rates[name] if kind == RATE else float(step.stress[name])

    def with_value(self, place: Place, value: float) -> "Group":
        kind, number, _ = place
        if kind == INSPECT or (kind in ENDS and place == self.stop(kind)):
            return self._replace(watch=_with_value(self.watch, place, value))
        steps = list(self.steps)
        steps[number] = steps[number].with_value(place, value)
        return self._replace(steps=tuple(steps))

    def with_removals(self, scheme: Iterable[float]) -> "Group":
        return self._replace(watch=replace(self.watch, removals=tuple(scheme)))

    def with_units(self, units: float) -> "Group":
        """The removals keep their proportions, and the number of failures stays."""
        group, removals = self._replace(units=units), self.watch.removals
        if not removals:
            return group
        shares = removals if any(removals) else (*removals[1:], 1)
        scale = max(group.sets - len(removals), 0.0) / sum(shares)
        return group.with_removals(round(x * scale, 12) for x in shares)

    def bounds(self, place: Place) -> tuple[float, float]:
        """The least and the most that a value can be."""
        known = self.ranges.get(place)
        return (known.low, known.high) if known else (self.value(place),) * 2

    def ends(self, kind: str) -> list[Place]:
        """The steps' ends of one kind, in order."""
        return [Place(kind, j) for j in range(len(self.steps)) if self.end(kind, j) < inf]

    @property
    def inspections(self) -> list[Place]:
        """In order, with the end of the test."""
        if not (count := len(self.watch.inspections)):
            return []
        return [*(Place(INSPECT, k) for k in range(count - 1)), self.stop(TIME)]

    def stop(self, kind: str) -> Place:
        """That of the time, or the failure, at which the test ends."""
        return Place(kind, len(self.steps) - 1)

    def span(self, place: Place) -> tuple[float, float]:
        """The room in a range, given the values before it and what those after it can be."""
        (low, high), kind, number = self.bounds(place), place.kind, place.number
        if kind in ENDS:
            gap = 1 if kind == FAILURES else 1e-9 * low
            ends = self.ends(kind)
            later = [self.bounds(end)[1] for end in ends if end.number > number]
            if kind == FAILURES:
                later.append(self.sets + 1)
            low = max([low, *(self.value(end) + gap for end in ends if end.number < number)])
            high = min([high, *(end - gap * count for count, end in enumerate(later, 1))])
            if kind == TIME and number < len(self.steps) - 1:
                high = min(high, self.period * (1 - 1e-9))
            elif kind == TIME and len(self.watch.inspections) > 1:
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
                group = group.with_value(
                    place, self.bounds(place)[1 if place.kind in ENDS else side]
                )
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
        return max(self.sets - failures - sum(watch.removals[:-1]), 0.0)

    @property
    def lists_removals(self) -> bool:
        """Whether the study gives its removals, which then account for all its units."""
        return bool(self.watch.removals) and not self.chooses_removals

    @property
    def counted(self) -> bool:
        """Whether the test depends on a count. If not, information is linear in the units."""
        if self.watch.counted or self.watch.withdrawals:
            return True
        return any(step.until_failures < inf for step in self.steps)

    @property
    def key(self) -> tuple[object, ...]:
        """All that makes the test, but for its units."""
        steps = [(*stress.values(), *rates.items(), *ends) for stress, rates, *ends in self.steps]
        return (*steps, self.period, self.watch)

    def path(self, labels: Labels) -> Path:
        def coded(name: str, level: Label) -> Label:
            return labels[name].index(label_of(level)) if name in labels else level

        steps = self.steps
        stress = {
            name: np.array([coded(name, step.stress[name]) for step in steps], float)
            for name in steps[0].stress
        }
        ramped = dict.fromkeys(name for step in steps for name in step.rates)
        rates = {name: np.array([step.rates.get(name, 0.0) for step in steps]) for name in ramped}
        start = np.array([0.0, *(step.until_time for step in steps[:-1])])
        after = np.array([0.0, *(step.until_failures for step in steps[:-1])])
        return Path(stress, start, after, rates, self.period)

    def arm(self, labels: Labels) -> Arm:
        """The group as the sampler and the expected information take it."""
        return Arm(self.units, self.path(labels), self.watch)


def _with_value(watch: Watch, place: Place, value: float) -> Watch:
    if place.kind == FAILURES:
        return replace(watch, until_failures=value)
    if not watch.inspections:
        return replace(watch, until_time=value)
    times = list(watch.inspections)
    times[place.number if place.kind == INSPECT else -1] = value
    return replace(watch, inspections=tuple(times))
