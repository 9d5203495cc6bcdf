"""Importance sampling from Student t's that adapt to the posterior.

The weights are Pareto-smoothed, and the shape of their tail says whether they can be trusted
(Vehtari, Simpson, Gelman, Yao and Gabry, 2024).
"""

from collections.abc import Callable
from dataclasses import dataclass
from math import ceil, inf, sqrt
from typing import NamedTuple

import numpy as np

from altkit._arrays import Floats

LogDensity = Callable[[Floats], Floats]  # of points x coordinates; minus infinity where it is 0

WORST_SHAPE = 0.7
_FREEDOM, _FREEDOM_WARY = 5.0, 1.0
_PILOT = 1000
_ROUNDS, _RETRIES = 8, 2
_COMPONENTS = 5
_GOOD, _LEAST = 0.45, 0.04  # effective draws for each draw


class Sample(NamedTuple):
    points: Floats
    weights: Floats  # they add up to 1
    effective: float
    diagnostic: float  # the weights' Pareto shape, or the chains' R-hat
    trusted: bool


@dataclass(frozen=True)
class Proposal:
    """A mixture. Each component's scale matrix is its `root` times the transpose of that."""

    shares: Floats
    centres: Floats
    roots: Floats
    freedom: float

    def _log_parts(self, points: Floats) -> Floats:
        """By component and point, but for a constant."""
        z = np.linalg.inv(self.roots) @ (points.T - self.centres[:, :, None])
        heights = np.log(self.shares) - np.linalg.slogdet(self.roots)[1]
        distance = np.einsum("kin,kin->kn", z, z)
        return heights[:, None] - (self.freedom + points.shape[1]) / 2 * np.log1p(
            distance / self.freedom
        )

    def draw(self, count: int, rng: np.random.Generator) -> tuple[Floats, Floats]:
        """Points and their log density."""
        found = []
        for share, centre, root in zip(self.shares, self.centres, self.roots, strict=True):
            own = ceil(share * count)
            z = root @ rng.standard_normal((len(centre), own))
            z *= np.sqrt(self.freedom / rng.chisquare(self.freedom, own))
            found.append(centre[:, None] + z)
        points = np.hstack(found).T
        parts = self._log_parts(points)
        return points, parts[0] if len(parts) == 1 else np.logaddexp.reduce(parts)

    def adapted(
        self, points: Floats, weights: Floats, several: bool, rng: np.random.Generator
    ) -> "Proposal":
        """Fitted to weighted draws. With `several`, one component first splits into more."""
        found = self
        if several and len(self.shares) == 1:
            centres = points[rng.choice(len(points), _COMPONENTS, p=weights)]
            roots = np.repeat(0.7 * self.roots, _COMPONENTS, axis=0)
            found = Proposal(np.full(_COMPONENTS, 1 / _COMPONENTS), centres, roots, self.freedom)
        for _ in range(1 if len(found.shares) == 1 else 4):
            found = found.refitted(points, weights)
        return found

    def refitted(self, points: Floats, weights: Floats) -> "Proposal":
        """One step of EM. The old components count as a few draws, so that none collapses."""
        parts = self._log_parts(points)
        owned = np.exp(parts - np.logaddexp.reduce(parts)) * weights
        mass = owned.sum(axis=1) + 1e-300
        centres = owned @ points / mass[:, None]
        apart = points - centres[:, None]
        scatter = (apart.mT * owned[:, None]) @ apart / mass[:, None, None]
        seen = (mass * effective(weights))[:, None, None]
        memory = points.shape[1] + 2.0
        blend = (0.85 * seen * scatter + memory * self.roots @ self.roots.mT) / (seen + memory)
        shares = np.maximum(mass, 0.03)
        try:
            return Proposal(shares / shares.sum(), centres, np.linalg.cholesky(blend), self.freedom)
        except np.linalg.LinAlgError:
            return self


def effective(weights: Floats) -> float:
    return float(weights.sum() ** 2 / (weights @ weights))


def _normalised(log_weights: Floats) -> Floats:
    weights = np.exp(log_weights - log_weights.max())
    return weights / weights.sum()


def _tempered(log_weights: Floats) -> Floats:
    """Weights flattened until enough draws count for a proposal to be fitted to them."""
    for power in 0.6 ** np.arange(30):
        if effective(weights := _normalised(power * log_weights)) > 60:
            break
    return weights


def _pareto(excess: Floats) -> tuple[float, float]:
    """The shape and the scale of sorted excesses, by the method of Zhang and Stephens (2009)."""
    count, grid = len(excess), 30 + int(sqrt(len(excess)))
    rates = (1 - np.sqrt(grid / (np.arange(grid) + 0.5))) / (3 * excess[count // 4])
    rates += 1 / excess[-1]
    shapes = np.log1p(-rates[:, None] * excess).mean(axis=1)
    rate = _normalised(count * (np.log(-rates / shapes) - shapes - 1)) @ rates
    shape = np.log1p(-rate * excess).mean()
    return float((count * shape + 5) / (count + 10)), float(-shape / rate)


def smoothed(log_weights: Floats) -> tuple[Floats, float]:
    """The weights, with the greatest put on their fitted Pareto tail; and that tail's shape."""
    weights, size = _normalised(log_weights), int(3 * sqrt(len(log_weights)))
    top = np.argpartition(weights, -size - 1)[-size - 1 :]
    top = top[np.argsort(weights[top])]
    floor, greatest = weights[top[0]], weights[top[-1]]
    if not weights[top[1 + size // 4]] > floor:
        return weights, 0.0 if greatest < 2 * floor else inf
    shape, scale = _pareto(weights[top[1:]] - floor)
    tail = scale * np.expm1(-shape * np.log1p(-(np.arange(size) + 0.5) / size)) / shape
    weights[top[1:]] = np.minimum(floor + tail, greatest)
    return weights / weights.sum(), shape


def _weighed(
    density: LogDensity, proposal: Proposal, count: float, rng: np.random.Generator
) -> tuple[Floats, Floats]:
    points, log_proposal = proposal.draw(int(count), rng)
    return points, density(points) - log_proposal


def _enough(
    density: LogDensity, proposal: Proposal, share: float, wanted: int, rng: np.random.Generator
) -> Sample:
    """Draw until `wanted` are effective, or until the weights fail their check."""
    count = 1.1 * wanted / min(max(1.15 * share, 2 * _LEAST), 0.8)
    points, log_weights = _weighed(density, proposal, max(count, _PILOT), rng)
    while True:
        weights, shape = smoothed(log_weights)
        found = effective(weights)
        # A tail can look heavy on a small scale, where the greatest weight is of no account.
        sound = shape < WORST_SHAPE or weights.max() * len(weights) < 5
        sound &= found > _LEAST * len(points)
        if found >= wanted or not sound:
            return Sample(points, weights, found, shape, bool(sound))
        more = _weighed(density, proposal, len(points) * (1.1 * wanted / found - 1), rng)
        points, log_weights = np.vstack([points, more[0]]), np.r_[log_weights, more[1]]


def importance_sample(
    density: LogDensity,
    centre: Floats,
    root: Floats,
    wanted: int,
    rng: np.random.Generator,
    wary: bool = False,
) -> Sample:
    """At least `wanted` effective draws, unless the sample is not trusted.

    The check cannot see a tail that no draw reaches, so a `wary` proposal has very long ones.
    """
    freedom = _FREEDOM_WARY if wary else _FREEDOM
    proposal, share = Proposal(np.ones(1), centre[None], root[None], freedom), 0.0
    for turn in range(_ROUNDS // 2 if wary else _ROUNDS):
        points, log_weights = _weighed(density, proposal, _PILOT * (1 + turn), rng)
        if not np.isfinite(log_weights.max()):
            return Sample(points[:0], np.empty(0), 0.0, inf, False)
        share = effective(_normalised(log_weights)) / len(points)
        several = turn > 0 and (wary or share < _GOOD)
        proposal = proposal.adapted(points, _tempered(log_weights), several, rng)
        if share > _GOOD and not wary:
            break
    sample = _enough(density, proposal, share, wanted, rng)
    for _ in range(_RETRIES):
        if sample.trusted or sample.effective < _LEAST * len(sample.points):
            break
        # The larger sample has found a tail that the pilots missed.
        proposal = proposal.adapted(sample.points, sample.weights, True, rng)
        sample = _enough(density, proposal, share, wanted, rng)
    return sample
