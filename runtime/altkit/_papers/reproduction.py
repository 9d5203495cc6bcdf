"""The result of `reproduce`, as data, as text and as Markdown."""

import os
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from textwrap import wrap

from altkit._present.text import printable
from altkit._present.text import table as aligned
from altkit._shown import Document, finite

from .cells import VERDICTS, Cell, Table, tally
from .pages import write_page

_FAIRNESS = "Only scans were at hand: a figure that differs may be the scan's fault."
WIDTH = 96
_COMPARED = ("printed", "recomputed", "MC error", "tolerance")


@dataclass(frozen=True)
class Recomputed:
    """One paper's tables."""

    model: str
    source: str
    tables: tuple[Table, ...]
    scanned: bool


@dataclass(frozen=True, repr=False)
class Reproduction:
    """The recomputed tables of one paper or several."""

    papers: tuple[Recomputed, ...]

    def to_dict(self) -> Document:
        """Every cell, as plain data for strict JSON."""
        tables = [(paper, table) for paper in self.papers for table in paper.tables]
        return {
            "counts": tally(cell for _, table in tables for cell in table.cells),
            "verdicts": dict(VERDICTS),
            "tables": [_plain_table(paper, table) for paper, table in tables],
        }

    def to_markdown(self) -> str:
        """The verdicts on each table, its findings, and the results that a paper leaves out."""
        blocks = []
        for paper in self.papers:
            if len(self.papers) > 1:
                blocks.append(f"### {paper.source}")
            printed = [table for table in paper.tables if _is_printed(table)]
            header = ("Table", "Contents", "Cells", "Columns that agree", "No estimate")
            rows = [(t.name, t.title, _counted(t.cells), _agreeing(t), _lost(t)) for t in printed]
            notes = (f"- **{t.name}.** {' '.join(t.findings)}" for t in printed if t.findings)
            blocks += [markdown(header, rows), "\n".join(notes)]
            for table in paper.tables:
                if not _is_printed(table):
                    blocks += [f"**{table.name}.** {table.method}", markdown(*_grid(table))]
        return "\n\n".join(blocks)

    def report(self, path: str | os.PathLike[str], *, command: str | None = None) -> None:
        """Write one self-contained HTML page, with printed and recomputed figures side by side."""
        papers = [(f"{p.model}, {p.source}", list(map(_for_page, p.tables))) for p in self.papers]
        write_page(path, "reproduction.html", papers, VERDICTS, self._fairness(), command)

    def _fairness(self) -> list[str]:
        return [_FAIRNESS] if any(paper.scanned for paper in self.papers) else []

    def __repr__(self) -> str:
        """A line for each column. For one paper, also a line for each cell."""
        lines = []
        for paper in self.papers:
            lines += [f"{paper.model}, {paper.source}", ""]
            if not paper.tables:
                lines += ["The paper states no table.", ""]
            for table in paper.tables:
                lines.append(_heading(table))
                lines += [f"  {line}".rstrip() for line in _body(table, len(self.papers) == 1)]
                lines.append("")
        for verdict, meaning in VERDICTS.items():
            lines += wrap(f"{_worded(verdict)}: {meaning}.", WIDTH, subsequent_indent="  ")
        if len(self.papers) > 1:
            lines.append("Reproduce one model, or ask for JSON, to see every cell.")
        return "\n".join(map(printable, [*lines, *self._fairness()]))


def markdown(header: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    lines = ([c.replace("|", r"\|") for c in row] for row in (header, ["---"] * len(header), *rows))
    return "\n".join(f"| {' | '.join(line)} |" for line in lines)


def _plain_table(paper: Recomputed, table: Table) -> Document:
    return {
        "model": paper.model,
        "source": paper.source,
        "table": table.name,
        "title": table.title,
        "method": table.method,
        "findings": list(table.findings),
        "runs": [dict(run) for run in table.runs],
        "counts": tally(table.cells),
        "columns": {name: tally(cells) for name, cells in table.columns.items()},
        "cells": [
            {
                "row": cell.row,
                "column": cell.column,
                "printed": finite(cell.value),
                "recomputed": finite(cell.recomputed),
                "mc_se": finite(cell.mc_se),
                "tolerance": finite(cell.tolerance),
                "bound": finite(cell.bound),
                "bound_applies": cell.bound_applies,
                "verdict": cell.verdict,
                "evidence": {key: finite(value) for key, value in cell.evidence.items()},
            }
            for cell in table.cells
        ],
    }


def _heading(table: Table) -> str:
    return f"{table.name}: {table.title}" if table.title else table.name


def _for_page(table: Table) -> Document:
    header, rows = _grid(table)
    if printed := _is_printed(table):
        header = ["row", "column", *_COMPARED, "verdict", "evidence"]
        rows = [
            [c.row, c.column, *_compared(c), _worded(c.verdict), _evidence(c)] for c in table.cells
        ]
    return {
        "heading": _heading(table),
        "counted": _counted(table.cells),
        "method": table.method,
        "findings": _findings(table, in_full=True),
        "header": header,
        "rows": rows,
        "verdicts": [cell.verdict for cell in table.cells] if printed else [],
    }


def _is_printed(table: Table) -> bool:
    return any(cell.printed is not None for cell in table.cells)


def _worded(verdict: str) -> str:
    return verdict.replace("_", " ")


def _counted(cells: Sequence[Cell]) -> str:
    return ", ".join(f"{_worded(verdict)} {n}" for verdict, n in tally(cells).items() if n)


def _agreeing(table: Table) -> str:
    names = [name for name, cells in table.columns.items() if tally(cells)["agrees"] == len(cells)]
    return "all" if len(names) == len(table.columns) else "; ".join(names) or "none"


def _lost(table: Table) -> str:
    """The replicates that gave no estimate, at the best and at the worst setting."""
    if not table.runs:
        return "-"
    counts = sorted({run["no_estimate"] for run in table.runs})
    lost = " to ".join(map(str, dict.fromkeys([counts[0], counts[-1]])))
    return f"{lost} of {table.runs[0]['replicates']:,}"


def _findings(table: Table, in_full: bool) -> list[str]:
    return [*table.findings, _replicates(table, in_full)] if table.runs else list(table.findings)


def _replicates(table: Table, in_full: bool) -> str:
    each = "; ".join(
        f"{r['no_estimate']} at {r['setting']}" for r in table.runs if r["no_estimate"]
    )
    detail = f" ({each})" if each and in_full else ""
    return (
        f"Replicates that gave no estimate: {_lost(table)} at a setting{detail}. "
        f"The paper ran {table.runs[0]['paper_replicates']:,}."
    )


def _shown(value: float | None, digits: int) -> str:
    """Rounded, and with an exponent only if it is very small or very large."""
    return "-" if finite(value) is None else f"{float(f'{value:.{digits}g}'):.10g}"


def _grid(table: Table) -> tuple[list[str], list[list[str]]]:
    """Recomputed values alone, in rows and columns."""
    rows: dict[str, list[str]] = {}
    for cell in table.cells:
        rows.setdefault(cell.row, [cell.row]).append(_shown(cell.recomputed, 4))
    return ["", *table.columns], list(rows.values())


def _compared(cell: Cell) -> list[str]:
    recomputed = _shown(cell.recomputed, 7 if cell.mc_se is None else 5)
    return [cell.printed or "-", recomputed, _shown(cell.mc_se, 2), _shown(cell.tolerance, 2)]


def _body(table: Table, in_full: bool) -> Iterator[str]:
    yield from wrap(table.method, WIDTH)
    if not _is_printed(table):
        yield from aligned(*_grid(table))
    else:
        if in_full:
            rows = [[c.row, c.column, *_compared(c), _worded(c.verdict)] for c in table.cells]
            heading, *lines = aligned(["row", "column", *_COMPARED, "verdict"], rows, 2)
            yield heading
            yield from (
                f"{line}  {_evidence(c)}" for line, c in zip(lines, table.cells, strict=True)
            )
            yield ""
        rows = [
            [name, _counted(cells), cells[0].row, *_compared(cells[0])]
            for name, cells in table.columns.items()
        ]
        header, kept = ["column", "verdicts", "first row", *_COMPARED], 2 if in_full else None
        yield from aligned(header[:kept], [row[:kept] for row in rows], 3)
    for finding in _findings(table, in_full):
        yield from wrap(f"- {finding}", WIDTH, subsequent_indent="  ")


def _evidence(cell: Cell) -> str:
    found = {**({} if cell.bound is None else {"bound": cell.bound}), **cell.evidence}
    return ", ".join(f"{_worded(key)} {_shown(value, 6)}" for key, value in found.items())
