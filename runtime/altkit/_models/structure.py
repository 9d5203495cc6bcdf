"""A model laid out for the engine: its columns of the design, and its reported parameters."""

import ctypes
from collections.abc import Callable, Mapping
from functools import cached_property, lru_cache
from itertools import product
from numbers import Real
from typing import Any, NamedTuple

import numpy as np

from altkit._engine import layout
from altkit._errors import InputError, choices

from .domain import POSITIVE, REAL, Domain
from .family import family_of
from .model import ACCELERATED, Model, RelationKey
from .relations import links
from .sources import Source

Levels = tuple[tuple[str, tuple[str, ...]], ...]  # the labels of each categorical factor
Factors = tuple[tuple[str, Callable[[Any], Any]], ...]

_SUMS = ctypes.CFUNCTYPE(None, *[ctypes.c_void_p] * 6)


class Column(NamedTuple):
    """The product of functions of stresses. With none, it is its local's constant."""

    local: int
    name: str = ""
    factors: Factors = ()
    centred: bool = False


class Parameter(NamedTuple):
    name: str
    domain: Domain
    local: int | None = None  # the local that it is at zero stress
    curved: int | None = None  # or its number in the `curved` kernel; with neither, a coefficient


def label_of(value: Any) -> str:
    """A categorical level as text, so that 2, 2.0 and "2" are the same level."""
    return f"{value:.15g}" if isinstance(value, float) else str(value)


class Structure:
    def __init__(self, model: Model, palt: bool, levels: Levels) -> None:
        self.model, self.levels = model, dict(levels)
        self.chart = model._source.module
        self.family = family_of(Source(self.chart.KERNEL) if model._named else model._source)
        self.locals = layout.FIRST_SHAPE + len(self.family.shape_names)
        self.domains = dict.fromkeys(model._numeric, REAL)
        self.offsets: list[tuple[str, Callable[[Any], Any]]] = []

        own = [
            Parameter(name, Domain(low, high), local, number if local is None else None)
            for number, (name, low, high, local) in enumerate(self.chart.PARAMETERS)
        ]
        if model._named:
            effects = [Column(e[3], e[0], ((e[4], e[5]),), e[6]) for e in self.chart.EFFECTS]
            found = {p.name: p for p in own}
            found |= {e[0]: Parameter(e[0], Domain(e[1], e[2])) for e in self.chart.EFFECTS}
            self.parameters = [found[name] for name in self.chart.ORDER]
        else:
            effects = self._general_effects(own)
            first = [p for p in own if p.name == "intercept"]
            self.parameters = first + [Parameter(c.name, REAL) for c in effects if not c.local]
            self.parameters += own[len(first) :] + [
                Parameter(c.name, REAL) for c in effects if c.local
            ]
            if palt:
                effects.append(Column(0, "acceleration", ((ACCELERATED, np.negative),)))
                self.parameters.append(Parameter("acceleration", POSITIVE))
                self.domains[ACCELERATED] = REAL

        scale = [] if self.family.location else [0]
        constants = [Column(a) for a in [*scale, *range(layout.FIRST_SHAPE, self.locals)]]
        self.columns = sorted(constants + effects, key=lambda column: column.local)
        self.size = len(self.columns)
        self.owner = np.array([column.local for column in self.columns])
        self._slope_of_column = np.maximum(self.owner - 1, 0)
        self._signs = np.where(self.owner, 1.0, -1.0)  # log exposure falls as log scale rises
        self.constant = {c.local: i for i, c in enumerate(self.columns) if not c.factors}
        self.names = [parameter.name for parameter in self.parameters]
        self.stresses = [*self.domains, *self.levels]
        self.palt = ACCELERATED in self.domains
        self.centred = [i for i, column in enumerate(self.columns) if column.centred]
        self.shapes_follow_stress = any(column.local for column in effects)
        if repeated := [name for name in self.names if self.names.count(name) > 1]:
            raise InputError(f"Two parameters would be named {repeated[0]!r}. Rename the column.")
        if self.size > layout.MAX_PARAMETERS - 1:
            raise InputError(
                f"The model has {self.size} parameters, and {layout.MAX_PARAMETERS - 1} is the "
                "most. Merge some levels of a categorical factor, or fit groups apart."
            )

    def __reduce__(self) -> tuple[Any, ...]:
        return structure_of, (self.model, self.palt, tuple(self.levels.items()))

    def _expand(self, column: str, relation: RelationKey) -> list[tuple[str, Factors]]:
        """The named columns of one stress. A factor's first label is its baseline."""
        if relation is None:
            others = list(enumerate(self.levels[column]))[1:]
            return [
                (f"{column}[{label}]", ((column, lambda x, code=code: x == code),))  # type: ignore[misc]
                for code, label in others
            ]
        link, known = links(relation[0])[relation[1]], self.domains[column]
        self.domains[column] = Domain(
            max(known.low, link.domain.low), min(known.high, link.domain.high)
        )
        return [(column, ((column, link.g),))]

    def _general_effects(self, own: list[Parameter]) -> list[Column]:
        model, expanded = self.model, {}
        for column, relation in model._stress:
            expanded[column] = self._expand(column, relation)
            if relation is not None and (offset := links(relation[0])[relation[1]].offset):
                self.offsets.append((column, offset))
        effects = [
            Column(0, ":".join(name for name, _ in parts), sum((f for _, f in parts), ()))
            for columns in [*((column,) for column in expanded), *model._interactions]
            for parts in product(*(expanded[column] for column in columns))
        ]
        shapes = {p.name: p.local for p in own if p.local}
        for shape, pairs in model._shape_stress:
            if shape not in shapes:
                raise InputError(f"{model.name} has no shape {shape!r}. {choices(shape, shapes)}")
            for pair in pairs:
                effects += [
                    Column(shapes[shape], f"{shape}~{n}", f) for n, f in self._expand(*pair)
                ]
        return effects

    def design(self, stress: Mapping[str, Any], shape: tuple[int, ...] = ()) -> Any:
        """Rows of the design, with the offset last. A stress out of its domain gives NaN."""
        design = np.empty((*shape, self.size + 1))
        design[..., :-1], design[..., -1] = 1.0, 0.0
        with np.errstate(all="ignore"):
            for i, column in enumerate(self.columns):
                for name, g in column.factors:
                    design[..., i] *= g(stress[name])
            for name, offset in self.offsets:
                design[..., -1] += offset(stress[name])
            for name, domain in self.domains.items():
                np.copyto(design[..., -1], np.nan, where=np.logical_not(domain.holds(stress[name])))
        return design

    def complaint(self, stress: Mapping[str, Any]) -> str:
        """Why one combination of stresses has no row in the design."""
        for name, domain in self.domains.items():
            if not domain.holds(stress[name]):
                relation = self.model.stress.get(name, self.model.name)
                return f"{name} is {stress[name]:g}, and {relation} needs it to be {domain}."
        shown = ", ".join(f"{name} = {stress[name]:g}" for name in self.domains)
        return f"the relation of {self.model.name} has no value at {shown}."

    def condition(self, given: Mapping[str, Any] | None, where: str) -> dict[str, Any]:
        """Check one value for each stress, and code the labels. A PALT defaults to use."""
        if given is not None and not isinstance(given, Mapping):
            raise InputError(f"{where} must map each stress to its value.")
        given = ({ACCELERATED: False} if self.palt else {}) | dict(given or {})
        for name in given:
            if name not in self.stresses:
                raise InputError(
                    f"{where}: {name!r} is no stress of the model. {choices(name, self.stresses)}"
                )
        if missing := [name for name in self.stresses if name not in given]:
            raise InputError(f"{where}: give a value for {missing[0]}.")
        found = {name: self._coded(name, given[name], where) for name in self.stresses}
        if not np.isfinite(self.design(found)).all():
            raise InputError(f"{where}: {self.complaint(found)}")
        return found

    def _coded(self, name: str, value: Any, where: str) -> Any:
        if name in self.levels:
            label = label_of(value)
            if label not in self.levels[name]:
                raise InputError(
                    f"{where}: {name} has no level {label!r}. {choices(label, self.levels[name])}"
                )
            return np.float64(self.levels[name].index(label))
        if not isinstance(value, Real | np.bool_) or (name == ACCELERATED and value not in (0, 1)):
            wanted = "true or false" if name == ACCELERATED else "a number"
            raise InputError(f"{where}: {name} must be {wanted}, and is {value!r}.")
        return np.float64(value)

    def checked(self, values: Any, where: str, whole: bool) -> dict[str, float]:
        """Parameter values, in the model's order, each within its domain."""
        if not isinstance(values, Mapping):
            raise InputError(f"{where} must map parameters to values: {', '.join(self.names)}.")
        for name in values:
            if name not in self.names:
                raise InputError(
                    f"{where}: there is no parameter {name!r}. {choices(name, self.names)}"
                )
        for name, domain, *_ in self.parameters:
            if name in values:
                value = values[name]
                if isinstance(value, bool) or not (isinstance(value, Real) and domain.holds(value)):
                    raise InputError(
                        f"{where}.{name} must be a number that is {domain}, and is {value!r}."
                    )
            elif whole:
                raise InputError(
                    f"{where}.{name} is missing. The model needs {', '.join(self.names)}."
                )
        return {name: float(values[name]) for name in self.names if name in values}

    def readouts(self, means: Any) -> Any:
        """Each parameter as a readout, by data set. `means` are those of the centred columns."""
        if not self.centred:
            return self._readouts
        readouts = np.repeat(self._readouts, len(means), axis=0)
        for i, mean in zip(self.centred, np.transpose(means), strict=True):
            constant = readouts["row"][..., self.constant[self.columns[i].local]]
            readouts["row"][..., i] += constant * mean[:, None]
        return readouts

    @cached_property
    def _readouts(self) -> Any:
        readouts = np.zeros((1, self.size), layout.READOUT)
        effects = {column.name: i for i, column in enumerate(self.columns)}
        for readout, (name, _, local, curved) in zip(readouts[0], self.parameters, strict=True):
            readout["kind"] = layout.LINEAR if curved is None else curved
            if curved is not None:
                readout["row"][list(self.constant.values())] = 1.0
            else:
                readout["row"][effects[name] if local is None else self.constant[local]] = 1.0
        return readouts

    def coefficients(self, values: Mapping[str, float], means: Any) -> Any:
        """The coefficients of the design at given parameter values."""
        free = {p.name: p.domain.unbounded(values[p.name]) for p in self.parameters}
        at_zero = {p.local: free[p.name] for p in self.parameters}
        if hasattr(self.chart, "baselines"):
            at_zero = self.chart.baselines([free[row[0]] for row in self.chart.PARAMETERS])
        theta = np.array([free[c.name] if c.factors else at_zero[c.local] for c in self.columns])
        for i, mean in zip(self.centred, means, strict=True):
            theta[self.constant[self.columns[i].local]] -= theta[i] * mean
        return theta

    def chain(self, theta: Any, means: Any) -> tuple[Any, Any, Any]:
        """The unbounded parameters, with their first and second derivatives in the coefficients."""
        readouts = self.readouts(np.atleast_2d(means))[0]
        first, second = readouts["row"][:, : self.size].copy(), np.zeros((self.size,) * 3)
        value = first @ theta
        for k in np.flatnonzero(readouts["kind"] >= 0):
            x, span = first[k].copy(), np.array([readouts["kind"][k]])
            local = np.bincount(self.owner, x * theta, self.locals)
            lower = np.tril_indices(self.locals + 1)
            packed, out = np.zeros(len(lower[0])), np.zeros((self.locals + 1,) * 2)
            kernel = _SUMS(self.chart.curved.address)
            kernel(local.ctypes.data, 0, 0, 0, span.ctypes.data, packed.ctypes.data)
            out[lower] = out[lower[::-1]] = packed
            value[k], first[k] = out[0, 0], x * out[self.owner + 1, 0]
            second[k] = np.outer(x, x) * out[np.ix_(self.owner + 1, self.owner + 1)]
        return value, first, second

    def local_values(self, theta: Any, x: Any) -> tuple[Any, list[Any]]:
        """The log time scale and the shapes, for coefficients and rows of the design."""
        found = (x[..., :-1] * theta) @ self._ownership
        shapes = [found[..., a] for a in range(layout.FIRST_SHAPE, self.locals)]
        return found[..., 0] + x[..., -1], shapes

    @cached_property
    def _ownership(self) -> Any:
        return np.eye(self.locals)[self.owner]

    def through_exposure(self, slopes: Any, x: Any) -> Any:
        """The gradient in the coefficients, from slopes in log exposure and in the shapes."""
        by_column = slopes[self._slope_of_column].transpose(*range(1, slopes.ndim), 0)
        return by_column * (x[..., :-1] * self._signs)

    def log_hazard(self, theta: Any, x: Any, log_time: Any) -> tuple[Any, Any]:
        """The log cumulative hazard at constant stress, and its gradient."""
        eta, shapes = self.local_values(theta, x)
        survival = self.family.curves(log_time - eta, shapes)[0]
        with np.errstate(all="ignore"):
            return np.log(-survival[0]), self.through_exposure(survival[1:] / survival[0], x)

    def log_quantile(self, theta: Any, x: Any, p: Any) -> tuple[Any, Any]:
        """The log of a quantile at constant stress, and its gradient. NaN if it is below zero."""
        eta, shapes = self.local_values(theta, x)
        with np.errstate(all="ignore"):
            u = np.log(self.family.exposure(np.zeros_like(eta) - np.log1p(-p), shapes))
            survival = self.family.curves(u, shapes)[0]
            return eta + u, self.through_exposure(-survival[1:] / survival[1], x)


@lru_cache(maxsize=256)
def structure_of(model: Model, palt: bool, levels: Levels) -> Structure:
    return Structure(model, palt, levels)
