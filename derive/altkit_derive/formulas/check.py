"""Check a hand-derived formula against what the model's own likelihood gives."""

from collections.abc import Collection, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from itertools import product

import sympy as sp

from altkit_derive.models.statements import Bounds, DefinitionError, scale

from .binding import as_formula, bind
from .branches import on_each_side, refuse_untried
from .comparison import Case, Witness, compare
from .derivation import AnyModel, likelihood
from .entries import EXPECTED, ORDERS, EntryName, Subject, of_term, parsed, subject_of, whole_sample
from .likelihood import Likelihood, listed
from .notation import Notation


@dataclass(frozen=True)
class FormulaCheck:
    """What `check_formula` found. It is true when the formula agrees."""

    verdict: str  # "agrees" or "differs"
    shown: str  # how the verdict was reached
    correct: sp.Expr
    witness: Witness | None = None

    def __bool__(self) -> bool:
        return self.verdict == "agrees"

    def __str__(self) -> str:
        if self:
            return f"agrees, shown {self.shown}"
        return f"differs: {self.shown}\nThe correct expression is {self.correct}"


def check_formula(
    model: AnyModel,
    entry: EntryName,
    expression: sp.Expr | float,
    *,
    unit: str | None = None,
    design: str | None = None,
    complete: bool = False,
    fixed: Mapping[str, float] | None = None,
    censoring: str = "time",
    switch: str = "time",
    ranges: Mapping[str, Bounds] | None = None,
) -> FormulaCheck:
    """Check a SymPy expression for one entry of a model. docs/formulas.md lists every symbol.

    entry: "loglik", ("score", p), ("hessian", p, q), ("information", p, q), which is the observed
        one, or ("expected_information", p, q), where p and q name parameters. With a Matrix, name
        the parameters of all its rows, or none. Also "density", "survival", "cdf", "hazard" and
        "cumulative_hazard", in `t`, and "quantile", in `p`.
    unit: the expression is one unit's term, in `t`: "failed" or "censored", and after a switch at
        `tau`, "failed_after" or "censored_after". Without it, the expression is for a whole test:
        `t[i]` under `sympy.Sum`, with failures 1 to `r` of `n` units, which stop at `t_c`.
    design: "constant", "step", "palt" or "two_groups", if not the model's own.
    complete: every unit fails.
    fixed: parameters to hold at given values, as in a fit.
    censoring: "time", "failure", "progressive" or "inspected".
    switch: "time", or "failure" for a switch at failure `n1`.
    ranges: (low, high) for symbols, if the formula is meant to hold only there.

    Symbols are matched by name. Where no verdict can be reached, this raises an error.
    """
    notation = Notation(likelihood(model, design, fixed), censoring, switch, complete)
    return Checker(notation, ranges or {}).check(entry, expression, unit)


@dataclass(frozen=True)
class Checker:
    """Checks formulas for one kind of test. `ranges` may bring in symbols of their own."""

    notation: Notation
    ranges: Mapping[str, Bounds] = field(default_factory=dict)

    def __post_init__(self) -> None:
        if not isinstance(self.ranges, Mapping):
            raise DefinitionError('ranges must be a mapping, like {"alpha": (2.5, 5)}.')

    def check(self, entry: EntryName, expression: object, unit: str | None = None) -> FormulaCheck:
        if isinstance(expression, sp.MatrixBase):
            return self._check_matrix(entry, expression, unit)
        formula = as_formula(expression)
        if (checker := self._for(entry, formula)) is not self:
            return checker.check(entry, formula, unit)
        subject = subject_of(self.notation, entry, unit)
        bound = self._bound(formula, subject)
        result, cases = self._judge(subject, bound, subject.true(bound))
        return result if result else self._explained(result, cases, entry, formula, unit)

    def equals(self, expression: object, correct: object) -> FormulaCheck:
        """Check a formula against another, such as one that was built from `true` entries."""
        if isinstance(expression, sp.MatrixBase) and isinstance(correct, sp.MatrixBase):
            if expression.shape != correct.shape:
                raise DefinitionError("The two matrices are not of one size.")
            places = product(range(correct.rows), range(correct.cols))
            results = {
                f"{j + 1}, {k + 1}": self.equals(expression[j, k], correct[j, k]) for j, k in places
            }
            return _of_matrix(results, correct.shape)
        pair = [as_formula(side) for side in (expression, correct)]
        if (checker := self._for([], *pair)) is not self:
            return checker.equals(*pair)
        subject = whole_sample(self.notation, lambda _: pair[1])
        if not {str(s) for s in sp.Tuple(*pair).free_symbols} & set(map(str, self.notation.counts)):
            subject = subject_of(self.notation, "loglik", "failed")
            subject = replace(subject, plain=[*subject.plain, self.notation.t_c], hint="")
        return self._judge(subject, *(self._bound(side, subject) for side in pair))[0]

    def true(
        self, entry: EntryName, unit: str | None = None, kinds: Collection[str] | None = None
    ) -> sp.Expr:
        """The right formula for an entry, or the share of some kinds of unit in a sample's."""
        notation = self._for(entry).notation
        subject = subject_of(notation, entry, unit)
        if kinds is None:
            return subject.true(notation.t_c)
        return notation.total(of_term(notation.model, entry), notation.t_c, kinds)

    def _for(self, entry: EntryName, *formulas: sp.Basic) -> "Checker":
        """Textbooks write the scale, where a fit reports its log. Keep to the formula's choice."""
        model, named = self.notation.model, parsed(entry)[1]
        used = {*named, *map(str, [*self.ranges, *sp.Tuple(*formulas).free_symbols])}
        if "scale" in named or ("scale" in used and "intercept" not in used):
            return self._on(model.in_scale())
        return self

    def _on(self, model: Likelihood) -> "Checker":
        if model is self.notation.model:
            return self
        return replace(self, notation=replace(self.notation, model=model))

    def _aliases(self) -> dict[sp.Symbol, sp.Expr]:
        """The symbols that a formula may hold, but that are never drawn."""
        model = self.notation.model
        same = dict(model.fixed)
        if model.has_scale:
            same[scale] = sp.exp(model.log_scale).xreplace(same)
        return same

    def _symbols(self, subject: Subject) -> dict[sp.Symbol, Bounds]:
        known, found = {symbol.name: symbol for symbol in subject.plain}, {}
        aliases = {symbol.name: value for symbol, value in self._aliases().items()}
        for name, span in self.ranges.items():
            if str(name) in aliases:
                raise DefinitionError(f"ranges: {name} takes none, as it is {aliases[str(name)]}.")
            symbol = known.get(str(name), sp.Symbol(str(name), real=True))
            if symbol in self.notation.counts:
                raise DefinitionError(f"ranges: {name} is a count, and small samples are tried.")
            least, most = self.notation.model.domains.get(symbol, (-1e300, 1e300))
            with suppress(TypeError, ValueError):
                low, high = map(float, span)
                if max(least, -1e300) <= low < high <= min(most, 1e300):
                    found[symbol] = low, high
                    continue
            raise DefinitionError(f"ranges: {name} has {span!r}. Give (low, high) in its domain.")
        return found

    def _bound(self, formula: sp.Expr, subject: Subject) -> sp.Expr:
        same = self._aliases()
        plain = dict.fromkeys([*subject.plain, *self._symbols(subject), *same])
        return sp.S(bind(formula, plain, subject.indexed, subject.hint).xreplace(same))

    def _judge(
        self, subject: Subject, formula: sp.Expr, correct: sp.Expr
    ) -> tuple[FormulaCheck, list[Case]]:
        cases = list(subject.cases(formula, correct, self._symbols(subject)))
        cases = [side for case in cases for side in on_each_side(case)]
        result = compare(cases)
        if isinstance(result, Witness):
            return FormulaCheck("differs", str(result), correct, result), cases
        if result != "symbolically":
            refuse_untried(cases, self.notation.model, self._symbols(subject))
        return FormulaCheck("agrees", result, correct), cases

    def _explained(
        self,
        result: FormulaCheck,
        cases: Sequence[Case],
        entry: EntryName,
        formula: sp.Expr,
        unit: str | None,
    ) -> FormulaCheck:
        """Say so when a formula that differs is right for something close."""
        kind, notation, more = parsed(entry)[0], self.notation, ""
        with suppress(DefinitionError):
            if kind == "loglik" and _same_score(cases, notation.model):
                more = ". The gap holds no parameter, so the estimates are the same"
            if kind == EXPECTED and notation.censoring == "time" and not notation.complete:
                complete = replace(self, notation=replace(notation, complete=True))
                if complete.check(entry, formula, unit):
                    more = ". It is right for a test that runs until all fail: give complete=True"
        with suppress(DefinitionError):
            model = notation.model
            unscaled = not {"intercept", "scale"} & set(map(str, formula.free_symbols))
            if unscaled and model.log_scale in model.parameters and not more:
                held = self._on(model.holding({"intercept": 0}))
                if held.check(entry, formula, unit):
                    more = '. It is right with no time scale: give fixed={"intercept": 0}'
        return replace(result, shown=result.shown + more)

    def _check_matrix(
        self, entry: EntryName, matrix: sp.MatrixBase, unit: str | None
    ) -> FormulaCheck:
        kind, names = parsed(entry)
        names = names or [parameter.name for parameter in self.notation.model.parameters]
        order, size = ORDERS.get(kind, 0), len(names)
        if len(set(names)) < size:
            raise DefinitionError(
                f"For a Matrix, name each parameter once, and not {listed(names)}."
            )
        if not order:
            raise DefinitionError(f"A Matrix must be one of {listed(list(ORDERS)[1:])}.")
        if matrix.shape not in ([(size, size)] if order == 2 else [(size, 1), (1, size)]):
            raise DefinitionError(
                f"The {kind} in {listed(names)} is not {matrix.rows} by {matrix.cols}."
            )
        checker = self._for([kind, *names], matrix)
        results: dict[str, FormulaCheck] = {}
        for key, formula in zip(product(names, repeat=order), matrix, strict=True):
            mirror = ", ".join(reversed(key))
            symmetric = mirror in results and formula == matrix[tuple(map(names.index, key[::-1]))]
            result = results[mirror] if symmetric else checker.check([kind, *key], formula, unit)
            results[", ".join(key)] = result
        return _of_matrix(results, matrix.shape)


def _of_matrix(results: Mapping[str, FormulaCheck], shape: tuple[int, int]) -> FormulaCheck:
    correct = sp.ImmutableMatrix(*shape, [result.correct for result in results.values()])
    if not (wrong := {place: result for place, result in results.items() if not result}):
        ways = dict.fromkeys(r.shown for r in results.values() if r.shown != "symbolically")
        return FormulaCheck("agrees", " or ".join(ways) or "symbolically", correct)
    place, first = next(iter(wrong.items()))
    shown = f"in the entries ({'), ('.join(wrong)}). For ({place}), {first.shown}"
    return FormulaCheck("differs", shown, correct, first.witness)


def _same_score(cases: Sequence[Case], model: Likelihood) -> bool:
    scores = [
        replace(case, formula=case.formula.diff(p), correct=case.correct.diff(p))
        for case in cases
        for p in model.parameters
    ]
    return isinstance(compare(scores), str)
