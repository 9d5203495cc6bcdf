"""A plan's JSON."""

from collections.abc import Sequence

import numpy as np

from altkit._arrays import Floats
from altkit._shown import Document, finite
from altkit._studies.assembly import key_of
from altkit._studies.groups import INSPECT, Group
from altkit._studies.written import written
from altkit._targets.target import Reliability

from .criterion import ANSWERS
from .limits import TOLERATED, overrun
from .optimum import Optimum
from .precision import Precision, spread
from .sample_size import Z

_KEYS = {answer: criterion for criterion, answer in ANSWERS.items()}


def _plain(value: float) -> float | None:
    """Without the quadrature's last digits, which would show 25 failures as 24.99999999999."""
    return finite(float(f"{value:.10g}"))


def evaluation(
    precision: Precision, groups: Sequence[Group], ideal: Sequence[Group], covariance: Floats
) -> Document:
    """`ideal` are the groups before their units were rounded."""
    spec, used = precision.spec, [group for group in groups if group.units]
    errors = {name: spread(precision.gradient(name), covariance) for name in precision.estimated}
    parameters = {
        name: {"value": value, "se": finite(errors.get(name, np.nan))}
        for name, value in spec.values.items()
    }
    pairs = zip(spec.decided(groups).groups, ideal, strict=True)
    document: Document = {
        "model": spec.description,
        "criterion": spec.goal and spec.goal.criterion,
        "information": "exact" if all(precision.expect(g).exact for g in used) else "large_sample",
        "units": spec.units,
        "groups": [_group(precision, group, each.units / spec.units) for group, each in pairs],
        "parameters": parameters,
        "gav": finite(precision.gav(covariance)),
    }
    if spec.modes[0].name:
        failures = np.sum([precision.failures_by_mode(group) for group in used], axis=0)
        document["modes"] = {
            mode.name: {
                "model": str(mode.structure.model),
                "parameters": {name: parameters[mode.title(name)] for name in mode.values},
                "expected_failures": _plain(expected),
            }
            for mode, expected in zip(spec.modes, failures, strict=True)
        }
    if earlier := spec.modes[0].earlier:
        document["earlier"] = {"units": earlier.units, "failures": earlier.failures}
    if spec.priors:
        document["prior"] = {name: prior.text for name, prior in spec.priors.items()}
        document["count_prior"] = spec.goal is None or spec.goal.count_prior
        document["average"] = spec.goal is not None and spec.goal.average
    return document | _in_use(precision, covariance)


def _group(precision: Precision, group: Group, share: float) -> Document:
    stated, nothing = written(group), np.zeros(len(group.steps))
    failures = precision.failures(group) if group.units else nothing
    durations = precision.expect(group).durations if group.units else nothing
    steps = [
        step | {"expected_failures": _plain(failed), "expected_duration": _plain(duration)}
        for step, failed, duration in zip(stated.pop("steps"), failures, durations, strict=True)
    ]
    return stated | {
        "share": _plain(share),
        "expected_failures": _plain(failures.sum()),
        "expected_duration": _plain(durations.sum()),
        "steps": steps,
    }


def _in_use(precision: Precision, covariance: Floats) -> Document:
    """The top level holds the first condition in use, as in a fit."""
    if (goal := precision.spec.goal) is None:
        return {}
    questions, uses = goal.questions, goal.questions.uses or ({},)
    found: list[Document] = [{} for _ in uses]
    for k, key, label, target in questions.answers(precision.spec.structures):
        value, se, free = precision.se(target, covariance)
        row = label | {"use": dict(uses[k]), "estimate": value, "se": finite(se)}
        row["precision"] = _plain(np.exp(Z * free))
        if isinstance(target, Reliability):
            bounds = precision.target(target)[0] + Z * free * np.array([1, -1])
            row["lower"], row["upper"] = target.natural(bounds).tolist()
        found[k][_KEYS[key]] = row
    document = dict(found[0])
    if len(uses) > 1:
        rows = zip(uses, goal.weights, found, strict=True)
        document["uses"] = [{"use": dict(use), "weight": w} | row for use, w, row in rows]
    if (cycle := questions.cycle) is not None:
        document["use_profile"] = {"source": cycle.source, "period": cycle.period}
        document["use_profile"]["steps"] = len(cycle.start)
    if goal.parameter:
        document["parameter"] = goal.parameter
    return document


def choices(optimum: Optimum) -> Document:
    """What the planner chose, and how good that is."""
    search, point, groups = optimum
    document: Document = {"settings": settings(optimum)}
    if chosen := [group.name for group in groups if group.chooses_removals]:
        document["chosen_removals"] = chosen
    if (start := _starting_test(optimum)) is not None:
        document["starting_efficiency"] = search.criterion.efficiency(start, groups)
    if search.allocate:
        document["equivalence"] = None
        if search.linear:
            gains, bound = search.equivalence(point)
            check = {"efficiency_bound": float(bound), "holds": bool(bound > 1 - 1e-4)}
            document["equivalence"] = {"gains": gains.tolist()} | check
    return document


def settings(optimum: Optimum) -> list[Document]:
    """Each range, before and after rounding."""
    groups, ideal = optimum.groups, optimum.ideal
    return [
        {
            "group": groups[g].name,
            "step": None if place.kind == INSPECT else place.number + 1,
            "key": key_of(groups[g], place),
            "low": groups[g].ranges[place].low,
            "high": groups[g].ranges[place].high,
            "optimum": float(ideal[g].value(place)),
            "value": groups[g].value(place),
        }
        for g, place in optimum.search.settings
    ]


def _starting_test(optimum: Optimum) -> list[Group] | None:
    """The test as written, with the planner's value for a range that has no start.

    Removals that are left open all come at the end.
    """
    search, _, chosen = optimum
    groups = list(search.criterion.spec.groups)
    left = [(g, place) for g, place in search.settings if groups[g].ranges[place].start is None]
    if len(left) == search.size and not search.allocate:
        return None
    for g, place in left:
        if groups[g].units and not chosen[g].units:
            return None
        groups[g] = groups[g].with_value(place, chosen[g].value(place))
    groups = search.completed(groups)
    in_order = all(group.in_order() for group in groups)
    return groups if in_order and overrun(search.precision, groups) <= TOLERATED else None
