"""A test that has been run, and whose data will be analysed together with the planned one's."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, fields, replace

import numpy as np

from altkit._arrays import Floats
from altkit._errors import InputError
from altkit._fitting.result import Fit, fitted_of
from altkit._io.reading import ReadOptions
from altkit._models.structure import Structure
from altkit._protocol.changes import Changes
from altkit._protocol.recorded import read_test
from altkit._shown import Document
from altkit._solving.observed import Observed
from altkit._solving.problem import coefficients
from altkit._solving.reasons import status_of
from altkit._solving.solver import solve

from . import keys
from .fitted import values_at

_CHANGES = ("profile", "switch_after", "switch_at", "ramp", "period")
_READING = tuple(field.name for field in fields(ReadOptions))


@dataclass(frozen=True, eq=False)
class Earlier:
    """`information` is the observed one, in the coefficients.

    `agreement` is the p-value of the planning values, by the likelihood ratio.
    """

    units: int
    failures: int
    information: Floats
    agreement: float


class EarlierTest:
    """From a Fit, from data, or from a table of `data` and the options of `fit`."""

    def __init__(self, given: object, structure: Structure) -> None:
        self.structure = structure
        self.observed = _of_fit(given) if isinstance(given, Fit) else _read(given, structure)
        own = self.observed.structure
        if own.model != structure.model:
            raise InputError(
                f"earlier is a fit of {own.model}, and the study's model is {structure.model}."
            )
        if own.names != structure.names or own.levels != structure.levels:
            raise InputError(
                f"earlier: its data have the parameters {', '.join(own.names)}, and the study's "
                f"groups have {', '.join(structure.names)}. Both need the same switch and the same "
                "levels of each categorical stress; a group may have 0 units."
            )

    def _maximum(self, held: Mapping[str, float]) -> Floats | str:
        """The coefficients, or the status of a fit that has none."""
        fits = solve(replace(self.observed.problem, fixed=dict(held)))
        verdict = int(fits.verdict[0])
        return status_of(verdict) if verdict else coefficients(self.structure, fits)[0]

    def completed(self, known: Mapping[str, float], means: Floats) -> dict[str, float]:
        """The values that fit the data best, given those that are known or that a fit held."""
        known = {**self.observed.problem.fixed, **known}
        if len(known) == self.structure.size:
            return dict(known)
        if known and self.structure.centred:
            raise InputError("values: with `earlier`, give all of this model's values or none.")
        if isinstance(theta := self._maximum(known), str):
            missing = ", ".join(name for name in self.structure.names if name not in known)
            raise InputError(
                f"earlier: its data do not give {missing} ({theta}). Put a planning value for one "
                "or more of those in `values`."
            )
        return values_at(self.structure, theta, means) | dict(known)

    def summary(self, values: Mapping[str, float], fixed: Sequence[str], means: Floats) -> Earlier:
        """The information is taken at the data's maximum, where it cannot be negative.

        A test at one stress has none, and is still worth counting. The effects of stress are then
        held at their planning values, and after those the shapes.
        """
        from scipy.special import chdtrc

        effects = [column.name for column in self.structure.columns if column.factors]
        shapes = [p.name for p in self.structure.parameters if p.local]
        for held in (fixed, [*fixed, *effects], [*fixed, *effects, *shapes]):
            if not isinstance(theta := self._maximum({n: values[n] for n in held}), str):
                break
        else:
            raise InputError(
                f"earlier: its data give no estimate ({theta}), even with the effects of stress "
                "and the shapes held, so their information cannot be counted. Drop `earlier`."
            )
        peak, _, information = self.observed.problem.derivatives(theta)
        if not np.isfinite(information).all():
            raise InputError("earlier: its likelihood has no curvature at the maximum. Drop it.")
        planned = self.observed.problem.derivatives(self.structure.coefficients(values, means))[0]
        agreement = chdtrc(self.structure.size - len(fixed), max(2 * (peak - planned), 0.0))
        return Earlier(*self.observed.totals, information, float(agreement))


def _of_fit(fit: Fit) -> Observed:
    parts = fitted_of(fit).parts
    if len(parts) > 1:
        raise InputError("earlier cannot be combined with failure modes.")
    return parts[0].observed


def _read(given: object, structure: Structure) -> Observed:
    if isinstance(given, int | float | list) or str(given).endswith(".json"):
        raise InputError("earlier must be the earlier test's data, such as the path of a CSV file.")
    options: Document = {"data": given}
    if isinstance(given, Mapping) and "data" in given:
        options = dict(keys.table(given, "earlier", ["data"], [*_CHANGES, *_READING]))
    with keys.under("earlier"):
        changes, reading = (
            {key: options[key] for key in names if key in options} for names in (_CHANGES, _READING)
        )
        model = structure.model
        read = read_test(options["data"], model, Changes(**changes), ReadOptions(**reading))
        return Observed.of(*read, model, None)
