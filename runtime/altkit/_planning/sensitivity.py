"""The best plan when a planning value is off, and how efficient the first plan then is."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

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


def _changes(mode: Mode, factor: float) -> Iterator[tuple[str, float, Mode | None]]:
    """Each number that was stated, times a factor, and the mode with it if it can have it."""
    for name, domain, *_ in mode.structure.parameters:
        if name not in mode.settles:
            value = mode.values[name] * factor
            changed = replace(mode, values={**mode.values, name: value})
            yield name, value, changed if domain.holds(value) else None
    for k, each in enumerate(mode.expected):
        value = each.failed * factor
        expected = (*mode.expected[:k], each._replace(failed=value), *mode.expected[k + 1 :])
        yield (
            f"expect[{k + 1}].failed",
            value,
            replace(mode, expected=expected) if value < 1 else None,
        )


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
        for pair in zip(*(_changes(mode, 1 + p / 100) for p in (-percent, percent)), strict=True):
            for change, (name, value, changed) in zip((-percent, percent), pair, strict=True):
                row: Document = {"parameter": mode.title(name), "percent": change, "value": value}
                row |= {"settings": [], "shares": [], "efficiency": None}
                rows.append(
                    row | (_replanned(spec, m, changed, planned, advance) if changed else {})
                )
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
