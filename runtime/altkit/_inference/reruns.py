"""Run a test again and again, and fit each run: the work of bootstraps and calibrated bounds."""

from collections.abc import Callable, Iterator, Sequence
from typing import Protocol, TypeVar

import numpy as np

from altkit._arrays import Floats, Ints
from altkit._engine.search import FEW_FAILURES
from altkit._io.limits import MAX_REPLICATES
from altkit._protocol.histories import failures_in
from altkit._solving.problem import Problem
from altkit._solving.reasons import STATUS_NUMBER
from altkit._solving.replay import Replay
from altkit._solving.solver import solve
from altkit._targets.confidence import Confidence
from altkit._workers import CHUNK_ROWS, on_threads, whole_number

from .fitted import Fitted, Solved

Result = TypeVar("Result")

# The intervals that rerun the test, and the least replicates that each needs in a tail.
IN_TAIL = {"bootstrap": 1, "percentile": 1, "calibrated": 5}


class Rerun(Protocol):
    """A test that can be run again. All that `at` gives share their random numbers."""

    @property
    def load(self) -> int:
        """The size of a replicate, in rows."""

    def at(self, *thetas: Floats) -> "Rerun": ...
    def draw_modes(self, seed: int, chunk: int, replicates: int) -> list[Problem]: ...


def replay_of(fitted: Fitted) -> Replay:
    first, *rivals = ((part.observed, part.theta) for part in fitted.parts)
    return Replay(*first, rivals)


def statuses(parts: Sequence[Solved]) -> Ints:
    """By data set: 0 if every failure mode has an estimate."""
    return np.max([STATUS_NUMBER[part.fits.verdict] for part in parts], axis=0)


def checked(confidence: Confidence, kind: str, option: str = "replicates") -> None:
    least = int(2 * IN_TAIL[kind] / (1 - confidence.central))
    whole_number(confidence.seed, "seed", 0)
    option += f", for {kind} bounds at the level {confidence.level:g},"
    whole_number(confidence.replicates, option, least, MAX_REPLICATES // 100)


def _refit(problem: Problem, truth: Floats) -> Solved:
    """With many failures, the truth leads to the peak that a costly search for starts would."""
    if not problem.structure.irregular:
        return Solved(problem, solve(problem))
    many = failures_in(problem.rows).sum(axis=1, keepdims=True) >= FEW_FAILURES
    return Solved(problem, solve(problem, np.where(many, truth, np.nan) if many.any() else None))


def refits(
    rerun: Rerun,
    truth: Sequence[Floats],
    confidence: Confidence,
    reduce: Callable[[list[Solved]], Result],
    workers: int | None,
) -> Iterator[Result]:
    """What `reduce` makes of each chunk's fits, in order. `truth` has the rerun's thetas."""
    size, replicates = max(1, CHUNK_ROWS // rerun.load), confidence.replicates

    def work(chunk: int) -> Result:
        problems = rerun.draw_modes(confidence.seed, chunk, min(size, replicates - chunk * size))
        return reduce(list(map(_refit, problems, truth)))

    return on_threads(work, -(-replicates // size), workers)
