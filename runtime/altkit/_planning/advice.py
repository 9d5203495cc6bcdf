"""What a planner should hear about a test before running it."""

from collections.abc import Iterator, Sequence
from functools import partial
from itertools import combinations
from math import inf, isclose

import numpy as np

from altkit import _cautions
from altkit._arrays import Floats
from altkit._studies.assembly import key_of
from altkit._studies.groups import ENDS, FAILURES, INSPECT, Group, Step
from altkit._targets.questions import own_stress

from .criterion import Criterion
from .limits import on_floors, overrun
from .optimum import Optimum
from .precision import Precision
from .scaling import design_of, stress_rows, visited

LIKELY_EMPTY = 0.05
FAR_TAIL = 0.001  # of a prior, or of a test statistic
MANY_DEAD = 0.001
EARLY_SWITCH = 30  # failures
FEW_OF_A_MODE = 5  # failures
ALIKE = 2e-3  # of the range of a stress over the test, or of a time
MOST_NAMED = 5  # groups, or pairs of them, in warnings of one kind


def advice(
    precision: Precision,
    criterion: Criterion | None,
    optimum: Optimum | None,
    groups: Sequence[Group],
) -> list[str]:
    used = [group for group in groups if group.units]
    found = [*_about_choices(optimum), *_coinciding(optimum)] if optimum else []
    for group in used:
        found += _about_group(precision, group)
    if len(used) == 1 and len(used[0].steps) == 2 and used[0].steps[0].until_failures == 1:
        found.append("With one failure before the switch, the likelihood is often unbounded.")
    found += _about_modes(precision, used)
    found += _contradictions(precision)
    if criterion is not None and criterion.goal.average:
        found += _about_priors(criterion, used)
    found += _about_stresses(precision, used)
    found += _about_reach(precision, used)
    return list(dict.fromkeys(found))


def _about_choices(optimum: Optimum) -> Iterator[str]:
    search, _, groups = optimum
    bound, precision = "The optimum sits on a bound:", search.precision
    for i, (g, place) in enumerate(search.settings):
        group = groups[g]
        (low, high), value = group.span(place), group.value(place)
        at_top = isclose(value, high, rel_tol=1e-7)
        where = f"{key_of(group, place)} of group {group.name}"
        if len(group.steps) > 1 and place.kind != INSPECT:
            where += f", step {place.number + 1}"
        if not group.units or not (at_top or isclose(value, low, rel_tol=1e-7)):
            continue
        if at_top and i in search.stops:
            cap = " Set goal.total_time to share out a budget." if search.cap is None else ""
            yield (
                f"The precision just grows with test time, so {where} sits on its upper bound, "
                f"{value:g}, and has no optimum of its own.{cap}"
            )
        else:
            yield f"{bound} {where} is at its {'upper' if at_top else 'lower'} bound, {value:g}."
    if overrun(precision, groups) > -1e-6:
        yield f"{bound} the test takes all of goal.total_time, {search.cap:g}."
    for g in on_floors(precision, optimum.ideal):
        yield f"{bound} group {groups[g].name} is at its min_failures."
    for group in groups:
        if group.quota.min_share and group.units < group.quota.min_share * search.total + 1:
            yield f"{bound} group {group.name} is at its min_share."
        if search.allocate and group.lists_removals:
            yield f"Group {group.name} keeps its units, because its removals account for them all."
    if len(empty := [group.name for group in groups if not group.units]) > MOST_NAMED:
        yield f"{len(empty)} of the {len(groups)} groups get no units."
    else:
        yield from (f"Group {name} gets no units." for name in empty)
    if search.blend:
        yield (
            "The very best test for this quantity could hardly estimate the whole model. This one "
            "can, and gives up about 1% of efficiency at most."
        )


def _changes(group: Group) -> list[float]:
    """The times and counts that make a group's path, and those of its inspections."""
    ends = [group.end(kind, j) for j in range(len(group.steps) - 1) for kind in ENDS]
    return [len(group.steps), group.period, *ends, *group.watch.inspections]


def _coinciding(optimum: Optimum) -> list[str]:
    used = [group for group in optimum.groups if group.units]
    steps = [step for group in optimum.search.written for g in group.extremes() for step in g.steps]
    numeric = {name for each in optimum.search.criterion.spec.structures for name in each.domains}
    widths = {name: np.ptp([float(step.stress[name]) for step in steps]) for name in numeric}

    def same_stress(a: Step, b: Step) -> bool:
        levels = (
            abs(float(level) - float(b.stress[name])) <= ALIKE * widths[name]
            if name in widths
            else level == b.stress[name]
            for name, level in a.stress.items()
        )
        rates = ((a.rates.get(name, 0), b.rates.get(name, 0)) for name in widths)
        return all(levels) and all(isclose(*pair, rel_tol=ALIKE) for pair in rates)

    def alike(one: Group, other: Group) -> bool:
        changes = _changes(one), _changes(other)
        return (
            len(changes[0]) == len(changes[1])
            and all(isclose(*pair, rel_tol=ALIKE) for pair in zip(*changes, strict=True))
            and all(map(same_stress, one.steps, other.steps))
        )

    return [
        f"Groups {one.name} and {other.name} coincide, so the test has a level fewer than it seems "
        'to have. To keep a middle level, make its stress "midway" and hold its share.'
        for one, other in combinations(used, 2)
        if alike(one, other)
    ][:MOST_NAMED]


def _about_group(precision: Precision, group: Group) -> Iterator[str]:
    expected, arm = precision.expect(group), group.arm(precision.labels)
    yield from _likely_empty(group, precision.failures(group).tolist())
    for j, chance in precision.expectations.cut_short(arm):
        if chance > LIKELY_EMPTY:
            said = f"Group {group.name} may stop before step {j + 1} starts"
            yield f"{said}: the chance is {chance:.0%}."
            break
    if not expected.exact and arm.until_failures[0] < EARLY_SWITCH:
        few = "so early a switch" if arm.path.counted else "so few failures"
        yield (
            f"The failures, durations and errors of group {group.name} are large-sample values. "
            f"With {few} they can be far off, so simulate this test."
        )
    if expected.durations.sum() == inf:
        yield (
            f"Group {group.name} has no finite expected duration, because the distribution's tail "
            "is so heavy. End it sooner, with until_time or until_failures."
        )
    if expected.dead > MANY_DEAD:
        yield (
            f"In group {group.name}, {expected.dead:.1%} of the distribution lies below time zero. "
            "Those units count as found failed at the start."
        )


def _no_failure(group: Group, expected: float) -> float:
    return float(max(1 - expected / group.sets, 0.0) ** group.sets)


def _likely_empty(group: Group, failures: list[float]) -> Iterator[str]:
    chance = partial(_no_failure, group)
    parts = {f"Group {group.name}": sum(failures)}
    if len(failures) > 1 and group.period == inf and chance(sum(failures)) <= LIKELY_EMPTY:
        parts = {f"Step {j} of group {group.name}": each for j, each in enumerate(failures, 1)}
    for j, (who, expected) in enumerate(parts.items()):
        waits = group.end(FAILURES, j) < inf or group.watch.least_failures
        if chance(expected) > LIKELY_EMPTY and (not waits or expected < 0.95):
            yield f"{who} is likely to see no failure: the chance is {chance(expected):.0%}."


def _about_modes(precision: Precision, groups: Sequence[Group]) -> Iterator[str]:
    failures = np.transpose([precision.failures_by_mode(group) for group in groups])
    for mode, expected in zip(precision.spec.modes, failures, strict=True):
        if not mode.name or len(mode.fixed) == len(mode.values):
            continue
        if expected.sum() < FEW_OF_A_MODE:
            yield (
                f"Only {expected.sum():.2g} failures of the mode {mode.name} are expected, so its "
                "estimates may not exist, and their errors are rough. Simulate this test."
            )
            continue
        # A mode may well be absent from some groups, if the others have levels enough for it.
        chances = np.array([_no_failure(*each) for each in zip(groups, expected, strict=True)])
        free = [i for i, c in enumerate(mode.structure.columns) if c.name not in mode.fixed]
        rows = [design_of(mode.structure, group, precision.labels)[1][:, free] for group in groups]
        sure = [x for x, p in zip(rows, chances, strict=True) if p <= LIKELY_EMPTY]
        chance = chances[chances > LIKELY_EMPTY].prod()
        if sure and chance > LIKELY_EMPTY and _rank(sure) < _rank(rows):
            yield (
                f"The mode {mode.name} may well fail at too few levels of stress to be estimated: "
                f"the chance is {chance:.0%}. Simulate this test."
            )


def _rank(rows: Sequence[Floats]) -> int:
    return int(np.linalg.matrix_rank(np.vstack(rows)))


def _contradictions(precision: Precision) -> Iterator[str]:
    if (earlier := precision.spec.modes[0].earlier) and earlier.agreement < FAR_TAIL:
        yield (
            "The earlier test's data contradict the planning values (likelihood ratio test, "
            f"p < {FAR_TAIL}). Check the values, or leave them out to take those of its fit."
        )
    for name, prior in precision.spec.priors.items():
        value = precision.values[name]
        if not FAR_TAIL < prior.cdf(prior.domain.unbounded(value)) < 1 - FAR_TAIL:
            yield (
                f"The planning value of {name}, {value:.4g}, contradicts its prior, {prior.text}. "
                "Check both: the plan takes no account of the bias that this would bring."
            )


def _about_priors(criterion: Criterion, groups: Sequence[Group]) -> list[str]:
    failures = [sum(case.failures(g).sum() for g in groups) for case in criterion.cases]
    if (chance := criterion.weights @ np.less(failures, 1)) < 0.01:
        return []
    return [
        f"Under about {chance:.0%} of the priors' weight, the test expects less than one failure, "
        "and those values weigh most in the average. If the life on test is roughly known, say so "
        "with `expect`, and leave the intercept out of `values`."
    ]


def _about_stresses(precision: Precision, groups: Sequence[Group]) -> Iterator[str]:
    spec = precision.spec
    seen = [visited(group, precision.labels)[1] for group in groups]
    stress = {name: np.concatenate([each[name] for each in seen]) for name in seen[0]}
    for mode, theta in zip(spec.modes, precision.thetas, strict=True):
        own = own_stress(mode.structure, stress)
        yield from _cautions.about_units(mode.structure, own)
        for said in _cautions.about_direction(mode.structure, theta, own):
            yield f"Mode {mode.name}: {said}" if mode.name else said


def _about_reach(precision: Precision, groups: Sequence[Group]) -> list[str]:
    """Once for each stress, at the use that lies farthest from the test.

    Where the study let the planner test nearer to use, the distance is its own choice, and paid
    for in the standard error. There is then nothing to change, and nothing is said.
    """
    spec, labels, goal = precision.spec, precision.labels, precision.spec.goal
    if goal is None or goal.questions.cycle is not None or spec.modes[0].earlier:
        return []
    if not (goal.questions.in_use or goal.questions.summary):
        return []
    offered = [group for group in spec.groups if group.units or goal.allocate]
    farthest: dict[str, float] = {}
    for structure in spec.structures:
        tested = np.concatenate([design_of(structure, group, labels)[1] for group in groups])
        allowed = stress_rows(structure, offered, labels)
        for use in goal.questions.uses or ({},):
            x = structure.design(structure.condition(own_stress(structure, use), "use"))
            forced = _cautions.reach(structure, allowed, x)
            for name, widths in _cautions.reach(structure, tested, x).items():
                if name in forced:
                    farthest[name] = max(widths, farthest.get(name, 0.0))
    return [_cautions.far_in_stress(*each) for each in farthest.items()]
