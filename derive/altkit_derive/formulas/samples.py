"""Write two formulas for a whole test out for a few small samples that can tell them apart."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from itertools import cycle, islice

import sympy as sp

from altkit_derive.models.statements import Bounds, DefinitionError

from .comparison import Case
from .likelihood import Stage
from .notation import Group, Notation
from .numerics import peeled
from .points import Ranges, Share

Sizes = tuple[int, int, int]  # n1, r, n; or for inspections n1, m, and the survivors

# No linear relation holds in all four, so no wrong count can pass for the right one.
_SIZES = [(2, 4, 5), (3, 5, 9), (2, 6, 8), (4, 6, 7)]
_SECOND_GROUP = [(3, 3, 7), (4, 4, 5), (2, 2, 5), (5, 5, 7)]
_REMOVED, _FOUND = (2, 0, 1, 3, 1, 0, 4), (3, 1, 4, 2, 5)
_ONE_UNIT = {"failed": (1, 1, 1), "failed_after": (0, 1, 1), "censored_after": (0, 0, 1)}
_NEXT_TO_ZERO = sp.Float("1e-100000")  # t[0], at which a formula has only a limit


def failure_times(notation: Notation, stage: Stage) -> Share:
    """Where a stage's failures are drawn: before the switch, if one ends it, and before t_c."""
    ends_early = notation.model.switches and stage == notation.model.stages[""]
    return Share(stage, 0.05, 0.35 if ends_early else 0.6)


def common_ranges(notation: Notation) -> dict[sp.Symbol, Bounds | Share]:
    model = notation.model
    first, last = model.stages[""], notation.groups[0].stages[-1]
    return {
        **model.ranges,
        model.tau: Share(first, 0.37, 0.5),
        notation.t_c: Share(last, 0.62, 0.8),
    }


@dataclass
class _Sample:
    """What each count and each indexed symbol stands for."""

    ranges: dict[sp.Symbol, Bounds | Share]
    counts: dict[sp.Symbol, sp.Expr] = field(default_factory=dict)
    items: dict[tuple[str, int], sp.Expr] = field(default_factory=dict)
    same: dict[sp.Symbol, sp.Expr] = field(default_factory=dict)  # such as t_c and t[r]
    given: dict[sp.Symbol, sp.Expr] = field(default_factory=dict)

    def written_out(self, node: sp.Basic, known: Mapping[sp.Symbol, sp.Expr]) -> sp.Basic:
        if isinstance(node, sp.Sum | sp.Product):
            term, (index, *limits) = peeled(node)
            first, last = (self.written_out(limit, known) for limit in limits)
            if not (first.is_Integer and last.is_Integer):
                return node.func(self.written_out(term, known), (index, first, last))
            span = map(sp.Integer, range(first, last + 1))
            terms = (self.written_out(term, {**known, index: j}) for j in span)
            return (sp.Add if isinstance(node, sp.Sum) else sp.Mul)(*terms)
        if isinstance(node, sp.Indexed):
            index = self.written_out(node.indices[0], known)
            if (node.base.name, index) not in self.items:
                raise DefinitionError(
                    f"The formula asks for {node.base.name}[{index}], which a sample lacks. "
                    "An index runs from 1 to n; with removals to r, and with inspections to m."
                )
            return self.items[node.base.name, index]
        if node.is_Atom:
            return known.get(node, node)
        return node.func(*(self.written_out(argument, known) for argument in node.args))


def sample_cases(
    formula: sp.Expr, correct: sp.Expr, notation: Notation, ranges: Ranges
) -> Iterator[Case]:
    """`ranges` are the user's, for symbols that the formulas share over all units."""
    plain = notation.censoring == notation.switch == "time" and len(notation.groups) == 1
    both = sp.Tuple(formula, correct)
    additive = plain and not both.has(sp.Integral) and _is_additive(formula - correct, notation)
    trials: list[tuple[str | None, list[Sizes]]]
    if additive:
        units = (
            _ONE_UNIT if notation.model.switches else {"failed": (1, 1, 1), "censored": (0, 0, 1)}
        )
        trials = [
            (unit, [size]) for unit, size in units.items() if size[1] or not notation.complete
        ]
    else:
        trials = [(None, list(sizes)) for sizes in zip(_SIZES, _SECOND_GROUP, strict=True)]
    for number, (unit, sizes) in enumerate(trials):
        sample = _Sample({**common_ranges(notation), **ranges})
        for k, group in enumerate(notation.groups):
            _add_group(sample, notation, group, sizes[k], number + 3 * k, both, additive)
        for name in ("r", "n"):
            total = sum(sample.counts[getattr(group, name)] for group in notation.groups)
            sample.counts[notation.symbol(name)] = total
        pair = sample.written_out(both, sample.counts).xreplace(sample.same)
        counts = {s: x for s, x in sample.counts.items() if both.has(s, sp.Indexed)}
        shown = {str(count): int(value) for count, value in counts.items()} | {
            f"{name}[{j}]": int(value)
            for (name, j), value in sample.items.items()
            if any(name in (group.removed.name, group.found.name) for group in notation.groups)
        }
        ranges_here = {
            symbol: Share(span.stage.replaced(sample.same), span.low, span.high)
            if isinstance(span, Share)
            else span
            for symbol, span in sample.ranges.items()
        }
        given = {symbol: value for symbol, value in sample.given.items() if pair.has(symbol)}
        sizes_shown = () if additive else tuple(shown.items())
        yield Case(pair[0], pair[1], ranges_here, unit, sizes_shown, given)


def _add_group(
    sample: _Sample,
    notation: Notation,
    group: Group,
    sizes: Sizes,
    seed: int,
    formulas: sp.Tuple,
    one_unit: bool,
) -> None:
    model, censoring, items = notation.model, notation.censoring, sample.items
    n1, events, n = sizes
    if censoring == "inspected" and notation.m in sample.counts:  # two groups share m
        events, n = int(sample.counts[notation.m]), int(sample.counts[notation.m]) + n - events
    n = events if notation.complete else n
    removals = censoring == "progressive" or formulas.has(group.removed)

    def new(name: str, j: int, span: Bounds | Share, **assumptions: bool) -> None:
        items[name, j] = symbol = sp.Symbol(name if one_unit else f"{name}[{j}]", **assumptions)
        sample.ranges[symbol] = span

    def fill(base: sp.IndexedBase, pattern: tuple[int, ...]) -> int:
        numbers = list(islice(cycle(pattern), seed, seed + events))
        items.update({(base.name, j): sp.Integer(x) for j, x in enumerate(numbers, 1)})
        return sum(numbers)

    edges = [0, n1, events] if model.switches else [0, events]
    for stage, start, end in zip(group.stages, edges, edges[1:], strict=False):
        for j in range(start, end):
            span = failure_times(notation, stage).part(j - start, end - start)
            new(group.t.name, j + 1, span, positive=True)
    failures = fill(group.found, _FOUND) if censoring == "inspected" else events
    units = failures + (fill(group.removed, _REMOVED) if removals else n - events)
    counts = {notation.n1: n1} if model.switches else {}
    counts |= {notation.m: events} if censoring == "inspected" else {}
    counts |= {group.r: failures, group.n: units}
    sample.counts |= {symbol: sp.Integer(count) for symbol, count in counts.items()}

    if censoring != "time" and len(notation.groups) == 1:
        sample.same[notation.t_c] = items[group.t.name, events]
    if notation.switch == "failure" or (censoring == "inspected" and model.switches):
        sample.same[model.tau] = items[group.t.name, n1]
    if censoring != "time":
        items[group.t.name, 0] = start_of_test = sp.Symbol(f"{group.t.name}[0]", positive=True)
        sample.given[start_of_test] = _NEXT_TO_ZERO
    if removals or censoring == "inspected":
        return
    stop = notation.stop(group, formulas)
    for j in range(1, n + 1):
        items[group.delta.name, j] = sp.Integer(j <= events)
        items[notation.after.name, j] = sp.Integer(j > n1)
        for stress in model.stresses:
            new(stress.name, j, sample.ranges[stress], **stress.assumptions0)
        if j > events and stop is not None:
            items[group.t.name, j] = sample.written_out(stop, sample.counts)
        elif j > events:
            new(group.t.name, j, Share(group.stages[-1], 0.05, 0.8), positive=True)


def _is_additive(expr: sp.Expr, notation: Notation) -> bool:
    """Whether each unit adds a term of its own, so that samples of one unit settle all."""
    counts = notation.counts
    if not expr.has(sp.Sum, sp.Indexed, *counts):
        return bool(expr == 0)
    if expr.is_Add:
        return all(_is_additive(term, notation) for term in expr.args)
    if expr.is_Mul:
        varying = [part for part in expr.args if part.has(sp.Sum, sp.Indexed, *counts)]
        return len(varying) == 1 and _is_additive(varying[0], notation)
    if isinstance(expr, sp.Sum) and len(expr.limits) == 1:
        term, (index, first, last) = expr.args
        edges = [0, *counts]
        own = {item: sp.Dummy() for item in term.atoms(sp.Indexed) if item.indices == (index,)}
        return (
            first - 1 in edges
            and last in edges[edges.index(first - 1) :]
            and not term.xreplace(own).has(sp.Sum, sp.Indexed, index, *counts)
        )
    return expr in counts
