"""Integrals over a probability w, by Gauss-Legendre panels in logit(w).

The panels move with the limits, so an integral is a smooth function of a plan's settings.
"""

from math import log, sqrt
from typing import Any

import numpy as np

PANEL = 10  # nodes
_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(PANEL)
_NODES, _WEIGHTS = (_NODES + 1) / 2, _WEIGHTS / 2
_EDGES = np.array([-36, -26, -18, -12, -7.5, -4, -1.5, 0, 1.5, 4, 7.5, 12, 18, 26, 36])
_SPREADS = np.array([-30, -18, -10, -6, -3.5, -1.7, 0, 1.7, 3.5, 6, 10, 18, 30])


def _logit(hazard: Any) -> Any:
    return np.log(np.expm1(np.minimum(np.maximum(hazard, 1e-260), _EDGES[-1])))


def order_statistic(rank: float, units: float) -> Any:
    """Cumulative hazards that span those at which the failure of this rank may come."""
    a, b = rank, max(units - rank, 0) + 1
    return np.logaddexp(0.0, log(a / b) + sqrt(1 / a + 1 / b) * _SPREADS)


def hazard_nodes(end: Any, marks: Any = None, only_marks: bool = False) -> tuple[Any, Any]:
    """Cumulative hazards from 0 to each `end`, and the probability of failing near each.

    Both are ends x nodes. Extra panels begin at `marks`, where an integrand changes quickly.
    """
    top = _logit(end).reshape(-1, 1)
    edges = np.minimum(top, 0.0) + _EDGES
    if marks is not None and (marks := marks[marks > 0]).size:
        extra = np.broadcast_to(_logit(marks), (len(top), len(marks)))
        lower = edges + np.minimum(np.median(extra[0]) - np.minimum(top, 0.0), 0.0)
        edges = extra if only_marks else np.sort(np.hstack([lower[:, :3], edges, extra]), axis=1)
    edges = np.minimum(edges, top)
    width = edges[:, 1:] - edges[:, :-1]
    used = width.any(axis=0)
    width = width[:, used, None]
    y = (edges[:, :-1][:, used, None] + width * _NODES).reshape(len(edges), -1)
    hazard = np.logaddexp(0.0, y)
    return hazard, (width * _WEIGHTS).reshape(y.shape) * np.exp(y - 2 * hazard)
