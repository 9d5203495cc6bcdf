"""Simulate and fit one chunk of replicates, and reduce it to sums."""

from collections.abc import Generator, Mapping, Sequence
from concurrent.futures import CancelledError
from dataclasses import dataclass
from functools import cached_property, partial
from threading import Event
from typing import Any, NamedTuple

import numpy as np

from altkit._engine.layout import Fits
from altkit._errors import InputError
from altkit._fitting import targets
from altkit._fitting.problem import Problem
from altkit._fitting.reasons import STATUS_NUMBER
from altkit._io.limits import MAX_ROWS
from altkit._protocol.sampling import Sampler
from altkit._studies.study import Study
from altkit._workers import CHUNK_ROWS, on_threads

from .cluster import on_cluster

# Medians and plots use the first estimates only, so that memory does not grow with the replicates.
KEPT_NUMBERS = 8_000_000
CHUNKS_IN_TASK = 8
PROFILE_ROWS = CHUNK_ROWS // 8  # a profile takes many fits, and Ctrl-C must not wait for a chunk

# The rows of `Sums.powers`. An error is an estimate less the true value.
ERROR, ABSOLUTE, SQUARE, FOURTH, VALUED, COVERED, JUDGED, BOUNDED, WIDTH, WIDTH_SQUARE = range(10)


class Sums(NamedTuple):
    outcomes: Any  # by status
    failures: Any  # by level: their sum and their sum of squares, then the same by group
    powers: Any  # over the converged replicates, by target
    estimates: Any  # targets x converged replicates


@dataclass(frozen=True)
class Job:
    """All that a worker needs. A chunk's result depends on this and on its number alone."""

    study: Study
    use: Mapping[str, Any] | None
    quantiles: Sequence[float]
    times: Sequence[float]
    z: float
    interval: str
    replicates: int
    seed: int

    def __getstate__(self) -> dict[str, Any]:
        return {name: getattr(self, name) for name in self.__dataclass_fields__}

    @cached_property
    def targets(self) -> list[targets.Target]:
        structure = self.study._structure
        free = [t for t in targets.parameters(structure) if t.name not in self.study._fixed]
        return free + targets.at_use(structure, self.use, self.quantiles, self.times)

    @cached_property
    def truth(self) -> Any:
        study, structure = self.study, self.study._structure
        return np.array(
            [
                study._values[t.name]
                if t.kind == "parameter"
                else t.natural(structure)(t.evaluate(structure, study._theta)[0])
                for t in self.targets
            ]
        )

    @cached_property
    def sampler(self) -> Sampler:
        study = self.study
        if study._units > MAX_ROWS:
            raise InputError(f"group.units: a simulated test may have at most {MAX_ROWS:,} units.")
        return Sampler(
            study._structure, study._theta, [study._arm(g) for g in study._groups if g.units]
        )

    @property
    def size(self) -> int:
        """Replicates in a chunk. It sets the random streams, so no machine may change it."""
        return max(1, CHUNK_ROWS // (self.sampler.rows + 32))

    @property
    def chunks(self) -> int:
        return -(-self.replicates // self.size)

    def run(self, chunk: int, most: float = np.inf, stop: Event | None = None) -> Sums:
        study, structure, done = self.study, self.study._structure, chunk * self.size
        count = int(min(self.size, self.replicates - done, most))
        rows, histories, failures = self.sampler.draw(self.seed, chunk, count)
        problem = Problem(structure, rows, histories, {n: study._values[n] for n in study._fixed})
        fits = problem.solve()
        measured, converged = targets.measure(structure, fits, self.targets), fits.verdict == 0
        if self.interval == "wald":
            ends = measured.value[..., None] + measured.se[..., None] * [-self.z, self.z]
        else:
            ends = self._profile(problem, fits, stop)

        powers, estimates = [], []
        with np.errstate(all="ignore"):
            for k, (target, truth) in enumerate(zip(self.targets, self.truth, strict=True)):
                natural, free = target.natural(structure), ends[converged, k]
                estimates.append(natural(measured.value[converged, k]))
                powers.append(_powers(estimates[-1], natural(free), np.isfinite(free), truth))
        failures = np.hstack([failures, np.add.reduceat(failures, histories.first[:-1], axis=1)])
        kept = np.array(estimates)[:, : None if done * len(estimates) < KEPT_NUMBERS else 0].copy()
        outcomes = np.bincount(STATUS_NUMBER[fits.verdict], minlength=4)
        moments = np.array([failures.sum(0), (failures * failures).sum(0)])
        return Sums(outcomes, moments, np.transpose(powers), kept)

    def _profile(self, problem: Problem, fits: Fits, stop: Event | None) -> Any:
        ends = np.empty((problem.sets, len(self.targets), 2))
        stride = max(1, PROFILE_ROWS // (self.sampler.rows + 32))
        for first in range(0, len(ends), stride):
            some = slice(first, first + stride)
            part = problem.part(some), Fits(*(column[some] for column in fits))
            for k, target in enumerate(self.targets):
                if stop is not None and stop.is_set():
                    raise CancelledError
                ends[some, k] = targets.profile(*part, [target], self.z)[:, 0, :, 0]
        return ends


def _powers(estimates: Any, ends: Any, closed: Any, truth: float) -> list[float]:
    """One target's sums. An interval with a bound that was not found cannot be judged."""
    error, one, other = estimates - truth, ends[:, 0], ends[:, 1]
    low, high, square = np.minimum(one, other), np.maximum(one, other), error * error
    width = (high - low)[closed[:, 0] & closed[:, 1] & np.isfinite(high - low)]
    moments = error, np.abs(error), square, square * square
    counts = ~np.isnan(error), (low <= truth) & (truth <= high), ~np.isnan(low), len(width)
    return [float(np.sum(part)) for part in (*moments, *counts, width, width * width)]


def _run_task(job: Job, task: int) -> list[Sums]:
    first = task * CHUNKS_IN_TASK
    return [job.run(chunk) for chunk in range(first, min(first + CHUNKS_IN_TASK, job.chunks))]


def results(job: Job, workers: int | None, client: Any) -> Generator[Sums, None, None]:
    """Every chunk's sums, in order, from this machine's threads or from a Dask cluster."""
    if client is None:
        job.run(0, most=1)  # any compiling is done here, and not on the threads
        stop = Event()
        try:
            yield from on_threads(partial(job.run, stop=stop), job.chunks, workers)
        finally:
            stop.set()
        return
    for task in on_cluster(partial(_run_task, job), -(-job.chunks // CHUNKS_IN_TASK), client):
        yield from task
