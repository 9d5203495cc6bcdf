"""Straight-line programs: differentiate them, and split them into what is done once and per row.

Naming each function's argument and value before differentiating keeps the derivatives small, and
stops SymPy from splitting or merging exponentials.
"""

from collections.abc import Iterable, Sequence

import sympy as sp

from .primitives import Jet, if_positive, item, log_minus

Statement = tuple[sp.Symbol, sp.Expr]


class Program:
    """Definitions, in an order in which they can be computed."""

    def __init__(self, row_inputs: Iterable[sp.Symbol]) -> None:
        self.definitions: dict[sp.Symbol, sp.Expr] = {}
        self._names: dict[sp.Expr, sp.Symbol] = {}
        self._per_row = set(row_inputs)
        self._slopes: dict[tuple[sp.Symbol, sp.Symbol], sp.Expr] = {}

    def per_row(self, expr: sp.Expr) -> bool:
        return not self._per_row.isdisjoint(expr.free_symbols)

    def define(self, expr: sp.Expr, name: str = "") -> sp.Expr:
        """A symbol, or minus a symbol, that stands for the expression."""
        if expr.is_number or expr.is_Atom or (-expr).is_Atom:
            return expr
        if (known := self._known(expr)) is not None:
            return known
        symbol = sp.Symbol(name or f"_{len(self.definitions):05d}")
        self.definitions[symbol] = expr
        self._names[expr] = symbol
        if self.per_row(expr):
            self._per_row.add(symbol)
        return symbol

    def _known(self, expr: sp.Expr) -> sp.Expr | None:
        if expr in self._names:
            return self._names[expr]
        return -self._names[-expr] if -expr in self._names else None

    def flatten(self, expr: sp.Expr) -> sp.Expr:
        """The expression as arithmetic on symbols, with every function call defined apart."""
        if expr.is_Atom or expr.is_number:
            return expr
        if isinstance(expr, log_minus):
            return self.flatten(expr.expanded())
        args = [self.flatten(arg) for arg in expr.args]
        if expr.is_Function:
            return self.define(expr.func(*map(self.define, args), evaluate=False))
        if not expr.is_Pow:
            return expr.func(*args)
        base, power = self.define(args[0]), args[1]
        if power.is_Integer:
            return base**power
        if (2 * power).is_Integer:
            return self.define(sp.sqrt(base)) ** (2 * power)
        return self.flatten(sp.exp(power * sp.log(base), evaluate=False))

    def derivative(self, expr: sp.Expr, variable: sp.Symbol) -> sp.Expr:
        """The total derivative, through every definition."""
        terms = []
        for symbol in sorted(expr.free_symbols, key=str):
            if (slope := self._slope(symbol, variable)) != 0:
                terms.append(self.flatten(expr.diff(symbol)) * slope)
        return sp.Add(*terms)

    def _slope(self, symbol: sp.Symbol, variable: sp.Symbol) -> sp.Expr:
        if symbol not in self.definitions:
            return sp.Integer(symbol == variable)
        if (symbol, variable) not in self._slopes:
            body = self.definitions[symbol]
            if isinstance(body, if_positive):  # zero times the branch not taken may be NaN
                branches = (self.derivative(branch, variable) for branch in body.args[1:])
                slope = self.flatten(if_positive(body.args[0], *branches))
            else:
                slope = self.derivative(body, variable)
            if slope.has(sp.Add) or self._known(slope) is not None:
                slope = self.define(slope)
            self._slopes[symbol, variable] = slope
        return self._slopes[symbol, variable]

    def _hoist(self, expr: sp.Expr) -> sp.Expr:
        """Define apart each reciprocal, and each part of a row's work that no row changes."""
        if expr.is_Atom or expr.is_number:
            return expr
        if expr.is_Pow and expr.exp.is_negative:
            return self._hoist(self.define(1 / self._hoist(expr.base)) ** -expr.exp)
        if isinstance(expr, Jet):
            return item(self.define(expr.whole()), expr.args[0])
        if expr.is_Function:
            return expr
        expr = expr.func(*map(self._hoist, expr.args))
        if self.per_row(expr) and (expr.is_Add or expr.is_Mul):
            fixed = expr.func(*(arg for arg in expr.args if not self.per_row(arg)))
            return expr.func(self.define(fixed), *filter(self.per_row, expr.args))
        return expr

    def schedule(self, outputs: Sequence[sp.Expr]) -> tuple[list[Statement], list[sp.Expr]]:
        """The statements that the outputs need, in order, with nothing computed twice."""
        needed: dict[sp.Symbol, sp.Expr] = {}

        def visit(expr: sp.Expr, keep: bool = False) -> sp.Expr:
            expr = expr if keep else self._hoist(expr)
            for symbol in sorted(expr.free_symbols, key=str):
                if symbol in self.definitions and symbol not in needed:
                    body = self.definitions[symbol]
                    needed[symbol] = visit(body, keep=(1 / body).is_Atom or (-1 / body).is_Atom)
            return expr

        results = [visit(output) for output in outputs]
        # The definitions share their work already, so only the results are searched for more.
        fresh = (sp.Symbol(f"_shared{len(self.definitions)}_{i:04d}") for i in range(10**4))
        shared, results = sp.cse(results, symbols=fresh)
        renamed: dict[sp.Symbol, sp.Expr] = {}
        for symbol, body in shared:
            renamed[symbol] = visit(self.define(body.xreplace(renamed)))
        results = [result.xreplace(renamed) for result in results]
        return list(needed.items()), results

    def as_moments(self, outputs: Sequence[sp.Expr]) -> tuple[list[sp.Expr], list[list[sp.Expr]]]:
        """Products of row values, and each output's coefficients for them.

        The sum of an output over rows is then a combination of the sums of those products.
        """
        rows = []
        for output in outputs:
            row: dict[sp.Expr, sp.Expr] = {}
            for term in sp.Add.make_args(sp.expand_mul(output)):
                factors = sp.Mul.make_args(term)
                moment = sp.Mul(*filter(self.per_row, factors))
                row[moment] = row.get(moment, 0) + term / moment
            rows.append(row)
        moments = sorted({moment for row in rows for moment in row}, key=sp.default_sort_key)
        return moments, [[sp.factor_terms(row.get(m, 0)) for m in moments] for row in rows]
