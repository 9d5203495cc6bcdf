"""Draw from the posterior of each of some data sets, or say why that cannot be done."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from altkit._arrays import Flags, Floats, Ints
from altkit._engine import layout
from altkit._errors import NoEstimateError
from altkit._inference.fitted import Solved
from altkit._models.domain import REAL
from altkit._protocol.histories import failures_in
from altkit._solving.families import limit_of
from altkit._solving.problem import Problem, coefficients
from altkit._solving.solver import solve
from altkit._targets.target import Parameter, Target

from .chains import WORST_R_HAT, chain_sample
from .density import Density
from .importance import Sample, importance_sample
from .priors import Prior
from .survey import survey

IMPORTANCE, CHAINS = "importance sampling", "Markov chains"
_FEW_SPARE = 3
_ABSURD = 25.0  # as the log of a shape
_STARTS = 2000  # the weightiest draws, from which the chains start


@dataclass(frozen=True)
class Draws:
    density: Density
    sample: Sample
    method: str

    @cached_property
    def theta(self) -> Floats:
        return self.density.theta(self.sample.points)

    @cached_property
    def free_values(self) -> dict[str, Floats]:
        """The free parameters, unbounded."""
        values = self.density.values(self.sample.points)[0]
        return dict(zip(self.density.names, values.T, strict=True))

    @property
    def values(self) -> dict[str, Floats]:
        domains = {p.name: p.domain for p in self.density.problem.structure.parameters}
        with np.errstate(over="ignore"):
            return {n: np.asarray(domains[n].natural(x)) for n, x in self.free_values.items()}


def resampled(weights: Floats, count: int, rng: np.random.Generator) -> Ints:
    """Systematic resampling, shuffled."""
    marks = (np.arange(count) + rng.random()) / count * weights.sum()
    return rng.permutation(np.searchsorted(np.cumsum(weights)[:-1], marks))


def joined(modes: Sequence[Draws], rng: np.random.Generator) -> tuple[Floats, Floats, float]:
    """Thetas end to end, their weights, and the effective draws. Modes are independent."""
    least = min(draws.sample.effective for draws in modes)
    if len(modes) == 1:
        return modes[0].theta, modes[0].sample.weights, least
    count = int(least)
    theta = np.hstack([draws.theta[resampled(draws.sample.weights, count, rng)] for draws in modes])
    return theta, np.full(count, 1 / count), least / 2


def values_of(target: Target, modes: Sequence[Draws], theta: Floats) -> Floats:
    """A target's unbounded values at the joined draws. A parameter's are known already."""
    if isinstance(target, Parameter) and target.name in modes[0].free_values:
        return modes[0].free_values[target.name]
    return target.evaluate(theta)[0]


def _starts(solved: Solved, priors: Mapping[str, Prior]) -> Floats:
    """The likelihood's maximum; or that with the priors' parameters held; or a plain guess."""
    problem, structure, starts = solved.problem, solved.structure, solved.thetas
    medians = {name: float(p.domain.natural(p.quantile(0.5))) for name, p in priors.items()}
    medians = {name: value for name, value in medians.items() if priors[name].domain.holds(value)}
    if medians and np.isnan(starts).any():
        held = coefficients(structure, solve(replace(problem, fixed=problem.fixed | medians)))
        starts = np.where(np.isnan(starts), held, starts)
    guess = np.zeros_like(starts)
    for local, column in structure.constant.items():
        guess[:, column] = (
            structure.family.typical[local - layout.FIRST_SHAPE]
            if local
            else np.log(np.maximum(problem.rows.time.max(axis=1), 1e-300))
        )
    return np.where(np.isnan(starts), guess, starts)


def _spare(problem: Problem, density: Density) -> Floats:
    """By data set, the failures beyond those that it takes to place the time scale."""
    failures = failures_in(problem.rows).sum(axis=1)
    return np.broadcast_to(failures - density.in_scale.sum(), problem.sets)


def _always_improper(density: Density) -> Flags:
    """Flat parameters at whose limit the likelihood is a plainer model's, however far below."""
    structure = density.problem.structure
    names = [name for name in ("threshold", "defective") if getattr(structure.spec.rewriting, name)]
    found = np.isin(density.names, names) & density.flat
    if limit_of(structure, (*density.problem.fixed, *density.priors)) is not None:
        last = [p.name for p in structure.parameters if p.local == structure.locals - 1]
        found |= np.isin(density.names, last) if last else ~density.in_scale
    return found


def _ran_off(density: Density, mode: Floats) -> Flags:
    """Flat shapes along which the density rose until the numbers gave out."""
    shapes = [p.name for p in density.problem.structure.parameters if p.local and p.domain != REAL]
    absurd = np.abs(density.parameters(mode)[0]) > _ABSURD
    return absurd & density.flat & np.isin(density.names, shapes)


def _improper(density: Density, which: Flags) -> NoEstimateError:
    names = [name for name, so in zip(density.names, which, strict=True) if so]
    # The intercept runs off with whatever else does, and is the hardest to give a prior for.
    names = [name for name in names if name != "intercept"] or names
    return NoEstimateError(
        "not_identifiable",
        f"The posterior is improper: the data do not bound {' or '.join(names)}, and a parameter "
        f"with no prior is flat. Give a prior for {names[-1]}, or fix it.",
    )


def _untrusted(density: Density, sample: Sample, wanted: int) -> NoEstimateError:
    flat = [name for name in density.names if name not in density.priors]
    advice = f"Give a prior for {' or '.join(flat)}" if flat else "Give narrower priors"
    return NoEstimateError(
        "not_converged",
        f"The posterior's draws cannot be trusted: R-hat is {sample.diagnostic:.3f} with "
        f"{sample.effective:,.0f} effective draws, where it must be below {WORST_R_HAT} with "
        f"{wanted:,}. {advice}, or use a distribution with fewer parameters.",
    )


def _draw(
    density: Density, mode: Floats, root: Floats, wanted: int, rng: np.random.Generator, wary: bool
) -> Draws | NoEstimateError:
    with np.errstate(all="ignore"):
        sample, method = importance_sample(density, mode, root, wanted, rng, wary), IMPORTANCE
        if not sample.trusted and (possible := np.count_nonzero(sample.weights)) > 2 * len(mode):
            starts = sample.points[np.argsort(-sample.weights)[: min(possible, _STARTS)]]
            sample, method = chain_sample(density, starts, wanted, rng), CHAINS
    if not sample.trusted:
        return _untrusted(density, sample, wanted)
    if not (kept := sample.weights > 1e-15).all():
        sample = sample._replace(
            points=sample.points.compress(kept, 0), weights=sample.weights[kept]
        )
    return Draws(density, sample, method)


def posteriors(
    solved: Solved,
    priors: Mapping[str, Prior],
    wanted: int,
    stream: Callable[[int], np.random.Generator],
) -> Iterator[Draws | NoEstimateError]:
    """`solved` holds the maximum-likelihood fits, found or not. Each data set has a `stream`."""
    problem, fits = solved.problem, solved.fits
    density = Density.of(problem, priors, fits.centre[0], fits.unit[0])
    if (always := _always_improper(density)).any():
        yield from [_improper(density, always)] * len(fits.verdict)
        return
    spare, converged = _spare(problem, density), fits.verdict == layout.CONVERGED
    # A likelihood with a maximum, and failures to spare, falls fast enough in the time scale.
    doubtful = density.flat & ~((converged & (spare > 2))[:, None] & density.in_scale)
    found = survey(density, _starts(solved, priors), doubtful)
    for index, (mode, root, improper) in enumerate(zip(*found, strict=True)):
        if np.isnan(mode).any():
            reason = "No values were found that both the data and the priors allow. Check both."
            yield NoEstimateError("not_converged", reason)
        elif not converged[index] and (ran_off := _ran_off(density, mode)).any():
            yield _improper(density, ran_off)
        elif improper.any():
            yield _improper(density, improper)
        else:
            # With few failures, the time scale is free to roam wherever the scatter is large.
            wary = spare[index] <= _FEW_SPARE and 0 < density.in_scale.sum() < len(mode)
            one = density.of_sets(slice(index, index + 1))
            yield _draw(one, mode, root, wanted, stream(index), bool(wary))
