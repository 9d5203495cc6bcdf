"""The units at risk under removals at failures.

Against the cumulative hazard, their number is a pure death chain: with P_j the chance of j failures
so far and n_j the units then left, P_j' = n_(j-1) P_(j-1) - n_j P_j. The closed form is a sum of
exponentials that cancels past about 20 failures, so the equations are integrated, one j at a time.

The method is Radau collocation, which is stable however fast a state empties. Written in Legendre
polynomials it is tridiagonal, so one call of LAPACK solves every panel of every state.
"""

from functools import lru_cache
from math import sqrt
from typing import NamedTuple

import numpy as np
from numpy.polynomial.legendre import legvander

from altkit._arrays import Floats, Numbers

from .quadrature import FARTHEST
from .risk import NEGLIGIBLE, States, binomial

_TERMS = 14
# The integral from -1, on Legendre series. At Radau's nodes, the term left out equals the last.
_ORDERS = 1 / (2 * np.arange(_TERMS) + 1.0)
_BELOW, _ABOVE = np.append(_ORDERS[:-1], 0.0), np.append(-_ORDERS[1:], 0.0)
_MIDDLE = _ORDERS * np.isin(np.arange(_TERMS), [0, _TERMS - 1])
_INTEGRAL = np.diag(_MIDDLE) + np.diag(_BELOW[:-1], -1) + np.diag(_ABOVE[:-1], 1)


class Removals(NamedTuple):
    """Before failure `failures`: the numbers in `scheme`, or each spare unit with a `chance`."""

    failures: int
    scheme: tuple[float, ...]
    chance: float

    def after(self, failed: int, left: Floats) -> tuple[Floats, Floats]:
        """The numbers that may be left when those `left` by a failure have been thinned out.

        With them comes the chance of each, from each of `left`.
        """
        if failed >= self.failures or not self.chance:
            gone = self.scheme[failed - 1] if failed < self.failures else 0.0
            return left - gone, np.eye(len(left))
        spare = np.maximum(left - (self.failures - failed), 0.0)
        kept = np.arange(spare.max() + 1)
        chances = binomial(kept, spare[:, None], 1 - self.chance)
        return kept + self.failures - failed, chances

    def fewest(self, failed: int, left: float, limit: float) -> Floats:
        """The least numbers that can be at risk, from one state on."""
        turns = np.arange(int(min(limit - failed, np.ceil(left))))
        if self.chance:
            return np.maximum(np.minimum(self.failures - failed, left) - turns, 1.0)
        gone = np.cumsum([0.0, *self.scheme[failed : self.failures - 1]])
        return np.maximum(left - turns - gone[np.minimum(turns, len(gone) - 1)], 1.0)


class Chain:
    """A `Risk` that ends at failure `limit`. Only if it `resumes` does it keep every state."""

    def __init__(self, states: States, removals: Removals, limit: float, resumes: bool) -> None:
        first, last = int(states.failed.min()), int(states.failed.max())
        slowest = removals.fewest(first, states.left.min(), limit)
        turns = min(limit - first, states.left.max() + last - first)
        if len(states.left) > 1:
            slowest = np.maximum(np.append(slowest, np.ones(int(turns) - len(slowest))) - 1, 1.0)
        self.edges = _edges(states.left.max(), slowest, turns)
        self.marks, self.reach = self.edges[2::2], min(float(self.edges[-1]), FARTHEST)
        self.layers: list[tuple[int, Floats, Floats]] = []
        halves = np.diff(self.edges) / 2
        self.series = np.zeros((3, len(halves), _TERMS))  # at risk, running, ending
        failed, left, inflow = first, np.empty(0), np.empty((0, len(halves), _TERMS))
        while failed <= last or len(left):
            start = np.zeros(len(left))
            if failed <= last:
                here = states.failed == failed
                left, inflow, start = _joined(left, inflow, states.left[here], states.chance[here])
            failed += 1
            if not len(left):
                continue
            chances = _solved(left, inflow, start, halves)
            outflow = chances * left[:, None, None]
            self.series[0] += (leaving := outflow.sum(axis=0))
            self.series[1] += chances.sum(axis=0)
            if resumes:
                self.layers.append((failed - 1, left, chances))
            left, moves = removals.after(failed, left - 1)
            live = (left > 1e-9) & (failed < limit)
            if not live.all():
                ended = moves[:, ~live].sum(axis=1)
                self.series[2] += np.tensordot(ended, outflow, 1) if live.any() else leaving
            if len(left) > 1:
                live &= (2 * outflow[:, :, 0] @ halves) @ moves > NEGLIGIBLE
                outflow = np.tensordot(moves.T, outflow, 1)
            elif len(outflow) > 1:
                outflow = leaving[None]
            left, inflow = left[live], outflow[live]

    def _values(self, series: Floats, hazard: Numbers) -> Floats:
        edges, within = self.edges, np.minimum(hazard, self.edges[-1])
        panel = np.maximum(np.searchsorted(edges, within) - 1, 0)
        x = 2 * (within - edges[panel]) / (edges[panel + 1] - edges[panel]) - 1
        terms = legvander(x, _TERMS - 1).reshape(*np.shape(x), _TERMS)
        found = np.einsum("...k,...k->...", series[..., panel, :], terms)
        return np.where(hazard > edges[-1], 0.0, np.maximum(found, 0.0))

    def at_risk(self, hazard: Numbers) -> Floats:
        return self._values(self.series[0], hazard)

    def running(self, hazard: Numbers) -> Floats:
        return self._values(self.series[1], hazard)

    def ending(self, hazard: Numbers) -> Floats:
        return self._values(self.series[2], hazard)

    def after(self, hazard: float) -> States:
        failed, left, series = zip(*self.layers, strict=True)
        counts = np.repeat(np.array(failed, float), list(map(len, left)))
        return States(counts, np.concatenate(left), self._values(np.concatenate(series), hazard))


def chain(states: States, removals: Removals, limit: float, resumes: bool) -> Chain:
    """A plan's stresses and times change far more often than its scheme."""
    return _cached(np.array(states).tobytes(), removals, limit, resumes)


@lru_cache(maxsize=16)
def _cached(states: bytes, removals: Removals, limit: float, resumes: bool) -> Chain:
    return Chain(States(*np.frombuffer(states).reshape(3, -1)), removals, limit, resumes)


def _edges(fastest: float, slowest: Floats, turns: float) -> Floats:
    """Panels about as wide as the scatter in the hazard at which any one failure comes."""
    scatter, tail = float(np.linalg.norm(1 / slowest)), 1 / slowest[-1]
    end = min((1 / slowest).sum() + 9 * scatter + 40 * tail, 1.5 * FARTHEST)
    edges, growth, widest = [0.0], min(2 / sqrt(turns), 0.5), max(4 * tail, 2 * scatter)
    while (at := edges[-1]) < end:
        edges.append(at + min(max(2 / fastest, 2 * sqrt(at / fastest), growth * at), widest))
    return np.array(edges)


def _joined(
    left: Floats, inflow: Floats, given: Floats, chance: Floats
) -> tuple[Floats, Floats, Floats]:
    """The states that are reached, with those in which the stretch may start."""
    both, index = np.unique(np.append(left, given), return_inverse=True)
    flows = np.zeros((len(both), *inflow.shape[1:]))
    flows[index[: len(left)]] = inflow
    return both, flows, np.bincount(index[len(left) :], chance, len(both)).astype(float)


def _solved(rates: Floats, inflow: Floats, start: Floats, halves: Floats) -> Floats:
    """The series of P by state and panel, where P' = inflow - rate P and P(0) = start."""
    from scipy.linalg.lapack import dgtsv

    stiffness = np.multiply.outer(rates, halves).reshape(-1, 1)
    sides = np.zeros((2, *inflow.shape))
    sides[0], sides[1, :, :, 0] = inflow @ _INTEGRAL.T * halves[:, None], 1.0
    below, above = (stiffness * _BELOW).ravel()[:-1], (stiffness * _ABOVE).ravel()[:-1]
    solved = dgtsv(below, (1 + stiffness * _MIDDLE).ravel(), above, sides.reshape(2, -1).T)[3]
    fed, carried = both = solved.T.reshape(sides.shape)
    # Each panel starts where the last one ended: a bidiagonal system.
    gains, keeps = both.sum(axis=-1)
    keeps[:, -1] = 0.0
    firsts = np.column_stack([start, gains[:, :-1]]).ravel()
    links = -keeps.ravel()[:-1]
    firsts = dgtsv(links, np.ones(len(firsts)), 0 * links, firsts)[3]
    return fed + carried * firsts.reshape(*gains.shape, 1)
