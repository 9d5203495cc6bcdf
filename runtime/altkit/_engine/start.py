"""Starting values, by matching the mean and the scatter of the failures' log times.

When a fraction of the units has failed, the failures are roughly a sample from that lowest
fraction of the distribution. `family.starts` tabulates its moments, for any distribution.
"""

import math
from typing import Any

from altkit_kernels.jit import inlined, inner

from .algebra import solve
from .existence import factor_design
from .layout import (
    DEPTH_STEP,
    DEPTHS,
    FAILURES,
    FIRST_SHAPE,
    LEAST_SCATTER,
    SCATTER_STEP,
    SCATTERS,
    SQUARES,
    SUM,
    UNITS,
)

ATTEMPTS = 5


@inlined
def _depth(fraction: float) -> float:
    return min(math.sqrt(-math.log(min(fraction, 1.0))) / DEPTH_STEP, DEPTHS - 1.001)


@inner
def _look_up(family: Any, depth: float, scatter: float, what: int) -> float:
    i, j = int(depth), int(scatter)
    u, v, table = depth - i, scatter - j, family.starts
    near = (1.0 - v) * table[i, j, what] + v * table[i, j + 1, what]
    return (1.0 - u) * near + u * (
        (1.0 - v) * table[i + 1, j, what] + v * table[i + 1, j + 1, what]
    )


@inner
def start(attempt: int, family: Any, blocks: Any, work: Any) -> None:
    """Set `work.theta`. Later attempts ignore the stress, and then spread out in the shapes."""
    tally, size, location = blocks.tally, family.size, family.location
    failures, sums, squares, within, groups = work.failures, 0.0, 0.0, 0.0, 0.0
    for level in range(len(tally)):
        if tally[level, FAILURES] > 0.0:
            sums += tally[level, SUM]
            squares += tally[level, SQUARES]
            within += tally[level, SQUARES] - tally[level, SUM] ** 2 / tally[level, FAILURES]
            groups += 1.0
    by_level = attempt == 0 and failures >= 2.0 * groups
    if by_level:
        variance = within / (failures - groups)
    else:
        variance = (squares - sums * sums / failures) / (failures - 1.0)
    log_scatter = 0.5 * math.log(variance) if 1e-11 < variance < math.inf else 0.0
    log_scatter += 1.0 if attempt == 2 else -1.0 if attempt == 3 else 0.0
    scatter = math.exp(log_scatter)
    column = min(max((log_scatter - LEAST_SCATTER) / SCATTER_STEP, 0.0), SCATTERS - 1.001)
    fraction = max(failures, 0.5) / work.units
    depth = _depth(fraction)

    # Each history's own estimate of the location, regressed on the design.
    for i in range(size):
        work.step[i] = 0.0
    pooled, gain = 0.0, _look_up(family, depth, column, 2) if location else 1.0
    centre = _look_up(family, depth, column, 1) * scatter
    for level in range(len(tally)):
        weight = tally[level, FAILURES]
        if weight > 0.0:
            if by_level and weight != fraction * tally[level, UNITS]:
                fraction = weight / tally[level, UNITS]
                centre = _look_up(family, _depth(fraction), column, 1) * scatter
            offset = blocks.design[level, blocks.design.shape[1] - 1]
            shift = gain * (tally[level, SUM] - weight * (centre + offset))
            pooled += shift / failures
            for i in range(size):
                if family.owner[i] == location:
                    work.step[i] += shift * blocks.design[level, i]
    if attempt == 0 and factor_design(FAILURES, family, blocks, work) < 0:
        solve(work, size)
    else:
        for i in range(size):
            work.step[i] = pooled if i == family.baseline[location] else 0.0

    for i in range(size):
        work.theta[i] = work.step[i]
    for a in range(FIRST_SHAPE, family.locals):
        value = _look_up(family, depth, column, 0) if a == family.spread else family.typical[a]
        if attempt > 1 and a == family.locals - 1 and (a != family.spread or attempt == 4):
            value += 2.0 if attempt == 4 else -1.5 if attempt == 3 else 1.0
        work.theta[family.baseline[a]] += value
