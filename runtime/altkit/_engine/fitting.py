"""Fit or evaluate data sets one by one, under every guard."""

import math
from collections.abc import Sequence

from altkit._arrays import Floats, Records
from altkit_lanes.jit import entry
from altkit_lanes.linking import linked
from altkit_lanes.records import Record

from .blocks import REACHED, Blocks, Data, arrange, own
from .chain import Point, clear
from .estimates import invert, measure
from .existence import obstacle
from .layout import BAD_ROW, CONVERGED, Evaluated, Family, Fits, Vector
from .likelihood import evaluate
from .newton import Climb
from .pins import Pins
from .scaling import Scaling, standardise, standardise_readout, standardise_theta
from .search import Peaks, search

Readouts = Records  # data sets x readouts


class Walk(Record):
    """A profile, on its way out from the estimate."""

    inside: Vector  # the last maximum that was within the bound
    tangent: Vector
    highest: float  # log-likelihood met
    at_peak: int  # whether the last refit converged


class Space(Record):
    """The memory of an entry point, which hands each routine its own parts."""

    scaling: Scaling
    pins: Pins
    climb: Climb
    peaks: Peaks
    walk: Walk


@linked
def _lay_out(data: Data, index: int, blocks: Blocks) -> int:
    """Fill `blocks`, with the design as it is. Return the first row that is not valid, or -1."""
    faulty, design = arrange(data, index, blocks), own(data.design, index)
    for level in range(len(design)):
        for i in range(design.shape[1]):
            blocks.design[level, i] = design[level, i] if blocks.tally[level, REACHED] else 0.0
    return faulty


@linked
def load(
    data: Data,
    index: int,
    family: Family,
    held: Readouts,
    blocks: Blocks,
    scaling: Scaling,
    pins: Pins,
) -> int:
    """Make a data set ready. Return the first row that is not valid, or -1."""
    faulty = _lay_out(data, index, blocks)
    standardise(family, blocks, scaling)
    pins.count = len(held[0])
    for k in range(pins.count):
        standardise_readout(own(held, index)[k], family, scaling, pins.held[k])
    return faulty


@entry
def fit_sets(
    data: Data,
    families: Records,
    held: Readouts,
    blocks: Blocks,
    spaces: Sequence[Space],
    starts: Floats,
    targets: Readouts,
    out: Fits,
) -> None:
    """Fit each data set that has not converged yet. A start that is empty or NaN is none."""
    family, space = families[0], spaces[0]
    scaling, pins, climb = space.scaling, space.pins, space.climb
    size, point, peaks = family.size, climb.point, space.peaks
    clear(point.call)
    for index in range(len(out.loglik)):
        if out.verdict[index] == CONVERGED:
            continue
        climb.loglik = math.nan
        climb.culprit = load(data, index, family, held, blocks, scaling, pins)
        for i in range(size):
            point.theta[i] = own(starts, index)[i] if starts.shape[1] else math.nan
            peaks.reached[i] = peaks.heading[i] = math.nan
        standardise_theta(family, scaling, point.theta)
        verdict = BAD_ROW if climb.culprit >= 0 else obstacle(family, blocks, pins, climb)
        if verdict == CONVERGED:
            verdict = search(abs(point.theta[0]) < math.inf, families, blocks, pins, climb, peaks)
        out.verdict[index], out.culprit[index] = verdict, climb.culprit
        out.loglik[index] = climb.loglik
        for i in range(size):
            out.theta[index, i] = point.theta[i] if verdict == CONVERGED else math.nan
            out.centre[index, i], out.unit[index, i] = scaling.centre[i], scaling.unit[i]
            out.reached[index, i], out.heading[index, i] = peaks.reached[i], peaks.heading[i]
            out.value[index, i] = out.se[index, i] = math.nan
        if verdict != CONVERGED:
            continue
        invert(size, blocks.totals.units, pins, climb)
        for k in range(size):
            found = measure(own(targets, index)[k], family, scaling, pins, climb)
            out.value[index, k], out.se[index, k] = found
            for i in range(size):
                out.covariance[index, k, i] = point.information[k, i]
                out.slope[index, k, i] = pins.reading.slope[i]


@entry
def evaluate_sets(
    data: Data,
    families: Records,
    blocks: Blocks,
    points: Sequence[Point],
    theta: Floats,
    out: Evaluated,
) -> None:
    """Evaluate each data set at those of its points that have no value yet."""
    family, point = families[0], points[0]
    clear(point.call)
    for index in range(len(out.loglik)):
        sound = ready = False
        for k in range(theta.shape[1]):
            if not math.isnan(out.loglik[index, k]):
                continue
            if not ready:
                sound, ready = _lay_out(data, index, blocks) < 0, True
            for i in range(family.size):
                point.theta[i] = own(theta, index)[k, i]
            out.loglik[index, k] = loglik = evaluate(family, blocks, point) if sound else math.nan
            for i in range(out.gradient.shape[2]):
                out.gradient[index, k, i] = point.gradient[i] + 0.0 * loglik
                for j in range(i + 1):
                    entry = point.information[i, j] + 0.0 * loglik
                    out.information[index, k, i, j] = out.information[index, k, j, i] = entry
