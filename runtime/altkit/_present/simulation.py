"""A simulation, or a grid of them, as sentences and tables."""

from collections.abc import Sequence

from altkit._shown import Document

from .groups import steps_section
from .measured import estimator_name, measured, method_name, methods, scheme_and_values
from .sections import Outline, Section
from .wording import conditions, confidence, figure, in_use, percent


def _coverage(runs: Sequence[Document]) -> str:
    seen = [
        row["coverage"] for run in runs for _, row in measured(run) if row["coverage"] is not None
    ]
    done = sum(run["outcomes"]["converged"] for run in runs)
    total = sum(run["replicates"] for run in runs)
    answer = f"{done:,} of {total:,} simulated tests gave an estimate"
    if "methods" in runs[0]:
        return f"{len(runs[0]['methods'])} methods were compared on {total:,} simulated tests."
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
    "lower_miss": "lower bound too high",
    "upper_miss": "upper bound too low",
}


def simulation_outline(run: Document) -> Outline:
    outcomes = ", ".join(f"{count:,} {status}" for status, count in run["outcomes"].items())
    lines = [f"Model: {run['model']}. Seed {run['seed']}.", f"Outcomes: {outcomes}."]
    test = steps_section("Test", lines, run["groups"], ["units"])
    if "methods" in run:
        return Outline(_coverage([run]), [test, _long_table([run], ())], run["warnings"])
    names, found = zip(*measured(run), strict=True)

    def cell(row: Document, key: str) -> str:
        error = row["mc_se"].get(key)
        return figure(row[key], 4) + ("" if error is None else f" ({figure(error, 2)})")

    rows = [[title, *(cell(row, key) for row in found)] for key, title in _STATISTICS.items()]
    rows = [row for row in rows if "bound" not in run or row[0] != _STATISTICS["mean_width"]]
    notes = ["Over the converged replicates, with Monte Carlo standard errors in brackets."]
    notes.append("The relative error is the root of the MSE over the true value.")
    if any(row["open_intervals"] for row in found):
        rows.append(["open intervals", *(f"{row['open_intervals']:,}" for row in found)])
        notes.append("The mean width leaves out the intervals that are open.")
    if run["median_replicates"] < run["outcomes"]["converged"]:
        notes.append(f"The median is that of the first {run['median_replicates']:,}.")
    sections = [test, Section("Estimates", notes + _circumstances(run), ["", *names], rows)]
    return Outline(_coverage([run]), sections, run["warnings"])


def _circumstances(run: Document) -> list[str]:
    lines = [f"Life is {in_use(run['use'])}."] if run["use"] and len(run["uses"]) < 2 else []
    if "age" in run:
        lines.append(f"Quantiles and reliability are those of a unit aged {figure(run['age'], 6)}.")
    if run["estimator"] != "ml" and "methods" not in run:
        lines.append(f"The estimator is {estimator_name(run)}.")
    if "prior" in run:
        lines.append(f"Priors: {conditions(run['prior']) or 'flat'}.")
    return lines


_LONG = {
    "value": "true",
    "mean": "mean",
    "bias": "bias",
    "mse": "MSE",
    "asymptotic_variance": "asymptotic variance",
    "mean_width": "width",
    "coverage": "coverage",
    "lower_miss": "lower miss",
    "upper_miss": "upper miss",
}


def _long_table(runs: Sequence[Document], varied: Sequence[str]) -> Section:
    """A row for each setting, method and quantity."""
    first, rows = runs[0], []
    compared = "methods" in first
    for run in runs:
        setting = [*map(figure, scheme_and_values(run, varied).values()), f"{run['units']:,}"]
        for method in methods(run):
            lead = [*setting, method_name(method)] if compared else [*setting]
            lead.append(f"{method['outcomes']['converged']:,}")
            for name, row in measured(method):
                rows.append([*lead, name, *(figure(row[key], 4) for key in _LONG)])
                lead, setting = [""] * len(lead), [""] * len(setting)
    labels = [*scheme_and_values(first, varied), "units"]
    labels += ["method", "converged"] if compared else ["converged"]
    effort = f"{first['replicates']:,} replicates a setting, seed {first['seed']}"
    lines = [f"Model: {first['model']}. {effort}.", *_circumstances(first)]
    lines.append(
        f"Bounds are at {percent(first['level'])}. A lower bound misses when it is above the true "
        "value, and an upper one when it is below."
    )
    return Section(
        "Estimates", lines, [*labels, "quantity", *_LONG.values()], rows, len(labels) + 1
    )


def _setting(run: Document, varied: Sequence[str]) -> str:
    case = conditions(scheme_and_values(run, varied))
    return f"{run['units']:,} units and {case}" if case else f"{run['units']:,} units"


def grid_outline(grid: Document) -> Outline:
    runs = grid["simulations"]
    warnings = [
        f"With {_setting(run, grid['varied'])}: {warning}"
        for run in runs
        for warning in run["warnings"]
    ]
    return Outline(_coverage(runs), [_long_table(runs, grid["varied"])], warnings)
