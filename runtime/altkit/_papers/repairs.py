"""Look for one small change that mends a printed formula."""

from collections.abc import Callable, Iterator
from contextlib import suppress
from itertools import chain, islice
from typing import TypeAlias

import sympy as sp

from altkit_derive.models.statements import DefinitionError

from .paper import Slip

MOST_TRIES = 60  # each is a whole check
_OPENED = (sp.Add, sp.Mul, sp.Pow, sp.Function, sp.Sum, sp.Product, sp.Integral)

# What a part of a formula may have been meant as, given the part that holds it.
_Rule: TypeAlias = Callable[[sp.Basic, sp.Basic | None], list[sp.Expr]]


def find_repair(printed: sp.Basic, agrees: Callable[[sp.Basic], object]) -> sp.Basic | None:
    """The formula with a Slip at the first sign, power or symbol whose change makes it agree."""
    symbols = sorted((s for s in printed.free_symbols if s.is_Symbol), key=str)

    def swaps(part: sp.Basic, _: sp.Basic | None) -> list[sp.Expr]:
        return [symbol for symbol in symbols if symbol != part] if part in symbols else []

    tries = chain.from_iterable(_marked(printed, None, rule) for rule in (_signs, _powers, swaps))
    for marked in islice(tries, MOST_TRIES):
        with suppress(DefinitionError):
            if agrees(marked.replace(Slip, lambda _, meant: meant)):
                return marked
    return None


def _signs(part: sp.Basic, holder: sp.Basic | None) -> list[sp.Expr]:
    term = holder is None or holder.is_Matrix or isinstance(holder, sp.Add | sp.exp)
    return [-part] if term and not part.is_Matrix and part != 0 else []


def _powers(part: sp.Basic, holder: sp.Basic | None) -> list[sp.Expr]:
    if holder is None or not (part.is_Pow or (holder.is_Mul and not part.is_number)):
        return []
    base, power = part.as_base_exp()
    return [] if base == sp.E else [base ** (power + step) for step in (-1, 1)]


def _marked(part: sp.Basic, holder: sp.Basic | None, rule: _Rule) -> Iterator[sp.Basic]:
    """The part with one Slip in it, for each place and each reading that the rule offers."""
    yield from (Slip(part, meant) for meant in rule(part, holder))
    if isinstance(part, sp.MatrixBase):
        for entry in dict.fromkeys(part):  # equal entries of a symmetric matrix slip together
            for marked in _marked(entry, part, rule):
                yield sp.ImmutableMatrix(*part.shape, [marked if x == entry else x for x in part])
    elif isinstance(part, _OPENED) and not part.is_Matrix:
        parts = part.args
        for k, inner in enumerate(parts):
            for marked in _marked(inner, part, rule) if isinstance(inner, sp.Expr) else ():
                yield part.func(*parts[:k], marked, *parts[k + 1 :])
