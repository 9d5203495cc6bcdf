"""Find the best plan in real numbers: scatter trials over the settings, and refine each peak."""

from collections.abc import Callable, Iterator, Sequence
from functools import lru_cache
from math import inf
from operator import attrgetter
from typing import NamedTuple

import numpy as np

from altkit._arrays import Flags, Floats
from altkit._studies.groups import STRESS, Group

from .criterion import Criterion
from .limits import SLACK, overrun, shortfalls
from .space import Groups, Space

Advance = Callable[[int], object]  # is told of the trials that are made

_DIFFERENCE = 1e-7
_FEW = 1  # settings; with more, only the highest peaks are climbed to the very top
_STRESS_STRIDE = 2  # the peaks along one stress are broader than those along a time or a count
_AT_ONCE = 32  # trials, which bounds their memory
_MERIT = attrgetter("merit")


class _Peak(NamedTuple):
    merit: tuple[float, float]
    point: Floats
    used: Flags


class _Visit(NamedTuple):
    """A point on a climb. `parts` is each group's information, and `weights` are the loss's."""

    point: Floats
    groups: Groups
    parts: Floats
    loss: float
    weights: Floats


class Search(Space):
    """`blend` is the weight of the D criterion beside another."""

    def __init__(
        self,
        criterion: Criterion,
        written: Sequence[Group],
        allocate: bool,
        blend: float,
        advance: Advance,
    ) -> None:
        super().__init__(criterion, written, allocate)
        self.blend, self.advance = blend, advance

    def among(self, written: Sequence[Group], allocate: bool) -> "Search":
        """A search of what other groups leave open."""
        return Search(self.criterion, written, allocate, self.blend, self.advance)

    def _visit(self, point: Floats) -> _Visit:
        self.advance(1)
        groups = self.groups(point)
        parts = self.criterion.information(groups)
        loss, weights = self.criterion.loss(parts.sum(axis=0), self.blend)
        return _Visit(point, groups, parts, float(loss), weights)

    def _slopes(self, visit: _Visit) -> Floats:
        """The loss's gradient. A coordinate moves one group, and any that are midway from it."""
        point, groups, parts, _, weights = visit
        owners = [g for g, _ in self.settings] + list(range(len(point) - self.size))
        steps = np.where(point < 0.5, _DIFFERENCE, -_DIFFERENCE)
        moves = []
        for i, (g, nudged) in enumerate(zip(owners, point + np.diag(steps), strict=True)):
            test = self.completed([*groups[:g], self.group(g, nudged), *groups[g + 1 :]])
            moves += [(i, k, group) for k, group in enumerate(test) if group is not groups[k]]
        coordinates, moved, changed = zip(*moves, strict=True)
        changes = self.criterion.information(changed) - parts[list(moved)]
        gains = changes.reshape(len(moves), -1) @ weights.ravel()
        slopes = -np.bincount(coordinates, gains, len(point)) / steps
        return slopes if np.isfinite(slopes).all() else np.nan_to_num(slopes)

    def merit(self, groups: Sequence[Group]) -> tuple[float, float]:
        """Lower is better: first keep within the limits, and then lower the loss."""
        self.advance(1)
        return max(self.breach(groups), SLACK), self.criterion.loss_of(groups, self.blend)

    def _within_cap(self, point: Floats, accuracy: float) -> Floats:
        """End every free step sooner, if that is needed and is enough."""

        def shortened(factor: float) -> Floats:
            moved = point.copy()
            moved[self.ends] *= factor
            return moved

        def over(factor: float) -> float:
            return overrun(self.precision, self.groups(shortened(factor)))

        if self.cap is None or over(1.0) <= 0 or over(0.0) > SLACK:
            return point
        if over(0.0) >= 0:
            return shortened(0.0)
        from scipy.optimize import brentq

        return shortened(max(brentq(over, 0, 1, xtol=accuracy, disp=False) - 2 * accuracy, 0.0))

    def _trials(self, places: Floats, used: Flags) -> Iterator[tuple[float, Floats]]:
        """Make points of rows of settings: shorten each to fit the cap, and share out its units."""
        self.advance(len(places))
        takers = used & ~self.held
        if self.allocate:
            shares = self.floors + (1 - self.floors.sum()) * takers / max(takers.sum(), 1)
            places = np.hstack([places, np.tile(shares, (len(places), 1))])
        points = np.array([self._within_cap(place, 1e-3) for place in places])
        tests = [self.groups(point) for point in points]
        parts = self.criterion.information([group for groups in tests for group in groups])
        parts = parts.reshape(len(tests), -1, *parts.shape[1:])
        if self.allocate and self.linear and takers.any():
            losses, points[:, self.size :] = self._shared_out(parts, shares, takers)
        else:
            losses = self.criterion.loss(parts.sum(axis=1), self.blend)[0]
        for loss, groups, point in zip(losses.tolist(), tests, points, strict=True):
            yield loss + 10 * max(self.breach(groups), 0.0), point

    def _shared_out(self, parts: Floats, shares: Floats, takers: Flags) -> tuple[Floats, Floats]:
        """Losses and better shares, for tests whose groups give `parts` at these `shares`.

        A few rounds of the multiplicative algorithm are enough to rank the tests.
        """
        losses, weights = self.criterion.loss(parts.sum(axis=1), self.blend)
        parts = parts / np.maximum(shares, 1e-300)[:, None, None, None]
        for _ in range(3):
            gains = np.sqrt(np.fmax(np.einsum("tgcij,tcij->tg", parts, weights), 1e-300))
            gains *= (shares - self.floors + 1e-12) * takers
            shares = self.floors + (1 - self.floors.sum()) * gains / gains.sum(1, keepdims=True)
            information = np.einsum("tg,tgcij->tcij", shares, parts)
            losses, weights = self.criterion.loss(information, self.blend)
        return losses, shares

    def _starts(self, used: Flags) -> list[Floats]:
        """The trials that beat their neighbours, best first."""
        longest = self.stops if self.cap is None else []
        live = [i for i, (g, _) in enumerate(self.settings) if used[g] and i not in longest]
        scattered = _scattered(len(live))
        if len(live) == 1 and self.settings[live[0]].place.kind == STRESS and not self.floored:
            scattered = scattered[::_STRESS_STRIDE]
        places = np.zeros((len(scattered), self.size))
        places[:, live], places[:, longest] = scattered, 1.0
        batches = np.split(places, range(_AT_ONCE, len(places), _AT_ONCE))
        trials = [trial for batch in batches for trial in self._trials(batch, used)]
        values, points = zip(*trials, strict=True)
        distance = ((places[:, None] - places) ** 2).sum(axis=2)
        neighbours = np.argsort(distance, axis=1)[:, : 3 if len(live) < 2 else len(live) + 3]
        lowest = np.array(values)[neighbours].min(axis=1)
        peaks = [i for i in np.argsort(values) if values[i] <= lowest[i]]
        return [points[i] for i in peaks[: 2 + 2 * min(len(live), 4)]] or [points[0]]

    def refine(self, start: Floats, used: Flags, rough: bool = False) -> Floats:
        """Climb from a point. Only the groups that are `used` get units, and take time."""
        from scipy.optimize import minimize

        if not len(start):
            return start
        lows = np.concatenate([np.zeros(self.size), self.floors])[: len(start)]
        highs = np.append(np.ones(self.size), np.where(self.held, self.floors, used))[: len(start)]
        is_share = (np.arange(len(start)) >= self.size).astype(float)
        # SLSQP meets a constraint only to its tolerance, and a floor has no repair like the cap's.
        tolerance, rounds = (1e-6, 40) if rough else (1e-12, 200)
        margin = max(10 * tolerance, 1e-8)

        @lru_cache(maxsize=1)  # slopes are asked for only at some points, just after their loss
        def visit(*x: float) -> _Visit:
            return self._visit(np.clip(x, lows, highs))

        def room(x: Floats) -> float:
            # A group whose share falls to nothing keeps its time, so that the cap is smooth.
            pairs = zip(self.groups(np.clip(x, lows, highs)), used, strict=True)
            return -overrun(
                self.precision, [g if g.units else g.with_units(1e-6) for g, on in pairs if on]
            )

        def surplus(x: Floats) -> Floats:
            found = shortfalls(self.precision, self.groups(np.clip(x, lows, highs)))
            return -np.array([*found.values()]) - margin

        rules = []
        if self.allocate and not self.held.all():
            rules.append(
                {"type": "eq", "fun": lambda x: x @ is_share - 1, "jac": lambda _: is_share}
            )
        if self.cap is not None:
            # With no end to bring forward, the cap has no repair either, but a test may sit on it.
            spare = margin if not self.ends and abs(room(start)) > margin else 0.0
            rules.append({"type": "ineq", "fun": lambda x: room(x) - spare})
        if self.floored:
            rules.append({"type": "ineq", "fun": surplus})
        x = minimize(
            lambda x: visit(*x).loss,
            start,
            jac=lambda x: self._slopes(visit(*x)),
            method="SLSQP",
            bounds=list(zip(lows, highs, strict=True)),
            constraints=rules,
            options={"ftol": tolerance, "maxiter": rounds},
        ).x
        x = np.clip(x, lows, highs)
        snapped = np.where(x > highs - 1e-9, highs, np.where(x < lows + 1e-9, lows, x))
        point = min(self._allowed(snapped), start, key=self._merit_at)
        if point is start:  # beside a singular test, even so small a move can undo the climb
            point = min(start, self._allowed(x), key=self._merit_at)
        return self._lengthened(point)

    def _allowed(self, point: Floats) -> Floats:
        """With shares that add up exactly, and within the cap."""
        if self.allocate and (above := point[self.size :] - self.floors).any():
            shares = self.floors + above * (1 - self.floors.sum()) / above.sum()
            point = np.append(point[: self.size], shares)
        return self._within_cap(point, 1e-14)

    def _merit_at(self, point: Floats) -> tuple[float, float]:
        return self.merit(self.groups(point))

    def _lengthened(self, point: Floats) -> Floats:
        """More time never loses information, though once all have failed no slope shows it."""
        for i in self.stops:
            longer = point.copy()
            longer[i] = 1.0 if self.group(self.settings[i].group, point).units else 0.0
            if overrun(self.precision, self.groups(longer)) <= SLACK:
                point = longer
        return point

    def peaks(self) -> list[Floats]:
        """The best point, and after it those of any other peaks that rounding might prefer."""
        used = np.array([self.allocate or group.units > 0 for group in self.written])
        found = self._climb(used)
        # An empty group takes no time. That is a jump, so it is tried apart, a group at a time.
        while self.allocate and self.cap is not None and (used & ~self.held).sum() > 1:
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

    def _climb(self, used: Flags) -> list[_Peak]:
        points = (self.refine(x, used, rough=self.size > _FEW) for x in self._starts(used))
        return [_Peak(self._merit_at(point), point, used) for point in points]

    def equivalence(self, point: Floats) -> tuple[Floats, float]:
        """Each group's marginal gain over the average, and the efficiency that those guarantee.

        By the equivalence theorem, an allocation is optimal when no group gains more than the
        average, but for what the floors force. It needs information that is linear in the units.
        """
        whole = [group.with_units(self.total) for group in self.groups(point)]
        parts, shares = self.criterion.information(whole), point[self.size :]
        weights = self.criterion.loss(np.tensordot(shares, parts, 1))[1]
        gains = parts.reshape(len(parts), -1) @ weights.ravel()
        # The average is 1 but for rounding, unless something was known before the test.
        average = float(gains @ shares)
        most = gains @ self.floors + (1 - self.floors.sum()) * gains[~self.held].max(initial=0)
        return gains / average, min(1.0, 1 / (1 + most - average))


def _scattered(size: int) -> Floats:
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
