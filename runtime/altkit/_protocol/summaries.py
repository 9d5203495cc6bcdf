"""The nodes of whole panels, and for a long log, a few nodes that stand for many.

Over a stretch of a log, the rates at nearby thetas span a space of few dimensions. By
Caratheodory's theorem that many of the nodes, with positive weights, give the same exposure at all
those thetas. Stretches are summarised, then stretches of summaries, and so on, in tiers.
"""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from altkit._arrays import Floats, Ints
from altkit._models.structure import Structure

_STRETCH = 200  # nodes that are summarised at a time


@dataclass(frozen=True, eq=False)
class Nodes:
    """A tier has the first node of each of its units, and then its end.

    The first tier's units are panels. Each unit of the next stands for `fans` units of this one.
    """

    design: Floats
    weights: Floats
    tiers: tuple[Ints, ...]
    fans: tuple[int, ...] = ()

    def summarised(self, structure: Structure, thetas: Floats) -> "Nodes":
        """With more tiers, which hold at some thetas and between them."""
        x, weights, tiers, fans = [self.design], [self.weights], [*self.tiers], []
        # The last of these makes the weights add up to the time.
        trials = np.vstack([_between(structure, thetas, self.design), np.zeros(structure.size + 1)])
        while len(first := tiers[-1] - tiers[-1][0]) > 2:
            fans.append(max(2, _STRETCH * (len(first) - 1) // first[-1]))
            parts = [
                _summary(x[-1][low:high], weights[-1][low:high], trials)
                for low, high in pairwise([*first[: -1 : fans[-1]], first[-1]])
            ]
            x.append(np.concatenate([part[0] for part in parts]))
            weights.append(np.concatenate([part[1] for part in parts]))
            tiers.append(tiers[-1][-1] + np.cumsum([0, *(len(part[1]) for part in parts)]))
        return Nodes(np.concatenate(x), np.concatenate(weights), tuple(tiers), tuple(fans))

    def covering(self, low: Ints, high: Ints) -> list[tuple[Ints, Ints]]:
        """Runs of nodes, each as its first and its end, that stand for the panels low to high."""
        runs = []
        for tier, fan in zip(self.tiers, self.fans, strict=False):
            units = len(tier) - 1
            up = -(-low // fan)
            down = np.maximum(np.where(high == units, -(-high // fan), high // fan), up)
            runs.append((tier[low], tier[np.minimum(up * fan, high)]))
            runs.append((tier[np.minimum(down * fan, high)], tier[high]))
            low, high = up, down
        return [*runs, (self.tiers[-1][low], self.tiers[-1][high])]


def _between(structure: Structure, thetas: Floats, x: Floats) -> Floats:
    """The thetas, and more that fill their box. Each ends with a 1, for the offset."""
    moving = np.flatnonzero((np.ptp(x[:, :-1], axis=0) > 0) & structure.in_scale)
    count, low, high = min(int(28 * len(moving) ** 1.5), 160), thetas.min(0), thetas.max(0)
    # Multiples of irrational numbers fill a cube evenly, and cosines gather them at its faces.
    turns = np.outer(np.arange(count), np.sqrt(np.arange(len(moving)) + 1.5) ** 3)
    filling = np.zeros((count, structure.size))
    filling[:, moving] = (low + high)[moving] / 2 + (high - low)[moving] / 2 * np.cos(np.pi * turns)
    found = np.vstack([thetas * structure.in_scale, filling])
    return np.column_stack([found, np.ones(len(found))])


def _summary(x: Floats, weights: Floats, trials: Floats) -> tuple[Floats, Floats]:
    from scipy.optimize import nnls

    if not (np.isfinite(x).all() and weights.max() < 1e250):  # a step that never ends
        return x, weights
    eta = x @ trials.T
    shares = np.exp(eta.min(axis=0) - eta) * weights[:, None]
    basis, sizes, _ = np.linalg.svd(shares / shares.sum(axis=0), full_matrices=False)
    basis = basis[:, sizes > 1e-14 * sizes[0]]
    try:
        factors, miss = nnls(basis.T, basis.sum(axis=0))
    except RuntimeError:
        return x, weights
    return (x[factors > 0], (factors * weights)[factors > 0]) if miss < 1e-11 else (x, weights)
