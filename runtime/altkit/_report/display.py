"""The forms in which a result shows itself. Each imports only what it needs."""

import os

from altkit._present.outline import outline
from altkit._present.text import as_text
from altkit._shown import Document


def report(path: str | os.PathLike[str], result: object, document: Document) -> None:
    from .pages import write_report

    write_report(path, [(result, document)])


def as_fragment(document: Document) -> str:
    from .pages import as_html

    return as_html(outline(document))


def as_plain_text(document: Document) -> str:
    return as_text(outline(document))


def as_latex(document: Document) -> str:
    from altkit._present.latex import simulation_table

    return simulation_table(document)
