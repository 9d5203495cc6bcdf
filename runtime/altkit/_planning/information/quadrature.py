"""Rules for integrals over cumulative hazard, over time, and for sums over cycles.

The panels move with the limits, so an integral is a smooth function of a plan's settings.
"""

from functools import lru_cache
from math import log, sqrt

import numpy as np

from altkit._arrays import Floats

_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(10)
_NODES, _WEIGHTS = (_NODES + 1) / 2, _WEIGHTS / 2
# In the logit of the chance of failing.
_EDGES = np.array([-36, -26, -18, -12, -7.5, -4, -1.5, 0, 1.5, 4, 7.5, 12, 18, 26, 36])
_SPREADS = np.array([-30, -18, -10, -6, -3.5, -1.7, 0, 1.7, 3.5, 6, 10, 18, 30])
_CYCLES = 6  # nodes for a run of cycles
FARTHEST = float(_EDGES[-1])  # a cumulative hazard beyond which no integral goes


def _logit(hazard: Floats) -> Floats:
    return np.log(np.expm1(np.minimum(np.maximum(hazard, 1e-260), FARTHEST)))


def order_statistic(rank: float, units: float) -> Floats:
    """Cumulative hazards that span those at which the failure of this rank may come."""
    a, b = rank, max(units - rank, 0) + 1
    return np.logaddexp(0.0, log(a / b) + sqrt(1 / a + 1 / b) * _SPREADS)


def graded(end: Floats, fineness: int) -> Floats:
    """Cumulative hazards that crowd towards 0, for each `end`: the usual edges, cut finer."""
    places = np.arange((len(_EDGES) - 1) * fineness + 1) / fineness
    edges = np.interp(places, np.arange(len(_EDGES)), _EDGES)
    return np.logaddexp(0.0, np.minimum(_logit(end), 0.0).reshape(-1, 1) + edges)


def hazard_panels(end: Floats, marks: Floats, only_marks: bool = False) -> Floats:
    """The logits of the edges of panels from 0 to each `end`.

    Extra panels begin at `marks`, where an integrand changes quickly: one row, or one for each end.
    """
    top = _logit(end).reshape(-1, 1)
    edges = np.minimum(top, 0.0) + _EDGES
    if marks.size and (marks := marks[:, (marks > 0).any(axis=0)]).size:
        extra = np.broadcast_to(_logit(marks), (len(top), marks.shape[1]))
        middle = np.maximum(np.sort(extra[0])[extra.shape[1] // 2], -FARTHEST)
        lower = edges[:, :3] + np.minimum(middle - np.minimum(top, 0.0), 0.0)
        extra = np.maximum(extra, lower[:, :1])
        edges = extra if only_marks else np.sort(np.hstack([lower, edges, extra]), axis=1)
    return np.minimum(edges, top)


def hazard_nodes(edges: Floats) -> tuple[Floats, Floats]:
    """Gauss-Legendre nodes in cumulative hazard, and their weights. Both are ends x nodes."""
    width = edges[:, 1:] - edges[:, :-1]
    used = width.any(axis=0)
    width = width[:, used, None]
    y = (edges[:, :-1][:, used, None] + width * _NODES).reshape(len(edges), -1)
    hazard = np.logaddexp(0.0, y)
    return hazard, (width * _WEIGHTS).reshape(y.shape) * np.exp(y - hazard)


def time_nodes(low: Floats, high: Floats) -> tuple[Floats, Floats]:
    """Nodes and weights, by panel. A panel that spans much of its distance from 0 goes by logs."""
    low, high = low[:, None], high[:, None]
    wide = (low > 0) & (high > 2.5 * low)
    span = np.log(np.where(wide, high / low, 1.0))
    times = np.where(wide, low * np.exp(span * _NODES), low + (high - low) * _NODES)
    return times, np.where(wide, times * span, high - low) * _WEIGHTS


@lru_cache(maxsize=1024)
def cycle_nodes(count: float) -> tuple[Floats, Floats]:
    """Gauss's rule for a sum over 0, 1, ..., count - 1, from the discrete Chebyshev polynomials."""
    k = np.arange(1, min(count, _CYCLES))
    beside = k / 2 * np.sqrt((1 - (k / count) ** 2) / (4 * k**2 - 1))
    places, vectors = np.linalg.eigh(np.diag(beside, -1))
    return (count - 1) / 2 + count * places, count * vectors[0] ** 2
