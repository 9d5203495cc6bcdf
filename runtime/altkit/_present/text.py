"""Plain text."""

from collections.abc import Sequence

from .sections import DATA, Outline, Section


def printable(text: str) -> str:
    """Users' labels may hold line breaks or a terminal's control codes."""
    return "".join(c if c.isprintable() else repr(c)[1:-1] for c in text)


def table(header: Sequence[str], rows: Sequence[Sequence[str]], labels: int = 1) -> list[str]:
    cells = [list(map(printable, row)) for row in (header, *rows)]
    widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
    return [
        "  ".join(
            cell.ljust(width) if k < labels else cell.rjust(width)
            for k, (cell, width) in enumerate(zip(row, widths, strict=True))
        ).rstrip()
        for row in cells
    ]


def section_text(section: Section) -> str:
    lines = list(map(printable, section.lines))
    rows = table(section.header, section.rows, section.labels) if section.rows else []
    if section.title == DATA:  # the output begins with what was read, and that needs no heading
        return "\n  ".join(["\n".join(lines), *rows])
    return "\n  ".join([f"{printable(section.title)}:", *lines, *rows])


def as_text(outline: Outline, warnings: bool = True) -> str:
    parts = [*map(section_text, outline.sections), printable(outline.answer)]
    return "\n\n".join(parts + [f"Warning: {printable(w)}" for w in outline.warnings if warnings])
