"""A result's document as sentences and tables, for the terminal and for HTML alike."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

Document = Mapping[str, Any]

METHOD_NAMES = {"wald": "Wald", "profile": "profile-likelihood", "bootstrap": "bootstrap"}
ROWS_SHOWN = 24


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


def figure(value: Any, digits: int = 5) -> str:
    if value is None:
        return "-"
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, str):
        return value
    return f"{value:,.0f}" if 10 ** (digits - 1) <= abs(value) < 1e10 else f"{value:,.{digits}g}"


def conditions(stress: Mapping[str, Any]) -> str:
    return ", ".join(f"{name} = {figure(value, 6)}" for name, value in stress.items())


def life(p: float) -> str:
    return "median life" if p == 0.5 else f"B{100 * p:.10g} life"


def _in_use(use: Mapping[str, Any]) -> str:
    return f"at {conditions(use)}" if use else "in use"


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


def _estimates(title: str, what: str, rows: Iterable[tuple[str, Document]]) -> list[Section]:
    cells = [
        [name, figure(r["estimate"], _digits(r)), "fixed" if r.get("fixed") else figure(r["se"])]
        + [_bound(r, side, _digits(r)) for side in ("lower", "upper")]
        for name, r in rows
    ]
    return [Section(title, (), [what, "estimate", "se", "lower", "upper"], cells)] if cells else []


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
    header = [*keys, *levels[0]["stress"], "units", "failures"]
    return Section(
        "Data", [*lines, *data["notes"]], header, rows * (len(header) > 2), "group" in keys
    )


def _fit(fit: Document) -> Outline:
    sections = [data_section(fit["data"])]
    if fit["status"] != "converged":
        return Outline(f"There is no estimate ({fit['status']}). {fit['reason']}", sections)
    bounds = f"{100 * fit['level']:.10g}% {METHOD_NAMES[fit['interval']]}"
    lines = [f"{fit['model']}: converged, log-likelihood {fit['loglik']:.6f}. Bounds are {bounds}."]
    if "bootstrap" in fit:
        outcomes, total = fit["bootstrap"]["outcomes"], fit["bootstrap"]["replicates"]
        lines.append(
            f"{outcomes['converged']:,} of {total:,} bootstrap replicates gave an estimate."
        )
    (table,) = _estimates("Fit", "parameter", fit["parameters"].items())
    sections.append(Section("Fit", lines, table.header, table.rows))
    asked = [(life(row["p"]), row) for row in fit["quantiles"]]
    asked += [(f"reliability at time {figure(row['time'], 6)}", row) for row in fit["reliability"]]
    where = _in_use(fit["use"])
    factors = [(conditions(row["stress"]), row) for row in fit["acceleration_factors"]]
    sections += _estimates("Acceleration factors", "against use", factors)
    if "checks" in fit:
        rows = [
            [
                t["test"],
                t["note"],
                figure(t["statistic"], 4),
                figure(t["df"]),
                figure(t["p_value"], 3),
            ]
            for t in fit["checks"]
        ]
        header = ["test", "note", "statistic", "df", "p-value"]
        sections.append(
            Section("Checks", ["A small p-value speaks against the model."], header, rows, 2)
        )
    sections += _estimates(f"Life {where}", "quantity", asked)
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


def _steps(
    title: str, lines: list[str], groups: Sequence[Document], totals: Sequence[str]
) -> Section:
    keys = list(dict.fromkeys(key for group in groups for step in group["steps"] for key in step))
    keys.sort(key=lambda key: key.startswith(("expected_", "mean_failures")))
    keys = [key for key in keys if key != "mean_failures_se"]
    rows = [
        [figure(group[key]) if j == 0 else "" for key in ("name", *totals)]
        + [figure(step.get(key)) for key in keys]
        for group in groups
        for j, step in enumerate(group["steps"])
    ]
    names = [
        key.replace("_", " ") if key.startswith(("expected_", "mean_")) else key for key in keys
    ]
    return Section(title, lines, ["group", *totals, *names], rows)


def _setting(setting: Document) -> str:
    return f"{setting['key']} ({setting['group']}.{setting['step']})"


def _plan(plan: Document) -> Outline:
    kind = (
        "exact for this sample size" if plan["information"] == "exact" else "a large-sample value"
    )
    sections = [_steps("Test", [f"Model: {plan['model']}."], plan["groups"], ["units", "share"])]
    lines = [f"The information is {kind}. Generalised asymptotic variance: {figure(plan['gav'])}."]
    rows = [
        [name, figure(row["value"]), figure(row["se"])] for name, row in plan["parameters"].items()
    ]
    result = f"a generalised asymptotic variance of {figure(plan['gav'])}"
    if quantile := plan.get("quantile"):
        name = f"{life(quantile['p'])} {_in_use(quantile['use'])}"
        rows.append([name, figure(quantile["estimate"]), figure(quantile["se"])])
        result = (
            f"the {name}, about {figure(quantile['estimate'])}, to within a factor of "
            f"{figure(quantile['precision'], 3)} at 95% confidence"
        )
    if "starting_efficiency" in plan:
        lines.append(f"The test as written is {plan['starting_efficiency']:.1%} as efficient.")
    if check := plan.get("equivalence"):
        verdict = "confirms the shares" if check["holds"] else "does not confirm the shares"
        least = f"at least {check['efficiency_bound']:.2%} efficient"
        lines.append(f"The equivalence theorem {verdict}: for these groups they are {least}.")
    sections.append(Section("Expected precision", lines, ["quantity", "value", "se"], rows))
    if size := plan.get("sample_size"):
        line = f"A precision of {size['precision']:g} takes {size['units']:,} units."
        sections.append(_steps("Sample size", [line], size["groups"], ["units"]))
    if changes := plan.get("sensitivity"):
        shares = [f"share ({group['name']})" for group in plan["groups"]] * ("equivalence" in plan)
        header = ["wrong value", *map(_setting, plan["settings"]), *shares, "efficiency"]
        rows = []
        for row in changes:
            cells = [figure(setting["optimum"]) for setting in row["settings"]]
            cells += [figure(share, 3) for share in row["shares"][: len(shares)]]
            cells += [] if row["efficiency"] is None else [f"{row['efficiency']:.1%}"]
            name = f"{row['parameter']} {row['percent']:+g}%"
            rows.append([name, *(cells or ["-"] * (len(header) - 1))])
        line = "The optimum if a value is off, and the efficiency that this plan then has."
        sections.append(Section("Sensitivity", [line], header, rows))
    test = "The best plan for" if "settings" in plan else "This test of"
    return Outline(f"{test} {plan['units']:,} units gives {result}.", sections, plan["warnings"])


def measured(simulation: Document) -> list[tuple[str, Document]]:
    """Each quantity of a simulation, with its name."""
    return [
        *simulation["parameters"].items(),
        *((life(row["p"]), row) for row in simulation["quantiles"]),
        *((f"reliability at {figure(row['time'], 6)}", row) for row in simulation["reliability"]),
    ]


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
    method = f"{100 * runs[0]['level']:.10g}% {METHOD_NAMES[runs[0]['interval']]} intervals"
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
    if any(row["open_intervals"] for row in found):
        rows.append(["open intervals", *(f"{row['open_intervals']:,}" for row in found)])
        notes.append("The mean width leaves out the intervals that are open.")
    if run["median_replicates"] < run["outcomes"]["converged"]:
        notes.append(f"The median is that of the first {run['median_replicates']:,}.")
    if run["use"]:
        notes.append(f"Life is {_in_use(run['use'])}.")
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
    return Section("Estimates", [line], header, rows, len(grid["varied"]) + 3)


def _comparison(comparison: Document) -> Outline:
    models = comparison["models"]
    rows = [
        [m["model"], m["status"], str(m["parameters"])]
        + [
            "-" if m[key] is None else f"{m[key]:.3f}"
            for key in ("loglik", "aicc", "bic", "delta_aicc")
        ]
        for m in models
    ]
    header = ["model", "status", "parameters", "log-likelihood", "AICc", "BIC", "AICc - best"]
    sections = [data_section(comparison["data"]), Section("Comparison", (), header, rows, 2)]
    if reasons := [f"{m['model']}: {m['reason']}" for m in models if m["reason"]]:
        sections.append(Section("No estimate", reasons))
    close = [m["model"] for m in models[1:] if m["delta_aicc"] is not None and m["delta_aicc"] < 2]
    answer = f"The lowest AICc is that of {models[0]['model']}."
    answer += f" Within 2 of it, and so about as good: {', '.join(close)}." * bool(close)
    return Outline(answer if models[0]["aicc"] is not None else "No model has an AICc.", sections)


def outline(document: Document) -> Outline:
    if "simulations" in document:
        runs = document["simulations"]
        warnings = [f"With {run['units']:,} units: {w}" for run in runs for w in run["warnings"]]
        return Outline(_coverage(runs), [grid_section(document)], warnings)
    kinds = {"outcomes": _simulation, "gav": _plan, "models": _comparison, "data": _fit}
    return next(make for key, make in kinds.items() if key in document)(document)
