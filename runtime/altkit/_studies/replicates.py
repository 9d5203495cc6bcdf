"""Simulate and fit one chunk of replicates, and reduce it to sums."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from altkit._errors import InputError
from altkit._fitting import targets
from altkit._fitting.problem import Problem
from altkit._fitting.reasons import STATUS_NUMBER
from altkit._fitting.sampling import Sampler
from altkit._io.limits import MAX_ROWS
from altkit._workers import CHUNK_ROWS, in_order, on_threads

from .study import Study

# Medians and plots use the first estimates only, so that memory does not grow with the replicates.
KEPT_NUMBERS = 8_000_000
CHUNKS_IN_TASK = 8

# The rows of `Sums.powers`. An error is an estimate less the true value.
ERROR, ABSOLUTE, SQUARE, FOURTH, COVERED, BOUNDED, WIDTH, WIDTH_SQUARE = range(8)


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

    def run(self, chunk: int, most: float = np.inf) -> Sums:
        study, structure, done = self.study, self.study._structure, chunk * self.size
        count = int(min(self.size, self.replicates - done, most))
        rows, histories, failures = self.sampler.draw(self.seed, chunk, count)
        problem = Problem(structure, rows, histories, {n: study._values[n] for n in study._fixed})
        fits = problem.solve()
        measured, converged = targets.measure(structure, fits, self.targets), fits.verdict == 0
        if self.interval == "wald":
            ends = measured.value[..., None] + measured.se[..., None] * [-self.z, self.z]
        else:
            ends = targets.profile(problem, fits, self.targets, self.z)[..., 0]

        powers, estimates = np.empty((8, len(self.targets))), []
        with np.errstate(all="ignore"):
            for k, (target, truth) in enumerate(zip(self.targets, self.truth, strict=True)):
                natural, free = target.natural(structure), ends[converged, k]
                estimates.append(natural(measured.value[converged, k]))
                error, one, other = estimates[-1] - truth, natural(free[:, 0]), natural(free[:, 1])
                covered = (np.minimum(one, other) <= truth) & (truth <= np.maximum(one, other))
                width = np.abs(other - one)
                width = width[np.isfinite(width + free[:, 0] + free[:, 1])]
                square = error * error
                parts = (
                    error,
                    np.abs(error),
                    square,
                    square * square,
                    covered,
                    len(width),
                    width,
                    width * width,
                )
                powers[:, k] = [np.sum(part) for part in parts]
        failures = np.hstack([failures, np.add.reduceat(failures, histories.first[:-1], axis=1)])
        kept = np.array(estimates)[:, : None if done * len(estimates) < KEPT_NUMBERS else 0].copy()
        outcomes = np.bincount(STATUS_NUMBER[fits.verdict], minlength=4)
        return Sums(
            outcomes, np.array([failures.sum(0), (failures * failures).sum(0)]), powers, kept
        )


def _run_task(job: Job, task: int) -> list[Sums]:
    first = task * CHUNKS_IN_TASK
    return [job.run(chunk) for chunk in range(first, min(first + CHUNKS_IN_TASK, job.chunks))]


def results(job: Job, workers: int | None, client: Any) -> Iterator[Sums]:
    """Every chunk's sums, in order, from this machine's threads or from a Dask cluster."""
    if client is None:
        job.run(0, most=1)  # any compiling is done here, where Ctrl-C can stop it
        yield from on_threads(job.run, job.chunks, workers)
        return
    if not hasattr(client, "nthreads"):
        raise InputError(f"client must be a dask.distributed.Client, and is {client!r}.")
    ahead, tasks = max(16, 4 * sum(client.nthreads().values())), -(-job.chunks // CHUNKS_IN_TASK)
    for task in in_order(
        lambda task: client.submit(_run_task, job, task, pure=False), tasks, ahead
    ):
        yield from task
