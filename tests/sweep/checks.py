"""Put a case through the public interface, and hold all that comes back against the reference."""

import re
from contextlib import suppress
from math import inf, log, sqrt

import numpy as np
import pytest
from pytest import approx
from scipy import stats

import altkit as ak
from altkit._fitting.result import fitted_of
from altkit._inference.reruns import replay_of

from .case import Case
from .features import SIMULATED, WORDS, case_with
from .question import LEVEL, REPLICATES, Question
from .reference import Reference, slopes

DRAWS = 8000
NEAR = 0.3  # in the root of the deviance, whose Monte Carlo error is about 0.06


def same(what, found, wanted, **tolerance):
    assert found == approx(wanted, **tolerance), f"{what}: {found} should be {wanted}"


def priors_of(case):
    """As text, and as SciPy's laws. They lie off the truth, to pull. Intercepts are flat."""
    texts, laws = {}, {}
    for name in case.free:
        truth = case.truth[name]
        if name.endswith("defective"):
            texts[name], laws[name] = "beta(30,12)", stats.beta(30, 12)
        elif name.endswith("v"):
            texts[name], laws[name] = f"normal({truth + 0.2},0.2)", stats.norm(truth + 0.2, 0.2)
        elif name.endswith(("threshold", "acceleration")):
            texts[name], laws[name] = f"gamma(40,{45 / truth})", stats.gamma(40, scale=truth / 45)
        elif not name.endswith("intercept"):
            texts[name] = f"lognormal({log(1.15 * truth)},0.15)"
            laws[name] = stats.lognorm(0.15, scale=1.15 * truth)
    return texts, laws


def fit_to(case, tests):
    options = {"fixed": case.given, "estimator": case.on["estimator"]}
    options |= {"prior": priors_of(case)[0], "draws": DRAWS} if "bayes" in case else {}
    fit = ak.fit(**case.arguments([rows for rows, _ in tests]), **options)
    assert sorted(fit.estimates) == sorted(case.truth)
    assert {name: fit.estimates[name] for name in case.fixed} == case.fixed
    return fit


def check_maximum(fit, reference):
    top, names = reference.top, reference.names
    same("log-likelihood", fit.loglik, reference.loglik(top)[0], abs=1e-6)
    if "spacings" in reference.case:
        same("spacings", fit.to_dict()["log_spacings"], reference.objective(top)[0], abs=1e-5)
    assert np.linalg.eigvalsh(reference.covariance).min() > 0, "not a peak"
    (score,) = slopes(reference.objective, 1e-4)(top)
    assert score @ reference.covariance @ score < 1e-6, "score"
    stretch = np.diag(slopes(lambda x: np.hstack([reference.values(x)[n] for n in names]))(top)[0])
    se = stretch * np.sqrt(np.diag(reference.covariance))
    same("standard errors", [fit.se[name] for name in names], se, rel=1e-3)


def check_bounds(row, reference, question, rng):
    """A simulated bound lies near the profile's, or else must hold up against other reruns."""
    case, (free, natural) = reference.case, question.scales()
    (estimate,) = reference.answer(reference.top, question)
    close = 2e-4 if question.kind == "mean" else 1e-7
    same("estimate", row["estimate"], natural(estimate), rel=close)
    if estimate == inf or (error := reference.error(question)) < 1e-7:
        assert not row["se"], "what is infinite or fixed has no standard error"
        return
    stretch = (natural(estimate + 1e-6) - natural(estimate - 1e-6)) / 2e-6
    same("standard error", row["se"], abs(stretch) * error, rel=2e-3)
    for side, tail in question.tails().items():
        assert row[side] is not None, f"no {side} bound"
        end, z = free(row[side]), stats.norm.ppf(tail) * np.sign(stretch)
        found = (end - estimate) / error if "wald" in case else reference.held(question, end)[0]
        if case.on["interval"] not in SIMULATED:
            same(f"{side} bound", found, z, abs=5e-3)
        elif abs(found - z) > NEAR:
            share, tail = share_beyond(row, side, reference, question, rng), min(tail, 1 - tail)
            same(f"{side} tail", share, tail, abs=3.5 * sqrt(2 * tail * (1 - tail) / REPLICATES))


def share_beyond(row, side, reference, question, rng):
    """What a simulated bound leaves in its tail, by reruns from the independent sampler.

    Their Wald and profile bounds are altkit's, which are checked on their own.
    """
    case, free = reference.case, question.scales()[0]
    at, truth, sign = reference.top, row["estimate"], 1 if side == "upper" else -1
    if "calibrated" in case:
        (z, at), truth = reference.held(question, free(row[side])), row[side]
    else:
        z = (free(row[side]) - free(truth)) / reference.error(question)
    how = {"interval": "profile" if "calibrated" in case else "wald"}
    how["level"] = 2 * stats.norm.cdf(abs(z)) - 1
    values, beyond = {name: x.item() for name, x in reference.values(at).items()}, []
    for tests in zip(*case.run(values, REPLICATES, rng), strict=True):
        with suppress(ak.NoEstimateError):
            again = question.ask(fit_to(case, tests), how)
            if "percentile" in case:
                beyond.append(sign * again["estimate"] > sign * row[side])
            else:
                beyond.append(again[side] is not None and sign * again[side] < sign * truth)
    return np.mean(beyond)


def rows_by_arm(drawn):
    """Of altkit's sampler: arms x replicates x rows x (lower, upper, cause, count)."""
    time, status, upper, count, _, (history,) = drawn.rows
    cause = np.where(status, 0 if drawn.cause is None else drawn.cause, -1)
    columns = np.broadcast_arrays(time, time if upper is None else upper, cause, count)
    return [np.stack(columns, axis=-1)[:, history == arm] for arm in range(history.max() + 1)]


def check_alike(drawn, theirs):
    """In each arm, the numbers that fail by each cause or survive, and their total times."""

    def summary(rows):
        _, upper, cause, count = np.moveaxis(rows, -1, 0)
        return [(count * (cause == c) * upper**k).sum(-1) for c in (0, 1, -1) for k in (0, 1)]

    for ours, tests in zip(rows_by_arm(drawn), theirs, strict=True):
        one, other = np.array(summary(ours)), np.transpose([summary(rows) for rows, _ in tests])
        error = np.hstack([one, other]).std(axis=1) * sqrt(1 / len(ours) + 1 / len(tests))
        gap = np.abs(one.mean(axis=1) - other.mean(axis=1))
        assert (gap <= 4.5 * error + 1e-9).all(), f"the tests differ by {gap / error} errors"


def check_reruns(fit, reference, rng):
    """Where the data show all of the watch, the reruns are tests of that kind at the estimate."""
    case = reference.case
    counted = case.on["watch"] in ("failures", "removals", "sets") and "defective" not in case
    survived = all((rows[:, 2] < 0).any() for rows, _ in reference.tests)
    if "one shot" in case or (survived and (counted or "time" in case or "late entry" in case)):
        drawn = replay_of(fitted_of(fit)).sampler.run(1, 0, 200)
        check_alike(drawn, case.run(fit.estimates, 100, rng))


def check_posterior(fit, row, reference, question, rng):
    """Each figure must cut the right share off the independent posterior."""
    case, near = reference.case, reference.points(fit.posterior.draws())
    points, weights = reference.posterior(priors_of(case)[1], near, DRAWS, rng)
    effective = 1 / (weights @ weights)
    assert effective > DRAWS / 10, "the draws lie far from the posterior"

    def check_share(inside, share, what):
        error = sqrt(share * (1 - share) * (1 / effective + 1 / DRAWS))
        same(what, weights @ inside, share, abs=4.5 * error)

    for name, column, median in zip(reference.names, points.T, reference.top[0], strict=True):
        check_share(column < median, 0.5, f"the median of {name}")
    values = question.scales()[1](reference.answer(points, question))
    if values.min() == approx(values.max()):
        same("estimate", row["estimate"], values[0], rel=2e-4)
        return
    check_share(values < row["estimate"], 0.5, "median")
    ends = {side: inf if row[side] is None else row[side] for side in question.tails()}
    if "credible" in case:
        for side, tail in question.tails().items():
            check_share(values < ends[side], tail, f"{side} bound")
        return
    check_share((ends["lower"] < values) & (values < ends["upper"]), LEVEL, "the interval's share")
    starts = np.linspace(0, 1 - LEVEL, 50, endpoint=False)
    low, high = np.quantile(
        values, [starts, starts + LEVEL], weights=weights, method="inverted_cdf"
    )
    same("width", ends["upper"] - ends["lower"], (high - low).min(), rel=0.07)


def answered(features, rng):
    """Where a sample has no estimate, or says too little for a bound, a larger one is drawn."""
    least = 12 if features & {*SIMULATED} else 4
    for size in [least * 2**k for k in range(5)]:
        case = Case(features, size)
        tests = [own[0] for own in case.run(case.truth, 1, rng)]
        try:
            fit = fit_to(case, tests)
        except ak.NoEstimateError as error:
            assert error.status == "no_maximum", error
            continue
        reference, question = Reference(case, tests, fit.estimates), Question(case)
        # SciPy cannot follow a profile that runs to an edge.
        edged = [name.endswith(("threshold", "defective")) for name in case.free]
        vague = "profile" in features and (np.diag(reference.covariance)[edged] > 1).any()
        row = question.ask(fit)
        if not vague and (row["estimate"] == inf or not row.get("open")):
            return fit, reference, question, row
    raise AssertionError("no sample had an estimate and its bounds")


@np.errstate(all="ignore")
def check(features, seed=0):
    rng = np.random.default_rng(seed)
    fit, reference, question, row = answered(features, rng)
    assert all(row[side] is None for side in {"lower", "upper"} - question.tails().keys())
    if "bayes" in features:
        check_posterior(fit, row, reference, question, rng)
        return
    check_maximum(fit, reference)
    check_bounds(row, reference, question, rng)
    if features & {*SIMULATED}:
        check_reruns(fit, reference, rng)


def check_refusal(features):
    """The message must name each of them."""
    # A location needs the normal, which takes no threshold, so that pair is refused twice over.
    whole = case_with(features) or case_with(features | {"normal"})
    with pytest.raises(ak.InputError) as refusal:
        answered(whole, np.random.default_rng(0))
    unnamed = [f for f in features if not re.search(WORDS.get(f, f), str(refusal.value), re.I)]
    assert not unnamed, f"{unnamed} not named in: {refusal.value}"
