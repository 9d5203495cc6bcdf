"""Rewrite the regions between `<!-- table: KEY -->` and `<!-- end -->` in the pages under docs/.

The keys are `formulas MODEL`, `tables MODEL`, `verdicts` and `coverage`.
"""

import re
import sys
import warnings
from collections.abc import Callable, Mapping
from functools import partial
from pathlib import Path

import altkit as ak
from altkit._papers import PAPERS
from altkit._papers.cells import VERDICTS
from altkit._papers.result import markdown

DOCS = Path(__file__).resolve().parent.parent / "docs"
OPENING = re.compile(r"^<!-- table: ", re.MULTILINE)
REGION = re.compile(
    r"(^<!-- table: ([^\n]+?) -->\n)(?:(?!^<!-- table: ).)*?(^<!-- end -->)",
    re.DOTALL | re.MULTILINE,
)
REPLICATES, SEED = 10_000, 1


def formulas(model: str) -> str:
    """A count of those that agree, and a row for each of the others."""
    audit = ak.audit(model)
    others = tuple(entry for entry in audit.entries if entry.verdict != "agrees")
    total = len(audit.entries)
    count = f"Of {total} formulas, {total - len(others)} agree."
    return f"{count} The others:\n\n{type(audit)(others).to_markdown()}" if others else count


def tables(model: str) -> str:
    return ak.reproduce(model).to_markdown()


def verdicts() -> str:
    return markdown(("Verdict", "Meaning"), [(f"`{v}`", text) for v, text in VERDICTS.items()])


def coverage() -> str:
    """Of 95% intervals at each paper's smallest setting, over the replicates with an estimate."""
    rows, errors = [], []
    for model, paper in PAPERS.items():
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", ak.AltkitWarning)  # the table has a column for them
            wald, profile = (
                ak.simulate(paper.study(), REPLICATES, SEED, interval=method).to_dict()
                for method in ("wald", "profile")
            )
        lost = 1 - wald["outcomes"]["converged"] / REPLICATES
        setting = [f"`{model}`", str(wald["units"]), f"{lost:.1%}"]
        for name in wald["parameters"]:
            found = [result["parameters"][name] for result in (wald, profile)]
            rows.append([*setting, f"`{name}`", *(f"{row['coverage']:.1%}" for row in found)])
            errors += [row["mc_se"]["coverage"] for row in found]
            setting = [""] * len(setting)
    table = markdown(("Model", "Units", "No estimate", "Parameter", "Wald", "Profile"), rows)
    return (
        f"{table}\n\n{REPLICATES:,} replicates, seed {SEED}. The Monte Carlo standard error of a "
        f"coverage is at most {100 * max(errors):.2f} percentage points."
    )


WRITERS: dict[str, Callable[[], str]] = {"verdicts": verdicts, "coverage": coverage} | {
    f"{writer.__name__} {model}": partial(writer, model)
    for writer in (formulas, tables)
    for model in PAPERS
}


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
    for page in sorted(DOCS.rglob("*.md")):
        before = page.read_text(encoding="utf-8")
        if (after := rewritten(before, WRITERS)) != before:
            page.write_text(after, encoding="utf-8")
            print(f"Wrote {page.relative_to(DOCS.parent)}")


if __name__ == "__main__":
    main()
