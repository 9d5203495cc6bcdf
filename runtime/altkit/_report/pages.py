"""HTML: a page that stands alone, and a fragment for notebooks."""

import os
from collections.abc import Sequence
from functools import cache
from typing import Any

from jinja2 import Environment, PackageLoader, StrictUndefined

from altkit import __version__
from altkit._io.writing import write_text
from altkit._present.outline import outline
from altkit._present.sections import Outline
from altkit._present.text import printable
from altkit._present.wording import Document, conditions

RESULTS_DRAWN = 12

_TITLES = {"data": "Life estimate", "gav": "Test plan", "demonstration": "Demonstration test"}


@cache
def templates(package: str = "altkit._report") -> Environment:
    return Environment(
        loader=PackageLoader(package),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        keep_trailing_newline=True,
        finalize=lambda value: printable(value) if type(value) is str else value,
    )


def as_html(outline: Outline) -> str:
    return templates().get_template("notebook.html").render(outline=outline)


def write_report(
    path: str | os.PathLike[str],
    results: Sequence[tuple[Any, Document]],
    command: str | None = None,
) -> None:
    """Write one page for some results and their documents. A fit with no estimate is None."""
    from .pictures import pictures

    parts = [
        {
            "heading": conditions(document.get("by", {})),
            "outline": outline(document),
            "pictures": pictures(result, document) if number < RESULTS_DRAWN else [],
        }
        for number, (result, document) in enumerate(results)
    ]
    title = next((name for key, name in _TITLES.items() if key in results[0][1]), "Simulation")
    page = templates().get_template("report.html")
    facts = {"title": title, "version": __version__, "command": command, "drawn": RESULTS_DRAWN}
    write_text(path, page.render(parts=parts, **facts))
