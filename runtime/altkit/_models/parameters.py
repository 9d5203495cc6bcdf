"""The parameters that users see, and the way between them and the design's coefficients.

Arrays of coefficients or of unbounded parameters may have any leading axes. `means` are those of
the centred columns, and broadcast against them.
"""

from collections.abc import Mapping
from functools import cached_property
from math import log
from numbers import Real
from typing import NamedTuple

import numpy as np

from altkit._arrays import Floats, Numbers, Records
from altkit._engine import layout
from altkit._errors import InputError, choices
from altkit_kernels import CUSTOMARY

from .design import Design, Levels
from .domain import POSITIVE, REAL, Domain
from .model import Model

_NO_ONE_SCALE = (
    "under stress there is no one scale. Give intercept, which is its log where every relation's "
    "g is 0."
)


class Parameter(NamedTuple):
    name: str
    domain: Domain
    local: int | None = None  # the local that it is at zero stress
    curved: int | None = None  # or its number in the `curved` kernel; with neither, a coefficient
    unit: str = ""


def title(mode: str | None, name: str) -> str:
    """A parameter's name among those of all the failure modes. A plain fit has no mode."""
    return f"{mode}.{name}" if mode else name


class Parameters(Design):
    def __init__(self, model: Model, palt: bool, levels: Levels) -> None:
        super().__init__(model, palt, levels)
        own = [
            Parameter(name, Domain(low, high), local, number if local is None else None)
            for number, (name, low, high, local) in enumerate(self.chart.PARAMETERS)
        ]
        if self.spec.named:
            found = {p.name: p for p in own}
            for name, low, high, *_ in self.chart.EFFECTS:
                found[name] = Parameter(name, Domain(low, high))
            self.parameters = [found[name] for name in self.chart.ORDER]
        else:
            first = [p for p in own if p.name == "intercept"]
            # A location is fitted in units of sigma, so its effects are read as its intercept is.
            curved = first[0].curved if first else None
            effects = self.effects[:-1] if self.palt else self.effects
            self.parameters = [
                *first,
                *(Parameter(c.name, REAL, None, curved, c.unit) for c in effects),
                *own[len(first) :],
                *(Parameter(c.name, REAL) for c in self.shape_effects),
            ]
            if self.palt:
                self.parameters.append(Parameter("acceleration", POSITIVE))
        self.names = [parameter.name for parameter in self.parameters]
        if repeated := [name for name in self.names if self.names.count(name) > 1]:
            raise InputError(f"Two parameters would be named {repeated[0]!r}. Rename the column.")

    def checked(self, values: Mapping[str, object], where: str, whole: bool) -> dict[str, float]:
        """Parameter values, in the model's order, each within its domain."""
        if not isinstance(values, Mapping):
            raise InputError(f"{where} must map parameters to values: {', '.join(self.names)}.")
        if "scale" in values and "scale" not in self.names and self._intercept_is_log_scale:
            values = self._scale_as_intercept(values, where)
        for name in values:
            self.require_name(name, where)
        found = {}
        for name, domain, *_ in self.parameters:
            if name in values:
                found[name] = _within(values[name], domain, f"{where}.{name}")
            elif whole:
                raise InputError(
                    f"{where}.{name} is missing. The model needs {', '.join(self.names)}."
                )
        plain = not self.shapes_follow_stress and self.offset_local == 0
        if found and self.spec.stated.text and plain:
            self._require_a_value(found, where)
        return found

    def require_name(self, name: object, where: str) -> None:
        """Raise unless it names a parameter. The text also prints customary letters, as beta."""
        if name in self.names:
            return
        known = dict.fromkeys(self.names)
        if self._intercept_is_log_scale and not self.spec.relations:
            known["scale"] = None
        advice = choices(name, known)
        for meant, letter in CUSTOMARY.get(self.spec.name, {}).items():
            if letter == name and meant in known:
                advice = f"The {self.spec.name}'s {letter} is named {meant!r}. Use that."
            elif letter == name and meant == "scale" and self._intercept_is_log_scale:
                advice = f"The {self.spec.name}'s {letter} is its scale, and {_NO_ONE_SCALE}"
        raise InputError(f"{where}: there is no parameter {name!r}. {advice}")

    def _require_a_value(self, values: Mapping[str, float], where: str) -> None:
        """A user's formula may be 0/0 inside its domain. Shapes not given are near typical."""
        shapes = self.family.typical + 0.123
        if len(values) == self.size:
            shapes = self.coefficients(values, np.zeros(0))[self.owner > 0]
        for name, domain, local, *_ in self.parameters:
            if local and name in values:
                shapes[local - layout.FIRST_SHAPE] = domain.unbounded(values[name])
        if np.isnan(
            self.family.exposure(min(log(2), self.family.greatest_hazard(shapes) / 2), shapes)
        ):
            at = ", ".join(f"{name} = {value:g}" for name, value in values.items())
            raise InputError(
                f"{where}: {self.spec.name} has no value at {at}. Its formula is 0/0 there, or "
                "overflows. Move a value slightly."
            )

    @property
    def _intercept_is_log_scale(self) -> bool:
        return any(p.name == "intercept" and p.local == 0 for p in self.parameters)

    def _scale_as_intercept(self, values: Mapping[str, object], where: str) -> dict[str, object]:
        if self.spec.relations:
            raise InputError(f"{where}.scale: {_NO_ONE_SCALE}")
        if "intercept" in values:
            raise InputError(f"{where}: intercept is the log of scale. Give one of them.")
        others = {name: value for name, value in values.items() if name != "scale"}
        return others | {"intercept": log(_within(values["scale"], POSITIVE, f"{where}.scale"))}

    def readouts(self, means: Floats) -> Records:
        """Each parameter as a readout, by data set."""
        if not self.centred:
            return self._readouts
        readouts = np.repeat(self._readouts, len(means), axis=0)
        readouts["row"][..., : self.size] = self._rows(means)
        return readouts

    @cached_property
    def _readouts(self) -> Records:
        readouts = np.zeros((1, self.size), layout.READOUT)
        effects = {column.name: i for i, column in enumerate(self.columns)}
        for readout, (name, _, local, curved, _) in zip(readouts[0], self.parameters, strict=True):
            readout["kind"] = layout.LINEAR if curved is None else curved
            chosen = dict(self.constant) if curved is not None else {}
            if local is not None:
                chosen[local] = self.constant[local]
            elif name in effects:
                chosen[self.columns[effects[name]].local] = effects[name]
            readout["row"][list(chosen.values())] = 1.0
        return readouts

    def _rows(self, means: Floats) -> Floats:
        """The row of the design at which each parameter is read."""
        rows, means = self._readouts["row"][0, :, : self.size], np.asarray(means)
        for k, i in enumerate(self.centred):
            constant = rows[..., [self.constant[self.columns[i].local]]]
            rows = rows + constant * means[..., k, None, None] * (np.arange(self.size) == i)
        return rows

    def coefficients(self, values: Mapping[str, Numbers], means: Floats) -> Floats:
        """The coefficients of the design at given parameter values."""
        free = [p.domain.unbounded(np.asarray(values[p.name], float)) for p in self.parameters]
        return self.theta_of(np.stack(np.broadcast_arrays(*free), axis=-1), means)

    def theta_of(self, free: Floats, means: Floats) -> Floats:
        """The coefficients, from the unbounded parameters."""
        given = dict(zip(self.names, np.moveaxis(free, -1, 0), strict=True))
        own = [given[row[0]] for row in self.chart.PARAMETERS]
        at_zero = {p.local: given[p.name] for p in self.parameters}
        at_zero |= self.chart.baselines(own) if hasattr(self.chart, "baselines") else {}
        theta = np.empty(np.shape(free))
        for i, (local, name, factors, *_) in enumerate(self.columns):
            theta[..., i] = given[name] if factors else at_zero[local]
            if factors and (k := self.parameters[self.names.index(name)].curved) is not None:
                theta[..., i] = self.chart.baselines([*own[:k], given[name], *own[k + 1 :]])[local]
        for k, i in enumerate(self.centred):
            shift = theta[..., i] * np.asarray(means)[..., k]
            theta[..., self.constant[self.columns[i].local]] -= shift
        return theta

    def unbounded(self, theta: Floats, means: Floats) -> tuple[Floats, Floats]:
        """The unbounded parameters, and their Jacobian: parameters x coefficients."""
        return self._chain(theta, means, None)

    def chain(self, theta: Floats, means: Floats) -> tuple[Floats, Floats, Floats]:
        """The same, and their second derivatives."""
        second = np.zeros((*np.shape(theta), self.size, self.size))
        return *self._chain(theta, means, second), second

    def _chain(self, theta: Floats, means: Floats, second: Floats | None) -> tuple[Floats, Floats]:
        theta, rows = np.asarray(theta), self._rows(means)

        def read(x: Floats) -> Floats:
            """Rows times theta, with the rows' axis first."""
            found = theta @ x.T if x.ndim == 2 else (x @ theta[..., None])[..., 0]
            return np.moveaxis(found, -1, 0)

        # The points' axes go last, so that each derivative is written in one run.
        value = read(rows).copy()
        first = np.empty((self.size, *value.shape))
        np.moveaxis(first, (0, 1), (-2, -1))[...] = rows
        owners = np.arange(self.locals)[:, None] == self.owner
        for k, parameter in enumerate(self.parameters):
            if parameter.curved is None:
                continue
            x = rows[..., k, None, :] * owners
            found = self.chart.curved_arrays(read(x))[parameter.curved]
            value[k] = found[()]
            for i, a in enumerate(self.owner.tolist()):
                first[k, i] *= found.get((a,), 0.0)
                if second is not None:
                    for j, b in enumerate(self.owner.tolist()):
                        second[..., k, i, j] = found.get((a, b), 0.0) * x[..., a, i] * x[..., b, j]
        return np.moveaxis(value, 0, -1), np.moveaxis(first, (0, 1), (-2, -1))


def _within(value: object, domain: Domain, where: str) -> float:
    if isinstance(value, bool) or not (isinstance(value, Real) and domain.holds(float(value))):
        raise InputError(f"{where} must be a number that is {domain}, and is {value!r}.")
    return float(value)
