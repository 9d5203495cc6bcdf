"""Srivastava and Mittal's own information: A1 to A6, averaged over the switch and the stop.

With z = (life used up - mu) / sigma, their g and K are both `_bell(z)`, their Q and B are
`_tilted(z, 1)`, and their M and H are `_tilted(z, 2)`. Before the switch du is sigma dz, and after
it sigma dz / beta.
"""

from typing import Any

import numpy as np
from scipy.special import expit, logit, roots_jacobi

_NODES = 20


def _beta_rule(a: float, b: float) -> tuple[Any, Any]:
    """Gauss nodes and weights for an expectation under Beta(a, b)."""
    nodes, weights = roots_jacobi(_NODES, b - 1, a - 1)
    return (nodes + 1) / 2, weights / weights.sum()


_PLACES, _WEIGHTS = _beta_rule(1, 1)


def _bell(z: Any) -> Any:
    return 0.25 / np.cosh(z / 2) ** 2


def _tilted(z: Any, divisor: int) -> Any:
    return (1 + np.exp(-z) - z / divisor) * _bell(z)


def information(n: float, r: float, s: float, mu: float, sigma: float, beta: float) -> Any:
    """For beta, mu and sigma. The switch at failure r, and the stop at s, need not be whole."""
    # The fraction failed by the switch, and the fraction of the rest that fail by the stop.
    (p_u, first), (rest, second) = _beta_rule(r, n - r + 1), _beta_rule(s - r, n - s + 1)
    p_u = p_u[:, None, None]
    p_a = (1 - p_u) * rest[:, None]
    p_c, m = 1 - p_u - p_a, mu / sigma
    a = expit(m)
    x, y = -logit(a * (1 - p_u)), -logit(a * p_c)
    u, v = -m + (x + m) * _PLACES, x + (y - x) * _PLACES
    # The times since the switch, at the stop and inside the second step.
    stop, since = (y - x) * sigma / beta, (v - x) * sigma / beta
    g, k, b_y, b_v = _bell(u), _bell(v), _tilted(y, 1), _tilted(v, 1)

    def early(integrand: Any) -> Any:
        return (x + m) * (integrand @ _WEIGHTS)[..., None] / a

    def late(integrand: Any) -> Any:
        return (y - x) * (integrand @ _WEIGHTS)[..., None] / a

    # Each is the paper's entry over n / sigma^2.
    entries = (
        p_a * (sigma / beta) ** 2 + p_c * stop**2 * _bell(y) + 2 * late(since**2 * k**2),
        -p_c * stop * _bell(y) - 2 * late(since * k**2),
        -p_c * stop * (1 - b_y) - late(since * k * (1 - 2 * b_v)),
        -_bell(m) + p_c * _bell(y) + 2 * early(g**2) + 2 * late(k**2),
        -_tilted(m, 1)
        + p_c * (1 - b_y)
        + early(g * (1 - 2 * _tilted(u, 1)))
        + late(k * (1 - 2 * b_v)),
        -(p_u + p_a)
        + 2 * m * _tilted(m, 2)
        + 2 * p_c * y * (1 - _tilted(y, 2))
        + 2 * early(u * g * (1 - 2 * _tilted(u, 2)))
        + 2 * late(v * k * (1 - 2 * _tilted(v, 2))),
    )
    a1, a2, a3, a4, a5, a6 = (first @ entry[..., 0] @ second for entry in entries)
    return n / sigma**2 * np.array([[a1, a2, a3], [a2, a4, a5], [a3, a5, a6]])
