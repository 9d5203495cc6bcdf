"""Analyse some simulated tests by each method."""

from concurrent.futures import CancelledError
from dataclasses import dataclass, replace
from functools import cached_property, partial
from threading import Event
from typing import NamedTuple

import numpy as np

from altkit._arrays import Floats, Ints
from altkit._bayes.losses import MEDIAN
from altkit._engine.layout import Fits
from altkit._errors import NoEstimateError
from altkit._fitting.estimators import BAYES, ML
from altkit._inference.bootstrap import PERCENTILE, resample
from altkit._inference.calibrated import calibrated_bounds
from altkit._inference.fitted import Solved, measure
from altkit._inference.profiles import profile_bounds
from altkit._inference.reruns import statuses
from altkit._protocol.sampling import Drawn
from altkit._protocol.streams import stream
from altkit._solving.reasons import STATUSES
from altkit._solving.solver import solve

from .job import Job, Tests
from .methods import Method

_OWN = 100  # sets a replicate's own streams apart from those of the chunks
_RESAMPLES, _PAIRING, _POSTERIOR = range(3)


class Analysis(NamedTuple):
    status: Ints  # by replicate
    estimates: Floats  # replicates x targets
    ends: Floats  # the same x sides: of the two-sided interval, unbounded


@dataclass(frozen=True)
class Piece:
    job: Job
    first: int  # the number of the first replicate drawn
    drawn: Drawn
    own: slice  # of those drawn
    stop: Event | None

    def _heed(self) -> None:
        if self.stop is not None and self.stop.is_set():
            raise CancelledError

    def _solved(self, estimator: str) -> list[Solved]:
        problems = Tests(self.job.spec, self.job.sampler, estimator).problems(self.drawn)
        return [Solved(own := each.part(self.own), solve(own)) for each in problems]

    @cached_property
    def _by_likelihood(self) -> list[Solved]:
        return self._solved(ML)

    def _stream(self, purpose: int, index: int) -> np.random.Generator:
        return stream(self.job.seed, self.first + self.own.start + index, _OWN, purpose)

    def analyses(self) -> list[Analysis]:
        """In the order of the job's methods."""
        found: dict[Method, Analysis] = {}
        for estimator in dict.fromkeys(method.estimator for method in self.job.methods):
            methods = [method for method in self.job.methods if method.estimator == estimator]
            analyse = self._bayesian if estimator == BAYES else partial(self._classical, estimator)
            with np.errstate(all="ignore"):
                found |= zip(methods, analyse(methods), strict=True)
        return [found[method] for method in self.job.methods]

    def _classical(self, estimator: str, methods: list[Method]) -> list[Analysis]:
        targets, confidence = self.job.targets, self.job.confidence
        parts = self._by_likelihood if estimator == ML else self._solved(estimator)
        status = statuses(parts)
        value, se, _ = measure(parts, targets)
        # The replicates lie side by side in memory, for the sums over them.
        shape = 2, len(targets), len(status)
        ends = {method.interval: np.full(shape, np.nan).T for method in methods}
        if "wald" in ends:
            reach = confidence.z * se
            ends["wald"][..., 0], ends["wald"][..., 1] = value - reach, value + reach
        for k, target in enumerate(targets if "profile" in ends else ()):
            self._heed()
            ends["profile"][:, k] = profile_bounds(parts, [target], confidence.z).ends[:, 0]
        if resampled := [kind for kind in ends if kind not in ("wald", "profile")]:
            tests = Tests(self.job.spec, self.job.resampler, estimator)
            for index in np.flatnonzero(status == 0).tolist():
                for kind, found in self._resampled(parts, index, tests, resampled).items():
                    ends[kind][index] = found
        estimates = np.transpose([t.natural(x) for t, x in zip(targets, value.T, strict=True)])
        return [Analysis(status, estimates, ends[method.interval]) for method in methods]

    def _resampled(
        self, parts: list[Solved], index: int, tests: Tests, kinds: list[str]
    ) -> dict[str, Floats]:
        """One replicate's bounds. Both bootstraps use the same resamples."""
        self._heed()
        one, targets = [_one(part, index) for part in parts], self.job.targets
        seed = int(self._stream(_RESAMPLES, index).integers(2**63))
        confidence, found = replace(self.job.confidence, seed=seed), {}
        if "calibrated" in kinds:
            found["calibrated"] = calibrated_bounds(one, tests, targets, confidence, workers=1)
        if bootstraps := [kind for kind in kinds if kind not in found]:
            tests = tests.at(*(part.thetas[0] for part in one))
            again = resample(one, tests, targets, confidence, workers=1)
            found |= {kind: again.bounds(percentile=kind == PERCENTILE) for kind in bootstraps}
        return found

    def _bayesian(self, methods: list[Method]) -> list[Analysis]:
        from altkit._bayes.marginal import Marginal
        from altkit._bayes.posterior import joined, posteriors, values_of
        from altkit._bayes.priors import priors_by_mode

        job, parts = self.job, self._by_likelihood
        modes = {m.name or None: p for m, p in zip(job.spec.modes, parts, strict=True)}
        priors = priors_by_mode(job.prior, {name: part.problem for name, part in modes.items()})
        streams = [partial(self._stream, _POSTERIOR + k) for k in range(len(parts))]
        by_mode = (
            posteriors(part, priors[name], job.draws * min(len(parts), 2), own)
            for (name, part), own in zip(modes.items(), streams, strict=True)
        )
        status = np.zeros(len(parts[0].fits.loglik), np.int64)
        estimates = np.full((len(methods), len(status), len(job.targets)), np.nan)
        ends = np.full((*estimates.shape, 2), np.nan)
        for index, found in enumerate(zip(*by_mode, strict=True)):
            self._heed()
            if refusals := [each for each in found if isinstance(each, NoEstimateError)]:
                status[index] = STATUSES.index(refusals[0].status)
                continue
            theta, weights, _ = joined(found, self._stream(_PAIRING, index))
            for k, target in enumerate(job.targets):
                marginal = Marginal(target, values_of(target, found, theta), weights)
                for m, (_, kind, loss) in enumerate(methods):
                    estimates[m, index, k] = marginal.point(loss or MEDIAN)
                    ends[m, index, k] = marginal.interval(job.confidence.central, kind)
        return [Analysis(status, *pair) for pair in zip(estimates, ends, strict=True)]


def _one(part: Solved, index: int) -> Solved:
    own = slice(index, index + 1)
    return Solved(part.problem.part(own), Fits._make(np.asarray(each)[own] for each in part.fits))
