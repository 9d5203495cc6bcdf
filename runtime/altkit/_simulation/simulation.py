"""Monte Carlo studies of a test."""

from collections.abc import Iterable, Iterator, Mapping
from contextlib import closing
from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np

from altkit import _cautions
from altkit._arrays import Floats
from altkit._errors import InputError, NoEstimateError
from altkit._fitting.estimators import BAYES, DRAWS, ML, SPACINGS, Estimation
from altkit._inference.reruns import IN_TAIL, checked
from altkit._io.limits import MAX_REPLICATES
from altkit._planning.plan import decide
from altkit._planning.precision import asymptotic_variances
from altkit._progress import progress
from altkit._shown import Document, finite
from altkit._solving.reasons import STATUSES
from altkit._studies.keys import number
from altkit._studies.spec import StudySpec
from altkit._studies.study import spec_of_study, study_of
from altkit._studies.written import written
from altkit._targets.confidence import DEFAULT_INTERVAL, Confidence
from altkit._targets.questions import USUAL_QUANTILES, Questions, Times, Use
from altkit._workers import whole_number

from .job import Job
from .methods import Method, Names, methods_of
from .replicates import Sums, results
from .results import Run, Simulation
from .statistics import gaps, mean_of, summarise

if TYPE_CHECKING:
    from distributed import Client

RESAMPLES = 1000


def simulate(
    study: object,
    replicates: int,
    seed: int,
    *,
    use: Use = None,
    quantiles: Times = (),
    times: Times = (),
    hazard: Times = (),
    scale: bool = False,
    mean: bool = False,
    age: float | None = None,
    use_profile: object = None,
    level: float = 0.95,
    interval: Names = DEFAULT_INTERVAL,
    bound: str | None = None,
    resamples: int = RESAMPLES,
    estimator: Names = ML,
    prior: Mapping[str, str] | None = None,
    loss: Names = "absolute",
    draws: int = DRAWS,
    workers: int | None = None,
    client: "Client | None" = None,
) -> Simulation:
    """Run a test many times over, fit each, and measure the estimates and their intervals.

    study: a Study, or the path of a study file. Whatever it leaves open is planned first.
    use, quantiles, times, hazard, age, use_profile: what to measure in use, as in `Fit.to_dict`.
        The default is what the study's goal asks.
    scale, mean: also measure the characteristic life, and the mean life.
    estimator, interval, loss: one of each, or several to compare on the same replicates.
    resamples: for a bootstrap or a calibrated bound, within each replicate.
    prior, draws: as in `fit`. A prior takes the place of the study's own for that parameter.
    workers, client: a number of threads, or a Dask client. Neither changes the result.
    """
    methods = methods_of(estimator, interval, loss)
    replicates = whole_number(replicates, "replicates", 1, MAX_REPLICATES)
    seed = whole_number(seed, "seed", 0)
    confidence = Confidence(level, bound=bound, replicates=resamples)
    for kind in _resampled(methods):
        checked(confidence, kind, "resamples")
    if resamples != RESAMPLES and not _resampled(methods):
        raise InputError(
            f"resamples is for the intervals {', '.join(IN_TAIL)}. Add one, or drop it."
        )
    bayes = any(method.estimator == BAYES for method in methods)
    for each in listed(loss):
        Estimation.of(BAYES if bayes else ML, prior, str(each), draws)
    spec, notes = settled(spec_of_study(study))
    _require_supported(spec, methods, confidence, prior)
    asked = Questions.of(
        use,
        _distinct(quantiles, "quantiles"),
        _distinct(times, "times"),
        _distinct(hazard, "hazard"),
        age,
        summary=[name for name, wanted in (("scale", scale), ("mean", mean)) if wanted],
    )
    questions = _with_defaults(asked.reading(use_profile, spec.structures), spec)
    priors = {name: each.text for name, each in spec.priors.items()} | dict(prior or {})
    job = Job(spec, questions, methods, confidence, replicates, seed, priors, draws)
    run = _run(job, notes, workers, client)
    _cautions.announce(run.document["warnings"])
    outcomes, warnings = dict(run.document["outcomes"]), tuple(run.document["warnings"])
    return Simulation(study_of(spec), outcomes, warnings, run)


def listed(given: object) -> list[object]:
    if isinstance(given, Iterable) and np.iterable(given) and not isinstance(given, str):
        return list(given)
    return [given]


def _distinct(given: object, where: str) -> list[float]:
    """One number or several. Those that would have the same name count as one."""
    numbers = (number(value, where, 0) for value in listed(given))
    return list({f"{value:g}": value for value in numbers}.values())


def _resampled(methods: Iterable[Method]) -> list[str]:
    """The intervals that rerun the test within each replicate."""
    return [method.interval for method in methods if method.interval in IN_TAIL]


def settled(spec: StudySpec) -> tuple[StudySpec, list[str]]:
    if not spec.undecided:
        return spec, []
    return decide(spec), ["The study leaves choices open, so its best plan was simulated."]


def _require_supported(
    spec: StudySpec, methods: tuple[Method, ...], confidence: Confidence, prior: object
) -> None:
    if any(method.estimator == SPACINGS for method in methods):
        if any(arm.watch.inspections for arm in spec.arms()):
            raise InputError("The product of spacings needs failure times, which `inspect` hides.")
        stepped = any(arm.path.steps > 1 for arm in spec.arms())
        if stepped and any(structure.multiplies_hazard for structure in spec.structures):
            raise InputError('The product of spacings does not take steps with acts_on = "hazard".')
    for method in methods:
        replace(confidence, interval=method.interval)  # refuses a bound that it cannot give
    if prior is not None and not isinstance(prior, Mapping):
        raise InputError('prior must be a mapping, like {"shape": "lognormal(1,0.5)"}.')


def _with_defaults(asked: Questions, spec: StudySpec) -> Questions:
    """The goal gives what was not asked. A condition alone stands for the B10 and the median."""
    if spec.goal is not None:
        goal = spec.goal.questions
        if not asked.uses and asked.cycle is None:
            asked = replace(asked, uses=goal.uses, cycle=goal.cycle)
        if not (asked.listed or asked.summary):
            asked = replace(goal, uses=asked.uses, cycle=asked.cycle, age=asked.age)
    plain = asked.in_use and not (asked.listed or asked.summary)
    return replace(asked, quantiles=USUAL_QUANTILES) if plain else asked


@np.errstate(all="ignore")
def _variances(job: Job) -> tuple[list[float | None], list[str]]:
    try:
        return list(map(finite, asymptotic_variances(job.spec, job.targets))), []
    except NoEstimateError as error:
        return [None] * len(job.targets), [error.reason]


def _collect(job: Job, workers: int | None, client: "Client | None") -> Sums:
    """Add up the pieces in their order, so that the sums have the same bits however they ran."""
    pieces, total, kept = results(job, workers, client), None, []
    with progress(job.replicates, "tests") as advance, closing(pieces), np.errstate(all="ignore"):
        for sums in pieces:
            if sums.estimates:
                kept.append(sums.estimates)
            advance(int(sums.outcomes[0].sum()))
            total = sums if total is None else total.plus(sums)
    assert total is not None
    return total._replace(estimates=[np.hstack(own) for own in zip(*kept, strict=True)])


def _run(job: Job, notes: list[str], workers: int | None, client: "Client | None") -> Run:
    spec, (variances, why_none) = job.spec, _variances(job)
    notes = notes + why_none
    if spec.modes[0].earlier:
        notes.append("The earlier test's data are not part of the simulation.")
    sums, names = _collect(job, workers, client), [target.name for target in job.targets]
    methods, rows = [], []
    for m, method in enumerate(job.methods):
        counts = dict(zip(STATUSES, sums.outcomes[m].tolist(), strict=True))
        done, powers, estimates = counts["converged"], sums.powers[m], sums.estimates[m]
        own = [
            summarise(job.truth[k], done, powers[k], estimates[k]) | {"asymptotic_variance": each}
            for k, each in enumerate(variances)
        ]
        rows.append(dict(zip(names, own, strict=True)))
        methods.append(
            method.label
            | {"outcomes": counts, "parameters": {p.name: rows[m][p.name] for p in job.parameters}}
            | job.questions.lay_out(spec.structures, own[len(job.parameters) :])
            | {"median_replicates": estimates.shape[1]}
        )
        lacking = [*_left_out(counts, method)]
        lacking += [gap for k, name in enumerate(names) for gap in gaps(name, done, powers[k])]
        whose = f"{method.estimator}: " if len(job.methods) > 1 else ""
        notes += [whose + note for note in lacking]
    document = _settings(job) | methods[0] | ({"methods": methods} if len(methods) > 1 else {})
    document |= {"groups": _groups(job, sums.failures), "warnings": list(dict.fromkeys(notes))}
    return Run(document, rows, [dict(zip(names, own, strict=True)) for own in sums.estimates])


def _settings(job: Job) -> Document:
    spec, confidence = job.spec, job.confidence
    found: Document = {"model": spec.description, "values": spec.values, "units": spec.units}
    found |= {"replicates": job.replicates, "seed": job.seed, "level": float(confidence.level)}
    if confidence.bound is not None:
        found["bound"] = confidence.bound
    if _resampled(job.methods):
        found["resamples"] = confidence.replicates
    if any(method.estimator == BAYES for method in job.methods):
        found["prior"] = dict(job.prior)
    return found


def _left_out(counts: dict[str, int], method: Method) -> Iterator[str]:
    lost = {status: count for status, count in counts.items() if count and status != "converged"}
    total, causes = sum(lost.values()), ", ".join(f"{n:,} {status}" for status, n in lost.items())
    improper = method.estimator == BAYES and "not_identifiable" in lost
    advice = " An improper posterior is not_identifiable: give more priors." if improper else ""
    replicates = sum(counts.values())
    if lost:
        yield (
            f"{total:,} of {replicates:,} replicates ({total / replicates:.2%}) gave no estimate "
            f"({causes}). The statistics leave them out, and describe only the rest.{advice}"
        )


def _groups(job: Job, failures: Floats) -> list[Document]:
    """The groups as they were run, with their mean failures over all replicates."""
    steps = sum(len(group.steps) for group in job.spec.groups if group.units)
    by_step, by_group = iter(failures.T[:steps]), iter(failures.T[steps:])

    def mean(sums: Iterator[Floats], group: Document) -> Document:
        total, squares = next(sums) if group["units"] else (0.0, 0.0)
        value, error = mean_of(total, squares, job.replicates)
        return {"mean_failures": float(value), "mean_failures_se": finite(error)}

    return [
        own | mean(by_group, own) | {"steps": [step | mean(by_step, own) for step in own["steps"]]}
        for own in map(written, job.spec.groups)
    ]
