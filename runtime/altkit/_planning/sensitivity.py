"""The best plan when a planning value is off, and how efficient the first plan then is."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import product

from altkit._errors import InputError, NoEstimateError
from altkit._shown import Document
from altkit._studies.groups import Group
from altkit._studies.modes import Mode
from altkit._studies.spec import StudySpec

from .criterion import Criterion
from .document import settings
from .optimum import best
from .precision import Precision
from .search import Advance


def _changes(mode: Mode, percent: float) -> Iterator[tuple[str, float, float, Mode | None]]:
    """Each number that was stated, down and up: its name, the change, its value, and the mode.

    There is no mode for a value that it cannot have.
    """
    changes = (-percent, percent)
    for (name, domain, *_), change in product(mode.structure.parameters, changes):
        if name not in mode.settles:
            value = mode.values[name] * (1 + change / 100)
            changed = replace(mode, values={**mode.values, name: value})
            yield name, change, value, changed if domain.holds(value) else None
    for (k, each), change in product(enumerate(mode.expected), changes):
        value = each.failed * (1 + change / 100)
        expected = (*mode.expected[:k], each._replace(failed=value), *mode.expected[k + 1 :])
        changed = replace(mode, expected=expected)
        yield f"expect[{k + 1}].failed", change, value, changed if value < 1 else None


def sensitivity_of(
    spec: StudySpec, planned: Sequence[Group], percent: float, advance: Advance
) -> list[Document]:
    if not spec.undecided:
        raise InputError("sensitivity needs a choice to make: a [low, high], or goal.allocate.")
    if spec.goal and spec.goal.average:
        raise InputError(
            "sensitivity varies the planning values, so it cannot go with goal.average."
        )
    rows = []
    for m, mode in enumerate(spec.modes):
        for name, change, value, changed in _changes(mode, percent):
            row: Document = {"parameter": mode.title(name), "percent": change, "value": value}
            row |= {"settings": [], "shares": [], "efficiency": None}
            if changed:
                row |= _replanned(spec, m, changed, planned, advance)
            rows.append(row)
    return rows


def _replanned(
    spec: StudySpec, m: int, mode: Mode, planned: Sequence[Group], advance: Advance
) -> Document:
    """The best plan when mode `m` is another, and the first plan's efficiency; or nothing."""
    try:
        modes = (*spec.modes[:m], mode.supposing({}, spec.means(mode)), *spec.modes[m + 1 :])
        precision = Precision(replace(spec, modes=modes))
        precision.require_regular()
        optimum = best(criterion := Criterion(precision), advance)
        precision.covariance(optimum.groups)
    except (InputError, NoEstimateError):
        return {}
    return {
        "settings": settings(optimum),
        "shares": [float(group.units / spec.units) for group in optimum.ideal],
        "efficiency": criterion.efficiency(planned, optimum.groups),
    }
