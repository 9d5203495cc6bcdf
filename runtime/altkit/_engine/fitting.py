"""Fit many data sets: the entry points of the compiled loop."""

import math
from typing import Any

from altkit_kernels.jit import entry, inner

from .algebra import solve
from .blocks import arrange, own
from .existence import obstacle
from .layout import AT_LIMIT, BAD_ROW, CONVERGED, FIRST_SHAPE, LINEAR, RUNAWAY, STUCK
from .likelihood import evaluate, read_out
from .newton import maximise
from .scaling import standardise, standardise_readout
from .start import ATTEMPTS, start

# Two heights closer than this are the same maximum.
_SAME = 1e-9
_FEW_FAILURES = 60
_VAGUE = 0.2  # as the standard error of the last shape, unbounded
_WALK = 7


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


@inner
def _look_along_last_shape(family: Any, blocks: Any, work: Any) -> int:
    """From a maximum, walk the profile of the last shape both ways, and climb from anything higher.

    When the data say little of that shape, a peak often lies below another, or below an edge of
    the parameter space where the distribution gains a threshold.
    """
    size, top, pin = family.size, work.loglik, blocks.pins[work.pins]
    last, pin.kind = family.baseline[family.locals - 1], LINEAR
    for i in range(size):
        work.inside[i], pin.row[i] = work.theta[i], 1.0 if i == last else 0.0
    work.pins += 1
    for point in range(2 * _WALK):
        if point == _WALK:
            for i in range(size):
                work.theta[i] = work.inside[i]
        pin.value = work.inside[last] + (point % _WALK + 1) * (1.25 if point < _WALK else -1.25)
        maximise(family, blocks, work)
        if work.loglik > top + 1e-6:
            break
    work.pins -= 1
    if not work.loglik > top + 1e-6:
        for i in range(size):
            work.theta[i] = work.inside[i]
    outcome = maximise(family, blocks, work)
    work.culprit = last
    return outcome if outcome == CONVERGED else RUNAWAY


@inner
def _search(families: Any, blocks: Any, work: Any, covariance: Any) -> int:
    """Try starts until one converges at the greatest height seen, the limit's included."""
    family, size = families[0], families[0].size
    height, verdict, culprit = -math.inf, STUCK, -1
    for attempt in range(-ATTEMPTS if family.towards else 0, ATTEMPTS):
        if attempt < 0 and verdict == AT_LIMIT:
            continue
        current = families[1] if attempt < 0 else family
        start(attempt % ATTEMPTS, current, blocks, work)
        outcome = maximise(current, blocks, work)
        several = attempt >= 0 and family.locals > FIRST_SHAPE + 1
        vague = not family.towards and work.pivot[size - 1] > _VAGUE**2
        if outcome == CONVERGED and several and (vague or work.failures < _FEW_FAILURES):
            outcome = _look_along_last_shape(family, blocks, work)
        margin = _SAME + 1e-13 * abs(work.loglik)
        if attempt < 0:
            if work.loglik > height - margin and outcome != STUCK:
                height, culprit = work.loglik, work.culprit
                verdict = AT_LIMIT if outcome == CONVERGED else outcome
        elif outcome == CONVERGED:
            if work.loglik > height + (margin if verdict == AT_LIMIT else -margin):
                _covariance(size, work, covariance)
                return CONVERGED
        elif work.loglik > height + (1e-6 if verdict != STUCK else -margin):
            height, culprit = work.loglik, work.culprit
            verdict = RUNAWAY if outcome == AT_LIMIT else outcome
    work.loglik, work.culprit = height, culprit
    return verdict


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
        work.evaluations, work.loglik = 0, math.nan
        work.culprit = load(rows, histories, index, family, pins, blocks, work)
        verdict = BAD_ROW if work.culprit >= 0 else obstacle(family, blocks, work)
        if verdict == CONVERGED:
            verdict = _search(families, blocks, work, out.covariance[index])
        out.verdict[index], out.culprit[index] = verdict, work.culprit
        out.loglik[index], out.evaluations[index] = work.loglik, work.evaluations
        for i in range(family.size):
            out.theta[index, i] = work.theta[i] if verdict == CONVERGED else math.nan
            out.centre[index, i], out.unit[index, i] = work.centre[i], work.unit[i]
            out.value[index, i] = out.se[index, i] = math.nan
        if verdict == CONVERGED:
            _report(own(targets, index), index, family, blocks, work, out)


@entry
def derivatives(rows: Any, histories: Any, families: Any, blocks: Any, works: Any) -> float:
    """Evaluate the first data set at the coefficients in `works`, on the design as it is."""
    arrange(rows, histories, 0, blocks, works[0])
    return evaluate(families[0], blocks, works[0])
