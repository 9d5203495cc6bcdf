"""Starting values for a model whose moments the engine cannot match.

A plainer model is fitted first. Its estimate, and a rough regression, are tried with many shapes,
each placed so that it covers the data, and the likeliest are kept.
"""

from collections.abc import Callable, Iterator
from dataclasses import replace
from itertools import product

import numpy as np

from altkit._arrays import Floats
from altkit._engine.layout import FIRST_SHAPE, Fits
from altkit._models.model import model_of
from altkit._models.moments import scattered
from altkit._models.structure import Structure, structure_of

from .landmarks import Landmarks
from .problem import Problem, coefficients

Solver = Callable[[Problem], Fits]  # for the plainer models from which guesses come

_THRESHOLDS = (0.3, 0.8, 0.98)  # as shares of the way to the first failure
_CAUGHT = (0.9, 0.3)  # the share of the defective units that the test saw fail
_STRENGTHS = (1.0, 0.3, 0.0)  # of an effect on the hazard, against its like on the time scale
_MIDDLE = 0.42  # the mean log time of failures is about this far up their distribution
_MARGIN = 0.05  # to an end of the support, in log exposure
_CELLS = 2**20  # in the largest array that is made at once
NO_MEANS = np.zeros(0)  # of centred columns, which these models do not have


def guesses(problem: Problem, solve: Solver) -> Iterator[Floats]:
    """Starts that differ in kind. Each is data sets x coefficients."""
    structure = problem.structure
    rewriting = structure.spec.rewriting
    if rewriting.as_written:
        plainer = _plainer(problem)
        estimate = coefficients(plainer.structure, solve(plainer))
        for theta in (estimate, *guesses(plainer, solve)):
            yield _hold(problem, _as_written(plainer.structure, theta, structure))
        return
    marks = Landmarks(problem)
    bases = np.stack(list(_bases(problem, marks, solve)), axis=1)
    shares = _THRESHOLDS if rewriting.threshold else (0.0,)
    kinds = list(product(shares, _CAUGHT if rewriting.defective else _CAUGHT[:1]))
    tweaks = _tweaks(structure)
    keep = 1 if len(kinds) > 1 else min(max(2 * np.count_nonzero(tweaks.any(axis=0)), 1), 8)
    rough = (bases[:, :, None] + tweaks).reshape(len(bases), -1, structure.size)
    if structure.multiplies_hazard:
        rough = _onto_hazard(structure, marks, rough)
    parts = 1 + rough.size * marks.design.shape[2] // _CELLS
    for share, caught in kinds:
        pieces = np.array_split(rough, min(parts, rough.shape[1]), axis=1)
        theta = np.concatenate([_placed(problem, marks, p, share, caught) for p in pieces], axis=1)
        loglik = problem.evaluate(theta, derivatives=False).loglik
        for choice in np.argsort(-loglik, axis=1, kind="stable").T[:keep]:
            yield theta[np.arange(len(theta)), choice]


def _plainer(problem: Problem) -> Problem:
    """The same data under the next plainer model."""
    structure, spec = problem.structure, problem.structure.spec
    plain = structure_of(model_of(spec.plainer()), structure.palt, tuple(structure.levels.items()))
    design = problem.histories.design
    named = {column.name: i for i, column in enumerate(structure.columns)}
    taken = design[..., [named.get(column.name, -1) for column in plain.columns] + [-1]]
    taken[..., list(plain.constant.values())] = 1.0
    # An effect on the hazard, or a threshold in units of time, has no like there.
    unlike = {"threshold"} if spec.rewriting.as_written else set()
    unlike |= set(named) if plain.spec.rewriting.acts_on != spec.rewriting.acts_on else set()
    fixed = {n: v for n, v in problem.fixed.items() if n in plain.names and n not in unlike}
    histories = problem.histories._replace(design=taken)
    return replace(problem, structure=plain, histories=histories, fixed=fixed)


def _as_written(plain: Structure, theta: Floats, structure: Structure) -> Floats:
    free = dict(zip(plain.names, plain.unbounded(theta, NO_MEANS)[0].T, strict=True))
    if structure.spec.rewriting.threshold:
        free["threshold"] = free["threshold"] + theta[:, plain.constant[0]]
    columns = [free.get(name, np.zeros(len(theta))) for name in structure.names]
    return structure.theta_of(np.stack(columns, axis=1), NO_MEANS)


def _hold(problem: Problem, theta: Floats) -> Floats:
    """Put the fixed parameters at their values."""
    structure = problem.structure
    if not problem.fixed:
        return theta
    free = structure.unbounded(theta, NO_MEANS)[0]
    for k, (name, domain, *_) in enumerate(structure.parameters):
        if name in problem.fixed:
            free[..., k] = domain.unbounded(problem.fixed[name])
    return structure.theta_of(free, NO_MEANS)


def _bases(problem: Problem, marks: Landmarks, solve: Solver) -> Iterator[Floats]:
    """Coefficients with the effects of stress as they would be on the time scale."""
    structure, rewriting = problem.structure, problem.structure.spec.rewriting
    theta = np.zeros((problem.sets, structure.size))
    for local, column in structure.constant.items():
        theta[:, column] = structure.family.typical[local - FIRST_SHAPE] if local else 0.0
    if structure.spec.ladder:
        plainer = _plainer(problem)
        estimate, found = coefficients(plainer.structure, solve(plainer)), theta.copy()
        where = {column.name or column.local: i for i, column in enumerate(structure.columns)}
        found[:, [where[c.name or c.local] for c in plainer.structure.columns]] = estimate
        yield found
    if 0 not in structure.constant:
        yield theta.copy()
    if structure.effects and rewriting.acts_on != "location":
        chosen = [i for i, column in enumerate(structure.columns) if column in structure.effects]
        weights, x = np.sqrt(np.nan_to_num(marks.failures)), np.moveaxis(marks.heads[:, 0], -1, 1)
        x = np.moveaxis(x - marks.mean(x)[..., None], 1, -1)
        y = np.nan_to_num(weights * (np.log(marks.middle) - x[..., -1]), posinf=0, neginf=0)
        weighted = np.nan_to_num(weights[..., None] * x[..., chosen])
        weighted[np.abs(weighted) < 1e-9] = 0.0
        theta[:, chosen] = (np.linalg.pinv(weighted, 1e-8) @ y[..., None])[..., 0]
    yield theta


def _tweaks(structure: Structure) -> Floats:
    """Changes to the distribution's own shapes. With no intercept, they must place it too."""
    rewriting = structure.spec.rewriting
    own = structure.locals - FIRST_SHAPE - rewriting.threshold - rewriting.defective
    own -= rewriting.acts_on == "hazard"
    moves = [np.zeros((1, own)), 1.5 * scattered(6 * own, own), 4 * scattered(4 * own, own)]
    if 0 not in structure.constant:
        moves += [step * np.eye(own) for step in np.sinh(np.linspace(-4, 4, 40))]
        moves.append(12 * scattered(32 * own, own))
    columns = [structure.constant[FIRST_SHAPE + shape] for shape in range(own)]
    return np.concatenate(moves) @ np.eye(structure.size)[columns]


def _middle_hazard(marks: Landmarks) -> Floats:
    return -np.log1p(-_MIDDLE * marks.failures.sum(axis=1) / marks.units.sum(axis=1))[:, None]


def _without_additions(structure: Structure, theta: Floats) -> Floats:
    """With no threshold to speak of, and every unit able to fail."""
    theta, rewriting = theta.copy(), structure.spec.rewriting
    if rewriting.threshold:
        theta[..., _column_of(structure, "threshold")] = -60.0
    if rewriting.defective:
        theta[..., _column_of(structure, "defective")] = 10.0
    return theta


def _column_of(structure: Structure, shape: str) -> int:
    return structure.constant[FIRST_SHAPE + structure.family.shape_names.index(shape)]


def _onto_hazard(structure: Structure, marks: Landmarks, theta: Floats) -> Floats:
    """Turn effects on log time into effects on log hazard, by the slope of the one on the other."""
    effect, family = structure.owner == structure.offset_local, structure.family
    at_zero = np.append([not column.factors for column in structure.columns], 0.0)
    shapes = structure.local_values(_without_additions(structure, theta), at_zero)[1]
    survival = family.curves(np.log(family.exposure(_middle_hazard(marks), shapes)), shapes)[0]
    slope = (survival[1] / survival[0])[..., None]
    return np.concatenate([np.where(effect, s * slope, 1.0) * theta for s in _STRENGTHS], axis=1)


def _placed(
    problem: Problem, marks: Landmarks, theta: Floats, share: float, caught: float
) -> Floats:
    """Set what the rewritings add, and move the time scale to the failures."""
    structure, rewriting = problem.structure, problem.structure.spec.rewriting
    family, theta = structure.family, _without_additions(structure, theta)
    if rewriting.defective:
        failed = marks.failures.sum(axis=1) / marks.units.sum(axis=1)
        fraction = np.minimum(failed / caught, 1 - caught * np.maximum(1 - failed, 0.02))
        theta[..., _column_of(structure, "defective")] = np.log(fraction / (1 - fraction))[:, None]
    theta = _hold(problem, theta)
    share = 0.0 if "threshold" in problem.fixed else share
    centre = marks.mean(np.moveaxis(marks.heads[:, 0], -1, 1))[:, None]
    shapes = structure.local_values(theta, centre)[1]
    low = family.support(shapes)[0]

    def earliest() -> Floats:
        return np.exp(np.fmin.reduce(marks.log_exposure(theta, marks.ends[0]), axis=-1))

    def moved(shift: Floats) -> Floats:
        return _hold(problem, theta + shift[..., None] * (np.arange(structure.size) == intercept))

    if (intercept := structure.constant.get(0)) is not None:
        # The time scale that leaves the middle quantile between the threshold and the failures.
        middle = np.exp(marks.mean(marks.log_exposure(theta, marks.middle)))
        wanted = family.exposure(_middle_hazard(marks), shapes) - share * low
        wanted = np.where(wanted > 0, wanted, 0.1)  # on the whole line, it may be below zero
        theta = moved(np.log(np.maximum(middle - share * earliest(), 1e-3 * middle) / wanted))
    if share:
        room = np.maximum(earliest() - low, 1e-3 * earliest())
        theta[..., _column_of(structure, "threshold")] = np.log(share * room)
    if intercept is not None and family.bounded:
        below, above = (marks.clearance(theta, side)[0].min(axis=-1) for side in (0, 1))
        margin = np.minimum(_MARGIN, (below + above) / 3)
        theta = moved(np.clip(0.0, margin - above, below if share else below - margin))
    return theta
