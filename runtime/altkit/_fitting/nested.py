"""The likelihood-ratio test of two fits, once it is sure that one contains the other."""

from dataclasses import replace
from math import log

import numpy as np

from altkit._engine import layout
from altkit._engine.layout import Rows
from altkit._errors import InputError
from altkit._inference.fitted import Part
from altkit._solving.solver import solve

from .level_tests import LikelihoodRatio, by_level, ratio_test
from .result import Fit, fitted_of


def likelihood_ratio(smaller: Fit, larger: Fit) -> LikelihoodRatio:
    """Test a fit against a larger one of the same data, of which it is a special case."""
    if not (isinstance(smaller, Fit) and isinstance(larger, Fit)):
        raise InputError("likelihood_ratio takes two results of altkit.fit.")
    if not (fitted_of(smaller).by_likelihood and fitted_of(larger).by_likelihood):
        raise InputError("likelihood_ratio needs two maxima of the likelihood: the estimator ml.")
    one, other = (fitted_of(each).single("A likelihood ratio") for each in (smaller, larger))
    pairs = zip(one.observed.rows[:-1], other.observed.rows[:-1], strict=True)
    if not all(np.array_equal(np.asarray(a), np.asarray(b)) for a, b in pairs):
        raise InputError("The two fits are of different data, so their likelihoods do not compare.")
    df = other.free - one.free
    if df <= 0:
        raise InputError(
            f"The second fit must have more free parameters than the first, and has {other.free} "
            f"against {one.free}. Swap them, or use compare for models that are not nested."
        )
    _require_testable(one, other)
    # Between two distributions, a fixed shape is held while they are matched.
    own = {p.name for p in other.structure.parameters if (p.local or 0) >= layout.FIRST_SHAPE}
    apart = one.structure.family is not other.structure.family and not other.structure.spec.named
    held = {name: value for name, value in other.problem.fixed.items() if apart and name in own}
    for name, value in other.problem.fixed.items():
        if name not in held and one.problem.fixed.get(name) != value:
            raise InputError(
                f"The second fit holds {name} at {value:g} and the first does not, so the first "
                "is not a special case of it. Hold it in both, or in neither."
            )
    within = _distribution_within(one, other, held)
    if within is None or not _relation_within(one, other) or larger.loglik < smaller.loglik - 1e-6:
        raise InputError(
            f"{smaller.model} is not a special case of {larger.model}, so the test does not hold. "
            "Use compare, which ranks them by AICc."
        )
    return ratio_test(larger.loglik - smaller.loglik, df, on_boundary=within == layout.AT_LIMIT)


def _require_testable(smaller: Part, larger: Part) -> None:
    if smaller.observed.changes.period != larger.observed.changes.period:
        raise InputError("The two fits have different periods, so neither contains the other.")
    one, other = smaller.structure.spec, larger.structure.spec
    if one.rewriting != other.rewriting or (one.rewriting.words and one.stated != other.stated):
        raise InputError(
            f"{smaller.structure.model} cannot be tested against {larger.structure.model}. With a "
            "threshold, a defective fraction or acts_on, both fits need the same distribution and "
            "the same options. Use compare, which ranks them by AICc."
        )


def _distribution_within(smaller: Part, larger: Part, held: dict[str, float]) -> int | None:
    """Fit the larger's distribution to the smaller's exact bins. The verdict, if they match."""
    structure, bins, units = smaller.structure, 16, 1e6
    if structure.family is larger.structure.family:
        return layout.CONVERGED
    shapes = structure.local_values(smaller.theta, smaller.observed.design[0])[1]
    edges = structure.family.exposure(-np.log1p(-np.arange(1, bins) / bins), shapes)
    lower, upper = np.r_[0.0, edges][None], np.r_[edges, edges[-1]][None]
    rows = Rows(lower, upper > lower, upper, np.full((1, bins), units), None, None)
    fits = solve(replace(by_level(larger.structure, rows), fixed=held))
    return int(fits.verdict[0]) if fits.loglik[0] / (bins * units) > -log(bins) - 1e-9 else None


def _relation_within(smaller: Part, larger: Part) -> bool:
    """Whether the larger's design can give the smaller's fitted time scales and shapes."""
    one, other = smaller.observed, larger.observed
    if one.changes.ramp or other.changes.ramp:  # a few rows cannot stand for all of a ramp
        small, large = one.structure.spec, other.structure.spec
        return bool(one.changes.ramp == other.changes.ramp) and all(
            set(getattr(small, terms)) <= set(getattr(large, terms))
            for terms in ("stress", "interactions")
        )
    levels = [each.level_at(each.history, each.end) for each in (one, other)]
    pairs = np.unique(levels, axis=1)
    eta, shapes = one.structure.local_values(smaller.theta, one.design[pairs[0]])
    x = other.design[pairs[1]]
    for local, values in [(0, eta - x[:, -1]), *enumerate(shapes, layout.FIRST_SHAPE)]:
        basis = np.column_stack([np.ones(len(x)), x[:, :-1][:, other.structure.owner == local]])
        if np.abs(basis @ np.linalg.lstsq(basis, values)[0] - values).max() > 1e-7:
            return False
    return True
