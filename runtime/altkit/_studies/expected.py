"""Planning values from the fractions that are expected to fail."""

from collections.abc import Callable, Mapping, Sequence
from typing import NamedTuple

import numpy as np

from altkit._arrays import Floats
from altkit._errors import InputError
from altkit._models.structure import Structure

from . import keys

_STARTS = 12
_SOLVER = {"x_scale": "jac", "xtol": 1e-15, "ftol": 1e-15, "gtol": None, "max_nfev": 60}


class Expected(NamedTuple):
    """That a fraction fails by a time, at the stress of one row of the design."""

    row: Floats
    time: float
    failed: float


def expected_of(given: object, where: str, structure: Structure) -> tuple[Expected, ...]:
    found = []
    for key, item in keys.items(given, where):
        entry = keys.table(item, key, ["time", "failed"], structure.stresses)
        stress = {name: entry[name] for name in structure.stresses if name in entry}
        row = structure.design(structure.condition(keys.floats_fit(stress, key), key))
        time = keys.number(entry["time"], f"{key}.time", 0)
        found.append(Expected(row, time, keys.number(entry["failed"], f"{key}.failed", 0, 1)))
    return tuple(found)


@np.errstate(all="ignore")
def settled(
    structure: Structure, known: Mapping[str, float], expected: Sequence[Expected], means: Floats
) -> dict[str, float]:
    """All the values, of which those that are not known make the expectations come true."""
    from scipy.optimize import least_squares

    unknown = [p for p in structure.parameters if p.name not in known]
    rows, times, failed = (np.array(column) for column in zip(*expected, strict=True))

    def values(free: Floats) -> dict[str, float]:
        found = {p.name: float(p.domain.natural(x)) for p, x in zip(unknown, free, strict=True)}
        return {name: {**known, **found}[name] for name in structure.names}

    def ratios(free: Floats) -> tuple[Floats, Floats]:
        """Each quantile over its time, as a log scale and a factor that may be negative."""
        eta, shapes = structure.local_values(structure.coefficients(values(free), means), rows)
        return eta - np.log(times), structure.family.exposure(-np.log1p(-failed), shapes)

    def log_misses(free: Floats) -> Floats:
        scale, factor = ratios(free)
        return scale + np.log(factor)

    def plain_misses(free: Floats) -> Floats:
        scale, factor = ratios(free)
        return np.exp(scale) * factor - 1

    # The log is linear in the relation's coefficients, but a quantile below zero has none.
    starts = np.random.default_rng(0).normal(0, 2, (_STARTS, len(unknown)))
    starts[0] = 0.0
    misses: Callable[[Floats], Floats]
    for start in starts:
        for misses in (log_misses, plain_misses):
            try:
                fit = least_squares(misses, start, **_SOLVER)
            except ValueError:  # there is no value at, or next to, this start
                continue
            if np.abs(fit.fun).max() < 1e-10 and _settles(fit.jac):
                return structure.checked(values(fit.x), "expect", whole=True)
            break
    raise InputError(
        f"these fractions do not settle {' and '.join(p.name for p in unknown)}. A stress's "
        "coefficient needs fractions at two of its levels, and a shape needs two times at one "
        "stress, with more failed at the later."
    )


def _settles(jacobian: Floats) -> bool:
    sizes = np.linalg.norm(jacobian, axis=0)
    return bool(sizes.min() > 1e-7 * min(sizes.max(), 1) and np.linalg.cond(jacobian / sizes) < 1e6)
