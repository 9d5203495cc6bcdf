"""A paper as users state it: its model, its printed formulas and its printed tables."""

import os
from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass, replace
from typing import TypeAlias

import sympy as sp

from altkit._errors import InputError
from altkit._formulas import symbolic
from altkit._models.model import Model, as_model
from altkit._statements import as_input_error
from altkit._studies.study import Study
from altkit_derive.formulas.check import Checker
from altkit_derive.formulas.derivation import likelihood
from altkit_derive.formulas.entries import EntryName
from altkit_derive.formulas.notation import Notation
from altkit_derive.models.statements import Distribution

from .settings import Setting, Statistic
from .worksheet import PrintedTable, Worksheet

Expression: TypeAlias = sp.Expr | sp.MatrixBase | float


class Slip(sp.Function):
    """A place in a formula, as it is printed and as it may have been meant."""

    nargs = 2


@dataclass(frozen=True)
class PrintedFormula:
    label: str
    entry: EntryName | Expression | Callable[[], Expression]
    printed: sp.Basic | None
    checker: Checker
    unit: str | None
    note: str
    repair: str
    damage: str

    @property
    def slips(self) -> set[Slip]:
        return set() if self.printed is None else self.printed.atoms(Slip)


class Paper:
    """What a paper prints, for `audit` and `reproduce` to check. See docs/own-paper.md.

    source: its authors and its year.
    model, fixed, design, censoring, switch, complete: as for `check_formula`.
    scanned: it was read from a scan, which may be at fault where something differs.
    """

    # What the functions that are given to `table` receive, for their annotations.
    Table: TypeAlias = Worksheet
    Setting: TypeAlias = Setting

    def __init__(
        self,
        source: str,
        model: Model | str | Distribution,
        *,
        fixed: Mapping[str, float] | None = None,
        design: str | None = None,
        censoring: str = "time",
        switch: str = "time",
        complete: bool = False,
        scanned: bool = False,
    ) -> None:
        self.source, self.model, self.scanned = str(source), as_model(model), scanned
        self.formulas: list[PrintedFormula] = []
        self.tables: list[PrintedTable] = []
        self.abbreviations: dict[sp.Symbol, sp.Expr] = {}
        with as_input_error():
            derived = likelihood(symbolic(self.model), design, fixed)
            self._notation = Notation(derived, censoring, switch, complete)

    def let(self, name: str, meaning: sp.Expr) -> sp.Symbol:
        """A symbol that stands for an expression, so that formulas are shown as printed."""
        meaning = sp.sympify(meaning, strict=True)
        symbol = next((s for s in self.abbreviations if s.name == name), sp.Dummy(str(name)))
        if self.abbreviations.setdefault(symbol, meaning) != meaning:
            raise InputError(f"{name!r} already stands for something else. Choose another name.")
        return symbol

    @staticmethod
    def slip(printed: Expression, repaired: Expression) -> sp.Expr:
        """Mark a small repair to try. The verdict is reached on what is printed."""
        return Slip(sp.sympify(printed, strict=True), sp.sympify(repaired, strict=True))

    def true(
        self,
        entry: EntryName,
        *,
        unit: str | None = None,
        kinds: Collection[str] | None = None,
        **test: str | bool,
    ) -> sp.Expr:
        """The right formula for an entry, in plain symbols, from which to build another.

        kinds: ["failed"] or ["censored"], for those units' share of a whole sample's entry.
        """
        with as_input_error():
            return plain(self._checker(test, {}).true(entry, unit, kinds))

    def formula(
        self,
        label: str,
        entry: EntryName | Expression | Callable[[], Expression],
        printed: Expression | None,
        *,
        unit: str | None = None,
        ranges: Mapping[str, tuple[float, float]] | None = None,
        note: str = "",
        repair: str = "",
        damage: str = "",
        **test: str | bool,
    ) -> None:
        """Record a printed formula, or None for one that cannot be read.

        entry: as for `check_formula`; or the right expression, or a function that gives it.
        repair: its slips, in words.
        damage: what shows that the scan of this formula is damaged, whatever its mathematics.
        test: `censoring`, `switch` or `complete`, where they are not the paper's.
        """
        if any(label == formula.label for formula in self.formulas):
            raise InputError(f"Two formulas have the label {label!r}. Give each its own.")
        if isinstance(printed, str):
            raise InputError(f"{label}: the formula must be a SymPy expression, and not text.")
        expression = None if printed is None else sp.sympify(printed, strict=True)
        checker = self._checker(test, ranges or {})
        self.formulas.append(
            PrintedFormula(str(label), entry, expression, checker, unit, note, repair, damage)
        )

    def table(
        self,
        name: str,
        printed: str | os.PathLike[str] | None,
        study: Study | Callable[..., Study] | None = None,
        *,
        replicates: int | None = None,
        columns: Mapping[str, Statistic] | None = None,
        title: str = "",
        method: str = "",
        label: str | None = None,
        options: Mapping[str, object] | None = None,
        more: Callable[[Worksheet], None] | None = None,
    ) -> None:
        """Record a printed table, and the study behind it.

        printed: a CSV file beside the paper's file, or CSV text. A lost figure is "?".
        study: a Study, or a function of some of the table's columns that gives one.
        replicates: the paper's own number, if it simulated.
        columns: the statistic under each heading. By default, the headings name them.
        label: a row's name, such as "case {case}, n = {n}".
        options: for `simulate`.
        more: a function that is given the table so far, and adds cells or findings to it.
        """
        if any(name == table.name for table in self.tables):
            raise InputError(f"Two tables are named {name!r}. Give each its own name.")
        if study is None and more is None:
            raise InputError(f"{name}: give the study behind it, or more=, to recompute it.")
        if replicates is not None and not (isinstance(replicates, int) and replicates > 1):
            raise InputError(f"{name}: replicates is {replicates!r}. Give a whole number above 1.")
        self.tables.append(
            PrintedTable(
                name, printed, study, replicates, columns, title, method, label, options or {}, more
            )
        )

    def _checker(
        self, test: Mapping[str, str | bool], ranges: Mapping[str, tuple[float, float]]
    ) -> Checker:
        if unknown := set(test) - {"censoring", "switch", "complete"}:
            raise TypeError(f"Unexpected keyword argument {unknown.pop()!r}.")
        with as_input_error():
            return Checker(replace(self._notation, **test), ranges)  # type: ignore[arg-type]

    def __repr__(self) -> str:
        return f"<Paper: {self.source}; {len(self.formulas)} formulas, {len(self.tables)} tables>"


def plain(expr: sp.Basic) -> sp.Basic:
    """With no assumptions on its symbols, so that they equal those of `sympy.symbols`."""
    return expr.xreplace({symbol: sp.Symbol(symbol.name) for symbol in expr.atoms(sp.Symbol)})
