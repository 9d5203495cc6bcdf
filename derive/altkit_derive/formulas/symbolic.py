"""Any model's log-likelihood for one unit, derived from its statement.

A unit's term is written in the model's parameters and in these symbols:

    t         the time at which the unit failed or was last seen running
    tau       the time of the switch or the step
    stress    a named model's stress, and `c_star`, its geometric mean over all units
    x_COLUMN  a general model's stress, since the bare column name is its coefficient

In a step test a stress has the suffix `_1` before the step and `_2` after it. Where a parameter
already has one of these names, the data's symbol gains a trailing underscore.
"""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field
from math import exp, inf, prod

import sympy as sp

from altkit_derive.models import statements
from altkit_derive.models.named_models import NAMED_MODELS
from altkit_derive.models.statements import (
    Bounds,
    DefinitionError,
    Distribution,
    NamedModel,
    Relation,
)

DESIGNS = ("constant", "step", "palt")


@dataclass(frozen=True)
class GeneralModel:
    """A distribution with log(time scale) = intercept + sum of coefficient * g + offset.

    A level of a categorical column is a column of its own, with the linear relation.
    """

    distribution: Distribution
    relations: Mapping[str, Relation] = field(default_factory=dict)
    has_intercept: bool = True  # ignored for a distribution with a `scale`, which always has one
    design: str = "constant"
    interactions: Sequence[tuple[str, ...]] = ()  # ("a", "b") adds the coefficient `a:b`
    # {"shape": {"volts": power}} adds `shape~volts` * g to the log of `shape`.
    parameter_relations: Mapping[str, Mapping[str, Relation]] = field(default_factory=dict)


AnyModel = str | NamedModel | GeneralModel


@dataclass(frozen=True)
class Likelihood:
    """A model at its first stress, and how much faster life is used up at its second."""

    name: str
    design: str
    parameters: tuple[sp.Symbol, ...]
    t: sp.Symbol
    tau: sp.Symbol
    log_density: sp.Expr
    log_survival: sp.Expr
    pace: sp.Expr
    stresses: Mapping[sp.Symbol, str]  # each with the column that it stands for
    covariates: Mapping[sp.Symbol, sp.Expr]  # g(stress), named so that it can be printed once
    ranges: Mapping[sp.Symbol, Bounds]  # values at which no part of a term swamps the others

    @property
    def terms(self) -> dict[str, sp.Expr]:
        """The log-likelihood of each kind of unit. `_after` is after the switch or the step."""
        terms = {"failed": self.log_density, "censored": self.log_survival}
        if self.design != "constant":
            exposure = {self.t: self.tau + self.pace * (self.t - self.tau)}
            terms["failed_after"] = self.log_density.xreplace(exposure) + _log(self.pace)
            terms["censored_after"] = self.log_survival.xreplace(exposure)
        return {unit: term.xreplace(self.covariates) for unit, term in terms.items()}


def likelihood(model: AnyModel, design: str | None = None) -> Likelihood:
    """Derive a model's likelihood, for its own design unless another is given."""
    if isinstance(model, GeneralModel):
        return _general(model, design or model.design)
    named = {item.name: item for item in NAMED_MODELS}
    found = named.get(model) if isinstance(model, str) else model
    if not isinstance(found, NamedModel):
        raise DefinitionError(f"{model!r} is not a model. The named models are {listed(named)}.")
    return _named(found, design)


def listed(names: Collection[object]) -> str:
    return ", ".join(repr(str(name)) for name in names)


def unused(name: str, taken: Collection[object]) -> str:
    """The name, with as many trailing underscores as keep it apart from those taken."""
    return unused(name + "_", taken) if name in map(str, taken) else name


def _named(model: NamedModel, design: str | None) -> Likelihood:
    stress, accelerated = statements.stress, statements.accelerated
    used = sp.Tuple(*model.where.values()).free_symbols
    designs = ["palt"] if accelerated in used else ["constant"]
    scale = model.where.get(statements.scale, sp.S.One)
    # Exposure is cumulative only where the stress acts on nothing but the time scale.
    if scale.has(stress) and sum(value.has(stress) for value in model.where.values()) == 1:
        designs.insert(0 if "step" in model.name else 1, "step")
    design = design or designs[0]
    if design not in designs:
        raise DefinitionError(f"{model.name} has no {design!r} design. Use {listed(designs)}.")

    stresses = _levels("stress", design, model.parameters) if stress in used else []
    ends = (stresses or [stress])[0], (stresses or [stress])[-1]
    first, second = ({stress: level, accelerated: on} for on, level in enumerate(ends))
    where = {key: value.subs(first) for key, value in model.where.items()}
    pace = sp.powsimp(scale.subs(first) / scale.subs(second))
    # The papers' parameters often cancel once the time scale is multiplied out.
    log_density, log_survival = (
        min(form, sp.expand(form), key=lambda expr: len(set(sp.preorder_traversal(expr))))
        for form in _logs(model.distribution, statements.t, where)
    )
    tau = sp.Symbol(unused("tau", model.parameters), positive=True)
    ranges = {p: _inside((0, inf) if p.is_positive else (-inf, inf)) for p in model.parameters}
    ranges |= dict.fromkeys([*stresses, *used & {statements.c_star}], _inside((0, inf)))
    return Likelihood(
        model.name,
        design,
        model.parameters,
        statements.t,
        tau,
        log_density,
        log_survival,
        pace,
        dict.fromkeys(stresses, "stress"),
        {},
        ranges | {statements.t: (0.3, 0.9), tau: (0.95, 1.15)},
    )


def _general(model: GeneralModel, design: str) -> Likelihood:
    own = dict(model.distribution.parameters)
    has_scale = own.pop(statements.scale, None) is not None
    effects = _effects(model, design, own)
    intercept = [sp.Symbol("intercept", real=True)] * (has_scale or model.has_intercept)
    acceleration = [sp.Symbol("acceleration", positive=True)] * (design == "palt")
    on_scale = [coefficient for coefficient, (target, _) in effects.items() if target is None]
    on_others = [coefficient for coefficient in effects if coefficient not in on_scale]
    parameters = (*intercept, *on_scale, *own, *on_others, *acceleration)
    if len({p.name for p in parameters}) < len(parameters):
        raise DefinitionError(f"Two of the parameters {listed(parameters)} have the same name.")

    ranges = {p: _inside(bounds) for p, bounds in own.items()}
    ranges |= dict.fromkeys(intercept, (-0.5, 0.5)) | dict.fromkeys(acceleration, (0.5, 2.5))
    domains: dict[str, Bounds] = {}
    for _, factors in effects.values():
        for column, relation in factors:
            low, high = domains.get(column, relation.domain)
            domains[column] = max(low, relation.domain[0]), min(high, relation.domain[1])
    levels: dict[str, list[sp.Symbol]] = {}
    for column, domain in domains.items():
        levels[column] = _levels(f"x_{column}", design, [*parameters, *ranges])
        ranges |= dict.fromkeys(levels[column], _inside(domain))

    covariates: dict[sp.Expr, sp.Symbol] = {}

    def covariate(formula: sp.Expr, column: str, step: int) -> sp.Expr:
        value = formula.xreplace({statements.x: levels[column][step]})
        name = sp.Dummy(f"g{len(covariates):02}", real=True)
        return value if value.is_Atom else covariates.setdefault(value, name)

    def largest(formula: sp.Expr, column: str) -> float:
        ends = (formula.subs(statements.x, end) for end in ranges[levels[column][0]])
        return float(max(ends, key=abs))

    def predictor(target: sp.Symbol | None, step: int) -> sp.Expr:
        return sp.Add(
            *(
                coefficient * sp.Mul(*(covariate(r.g, column, step) for column, r in factors))
                for coefficient, (acts_on, factors) in effects.items()
                if acts_on == target
            )
        )

    for coefficient, (_, factors) in effects.items():
        size = abs(prod(largest(relation.g, column) for column, relation in factors)) or 1
        ranges[coefficient] = (-0.5 / size, 0.5 / size)
    first, second = (
        predictor(None, step)
        + sum(covariate(r.offset, c, step) for c, r in model.relations.items())
        for step in (0, -1)
    )
    t, tau = (sp.Symbol(unused(name, parameters), positive=True) for name in ("t", "tau"))
    where = {p: p * sp.exp(predictor(p, 0)) for p in own}
    where[statements.scale] = sp.exp(sum(intercept) + first)
    unit = exp(sum(largest(r.offset, column) for column, r in model.relations.items()))
    log_density, log_survival = _logs(model.distribution, t, where)
    return Likelihood(
        model.distribution.name,
        design,
        parameters,
        t,
        tau,
        log_density,
        log_survival,
        acceleration[0] if acceleration else sp.exp(sp.collect(first - second, on_scale)),
        {level: column for column in levels for level in levels[column]},
        {name: value for value, name in covariates.items()},
        ranges | {t: (0.3 * unit, 0.9 * unit), tau: (0.95 * unit, 1.15 * unit)},
    )


_Effect = tuple[sp.Symbol | None, list[tuple[str, Relation]]]


def _effects(
    model: GeneralModel, design: str, own: Collection[sp.Symbol]
) -> dict[sp.Symbol, _Effect]:
    """For each coefficient: what it acts on (None is the time scale) and the g that it takes."""
    if design not in DESIGNS:
        raise DefinitionError(f"The design {design!r} is unknown. Use {listed(DESIGNS)}.")
    if design == "step" and (model.parameter_relations or not model.relations):
        raise DefinitionError("A step test needs a stress, which may act only on the time scale.")
    effects: dict[str, _Effect] = {c: (None, [(c, r)]) for c, r in model.relations.items()}
    for columns in model.interactions:
        if missing := [column for column in columns if column not in model.relations]:
            raise DefinitionError(f"An interaction names {missing[0]!r}, which has no relation.")
        effects[":".join(columns)] = (None, [(c, model.relations[c]) for c in columns])
    positive = {p.name: p for p in own if p.is_positive}
    for name, relations in model.parameter_relations.items():
        if name not in positive:
            raise DefinitionError(
                f"A relation cannot act on {name!r}. It acts on the time scale or on a positive "
                f"parameter: {listed(positive) or 'this distribution has none'}."
            )
        effects |= {f"{name}~{c}": (positive[name], [(c, r)]) for c, r in relations.items()}
    return {sp.Symbol(name, real=True): effect for name, effect in effects.items()}


def _levels(name: str, design: str, taken: Collection[sp.Symbol]) -> list[sp.Symbol]:
    suffixes = ("_1", "_2") if design == "step" else ("",)
    return [sp.Symbol(unused(name + suffix, taken), real=True) for suffix in suffixes]


def _inside(domain: Bounds) -> Bounds:
    """A range of moderate values, well inside a domain."""
    low, high = domain
    if low < -2 and high > 2:
        return -1.5, 1.5
    width = min(high - low, 3)
    start = low if abs(low) <= abs(high) else high - width
    return start + 0.15 * width, start + 0.85 * width


def _logs(
    distribution: Distribution, t: sp.Symbol, where: Mapping[sp.Symbol, sp.Expr]
) -> tuple[sp.Expr, sp.Expr]:
    """The log density and the log survival, with the distribution's parameters replaced."""
    u, scale = sp.Dummy("u", positive=True), statements.scale
    survival = distribution.survival.xreplace({statements.t: u})
    if scale in distribution.parameters:
        survival = survival.xreplace({u: u * scale})
    density = sp.factor_terms(-survival.diff(u))
    time_scale = where.get(scale, sp.S.One)
    values = {**where, u: t / time_scale, sp.log(u): sp.log(t) - _log(time_scale)}
    log_density = sp.collect(_log(density), sp.log(u))
    return log_density.xreplace(values) - _log(time_scale), _log(survival).xreplace(values)


def _log(expr: sp.Expr) -> sp.Expr:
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
