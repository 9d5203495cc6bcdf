"""What is simulated and measured: all that a worker needs."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from altkit._arrays import Floats, Numbers
from altkit._errors import InputError
from altkit._fitting.estimators import BAYES, SPACINGS
from altkit._io.limits import MAX_ROWS
from altkit._protocol.sampling import Drawn, Sampler
from altkit._solving.problem import Problem
from altkit._solving.spacings import spaced
from altkit._studies.spec import StudySpec
from altkit._targets.confidence import Confidence
from altkit._targets.lives import Sloped
from altkit._targets.questions import Questions
from altkit._targets.target import Parameter, Target, parameters
from altkit._workers import CHUNK_ROWS

from .methods import Method

_OVERHEAD = 32  # of a fit, in rows
# The work between two results: enough to hide Python's share, and not too much to share out evenly.
_PIECE_ROWS = 6 * CHUNK_ROWS


@dataclass(frozen=True, eq=False)
class _OfMode(Target):
    """One mode's parameter, as a function of all the modes' coefficients."""

    parameter: Parameter
    first: int

    def of(self, theta: Floats) -> Sloped:
        own = slice(self.first, self.first + self.parameter.structure.size)
        gradient = np.zeros(theta.shape)
        value, gradient[:, own] = self.parameter.of(theta[:, own])
        return value, gradient

    def natural(self, free: Numbers) -> Floats:
        return self.parameter.natural(free)

    def slope(self, free: Numbers) -> Floats:
        return self.parameter.slope(free)


@dataclass(frozen=True)
class Tests:
    """The study's test at some values, as one estimator sees it."""

    spec: StudySpec
    sampler: Sampler
    estimator: str

    @property
    def load(self) -> int:
        return self.sampler.load

    def at(self, *thetas: Floats) -> "Tests":
        return replace(self, sampler=self.sampler.at(*thetas))

    def problems(self, drawn: Drawn) -> list[Problem]:
        """One for each failure mode."""
        laid_out = self.sampler.lay_out(drawn, spaced if self.estimator == SPACINGS else None)
        batch = not any(course.logged for course in self.sampler.courses)
        return [
            Problem(mode.structure, rows, histories, {n: mode.values[n] for n in mode.fixed}, batch)
            for mode, (rows, histories, _) in zip(self.spec.modes, laid_out, strict=True)
        ]

    def draw_modes(self, seed: int, chunk: int, replicates: int) -> list[Problem]:
        return self.problems(self.sampler.run(seed, chunk, replicates))


@dataclass(frozen=True)
class Job:
    """Replicates are drawn in chunks, and fitted in pieces: parts of a chunk, or a few whole ones.

    A piece's result depends on the job and on its number alone. `confidence` has the number of
    resamples that a bootstrap or a calibrated bound takes within each replicate.
    """

    spec: StudySpec
    questions: Questions
    methods: tuple[Method, ...]
    confidence: Confidence
    replicates: int
    seed: int
    prior: Mapping[str, str]
    draws: int

    def __getstate__(self) -> dict[str, object]:
        return {name: getattr(self, name) for name in self.__dataclass_fields__}

    @cached_property
    def parameters(self) -> list[Target]:
        """Those that are estimated."""
        found: list[Target] = []
        first, several = 0, len(self.spec.modes) > 1
        for mode in self.spec.modes:
            for each in parameters(mode.structure, self.spec.means(mode)):
                if each.name not in mode.fixed:
                    title = mode.title(each.name)
                    found.append(
                        _OfMode(title, each, first) if several else replace(each, name=title)
                    )
            first += mode.structure.size
        return found

    @cached_property
    def targets(self) -> list[Target]:
        return self.parameters + self.questions.targets(self.spec.structures)

    @cached_property
    def truth(self) -> list[float]:
        in_use = self.targets[len(self.parameters) :]
        return [self.spec.values[each.name] for each in self.parameters] + [
            float(target.natural(target.evaluate(self.spec.theta)[0])) for target in in_use
        ]

    def _sampler(self, roomy: bool) -> Sampler:
        if self.spec.units > MAX_ROWS:
            raise InputError(f"group.units: a simulated test may have at most {MAX_ROWS:,} units.")
        first, *rivals = zip(self.spec.structures, self.spec.thetas, strict=True)
        return Sampler(*first, self.spec.arms(), rivals, roomy)

    @cached_property
    def sampler(self) -> Sampler:
        return self._sampler(roomy=False)

    @cached_property
    def resampler(self) -> Sampler:
        """For the same test under a replicate's own estimates."""
        return self._sampler(roomy=True)

    @cached_property
    def size(self) -> int:
        """Replicates in a chunk. It sets the random streams, so no machine may change it."""
        return max(1, CHUNK_ROWS // (self.sampler.load + _OVERHEAD))

    @cached_property
    def stride(self) -> int:
        """Replicates in a piece."""
        targets, resamples = len(self.targets), self.confidence.replicates
        fits = {"wald": 1, "profile": 10 * targets, "calibrated": 12 * resamples * targets}
        cost = max(
            self.draws // 16 if method.estimator == BAYES else fits.get(method.interval, resamples)
            for method in self.methods
        )
        cost *= max(structure.effort for structure in self.spec.structures)
        stride = max(1, _PIECE_ROWS // (cost * (self.sampler.load + _OVERHEAD)))
        return stride if stride < self.size else stride // self.size * self.size

    @property
    def _span(self) -> int:
        """The replicates that are drawn for a piece."""
        return max(self.size, self.stride)

    @property
    def pieces(self) -> int:
        whole, rest = divmod(self.replicates, self._span)
        return whole * -(-self._span // self.stride) - (-rest // self.stride)

    def draw(self, piece: int) -> tuple[int, Drawn, slice]:
        """The number of the first replicate drawn, those drawn, and the piece's own among them."""
        spans, within = divmod(piece, -(-self._span // self.stride))
        first = spans * self._span
        stop = min(first + self._span, self.replicates)
        drawn = self.sampler.run(self.seed, first // self.size, stop - first, self.size)
        own = slice(within * self.stride, min((within + 1) * self.stride, stop - first))
        return first, drawn, own
