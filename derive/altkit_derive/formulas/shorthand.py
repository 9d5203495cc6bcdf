"""A log-likelihood and its derivatives, in terms of a few named subexpressions.

Each power, function and inner sum is named before differentiating, and the chain rule runs over
the names, as it would by hand. Names that do not earn their line are then put back.
"""

from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from functools import partial
from itertools import combinations_with_replacement, permutations

import sympy as sp

from .likelihood import Likelihood

failed = sp.Dummy("failed")  # 1 for a failure, 0 for a unit that is still running
after = sp.Dummy("after")  # 1 past the switch or the step
time_before = sp.Dummy("time_before", positive=True)  # min(t, tau)
time_after = sp.Dummy("time_after", positive=True)  # max(t - tau, 0)
removed = sp.Dummy("removed")  # the survivors taken off at a failure

LOGLIK, LOG_SURVIVAL, LOG_HAZARD = "loglik", "log survival", "log hazard"
Order = tuple[sp.Symbol, ...]  # the parameters to differentiate in: none, one or two
Key = tuple[str, Order]  # what is differentiated, and in what


@dataclass(frozen=True)
class Shorthand:
    """One unit's share of each entry. A definition uses only those that come before it."""

    definitions: dict[sp.Symbol, sp.Expr]
    entries: dict[Key, sp.Expr]


def shorthand(
    model: Likelihood, censoring: str, width: Callable[[sp.Expr], float], widest: float
) -> Shorthand:
    """Derive the entries, such that no term of any formula is wider than `widest`."""
    names = _Names(model.parameters)
    density, survival = map(names.inside, _any_stage(model))
    hazard, one = density - survival, sp.S.One
    firsts = [(p,) for p in model.parameters]
    seconds = [*firsts, *combinations_with_replacement(model.parameters, 2)]
    parts: dict[Key, dict[sp.Expr, sp.Expr]] = {}

    def add(subject: str, weighted: dict[sp.Expr, sp.Expr], orders: Iterable[Order]) -> None:
        parts[subject, ()] = weighted
        for order in orders:
            lower = parts[subject, order[:-1]].items()
            parts[subject, order] = {by: names.derivative(part, order[-1]) for by, part in lower}

    if censoring == "inspected":
        add(LOG_SURVIVAL, {one: survival}, seconds)
    else:
        weighted = {failed: density, 1 - failed: survival}
        if censoring == "progressive":
            weighted = {one: density, removed: survival}
        elif len(hazard.args) <= len(density.args):
            weighted = {failed: hazard, one: survival}
        add(LOGLIK, weighted, seconds)
        add(LOG_SURVIVAL, {one: survival}, [])
        add(LOG_HAZARD, {one: hazard}, firsts)

    formulas: dict[sp.Symbol | Key, sp.Expr] = {name: e for e, name in names.known.items()}
    for key, weighted in parts.items():
        formulas[key] = sp.Add(*(weight * part for weight, part in weighted.items()))
    _name_ratios(formulas)
    _put_back(formulas, width)
    for key in parts:
        if width(factored := sp.factor_terms(formulas[key])) < min(width(formulas[key]), widest):
            formulas[key] = factored
    while part := _worth_naming(formulas.values(), width, widest):
        name = sp.Dummy(f"sum{len(formulas):04}")
        formulas = {key: e.xreplace({part: name, -part: -name}) for key, e in formulas.items()}
        formulas[name] = part

    formulas |= model.covariates
    entries = {key: formulas[key] for key in parts}
    return Shorthand(_in_order(formulas, entries.values()), entries)


def _any_stage(model: Likelihood) -> tuple[sp.Expr, sp.Expr]:
    """The log density and the log survival, in one formula for all stages."""
    density, survival, pace = model.first.log_density, model.first.log_survival, model.pace
    if model.design == "constant":
        return density, survival
    faster = after * sp.expand_log(sp.log(pace), force=True)
    if not model.on_hazard:
        exposure = {model.t: time_before + time_after * pace}
        return density.xreplace(exposure) + faster, survival.xreplace(exposure)
    spent = survival.xreplace({model.t: time_before}) if model.switches else (1 - after) * survival
    whole = spent + pace * (survival - spent)
    return density - survival + faster + whole, whole


class _Names:
    def __init__(self, parameters: Sequence[sp.Symbol]) -> None:
        self.known: dict[sp.Expr, sp.Symbol] = {}
        self.slopes: dict[sp.Symbol, dict[sp.Symbol, sp.Expr]] = {
            p: {p: sp.S.One} for p in parameters
        }

    def inside(self, expr: sp.Expr) -> sp.Expr:
        """Name the parts of a formula, but not the formula itself."""
        return sp.Add(*map(self._name, sp.Add.make_args(expr)))

    def derivative(self, expr: sp.Expr, parameter: sp.Symbol) -> sp.Expr:
        slopes, meanings = self.slopes[parameter], {name: e for e, name in self.known.items()}
        if isinstance(expr, sp.Integral):
            return self._under_the_integral(expr, parameter)
        terms = []
        for symbol in sorted(expr.free_symbols, key=sp.default_sort_key):
            if symbol in meanings and symbol not in slopes:
                slopes[symbol] = self.derivative(meanings[symbol], parameter)
            if slope := slopes.get(symbol):
                terms.append(self._name(expr.diff(symbol), sums=False) * slope)
        total = sp.Add(*terms)
        return min(sp.factor_terms(sp.expand_mul(total)), sp.factor_terms(total), key=sp.count_ops)

    def _under_the_integral(self, integral: sp.Integral, parameter: sp.Symbol) -> sp.Expr:
        """Leibniz's rule."""
        ((variable, *limits),) = integral.limits
        inside, integrand = self.derivative(integral.function, parameter), integral.function
        total = self._name(sp.Integral(inside, *integral.limits)) if inside != 0 else sp.S.Zero
        for expr, name in reversed(self.known.items()):
            integrand = integrand.xreplace({name: expr})
        for sign, limit in zip((-1, 1), limits, strict=True):
            if (slope := self.derivative(limit, parameter)) != 0:
                total += sign * slope * self._name(integrand.xreplace({variable: limit}), False)
        return total

    def _name(self, expr: sp.Expr, sums: bool = True) -> sp.Expr:
        if expr in self.known:
            return self.known[expr]
        if not expr.args or expr.is_number:
            return expr
        if isinstance(expr, sp.Integral):
            ((variable, *limits),) = expr.limits
            whole = sp.Integral(
                self._name(expr.function, sums=False), (variable, *map(self._name, limits))
            )
            return self.known.setdefault(whole, sp.Dummy(f"{len(self.known):04}"))
        if expr.is_Pow and expr.base.is_Mul and not expr.exp.is_number:
            # Its derivatives hold the log of the base, which the density holds too.
            return self._name(sp.exp(expr.exp * sp.expand_log(sp.log(expr.base), force=True)))
        plain = expr.is_Mul or (expr.is_Pow and expr.exp.is_Integer) or (expr.is_Add and not sums)
        expr = expr.func(*(self._name(argument, sums or not plain) for argument in expr.args))
        return expr if plain else self.known.setdefault(expr, sp.Dummy(f"{len(self.known):04}"))


def _name_ratios(formulas: dict[sp.Symbol | Key, sp.Expr]) -> None:
    """Name each quotient of two names that recurs, such as a density over a survival."""
    names = [key for key in formulas if isinstance(key, sp.Symbol)]

    def shared_power(product: sp.Expr, top: sp.Symbol, bottom: sp.Symbol) -> int:
        powers = product.as_powers_dict()
        return max(0, min(powers.get(top, 0), -powers.get(bottom, 0)))

    def with_ratio(ratio: sp.Expr, top: sp.Symbol, bottom: sp.Symbol, *factors: sp.Expr) -> sp.Expr:
        product = sp.Mul(*factors)
        return product * (ratio * bottom / top) ** shared_power(product, top, bottom)

    while True:
        products = [p for e in formulas.values() for p in sp.preorder_traversal(e) if p.is_Mul]
        pairs = Counter(
            pair
            for product in products
            for pair in permutations(
                [name for name in names if name in product.as_powers_dict()], 2
            )
            if shared_power(product, *pair)
        )
        if max(pairs.values(), default=0) < 5:
            return
        top, bottom = pairs.most_common(1)[0][0]
        name = sp.Dummy(f"ratio{len(names):04}")
        renamed = partial(with_ratio, name, top, bottom)
        formulas |= {key: formula.replace(sp.Mul, renamed) for key, formula in formulas.items()}
        formulas[name] = top / bottom
        names.append(name)


def _put_back(formulas: dict[sp.Symbol | Key, sp.Expr], width: Callable[[sp.Expr], float]) -> None:
    """Undo each name whose meaning is short, or is seldom used."""
    for name in [key for key in formulas if isinstance(key, sp.Symbol)]:
        uses = sum(formula.count(name) for formula in formulas.values())
        if not _pays(formulas[name], width(formulas[name]), uses):
            meaning = {name: formulas.pop(name)}
            formulas |= {key: formula.xreplace(meaning) for key, formula in formulas.items()}


def _pays(meaning: sp.Expr, width: float, uses: int) -> bool:
    if isinstance(meaning, sp.Integral):
        return True
    if meaning.is_Mul:  # a ratio, whose name saves height
        return uses > 2
    if not meaning.is_Pow and not meaning.has(sp.Dummy) and sp.count_ops(meaning) < 2:
        return False  # alpha + 1 and log t read best as they are
    return (uses - 1) * (width - 2) > 8


def _worth_naming(
    formulas: Iterable[sp.Expr], width: Callable[[sp.Expr], float], widest: float
) -> sp.Expr | None:
    """A sum that recurs, or else a part of a term that would not fit on a line."""
    terms = [term for formula in formulas for term in sp.Add.make_args(formula)]
    sums = Counter(
        -node if node.could_extract_minus_sign() else node
        for term in terms
        for node in sp.preorder_traversal(term)
        if node.is_Add
    )
    if recurring := [part for part, uses in sums.items() if _pays(part, width(part) - 8, uses)]:
        return max(recurring, key=lambda part: (sums[part] - 1) * width(part))
    for term in terms:
        if width(term) > widest:
            whole = term.function if isinstance(term, sp.Integral) else term
            inner = [node for node in sp.preorder_traversal(whole) if node.args and node != whole]
            return max(inner, key=lambda part: (part.is_Add, width(part)), default=None)
    return None


def _in_order(
    formulas: dict[sp.Symbol | Key, sp.Expr], users: Iterable[sp.Expr]
) -> dict[sp.Symbol, sp.Expr]:
    """The definitions that the users need, each after those that it needs itself."""
    ordered: dict[sp.Symbol, sp.Expr] = {}

    def visit(expr: sp.Expr) -> None:
        for node in sp.preorder_traversal(expr):
            if node in formulas and node not in ordered:
                visit(formulas[node])
                ordered[node] = formulas[node]

    for user in users:
        visit(user)
    return ordered
