"""The three things that can be stated in SymPy: a distribution, a relation and a named model."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from math import inf
from numbers import Real

import sympy as sp

from . import functions
from .integrals import integral

Domain = str | tuple[float, float]
Bounds = tuple[float, float]
Support = tuple[sp.Expr | float, sp.Expr | float]

REAL, POSITIVE = (-inf, inf), (0.0, inf)
WAYS = ("survival", "cdf", "hazard", "cumulative_hazard", "density")

t = sp.Symbol("t", positive=True)
scale = sp.Symbol("scale", positive=True)
x = sp.Symbol("x", real=True)
stress = sp.Symbol("stress", real=True)
accelerated = sp.Symbol("accelerated", real=True)  # 0 before the switch of a PALT, 1 after it
c_star = sp.Symbol("c_star", positive=True)  # the geometric mean stress over all units


class DefinitionError(ValueError):
    """A distribution or a relation cannot be used as it is written."""


@dataclass(frozen=True)
class Limit:
    """The distribution that is approached as one parameter grows, or falls, without end."""

    distribution: "Distribution"
    parameter: str
    towards: float
    dragging: str = ""  # a parameter that runs off with it; "scale" is the time scale


class Distribution:
    """A life distribution, stated by one formula in a SymPy symbol named `t`.

    survival, cdf, hazard, cumulative_hazard, density: the formula. Give one of them.
    parameters: every other symbol, or its name, with "positive", "real" or a pair (low, high).
        One named `scale` is the time scale, and models report its log as `intercept`. Any
        other is reported as written.
    support: the least and the greatest life, (low, high). Each may hold parameters.
    intercept: a formula with no time scale is given one. False leaves it as written.
    start: typical values, for the rare formula whose fits need them.
    limit: what it tends to at an end of a parameter's domain, as (alpha, oo, "weibull").
    """

    def __init__(
        self,
        name: str,
        *,
        survival: sp.Expr | None = None,
        cdf: sp.Expr | None = None,
        hazard: sp.Expr | None = None,
        cumulative_hazard: sp.Expr | None = None,
        density: sp.Expr | None = None,
        parameters: Mapping[sp.Symbol | str, Domain] | None = None,
        support: Support = (0, inf),
        intercept: bool = True,
        start: Mapping[sp.Symbol | str, float] | None = None,
        limit: Limit | None = None,
    ) -> None:
        ways = dict(zip(WAYS, (survival, cdf, hazard, cumulative_hazard, density), strict=True))
        given = [way for way, formula in ways.items() if formula is not None]
        if len(given) != 1:
            raise DefinitionError(
                f"{name}: give either survival= or cdf=, or else one of hazard=, "
                "cumulative_hazard= and density=. The rest follow from the one that you give."
            )
        self.name, self.stated_by = str(name), given[0]
        self.intercept, self.limit = bool(intercept), limit
        self.parameters: dict[sp.Symbol, Bounds] = _declare(name, parameters or {})
        low, high = _support(name, support, list(self.parameters))
        # What lies below zero is a failure at the start, which needs no bound.
        self.support = (sp.S.Zero if low.is_extended_negative else low), high
        self.is_survival = self.stated_by not in ("cdf", "density")
        self.formula = self._probability(ways[self.stated_by], low)
        self.start = {str(key): float(value) for key, value in (start or {}).items()}
        self._settle_start()

    def _probability(self, stated: object, low: sp.Expr) -> sp.Expr:
        """The survival function or the distribution function."""
        constant = self.stated_by == "hazard" and isinstance(stated, int | float)
        formula = _bind(self.name, sp.S(stated) if constant else stated, [t, *self.parameters])
        _require_compilable(self.name, formula)
        if self.stated_by in ("hazard", "density"):
            formula = integral(formula, t, low)
            if formula is None:
                instead = "cdf=" if self.stated_by == "density" else "cumulative_hazard="
                raise DefinitionError(
                    f"{self.name}: SymPy found no finite closed form for the integral of this "
                    f"{self.stated_by} from t = {low}. If you know one, give it as {instead}."
                )
        _require_used(self.name, formula, [t, *self.parameters])
        return sp.exp(-formula) if self.stated_by.endswith("hazard") else formula

    def _settle_start(self) -> None:
        domains = {symbol.name: bounds for symbol, bounds in self.parameters.items()}
        for key, value in self.start.items():
            if key not in domains or not domains[key][0] < value < domains[key][1]:
                raise DefinitionError(
                    f"{self.name}: start gives {key!r} the value {value:g}. It must name a "
                    "parameter and lie inside that parameter's domain."
                )
        centre = {
            symbol: sp.Rational(self.start.get(symbol.name, natural(sp.S.Zero, bounds)))
            for symbol, bounds in self.parameters.items()
        }
        # The usual start is often just where a formula is 0/0, as at a = 1 or a = b.
        for power in self.formula.atoms(sp.Pow):
            if power.exp.is_negative and power.base.xreplace(centre) == 0:
                for index, (symbol, bounds) in enumerate(self.parameters.items(), 1):
                    if power.base.has(symbol):
                        free = unbounded(centre[symbol], bounds) + sp.Rational(index, 5)
                        self.start[symbol.name] = float(natural(free, bounds))

    @property
    def survival(self) -> sp.Expr:
        """The survival function inside the support, in SymPy's own functions."""
        return functions.textbook(self.formula if self.is_survival else 1 - self.formula)

    def __repr__(self) -> str:
        return f"Distribution({self.name!r})"


class Relation:
    """A life-stress relation: log(time scale) gains `coefficient * g + offset`.

    `g` and `offset` are SymPy expressions in a symbol named `x`, the stress. `domain` holds
    the stresses that make sense.
    """

    coefficient_unit = ""

    def __init__(
        self, name: str, g: sp.Expr, *, offset: sp.Expr = 0, domain: Domain = "real", unit: str = ""
    ) -> None:
        self.name = str(name)
        self.g: sp.Expr = _bind(name, g, [x])
        self.offset: sp.Expr = _bind(name, sp.S(offset), [x])
        _require_used(name, self.g, [x])
        for formula in (self.g, self.offset):
            _require_compilable(name, formula, functions.IN_NUMPY)
        self.domain = _bounds(name, "x", domain)
        self.unit = unit  # of the stress, for messages

    def __repr__(self) -> str:
        return f"Relation({self.name!r})"


@dataclass(frozen=True)
class NamedModel:
    """One paper's model: a distribution, each of whose parameters is written in the paper's."""

    name: str
    source: str
    distribution: Distribution
    parameters: tuple[sp.Symbol, ...]  # positive or real, as the symbols are
    where: Mapping[sp.Symbol, sp.Expr] = field(default_factory=dict)


def natural(free: sp.Expr, bounds: Bounds) -> sp.Expr:
    """A parameter's value, from the unbounded number that the solver moves."""
    low, high = (sp.nsimplify(bound, rational=True) for bound in bounds)
    if bounds[1] == inf:
        return free if bounds[0] == -inf else low + sp.exp(free)
    return high - sp.exp(-free) if bounds[0] == -inf else low + (high - low) / (1 + sp.exp(-free))


def unbounded(value: sp.Expr, bounds: Bounds) -> sp.Expr:
    """The inverse of `natural`."""
    low, high = (sp.nsimplify(bound, rational=True) for bound in bounds)
    if bounds == REAL:
        return value
    rise = sp.log(value - low) if bounds[0] > -inf else 0
    return rise - (sp.log(high - value) if bounds[1] < inf else 0)


def _bounds(owner: str, name: str, domain: Domain) -> Bounds:
    try:
        named = {"positive": POSITIVE, "real": REAL}
        low, high = named[domain] if isinstance(domain, str) else map(float, domain)
        if low < high:
            return low, high
    except (KeyError, TypeError, ValueError):
        pass
    raise DefinitionError(
        f'{owner}: the domain of {name!r} is {domain!r}. Use "positive", "real" or (low, high).'
    )


def _declare(owner: str, parameters: Mapping[sp.Symbol | str, Domain]) -> dict[sp.Symbol, Bounds]:
    if not isinstance(parameters, Mapping):
        raise DefinitionError(f'{owner}: give parameters as a mapping, like {{k: "positive"}}.')
    declared = {}
    for key, domain in parameters.items():
        name = str(key)
        if name in ("t", "intercept"):
            raise DefinitionError(f"{owner}: {name!r} is reserved. Rename that parameter.")
        low, high = _bounds(owner, name, domain)
        symbol = sp.Symbol(name, positive=True) if low >= 0 else sp.Symbol(name, real=True)
        declared[symbol] = (low, high)
    return declared


def _bind(owner: str, formula: object, symbols: list[sp.Symbol]) -> sp.Expr:
    """Match a formula's symbols by name, so that their assumptions do not matter."""
    if not isinstance(formula, sp.Expr):
        raise DefinitionError(f"{owner}: the formula must be a SymPy expression, not {formula!r}.")
    known = {symbol.name: symbol for symbol in symbols}
    used = {symbol.name for symbol in formula.free_symbols}
    if undeclared := sorted(used - set(known)):
        raise DefinitionError(
            f"{owner}: the symbol {undeclared[0]!r} is not declared. "
            f"The formula may hold only {', '.join(map(repr, known))}."
        )
    exact = {number: sp.Rational(repr(float(number))) for number in formula.atoms(sp.Float)}
    return formula.xreplace(exact | {s: known[s.name] for s in formula.free_symbols})


def _support(owner: str, support: Support, parameters: list[sp.Symbol]) -> tuple[sp.Expr, sp.Expr]:
    ends = support if isinstance(support, tuple | list) else ()
    if len(ends) != 2 or not all(isinstance(end, Real | sp.Expr) for end in ends):
        raise DefinitionError(
            f"{owner}: support is {support!r}. Give (low, high), each a number or a SymPy "
            "expression in the parameters, with sympy.oo for no bound."
        )
    low, high = (_bind(f"{owner}'s support", sp.S(end), parameters) for end in ends)
    for end in {low, high} - {sp.oo, -sp.oo}:
        _require_compilable(f"{owner}'s support", end, functions.IN_NUMPY)
    return low, high


def _require_used(owner: str, formula: sp.Expr, symbols: list[sp.Symbol]) -> None:
    if unused := [symbol.name for symbol in symbols if not formula.has(symbol)]:
        raise DefinitionError(f"{owner}: the formula does not depend on {unused[0]!r}.")


def _require_compilable(
    owner: str, formula: sp.Expr, allowed: tuple[type, ...] = functions.ALLOWED
) -> None:
    if (node := functions.unsupported(formula, allowed)) is not None:
        hint = " To bound a life, give support=." if isinstance(node, functions.BRANCHING) else ""
        raise DefinitionError(
            f"{owner}: {node if node.is_Atom else node.func} cannot be compiled. A formula may use "
            f"powers and {', '.join(function.__name__ for function in allowed)}.{hint}"
        )
    for call in formula.atoms(*functions.COMPLETE, *functions.INCOMPLETE):
        shapes = call.args[: len(call.args) // 2 if call.func in functions.INCOMPLETE else None]
        if any(shape.has(t) for shape in shapes):
            raise DefinitionError(f"{owner}: in {call}, the shape may not depend on t.")
