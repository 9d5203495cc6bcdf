"""The records and arrays that Python shares with the compiled loop.

A *history* is a sequence of stress steps, and a *level* is one step of one history. The *local
scalars* of a level are what its kernel sees: 0 is the log time scale, 1 is an exposure, and the
shapes follow. Each coefficient adds, times its column of the design, to the local that *owns* it.
"""

from typing import Annotated, NamedTuple

from altkit._arrays import Codes, Flags, Floats, Ints, Records
from altkit_lanes.local_scalars import FIRST_SHAPE as FIRST_SHAPE
from altkit_lanes.local_scalars import MAX_LOCALS as MAX_LOCALS
from altkit_lanes.records import Record

MAX_PARAMETERS = 60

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
    ALL_EARLY,
    SPIKE_AT_EDGE,
) = range(14)

# A readout is a function of the coefficients: a linear one, the log cumulative hazard at a time,
# the time at which that takes a value, or, from 0 up, one of the model's curved parameters.
LINEAR, HAZARD, QUANTILE = -1, -2, -3

# The grid of the table of starts: sqrt(-log(fraction failed)), and the log of the scatter.
DEPTHS, DEPTH_STEP = 33, 0.125
SCATTERS, SCATTER_STEP, LEAST_SCATTER = 73, 0.25, -14.0

MAX_TRIALS = 32  # scattered starts, for a distribution with several shapes

Vector = Annotated[Floats, MAX_PARAMETERS]
Matrix = Annotated[Floats, MAX_PARAMETERS, MAX_PARAMETERS]  # only the lower triangle is kept


class Family(Record):
    """One distribution within one model."""

    size: int  # of the coefficients
    scale_size: int  # of those that the time scale owns, which come first
    locals: int
    owner: Annotated[Ints, MAX_PARAMETERS]
    baseline: Annotated[Ints, MAX_LOCALS]  # each local's constant column, or -1
    offset: int  # the design's last column
    offset_local: int  # the local that it adds to
    first_step: int  # the kernels' addresses
    later_step: int
    inspected: int
    curved: int
    towards: int  # the way that the last coefficient runs to a limit, or 0
    concentrates: int  # whether all the probability can gather at one time
    flexible: int  # with a limit or several shapes, and so apt to have two peaks
    self_starting: int  # whether the fields below are filled, so that it needs no start given
    location: int
    spread: int  # the local that sets the scatter, or 0
    typical: Annotated[Floats, MAX_LOCALS]
    starts: Annotated[Floats, DEPTHS, SCATTERS, 4]
    trials: int
    trial_shapes: Annotated[Floats, MAX_TRIALS, MAX_LOCALS]
    trial_means: Annotated[Floats, MAX_TRIALS, DEPTHS]  # of log exposure, by fraction failed


class Readout(Record):
    kind: int
    log_time: float
    value: float
    row: Annotated[Floats, MAX_PARAMETERS + 1]  # of the design, with the offset last


READOUT = Readout.dtype()


class Rows(NamedTuple):
    """Data sets x rows. One data set stands for all, and a column may be absent."""

    time: Floats
    status: Floats | Flags | None
    upper: Floats | None
    count: Floats | None  # type: ignore[assignment]
    entry: Floats | None
    history: Codes | None


class Histories(NamedTuple):
    first: Ints  # each history's first level, and then the number of levels
    start: Floats  # data sets x levels
    design: Floats  # data sets x levels x (coefficients + 1); the last column is the offset


class Fits(NamedTuple):
    """Results by data set. `theta` and what goes with it are on the centred and scaled design."""

    verdict: Ints
    culprit: Ints  # the row, the coefficient or the edges that the verdict is about
    loglik: Floats
    theta: Floats
    centre: Floats
    unit: Floats
    covariance: Floats
    value: Floats  # of each reported parameter, unbounded
    se: Floats
    slope: Floats
    reached: Floats  # with no estimate, where the highest climb ended
    heading: Floats  # and where it was going


class Evaluated(NamedTuple):
    """Data sets x points, and then the coefficients. NaN where there is no value."""

    loglik: Floats
    gradient: Floats
    information: Floats


class ProfileJob(NamedTuple):
    """What to profile, by data set and target."""

    top: Floats  # by data set: the greatest log-likelihood, or NaN if there is no estimate
    theta: Floats  # where it is, on the centred and scaled design
    targets: Records  # readouts
    estimate: Floats
    se: Floats
    covariance: Floats  # between the target and each coefficient
    z: float
    out: Floats  # data sets x targets x sides x points
    highest: Floats  # the greatest log-likelihood met on the way
