"""What a transcription is made of.

A formula is transcribed when its scan reads as one expression, right or wrong. It is illegible
when a part is lost or repeated, so that any reading would be a guess. Hats are dropped, and any
other reading of a bracket or a subscript is stated in the line's note.
"""

from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass, field

import sympy as sp

from altkit_derive.formulas.check import EntryName, entry_terms
from altkit_derive.formulas.symbolic import likelihood
from altkit_derive.formulas.trial_samples import Notation
from altkit_derive.models.statements import Bounds

# slip(printed, repaired) marks a place where a small change might mend a formula. The verdict
# is reached on the first argument alone.
slip = sp.Function("slip")


@dataclass(frozen=True)
class Line:
    label: str
    printed: sp.Expr | None  # None where the scan is illegible
    correct: Callable[[], sp.Expr]  # derived only when it is audited
    note: str = ""
    repair: str = ""  # the slips, in words
    ranges: Mapping[sp.Symbol, Bounds] = field(default_factory=dict)  # of symbols of its own


class Paper:
    """One paper's formulas, in the whole-sample notation of `check_formula`."""

    def __init__(self, name: str, censoring: bool = True) -> None:
        self.name = name
        self.censoring = censoring
        self.model = likelihood(name)
        self.notation = Notation.of(self.model)
        self.t = sp.IndexedBase(self.model.t.name)[self.notation.i]
        self.lines: list[Line] = []

    def sum(self, term: sp.Expr, first: sp.Expr | int, last: sp.Expr) -> sp.Expr:
        return sp.Sum(term, (self.notation.i, first, last))

    def true(self, entry: EntryName, units: Collection[str] = ("failed", "censored")) -> sp.Expr:
        """An entry as the model gives it, or the share of it that is due to some units."""
        wanted = tuple(units) if self.censoring else ("failed",)
        terms = entry_terms(self.model, entry)
        kept = {unit: term for unit, term in terms.items() if unit.startswith(wanted)}
        return self.notation.total(kept, stop=True)

    def add(
        self,
        label: str,
        entry: EntryName | Callable[[], sp.Expr],
        printed: sp.Expr | None,
        *,
        note: str = "",
        repair: str = "",
        ranges: Mapping[sp.Symbol, Bounds] | None = None,
    ) -> None:
        """Record a formula, with the entry that it claims to be or a way to derive that."""
        correct = entry if callable(entry) else lambda: self.true(entry)
        self.lines.append(Line(label, printed, correct, note, repair, ranges or {}))


def symmetric(letter: str, size: int) -> sp.Matrix:
    """A symmetric matrix of symbols, such as f11, f12 and so on."""
    return sp.Matrix(size, size, lambda j, k: sp.Symbol(f"{letter}{min(j, k) + 1}{max(j, k) + 1}"))


def anywhere(*matrices: sp.Matrix) -> dict[sp.Symbol, Bounds]:
    """Ranges for the entries of matrices, in an identity that must hold for any values."""
    return {symbol: (-2, 2) for matrix in matrices for symbol in matrix.free_symbols}
