"""The greatest likelihood at which a target takes a given value, for many data sets at once.

The engine can pin a few kinds of target itself. For the rest, which include all that span several
failure modes, `surface` takes over.
"""

from collections.abc import Sequence

import numpy as np

from altkit._arrays import Floats, Records
from altkit._engine import layout
from altkit._solving.problem import coefficients
from altkit._solving.solver import solve
from altkit._targets.lives import Steady
from altkit._targets.target import Linear, Parameter, Quantile, Reliability, Target

from .fitted import Solved
from .surface import Held, Surface


def readouts(parts: Sequence[Solved], target: Target) -> Records | None:
    """The target as the engine knows it, by data set or for all, if it does."""
    if len(parts) > 1:
        return None
    if isinstance(target, Parameter):
        return parts[0].structure.readouts(parts[0].problem.means())[:, target.index].copy()
    readout = np.zeros(1, layout.READOUT)
    if isinstance(target, Linear):
        readout["kind"], row = layout.LINEAR, np.append(target.x[:-1], 0.0)
    elif isinstance(target, Quantile) and isinstance(target.life, Steady):
        readout["kind"], readout["value"] = layout.QUANTILE, np.log(target.hazard)
        row = target.life.x
    elif isinstance(target, Reliability) and isinstance(target.life, Steady):
        readout["kind"], readout["log_time"] = layout.HAZARD, np.log(target.time)
        row = target.life.x
    else:
        return None
    readout["row"][:, : len(row)] = row
    return readout


def offset(target: Target) -> float:
    """What the engine's readout leaves out."""
    return float(target.x[-1]) if isinstance(target, Linear) else 0.0


def constrained(
    parts: Sequence[Solved],
    target: Target,
    value: Floats | float,
    start: Floats | None = None,
    rough: bool = False,
) -> Held:
    """Refit with the target at an unbounded value: one for all data sets, or one for each.

    `start` is `theta[sets or 1, size]`. By default it is each data set's own estimate.
    Simulated data sets can do with a `rough` maximum, which is right to about 0.001.
    """
    sets = len(parts[0].fits.loglik)
    start = np.hstack([part.thetas for part in parts]) if start is None else start
    values = np.broadcast_to(value, sets)
    if (known := readouts(parts, target)) is None:
        starts = np.broadcast_to(start, (sets, start.shape[1]))
        return Surface(parts, target, np.arange(sets), values, rough).climb(starts)
    pins = np.broadcast_to(known, max(len(known), np.size(value))).copy()
    pins["log_time" if isinstance(target, Quantile) else "value"] = value - offset(target)
    fits = solve(parts[0].problem, start=start, pins=pins[:, None])
    found = (fits.verdict == layout.CONVERGED) | (fits.verdict == layout.AT_LIMIT)
    return Held(coefficients(parts[0].structure, fits), fits.loglik, found)
