"""Fit one data set."""

from collections.abc import Collection, Mapping
from dataclasses import replace

from altkit import _cautions
from altkit._engine.layout import NO_FAILURES
from altkit._errors import NoEstimateError
from altkit._inference import no_failures
from altkit._inference.fitted import Fitted, Part
from altkit._models.parameters import title
from altkit._protocol.changes import Changes
from altkit._solving.observed import Observed
from altkit._solving.reasons import explain, status_of
from altkit._solving.solver import solve
from altkit._targets.confidence import require_side

from .estimators import BAYES, DRAWS, ML, Estimation
from .model_cautions import about_edges, about_statement
from .request import Request, Sample, Values, models_of, read_options
from .result import Fit, fit_of


def fit(
    data: object,
    model: object,
    *,
    profile: object = None,
    switch_after: int | None = None,
    switch_at: float | None = None,
    ramp: bool = False,
    period: float | None = None,
    fixed: Values | None = None,
    failure_mode: str | None = None,
    bound: str | None = None,
    estimator: str = ML,
    prior: Mapping[str, str] | None = None,
    loss: str = "absolute",
    draws: int = DRAWS,
    seed: int = 0,
    **reading: object,
) -> Fit:
    """Fit a model, or raise NoEstimateError with the reason.

    data: a path, a pandas or Polars frame, or a mapping of arrays.
    model: a Model, or the name of a distribution or of a named model. With `failure_mode`, it may
        map each mode to its own.
    profile: the stress steps, in any form that `data` takes. With `ramp`, stress moves in a
        straight line between its rows, and with `period` it repeats.
    switch_after, switch_at: a PALT's switch, as a number of failures or as a time.
    fixed: parameters to hold at given values. "MODE.NAME" holds one in a single failure mode.
    failure_mode: the column of causes. Each is fitted, and the answers are for life under all.
    bound: "lower" or "upper" makes the fit's bounds one-sided. With "lower" and one free
        parameter, a test with no failures gives bounds too.
    estimator: "ml" for maximum likelihood, "spacings" for their product, or "bayes".
    prior, loss, draws, seed: for Bayes. A prior is written as {"shape": "lognormal(1,0.5)"}.
    reading: `columns`, `sheet`, `profile_sheet`, `decimal`, `encoding` and `wide`, to settle how
        a table is read.
    """
    changes = Changes(profile, switch_after, switch_at, ramp, period)
    options, estimation = read_options(reading), Estimation.of(estimator, prior, loss, draws, seed)
    common, own_models = models_of(model, failure_mode)
    request = Request(common, changes, options, fixed, failure_mode, own_models, bound, estimation)
    result = fit_of(fit_sample(request.sample(request.read(data)), request))
    _cautions.announce(result.warnings)
    return result


def part_of(observed: Observed, mode: str | None = None) -> Part:
    """The maximum of the likelihood."""
    part = Part(observed.problem, solve(observed.problem), observed, mode)
    observed.verify(part.theta)
    if verdict := int(part.fits.verdict[0]):
        observed.require_within_support()
        reason = explain(part.structure, verdict, int(part.fits.culprit[0]), observed.stepped)
        if verdict == NO_FAILURES and part.free:
            reason += f" {no_failures.advice(part)}"
        raise NoEstimateError(status_of(verdict), reason)
    return part


def _estimated(modes: Mapping[str | None, Observed], request: Request) -> Fitted:
    bounded = request.bound == "lower" and request.estimation.name != BAYES
    if bounded and None in modes and no_failures.applies(modes[None]):
        return no_failures.fitted(modes[None])
    return request.estimation.fit(modes, part_of)


def narrowed(request: Request, sample: Sample, modes: Collection[str | None]) -> Request:
    """For some of the modes, less the priors that are about the others alone."""

    def keys(which: Collection[str | None]) -> set[str]:
        names = [(mode, name) for mode in which for name in sample.modes[mode].structure.names]
        return {key for mode, name in names for key in (str(mode), name, title(mode, name))}

    theirs, given = keys(sample.modes) - keys(modes), request.estimation.prior
    prior = given and {key: value for key, value in given.items() if key not in theirs}
    return replace(request, estimation=replace(request.estimation, prior=prior))


def lost_modes(sample: Sample, request: Request) -> dict[str | None, NoEstimateError]:
    """The failure modes that have no estimate."""
    lost = {}
    for mode, observed in sample.modes.items():
        try:
            _estimated({mode: observed}, narrowed(request, sample, [mode]))
        except NoEstimateError as error:
            lost[mode] = error
    return lost


def fit_sample(sample: Sample, request: Request) -> Fitted:
    """Life under all modes has no estimate if one of them has none."""
    require_side(request.bound)
    try:
        fitted = _estimated(sample.modes, request)
    except NoEstimateError as error:
        if None in sample.modes or not (lost := lost_modes(sample, request)):
            raise
        reasons = [f"The mode {mode!r} has no estimate. {e.reason}" for mode, e in lost.items()]
        close = (
            "So life under all modes has none. A mode can have a simpler model of its own, or a "
            "parameter held with --fix MODE.NAME=VALUE (in Python, fixed=)."
        )
        raise NoEstimateError(error.status, " ".join([*reasons, close])) from None
    whole, used = sample.whole, [name for each in fitted.structures for name in each.stresses]
    return replace(
        fitted,
        parts=tuple(_with_warnings(part, fitted) for part in fitted.parts),
        bound=request.bound,
        whole=None if None in sample.modes else whole,
        cautions=(
            *_cautions.about_groups(whole.data, whole.profile),
            *_cautions.about_table(whole.data, used),
        ),
    )


def _with_warnings(part: Part, fitted: Fitted) -> Part:
    observed, structure = part.observed, part.structure
    stated = (observed.profile or observed.data).stress_units
    warnings = [*_cautions.about_units(structure, observed.stress, stated), *part.warnings]
    warnings += about_statement(part)
    if fitted.estimator is None:
        warnings += about_edges(part)
        warnings += _cautions.about_failures(observed.totals[1], part.free)
    stress = observed.stress_seen if observed.course.moving else observed.stress
    warnings += _cautions.about_direction(structure, part.theta, stress)
    return Part(part.problem, part.fits, observed, part.mode, tuple(warnings))
