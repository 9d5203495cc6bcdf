"""Rewrite the regions between `<!-- table: KEY -->` and `<!-- end -->` in the pages under docs/.

    python scripts/write_tables.py [PAGE.md ...]

The keys are `findings`, `causes`, `verdicts`, `formulas MODEL` and `tables MODEL`.
"""

import re
import sys
from collections import Counter
from collections.abc import Callable, Mapping
from functools import cache, partial
from pathlib import Path

import altkit as ak
from altkit._papers.cells import VERDICTS
from altkit._papers.reproduction import Reproduction, markdown
from altkit._papers.verdicts import CAUSES, Audit

DOCS = Path(__file__).resolve().parent.parent / "docs"
OPENING = re.compile(r"^<!-- table: ", re.MULTILINE)
REGION = re.compile(
    r"(^<!-- table: ([^\n]+?) -->\n)(?:(?!^<!-- table: ).)*?(^<!-- end -->)",
    re.DOTALL | re.MULTILINE,
)

# Each paper's main finding, which the tests in tests/papers establish.
FINDINGS = {
    "inverse_weibull_palt": "No table comes back, and two cases imply another beta than is stated",
    "logistic_palt": "35 of 70 plans come back; the estimates do only with one failure left out",
    "burr_constant_stress": "The failure counts come back; the optimal times do not exist",
    "weibull_geometric": "Every legible derivative is right; neither table comes back",
    "lomax_step_stress": "The coverage comes back; the variances are too small for any change time",
}

Audited, Reproduced = Callable[[str], Audit], Callable[[str], Reproduction]


def findings(audit: Audited, reproduce: Reproduced) -> str:
    rows = []
    for model, finding in FINDINGS.items():
        entries, (paper,) = audit(model).entries, reproduce(model).papers
        kinds = Counter(entry.cause or entry.verdict for entry in entries)
        # A name with a comma is a second attempt at the same table.
        cells = [(t.name, cell) for t in paper.tables if "," not in t.name for cell in t.cells]
        figures = Counter(cell.verdict for _, cell in cells)
        decided = figures["agrees"] + figures["differs"] + figures["below_bound"]
        below = {(name, cell.row) for name, cell in cells if cell.verdict == "below_bound"}
        rows.append(
            [
                paper.source,
                f"{kinds['agrees']} of {len(entries) - kinds['illegible']}",
                ", ".join(str(kinds[cause]) for cause in CAUSES),
                f"{figures['agrees']} of {decided}",
                str(len(below)),
                finding,
            ]
        )
    header = ["Paper", "Legible formulas that agree", "Others: scan, misprint, undetermined"]
    return markdown([*header, "Figures that agree", "Rows below the bound", "In short"], rows)


def formulas(audit: Audited, model: str) -> str:
    """A count of those that agree, and a row for each of the others."""
    entries = audit(model).entries
    others = tuple(entry for entry in entries if entry.verdict != "agrees")
    count = f"Of {len(entries)} formulas, {len(entries) - len(others)} agree."
    return f"{count} The others:\n\n{Audit(others).to_markdown()}" if others else count


def meanings(heading: str, words: Mapping[str, str]) -> str:
    return markdown((heading, "Meaning"), [(f"`{word}`", text) for word, text in words.items()])


def paper_writers(audit: Audited, reproduce: Reproduced) -> dict[str, Callable[[], str]]:
    """These take their results from the caller, so that the tests need compute none twice."""
    writers: dict[str, Callable[[], str]] = {
        "findings": partial(findings, audit, reproduce),
        "causes": partial(meanings, "Cause", CAUSES),
        "verdicts": partial(meanings, "Verdict", VERDICTS),
    }
    for model in FINDINGS:
        writers[f"formulas {model}"] = partial(formulas, audit, model)
        writers[f"tables {model}"] = lambda model=model: reproduce(model).to_markdown()
    return writers


def rewritten(text: str, writers: Mapping[str, Callable[[], str]]) -> str:
    """A region whose key has no writer here is left as it is."""

    def fill(region: re.Match[str]) -> str:
        opening, key, closing = region.groups()
        if key not in writers:
            print(f"Left alone: the table {key!r}, which has no writer here.", file=sys.stderr)
            return region[0]
        return f"{opening}\n{writers[key]()}\n\n{closing}"

    text, filled = REGION.subn(fill, text)
    if filled != len(OPENING.findall(text)):
        raise ValueError("Each <!-- table: KEY --> must end its line, and have an <!-- end -->.")
    return text


def main() -> None:
    writers = paper_writers(cache(ak.audit), cache(ak.reproduce))
    for page in [Path(name).resolve() for name in sys.argv[1:]] or sorted(DOCS.rglob("*.md")):
        before = page.read_text(encoding="utf-8")
        if (after := rewritten(before, writers)) != before:
            page.write_text(after, encoding="utf-8")
            print(f"Wrote {page.relative_to(DOCS.parent)}")


if __name__ == "__main__":
    main()
