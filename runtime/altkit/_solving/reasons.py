"""The engine's verdicts as statuses, and their causes in plain words."""

import numpy as np

from altkit._arrays import Floats, Ints
from altkit._engine import layout
from altkit._models.parameters import Parameter
from altkit._models.structure import Structure

from .families import limit_of

STATUSES = ("converged", "no_maximum", "not_identifiable", "not_converged")

_STATUS = {
    layout.CONVERGED: 0,
    layout.BAD_ROW: 3,
    layout.NO_FAILURES: 1,
    layout.COLLINEAR: 2,
    layout.ONE_SIDED: 1,
    layout.UNBOUNDED: 1,
    layout.AT_LIMIT: 1,
    layout.RUNAWAY: 1,
    layout.RIDGE: 2,
    layout.STUCK: 3,
    layout.BAD_SWITCH: 3,
    layout.OUT_OF_RANGE: 3,
    layout.ALL_EARLY: 1,
    layout.SPIKE_AT_EDGE: 1,
}
STATUS_NUMBER = np.array([_STATUS[verdict] for verdict in range(len(_STATUS))])

MOST_EDGES = 3  # that a verdict names
_BASE = 2 * layout.MAX_PARAMETERS + 1

# What it means when a parameter that a rewriting added runs to its lower or its upper edge.
_NO_NEED = {
    ("threshold", False): "The data show no threshold, so fit without one.",
    (
        "defective",
        True,
    ): "The data do not show that some units cannot fail, so fit without defective.",
}


def edges_code(parameters: Ints, ways: Floats) -> Ints:
    """A runaway's culprit: a digit for each parameter that rises (1) or falls (-1)."""
    digits = np.where(ways == 0, 0, 2 * parameters + 1 + (ways > 0))
    return digits @ _BASE ** np.arange(digits.shape[-1])


def status_of(verdict: int) -> str:
    return STATUSES[_STATUS[verdict]]


def parameter_name(structure: Structure, column: int) -> str:
    """The reported parameter that goes most closely with a coefficient."""
    local, name, *_ = structure.columns[column]
    own = [p.name for p in structure.parameters if p.local == local]
    curved = [p.name for p in structure.parameters if p.curved is not None]
    return name or (own or curved)[0]


def explain(structure: Structure, verdict: int, culprit: int, stepped: bool) -> str:
    """The cause of a verdict, and what to try."""
    if verdict == layout.CONVERGED:
        return ""
    if verdict == layout.BAD_ROW:
        return (
            f"Row {culprit} (counting from 0) is not valid. Times must be finite and above 0, a "
            "status 0 or 1, a count a whole number, and a stress within its relation's domain."
        )
    if verdict == layout.BAD_SWITCH:
        return "The switch is not valid. It must be a time above 0, or a whole number of failures."
    if verdict == layout.OUT_OF_RANGE:
        return (
            f"The estimate of {structure.names[culprit]} is beyond the range of floating-point "
            "numbers. Change the unit of time, or of the stress, to bring its values nearer to 1."
        )
    if verdict == layout.NO_FAILURES:
        return (
            "There are no failures, so the likelihood keeps rising as life grows. "
            "Check the status column, or test for longer or at a higher stress."
        )
    if verdict == layout.UNBOUNDED:
        return (
            "The only failure before the stress changed is at the change itself, so the "
            "likelihood is unbounded. Switch after at least two failures, or hold the shape fixed."
        )
    if verdict == layout.AT_LIMIT:
        return _at_limit(structure)
    if verdict == layout.STUCK:
        return _stuck(structure, culprit)
    if verdict == layout.ALL_EARLY:
        return (
            "Every unit had failed by its first inspection, so the likelihood keeps rising as life "
            "shrinks to nothing. Inspect earlier, or test at a lower stress."
        )
    if verdict == layout.SPIKE_AT_EDGE:
        what = "threshold" if structure.spec.rewriting.threshold else "end of the support"
        return (
            f"The likelihood has no interior maximum. It grows without bound as the {what} closes "
            "on a failure, where the density is infinite. Estimate by the product of spacings "
            '(--estimator spacings; in Python, estimator="spacings"), which has no such spike.'
        )
    if verdict == layout.RUNAWAY:
        return _runaway(structure, culprit)
    if verdict == layout.RIDGE:
        return (
            "Many parameter values fit equally well. The failures, or the inspections, may be at "
            "too few times. Hold a parameter fixed, or try a distribution with fewer parameters."
        )
    return _about_stress(structure, verdict, culprit, parameter_name(structure, culprit), stepped)


def _running(structure: Structure, code: int) -> list[tuple[Parameter, bool]]:
    """The parameters in an `edges_code`, and whether each rises."""
    digits = (max(code, 0) // _BASE**place % _BASE for place in range(MOST_EDGES))
    return [(structure.parameters[(d - 1) // 2], d % 2 == 0) for d in digits if d]


def _stuck(structure: Structure, code: int) -> str:
    supported = structure.family.bounded and not structure.spec.rewriting.threshold
    wrong = "a time outside the support" if supported else "a wrong time or stress"
    moves = [f"{p.name} {'rising' if up else 'falling'}" for p, up in _running(structure, code)]
    still = f", with {' and '.join(moves)}" if moves else ""
    return (
        f"The search stopped before it reached a maximum{still}. Look for {wrong}. If the failures "
        "are few, hold a parameter fixed, or try a distribution with fewer parameters."
    )


def _runaway(structure: Structure, code: int) -> str:
    running = _running(structure, code)
    edges = [(p.name, _edge(p.domain.high if up else p.domain.low)) for p, up in running]
    what = "a parameter runs to the edge of its range"
    advice = (
        "The failures may be too few or too alike. Hold a parameter fixed, or try a distribution "
        "with fewer parameters."
    )
    if edges:
        (name, edge), *others = edges
        what = f"{name} runs to the edge of its range, {edge}"
        if others:
            what += f", with {' and '.join(f'{n} going to {e}' for n, e in others)}"
        elif "infinity" not in edge and structure.spec.stated.text:
            simpler = f"If {name} = {edge} gives a simpler distribution, fit that one."
            advice = f"{simpler} If not, t{advice[1:]}"
    for parameter, up in running:
        if getattr(structure.spec.rewriting, parameter.name, None) is True:
            advice = _NO_NEED.get((parameter.name, up), advice)
    return f"The likelihood keeps rising as {what}, so there is no estimate within it. {advice}"


def _edge(end: float) -> str:
    return f"{end:g}".replace("-inf", "minus inf").replace("inf", "infinity")


def _at_limit(structure: Structure) -> str:
    limit = limit_of(structure, ())
    assert limit is not None
    running = structure.family.shape_names[-1]
    if structure.spec.named:
        running = parameter_name(structure, structure.size - 1)
    way = "grows" if structure.family.kernels.LIMIT[1] > 0 else "falls"
    return (
        f"The likelihood keeps rising as {running} {way}, where the {structure.family.name} "
        f"distribution turns into the {limit.name}. Fit the {limit.name} distribution instead."
    )


def _about_stress(structure: Structure, verdict: int, column: int, name: str, stepped: bool) -> str:
    factors = structure.columns[column].factors
    stress = " and ".join(stress for stress, _ in factors) or "the stress"
    hold = f"or hold {name} fixed at a known value."
    if structure.palt:
        if verdict == layout.COLLINEAR:
            return f"No unit ran after the switch, so that step is empty. Check the switch, {hold}"
        return (
            "All the failures fall on one side of the switch. With an empty step, "
            f"{name} has no finite estimate. Check the switch, {hold}"
        )
    if verdict == layout.COLLINEAR:
        others = len(structure.stresses) > 1 or len(factors) > 1
        cause = "takes one value only, or is collinear with the other stresses"
        cause = cause if others else "takes one value only, or too few for its terms"
        return (
            f"Among the units tested, {stress} {cause}, so {name} cannot be told apart from the "
            f"other parameters. Drop it, test at more levels, {hold}"
        )
    where = "only at its highest or only at its lowest level"
    if any(stress in structure.levels for stress, _ in factors):
        return (
            f"The effect of {stress} has no finite estimate, because there are failures at some of "
            "its levels and not at another. Merge that level with a neighbour, or leave it out."
        )
    if len(structure.stresses) > 1:
        where = "at too few of its combinations with the other stresses"
    empty = " The other steps are empty of failures." if stepped else ""
    return (
        f"The effect of {stress} has no finite estimate, because there are failures {where}."
        f"{empty} Get failures at another level, {hold}"
    )
