"""The best test that a study allows."""

from typing import NamedTuple

from altkit._arrays import Floats

from . import removals
from .criterion import Criterion
from .limits import require_within_limits
from .rounding import Merit, Rounding, better, merit
from .search import Advance, Search
from .space import Groups

_LOPSIDED = 1e-4
_BLEND = 0.01


class Optimum(NamedTuple):
    """`point` is the best in real numbers, and `groups` the best test that can be run."""

    search: Search
    point: Floats
    groups: Groups

    @property
    def ideal(self) -> Groups:
        return self.search.groups(self.point)

    @property
    def merit(self) -> Merit:
        return merit(self.search, self.groups)

    @property
    def balance(self) -> float:
        return self.search.precision.balance(self.groups)


def best(criterion: Criterion, advance: Advance) -> Optimum:
    """The best test for one quantity may estimate little else: with two stresses, say, it can lie
    on one line through the use condition. A little of the D criterion then keeps it off that line.
    """
    written, allocate = criterion.spec.groups, criterion.goal.allocate
    found = _with_removals(Search(criterion, written, allocate, 0.0, advance))
    require_within_limits(criterion.precision, found.groups, searched=True)
    if criterion.narrow and found.search.settings and found.balance <= _LOPSIDED:
        other = _with_removals(Search(criterion, written, allocate, _BLEND, advance))
        if other.balance > 30 * found.balance and other.search.allows(other.groups):
            return other
    return found


def _with_removals(search: Search) -> Optimum:
    """Removals and all else are chosen in turn, starting from late removals and from early."""
    if not any(group.chooses_removals for group in search.written):
        return _settled(search)
    early = [
        g.with_removals(removals.all_at(0, g.watch.removals)) if g.chooses_removals else g
        for g in search.written
    ]
    found = (_in_turn(search.among(start, search.allocate)) for start in (search.written, early))
    return min(found, key=lambda optimum: optimum.merit)


def _in_turn(search: Search) -> Optimum:
    found = _settled(search)
    while (groups := removals.chosen(search, found.groups)) is not found.groups:
        pairs = zip(search.written, groups, strict=True)
        written = [old.with_removals(new.watch.removals) for old, new in pairs]
        found = found._replace(groups=groups)
        again = _settled(search.among(written, search.allocate))
        if not better(again.merit, found.merit):
            return again if again.merit <= found.merit else found
        found = again
    return found


def _settled(search: Search) -> Optimum:
    peaks = search.peaks()
    allowed = [point for point in peaks if search.allows(search.groups(point))] or peaks[:1]
    found = [Optimum(search, point, Rounding(search, point).run()) for point in allowed]
    return min(found, key=lambda optimum: optimum.merit)
