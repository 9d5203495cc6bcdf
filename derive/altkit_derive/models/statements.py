"""The three things that can be stated in SymPy: a distribution, a relation and a named model."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from math import inf

import sympy as sp

Domain = str | tuple[float, float]
Bounds = tuple[float, float]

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
    """A life distribution, stated by its survival function or its distribution function.

    The formula is a SymPy expression in a symbol named `t`. `parameters` maps every other
    symbol, or its name, to "positive", "real" or a pair (low, high).

    A parameter named `scale` is the time scale, and models report its log as `intercept`.
    A formula that has no time scale is given one. Any other parameter is reported as written.
    `start` gives typical values, for the rare formula whose fits need them.
    """

    def __init__(
        self,
        name: str,
        *,
        survival: sp.Expr | None = None,
        cdf: sp.Expr | None = None,
        parameters: Mapping[sp.Symbol | str, Domain] | None = None,
        start: Mapping[sp.Symbol | str, float] | None = None,
        support: tuple[sp.Expr | float, sp.Expr | float] = (0, inf),
        intercept: bool = True,
        limit: Limit | None = None,
    ) -> None:
        if (survival is None) == (cdf is None):
            raise DefinitionError(f"{name}: give either survival= or cdf=, and not both.")
        self.name = str(name)
        self.limit = limit
        self.is_survival = survival is not None
        self.parameters: dict[sp.Symbol, Bounds] = _declare(name, parameters or {})
        formula = cdf if survival is None else survival
        self.formula: sp.Expr = _bind(name, formula, [t, *self.parameters])
        self.intercept = bool(intercept)
        low, high = (_bind(name, sp.S(end), [*self.parameters], all_used=False) for end in support)
        self.support: tuple[sp.Expr, sp.Expr] = low, high
        self.start = {str(key): float(value) for key, value in (start or {}).items()}
        domains = {symbol.name: bounds for symbol, bounds in self.parameters.items()}
        for key, value in self.start.items():
            if key not in domains or not domains[key][0] < value < domains[key][1]:
                raise DefinitionError(
                    f"{name}: start gives {key!r} the value {value:g}. It must name a parameter "
                    "and lie inside that parameter's domain."
                )

    @property
    def survival(self) -> sp.Expr:
        return self.formula if self.is_survival else 1 - self.formula

    def __repr__(self) -> str:
        return f"Distribution({self.name!r})"


class Relation:
    """A life-stress relation: log(time scale) gains `coefficient * g + offset`.

    `g` and `offset` are SymPy expressions in a symbol named `x`, the stress. `domain` holds
    the stresses that make sense, and `unit` is shown in messages.
    """

    def __init__(
        self, name: str, g: sp.Expr, *, offset: sp.Expr = 0, domain: Domain = "real", unit: str = ""
    ) -> None:
        self.name = str(name)
        self.g: sp.Expr = _bind(name, g, [x])
        self.offset: sp.Expr = _bind(name, sp.S(offset), [x], all_used=False)
        self.domain = _bounds(name, "x", domain)
        self.unit = unit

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


def _bounds(owner: str, name: str, domain: Domain) -> Bounds:
    try:
        named = {"positive": (0.0, inf), "real": (-inf, inf)}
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


def _bind(owner: str, formula: object, symbols: list[sp.Symbol], all_used: bool = True) -> sp.Expr:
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
    if all_used and (unused := [name for name in known if name not in used]):
        raise DefinitionError(f"{owner}: the formula does not depend on {unused[0]!r}.")
    exact = {number: sp.Rational(repr(float(number))) for number in formula.atoms(sp.Float)}
    return formula.xreplace(exact | {s: known[s.name] for s in formula.free_symbols})
