"""Find the best plan: scatter trials over the settings, refine each peak, and round."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import permutations
from math import ceil, floor, inf
from typing import Any

import numpy as np

from altkit._errors import InputError

from .parts import ENDS, Group, ends_of
from .precision import Precision
from .study import apportion

Groups = list[Group]

_DIFFERENCE = 1e-7


class Search:
    """A point is a number in [0, 1] for each free setting, and then each group's share."""

    def __init__(self, precision: Precision) -> None:
        self.precision, study = precision, precision.study
        assert study._goal is not None
        self.goal, self.written, self.total = study._goal, study._groups, study._units
        self.settings = study._ranges
        self.size = len(self.settings)
        self.shares = np.array([group.units / self.total for group in self.written])
        self.floors = np.array(
            [max(g.min_share, _fewest_units(g) / self.total) for g in self.written]
        )
        if self.goal.allocate and self.floors.sum() > 1 + 1e-12:
            raise InputError(
                "min_share and until_failures together need more units than there are."
            )

    def span(self, group: Group, g: int, j: int, key: str) -> tuple[float, float]:
        """The room for a setting, given the steps before it and what those after it can be."""
        low, high = self.written[g].steps[j][key]
        if key in ENDS:
            gap = 1 if key == "until_failures" else 1e-9 * low
            later = [ends_of(s[key])[1] for s in self.written[g].steps[j + 1 :] if key in s]
            later += [group.units + 1] * (key == "until_failures")
            low = max([low, *(s[key] + gap for s in group.steps[:j] if key in s)])
            high = min([high, *(end - gap * count for count, end in enumerate(later, 1))])
        return low, max(low, high)

    def group(self, g: int, point: Any) -> Group:
        units = point[self.size + g] * self.total if self.goal.allocate else self.written[g].units
        steps = [dict(step) for step in self.written[g].steps]
        group = replace(self.written[g], units=units, steps=tuple(steps))
        for place, (owner, j, key) in zip(point.tolist(), self.settings, strict=False):
            if owner == g:
                low, high = self.span(group, g, j, key)
                inside = (
                    low * (high / low) ** place
                    if key == "until_time"
                    else low + place * (high - low)
                )
                steps[j][key] = high if place == 1 else inside
        return group

    def groups(self, point: Any) -> Groups:
        return [self.group(g, point) for g in range(len(self.written))]

    def overrun(self, groups: Sequence[Group]) -> float:
        """The log of the total duration over its cap."""
        if self.goal.total_time is None:
            return -1.0
        return float(np.log(min(self.precision.duration(groups) / self.goal.total_time, 1e300)))

    def _nudges(self, point: Any) -> Iterator[tuple[int, Group, float]]:
        """For each coordinate: its group's number, that group moved a little, and how far."""
        owners = [g for g, _, _ in self.settings] + list(range(len(point) - self.size))
        for i, g in enumerate(owners):
            moved, step = point.copy(), _DIFFERENCE if point[i] < 0.5 else -_DIFFERENCE
            moved[i] += step
            yield g, self.group(g, moved), step

    def loss(self, point: Any) -> tuple[float, Any]:
        """The loss, and its gradient."""
        parts = [self.precision.information(group) for group in self.groups(point)]
        value, weights = self.precision.loss(sum(parts))
        slopes = [
            -np.vdot(weights, self.precision.information(moved) - parts[g]) / step
            for g, moved, step in self._nudges(point)
        ]
        return value, np.nan_to_num(slopes)

    def _trial(self, places: Any) -> tuple[float, Any]:
        """Make a point of some settings: shorten it to fit the cap, and share out the units."""
        spare = 1 - self.floors.sum()
        even = self.floors + spare / len(self.floors)
        point = np.r_[places, even] if self.goal.allocate else places.copy()
        ends = [i for i, (_, _, key) in enumerate(self.settings) if key in ENDS]
        for shrink in [0.85] * 12 + [0.5] * 4 + [0.0]:
            if self.overrun(self.groups(point)) <= 0:
                break
            point[ends] *= shrink
        parts = np.array([self.precision.information(group) for group in self.groups(point)])
        value, weights = self.precision.loss(parts.sum(axis=0))
        if self.goal.allocate:
            parts /= np.maximum(even, 1e-300)[:, None, None]
            for _ in range(3):  # the multiplicative algorithm, which is enough to rank the trials
                gain = np.sqrt(np.maximum((parts * weights).sum(axis=(1, 2)), 1e-300))
                gain *= point[self.size :] - self.floors + 1e-12
                point[self.size :] = self.floors + spare * gain / gain.sum()
                value, weights = self.precision.loss(np.tensordot(point[self.size :], parts, 1))
        return value, point

    def _starts(self) -> list[Any]:
        """The trials that beat their neighbours, best first."""
        places = _scattered(self.size)
        values, points = map(np.array, zip(*map(self._trial, places), strict=True))
        distance = ((places[:, None] - places) ** 2).sum(axis=2)
        neighbours = np.argsort(distance, axis=1)[:, : 3 if self.size < 2 else self.size + 3]
        peaks = [i for i in np.argsort(values) if values[i] <= values[neighbours[i]].min()]
        return [points[i] for i in peaks[: 2 + 2 * min(self.size, 4)]]

    def _refine(self, start: Any) -> Any:
        from scipy.optimize import minimize

        lows = np.r_[np.zeros(self.size), self.floors][: len(start)]
        is_share = np.arange(len(start)) >= self.size
        rules = []
        if self.goal.allocate:
            rules.append(
                {"type": "eq", "fun": lambda x: x @ is_share - 1, "jac": lambda x: 1.0 * is_share}
            )
        if self.goal.total_time is not None:
            # An emptied group still counts here, so that the cap is smooth; its time then shrinks.
            def room(x: Any) -> float:
                groups = self.groups(np.clip(x, lows, 1))
                return -self.overrun([replace(g, units=max(g.units, 1e-6)) for g in groups])

            rules.append({"type": "ineq", "fun": room})
        found = minimize(
            lambda x: self.loss(np.clip(x, lows, 1)),
            start,
            jac=True,
            method="SLSQP",
            bounds=[(low, 1.0) for low in lows],
            constraints=rules,
            options={"ftol": 1e-12, "maxiter": 100 + 20 * len(start)},
        )
        point = np.where(found.x > 1 - 1e-9, 1.0, np.where(found.x < lows + 1e-9, lows, found.x))
        if self.goal.allocate:
            point[is_share] /= point[is_share].sum()
        return min(point, start, key=lambda x: self._merit(self.groups(x), 1e-7))

    def _merit(self, groups: Sequence[Group], slack: float = 1e-12) -> tuple[float, bool, float]:
        """Lower is better: first keep within the cap, then identify the model, then the loss."""
        information = sum(map(self.precision.information, groups))
        singular = not self.precision.identifies(information) and slack < 1e-9
        return max(self.overrun(groups), slack), singular, self.precision.loss(information)[0]

    def best(self) -> tuple[Any, Groups]:
        """The best point, and the best test with whole numbers."""
        points = [self._refine(start) for start in self._starts()]
        points.sort(key=lambda x: self._merit(self.groups(x), 1e-7))
        losses = [self.precision.loss_of(self.groups(point)) for point in points]
        # Rounding can change the order of peaks that are nearly level.
        rivals = [x for x, loss, before in zip(points, losses, [-inf, *losses], strict=False)
                  if before + 1e-7 < loss < losses[0] + 0.05]  # fmt: skip
        rounded = [(point, self._whole(self.groups(point))) for point in rivals or points[:1]]
        point, groups = min(rounded, key=lambda pair: self._merit(pair[1]))
        if self.overrun(groups) > 1e-9:
            raise InputError(
                f"goal.total_time is {self.goal.total_time:g}, and the shortest test allowed takes "
                f"{self.precision.duration(groups):g}. Raise it, or let the steps end sooner."
            )
        return point, groups

    def _whole(self, groups: Groups) -> Groups:
        """Round, then move one unit or one failure at a time for as long as that helps."""
        least = np.ceil(self.floors * self.total - 1e-9)
        if self.goal.allocate:
            least = (
                least if least.sum() <= self.total else np.floor(self.floors * self.total + 1e-9)
            )
            units = apportion([group.units / self.total for group in groups], self.total, least)
            groups = [replace(group, units=n) for group, n in zip(groups, units, strict=True)]
        counted = [setting for setting in self.settings if setting[2] == "until_failures"]
        groups = self._tidy(groups)
        while True:
            moves = [
                _with(groups, g, j, key, groups[g].steps[j][key] + change)
                for g, j, key in counted
                for change in (1, -1)
            ]
            for giver, taker in permutations(range(len(groups)) if self.goal.allocate else (), 2):
                if groups[giver].units > least[giver]:
                    changes = {giver: -1, taker: 1}
                    moves.append(
                        [
                            replace(x, units=x.units + changes.get(g, 0))
                            for g, x in enumerate(groups)
                        ]
                    )
            better = min(map(self._tidy, moves), key=self._merit, default=groups)
            (over, singular, loss), now = self._merit(better), self._merit(groups)
            if not (over, singular, loss + 1e-12) < now:
                return groups
            groups = better

    def _tidy(self, groups: Groups) -> Groups:
        """Make counts of failures whole and in order, and trim free times to the cap."""
        for g, j, key in self.settings:
            if key == "until_failures":
                low, high = self.span(groups[g], g, j, key)
                count = min(max(round(groups[g].steps[j][key]), ceil(low)), floor(high))
                groups = _with(groups, g, j, key, count)
        for _ in range(8):
            if (over := self.overrun(groups)) <= 0:
                break
            for g, j, key in self.settings:
                if key == "until_time":
                    shorter = groups[g].steps[j][key] * float(np.exp(-1.001 * over - 1e-15))
                    groups = _with(
                        groups, g, j, key, max(shorter, self.span(groups[g], g, j, key)[0])
                    )
        return groups

    def equivalence(self, point: Any) -> tuple[Any, float]:
        """Each group's marginal gain over the average, and the efficiency that those guarantee.

        By the equivalence theorem, an allocation is optimal when no group gains more than the
        average, but for what the floors force.
        """
        gains = -self.loss(point)[1][self.size :]
        gains /= gains @ point[self.size :]
        return gains, min(1.0, 1 / (gains @ self.floors + (1 - self.floors.sum()) * gains.max()))


def _with(groups: Groups, g: int, j: int, key: str, value: float) -> Groups:
    steps = list(groups[g].steps)
    steps[j] = {**steps[j], key: value}
    return [*groups[:g], replace(groups[g], steps=tuple(steps)), *groups[g + 1 :]]


def _fewest_units(group: Group) -> int:
    fewest = 0
    for step in group.steps:
        if "until_failures" in step:
            fewest = max(fewest + 1, ends_of(step["until_failures"])[0])
    return fewest


def _scattered(size: int) -> Any:
    """Evenly spread points in the unit cube, some on its faces, where optima often lie."""
    if size < 2:
        return np.linspace(0, 1, 25)[:, None] if size else np.empty((1, 0))
    ratio = 2.0  # converges to the generalised golden ratio, whose powers give low discrepancy
    for _ in range(40):
        ratio = (1 + ratio) ** (1 / (size + 1))
    points = (
        0.5 + np.outer(np.arange(min(48 * size, 400)), ratio ** -np.arange(1.0, size + 1))
    ) % 1
    return np.clip(1.2 * points - 0.1, 0, 1)
