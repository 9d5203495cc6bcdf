"""What a plan minimises: a determinant, or a weighted sum of variances."""

from collections.abc import Sequence
from functools import cached_property
from math import exp

import numpy as np
from scipy.linalg.lapack import dsyev

from altkit._arrays import Floats
from altkit._studies import keys
from altkit._studies.goal import Goal
from altkit._studies.groups import Group
from altkit._studies.spec import StudySpec
from altkit._targets.target import Target

from .averaging import scenarios
from .precision import Precision

_ANSWERS = {"quantile": "quantiles", "mean": "mean", "reliability": "reliability"}
_HOPELESS = 1e3


def aimed_at(spec: StudySpec) -> list[Target]:
    """The criterion's quantity under each condition in use, if it is about life in use."""
    if spec.goal is None or spec.goal.criterion not in _ANSWERS:
        return []
    answers = spec.goal.questions.answers(spec.structures)
    return [each.target for each in answers if each.key == _ANSWERS[spec.goal.criterion]]


class Criterion:
    """Information here has a first axis for the sets of values that the criterion averages over.

    `precision` is that at the planning values, where the test's limits are judged.
    """

    def __init__(self, precision: Precision) -> None:
        spec = precision.spec
        assert spec.goal is not None
        self.precision, self.spec = precision, spec
        self.goal: Goal = spec.goal
        self.targets = aimed_at(spec)
        self.weights, self.cases = np.ones(1), [precision]
        if self.goal.average:
            with keys.under("goal.average: at values that the priors allow"):
                self.weights, specs = scenarios(spec)
                self.cases = [Precision(each) for each in specs]
                for case in self.cases:
                    case.require_regular()
                    self._aim(case)
        self.known = np.array([case.known for case in self.cases])

    @property
    def narrow(self) -> bool:
        """Whether the best test might estimate little but what it aims at."""
        return self.goal.criterion not in ("D", "A")

    def _aim(self, case: Precision) -> Floats | None:
        """K, such that the criterion is the trace of K' covariance K."""
        if self.goal.criterion == "A":
            return case.jacobian().T
        if self.goal.parameter is not None:
            return case.gradient(self.goal.parameter)[:, None]
        gradients = [case.target(target)[1] for target in self.targets]
        return np.transpose(gradients) * np.sqrt(self.goal.weights) if gradients else None

    @cached_property
    def _aims(self) -> list[Floats | None]:
        return [self._aim(case) for case in self.cases]

    def information(self, group: Group) -> Floats:
        return np.array([case.information(group) for case in self.cases])

    def loss(self, information: Floats, blend: float = 0.0) -> tuple[float, Floats]:
        """The log of the criterion, and W such that a change dM takes tr(W dM) off it.

        But for what is known beforehand, the criterion is inversely proportional to the units, so
        an efficiency is exp(-difference). `blend` adds that much of the D criterion to another.
        Over priors, D averages the log determinant, and the others their variance (Chaloner and
        Larntz, 1992).
        """
        size, by_d = information.shape[-1], blend + (self.goal.criterion == "D")
        overall, variance, of_overall, of_variance = 0.0, 0.0, [], []
        cases = zip(self.weights.tolist(), information + self.known, self._aims, strict=True)
        for weight, matrix, aim in cases:
            if not 0 < (total := matrix.trace()) < np.inf:
                return _HOPELESS, np.zeros(information.shape)
            values, vectors, _ = dsyev(matrix)  # a third of the time of NumPy's eigh
            values = np.maximum(values, 0.0) + 1e-15 * total  # a singular plan is merely very bad
            inverse = (vectors / values) @ vectors.T
            if by_d:
                overall -= by_d * weight / size * float(np.log(values).sum())
                of_overall.append(inverse * (by_d * weight / size))
            if aim is not None:
                image = inverse @ aim
                variance += weight * float(np.vdot(image, aim))
                of_variance.append(weight * image @ image.T)
        if not of_variance:
            return overall, np.array(of_overall)
        weights = np.array(of_variance) / variance
        return float(np.log(variance)) + overall, weights + of_overall if by_d else weights

    def loss_of(self, groups: Sequence[Group], blend: float = 0.0) -> float:
        parts = (self.information(group) for group in groups if group.units)
        return self.loss(sum(parts, np.zeros(self.known.shape)), blend)[0]

    def efficiency(self, groups: Sequence[Group], best: Sequence[Group]) -> float:
        """It is above 1 only for a test that breaks a floor or the cap."""
        if not self.precision.identifies(groups):
            return 0.0
        return float(f"{exp(self.loss_of(best) - self.loss_of(groups)):.8g}")

    def value(self, groups: Sequence[Group]) -> float:
        """The variance, or the generalised one. It is NaN for a test that identifies nothing."""
        if not self.precision.identifies(groups):
            return np.nan
        if self.goal.criterion != "D":
            return float(np.exp(self.loss_of(groups)))
        scales = [2 * np.linalg.slogdet(case.jacobian())[1] for case in self.cases]
        return float(np.exp(self.known.shape[-1] * self.loss_of(groups) + self.weights @ scales))
