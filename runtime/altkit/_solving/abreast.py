"""Hand data sets to the loop that takes them eight at a time."""

from collections.abc import Sequence
from functools import lru_cache
from typing import cast

import numpy as np

from altkit._arrays import Floats, Ints, Records
from altkit._engine.abreast import LONGEST, STAGED
from altkit._engine.blocks import TALLIES, Blocks, Data, Totals
from altkit._engine.layout import Evaluated, Fits
from altkit._engine.lockstep import Space, Table, evaluate_groups, fit_groups
from altkit._models.structure import Structure
from altkit_lanes.lockstep import empty
from altkit_lanes.vector import WIDTH

from .families import limit_of, records_of


def suits(data: Data) -> bool:
    """Whether any of the data sets can go into a lane."""
    if data.upper.size or data.entry.size:
        return False
    if data.time.shape[1] <= LONGEST:
        return True
    return bool(data.units.size and np.count_nonzero(data.units, axis=1).min() <= LONGEST)


@lru_cache(maxsize=256)
def lockstep_records(structure: Structure, steps: bool, fixed: tuple[str, ...]) -> Records:
    records = records_of(structure, steps, False, fixed).copy()
    for record, family in zip(records, [structure.family, limit_of(structure, fixed)], strict=True):
        if family is not None:
            record["first_step"] = family.kernels.first_step.lockstep_address
            record["later_step"] = family.kernels.later_step.lockstep_address if steps else 0
    if hasattr(structure.chart, "curved"):
        records["curved"] = structure.chart.curved.lockstep_address
    return records


def _memory(data: Data, first: Ints, steps: int) -> tuple[Floats, Blocks, Sequence[Space]]:
    length, (_, levels, width) = data.time.shape[1], data.design.shape
    # At worst, each lane has all its rows in a span where the others have none.
    room = min(WIDTH, 2 * levels) * min(length, LONGEST) + 2 * levels + 1
    staged, start, design, tally, rows, exposure, totals, space = empty(
        ((length, STAGED), float),
        ((levels,), float),
        ((levels, width), float),
        ((levels, TALLIES), float),
        ((3, room), float),
        ((steps, width, width), float),
        ((1,), Totals.dtype()),
        ((1,), Space.dtype()),
    )
    exposure["lanes"][0] = 0.0
    spans, keys = np.zeros((4 * levels + 1, 2), np.int64), np.empty(2 * len(first), np.int32)
    blocks = Blocks(first, start, design, spans, tally, rows, keys, exposure, totals[0])
    return staged, blocks, cast(Sequence[Space], space)


def _table(readouts: Records, size: int) -> Table:
    numbers = np.empty((*readouts.shape, size + 3))
    numbers[..., 0], numbers[..., 1] = readouts["log_time"], readouts["value"]
    numbers[..., 2:] = readouts["row"][..., : size + 1]
    return Table(readouts["kind"][0].copy(), numbers)


def settle(
    structure: Structure,
    fixed: tuple[str, ...],
    data: Data,
    first: Ints,
    pins: Records,
    starts: Floats,
    targets: Records,
    fits: Fits,
) -> None:
    """Fill `fits` for the data sets whose first climb leaves no doubt. `starts` may be empty."""
    steps, size = int(np.diff(first).max()), structure.size
    family = records_of(structure, steps > 1, False, fixed)[0]
    searches = family["trials"] or (family["flexible"] and pins.size)
    if (searches and not starts.size) or (pins["kind"] != pins["kind"][0]).any():
        return
    fit_groups(
        data,
        lockstep_records(structure, steps > 1, fixed),
        _table(pins, size),
        _memory(data, first, steps),
        starts,
        _table(targets, size),
        fits,
    )


def evaluate(structure: Structure, data: Data, first: Ints, theta: Floats, out: Evaluated) -> None:
    """The lanes hold eight data sets, or eight points if there is only one."""
    steps = int(np.diff(first).max())
    if len(out.loglik) == 1:
        out, theta = Evaluated(*(np.swapaxes(each, 0, 1) for each in out)), np.swapaxes(theta, 0, 1)
    families, memory = lockstep_records(structure, steps > 1, ()), _memory(data, first, steps)
    evaluate_groups(data, families, memory, np.array(theta, float, order="C"), out)
