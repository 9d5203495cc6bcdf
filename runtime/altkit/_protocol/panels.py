"""Cut a path into panels, on each of which a short rule integrates the rate of ageing."""

from dataclasses import dataclass, replace
from functools import cache, cached_property
from math import inf

import numpy as np
from numpy.polynomial import legendre

from altkit._arrays import Flags, Floats, Ints, Numbers
from altkit._models.structure import Structure

from .path import Path

MOST_NODES = 8
TOLERANCE = 2e-11  # of a panel's exposure
_REFERENCE_NODES = 12
_HALVINGS = 2.0 ** -np.arange(1, 61)
_NEAREST = 2.0**-46  # of a step's length: rounding blurs what is nearer than this to its end
_ENOUGH = 1e100  # an exposure that no unit survives


@cache
def rule(nodes: int) -> tuple[Floats, Floats]:
    """The Gauss-Radau nodes and weights on (0, 1]. The last node is 1 itself."""
    series = np.eye(nodes + 1)
    x = np.sort(legendre.legroots(series[nodes] - series[nodes - 1]))
    weights = (1 + x) / legendre.legval(x, series[nodes - 1]) ** 2
    return np.append((1 + x[:-1]) / 2, 1.0), weights / weights.sum()


def rates(structure: Structure, thetas: Floats, x: Floats) -> Floats:
    """Exposure for each unit of time, by row of the design and then by theta."""
    with np.errstate(over="ignore", invalid="ignore"):
        return np.exp(-(x[..., :-1] @ (thetas * structure.in_scale).T + x[..., -1:]))


@dataclass(frozen=True, eq=False)
class Panels:
    """A path, once through. `low` and `high` count from the start of a panel's step."""

    structure: Structure
    path: Path
    least: Floats  # by step: how far into it a node must lie,
    reach: Floats  # and how far it may
    step: Ints
    low: Floats
    high: Floats

    @classmethod
    def of(cls, structure: Structure, path: Path, thetas: Floats, until: float = inf) -> "Panels":
        """Panels up to a time, halved until `MOST_NODES` do for each of some thetas."""
        return _halved(_graded(structure, path, until), thetas)

    def take(self, index: Ints) -> "Panels":
        return replace(self, step=self.step[index], low=self.low[index], high=self.high[index])

    @cached_property
    def begin(self) -> Floats:
        """The time at which each panel begins."""
        return self.path.start[self.step] + self.low

    def locate(self, times: Floats) -> tuple[Floats, Ints, Floats]:
        """The whole periods before each time, its panel, and the time since its step's start."""
        cycles, times = self.path.phase(times)
        panel = np.maximum(np.searchsorted(self.begin, times) - 1, 0)
        since = times - self.path.start[self.step[panel]]
        return cycles, panel, np.clip(since, self.low[panel], self.high[panel])

    def design(self, step: Ints, since: Numbers) -> Floats:
        """Rows of the design. They stop just short of a relation's edge, where there is none."""
        within = np.minimum(np.maximum(since, self.least[step]), self.reach[step])
        return self.path.design(self.structure, step, within)

    def nodes(self, count: int) -> tuple[Floats, Floats]:
        """Each panel's rows of the design, and their weights."""
        places, weights = rule(count)
        width = np.minimum(self.high - self.low, 1e300)[:, None]
        return self.design(self.step[:, None], self.low[:, None] + width * places), width * weights

    def exposures(self, thetas: Floats, count: int = MOST_NODES) -> Floats:
        """By panel and theta."""
        x, weights = self.nodes(count if self.path.rate else 1)
        return np.einsum("pn,pnt->pt", weights, rates(self.structure, thetas, x))

    def fewest_nodes(self, thetas: Floats) -> Ints:
        """How many nodes each panel needs."""
        exposure, needed = self.exposures(thetas), np.ones(len(self.step), np.int64)
        left = self.path.ramps[self.step].nonzero()[0]
        for count in range(1, MOST_NODES):
            error = np.zeros_like(exposure)
            with np.errstate(invalid="ignore"):
                error[left] = np.abs(self.take(left).exposures(thetas, count) - exposure[left])
            left = left[~self.settled(error, exposure, thetas)[left]]
            needed[left] += 1
        return needed

    def settled(self, error: Floats, exposure: Floats, thetas: Floats) -> Flags:
        """Whether each panel's errors are small, or are no more than the rounding of its times."""
        before = np.zeros_like(exposure)
        with np.errstate(over="ignore", invalid="ignore"):
            before[1:] = np.cumsum(exposure[:-1], axis=0)
            blur = 1e-13 * (self.high + self.least[self.step] / _NEAREST) / (self.high - self.low)
            allowed = (TOLERANCE + blur[:, None]) * exposure + 1e-15 * before + 1e-290
        close = (error <= allowed) & (error < inf)
        return np.all(close | ~(before < _ENOUGH) | ~np.isfinite(thetas).all(axis=1), axis=1)


def _halved(panels: Panels, thetas: Floats) -> Panels:
    doubtful = panels.path.ramps[panels.step]
    exposure = panels.exposures(thetas)
    while doubtful.any():
        error = np.zeros_like(exposure)
        finer = panels.take(doubtful.nonzero()[0]).exposures(thetas, _REFERENCE_NODES)
        with np.errstate(invalid="ignore"):
            error[doubtful] = np.abs(finer - exposure[doubtful])
        split = doubtful & ~panels.settled(error, exposure, thetas)
        split &= panels.high - panels.low > _NEAREST * panels.high
        split &= (panels.low > 0) | (panels.least[panels.step] == 0)  # a singular end
        parent = np.repeat(np.arange(len(split)), 1 + split)
        panels, exposure, doubtful = panels.take(parent), exposure[parent], split[parent]
        left, right = doubtful.nonzero()[0].reshape(-1, 2).T
        panels.high[left] = panels.low[right] = (panels.low[left] + panels.high[left]) / 2
        exposure[doubtful] = panels.take(doubtful.nonzero()[0]).exposures(thetas)
    return panels


def _graded(structure: Structure, path: Path, until: float) -> Panels:
    """A panel for each step, and shrinking ones where a ramp meets the edge of its domain."""
    lengths = path.lengths(until)
    reach, used = lengths.copy(), np.flatnonzero(lengths > 0)
    steps, cuts, least = [used], [np.zeros(len(used))], np.zeros(path.steps)

    def cut(where: Ints, places: Floats) -> None:
        steps.append(np.repeat(where, places.shape[1]))
        cuts.append(places.ravel())

    if len(moving := used[path.ramps[used]]):
        if lengths[last := moving[-1]] == inf:
            # An endless ramp is followed until its stress has grown 2^60 times.
            pace = max(
                abs(r[last]) / max(abs(path.stress[n][last]), 1) for n, r in path.rate.items()
            )
            lengths[last] = 1 / (pace * _HALVINGS[-1])
            cut(moving[-1:], lengths[last] * _HALVINGS[None])
            reach[last] = 1 / pace
        first = moving[_at_edge(structure, path, moving, -_NEAREST * reach[moving])]
        cut(first, np.outer(reach[first], _HALVINGS))
        blurred = _at_edge(structure, path, first, 1e-100 * reach[first])  # an edge other than 0
        least[first], reach = reach[first] * np.where(blurred, _NEAREST, 1e-100), lengths.copy()
        final = moving[_at_edge(structure, path, moving, (1 + _NEAREST) * lengths[moving])]
        cut(final, np.outer(lengths[final], 1 - _HALVINGS[1:44]))
        reach[final] *= 1 - _NEAREST
    keys = np.sort(np.concatenate(steps) + 1j * np.concatenate(cuts), kind="stable")
    keys = keys[np.append(True, keys[1:] != keys[:-1])]  # np.unique is slow for complex numbers
    step, low = keys.real.astype(np.int64), keys.imag.copy()
    high = np.where(np.diff(step, append=-1) == 0, np.roll(low, -1), lengths[step])
    return Panels(structure, path, least, reach, step, low, high)


def _at_edge(structure: Structure, path: Path, step: Ints, beyond: Floats) -> Flags:
    return ~np.isfinite(path.design(structure, step, beyond).sum(axis=1))
