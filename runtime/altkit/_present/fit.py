"""A fit, or a comparison of fits, as sentences and tables."""

from collections.abc import Iterable, Sequence

from .sections import DATA, Outline, Section
from .wording import (
    Document,
    conditions,
    confidence,
    figure,
    in_use,
    life,
    percent,
)

ROWS_SHOWN = 24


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


def fit_outline(fit: Document) -> Outline:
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


def comparison_outline(comparison: Document) -> Outline:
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
