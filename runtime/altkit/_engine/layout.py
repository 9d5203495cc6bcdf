"""The records and arrays that Python shares with the compiled loop.

A *history* is a sequence of stress steps, and a *level* is one step of one history. The *local
scalars* of a level are what its kernel sees: 0 is the log time scale, 1 is an exposure, and the
shapes follow. Each coefficient adds, times its column of the design, to the local that *owns* it.
"""

from typing import Any, NamedTuple

import numpy as np
from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic

MAX_PARAMETERS = 60
MAX_LOCALS = 10
FIRST_SHAPE = 2

# The kinds of row, in the order of a level's spans.
FAILED, RUNNING, BEFORE_FIRST, BETWEEN = range(4)

# The columns of a level's tally. From UNITS on they count a whole history, at its first level.
# SUM and SQUARES are of the failures' log times. STOPPED counts survivors that share one time.
REACHED, MAY_FAIL, UNITS, FAILURES, SUM, SQUARES, STOPPED, TALLIES = range(8)

# How a fit ends.
(
    CONVERGED,
    BAD_ROW,
    NO_FAILURES,
    COLLINEAR,
    ONE_SIDED,
    UNBOUNDED,
    AT_LIMIT,
    RUNAWAY,
    RIDGE,
    STUCK,
    BAD_SWITCH,
    OUT_OF_RANGE,
) = range(12)

# A readout is a function of the coefficients: a linear one, the log cumulative hazard at a time,
# the time at which that takes a value, or, from 0 up, one of the model's curved parameters.
LINEAR, HAZARD, QUANTILE = -1, -2, -3

# The grid of the table of starts: sqrt(-log(fraction failed)), and the log of the scatter.
DEPTHS, DEPTH_STEP = 33, 0.125
SCATTERS, SCATTER_STEP, LEAST_SCATTER = 73, 0.25, -14.0

MAX_TRIALS = 32  # scattered starts, for a distribution with several shapes

_VECTOR = (np.float64, MAX_PARAMETERS)
_MATRIX = (np.float64, (MAX_PARAMETERS, MAX_PARAMETERS))

# One distribution within one model.
FAMILY = np.dtype(
    [
        ("size", np.int64),  # of the coefficients
        ("scale_size", np.int64),  # of those that the time scale owns, which come first
        ("locals", np.int64),
        ("owner", np.int64, MAX_PARAMETERS),
        ("baseline", np.int64, MAX_LOCALS),  # each local's constant column
        ("first_step", np.int64),
        ("later_step", np.int64),
        ("inspected", np.int64),
        ("curved", np.int64),
        ("towards", np.int64),  # the way that the last coefficient runs to a limit, or 0
        ("concentrates", np.int64),  # whether all the probability can gather at one time
        ("flexible", np.int64),  # with a limit or several shapes, and so apt to have two peaks
        ("location", np.int64),
        ("spread", np.int64),  # the local that sets the scatter, or 0
        ("typical", np.float64, MAX_LOCALS),
        ("starts", np.float64, (DEPTHS, SCATTERS, 4)),
        ("trials", np.int64),
        ("trial_shapes", np.float64, (MAX_TRIALS, MAX_LOCALS)),
        ("trial_means", np.float64, (MAX_TRIALS, DEPTHS)),  # of log exposure, by fraction failed
    ],
    align=True,
)

READOUT = np.dtype(
    [
        ("kind", np.int64),
        ("log_time", np.float64),
        ("value", np.float64),
        ("row", np.float64, MAX_PARAMETERS + 1),  # of the design, with the offset last
    ],
    align=True,
)

# The state of one fit. Matrices keep their lower triangle.
WORK = np.dtype(
    [
        ("loglik", np.float64),
        ("decrement", np.float64),
        ("highest", np.float64),  # log-likelihood met on a profile
        ("units", np.float64),
        ("failures", np.float64),
        ("at_peak", np.int64),  # whether a profile's last refit converged
        ("pins", np.int64),  # how many are in force
        ("culprit", np.int64),
        ("places_hold", np.int64),  # whether the rows sort as those of the data set before did
        ("misfits", np.int64),  # how often on end they did not
        ("local", np.float64, 2 * MAX_LOCALS),  # and then, for the shapes, their exponentials
        ("exponent", np.float64, MAX_LOCALS),  # of those exponentials
        ("out", np.float64, (MAX_LOCALS + 1) * (MAX_LOCALS + 2) // 2),
        ("point", np.float64, 3),  # one row, and its span, for a kernel
        ("span", np.int64, 4),
        ("centre", *_VECTOR),  # a column of the design becomes (x - centre) * unit
        ("unit", *_VECTOR),
        ("theta", *_VECTOR),  # the coefficients
        ("gradient", *_VECTOR),
        ("information", *_MATRIX),
        ("factor", *_MATRIX),  # see `algebra`
        ("pivot", *_VECTOR),
        ("step", *_VECTOR),
        ("origin", *_VECTOR),  # theta when the climb began
        ("base", *_VECTOR),  # theta before this step
        ("last_pivot", *_VECTOR),
        ("slope", *_VECTOR),  # a readout's gradient
        ("bend", *_MATRIX),  # and minus its Hessian
        ("miss", *_VECTOR),  # see `pins`
        ("normals", *_MATRIX),
        ("mixing", *_MATRIX),
        ("inside", *_VECTOR),  # see `profile`
        ("tangent", *_VECTOR),
        ("peak", *_VECTOR),  # see `search`
        ("spare", *_VECTOR),
        ("ends", np.float64, (2, MAX_PARAMETERS + 1, MAX_PARAMETERS + 1)),  # of an interval
    ],
    align=True,
)


class Rows(NamedTuple):
    """Data sets x rows. One data set stands for all, and a column with no rows is absent."""

    time: Any
    status: Any
    upper: Any
    count: Any
    entry: Any
    history: Any


class Histories(NamedTuple):
    first: Any  # each history's first level, and then the number of levels
    start: Any  # data sets x levels
    design: Any  # data sets x levels x (coefficients + 1); the last column is the offset


class Blocks(NamedTuple):
    """One data set, sorted by level and kind."""

    first: Any
    start: Any
    design: Any  # centred and scaled
    spans: Any  # (first, stop) for each level and kind, and then for the rows that are not used
    tally: Any
    rows: Any  # time in the step (or log upper end), log time (or log lower end), count
    keys: Any
    exposure: Any  # at each step's start, with derivatives; the step's rate is at [0, 1]
    pins: Any  # the readouts that are held at their values


class Fits(NamedTuple):
    """Results by data set. `theta` and what goes with it are on the centred and scaled design."""

    verdict: Any
    culprit: Any  # the row or the coefficient that the verdict is about
    loglik: Any
    theta: Any
    centre: Any
    unit: Any
    covariance: Any
    value: Any  # of each reported parameter, unbounded
    se: Any
    slope: Any


class ProfileJob(NamedTuple):
    """What to profile, by data set and target."""

    targets: Any
    estimate: Any
    se: Any
    covariance: Any  # between the target and each coefficient
    z: float
    out: Any  # data sets x targets x sides x points
    highest: Any  # the greatest log-likelihood met on the way


@intrinsic
def pointer(context: Any, array: Any, offset: Any) -> Any:
    """The address of an element of a contiguous array."""

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        data = context.make_array(signature.args[0])(context, builder, values[0]).data
        return builder.gep(data, [values[1]])

    return types.CPointer(array.dtype)(array, types.int64), generate


@intrinsic
def prefetch(context: Any, address: Any, offset: Any) -> Any:
    """Start to bring an element into the cache."""

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        given = [builder.gep(values[0], [values[1]]), *map(ir.IntType(32), (0, 3, 1))]
        kind = ir.FunctionType(ir.VoidType(), [value.type for value in given])
        builder.call(
            cgutils.get_or_insert_function(builder.module, kind, "llvm.prefetch.p0"), given
        )
        return context.get_dummy_value()

    return types.void(address, types.int64), generate


@intrinsic
def call(context: Any, address: Any, arguments: Any) -> Any:
    """Call a kernel through its address, so that the loop compiles once for all models."""

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        given = [builder.extract_value(values[1], i) for i in range(len(signature.args[1]))]
        kind = ir.FunctionType(ir.VoidType(), [value.type for value in given])
        builder.call(builder.inttoptr(values[0], kind.as_pointer()), given)
        return context.get_dummy_value()

    return types.void(types.int64, arguments), generate
