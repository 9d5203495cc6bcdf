"""Bounds from a test in which nothing failed, with all parameters but one held.

The likelihood is the chance of no failure, and values that put it below 1 - level are ruled out.
That is the Weibayes bound for a Weibull, and the chi-squared bound for an exponential.
"""

from collections.abc import Sequence
from math import log1p

import numpy as np

from altkit._arrays import Floats
from altkit._errors import InputError
from altkit._solving.observed import Observed
from altkit._solving.solver import solve
from altkit._targets.confidence import Confidence
from altkit._targets.target import Parameter, Target

from .estimate import Estimate, Intervals
from .fitted import Fitted, Part

_GRID = np.sinh(np.linspace(-30, 30, 2401))  # of the free parameter, on its unbounded scale


def applies(observed: Observed) -> bool:
    return not observed.totals[1] and observed.structure.size == len(observed.problem.fixed) + 1


def fitted(observed: Observed) -> Fitted:
    part = Part(observed.problem, solve(observed.problem), observed)
    return Fitted((part,), NoFailures(), {"status": "no_maximum", "loglik": None})


def advice(part: Part) -> str:
    """What would get a bound out of a test with no failures."""
    free = [name for name in part.structure.names if name not in part.problem.fixed]
    ask = '--bound lower (in Python, bound="lower")'
    if len(free) < 2:
        return f"For the least life that the test has shown, give {ask}."
    kept = "intercept" if "intercept" in free else free[0]
    held = [name for name in free if name != kept]
    options = " ".join(f"--fix {name}=VALUE" for name in held)
    return (
        f"To bound life all the same, hold {' and '.join(held)} at what is known from elsewhere, "
        f"with {options} (in Python, fixed=), and give {ask}."
    )


class NoFailures:
    interval = "no_failures"

    def covariance(self, fitted: Fitted) -> Floats:
        return np.full((fitted.parts[0].structure.size,) * 2, np.nan)

    def intervals(
        self, fitted: Fitted, targets: Sequence[Target], confidence: Confidence
    ) -> Intervals:
        if confidence.bound != "lower":
            raise InputError("With no failures, life has a lower bound and no upper one.")
        (part,) = fitted.parts
        edges, within = _allowed(part, log1p(-confidence.level))
        asked = confidence.interval
        note = f"With no failures the bound is exact, so no {asked} interval is needed."
        estimates = [_bound(target, edges, within, confidence) for target in targets]
        return Intervals(estimates, [] if asked == "wald" else [note])


def _thetas(part: Part, free: Floats) -> Floats:
    fixed = part.problem.fixed
    columns = [
        np.full(len(free), p.domain.unbounded(fixed[p.name])) if p.name in fixed else free
        for p in part.structure.parameters
    ]
    with np.errstate(all="ignore"):
        return part.structure.theta_of(np.column_stack(columns), part.problem.means()[0])


def _allowed(part: Part, least: float) -> tuple[Floats, Floats]:
    """The coefficients at the edges of what is not ruled out, and at points within it."""

    def loglik(free: Floats) -> Floats:
        return part.problem.evaluate(_thetas(part, free)[None], derivatives=False).loglik[0]

    allowed, edges = loglik(_GRID) >= least, []
    if not allowed.any():
        raise InputError(
            "With the values that are held, the test should have had failures whatever the free "
            "parameter is. Check those values, and the unit of time."
        )
    for k in np.flatnonzero(np.diff(allowed)):
        inside, outside = _GRID[[k, k + 1] if allowed[k] else [k + 1, k]]
        for _ in range(9):
            points = np.linspace(inside, outside, 33)
            out = max(int(np.argmin(loglik(points) >= least)), 1)
            inside, outside = points[out - 1 : out + 1]
        # The other kind of edge is where the numbers overflow.
        if loglik(np.array([inside]))[0] - least < -1e-6 * least:
            edges.append(inside)
    within = _GRID[allowed]
    return _thetas(part, np.array(edges)), _thetas(part, within[:: 1 + len(within) // 100])


def _bound(target: Target, edges: Floats, within: Floats, confidence: Confidence) -> Estimate:
    """The target's cautious extreme, if that lies at an edge. A parameter gets either side."""
    with np.errstate(all="ignore"):
        at_edge, inside = (target.natural(target.evaluate(each)[0]) for each in (edges, within))
    every = np.append(at_edge, inside[~np.isnan(inside)])
    if len(every) and np.allclose(every, every[0], rtol=1e-9, atol=0):  # what is held settles it
        value = float(every[0])
        return Estimate(value, *((0.0, value, value) if value < np.inf else (None, None, None)))
    found: dict[str, float | None] = {}
    for side, extreme in (("lower", np.min), ("upper", np.max)):
        if len(at_edge) and np.isclose(extreme(at_edge), extreme(every), rtol=1e-9, atol=0):
            found[side] = float(extreme(at_edge)) if np.isfinite(extreme(at_edge)) else None
    sides = tuple(found) if isinstance(target, Parameter) and found else confidence.sides(target)
    lower, upper = (found.get(side) if side in sides else None for side in ("lower", "upper"))
    return Estimate(None, None, lower, upper, tuple(s for s in sides if found.get(s) is None))
