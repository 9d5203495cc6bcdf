"""Sets of planning values, with weights, that stand for the priors."""

from dataclasses import replace
from itertools import product
from math import prod
from typing import TYPE_CHECKING

import numpy as np

from altkit._arrays import Floats
from altkit._errors import InputError
from altkit._studies.spec import StudySpec

if TYPE_CHECKING:
    from altkit._bayes.priors import Prior

NODES = (9, 5, 4, 3, 2, 2, 2)  # for each prior, by how many priors there are


def _rule(prior: "Prior", nodes: int) -> list[tuple[float, float]]:
    """Gauss's rule for this prior on its unbounded scale (Golub and Welsch, 1969)."""
    from scipy.special import ndtr

    normal, weights = np.polynomial.hermite_e.hermegauss(41)
    kept = np.abs(normal) < 7.5  # beyond that, a chance rounds to 1
    (mean, sd), weights = prior.moments, weights[kept] / weights[kept].sum()
    x = (prior.quantile(ndtr(normal[kept])) - mean) / sd
    polynomials = np.linalg.qr(np.sqrt(weights)[:, None] * np.vander(x, nodes, increasing=True))[0]
    places, vectors = np.linalg.eigh(polynomials.T @ (x[:, None] * polynomials))
    values = prior.domain.natural(mean + sd * places)
    return list(zip(values.tolist(), (vectors[0] ** 2).tolist(), strict=True))


def scenarios(spec: StudySpec) -> tuple[Floats, list[StudySpec]]:
    """A parameter with no prior keeps its value, or follows from `expect`."""
    priors = spec.priors
    if len(priors) > len(NODES):
        raise InputError(f"it takes at most {len(NODES)} priors, and there are {len(priors)}.")
    weights, found = [], []
    for case in product(*(_rule(prior, NODES[len(priors) - 1]) for prior in priors.values())):
        values = {name: value for name, (value, _) in zip(priors, case, strict=True)}
        modes = (
            mode.supposing({n: values[mode.title(n)] for n in mode.priors}, spec.means(mode))
            for mode in spec.modes
        )
        found.append(replace(spec, modes=tuple(modes)))
        weights.append(prod(weight for _, weight in case))
    return np.array(weights), found
