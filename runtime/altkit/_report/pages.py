"""HTML: a page that stands alone, and a fragment for notebooks."""

import os
from collections.abc import Sequence
from functools import cache

from jinja2 import Environment, PackageLoader, StrictUndefined

from altkit import __version__
from altkit._io.writing import write_text
from altkit._present.outline import kind_of, outline
from altkit._present.sections import Outline
from altkit._present.text import printable
from altkit._present.wording import conditions
from altkit._shown import Document

RESULTS_DRAWN = 12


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
    results: Sequence[tuple[object, Document]],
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
    title = kind_of(results[0][1]).title
    page = templates().get_template("report.html")
    facts = {"title": title, "version": __version__, "command": command, "drawn": RESULTS_DRAWN}
    write_text(path, page.render(parts=parts, **facts))
