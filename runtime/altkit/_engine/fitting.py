"""Fit many data sets: the entry points of the compiled loop."""

import math
from typing import Any

from altkit_lanes.jit import entry, inner

from .algebra import solve
from .blocks import arrange, own
from .existence import obstacle
from .layout import BAD_ROW, CONVERGED
from .likelihood import evaluate, read_out
from .scaling import standardise, standardise_readout
from .search import search


@inner
def load(
    rows: Any, histories: Any, index: int, family: Any, pins: Any, blocks: Any, work: Any
) -> int:
    """Make a data set ready. Return the first row that is not valid, or -1."""
    faulty = arrange(rows, histories, index, blocks, work)
    if faulty < 0:
        standardise(own(histories.design, index), family, blocks, work)
        work.pins = pins.shape[1]
        for k in range(work.pins):
            standardise_readout(own(pins, index)[k], family, work, blocks.pins[k])
    return faulty


@inner
def _covariance(size: int, work: Any, out: Any) -> None:
    for i in range(size):
        for j in range(size):
            work.step[j] = 1.0 if i == j else 0.0
        solve(work, size)
        for j in range(size):
            out[i, j] = work.step[j] if work.pins < size else 0.0
            for k in range(work.pins if work.pins < size else 0):
                out[i, j] -= work.normals[k, i] * work.normals[k, j] / work.units


@inner
def _report(targets: Any, index: int, family: Any, blocks: Any, work: Any, out: Any) -> None:
    """Each parameter's unbounded value, with its gradient and its standard error."""
    size, readout, covariance = family.size, blocks.pins[work.pins], out.covariance[index]
    for k in range(len(targets)):
        standardise_readout(targets[k], family, work, readout)
        out.value[index, k] = read_out(readout, size, family, work)
        variance = 0.0
        for i in range(size):
            out.slope[index, k, i] = work.slope[i]
            for j in range(size):
                variance += work.slope[i] * covariance[i, j] * work.slope[j]
        out.se[index, k] = math.sqrt(variance)


@entry
def fit_sets(
    rows: Any,
    histories: Any,
    families: Any,
    pins: Any,
    blocks: Any,
    works: Any,
    targets: Any,
    out: Any,
) -> None:
    """Fit each data set. Coefficients and covariances are the centred and scaled ones."""
    family, work = families[0], works[0]
    for index in range(len(out.loglik)):
        work.loglik = math.nan
        work.culprit = load(rows, histories, index, family, pins, blocks, work)
        verdict = BAD_ROW if work.culprit >= 0 else obstacle(family, blocks, work)
        if verdict == CONVERGED:
            verdict = search(families, blocks, work)
        out.verdict[index], out.culprit[index] = verdict, work.culprit
        out.loglik[index] = work.loglik
        for i in range(family.size):
            out.theta[index, i] = work.theta[i] if verdict == CONVERGED else math.nan
            out.centre[index, i], out.unit[index, i] = work.centre[i], work.unit[i]
            out.value[index, i] = out.se[index, i] = math.nan
        if verdict == CONVERGED:
            _covariance(family.size, work, out.covariance[index])
            _report(own(targets, index), index, family, blocks, work, out)


@entry
def derivatives(rows: Any, histories: Any, families: Any, blocks: Any, works: Any) -> float:
    """Evaluate the first data set at the coefficients in `works`, on the design as it is."""
    arrange(rows, histories, 0, blocks, works[0])
    return evaluate(families[0], blocks, works[0])
