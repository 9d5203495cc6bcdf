"""Find the best plan: scatter trials over the settings, and refine each peak."""

from collections.abc import Iterator, Sequence
from copy import copy
from dataclasses import replace
from math import inf, log
from operator import attrgetter
from typing import Any, NamedTuple

import numpy as np

from altkit._errors import InputError
from altkit._studies.parts import ENDS, Group, ends_of, ranges

from .precision import Precision

Groups = list[Group]

_DIFFERENCE = 1e-7
SLACK = 1e-12  # of the log of a duration over its cap, for rounding
_FEW = 1  # settings; with more, only the highest peaks are climbed to the very top
_MERIT = attrgetter("merit")


class _Peak(NamedTuple):
    merit: tuple[float, float]
    point: Any
    used: Any


class Search:
    """A point is a number in [0, 1] for each free setting, and then each group's share.

    `blend` is the weight of the D criterion beside a quantile's.
    """

    def __init__(self, precision: Precision, blend: float = 0.0) -> None:
        self.precision, self.blend, study = precision, blend, precision.study
        assert study._goal is not None
        self.goal, self.written, self.total = study._goal, study._groups, study._units
        self.settings = study._ranges
        self.floors = np.array(
            [max(g.min_share, _fewest_units(g) / self.total) for g in self.written]
        )
        if self.goal.allocate and self.floors.sum() > 1 + 1e-12:
            raise InputError(
                "min_share and until_failures together need more units than there are."
            )

    @property
    def size(self) -> int:
        return len(self.settings)

    @property
    def _stops(self) -> list[int]:
        """The settings that end a group's last step."""
        numbered = enumerate(self.settings)
        return [
            i for i, (g, j, key) in numbered if key in ENDS and j == len(self.written[g].steps) - 1
        ]

    def narrowed(self, groups: Groups) -> "Search":
        """A search of what these groups leave open. They keep their units."""
        search = copy(self)
        search.written, search.settings = tuple(groups), ranges(groups)
        search.goal = replace(self.goal, allocate=False)
        return search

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
        ratio = self.precision.duration(groups) / self.goal.total_time
        return log(max(ratio, 1e-300) if ratio < 1e300 else 1e300)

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
        value, weights = self.precision.loss(sum(parts), self.blend)
        slopes = [
            -np.vdot(weights, self.precision.information(moved) - parts[g]) / step
            for g, moved, step in self._nudges(point)
        ]
        return value, np.nan_to_num(slopes)

    def merit(self, groups: Sequence[Group]) -> tuple[float, float]:
        """Lower is better: first keep within the cap, and then lower the loss."""
        information = sum(map(self.precision.information, groups))
        return max(self.overrun(groups), SLACK), self.precision.loss(information, self.blend)[0]

    def _within_cap(self, point: Any, accuracy: float) -> Any:
        """End every free step sooner, if that is needed and is enough."""
        ends = [i for i, (_, _, key) in enumerate(self.settings) if key in ENDS]

        def shortened(factor: float) -> Any:
            moved = point.copy()
            moved[ends] *= factor
            return moved

        def over(factor: float) -> float:
            return self.overrun(self.groups(shortened(factor)))

        if self.goal.total_time is None or over(1.0) <= 0 or over(0.0) > SLACK:
            return point
        if over(0.0) >= 0:
            return shortened(0.0)
        from scipy.optimize import brentq

        return shortened(max(brentq(over, 0, 1, xtol=accuracy, disp=False) - 2 * accuracy, 0.0))

    def _trial(self, places: Any, used: Any) -> tuple[float, Any]:
        """Make a point of some settings: shorten it to fit the cap, and share out the units."""
        spare = 1 - self.floors.sum()
        shares = self.floors + spare * used / used.sum()
        point = self._within_cap(
            np.concatenate([places, shares]) if self.goal.allocate else places, 1e-3
        )
        groups = self.groups(point)
        parts = np.array([self.precision.information(group) for group in groups])
        value, weights = self.precision.loss(parts.sum(axis=0), self.blend)
        if self.goal.allocate and not any(group.counted for group in groups):
            parts = parts.reshape(len(parts), -1) / np.maximum(shares, 1e-300)[:, None]
            for _ in range(3):  # the multiplicative algorithm, which is enough to rank the trials
                gain = np.sqrt(np.fmax(parts @ weights.ravel(), 1e-300))
                gain *= (shares - self.floors + 1e-12) * used
                shares = self.floors + spare * gain / gain.sum()
                information = (shares @ parts).reshape(weights.shape)
                value, weights = self.precision.loss(information, self.blend)
            point[self.size :] = shares
        return value + 10 * max(self.overrun(groups), 0.0), point

    def _starts(self, used: Any) -> list[Any]:
        """The trials that beat their neighbours, best first."""
        longest = self._stops if self.goal.total_time is None else []
        live = [i for i, (g, _, _) in enumerate(self.settings) if used[g] and i not in longest]
        scattered = _scattered(len(live))
        places = np.zeros((len(scattered), self.size))
        places[:, live], places[:, longest] = scattered, 1.0
        values, points = zip(*(self._trial(place, used) for place in places), strict=True)
        distance = ((places[:, None] - places) ** 2).sum(axis=2)
        neighbours = np.argsort(distance, axis=1)[:, : 3 if len(live) < 2 else len(live) + 3]
        lowest = np.array(values)[neighbours].min(axis=1)
        peaks = [i for i in np.argsort(values) if values[i] <= lowest[i]]
        return [points[i] for i in peaks[: 2 + 2 * min(len(live), 4)]]

    def refine(self, start: Any, used: Any, rough: bool = False) -> Any:
        """Climb from a point. Only the groups that are `used` get units, and take time."""
        from scipy.optimize import minimize

        lows = np.concatenate([np.zeros(self.size), self.floors])[: len(start)]
        highs = np.concatenate([np.ones(self.size), used])[: len(start)]
        is_share = np.arange(len(start)) >= self.size

        def room(x: Any) -> float:
            # A group whose share falls to nothing keeps its time, so that the cap is smooth.
            pairs = zip(self.groups(np.clip(x, lows, highs)), used, strict=True)
            return -self.overrun([replace(g, units=max(g.units, 1e-6)) for g, on in pairs if on])

        rules = []
        if self.goal.allocate:
            rules.append(
                {"type": "eq", "fun": lambda x: x @ is_share - 1, "jac": lambda x: 1.0 * is_share}
            )
        if self.goal.total_time is not None:
            rules.append({"type": "ineq", "fun": room})
        x = minimize(
            lambda x: self.loss(np.clip(x, lows, highs)),
            start,
            jac=True,
            method="SLSQP",
            bounds=list(zip(lows, highs, strict=True)),
            constraints=rules,
            options={"ftol": 1e-6, "maxiter": 40} if rough else {"ftol": 1e-12, "maxiter": 200},
        ).x
        point = np.where(x > highs - 1e-9, highs, np.where(x < lows + 1e-9, lows, x))
        if self.goal.allocate:
            point[is_share] /= point[is_share].sum()
        point = min(self._within_cap(point, 1e-14), start, key=self._merit_at)
        return self._lengthened(point)

    def _merit_at(self, point: Any) -> tuple[float, float]:
        return self.merit(self.groups(point))

    def _lengthened(self, point: Any) -> Any:
        """More time never loses information, though once all have failed no slope shows it."""
        for i in self._stops:
            longer = point.copy()
            longer[i] = 1.0 if self.group(self.settings[i][0], point).units else 0.0
            if self.overrun(self.groups(longer)) <= SLACK:
                point = longer
        return point

    def peaks(self) -> list[Any]:
        """The best point, and after it those of any other peaks that rounding might prefer."""
        used = np.array([self.goal.allocate or group.units > 0 for group in self.written])
        found = self._climb(used)
        # An empty group takes no time. That is a jump, so it is tried apart, a group at a time.
        while self.goal.allocate and self.goal.total_time is not None and used.sum() > 1:
            optional = np.flatnonzero(used & (self.floors == 0))
            fewer = [x for g in optional for x in self._climb(used & (np.arange(len(used)) != g))]
            if not fewer:
                break
            found, used = found + fewer, min(fewer, key=_MERIT).used
        found.sort(key=_MERIT)
        losses = [peak.merit[1] for peak in found]
        level = losses[0] + 0.02 + len(used) / self.total
        pairs = zip(found, [-inf, *losses], strict=False)
        rivals = [peak for peak, before in pairs if before + 1e-5 < peak.merit[1] < level]
        chosen = rivals[:4] or found[:1]
        return [self.refine(x.point, x.used) if self.size > _FEW else x.point for x in chosen]

    def _climb(self, used: Any) -> list[_Peak]:
        points = (self.refine(x, used, rough=self.size > _FEW) for x in self._starts(used))
        return [_Peak(self._merit_at(point), point, used) for point in points]

    def equivalence(self, point: Any) -> tuple[Any, float]:
        """Each group's marginal gain over the average, and the efficiency that those guarantee.

        By the equivalence theorem, an allocation is optimal when no group gains more than the
        average, but for what the floors force. It needs information that is linear in the units.
        """
        whole = [replace(group, units=self.total) for group in self.groups(point)]
        parts = np.array([self.precision.information(group) for group in whole])
        weights = self.precision.loss(np.tensordot(point[self.size :], parts, 1))[1]
        gains = (parts * weights).sum(axis=(1, 2))
        gains /= gains @ point[self.size :]
        return gains, min(1.0, 1 / (gains @ self.floors + (1 - self.floors.sum()) * gains.max()))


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
