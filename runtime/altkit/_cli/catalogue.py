"""The `catalogue` command."""

from __future__ import annotations

from argparse import Namespace

from .command import Command
from .output import Output


def catalogue(args: Namespace) -> Output:
    from altkit._models.listing import listing
    from altkit._present.text import table

    document, parts = listing(), []
    for title, rows in document.items():
        cells = [[", ".join(c) if isinstance(c, list) else c for c in row.values()] for row in rows]
        lines = table(list(rows[0]), cells, labels=len(rows[0]))
        parts.append("\n  ".join([f"{title.replace('_', ' ').capitalize()}:", *lines]))
    return Output(document, "\n\n".join(parts))


CATALOGUE = Command(
    "catalogue",
    "list the distributions, relations and named models",
    ["altkit catalogue"],
    lambda command: None,
    catalogue,
)
