"""Check a hand-derived formula against the derivative of the model's own likelihood."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import sympy as sp
from sympy.core.function import AppliedUndef

from altkit_derive.models.statements import DefinitionError

from .comparison import Case, Witness, compare, sample_cases, unit_ranges
from .symbolic import AnyModel, Likelihood, likelihood, listed
from .trial_samples import Notation

EntryName = str | Sequence[str | sp.Symbol]

_ENTRIES = {"loglik": (0, 1), "score": (1, 1), "hessian": (2, 1), "information": (2, -1)}
_BRANCHING = sp.Rel, sp.Max, sp.Min, sp.Heaviside, sp.sign, sp.floor, sp.ceiling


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
) -> FormulaCheck:
    """Check a SymPy expression for one entry of a model's log-likelihood or its derivatives.

    `entry` is "loglik", ("score", p), ("hessian", p, q) or ("information", p, q), where p and q
    name parameters. The information is the observed one, the negative of the Hessian.

    With `unit`, the expression is one unit's term: "failed" or "censored", and in a PALT or a
    step test also "failed_after" or "censored_after" the switch. It may hold the parameters,
    `t`, `tau`, and `stress` (a named model) or `x_COLUMN` (a general one).

    Without `unit`, it is for a whole sample: `t[i]` under `sympy.Sum`, with failures 1 to `r`
    (1 to `n1` before the switch) and running units `r + 1` to `n`. It may also hold the
    indicators `delta[i]` and `after[i]`, and the common censoring time `t_c`. With `complete`,
    it need hold only for samples in which every unit failed.

    Symbols are matched by name. `design` is "constant", "step" or "palt", if not the model's own.
    """
    derived = likelihood(model, design)
    notation, terms = Notation.of(derived), entry_terms(derived, entry)
    if unit is None:
        formula = _bind_sample(expression, notation)
        kept = {kind: term for kind, term in terms.items() if "failed" in kind or not complete}
        correct = _total_like(formula, notation, kept)
        cases = list(sample_cases(formula, correct, notation, censoring=not complete))
    elif unit in terms:
        allowed = [s for s in derived.ranges if s != derived.tau or derived.design != "constant"]
        formula, correct = _bind(expression, allowed, []), terms[unit]
        cases = [Case(formula, correct, unit_ranges(notation, unit))]
    else:
        raise DefinitionError(
            f"The {derived.design} design has no unit {unit!r}. Use {listed(terms)}."
        )
    result = compare(cases)
    if isinstance(result, str):
        if result != "symbolically":
            _refuse_branches(cases, derived)
        return FormulaCheck("agrees", result, correct)
    shown = str(result)
    if entry in ("loglik", ("loglik",)) and _same_score(cases, derived):
        shown += ". The gap holds no parameter, so the estimates are the same"
    return FormulaCheck("differs", shown, correct, result)


def entry_terms(model: Likelihood, entry: EntryName) -> dict[str, sp.Expr]:
    """Each kind of unit's share of one entry."""
    kind, *names = map(str, entry if isinstance(entry, tuple | list) and entry else [entry])
    if kind not in _ENTRIES or len(names) != _ENTRIES[kind][0]:
        raise DefinitionError(
            f"The entry {entry!r} is unknown. Use 'loglik', ('score', p), ('hessian', p, q) or "
            f"('information', p, q), with p and q among {listed(model.parameters)}."
        )
    parameters = {parameter.name: parameter for parameter in model.parameters}
    terms = {unit: _ENTRIES[kind][1] * term for unit, term in model.terms.items()}
    for name in names:
        if name not in parameters:
            raise DefinitionError(f"{name!r} is not a parameter. Use {listed(parameters)}.")
        terms = {unit: term.diff(parameters[name]) for unit, term in terms.items()}
    return terms


def _refuse_branches(cases: Sequence[Case], model: Likelihood) -> None:
    """The random points lie on both sides of the switch, but may miss any other branch."""
    for case in cases:
        for node in sorted(case.formula.atoms(*_BRANCHING), key=str):
            two_sided = isinstance(node, sp.Rel | sp.Max | sp.Min)
            if not two_sided or any(
                not side.is_Symbol or side in model.parameters for side in node.args
            ):
                raise DefinitionError(
                    f"The formula branches at {node}, so the points at which it agrees may all "
                    "lie on one side. Check each branch on its own."
                )


def _same_score(cases: Sequence[Case], model: Likelihood) -> bool:
    scores = [
        Case(case.formula.diff(p), case.correct.diff(p), case.ranges, sizes=case.sizes)
        for case in cases
        for p in model.parameters
    ]
    return isinstance(compare(scores), str)


def _total_like(formula: sp.Expr, notation: Notation, terms: Mapping[str, sp.Expr]) -> sp.Expr:
    """The true total, for the kind of test that the formula's symbols describe."""
    model, used = notation.model, formula.atoms(sp.Indexed)
    indexed = [s for s in model.stresses if any(item.base.name == s.name for item in used)]
    time = sp.IndexedBase(model.t.name)
    # A test that stops or switches at a failure may write that failure's time for t_c or tau.
    at_failure = {notation.t_c: time[notation.r], model.tau: time[notation.n1]}
    at_failure = {symbol: item for symbol, item in at_failure.items() if item in used}
    stop = formula.has(notation.t_c) or notation.t_c in at_failure
    kept = {symbol: item for symbol, item in at_failure.items() if not formula.has(symbol)}
    return notation.total(terms, indexed, stop).xreplace(kept)


def _bind_sample(expression: object, notation: Notation) -> sp.Expr:
    model = notation.model
    plain = [s for s in model.ranges if s not in (model.t, model.tau)]
    plain += [notation.r, notation.n, notation.t_c]
    indexed = [model.t.name, *map(str, model.stresses), notation.delta.name]
    if model.design != "constant":
        plain += [model.tau, notation.n1]
        indexed += [notation.after.name]
    return _bind(expression, plain, indexed)


def _bind(expression: object, plain: Sequence[sp.Symbol], indexed: Sequence[str]) -> sp.Expr:
    """Match the symbols by name, so that their assumptions do not matter."""
    if isinstance(expression, int | float):
        expression = sp.sympify(expression)
    if not isinstance(expression, sp.Expr) or expression.is_Matrix:
        raise DefinitionError(f"The formula must be one SymPy expression, not {expression!r}.")
    allowed = listed([*plain, *(f"{name}[i]" for name in indexed)])
    hint = "For one unit's term, give unit=." if indexed else "For a whole sample, omit unit=."

    def bind(node: sp.Basic, known: Mapping[str, sp.Symbol]) -> sp.Basic:
        if isinstance(node, sp.Sum) and indexed:
            *inner, (index, first, last) = node.limits
            own = sp.Dummy(index.name, integer=True)
            term = sp.Sum(node.function, *inner) if inner else node.function
            limits = (own, bind(first, known), bind(last, known))
            return sp.Sum(bind(term, {**known, index.name: own}), limits)
        if isinstance(node, sp.Indexed) and node.base.name in indexed and node.rank == 1:
            return sp.IndexedBase(node.base.name)[bind(node.indices[0], known)]
        if isinstance(node, sp.Symbol) and node.name in known:
            return known[node.name]
        if isinstance(node, sp.Symbol | sp.Indexed | AppliedUndef | sp.Sum | sp.Product):
            raise DefinitionError(
                f"{str(node)!r} is unknown here. The formula may hold {allowed}. {hint}"
            )
        if isinstance(node, sp.Derivative):
            return (
                bind(node.doit(), known) if not node.has(AppliedUndef) else bind(node.expr, known)
            )
        if isinstance(node, sp.Float) and len(short := f"{float(node):.15g}") < 12:
            return sp.Rational(short)  # typed as a decimal, such as 273.15, and meant exactly
        return node.func(*(bind(arg, known) for arg in node.args)) if node.args else node

    return bind(expression, {symbol.name: symbol for symbol in plain})
