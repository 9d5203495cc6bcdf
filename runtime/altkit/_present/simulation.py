"""A simulation, or a grid of them, as sentences and tables."""

from collections.abc import Sequence

from .plan import steps_section
from .sections import Outline, Section
from .wording import Document, conditions, confidence, figure, in_use, measured


def _coverage(runs: Sequence[Document]) -> str:
    seen = [
        row["coverage"] for run in runs for _, row in measured(run) if row["coverage"] is not None
    ]
    done, total = (
        sum(run["outcomes"]["converged"] for run in runs),
        sum(run["replicates"] for run in runs),
    )
    answer = f"{done:,} of {total:,} simulated tests gave an estimate"
    if not seen:
        return f"{answer}."
    method = f"{confidence(runs[0])} intervals"
    share = " to ".join(dict.fromkeys([f"{min(seen):.1%}", f"{max(seen):.1%}"]))
    return f"{answer}, and their {method} held the true value {share} of the time."


_STATISTICS = {
    "value": "true value",
    "mean": "mean",
    "median": "median",
    "bias": "bias",
    "relative_absolute_bias": "relative absolute bias",
    "mean_relative_absolute_error": "mean relative absolute error",
    "mse": "MSE",
    "asymptotic_variance": "asymptotic variance",
    "relative_error": "relative error",
    "mean_width": "mean interval width",
    "coverage": "coverage",
}


def simulation_outline(run: Document) -> Outline:
    outcomes = ", ".join(f"{count:,} {status}" for status, count in run["outcomes"].items())
    lines = [f"Model: {run['model']}. Seed {run['seed']}.", f"Outcomes: {outcomes}."]
    names, found = zip(*measured(run), strict=True)

    def cell(row: Document, key: str) -> str:
        error = row["mc_se"].get(key)
        return figure(row[key], 4) + ("" if error is None else f" ({figure(error, 2)})")

    rows = [[title, *(cell(row, key) for row in found)] for key, title in _STATISTICS.items()]
    notes = ["Over the converged replicates, with Monte Carlo standard errors in brackets."]
    notes.append("The relative error is the root of the MSE over the true value.")
    if any(row["open_intervals"] for row in found):
        rows.append(["open intervals", *(f"{row['open_intervals']:,}" for row in found)])
        notes.append("The mean width leaves out the intervals that are open.")
    if run["median_replicates"] < run["outcomes"]["converged"]:
        notes.append(f"The median is that of the first {run['median_replicates']:,}.")
    if run["use"]:
        notes.append(f"Life is {in_use(run['use'])}.")
    sections = [
        steps_section("Test", lines, run["groups"], ["units"]),
        Section("Estimates", notes, ["", *names], rows),
    ]
    return Outline(_coverage([run]), sections, run["warnings"])


def grid_section(grid: Document) -> Section:
    keys = ["value", "mean", "bias", "mse", "asymptotic_variance", "mean_width", "coverage"]
    titles = ["true", "mean", "bias", "MSE", "asymptotic variance", "width", "coverage"]
    rows = []
    for run in grid["simulations"]:
        setting = [*(figure(run["values"][name]) for name in grid["varied"]), f"{run['units']:,}"]
        setting.append(f"{run['outcomes']['converged']:,}")
        for k, (name, row) in enumerate(measured(run)):
            rows.append(
                [
                    *(cell * (k == 0) for cell in setting),
                    name,
                    *(figure(row[key], 4) for key in keys),
                ]
            )
    header = [*grid["varied"], "units", "converged", "quantity", *titles]
    first = grid["simulations"][0]
    effort = f"{first['replicates']:,} replicates a setting, seed {first['seed']}"
    line = f"Model: {first['model']}. {effort}."
    line += f" Life is {in_use(first['use'])}." * bool(first["use"])
    return Section("Estimates", [line], header, rows, len(grid["varied"]) + 3)


def _setting(run: Document, varied: Sequence[str]) -> str:
    case = conditions({name: run["values"][name] for name in varied})
    return f"{run['units']:,} units" + f" and {case}" * bool(case)


def grid_outline(grid: Document) -> Outline:
    runs = grid["simulations"]
    warnings = [
        f"With {_setting(run, grid['varied'])}: {warning}"
        for run in runs
        for warning in run["warnings"]
    ]
    return Outline(_coverage(runs), [grid_section(grid)], warnings)
