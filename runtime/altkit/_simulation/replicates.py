"""Run a job's pieces, on threads or on a cluster, and reduce each to sums."""

from collections.abc import Generator
from functools import partial
from itertools import pairwise
from threading import Event
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from altkit._arrays import Floats, Ints
from altkit._solving.reasons import STATUSES
from altkit._workers import on_threads

from .analyses import Analysis, Piece
from .cluster import on_cluster
from .job import Job
from .statistics import sums_of

if TYPE_CHECKING:
    from distributed import Client

# Medians and plots use the first estimates only, so that memory does not grow with the replicates.
KEPT_NUMBERS = 8_000_000
PIECES_IN_TASK = 2


class Sums(NamedTuple):
    outcomes: Ints  # by method and status
    failures: Floats  # their sum and their sum of squares, by level and then by group
    powers: Floats  # over the converged replicates, by method and target
    estimates: list[Floats]  # for each method, targets x converged replicates

    def plus(self, other: "Sums") -> "Sums":
        outcomes, failures = self.outcomes + other.outcomes, self.failures + other.failures
        return Sums(outcomes, failures, self.powers + other.powers, [])


def _reduced(job: Job, analysis: Analysis) -> tuple[Floats, Floats]:
    converged = analysis.status == 0
    kept = slice(None) if converged.all() else converged
    estimates = np.ascontiguousarray(analysis.estimates[kept].T)
    ends = analysis.ends[kept].swapaxes(0, 1)
    return sums_of(estimates, ends, job.targets, job.truth, job.confidence), estimates


def run_piece(job: Job, number: int, stop: Event | None = None) -> Sums:
    first, drawn, own = job.draw(number)
    analyses = Piece(job, first, drawn, own, stop).analyses()
    powers, estimates = zip(*(_reduced(job, analysis) for analysis in analyses), strict=True)
    by_level = np.ascontiguousarray(drawn.failures[own].T)
    by_group = [by_level[low:high].sum(axis=0) for low, high in pairwise(job.sampler.first)]
    failures = np.vstack([by_level, *by_group])
    room = -(-KEPT_NUMBERS // (len(job.targets) * len(job.methods))) - first - own.start
    return Sums(
        np.array([np.bincount(each.status, minlength=len(STATUSES)) for each in analyses]),
        np.array([failures.sum(axis=1), (failures * failures).sum(axis=1)]),
        np.array(powers),
        [each[:, :room] for each in estimates] if room > 0 else [],
    )


def _run_task(job: Job, task: int) -> list[Sums]:
    first = task * PIECES_IN_TASK
    return [run_piece(job, k) for k in range(first, min(first + PIECES_IN_TASK, job.pieces))]


def results(job: Job, workers: int | None, client: "Client | None") -> Generator[Sums, None, None]:
    """Every piece's sums, in order, from this machine's threads or from a Dask cluster."""
    if client is not None:
        for task in on_cluster(partial(_run_task, job), -(-job.pieces // PIECES_IN_TASK), client):
            yield from task
        return
    # Any compiling is done here, where Ctrl-C can reach it, and not on the threads.
    if job.pieces > 1:
        Piece(job, 0, job.sampler.run(job.seed, 0, 1), slice(0, 1), None).analyses()
    stop = Event()
    try:
        yield from on_threads(partial(run_piece, job, stop=stop), job.pieces, workers)
    finally:
        stop.set()
