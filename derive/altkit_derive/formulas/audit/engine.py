"""Reach a verdict on each transcribed formula, and report the verdicts."""

from collections import Counter
from dataclasses import asdict, dataclass, replace
from itertools import groupby
from typing import Any

import sympy as sp

from altkit_derive.formulas.comparison import Case, Witness, compare, sample_cases, unit_ranges
from altkit_derive.models.named_models import NAMED_MODELS

from .paper import Line, Paper, slip

_VERDICTS = ("agrees", "differs", "illegible")
_FAIRNESS = "Only scans were at hand: a formula that differs may be the scan's fault."


@dataclass(frozen=True)
class Repair:
    """A small change to a formula that differs, and the verdict on the changed formula."""

    change: str
    verdict: str
    shown: str
    expression: sp.Expr


@dataclass(frozen=True)
class Entry:
    """The verdict on one printed formula."""

    model: str
    entry: str
    verdict: str
    shown: str  # how it agrees, or where it differs; empty if illegible
    printed: sp.Expr | None
    correct: sp.Expr
    note: str = ""
    witness: Witness | None = None
    repair: Repair | None = None


@dataclass(frozen=True)
class Audit:
    """The verdicts on the formulas of one paper or several."""

    entries: tuple[Entry, ...]

    def to_dict(self) -> dict[str, Any]:
        """Everything, as plain data for strict JSON."""
        counts = Counter(entry.verdict for entry in self.entries)
        return {
            "counts": {verdict: counts[verdict] for verdict in _VERDICTS},
            "entries": [_plain(entry) for entry in self.entries],
        }

    def to_markdown(self) -> str:
        """A table with a row for each formula. It names the model if there are several."""
        skip = int(len({entry.model for entry in self.entries}) == 1)
        rows = [("Model", "Formula", "Verdict", "Detail"), ("---",) * 4]
        rows += [(f"`{e.model}`", e.entry, _worded(e), _detail(e)) for e in self.entries]
        cells = ([cell.replace("|", r"\|") for cell in row[skip:]] for row in rows)
        return "\n".join(f"| {' | '.join(row)} |" for row in cells)

    def __str__(self) -> str:
        """A line for each formula. For one paper, also the evidence and the correct formulas."""
        sources = {model.name: model.source for model in NAMED_MODELS}
        papers = [(name, list(rows)) for name, rows in groupby(self.entries, lambda e: e.model)]
        lines = []
        for name, entries in papers:
            counts = Counter(entry.verdict for entry in entries)
            tally = ", ".join(f"{verdict} {counts[verdict]}" for verdict in _VERDICTS)
            lines.append(f"{name}, {sources[name]}: {tally}")
            width = max(len(entry.entry) for entry in entries)
            for entry in entries:
                lines.append(f"  {entry.entry:{width}}  {_worded(entry)}. {_detail(entry)}")
                if len(papers) == 1:
                    lines += [f"      {line}" for line in _evidence(entry)]
            lines.append("")
        if len(papers) > 1:
            lines.append("Audit one model to see the failing points and the correct expressions.")
        return "\n".join([*lines, _FAIRNESS])


def judge(paper: Paper, line: Line) -> Entry:
    correct = line.correct()
    entry = Entry(paper.name, line.label, "illegible", "", None, correct, line.note)
    if line.printed is None:
        return entry

    def check(side: int) -> tuple[sp.Expr, str | Witness]:
        formula = sp.sympify(line.printed).replace(slip, lambda *readings: readings[side])
        if line.ranges:
            ranges = unit_ranges(paper.notation, "failed") | dict(line.ranges)
            return formula, compare([Case(formula, correct, ranges)])
        cases = sample_cases(formula, correct, paper.notation, paper.censoring)
        return formula, compare(list(cases))

    printed, result = check(0)
    entry = replace(entry, printed=printed, shown=str(result))
    if isinstance(result, str):
        return replace(entry, verdict="agrees")
    entry = replace(entry, verdict="differs", witness=result)
    if not line.printed.has(slip):
        return entry
    repaired, result = check(1)
    verdict = "agrees" if isinstance(result, str) else "differs"
    return replace(entry, repair=Repair(line.repair, verdict, str(result), repaired))


def _worded(entry: Entry) -> str:
    return "differs as transcribed" if entry.verdict == "differs" else entry.verdict


def _detail(entry: Entry) -> str:
    if entry.verdict == "agrees":
        return f"Shown {entry.shown}."
    if entry.repair is None:
        return entry.note
    outcome = "Agrees" if entry.repair.verdict == "agrees" else "Still differs"
    return f"{outcome} with {entry.repair.change}."


def _evidence(entry: Entry) -> list[str]:
    lines = [f"Note: {entry.note}"] if entry.note not in ("", _detail(entry)) else []
    if entry.witness:
        lines.append(f"Point: {entry.witness}")
    if entry.repair:
        lines.append(f"Repair: {entry.repair.verdict}, shown {entry.repair.shown}")
    if entry.verdict != "agrees":
        shared, correct = _abbreviated(entry.correct)
        lines.append(f"Correct: {correct}")
        lines += [f"  with {name} = {value}" for name, value in shared]
    return lines


def _abbreviated(expr: sp.Expr) -> tuple[list[tuple[sp.Symbol, sp.Expr]], sp.Expr]:
    """Name each sum that recurs under a power or a function, innermost first."""
    shared = []
    for name in sp.symbols("w1:10"):
        nodes = Counter(sp.postorder_traversal(expr))
        inner = (node.args[0] for node in nodes if node.is_Pow or node.is_Function)
        part = next((p for p in inner if p.is_Add and nodes[p] > 1 and sp.count_ops(p) > 1), None)
        if part is None:
            break
        shared.append((name, part))
        expr = expr.xreplace({part: name})
    return shared, expr


def _plain(value: Any) -> Any:
    if isinstance(value, Witness):
        return asdict(value)
    if isinstance(value, Entry | Repair):
        return {key: _plain(item) for key, item in vars(value).items()}
    return str(value) if isinstance(value, sp.Basic) else value
