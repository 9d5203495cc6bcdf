"""Tables of a distribution's moments, from which the engine takes its starting values."""

from functools import cache
from itertools import product

import numpy as np

from altkit._arrays import Floats, Ints, Numbers
from altkit._engine import layout

from .family import Family, Shapes

_FRACTIONS = np.exp(-((np.arange(layout.DEPTHS) * layout.DEPTH_STEP) ** 2))


def moments(family: Family, fraction: Numbers, shapes: Shapes) -> tuple[Floats, Floats]:
    """The mean and standard deviation of log exposure within the lowest fraction."""
    nodes, weights = np.polynomial.legendre.leggauss(24)
    # A smooth change of variable tames the logarithms at both ends.
    share, weights = np.sin(np.pi * (nodes + 1) / 4) ** 2, weights * np.cos(np.pi * nodes / 2)
    hazard = -np.log1p(-np.multiply.outer(fraction, share))
    y = np.log(family.exposure(hazard, [np.expand_dims(shape, -1) for shape in shapes]))
    # Only the distributions on the whole line have no log here; their bulk sets the start.
    weights = np.where(np.isnan(y) & (share < 0.1), 0.0, weights)
    y = np.where(weights > 0, y, 0.0)
    mean = (weights * y).sum(-1) / weights.sum(-1)
    return mean, np.sqrt((weights * (y - mean[..., None]) ** 2).sum(-1) / weights.sum(-1))


def _varied(family: Family, index: int, change: Floats) -> list[Floats]:
    return [value + change * (i == index) for i, value in enumerate(family.typical)]


def _swings(family: Family) -> list[float]:
    """How much the log of the scatter follows each shape, near its typical value."""
    found = []
    for shape in range(len(family.typical)):
        with np.errstate(all="ignore"):
            scatter = moments(family, 1.0, _varied(family, shape, np.array([-1.0, 0, 1])))[1]
            found.append(float(np.nan_to_num(np.abs(np.diff(np.log(scatter)))).max()))
    return found


@cache
def starts(family: Family) -> tuple[int, bool, Floats]:
    """Which shape sets the scatter (or -1), whether it can vanish, and the table of starts.

    By fraction failed and by scatter, the table holds that shape's value, the mean log
    exposure, the change in the location for each unit of log time, and the lead of the
    fraction's quantile over the mean. The mean and the lead are in units of the scatter.
    """
    wanted = layout.LEAST_SCATTER + layout.SCATTER_STEP * np.arange(layout.SCATTERS)
    table = np.zeros((layout.DEPTHS, layout.SCATTERS, 4))
    grid = np.linspace(-8, 8, 65)
    with np.errstate(all="ignore"):
        swings = _swings(family)
        spread = int(np.argmax(swings)) if swings else -1
        shapes = _varied(family, spread, np.sinh(grid))
        mean, scatter = moments(family, _FRACTIONS[:, None] * np.ones(len(grid)), shapes)
        gain, hazard = np.ones_like(mean), -np.log1p(-np.minimum(_FRACTIONS, 0.999))
        lead = np.log(family.exposure(hazard[:, None], shapes)) - mean
        if family.location:
            moved = [s + (i == family.location - layout.FIRST_SHAPE) for i, s in enumerate(shapes)]
            gain = 1 / (moments(family, _FRACTIONS[:, None], moved)[0] - mean)
        for row, log_scatter in enumerate(np.log(scatter)):
            run = _steep_run(log_scatter, grid)
            values = np.sinh(grid) + (family.typical[spread] if swings else 0)
            held = np.exp(np.clip(wanted, log_scatter[run[0]], log_scatter[run[-1]]))
            columns = values, mean[row] / scatter[row], gain[row], lead[row] / scatter[row]
            for what, column in enumerate(columns):
                table[row, :, what] = np.interp(wanted, log_scatter[run], column[run])
            table[row, :, 1::2] *= (held / np.exp(wanted))[:, None]
        concentrates = bool((scatter[0] < 0.01 * scatter[0, len(grid) // 2]).any())
    return spread, concentrates, np.nan_to_num(table)


@cache
def trials(family: Family) -> tuple[Floats, Floats]:
    """Shapes scattered about the typical ones, and their mean log exposures by fraction failed.

    They are more starts for a distribution with several shapes, which may be a mixture, or with
    one that only bends it and cannot set its scatter. Both are apt to have several peaks.
    """
    size, spread = len(family.typical), starts(family)[0]
    weak = size == 1 and family.own and _swings(family)[0] < 0.5
    moves = np.zeros((0, size))
    if (size > 1 or weak) and not family.kernels.LIMIT:
        # Far out, only the shapes that leave the scatter to another: to the corners of two cubes.
        bending = [shape for shape in range(size) if weak or shape != spread][:3]
        corners = np.array(list(product((-1, 1), repeat=len(bending)))) @ np.eye(size)[bending]
        far = np.concatenate([4.5 * corners, 2.5 * corners])[:8]
        moves = np.concatenate([2 * scattered(min(8 * size - 8, layout.MAX_TRIALS - 8), size), far])
    shapes, count = family.typical + moves, len(moves)
    with np.errstate(all="ignore"):
        means = moments(family, np.tile(_FRACTIONS, (count, 1)), list(shapes.T[:, :, None]))[0]
        # Far out, the upper quantiles may overflow. A low one then places the distribution.
        low = np.log(family.exposure(0.02 * _FRACTIONS, list(shapes.T[:, :, None])))
        means = np.where(np.isfinite(means), means, low)
    return shapes, np.nan_to_num(means, posinf=0.0, neginf=0.0)


def scattered(count: int, size: int) -> Floats:
    """Points in the cube from -1 to 1. Multiples of roots of primes fill it evenly at any count."""
    steps = np.sqrt([2, 3, 5, 7, 11, 13, 17, 19][:size])
    return 2 * ((0.5 + np.outer(np.arange(1, count + 1), steps)) % 1) - 1


def _steep_run(log_scatter: Floats, grid: Floats) -> Ints:
    """The longest stretch over which the scatter follows the shape, in order of rising scatter.

    It must come near the typical value: far from that, a formula may be all rounding error.
    """
    best = np.array([len(grid) // 2])
    for sign in (1, -1):
        slope = sign * np.diff(log_scatter) / np.diff(grid)
        steep = (
            (slope > 0.15) & (slope < np.inf) & (log_scatter[1:] > -25) & (log_scatter[:-1] > -25)
        )
        for run in np.split(np.arange(len(grid)), np.flatnonzero(~steep) + 1):
            if len(run) > len(best) and np.abs(np.sinh(grid[run])).min() < 5:
                best = run[::sign]
    return best
