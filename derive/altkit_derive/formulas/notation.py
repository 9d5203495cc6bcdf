"""The symbols of a formula for a whole test, and the true total of its units' terms in them.

The units of a group are numbered 1 to n: the n1 failures before the switch or the step, then the
other failures up to r, then the units that are still running, all of them past the switch. In an
inspected test it is the inspections that are numbered, from 1 to m, and the switch is at the n1-th.
"""

from collections.abc import Callable, Collection
from dataclasses import dataclass
from functools import cached_property

import sympy as sp

from altkit_derive.models.statements import DefinitionError

from .likelihood import Likelihood, Stage, listed, unused

CENSORINGS = ("time", "failure", "progressive", "inspected")
SWITCHES = ("time", "failure")

OfTerm = Callable[[sp.Expr], sp.Expr]  # an entry, from a term of the log-likelihood


@dataclass(frozen=True)
class Group:
    """Units that go through the same stages. In two groups, each name ends in `_1` or `_2`."""

    stages: tuple[Stage, ...]
    n: sp.Symbol
    r: sp.Symbol
    t: sp.IndexedBase
    delta: sp.IndexedBase  # 1 for a failure
    removed: sp.IndexedBase  # R: the survivors taken off at a failure or an inspection
    found: sp.IndexedBase  # d: the failures found at an inspection


@dataclass(frozen=True)
class Notation:
    """A model, how its test is watched, and the symbols for both."""

    model: Likelihood
    censoring: str = "time"
    switch: str = "time"
    complete: bool = False

    def __post_init__(self) -> None:
        for key, known in (("censoring", CENSORINGS), ("switch", SWITCHES)):
            if getattr(self, key) not in known:
                raise DefinitionError(
                    f"{key}={getattr(self, key)!r} is unknown. Use {listed(known)}."
                )
        if self.complete and self.censoring != "time":
            raise DefinitionError(f"A complete sample cannot have censoring={self.censoring!r}.")
        if self.switch == "failure" and (not self.model.switches or self.censoring == "inspected"):
            raise DefinitionError(
                "switch='failure' needs a step test or a PALT with a switch, and exact times."
            )

    def symbol(self, name: str, **assumptions: bool) -> sp.Symbol:
        taken = [*self.model.ranges, *self.model.fixed]
        return sp.Symbol(unused(name, taken), **assumptions or {"integer": True})

    def _indexed(self, name: str) -> sp.IndexedBase:
        return sp.IndexedBase(self.symbol(name).name)

    @property
    def i(self) -> sp.Symbol:
        return self.symbol("i")

    @property
    def n1(self) -> sp.Symbol:
        return self.symbol("n1")

    @property
    def m(self) -> sp.Symbol:
        return self.symbol("m")

    @property
    def t_c(self) -> sp.Symbol:
        """The time at which every running unit was stopped."""
        return self.symbol("t_c", positive=True)

    @property
    def after(self) -> sp.IndexedBase:
        """1 past the switch."""
        return self._indexed("after")

    @cached_property
    def groups(self) -> list[Group]:
        stages = tuple(self.model.stages.values())
        two = self.model.design == "two_groups"
        return [
            Group(
                own,
                *(self.symbol(name + suffix) for name in ("n", "r")),
                *(self._indexed(name + suffix) for name in ("t", "delta", "R", "d")),
            )
            for suffix, own in (
                {"_1": stages[:1], "_2": stages[1:]} if two else {"": stages}
            ).items()
        ]

    @property
    def counts(self) -> list[sp.Symbol]:
        """All the whole numbers that describe a sample."""
        own = [count for group in self.groups for count in (group.r, group.n)]
        more = [self.n1] if self.model.switches else []
        if self.censoring == "inspected":
            more.append(self.m)
        return list(dict.fromkeys([*more, *own, self.symbol("r"), self.symbol("n")]))

    def total(
        self,
        of: OfTerm,
        like: sp.Basic,
        kinds: Collection[str] = ("failed", "censored"),
    ) -> sp.Expr:
        """Add up the terms of these kinds of unit, in the symbols that the formula `like` chose."""
        used = like.atoms(sp.Indexed)
        names = {item.base.name for item in used}
        own = {s: sp.IndexedBase(s.name)[self.i] for s in self.model.stresses if s.name in names}

        def term(kind: str, expr: sp.Expr, time: sp.Expr) -> sp.Expr:
            kept = kind in kinds and not (self.complete and kind == "censored")
            return sp.S(of(expr).xreplace({self.model.t: time, **own})) if kept else sp.S.Zero

        parts = []
        for group in self.groups:
            removals = self.censoring == "progressive" or group.removed.name in names
            add = self._inspected if self.censoring == "inspected" else self._exact
            part = add(group, term, removals, self.stop(group, like))
            # A test that switches at a failure may write that failure's time for tau.
            if group.t[self.n1] in used and not like.has(self.model.tau):
                part = part.xreplace({self.model.tau: group.t[self.n1]})
            parts.append(part)
        return sp.Add(*parts)

    def stop(self, group: Group, like: sp.Basic) -> sp.Expr | None:
        """The time that all running units share, if the test or the formula says that they do."""
        if like.has(self.t_c):
            return self.t_c
        if self.censoring == "inspected":
            return group.t[self.m]
        return group.t[group.r] if like.has(group.t[group.r]) or self.censoring != "time" else None

    def spans(self, group: Group, last: sp.Expr) -> list[tuple[Stage, sp.Expr, sp.Expr]]:
        """Each stage, with its first and last failure or inspection."""
        edges = [sp.S.Zero, self.n1, last] if self.model.switches else [sp.S.Zero, last]
        return [(stage, edges[k] + 1, edges[k + 1]) for k, stage in enumerate(group.stages)]

    def sum(self, term: sp.Expr, first: sp.Expr, last: sp.Expr) -> sp.Expr:
        return (
            sp.Sum(term, (self.i, first, last)) if term.has(self.i) else (last - first + 1) * term
        )

    def _exact(
        self, group: Group, term: Callable[..., sp.Expr], removals: bool, stop: sp.Expr | None
    ) -> sp.Expr:
        time, total = group.t[self.i], sp.S.Zero
        for stage, first, last in self.spans(group, group.r):
            each = term("failed", stage.log_density, time)
            if removals:
                each += group.removed[self.i] * term("censored", stage.log_survival, time)
            total += self.sum(each, first, last)
        if removals:
            return total
        running = term("censored", group.stages[-1].log_survival, time if stop is None else stop)
        return total + self.sum(running, group.r + 1, group.n)

    def _inspected(
        self, group: Group, term: Callable[..., sp.Expr], removals: bool, stop: sp.Expr
    ) -> sp.Expr:
        i, t = self.i, self.model.t
        total = group.found[1] * term("failed", sp.log(1 - group.stages[0].survival(t)), group.t[1])
        for stage, first, last in self.spans(group, self.m):
            chance = stage.survival(group.t[i - 1]) - stage.survival(t)
            each = group.found[i] * term("failed", sp.log(chance), group.t[i])
            total += self.sum(each, 2 if first == 1 else first, last)
            if removals:
                each = group.removed[i] * term("censored", stage.log_survival, group.t[i])
                total += self.sum(each, first, last)
        if removals:
            return total
        return total + (group.n - group.r) * term("censored", group.stages[-1].log_survival, stop)
