"""A result's document as sentences and tables, for the terminal and for HTML alike."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field

from .wording import (
    Document,
    conditions,
    confidence,
    figure,
    in_use,
    life,
    measured,
    percent,
    setting_names,
    share_names,
)

ROWS_SHOWN = 24
CHOICES_SAID = 5
DATA = "Data"


@dataclass(frozen=True)
class Section:
    """A heading, some sentences, and a table whose first `labels` columns hold text."""

    title: str
    lines: Sequence[str] = ()
    header: Sequence[str] = ()
    rows: Sequence[Sequence[str]] = ()
    labels: int = 1


@dataclass(frozen=True)
class Outline:
    answer: str
    sections: list[Section]
    warnings: Sequence[str] = field(default_factory=list)


def _bound(row: Document, side: str, digits: int = 5) -> str:
    return "open" if side in row["open"] else figure(row[side], digits)


def _digits(row: Document) -> int:
    """Enough digits to tell a reliability such as 0.9999993 from 1."""
    shortfall = min(
        (1 - row[key] for key in ("estimate", "upper") if row[key] is not None), default=1
    )
    return (
        next((d for d in range(5, 16) if shortfall > 10.0 ** (2 - d)), 16) if "time" in row else 5
    )


def _estimates(
    title: str, what: str, rows: Iterable[tuple[str, Document]], lines: Sequence[str] = ()
) -> list[Section]:
    cells = [
        [name, figure(r["estimate"], _digits(r)), "fixed" if r.get("fixed") else figure(r["se"])]
        + [_bound(r, side, _digits(r)) for side in ("lower", "upper")]
        for name, r in rows
    ]
    return (
        [Section(title, lines, [what, "estimate", "std. error", "lower", "upper"], cells)]
        if cells
        else []
    )


def data_section(data: Document) -> Section:
    """What was read, so that a wrong column shows at once."""
    used = ", ".join(
        r if r == header else f"{r} from {header!r}" for r, header in data["columns"].items()
    )
    lines = [
        f"Read {data['source']}: {data['units']:,} units, {data['failures']:,} failures.",
        f"Columns: {used}.",
    ]
    levels = data["levels"][:ROWS_SHOWN]
    keys = [key for key in ("group", "start") if key in levels[0]]
    rows = [
        [figure(cell, 6) for cell in (*map(level.get, keys), *level["stress"].values())]
        + [f"{level['units']:,}", f"{level['failures']:,}"]
        for level in levels
    ]
    if more := len(data["levels"]) + data["levels_not_listed"] - len(levels):
        lines.append(
            f"The first {len(levels)} stress levels are listed, and {more:,} more are not."
        )
    if "start" in keys:
        lines.append("Each step is listed with the units that reached it.")
    header = [*keys, *levels[0]["stress"], "units", "failures"]
    return Section(
        DATA, [*lines, *data["notes"]], header, rows * (len(header) > 2), "group" in keys
    )


def _checks(tests: Sequence[Document]) -> Section:
    lines = ["Likelihood-ratio tests. A small p-value speaks against the model."]
    lines += [f"{test['test'].capitalize()}: {test['note']}" for test in tests if test["note"]]
    rows = [
        [test["test"], figure(test["statistic"], 4), figure(test["df"]), figure(test["p_value"], 3)]
        for test in tests
    ]
    return Section("Checks", lines, ["test", "statistic", "df", "p-value"], rows)


def _fit(fit: Document) -> Outline:
    sections = [data_section(fit["data"])]
    if fit["status"] != "converged":
        return Outline(f"There is no estimate ({fit['status']}). {fit['reason']}", sections)
    bounds, where = confidence(fit), in_use(fit["use"])
    lines = [f"{fit['model']}: converged, log-likelihood {fit['loglik']:.6f}. Bounds are {bounds}."]
    if "bootstrap" in fit:
        outcomes, total = fit["bootstrap"]["outcomes"], fit["bootstrap"]["replicates"]
        lines.append(
            f"{outcomes['converged']:,} of {total:,} bootstrap replicates gave an estimate."
        )
    sections += _estimates("Fit", "parameter", fit["parameters"].items(), lines)
    if "checks" in fit:
        sections.append(_checks(fit["checks"]))
    factors = [(conditions(row["stress"]), row) for row in fit["acceleration_factors"]]
    meaning = f"How many times longer life is {where} than on test."
    sections += _estimates("Acceleration factors", "on test", factors, [meaning])
    asked = [(life(row["p"]), row) for row in fit["quantiles"]]
    lines = [
        f"The {name} is the time by which {percent(row['p'])} of units fail."
        for name, row in asked[:1]
    ]
    asked += [(f"reliability at time {figure(row['time'], 6)}", row) for row in fit["reliability"]]
    sections += _estimates(f"Life {where}", "quantity", asked, lines)
    if asked:
        (name, row), digits = asked[0], _digits(asked[0][1])
        ends = f"{_bound(row, 'lower', digits)} to {_bound(row, 'upper', digits)}"
        answer = (
            f"The {name} {where} is {figure(row['estimate'], digits)} ({bounds} bounds: {ends})."
        )
    else:
        found = conditions(
            {name: float(f"{r['estimate']:.5g}") for name, r in fit["parameters"].items()}
        )
        answer = f"The fit of {fit['model']} gives {found}."
    return Outline(answer, sections, fit["warnings"])


def _total(group: Document, key: str) -> str:
    return f"{group[key]:.1%}" if key == "share" else figure(group[key])


def _steps(
    title: str, lines: list[str], groups: Sequence[Document], totals: Sequence[str]
) -> Section:
    keys = list(dict.fromkeys(key for group in groups for step in group["steps"] for key in step))
    keys.sort(key=lambda key: key.startswith(("expected_", "mean_failures")))
    keys = [key for key in keys if key != "mean_failures_se"]
    rows = [
        [_total(group, key) if j == 0 else "" for key in ("name", *totals)]
        + [figure(step.get(key)) for key in keys]
        for group in groups
        for j, step in enumerate(group["steps"])
    ]
    names = [
        key.replace("_", " ") if key.startswith(("expected_", "mean_")) else key for key in keys
    ]
    return Section(title, lines, ["group", *totals, *names], rows)


def _choices(plan: Document) -> str:
    """What the planner chose, if a sentence can hold it."""
    chosen = [
        f"{figure(setting['value'])} for {name}"
        for name, setting in zip(setting_names(plan), plan["settings"], strict=True)
    ]
    if "equivalence" in plan:
        chosen += [f"{group['units']:,} units in group {group['name']}" for group in plan["groups"]]
    if not 0 < len(chosen) <= CHOICES_SAID:
        return ""
    return f" It has {' and '.join(filter(None, [', '.join(chosen[:-1]), chosen[-1]]))}."


def _plan(plan: Document) -> Outline:
    kind = "exact" if plan["information"] == "exact" else "large-sample"
    sections = [_steps("Test", [f"Model: {plan['model']}."], plan["groups"], ["units", "share"])]
    lines = [
        f"Standard errors are asymptotic, from the {kind} expected information.",
        f"Generalised asymptotic variance: {figure(plan['gav'])}.",
    ]
    rows = [
        [name, figure(row["value"]), figure(row["se"])] for name, row in plan["parameters"].items()
    ]
    result = f"gives a generalised asymptotic variance of {figure(plan['gav'])}"
    if quantile := plan.get("quantile"):
        name = f"{life(quantile['p'])} {in_use(quantile['use'])}"
        rows.append([name, figure(quantile["estimate"]), figure(quantile["se"])])
        result = (
            f"estimates the {name} (about {figure(quantile['estimate'], 4)}) to within a factor "
            f"of {figure(quantile['precision'], 3)}, at 95% confidence"
        )
    if "starting_efficiency" in plan:
        lines.append(f"The test as written is {plan['starting_efficiency']:.1%} as efficient.")
    if check := plan.get("equivalence"):
        verdict = (
            "optimal" if check["holds"] else f"at least {check['efficiency_bound']:.2%} efficient"
        )
        lines.append(f"By the equivalence theorem, the shares are {verdict} for these groups.")
    header = ["quantity", "planning value", "std. error"]
    sections.append(Section("Expected precision", lines, header, rows))
    if size := plan.get("sample_size"):
        line = f"Bounds within a factor of {size['precision']:g} take {size['units']:,} units."
        sections.append(_steps("Sample size", [line], size["groups"], ["units"]))
    if changes := plan.get("sensitivity"):
        shares = share_names(plan)
        header = ["if the truth is", *setting_names(plan), *shares, "efficiency"]
        rows = []
        for row in changes:
            cells = [figure(setting["optimum"]) for setting in row["settings"]]
            cells += [f"{share:.1%}" for share in row["shares"][: len(shares)]]
            cells += [] if row["efficiency"] is None else [f"{row['efficiency']:.1%}"]
            name = f"{row['parameter']} {row['percent']:+g}%"
            rows.append([name, *(cells or ["-"] * (len(header) - 1))])
        line = "The best plan if a planning value is off, and how efficient this plan then is."
        sections.append(Section("Sensitivity", [line], header, rows))
    test = "The best plan for" if "settings" in plan else "This test of"
    answer = f"{test} {plan['units']:,} units {result}."
    answer += _choices(plan) if "settings" in plan else ""
    return Outline(answer, sections, plan["warnings"])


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


def _simulation(run: Document) -> Outline:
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
        _steps("Test", lines, run["groups"], ["units"]),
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


def _comparison(comparison: Document) -> Outline:
    models = comparison["models"]
    rows = [
        [m["model"], m["status"], figure(m["parameters"])]
        + [
            "-" if m[key] is None else f"{m[key]:.3f}"
            for key in ("loglik", "aicc", "bic", "delta_aicc")
        ]
        for m in models
    ]
    header = ["model", "status", "parameters", "log-likelihood", "AICc", "BIC", "AICc - best"]
    sections = [
        data_section(comparison["data"]),
        Section("Comparison", ["Best first: a lower AICc is better."], header, rows, 2),
    ]
    if reasons := [f"{m['model']}: {m['reason']}" for m in models if m["reason"]]:
        sections.append(Section("No estimate", reasons))
    close = [m["model"] for m in models[1:] if m["delta_aicc"] is not None and m["delta_aicc"] < 2]
    answer = f"The lowest AICc is that of {models[0]['model']}."
    answer += f" Within 2 of it, and so about as good: {', '.join(close)}." * bool(close)
    return Outline(answer if models[0]["aicc"] is not None else "No model has an AICc.", sections)


def _setting(run: Document, varied: Sequence[str]) -> str:
    case = conditions({name: run["values"][name] for name in varied})
    return f"{run['units']:,} units" + f" and {case}" * bool(case)


def outline(document: Document) -> Outline:
    if "simulations" in document:
        runs = document["simulations"]
        warnings = [
            f"With {_setting(run, document['varied'])}: {warning}"
            for run in runs
            for warning in run["warnings"]
        ]
        return Outline(_coverage(runs), [grid_section(document)], warnings)
    kinds = {"outcomes": _simulation, "gav": _plan, "models": _comparison, "data": _fit}
    return next(make for key, make in kinds.items() if key in document)(document)
