"""A model's log-likelihood for one unit, as the formula tools hold it.

A unit's term is written in the model's parameters and in these symbols:

    t         the time at which the unit failed or was last seen running
    tau       the time of the switch or the step
    stress    a named model's stress, and `c_star`, its geometric mean over all units
    x_COLUMN  a general model's stress, since the bare column name is its coefficient

In a step test a stress has the suffix `_1` before the step and `_2` after it. Where a parameter
already has one of these names, the data's symbol gains a trailing underscore.
"""

from collections.abc import Collection, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from numbers import Real

import sympy as sp

from altkit_derive.models.statements import Bounds, DefinitionError, scale

from .numerics import Effort, evaluate

# For each design, the suffix that names the kinds of unit in each of its stages.
DESIGNS = {
    "constant": ("",),
    "step": ("", "_after"),
    "palt": ("", "_after"),
    "two_groups": ("", "_accelerated"),
}


@dataclass(frozen=True)
class Stage:
    """A unit's life as seen under one stress. Failures come at times `t` from `low` to `high`."""

    t: sp.Symbol
    log_density: sp.Expr
    log_survival: sp.Expr
    low: sp.Expr = sp.S.Zero
    high: sp.Expr = sp.oo

    @cached_property
    def symbols(self) -> set[sp.Symbol]:
        """All but the time."""
        return sp.Tuple(self.log_survival, self.low, self.high).free_symbols - {self.t}

    def survival(self, time: sp.Expr) -> sp.Expr:
        return sp.exp(self.log_survival.xreplace({self.t: time}))

    def replaced(self, values: Mapping[sp.Symbol, sp.Expr]) -> "Stage":
        parts = self.log_density, self.log_survival, self.low, self.high
        return Stage(self.t, *(sp.S(part.xreplace(values)) for part in parts))


@dataclass(frozen=True)
class Likelihood:
    """A model at its first stress, and the factor by which its second stress hastens failure."""

    name: str
    design: str
    parameters: tuple[sp.Symbol, ...]
    first: Stage
    tau: sp.Symbol
    pace: sp.Expr
    stresses: Mapping[sp.Symbol, str]  # each with the column that it stands for
    covariates: Mapping[sp.Symbol, sp.Expr]  # g(stress), named so that it can be printed once
    ranges: Mapping[sp.Symbol, Bounds]  # moderate values of all but the times
    domains: Mapping[sp.Symbol, Bounds]  # of the parameters
    on_hazard: bool = False  # the pace multiplies the hazard, and not the speed of time
    defective: bool = False
    log_scale: sp.Symbol | None = None  # the intercept, if it is the log of the time scale
    fixed: Mapping[sp.Symbol, sp.Expr] = field(default_factory=dict)

    @property
    def t(self) -> sp.Symbol:
        return self.first.t

    @property
    def switch_times(self) -> list[sp.Symbol]:
        return [self.tau] if self.switches else []

    @property
    def switches(self) -> bool:
        return self.design in ("step", "palt")

    @cached_property
    def stages(self) -> dict[str, Stage]:
        """By the suffix of their units: the first, then any after the switch or in group two."""
        stages = [self.first] if self.design == "constant" else [self.first, self._second()]
        pairs = zip(DESIGNS[self.design], stages, strict=True)
        return {suffix: stage.replaced(self.covariates) for suffix, stage in pairs}

    def _second(self) -> Stage:
        first, t, pace = self.first, self.t, self.pace
        change = self.tau if self.switches else sp.S.Zero
        if self.on_hazard:
            spent = first.log_survival.xreplace({t: change}) if self.switches else 0
            log_survival = spent + pace * (first.log_survival - spent)
            log_density = log_of(pace) + first.log_density - first.log_survival + log_survival
            return Stage(t, log_density, log_survival, change or first.low, first.high)
        later = first.replaced({t: change + pace * (t - change)})
        high = first.high if first.high == sp.oo else change + (first.high - change) / pace
        log_density = later.log_density + log_of(pace)
        return Stage(t, log_density, later.log_survival, change or first.low / pace, high)

    @property
    def terms(self) -> dict[str, sp.Expr]:
        """The log-likelihood of each kind of unit whose time is known."""
        return {
            kind + suffix: term
            for suffix, stage in self.stages.items()
            for kind, term in (("failed", stage.log_density), ("censored", stage.log_survival))
        }

    @cached_property
    def whole_line(self) -> bool:
        """Whether some of the distribution lies below zero, as the normal's does."""
        stage = self.stages[""]
        point = {symbol: 0.4 * low + 0.6 * high for symbol, (low, high) in self.ranges.items()}
        near, nearer = (
            evaluate(stage.log_survival, {**point, self.t: time}, Effort(60))
            for time in ("1e-150", "1e-300")
        )
        noise = 1e-6 if stage.log_survival.has(sp.Integral) else 1e-40
        return stage.low == 0 and bool(abs(near - nearer) < 1e-9 * (abs(near) - noise))

    def holding(self, fixed: Mapping[str, float]) -> "Likelihood":
        """With these parameters at given values, and no longer parameters."""
        if not isinstance(fixed, Mapping):
            raise DefinitionError('fixed must be a mapping, like {"intercept": 0}.')
        named, values = {p.name: p for p in self.parameters}, {}
        for name, value in fixed.items():
            if (symbol := named.get(str(name))) is None:
                raise DefinitionError(f"fixed: {name!r} is not a parameter. Use {listed(named)}.")
            low, high = self.domains[symbol]
            numeric = isinstance(value, Real) or (isinstance(value, sp.Expr) and value.is_number)
            if not (numeric and sp.S(value).is_real and low < value < high):
                raise DefinitionError(
                    f"fixed: {name} is {value!r}. It must be a number between {low:g} and {high:g}."
                )
            values[symbol] = as_typed(sp.S(value))
        if len(values) == len(named):
            raise DefinitionError("fixed names every parameter, which leaves none to estimate.")
        free = tuple(p for p in self.parameters if p not in values)
        held = self._with(values, free, {})
        if sp.Tuple(held.first.log_density, held.first.log_survival).has(sp.nan, sp.zoo):
            raise DefinitionError(
                f"fixed: the formula of {self.name} has only a limit at these values. Use the "
                "distribution that it tends to there."
            )
        return held

    @property
    def has_scale(self) -> bool:
        """Whether the name `scale` is free to stand for exp(intercept)."""
        names = map(str, [*self.parameters, *self.fixed])
        return self.log_scale is not None and not self.stresses and "scale" not in names

    def in_scale(self) -> "Likelihood":
        """With the parameter `scale` in place of its log, the intercept, if there is one."""
        if self.log_scale not in self.parameters or not self.has_scale:
            return self
        free = tuple(scale if p == self.log_scale else p for p in self.parameters)
        changed = self._with({self.log_scale: sp.log(scale)}, free, {scale: (0.45, 2.55)})
        return replace(changed, domains={**self.domains, scale: (0, float("inf"))})

    def _with(
        self,
        values: Mapping[sp.Symbol, sp.Expr],
        parameters: tuple[sp.Symbol, ...],
        ranges: Mapping[sp.Symbol, Bounds],
    ) -> "Likelihood":
        return replace(
            self,
            parameters=parameters,
            first=self.first.replaced(values),
            pace=sp.S(self.pace.xreplace(values)),
            ranges={s: span for s, span in {**self.ranges, **ranges}.items() if s not in values},
            fixed={s: value.xreplace(values) for s, value in self.fixed.items()} | dict(values),
        )


def as_typed(number: sp.Expr) -> sp.Expr:
    """A short decimal, such as 273.15, is meant exactly. A long one has been rounded."""
    if isinstance(number, sp.Float) and len(short := f"{float(number):.15g}") < 12:
        return sp.Rational(short)
    return number


def listed(names: Collection[object]) -> str:
    return ", ".join(repr(str(name)) for name in names)


def unused(name: str, taken: Collection[object]) -> str:
    """The name, with as many trailing underscores as keep it apart from those taken."""
    return unused(name + "_", taken) if name in map(str, taken) else name


def log_of(expr: sp.Expr) -> sp.Expr:
    """The log of a positive product, with each factor that must be positive taken out."""
    taken_out, rest = [], []
    factors = [factor.as_base_exp() for factor in sp.Mul.make_args(expr)]
    rooted = {base for base, power in factors if not power.is_integer}
    for base, power in factors:
        if base.is_positive or base in rooted:
            taken_out.append(power * sp.log(base))
        else:
            rest.append(base**power)
    return sp.Add(*taken_out, sp.log(sp.Mul(*rest)))
