"""A model's columns of the design, and its rows for given stresses."""

from collections.abc import Callable, Mapping
from functools import partial, reduce
from itertools import product
from numbers import Real
from operator import mul
from typing import NamedTuple

import numpy as np

from altkit._arrays import Floats, Numbers
from altkit._engine import layout
from altkit._errors import InputError, choices

from .domain import REAL, Domain
from .family import family_of
from .model import Model, spec_of
from .relations import links
from .spec import ACCELERATED, RelationKey

Levels = tuple[tuple[str, tuple[str, ...]], ...]  # the labels of each categorical factor
Factors = tuple[tuple[str, Callable[[Numbers], Numbers]], ...]


class Column(NamedTuple):
    """The product of functions of stresses. With none, it is its local's constant."""

    local: int
    name: str = ""
    factors: Factors = ()
    centred: bool = False
    unit: str = ""  # of its coefficient


def label_of(value: object) -> str:
    """A categorical level as text, so that 2, 2.0 and "2" are the same level."""
    return f"{value:.15g}" if isinstance(value, float) else str(value)


class Design:
    """Each column, times its coefficient, adds to one local scalar. See `layout`."""

    def __init__(self, model: Model, palt: bool, levels: Levels) -> None:
        self.model, self.spec, self.levels = model, spec_of(model), dict(levels)
        self.chart = self.spec.source.module
        self.family = family_of(self.spec.kernels)
        self.locals = layout.FIRST_SHAPE + len(self.family.shape_names)
        self.offset_local: int = self.family.kernels.ACTS_ON
        self.domains = dict.fromkeys(self.spec.numeric, REAL)
        self.offsets: list[tuple[str, Callable[[Numbers], Numbers]]] = []

        if self.spec.named:
            self.effects = [
                Column(local, name, ((stress, g),), centred)
                for name, _, _, local, stress, g, centred in self.chart.EFFECTS
            ]
            self.shape_effects = []
        else:
            self.effects, self.shape_effects = self._effects(), self._shape_effects()
            if palt:
                speeding = ((ACCELERATED, np.negative),)
                self.effects.append(Column(self.offset_local, "acceleration", speeding))
                self.domains[ACCELERATED] = REAL
        every = [0, *range(layout.FIRST_SHAPE, self.locals)]
        constants = [Column(local) for local in every if local not in self.family.kernels.BARE]
        self.columns = sorted(constants + self.effects + self.shape_effects, key=lambda c: c.local)
        self.size = len(self.columns)
        self.owner = np.array([column.local for column in self.columns], int)
        self.in_scale = self.owner == 0  # the columns of the time scale
        self.constant = {c.local: i for i, c in enumerate(self.columns) if not c.factors}
        self.centred = [i for i, column in enumerate(self.columns) if column.centred]
        self.stresses = [*self.domains, *self.levels]
        self.palt = ACCELERATED in self.domains if self.spec.named else palt
        self.shapes_follow_stress = any(c.local and c.factors for c in self.columns)
        self.multiplies_hazard = self.spec.rewriting.acts_on == "hazard" and bool(self.effects)
        self._check()

    def _check(self) -> None:
        if self.size > layout.MAX_PARAMETERS - 1:
            raise InputError(
                f"The model has {self.size} parameters, and {layout.MAX_PARAMETERS - 1} is the "
                "most. Merge some levels of a categorical factor, or fit groups apart."
            )
        if not self.size:
            raise InputError(f"{self.model} has no parameter. Leave out intercept=False.")
        if self.spec.rewriting.acts_on == "location":
            found = {"a PALT": self.palt, "Eyring's offset": self.offsets}
            for name, present in (found | {"shape_stress": self.spec.shape_stress}).items():
                if present:
                    raise InputError(
                        f'acts_on="location" cannot be combined with {name}. '
                        "Let stress act on time, which is the default."
                    )

    def require_changing_stress(self) -> None:
        """Raise unless the model says what happens when stress changes during a unit's life."""
        if self.spec.rewriting.acts_on == "location" or self._moves_a_shape:
            raise InputError(
                f"In {self.model}, stress acts on a shape or a location. When stress changes "
                "during a test, it must act on the time scale or on the hazard alone."
            )
        if self.multiplies_hazard and (self.spec.rewriting.defective or self._moves_time):
            other = "defective" if self.spec.rewriting.defective else "shape_stress"
            raise InputError(
                f'acts_on="hazard" cannot be combined with {other} when stress changes during a '
                "test. Let stress act on time, which is the default."
            )

    @property
    def _moves_a_shape(self) -> bool:
        return any(c.local for c in (self.effects if self.spec.named else self.shape_effects))

    @property
    def _moves_time(self) -> bool:
        return any(not column.local for column in self.shape_effects)

    def _expand(self, column: str, relation: RelationKey) -> list[tuple[str, Factors]]:
        """The named columns of one stress. A factor's first label is its baseline."""
        if relation is None:
            others = list(enumerate(self.levels[column]))[1:]
            return [
                (f"{column}[{label}]", ((column, partial(np.equal, code)),))
                for code, label in others
            ]
        link, known = links(relation[0])[relation[1]], self.domains[column]
        self.domains[column] = Domain(
            max(known.low, link.domain.low), min(known.high, link.domain.high)
        )
        return [(column, ((column, link.g),))]

    def _effects(self) -> list[Column]:
        expanded, units = {}, {}
        for column, relation in self.spec.stress:
            expanded[column] = self._expand(column, relation)
            if relation is not None:
                link = links(relation[0])[relation[1]]
                if link.offset:
                    self.offsets.append((column, link.offset))
                if self.spec.rewriting.acts_on != "location":
                    units[column] = link.coefficient_unit
        effects = []
        for columns in [*((column,) for column in expanded), *self.spec.interactions]:
            for parts in product(*(expanded[column] for column in columns)):
                name, factors = ":".join(n for n, _ in parts), sum((f for _, f in parts), ())
                effects.append(Column(self.offset_local, name, factors, unit=units.get(name, "")))
        return effects

    def _shape_effects(self) -> list[Column]:
        local = {row[0]: row[3] for row in self.chart.PARAMETERS}
        if "intercept" in local and not self.family.kernels.ADDED_INTERCEPT:
            local.setdefault("scale", 0)
        local.pop("intercept", None)
        effects = []
        for shape, pairs in self.spec.shape_stress:
            if shape not in local:
                raise InputError(
                    f"{self.spec.name} has no shape {shape!r}. {choices(shape, local)}"
                )
            for pair in pairs:
                effects += [Column(local[shape], f"{shape}~{n}", f) for n, f in self._expand(*pair)]
        return effects

    @np.errstate(all="ignore")
    def design(self, stress: Mapping[str, Numbers], shape: tuple[int, ...] = ()) -> Floats:
        """Rows of the design, with the offset last. A stress out of its domain gives NaN."""
        design = np.empty((*shape, self.size + 1))
        design.fill(1.0)
        for i, column in enumerate(self.columns):
            if column.factors:
                design[..., i] = reduce(mul, [g(stress[name]) for name, g in column.factors])
        total = sum([offset(stress[name]) for name, offset in self.offsets])
        for name, domain in self.domains.items():
            total = np.where(domain.holds(stress[name]), total, np.nan)
        design[..., -1] = total
        return design

    def complaint(self, stress: Mapping[str, Numbers]) -> str:
        """Why one combination of stresses has no row in the design."""
        for name, domain in self.domains.items():
            if not domain.holds(stress[name]):
                relation = self.model.stress.get(name, self.model.name)
                return f"{name} is {stress[name]:g}, and {relation} needs it to be {domain}."
        shown = ", ".join(f"{name} = {stress[name]:g}" for name in self.domains)
        return f"the relation of {self.model.name} has no value at {shown}."

    def condition(self, given: Mapping[str, object] | None, where: str) -> dict[str, float]:
        """Check one value for each stress, and code the labels. A PALT defaults to use."""
        if given is not None and not isinstance(given, Mapping):
            raise InputError(f"{where} must map each stress to its value.")
        stated = {**({ACCELERATED: False} if self.palt else {}), **(given or {})}
        for name in stated:
            if name not in self.stresses:
                raise InputError(
                    f"{where}: {name!r} is no stress of the model. {choices(name, self.stresses)}"
                )
        if missing := [name for name in self.stresses if name not in stated]:
            raise InputError(f"{where}: give a value for {missing[0]}.")
        found = {name: self._coded(name, stated[name], where) for name in self.stresses}
        if not np.isfinite(self.design(found)).all():
            raise InputError(f"{where}: {self.complaint(found)}")
        return found

    def _coded(self, name: str, value: object, where: str) -> float:
        if name in self.levels:
            label = label_of(value)
            if label not in self.levels[name]:
                raise InputError(
                    f"{where}: {name} has no level {label!r}. {choices(label, self.levels[name])}"
                )
            return np.float64(self.levels[name].index(label))
        switch = self.palt and name == ACCELERATED
        if not isinstance(value, Real | np.bool_) or (switch and value not in (0, 1)):
            wanted = "true or false" if switch else "a number"
            raise InputError(f"{where}: {name} must be {wanted}, and is {value!r}.")
        return np.float64(value)
