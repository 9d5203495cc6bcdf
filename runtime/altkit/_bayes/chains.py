"""Many Markov chains side by side, for a posterior that importance sampling cannot cover.

A chain steps along the difference of two in the other half (ter Braak, 2006), so the steps take
the posterior's own size and shape.
"""

import numpy as np
from scipy.special import ndtri

from altkit._arrays import Floats

from .importance import LogDensity, Sample

WORST_R_HAT = 1.05
_CHAINS = 256
_KEPT = 100  # from each chain in a run
_LONGEST_STRIDE = 64  # steps between those


def _step(density: LogDensity, at: Floats, height: Floats, rng: np.random.Generator) -> None:
    half = len(at) // 2
    for moving, other in (slice(half), slice(half, None)), (slice(half, None), slice(half)):
        first = rng.integers(half, size=half)
        second = (first + rng.integers(1, half, size=half)) % half
        # Short steps get into narrow parts, and whole ones cross between peaks.
        length = np.minimum(np.exp(rng.normal(size=half)) / np.sqrt(at.shape[1]), 1.0)
        trial = at[moving] + length[:, None] * (at[other][first] - at[other][second])
        found = density(trial)
        taken = found > height[moving] - rng.standard_exponential(half)
        at[moving][taken], height[moving][taken] = trial[taken], found[taken]


def diagnose(draws: Floats) -> tuple[float, float]:
    """The least effective size and the worst R-hat, of steps x chains x coordinates.

    Both are of normal scores, of the draws and of their distances from the median, over the
    halves of the chains (Vehtari, Gelman, Simpson, Carpenter and Bürkner, 2021).
    """
    flat = np.hstack(np.split(draws, 2)).reshape(-1, draws.shape[2])
    both = np.hstack([flat, np.abs(flat - np.median(flat, axis=0))])
    scores = ndtri((both.argsort(axis=0).argsort(axis=0) + 0.5) / len(both))
    halves = scores.reshape(len(draws) // 2, 2 * draws.shape[1], -1)
    between = halves.mean(axis=0).var(axis=0, ddof=1).max()
    r_hat = 1 / np.sqrt(max(1 - between, 1e-12))
    return min(halves.shape[1] / between, len(flat)), float(r_hat)


def chain_sample(
    density: LogDensity, starts: Floats, wanted: int, rng: np.random.Generator
) -> Sample:
    """Run ever longer, each run warming up the next. `starts` lie where the density is not 0."""
    chains = 2 * max(_CHAINS // 2, 5 * starts.shape[1], wanted // 32)
    at = starts[rng.choice(len(starts), chains, replace=len(starts) < chains)]
    at += 1e-9 * starts.std(axis=0) * rng.standard_normal(at.shape)
    height, draws, stride = density(at), np.empty((_KEPT, *at.shape)), 1
    while True:
        for kept in draws:
            for _ in range(stride):
                _step(density, at, height, rng)
            kept[:] = at
        size, r_hat = diagnose(draws)
        trusted = stride > 2 and size >= wanted and r_hat < WORST_R_HAT
        if trusted or stride >= _LONGEST_STRIDE:
            points = draws.transpose(1, 0, 2).reshape(-1, at.shape[1])
            return Sample(points, np.full(len(points), 1 / len(points)), size, r_hat, trusted)
        stride *= 2
