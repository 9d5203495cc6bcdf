"""A demonstration test: the units, or the time, that show a reliability with few failures."""

from bisect import bisect_left
from collections.abc import Mapping, Sequence
from copy import deepcopy
from dataclasses import dataclass
from math import log

import numpy as np
from scipy.special import betainc, betaincinv

from altkit._arrays import Floats
from altkit._errors import InputError
from altkit._io.limits import MAX_COUNT
from altkit._models.model import Model, as_model, spec_of
from altkit._models.spec import ACCELERATED
from altkit._models.structure import Structure, structure_of
from altkit._shown import Document, Shown
from altkit._studies import keys
from altkit._studies.expected import Expected, settled
from altkit._targets.lives import Steady

Stress = Mapping[str, object]

LONGER_LIVES = (1, 1.5, 2, 3, 5, 10)


@dataclass(frozen=True, eq=False, repr=False)
class Demonstration(Shown):
    """Run `units` for `test_time` each. The test is passed if at most `failures` of them fail."""

    units: int
    test_time: float
    failures: int
    _document: Document

    def to_dict(self) -> Document:
        """The document that `altkit demonstrate --json` prints."""
        return deepcopy(self._document)


def demonstrate(
    model: Model | str,
    *,
    reliability: float,
    time: float,
    level: float = 0.95,
    failures: int = 0,
    units: int | None = None,
    test_time: float | None = None,
    fixed: Mapping[str, float] | None = None,
    acceleration: float | None = None,
    use: Stress | None = None,
    test: Stress | None = None,
) -> Demonstration:
    """The least test that shows a `reliability` at a `time` in use, with the confidence `level`.

    A product that only just meets the requirement passes with a chance of at most 1 - level.

    failures: the most that the test may see and be passed.
    units, test_time: give one, and get the other.
    fixed: the known parameters, such as the shape. All but one must be known.
    acceleration: the acceleration factor, for a model with no stress.
    use, test: the stresses in use and on test, for a model with stress.
    """
    reliability = keys.number(reliability, "reliability", 0, 1)
    time, level = keys.number(time, "time", 0), keys.number(level, "level", 0, 1)
    failures = keys.whole(failures, "failures", 0, 10**9)
    if (units is None) == (test_time is None):
        raise InputError("Give either the units or the test time, and the other will be found.")
    structure, known = _known(model, fixed, acceleration)
    if structure.palt and test is None:
        test = {ACCELERATED: True}
    x_use, x_test = (
        structure.design(structure.condition(stress, where))
        for stress, where in ((use, "use"), (test, "test"))
    )
    means = x_test[structure.centred]
    with keys.under("The requirement"):
        values = settled(structure, known, [Expected(x_use, time, 1 - reliability)], means)
    theta, life = structure.coefficients(values, means), Steady(structure, x_test)

    with np.errstate(all="ignore"):
        if test_time is None:
            units = keys.whole(units, "units", failures + 1)
            test_time = _time_for(life, theta, units, failures, level)
        else:
            test_time = keys.number(test_time, "test_time", 0)
        hazards = np.exp(life.log_hazard(theta, np.log(np.divide(test_time, LONGER_LIVES)))[0])
        failing = -np.expm1(-hazards)
        units = _units_for(float(failing[0]), failures, level) if units is None else units
        moments = (Steady(structure, x_use), time), (life, test_time)
        _require_agreement(moments, theta, means, *(values.keys() - known.keys()))
    passing = _passing(units, failures, failing).tolist()
    document = {
        "demonstration": {"reliability": reliability, "time": time, "level": level},
        "model": str(structure.model),
        "fixed": known,
        "use": _plain(use),
        "test": _plain(test),
        "units": units,
        "test_time": test_time,
        "failures": failures,
        "confidence": 1 - passing[0],
        "passing": [{"life": k, "chance": p} for k, p in zip(LONGER_LIVES, passing, strict=True)],
    }
    return Demonstration(units, test_time, failures, document)


def _plain(stress: Stress | None) -> Document:
    pairs = (stress or {}).items()
    return {name: np.asarray(value).item() for name, value in pairs if name != ACCELERATED}


def _known(
    given: Model | str, fixed: Mapping[str, float] | None, acceleration: float | None
) -> tuple[Structure, dict[str, float]]:
    """An acceleration factor makes the test the accelerated half of a PALT."""
    stated = spec_of(model := as_model(given))
    if stated.factors:
        raise InputError(f"A demonstration takes no categorical stress. Drop {stated.factors[0]}.")
    if acceleration is not None and stated.numeric:
        raise InputError("acceleration is for a model with no stress. Give use and test instead.")
    structure = structure_of(model, acceleration is not None, ())
    known = dict(keys.floats_fit(fixed or {}, "fixed"))
    if acceleration is not None:
        known["acceleration"] = keys.number(acceleration, "acceleration", 0)
    checked = structure.checked(known, "fixed", whole=False)
    unknown = [name for name in structure.names if name not in checked]
    if len(unknown) > 1:
        raise InputError(
            "A demonstration needs every parameter but one to be known. Give "
            f"{' and '.join(unknown[1:])}, as in --fix {unknown[-1]}=VALUE (in Python, fixed=)."
        )
    if not unknown:
        raise InputError(
            f"Every parameter is fixed, so nothing is shown. Free {structure.names[0]}."
        )
    return structure, checked


def _passing(units: int, failures: int, failing: Floats | float) -> Floats:
    """The binomial chance of at most so many failures."""
    return np.asarray(1 - betainc(failures + 1, units - failures, failing))


def _time_for(life: Steady, theta: Floats, units: int, failures: int, level: float) -> float:
    failing = betaincinv(failures + 1, units - failures, level)
    if not 0 < (found := float(np.exp(life.reach(theta, -np.log1p(-failing))))) < np.inf:
        raise InputError(f"No test time shows this with {units:,} units. Try another number.")
    return found


def _units_for(failing: float, failures: int, level: float) -> int:
    def enough(units: int) -> bool:
        return bool(_passing(units, failures, failing) <= (1 - level) * (1 + 1e-11))

    if not enough(MAX_COUNT):
        raise InputError(
            "Next to no unit would fail in this test time, so it shows nothing. Raise it."
        )
    return bisect_left(range(MAX_COUNT), True, lo=failures + 1, key=enough)


def _require_agreement(
    moments: Sequence[tuple[Steady, float]], theta: Floats, means: Floats, unknown: str
) -> None:
    """A product that is worse in use must also be worse on test, or passing shows nothing."""
    structure = moments[0][0].structure
    direction = np.linalg.inv(structure.chain(theta, means)[1])[:, structure.names.index(unknown)]
    if np.prod([life.log_hazard(theta, log(t))[1] @ direction for life, t in moments]) <= 0:
        raise InputError(
            f"With {unknown} as the unknown, a product that does better on this test need not do "
            "better in use. Fix it, and leave the time scale free."
        )
