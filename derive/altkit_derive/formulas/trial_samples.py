"""Formulas for a whole sample: sums over its units, and what they are for a given sample.

The units are numbered 1 to n: the n1 failures before the switch or the step, then the other
failures up to r, then the units that are still running, all of them past the switch.
"""

from collections.abc import Collection, Mapping
from dataclasses import dataclass

import sympy as sp

from .symbolic import Likelihood, unused

Sizes = tuple[int, int, int]  # n1, r, n


@dataclass(frozen=True)
class Notation:
    """The symbols of a whole-sample formula. Any data symbol may also be given an index."""

    model: Likelihood
    n1: sp.Symbol
    r: sp.Symbol
    n: sp.Symbol
    t_c: sp.Symbol  # the time at which every running unit was stopped
    delta: sp.IndexedBase  # 1 for a failure
    after: sp.IndexedBase  # 1 past the switch
    i: sp.Symbol

    @classmethod
    def of(cls, model: Likelihood) -> "Notation":
        n1, r, n, t_c, delta, after, i = (
            unused(name, model.ranges) for name in ("n1", "r", "n", "t_c", "delta", "after", "i")
        )
        return cls(
            model,
            sp.Symbol(n1, integer=True),
            sp.Symbol(r, integer=True),
            sp.Symbol(n, integer=True),
            sp.Symbol(t_c, positive=True),
            sp.IndexedBase(delta),
            sp.IndexedBase(after),
            sp.Symbol(i, integer=True),
        )

    @property
    def counts(self) -> tuple[sp.Symbol, ...]:
        return self.n1, self.r, self.n

    def total(
        self, terms: Mapping[str, sp.Expr], indexed: Collection[sp.Symbol] = (), stop: bool = False
    ) -> sp.Expr:
        """Add up each kind of unit's term. With `stop`, all running units share the time t_c."""
        n1, r, n, i, t = *self.counts, self.i, self.model.t
        spans = {"failed": (1, n1), "failed_after": (n1 + 1, r), "censored_after": (r + 1, n)}
        if self.model.design == "constant":
            spans = {"failed": (1, r), "censored": (r + 1, n)}
        sums = []
        for unit, (first, last) in spans.items():
            own = {symbol: sp.IndexedBase(symbol.name)[i] for symbol in (t, *indexed)}
            if stop and unit.startswith("censored"):
                own[t] = self.t_c
            term = terms.get(unit, sp.S.Zero).xreplace(own)
            sums.append(
                sp.Sum(term, (i, first, last)) if term.has(i) else (last - first + 1) * term
            )
        return sp.Add(*sums)

    def written_out(
        self, expr: sp.Expr, sizes: Sizes, values: Mapping[tuple[str, int], sp.Expr]
    ) -> sp.Expr:
        """The formula for a sample of these sizes, where `t[j]` is `values["t", j]`."""
        n1, r, _ = sizes

        def write(node: sp.Basic, known: Mapping[sp.Symbol, sp.Integer]) -> sp.Basic:
            if isinstance(node, sp.Sum):
                *inner, (index, first, last) = node.limits
                term = sp.Sum(node.function, *inner) if inner else node.function
                span = range(int(first.xreplace(known)), int(last.xreplace(known)) + 1)
                return sp.Add(*(write(term, {**known, index: sp.Integer(j)}) for j in span))
            if isinstance(node, sp.Indexed):
                j = int(node.indices[0].xreplace(known))
                flag = {self.delta: j <= r, self.after: j > n1}.get(node.base)
                return values[node.base.name, j] if flag is None else sp.Integer(flag)
            if node.is_Atom:
                return known.get(node, node)
            return node.func(*(write(argument, known) for argument in node.args))

        return write(expr, dict(zip(self.counts, map(sp.Integer, sizes), strict=True)))

    def is_additive(self, expr: sp.Expr) -> bool:
        """Whether each unit adds a term of its own, so that samples of one unit settle all."""
        if not expr.has(sp.Sum, sp.Indexed, *self.counts):
            return bool(expr == 0)
        if expr.is_Add:
            return all(map(self.is_additive, expr.args))
        if expr.is_Mul:
            varying = [part for part in expr.args if part.has(sp.Sum, sp.Indexed, *self.counts)]
            return len(varying) == 1 and self.is_additive(varying[0])
        if isinstance(expr, sp.Sum) and len(expr.limits) == 1:
            term, (index, first, last) = expr.args
            edges = [0, *self.counts]
            own = {item: sp.Dummy() for item in term.atoms(sp.Indexed) if item.indices == (index,)}
            return (
                first - 1 in edges
                and last in edges[edges.index(first - 1) :]
                and not term.xreplace(own).has(sp.Sum, sp.Indexed, index, *self.counts)
            )
        return expr in self.counts
