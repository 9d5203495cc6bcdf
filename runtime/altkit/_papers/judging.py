"""Reach a verdict on one printed formula, and say what may have made it differ."""

from collections import Counter
from dataclasses import replace

import sympy as sp

from altkit_derive.formulas.check import FormulaCheck
from altkit_derive.formulas.entries import EntryName
from altkit_derive.formulas.numerics import depth

from .paper import Expression, Paper, PrintedFormula, Slip, plain
from .repairs import find_repair
from .verdicts import Entry, Repair, Written


def judge_and_mend(paper: Paper, formula: PrintedFormula) -> Entry:
    """Where the paper's file suggests no repair, look for one, unless each try is slow."""
    entry = judge(paper, formula)
    both = sp.Tuple(entry.printed, entry.correct)
    if entry.verdict != "differs" or formula.slips or depth(both) > 1:
        return entry
    settled = replace(formula, entry=_claim(formula))
    marked = find_repair(formula.printed, lambda tried: _check(paper, settled, tried))
    return entry if marked is None else judge(paper, replace(settled, printed=marked, repair=""))


def judge(paper: Paper, formula: PrintedFormula) -> Entry:
    checker, claim = formula.checker, _claim(formula)
    formula = replace(formula, entry=claim)
    name = claim if isinstance(claim, str | tuple | list) else None

    def entry(verdict: str, shown: str, correct: sp.Basic) -> Entry:
        return Entry(
            paper.model.name,
            formula.label,
            verdict,
            shown,
            None,
            correct,
            formula.note,
            damage=formula.damage,
            written=_written(paper, formula, correct, shorten=verdict != "agrees"),
        )

    if formula.printed is None:
        correct = _in_full(paper, claim) if name is None else checker.true(name, formula.unit)
        return entry("illegible", "", correct)
    printed, repaired = (_in_full(paper, _reading(formula.printed, side)) for side in (0, 1))
    result = _check(paper, formula, printed)
    correct = _in_full(paper, claim) if name is None else result.correct
    found = replace(entry(result.verdict, result.shown, correct), printed=printed)
    if result:
        return found
    repair = None
    if formula.slips:
        mended = _check(paper, formula, repaired)
        repair = Repair(
            formula.repair or _in_words(formula), mended.verdict, mended.shown, repaired
        )
    cause = _cause(paper, formula, repair)
    return replace(found, witness=result.witness, repair=repair, cause=cause)


def _claim(formula: PrintedFormula) -> EntryName | Expression:
    claim = formula.entry
    return claim() if callable(claim) and not isinstance(claim, sp.Basic) else claim


def _check(paper: Paper, formula: PrintedFormula, expression: sp.Basic) -> FormulaCheck:
    claim, expression = formula.entry, _explicit(_in_full(paper, expression))
    if isinstance(claim, str | tuple | list):
        return formula.checker.check(claim, expression, formula.unit)
    return formula.checker.equals(expression, _explicit(_in_full(paper, claim)))


def _cause(paper: Paper, formula: PrintedFormula, repair: Repair | None) -> str:
    """The rule of `verdicts.CAUSES`."""
    if repair is None or repair.verdict != "agrees":
        return "undetermined"
    if formula.damage:
        return "scan_damage"
    swaps = (all(_in_full(paper, side).is_symbol for side in slip.args) for slip in formula.slips)
    return "likely_misprint" if any(swaps) or not paper.scanned else "undetermined"


def _in_words(formula: PrintedFormula) -> str:
    slips = sorted((plain(slip).args for slip in formula.slips), key=str)
    return ", and ".join(f"{repaired} for {printed}" for printed, repaired in slips)


def _reading(formula: sp.Basic, side: int) -> sp.Basic:
    return formula.replace(Slip, lambda *readings: readings[side])


def _in_full(paper: Paper, formula: object) -> sp.Basic:
    """An abbreviation uses only earlier ones, so the last is written out first."""
    found = sp.sympify(formula, strict=True)
    for symbol, meaning in reversed(paper.abbreviations.items()):
        found = found.xreplace({symbol: meaning})
    return found


def _explicit(formula: sp.Basic) -> sp.Basic:
    return formula.doit(deep=False).as_explicit() if formula.is_Matrix else formula


def _written(paper: Paper, formula: PrintedFormula, correct: sp.Basic, shorten: bool) -> Written:
    """The formulas in the paper's own notation, as far as it goes."""
    correct, meanings = plain(correct), dict(paper.abbreviations)
    own = {plain(_in_full(paper, symbol)): symbol for symbol in meanings}
    correct = correct.xreplace(own)
    # Name each sum that recurs under a power or a function, innermost first.
    while shorten and not correct.is_Matrix and (part := _recurring(correct)) is not None:
        symbol = sp.Dummy(f"W_{len(meanings) - len(own) + 1}")
        correct, meanings[symbol] = correct.xreplace({part: symbol}), part
    if formula.printed is None:
        return Written(paper.source, paper.scanned, None, None, correct, meanings)
    printed = _reading(formula.printed, 0)
    return Written(paper.source, paper.scanned, printed, formula.printed, correct, meanings)


def _recurring(expr: sp.Basic) -> sp.Basic | None:
    nodes = Counter(sp.postorder_traversal(expr))
    inner = (node.args[0] for node in nodes if node.is_Pow or node.is_Function)
    long = (part for part in dict.fromkeys(inner) if part.is_Add and sp.count_ops(part) > 1)
    return next((part for part in long if nodes[part] > 1), None)
