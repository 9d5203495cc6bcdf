"""The result of `audit`, as data, as text and as Markdown."""

import os
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import asdict, dataclass, field
from itertools import groupby
from textwrap import wrap

import sympy as sp

from altkit._present.text import printable
from altkit._shown import Document
from altkit_derive.formulas.comparison import Witness

from .pages import write_page
from .paper import Slip, plain
from .reproduction import WIDTH, markdown

VERDICTS = ("agrees", "differs", "illegible")
CAUSES = {
    "scan_damage": "a small repair mends the formula, and its scan is damaged whatever the "
    "mathematics: a bracket does not close, or a mark is repeated, loose or out of place",
    "likely_misprint": "a small repair mends it, and there is no such damage. In a scan the repair "
    "must put one symbol for another, since a scan can lose or gain a mark and leave no trace",
    "undetermined": "neither holds",
}
FAIRNESS = "Only scans were at hand: a formula that differs may be the scan's fault."


@dataclass(frozen=True)
class Repair:
    """A small change to a formula that differs, and the verdict on the changed formula."""

    change: str
    verdict: str
    shown: str
    expression: sp.Basic


@dataclass(frozen=True)
class Written:
    """An entry's formulas in the paper's own notation, for people to read."""

    source: str
    scanned: bool
    printed: sp.Basic | None
    marked: sp.Basic | None  # the same, with its slips
    correct: sp.Basic
    meanings: Mapping[sp.Symbol, sp.Basic]  # each uses only those before it

    def where(self, *formulas: sp.Basic | None) -> list[tuple[sp.Symbol, sp.Basic]]:
        """The abbreviations that these formulas need."""
        needed = sp.Tuple(*(formula for formula in formulas if formula is not None)).atoms(
            sp.Symbol
        )
        for symbol, meaning in reversed(list(self.meanings.items())):
            if symbol in needed:
                needed |= meaning.atoms(sp.Symbol)
        return [pair for pair in self.meanings.items() if pair[0] in needed]


@dataclass(frozen=True)
class Entry:
    """The verdict on one printed formula."""

    model: str
    entry: str
    verdict: str
    shown: str  # how it agrees, or where it differs; empty if illegible
    printed: sp.Basic | None
    correct: sp.Basic
    note: str = ""
    witness: Witness | None = None
    repair: Repair | None = None
    cause: str | None = None  # one of CAUSES, if it differs
    damage: str = ""
    written: Written = field(kw_only=True, repr=False)

    @property
    def worded(self) -> str:
        return "differs as transcribed" if self.verdict == "differs" else self.verdict

    @property
    def detail(self) -> str:
        if self.verdict == "agrees":
            return f"Shown {self.shown}."
        if self.repair is None:
            return self.note
        outcome = "Agrees" if self.repair.verdict == "agrees" else "Still differs"
        cause = {"scan_damage": " Scan damage.", "likely_misprint": " Likely a misprint."}
        return f"{outcome} with {self.repair.change}.{cause.get(self.cause or '', '')}"

    @property
    def remarks(self) -> list[str]:
        """What the detail leaves out."""
        found = []
        if self.note not in ("", self.detail):
            found.append(f"Note: {self.note}")
        if self.damage:
            found.append(f"Scan: {self.damage}")
        if self.verdict == "differs":
            found.append(f"Point: {self.shown}")
        return found

    @property
    def right(self) -> sp.Basic | None:
        """The right formula, unless the printed one is. A repair is shorter than a derivation."""
        if self.repair is not None and self.repair.verdict == "agrees":
            return self.written.marked
        return None if self.verdict == "agrees" else self.written.correct


@dataclass(frozen=True, repr=False)
class Audit:
    """The verdicts on the formulas of one paper or several."""

    entries: tuple[Entry, ...]

    def to_dict(self) -> Document:
        """Everything, as plain data for strict JSON."""
        counts = Counter(entry.verdict for entry in self.entries)
        return {
            "counts": {verdict: counts[verdict] for verdict in VERDICTS},
            "causes": dict(CAUSES),
            "entries": [_plain(entry) for entry in self.entries],
        }

    def to_markdown(self) -> str:
        """A table with a row for each formula. It names the model if there are several."""
        skip = int(len({entry.model for entry in self.entries}) == 1)
        rows = [(f"`{e.model}`", e.entry, e.worded, e.detail)[skip:] for e in self.entries]
        return markdown(("Model", "Formula", "Verdict", "Detail")[skip:], rows)

    def report(self, path: str | os.PathLike[str], *, command: str | None = None) -> None:
        """Write one self-contained HTML page, with each printed formula beside the right one."""
        write_page(path, "audit.html", self._papers(), CAUSES, self._fairness(), command)

    def _papers(self) -> list[tuple[str, list[Entry]]]:
        """Each paper's heading, with its entries."""
        found = []
        for (model, source), rows in groupby(self.entries, lambda e: (e.model, e.written.source)):
            entries = list(rows)
            counts = Counter(entry.verdict for entry in entries)
            tally = ", ".join(f"{verdict} {counts[verdict]}" for verdict in VERDICTS)
            found.append((f"{model}, {source}: {tally}", entries))
        return found

    def _fairness(self) -> list[str]:
        return [FAIRNESS] if any(entry.written.scanned for entry in self.entries) else []

    def __repr__(self) -> str:
        """A line for each formula. For one paper, also the evidence and the correct formulas."""
        papers, lines = self._papers(), []
        for heading, entries in papers:
            lines.append(heading)
            width = max(len(entry.entry) for entry in entries)
            for entry in entries:
                lines.append(f"  {entry.entry:{width}}  {entry.worded}. {entry.detail}".rstrip())
                if len(papers) == 1:
                    lines += _evidence(entry)
            lines.append("")
        if len(papers) != 1:
            more = "Audit one model to see the failing points and the correct expressions."
            lines.append(more if papers else "The paper states no formula.")
        return "\n".join(map(printable, [*lines, *self._fairness()])).rstrip()


def _evidence(entry: Entry) -> Iterator[str]:
    lines, printed = entry.remarks, entry.written.printed
    if entry.repair:
        how = "agrees, shown" if entry.repair.verdict == "agrees" else "differs:"
        lines.append(f"Repair: {how} {entry.repair.shown}")
    if entry.right is not None:
        right = entry.right.replace(Slip, lambda _, repaired: repaired)
        if printed is not None:
            lines.append(f"Printed: {_text(printed)}")
        lines.append(f"Correct: {_text(right)}")
        pairs: Sequence[tuple[sp.Basic, sp.Basic]] = entry.written.where(printed, right)
        lines += [f"  with {_text(name)} = {_text(meaning)}" for name, meaning in pairs]
    for line in lines:
        yield from wrap(line, WIDTH, initial_indent=" " * 6, subsequent_indent=" " * 10)


def _text(formula: sp.Basic) -> str:
    return " ".join(str(plain(formula)).split())


def _plain(value: object) -> object:
    if isinstance(value, Witness):
        return asdict(value)
    if isinstance(value, Entry | Repair):
        return {key: _plain(item) for key, item in vars(value).items() if key != "written"}
    return _text(value) if isinstance(value, sp.Basic) else value
