"""Derive the likelihood of a named or a general model from its statements."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field
from math import prod

import sympy as sp

from altkit_derive.models import rewritings, statements
from altkit_derive.models.functions import prentice_density, prentice_survival, textbook
from altkit_derive.models.named_models import NAMED_MODELS
from altkit_derive.models.rewritings import Life
from altkit_derive.models.statements import (
    POSITIVE,
    REAL,
    Bounds,
    DefinitionError,
    Distribution,
    NamedModel,
    Relation,
    natural,
    unbounded,
)

from .likelihood import DESIGNS, Likelihood, Stage, listed, log_of, unused


@dataclass(frozen=True)
class GeneralModel:
    """A distribution with log(time scale) = intercept + sum of coefficient * g + offset.

    The other fields mean what they do in `altkit.Model`. A column among the `factors` is 0 or 1.
    """

    distribution: Distribution
    relations: Mapping[str, Relation] = field(default_factory=dict)
    has_intercept: bool = True
    design: str = "constant"
    interactions: Sequence[tuple[str, ...]] = ()  # ("a", "b") adds the coefficient `a:b`
    # {"shape": {"volts": power}} adds `shape~volts` * g to the unbounded form of `shape`.
    parameter_relations: Mapping[str, Mapping[str, Relation]] = field(default_factory=dict)
    factors: Collection[str] = ()
    keeps_scale: bool = False  # a parameter is named `scale`, and is reported as written
    acts_on: str = "time"
    threshold: bool = False
    defective: bool = False


AnyModel = str | NamedModel | GeneralModel


def likelihood(
    model: AnyModel, design: str | None = None, fixed: Mapping[str, float] | None = None
) -> Likelihood:
    """Derive a model's likelihood, for its own design unless another is given."""
    named = {item.name: item for item in NAMED_MODELS}
    stated = named.get(model) if isinstance(model, str) else model
    if isinstance(stated, GeneralModel):
        found = _general(stated, design or stated.design)
    elif isinstance(stated, NamedModel):
        found = _named(stated, design)
    else:
        raise DefinitionError(f"{model!r} is not a model. The named models are {listed(named)}.")
    if isinstance(fixed, Mapping) and "scale" in map(str, fixed):
        found = found.in_scale()
    return found if fixed is None else found.holding(fixed)


def _named(model: NamedModel, design: str | None) -> Likelihood:
    stress, accelerated = statements.stress, statements.accelerated
    used = sp.Tuple(*model.where.values()).free_symbols
    designs = ["palt", "two_groups"] if accelerated in used else ["constant"]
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
    survival = model.distribution.survival.xreplace({statements.scale: 1})
    stage = _stage(survival, (sp.S.Zero, sp.oo), statements.t, where, scale.subs(first))
    # The papers' parameters often cancel once the time scale is multiplied out.
    logs = (
        min(form, sp.expand(form), key=lambda expr: len(set(sp.preorder_traversal(expr))))
        for form in (stage.log_density, stage.log_survival)
    )
    domains = {p: POSITIVE if p.is_positive else REAL for p in model.parameters}
    data = dict.fromkeys([*stresses, *used & {statements.c_star}], POSITIVE)
    return Likelihood(
        model.name,
        design,
        model.parameters,
        Stage(statements.t, *logs),
        sp.Symbol(unused("tau", model.parameters), positive=True),
        sp.powsimp(scale.subs(first) / scale.subs(second)),
        dict.fromkeys(stresses, "stress"),
        {},
        {symbol: _inside(domain) for symbol, domain in (domains | data).items()},
        domains,
    )


def _general(model: GeneralModel, design: str) -> Likelihood:
    life = _life(model, design)
    moved = {"hazard": rewritings.divisor, "location": rewritings.location}.get(model.acts_on)
    own = {symbol: bounds for symbol, bounds in life.shapes.items() if symbol != moved}
    effects = _Effects(model, design, own)
    intercept = [sp.Symbol("intercept", real=True)] if model.has_intercept else []
    palt = design in ("palt", "two_groups")
    acceleration = [sp.Symbol("acceleration", positive=True)] if palt else []
    on_scale = [coefficient for coefficient, (target, _) in effects.terms.items() if target is None]
    on_others = [coefficient for coefficient in effects.terms if coefficient not in on_scale]
    parameters = (*intercept, *on_scale, *own, *on_others, *acceleration)
    if len({p.name for p in parameters}) < len(parameters):
        raise DefinitionError(f"Two of the parameters {listed(parameters)} have the same name.")

    first, second = (effects.predictor(None, step) + effects.offset(step) for step in (0, -1))
    where = {p: _moved(p, bounds, effects.predictor(p, 0)) for p, bounds in own.items()}
    time_scale = sp.exp(sum(intercept) + first)
    if model.acts_on == "hazard":
        where[moved], time_scale = sp.exp(first), sp.exp(sum(intercept))
    elif model.acts_on == "location":
        where[moved], time_scale = sum(intercept) + first, sp.S.One
    t, tau = (sp.Symbol(unused(name, parameters), positive=True) for name in ("t", "tau"))
    ranges = {p: _inside(bounds) for p, bounds in own.items()} | effects.ranges
    return Likelihood(
        model.distribution.name,
        design,
        parameters,
        _stage(life.survival, life.support, t, where, time_scale),
        tau,
        acceleration[0] if acceleration else sp.exp(sp.collect(first - second, on_scale)),
        {level: column for column, levels in effects.levels.items() for level in levels},
        {name: value for value, name in effects.covariates.items()},
        ranges | dict.fromkeys(intercept, (-0.5, 0.5)) | dict.fromkeys(acceleration, (0.5, 2.5)),
        dict.fromkeys(parameters, REAL) | own | dict.fromkeys(acceleration, POSITIVE),
        model.acts_on == "hazard",
        model.defective,
        log_scale=intercept[0] if intercept and model.acts_on != "location" else None,
    )


def _life(model: GeneralModel, design: str) -> Life:
    """The distribution at time scale 1, rewritten for the model's options as it is for a fit."""
    stated = model.distribution
    if design != "constant" and (
        model.acts_on == "location" or (model.acts_on == "hazard" and model.defective)
    ):
        options = f'acts_on="{model.acts_on}"'
        if model.defective:
            options += " with a defective fraction"
        raise DefinitionError(f"The formula tools take {options} only at constant stress.")
    if model.threshold and not model.has_intercept:
        raise DefinitionError(
            f"A threshold is a share of the time scale, and {stated.name} has no parameter for "
            "that. Write the threshold into its formula and its support= instead."
        )
    if model.acts_on == "location":
        stated = rewritings.with_common_sigma(stated)
    held = {} if model.keeps_scale else {statements.scale: sp.S.One}
    formula, low, high = sp.Tuple(stated.formula, *stated.support).xreplace(held)
    shapes = {symbol: bounds for symbol, bounds in stated.parameters.items() if symbol not in held}
    life = Life(stated, formula, stated.is_survival, shapes, (low, high), sp.oo)
    life = rewritings.with_threshold(life) if model.threshold else life
    life = rewritings.with_hazard_divisor(life) if model.acts_on == "hazard" else life
    return rewritings.with_defective_fraction(life) if model.defective else life


def _moved(parameter: sp.Symbol, bounds: Bounds, shift: sp.Expr) -> sp.Expr:
    """A parameter under a relation, which acts on its unbounded form."""
    if bounds == POSITIVE or shift == 0:
        return parameter * sp.exp(shift)
    return natural(unbounded(parameter, bounds) + shift, bounds)


class _Effects:
    """The coefficients of a general model, and the stresses that they multiply."""

    def __init__(self, model: GeneralModel, design: str, own: Collection[sp.Symbol]) -> None:
        if design not in DESIGNS:
            raise DefinitionError(f"The design {design!r} is unknown. Use {listed(DESIGNS)}.")
        if design == "step" and (model.parameter_relations or not model.relations):
            raise DefinitionError(
                "A step test needs a stress, which may act only on the time scale or the hazard."
            )
        self.relations, self.terms = model.relations, _terms(model, own)
        self.covariates: dict[sp.Expr, sp.Symbol] = {}
        domains: dict[str, Bounds] = {}
        for _, factors in self.terms.values():
            for column, relation in factors:
                low, high = domains.get(column, relation.domain)
                domains[column] = max(low, relation.domain[0]), min(high, relation.domain[1])
        self.levels: dict[str, list[sp.Symbol]] = {}
        self.ranges: dict[sp.Symbol, Bounds] = {}
        for column, domain in domains.items():
            taken, binary = [*own, *self.terms, *self.ranges], column in model.factors
            self.levels[column] = _levels(f"x_{column}", design, taken, binary)
            self.ranges |= dict.fromkeys(self.levels[column], (0, 1) if binary else _inside(domain))
        for coefficient, (_, factors) in self.terms.items():
            size = abs(prod(self._largest(relation.g, column) for column, relation in factors)) or 1
            self.ranges[coefficient] = (-0.5 / size, 0.5 / size)

    def predictor(self, target: sp.Symbol | None, step: int) -> sp.Expr:
        return sp.Add(
            *(
                coefficient * sp.Mul(*(self._named(r.g, column, step) for column, r in factors))
                for coefficient, (acts_on, factors) in self.terms.items()
                if acts_on == target
            )
        )

    def offset(self, step: int) -> sp.Expr:
        return sp.Add(
            *(self._named(r.offset, column, step) for column, r in self.relations.items())
        )

    def _named(self, formula: sp.Expr, column: str, step: int) -> sp.Expr:
        value = formula.xreplace({statements.x: self.levels[column][step]})
        name = sp.Dummy(f"g{len(self.covariates):02}", real=True)
        return value if value.is_Atom else self.covariates.setdefault(value, name)

    def _largest(self, formula: sp.Expr, column: str) -> float:
        ends = (formula.subs(statements.x, end) for end in self.ranges[self.levels[column][0]])
        return float(max(ends, key=abs))


_Term = tuple[sp.Symbol | None, list[tuple[str, Relation]]]


def _terms(model: GeneralModel, own: Collection[sp.Symbol]) -> dict[sp.Symbol, _Term]:
    """For each coefficient: what it acts on (None is the time scale) and the g that it takes."""
    terms: dict[str, _Term] = {c: (None, [(c, r)]) for c, r in model.relations.items()}
    for columns in model.interactions:
        if missing := [column for column in columns if column not in model.relations]:
            raise DefinitionError(f"An interaction names {missing[0]!r}, which has no relation.")
        terms[":".join(columns)] = (None, [(c, model.relations[c]) for c in columns])
    named = {p.name: p for p in own}
    for name, relations in model.parameter_relations.items():
        if name not in named:
            raise DefinitionError(
                f"A relation cannot act on {name!r}. It acts on the time scale or on a "
                f"parameter: {listed(named) or 'this distribution has none'}."
            )
        terms |= {f"{name}~{c}": (named[name], [(c, r)]) for c, r in relations.items()}
    return {sp.Symbol(name, real=True): term for name, term in terms.items()}


def _levels(
    name: str, design: str, taken: Collection[sp.Symbol], binary: bool = False
) -> list[sp.Symbol]:
    suffixes, kind = ("_1", "_2") if design == "step" else ("",), "integer" if binary else "real"
    return [sp.Symbol(unused(name + suffix, taken), **{kind: True}) for suffix in suffixes]


def _inside(domain: Bounds) -> Bounds:
    """A range of moderate values, well inside a domain."""
    low, high = domain
    if low < -2 and high > 2:
        return -1.5, 1.5
    width = min(high - low, 3)
    start = low if abs(low) <= abs(high) else high - width
    return start + 0.15 * width, start + 0.85 * width


def _stage(
    survival: sp.Expr,
    support: tuple[sp.Expr, sp.Expr],
    t: sp.Symbol,
    where: Mapping[sp.Symbol, sp.Expr],
    time_scale: sp.Expr,
) -> Stage:
    """A survival function at time scale 1, stretched, and with its parameters replaced."""
    u = sp.Dummy("u", positive=True)
    survival = survival.xreplace({statements.t: u})
    density = sp.factor_terms(_as_integrals(-survival.diff(u)))
    values = {**where, u: t / time_scale, sp.log(u): sp.log(t) - log_of(time_scale)}
    log_density = sp.collect(log_of(density), sp.log(u)).xreplace(values) - log_of(time_scale)
    low, high = (end if end == sp.oo else end.xreplace(where) * time_scale for end in support)
    return Stage(t, log_density, _as_integrals(log_of(survival)).xreplace(values), low, high)


def _as_integrals(expr: sp.Expr) -> sp.Expr:
    """Write out the incomplete gamma and beta functions, to differentiate them in their shapes."""
    v = sp.Dummy("v", real=True)

    def gamma(a: sp.Expr, *limits: sp.Expr) -> sp.Expr:
        return sp.Integral(v ** (a - 1) * sp.exp(-v), (v, *limits))

    def beta(a: sp.Expr, b: sp.Expr, *limits: sp.Expr) -> sp.Expr:
        return sp.Integral(v ** (a - 1) * (1 - v) ** (b - 1), (v, *limits))

    def prentice(w: sp.Expr, q: sp.Expr) -> sp.Expr:
        return sp.Integral(prentice_density(v, q), (v, w, sp.oo))

    def smooth_power(power: sp.Pow) -> sp.Expr:
        """SymPy writes (q^2)^a with |q|, whose derivatives would hold its sign."""
        return sp.exp(power.exp * sp.log(power.base.args[0] ** 2) / 2)

    return (
        textbook(expr.replace(prentice_survival, prentice))
        .replace(lambda node: node.is_Pow and isinstance(node.base, sp.Abs), smooth_power)
        .replace(sp.uppergamma, lambda a, x: gamma(a, x, sp.oo))
        .replace(sp.lowergamma, lambda a, x: gamma(a, 0, x))
        .replace(sp.betainc, beta)
        .replace(sp.betainc_regularized, lambda a, b, *ends: beta(a, b, *ends) / sp.beta(a, b))
    )
