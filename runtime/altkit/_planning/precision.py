"""How well a test would estimate the parameters, at one set of planning values."""

from collections.abc import Sequence
from math import inf

import numpy as np

from altkit._arrays import Floats
from altkit._errors import InputError, NoEstimateError
from altkit._protocol.arm import Arm
from altkit._studies.groups import Group
from altkit._studies.spec import StudySpec
from altkit._targets.target import Target

from . import refusals
from .information.expectations import Expectation, Expectations, block_diagonal
from .information.risk import short_of
from .scaling import basis_of, rows_to_edges

_SINGULAR = 1e-12


class Precision:
    """For one study's model and values, and any groups.

    The work is done on a centred and scaled design, less the directions that are known. The
    centre of a centred parameter stays where the study's own groups put it. `known` is the
    information that there is before the test, which counts only if it is `informed`.
    """

    def __init__(self, spec: StudySpec, informed: bool = True) -> None:
        self.spec, self.labels, self.thetas = spec, spec.labels, spec.thetas
        self.theta, self.values = np.concatenate(self.thetas), spec.values
        self.domains = {
            m.title(p.name): p.domain for m in spec.modes for p in m.structure.parameters
        }
        self.bases, slopes = [], []
        for mode, theta in zip(spec.modes, self.thetas, strict=True):
            self.bases.append(basis_of(mode.structure, theta, spec))
            slopes.append(mode.structure.chain(theta, spec.means(mode))[1] @ self.bases[-1])
        self.expectations = Expectations(spec.structures, self.thetas, self.bases)
        self.estimated = [name for name in self.values if name not in spec.fixed]
        held = np.array([name not in self.estimated for name in self.values])
        whole = block_diagonal(slopes)
        self.free = (
            np.linalg.svd(whole[held])[2][held.sum() :].T if spec.fixed else np.eye(len(held))
        )
        self.basis = block_diagonal(self.bases) @ self.free
        self.slopes = dict(zip(self.values, whole @ self.free, strict=True))
        self.counts_priors = informed and (spec.goal is None or spec.goal.count_prior)
        self.known = self._known() if informed else np.zeros((len(self.estimated),) * 2)
        self._holds = bool(spec.fixed)
        self._seen: dict[object, Expectation] = {}

    def _known(self) -> Floats:
        """A prior counts as a normal one of the same variance, on the unbounded scale."""
        spec, found = self.spec, np.zeros((len(self.estimated),) * 2)
        if (earlier := spec.modes[0].earlier) is not None:
            # Away from a true maximum, a direction that the data say nothing of can dip below zero.
            values, vectors = np.linalg.eigh(self.basis.T @ earlier.information @ self.basis)
            found += (vectors * np.where(values > 1e-9 * values[-1], values, 0.0)) @ vectors.T
        if self.counts_priors:
            for name, prior in spec.priors.items():
                found += np.outer(self.slopes[name], self.slopes[name]) / prior.moments[1] ** 2
        return found

    def require_regular(self) -> None:
        """Inspections have finite information, however closely failures crowd an edge."""
        watched = [group for group in self.spec.groups if not group.watch.inspections]
        allocate = bool(self.spec.goal and self.spec.goal.allocate)
        for mode, theta in zip(self.spec.modes, self.thetas, strict=True):
            structure = mode.structure
            for group in watched if structure.family.bounded else ():
                rows = rows_to_edges(structure, theta, group, self.labels)
                # The test lasts to within d of the greatest life only if all of these units do.
                last = group.watch.set_size * (1 + (0 if allocate else group.spared))
                eta, shapes = structure.local_values(theta, rows)
                power = last * structure.family.edge_power(shapes, 1, eta.shape)
                structure.require_regular(theta, rows, mode.fixed, not (power > 2.001).all())

    def _multiples(self, groups: Sequence[Group]) -> list[tuple[Expectation, float]]:
        """For each group, what is expected of some of its units, and how many times those it has.

        Where the clock alone runs a test, one unit's expectation serves for any number.
        """
        wanted, new = [], {}
        for group in groups:
            timed = group.watch.until_time < inf and not group.counted
            units = group.watch.set_size if timed else max(group.units, 1e-6)
            if (key := (units, group.key)) not in self._seen and key not in new:
                new[key] = Arm(units, group.path(self.labels), group.watch)
            wanted.append((key, group.units / units))
        if new:
            self._seen.update(zip(new, self.expectations.of_each([*new.values()]), strict=True))
        return [(self._seen[key], times) for key, times in wanted]

    def expect(self, group: Group) -> Expectation:
        """What does not grow with the units: durations, and the method."""
        return self._multiples([group])[0][0]

    def failures(self, group: Group) -> Floats:
        """By step."""
        [(one, times)] = self._multiples([group])
        return one.failures * times

    def failures_by_mode(self, group: Group) -> Floats:
        [(one, times)] = self._multiples([group])
        return one.by_mode * times

    def information(self, groups: Sequence[Group]) -> Floats:
        """By group."""
        whole = np.array([one.information * times for one, times in self._multiples(groups)])
        whole = whole.reshape(len(groups), len(self.free), len(self.free))  # there may be no group
        return self.free.T @ whole @ self.free if self._holds else whole

    def total(self, groups: Sequence[Group]) -> Floats:
        return self.known + self.information([group for group in groups if group.units]).sum(axis=0)

    def duration(self, groups: Sequence[Group]) -> float:
        """The sum over the groups that have units."""
        total = 0.0
        for group in (group for group in groups if group.units):
            if group.watch.until_time < inf and not group.watch.counted:
                total += group.watch.until_time
            else:
                total += float(self.expect(group).durations.sum())
        return total

    def balance(self, groups: Sequence[Group]) -> float:
        """The least eigenvalue of the information over the greatest."""
        information = self.total(groups)
        if not np.isfinite(information).all() or not information.any():
            return 0.0
        values = np.linalg.eigvalsh(information)
        return max(float(values[0] / values[-1]), 0.0)

    def identifies(self, groups: Sequence[Group]) -> bool:
        return self.balance(groups) > _SINGULAR

    def covariance(self, groups: Sequence[Group]) -> Floats:
        """In the free directions. Raises NoEstimateError for a test that cannot identify them."""
        used = [group for group in groups if group.units]
        if sum(self.failures(group).sum() for group in used) < 1e-9:
            reason = "No failures are expected. Check the values, or test longer or harder."
            raise NoEstimateError("not_identifiable", reason)
        if not self.identifies(used):
            raise NoEstimateError("not_identifiable", self._why_not(used))
        return np.asarray(np.linalg.inv(self.total(used)), float)

    def _why_not(self, groups: Sequence[Group]) -> str:
        if not np.isfinite(information := self.total(groups)).all():
            return "At these values the information leaves the range of numbers. Check the values."
        failures = [self.failures(group) for group in groups]
        by_mode = sum(self.failures_by_mode(group) for group in groups)
        return (
            refusals.unseen_mode(self.spec.modes, np.asarray(by_mode))
            or refusals.too_few_levels(self.spec, self.bases, groups, failures, self.counts_priors)
            or refusals.confounded(
                self.spec.modes, self.free @ np.linalg.eigh(information)[1][:, 0]
            )
        )

    def target(self, target: Target) -> tuple[float, Floats]:
        """A target's unbounded value, and its gradient in the free directions."""
        value, gradient = target.evaluate(self.theta)
        refusals.require_value(target, float(value), gradient)
        return float(value), gradient @ self.basis

    def se(self, target: Target, covariance: Floats) -> tuple[float, float, float]:
        """A target's value, its standard error, and that on the unbounded scale."""
        value, gradient = self.target(target)
        free = spread(gradient, covariance)
        return float(target.natural(value)), free * float(target.slope(value)), free

    def gradient(self, name: str) -> Floats:
        """That of a parameter on its own scale, in the free directions."""
        return np.asarray(self.slopes[name] * self.domains[name].slope(self.values[name]))

    def jacobian(self) -> Floats:
        return np.array([self.gradient(name) for name in self.estimated])

    def gav(self, covariance: Floats) -> float:
        """The determinant of the covariance of the estimated parameters."""
        logs = 2 * np.linalg.slogdet(self.jacobian())[1] + np.linalg.slogdet(covariance)[1]
        with np.errstate(over="ignore"):
            return float(np.exp(logs))


def spread(gradient: Floats, covariance: Floats) -> float:
    return float(np.sqrt(max(float(gradient @ covariance @ gradient), 0.0)))


@np.errstate(all="ignore")
def asymptotic_variances(spec: StudySpec, wanted: Sequence[Target]) -> list[float]:
    """The targets' variances, on their own scales, from a settled test's data alone.

    Raises InputError for a test that cannot be run, or a target that has no value; and
    NoEstimateError where there are no such variances.
    """
    precision = Precision(spec, informed=False)
    for target in wanted:
        precision.target(target)
    try:
        precision.require_regular()
        dead = {group.name: precision.expect(group).dead for group in spec.groups if group.units}
    except InputError as error:
        raise NoEstimateError("not_identifiable", f"No asymptotic variances. {error}") from None
    for group in (group for group in spec.groups if group.units):
        stop, hazard = group.watch.until_failures, -np.log1p(-dead[group.name])
        if stop < inf and (chance := 1 - short_of(stop, group.sets, hazard)) > 1e-3:
            raise InputError(
                f"until_failures of group {group.name} is reached at time zero in {chance:.1%} of "
                "tests, as so much of the distribution lies below zero. Raise it, or use a "
                "distribution of positive lives."
            )
    covariance = precision.covariance(spec.groups)
    return [float(np.square(precision.se(target, covariance)[1])) for target in wanted]
