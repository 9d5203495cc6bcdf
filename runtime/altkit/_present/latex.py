"""A simulation's table for a paper, in LaTeX that needs no package."""

import unicodedata
from collections.abc import Iterator, Sequence
from itertools import groupby
from math import ceil
from typing import NamedTuple

from altkit._shown import Document

from .measured import estimator_name, measured, method_name, methods
from .wording import confidence, in_use, percent

# What fits the article class's text block: lines in a float, and characters across at each size.
LINES, NAME_WIDTH = 40, 12
_SIZES = {r"\footnotesize": 68, r"\scriptsize": 75}

_COLUMNS = {
    "value": "True",
    "mean": "Mean",
    "bias": "Bias",
    "mse": "MSE",
    "asymptotic_variance": "AV",
    "mean_width": "Width",
}
_GREEK = (
    "alpha beta gamma delta epsilon eta theta kappa lambda mu nu xi rho sigma tau phi psi omega"
)
_ACCENTS = dict(zip("\u0300\u0301\u0302\u0303\u0308", "`'^~\"", strict=True))
_SPECIAL = {"%": r"\%", "_": r"\texttt{\char95}", "-": "-{}", "\N{DEGREE SIGN}": r"$^\circ$"}


class _Row(NamedTuple):
    case: str  # the values that were varied
    setting: int
    name: str
    cells: list[str]  # the units, the replicates lost, and then the statistics


def _character(char: str) -> str:
    if char in _SPECIAL:
        return _SPECIAL[char]
    if char.isascii() and char.isprintable():
        # Only the typewriter font has every ASCII symbol in its ASCII place.
        return char if char.isalnum() or char in " .,:;()=/+" else rf"\texttt{{\char{ord(char)}}}"
    parts = unicodedata.normalize("NFD", char)
    if parts[0].isascii() and parts[0].isalpha() and parts[1:] in _ACCENTS:
        return f"\\{_ACCENTS[parts[1:]]}{{{parts[0]}}}"
    return rf"(U+{ord(char):04X})\allowbreak{{}}"


def _text(text: str, longest: int = 24) -> str:
    """Text in which no character is a command, and a word longer than `longest` can break."""
    return " ".join(
        r"\allowbreak{}".join(
            "".join(map(_character, word[at : at + longest])) for at in range(0, len(word), longest)
        )
        for word in text.split(" ")
    )


def _name(name: str) -> str:
    return f"$\\{name}$" if name in _GREEK.split() else _text(name, NAME_WIDTH - 1)


def _number(value: float | None) -> str:
    """In nine characters or fewer."""
    if value is None:
        return ""
    if 1000 <= abs(value) < 1e7:
        return f"{value:.0f}"
    if 1e-3 <= abs(value) < 1000 or not value:
        return f"{value:#.{4 if abs(value) >= 0.1 else 3}g}".rstrip(".")
    mantissa, exponent = f"{value:.2e}".split("e")
    return f"{mantissa}e{int(exponent)}"


def _columns(run: Document) -> tuple[dict[str, str], dict[str, str]]:
    """Where methods are compared, each side's misses take the place of two other columns."""
    if "methods" not in run:
        return _COLUMNS, {"coverage": "CP"}
    numbers = {key: _COLUMNS[key] for key in ("value", "bias", "mse", "mean_width")}
    return numbers, {"coverage": "CP", "lower_miss": "LM", "upper_miss": "UM"}


def _rows(runs: Sequence[Document], varied: Sequence[str]) -> Iterator[_Row]:
    for setting, run in enumerate(method for whole in runs for method in methods(whole)):
        heading = [f"{_name(name)} $= {run['values'][name]:g}$" for name in varied]
        heading += [_text(f"removals ({run['removals']})")] if "removals" in run else []
        heading += [_text(method_name(run))] if "methods" in run else []
        case = ", ".join(heading)
        counts = [str(run["units"]), str(run["replicates"] - run["outcomes"]["converged"])]
        for name, row in measured(run):
            numbers, shares = _columns(run)
            cells = [*counts, *(_number(row[key]) for key in numbers)]
            cells += ["" if row[key] is None else f"{row[key]:.3f}" for key in shares]
            yield _Row(case, setting, name, cells)


def _pages(rows: Sequence[_Row]) -> list[list[_Row]]:
    """Split between settings, or within one that is longer than a page."""
    pages: list[list[_Row]] = [[]]
    for _, group in groupby(rows, lambda row: row.setting):
        setting = list(group)
        for block in [setting] if _height(setting) <= LINES else [[row] for row in setting]:
            if pages[-1] and _height([*pages[-1], *block]) > LINES:
                pages.append([])
            pages[-1] += block
    return pages


def _height(rows: Sequence[_Row]) -> float:
    """In lines, of which a long name takes several."""
    cases, settings = {row.case for row in rows}, {row.setting for row in rows}
    lines = sum(ceil(len(row.name) / (NAME_WIDTH - 3)) for row in rows)
    return lines + sum(1 + len(case) // 100 for case in cases) + len(settings) / 3


def _body(rows: Sequence[_Row]) -> Iterator[str]:
    for case, settings in groupby(rows, lambda row: row.case):
        yield r"\hline\noalign{\smallskip}"
        if case:
            # With no width of its own, the heading leaves the columns evenly spread.
            heading = rf"\rlap{{\parbox[t]{{\linewidth}}{{\raggedright {case}\strut}}}}"
            yield rf"\multicolumn{{10}}{{@{{}}l}}{{{heading}}} \\"
        for _, setting in groupby(settings, lambda row: row.setting):
            for k, row in enumerate(setting):
                units, lost, *numbers = (cell.replace("-", "$-$") or "--" for cell in row.cells)
                counts = ["", ""] if k else [units, lost]
                yield " & ".join([*counts, rf"\raggedright {_name(row.name)}", *numbers]) + r" \\"
            yield r"\noalign{\smallskip}"


def _caption(runs: Sequence[Document]) -> str:
    first, total = runs[0], sum(run["replicates"] for run in runs)
    lost = total - sum(run["outcomes"]["converged"] for run in runs)
    if "methods" in first:
        subject = "Estimates"
        key = (
            "Lost: replicates that gave no estimate, which are left out. Width and CP: mean width "
            f"and coverage probability of the {percent(first['level'])} intervals. LM and UM: how "
            "often the lower bound was too high, and the upper too low."
        )
    else:
        name = "Maximum-likelihood" if first["estimator"] == "ml" else estimator_name(first)
        subject = f"{name.capitalize()} estimates"
        key = (
            f"Lost: replicates that gave no estimate, {lost:,} of {total:,}, which are left out. "
            "AV: asymptotic variance. Width and CP: mean width and coverage probability of the "
            f"{confidence(first)} intervals."
        )
    each = " a setting" if len(runs) > 1 else ""
    effort = f"{first['replicates']:,} replicates{each} (seed {first['seed']})"
    sentences = [f"{subject} for {first['model']}, from {effort}."]
    if first["use"] and len(first["uses"]) < 2:
        sentences.append(f"Life is {in_use(first['use'])}.")
    return _text(" ".join([*sentences, key]))


def simulation_table(document: Document) -> str:
    """A `table` for a simulation or a grid, continued in more if it would overrun the page."""
    runs = document.get("simulations", [document])
    rows = list(_rows(runs, document.get("varied", ())))
    titles = ["$n$", "Lost", "Quantity", *(t for each in _columns(runs[0]) for t in each.values())]
    columns = zip(*(row.cells for row in rows), strict=True)
    width = NAME_WIDTH + sum(max(4, *map(len, column)) for column in columns)
    size = next((name for name, most in _SIZES.items() if width <= most), r"\tiny")
    lines = []
    for number, page in enumerate(_pages(rows)):
        lines += [
            r"\begin{table}[htbp]",
            r"\addtocounter{table}{-1}\caption[]{Continued.}"
            if number
            else rf"\caption[Simulation results]{{\sloppy {_caption(runs)}}}",
            r"\smallskip" + size,
            r"\setlength{\tabcolsep}{1.5pt}",
            r"\begin{tabular*}{\linewidth}{@{\extracolsep{\fill}}rrp{6.2em}rrrrrrr@{}}",
            r"\hline\noalign{\smallskip}",
            " & ".join(titles) + r" \\",
            *_body(page),
            r"\hline",
            r"\end{tabular*}",
            r"\end{table}",
        ]
    return "\n".join(lines) + "\n"
