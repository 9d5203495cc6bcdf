"""The expected information of a whole test, as sums and integrals.

Where the number at risk is random, it is the integral of g g' over the expected density of
failures, with g the gradient of the log hazard (Efron and Johnstone, 1990).
"""

from collections.abc import Callable

import sympy as sp

from altkit_derive.models.statements import DefinitionError

from .likelihood import Stage, unused
from .notation import Group, Notation

_Product = Callable[[sp.Expr], sp.Expr]  # of an expression's slopes in the two parameters


def expected_information(notation: Notation, p: sp.Symbol, q: sp.Symbol) -> sp.Expr:
    check_regular(notation, p, q)

    def product(expr: sp.Expr) -> sp.Expr:
        return expr.diff(p) * expr.diff(q)

    if notation.switch == "failure":
        rule = _switched_at_a_failure
    elif notation.censoring == "inspected":
        rule = _inspected
    else:
        rule = _stopped_at_a_time if notation.censoring == "time" else _stopped_at_a_failure
    return sp.Add(*(rule(notation, group, product) for group in notation.groups))


def check_regular(notation: Notation, *parameters: sp.Symbol) -> None:
    """Refuse a test whose information these formulas do not give."""
    model, censoring = notation.model, notation.censoring
    timed = censoring == "time" and not notation.complete and notation.switch == "time"
    if censoring == "inspected":
        return
    if model.defective and not timed:
        raise DefinitionError(
            "With a defective fraction, a test that waits for a failure may never end. The "
            "expected information is checked only for one that stops and switches at set times."
        )
    if censoring == "progressive" and notation.switch == "failure":
        raise DefinitionError(
            "The expected information is not checked for removals with a switch at a failure."
        )
    for stage in model.stages.values():
        ends = sp.Tuple(stage.low) if timed else sp.Tuple(stage.low, stage.high)
        if moving := [p for p in parameters if ends.has(p)]:
            raise DefinitionError(
                f"An end of the support, such as a threshold, moves with {moving[0].name!r}, so "
                "the usual expected information need not exist. Hold that parameter with fixed=."
            )


def _pieces(notation: Notation, group: Group, timed: bool) -> list[tuple[Stage, sp.Expr, sp.Expr]]:
    """Each stage, with the times between which its failures are seen."""
    model, first, last = notation.model, group.stages[0], group.stages[-1]
    edges = [-sp.oo if model.whole_line else first.low, *model.switch_times]
    edges.append(notation.t_c if timed else last.high)
    return list(zip(group.stages, edges, edges[1:], strict=False))


def _integral(stage: Stage, factor: sp.Expr, low: sp.Expr, high: sp.Expr) -> sp.Expr:
    """Of a factor times the density."""
    integrand = factor * sp.exp(stage.log_density)
    return sp.Integral(integrand, (stage.t, low, high)) if factor != 0 else sp.S.Zero


def _stopped_at_a_time(notation: Notation, group: Group, product: _Product) -> sp.Expr:
    pieces, last = _pieces(notation, group, not notation.complete), group.stages[-1]
    each = sum(_integral(stage, product(stage.log_density), *ends) for stage, *ends in pieces)
    if not notation.complete:
        running = product(last.log_survival).xreplace({last.t: notation.t_c})
        each += last.survival(notation.t_c) * running
    return group.n * each


def _stopped_at_a_failure(notation: Notation, group: Group, product: _Product) -> sp.Expr:
    total = sp.S.Zero
    for stage, *ends in _pieces(notation, group, timed=False):
        survival = stage.survival(stage.t)
        if notation.censoring == "progressive":
            weight = _at_risk_under_removals(notation, group, survival)
        else:
            weight = _at_risk(notation, group.n, group.r, survival)
        total += _integral(stage, product(stage.log_density - stage.log_survival) * weight, *ends)
    return total


def _switched_at_a_failure(notation: Notation, group: Group, product: _Product) -> sp.Expr:
    """Given the time of failure n1, the other units are a sample from what lies beyond it."""
    n, n1, tau = group.n, notation.n1, notation.model.tau
    timed = notation.censoring == "time" and not notation.complete
    (first, low, _), (second, _, high) = _pieces(notation, group, timed)
    top, past = notation.t_c if timed else first.high, first.survival(tau)
    early, late = (product(stage.log_density - stage.log_survival) for stage in group.stages)
    before = _integral(first, early * _at_risk(notation, n, n1, first.survival(first.t)), low, top)
    weight = n - n1
    if notation.censoring == "failure":
        weight = _at_risk(notation, n - n1, group.r - n1, second.survival(second.t) / past)
    # The density of failure n1, less one factor `past`, which makes the later density conditional.
    switch = n1 * sp.binomial(n, n1) * (1 - past) ** (n1 - 1) * past ** (n - n1 - 1)
    switch *= sp.exp(first.log_density.xreplace({first.t: tau}))
    return before + sp.Integral(
        switch * _integral(second, late * weight, tau, high), (tau, low, top)
    )


def _at_risk(notation: Notation, n: sp.Expr, r: sp.Expr, survival: sp.Expr) -> sp.Expr:
    """The mean number at risk, over the survival, when n units run until r have failed."""
    k = _index(notation, "k")
    others = sp.binomial(n - 1, k) * (1 - survival) ** k * survival ** (n - 1 - k)
    return n * sp.Sum(others, (k, 0, r - 1))


def _at_risk_under_removals(notation: Notation, group: Group, survival: sp.Expr) -> sp.Expr:
    """The same, from the densities of the failure times (Kamps and Cramer, 2001)."""
    i, (j, k, later) = notation.i, (_index(notation, name) for name in "jkl")

    def at_risk(failure: sp.Expr) -> sp.Expr:
        return sp.Sum(group.removed[later] + 1, (later, failure, group.r))

    gap = at_risk(k) - at_risk(j)
    weight = sp.Product(at_risk(k), (k, 1, i))
    weight /= sp.Product(gap, (k, 1, j - 1)) * sp.Product(gap, (k, j + 1, i))
    return sp.Sum(weight * survival ** (at_risk(j) - 1), (j, 1, i), (i, 1, group.r))


def _inspected(notation: Notation, group: Group, product: _Product) -> sp.Expr:
    def cell(chance: sp.Expr) -> sp.Expr:
        return product(chance) / chance

    i, t = notation.i, group.t
    total = cell(1 - group.stages[0].survival(t[1])) + cell(
        group.stages[-1].survival(t[notation.m])
    )
    for stage, first, last in notation.spans(group, notation.m):
        each = cell(stage.survival(t[i - 1]) - stage.survival(t[i]))
        total += notation.sum(each, 2 if first == 1 else first, last)
    return group.n * total


def _index(notation: Notation, name: str) -> sp.Symbol:
    return sp.Symbol(unused(name, notation.model.ranges), integer=True)
