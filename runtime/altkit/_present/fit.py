"""A fit, or a comparison of fits, as sentences and tables."""

from collections.abc import Sequence

from altkit._cautions import SIGNIFICANT
from altkit._shown import Document

from .answers import Quantity, explanations, quantities, sentence, table, where
from .sections import DATA, Outline, Section
from .wording import conditions, confidence, counted, customary, figure, listed, percent

ROWS_SHOWN = 24
USES_SAID = 4  # in the closing sentences
ENOUGH_FAILURES = 30  # below this, the text says that Wald bounds are optimistic


def data_section(data: Document) -> Section:
    """What was read, so that a wrong column shows at once."""
    used = ", ".join(
        r if r == header else f"{r} from {header!r}" for r, header in data["columns"].items()
    )
    counts = f"{counted(data['units'], 'unit')}, {counted(data['failures'], 'failure')}"
    lines = [
        f"Read {data['source']}: {counts}.",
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
    said = {f"Column {name!r} was read as {role}." for role, name in data["columns"].items()}
    lines += [note for note in data["notes"] if note not in said]
    return Section(DATA, lines, header, rows if len(header) > 2 else [], keys.count("group"))


def _checks(tests: Sequence[Document], of: str) -> Section:
    lines = ["Likelihood-ratio tests. A small p-value speaks against the model."]
    lines += [f"{test['test'].capitalize()}: {test['note']}" for test in tests if test["note"]]
    rows = [
        [test["test"], figure(test["statistic"], 4), figure(test["df"]), figure(test["p_value"], 3)]
        for test in tests
    ]
    return Section(f"Checks{of}", lines, ["test", "statistic", "df", "p-value"], rows)


def _parameters(fit: Document) -> list[Quantity]:
    found = []
    for name, row in fit["parameters"].items():
        if row.get("unit") == "eV":
            name = f"{name}, activation energy"
        elif letter := customary(fit, name):
            name = f"{name}, {letter}"
        elif name == "threshold" and "a threshold" in fit["model"]:
            name = "threshold, as a share of the scale"
        found.append(Quantity(name, row, row.get("unit", "")))
    return found


def _how(fit: Document) -> list[str]:
    """How the estimates and their bounds were found."""
    bounds = f"Bounds are {confidence(fit)}."
    if fit["interval"] == "no_failures":
        chance = percent(round(1 - fit["level"], 12))
        return [
            f"{fit['model']}: no unit failed, so there is no estimate.",
            f"At each bound, the chance of no failure is {chance}, if the values held are right.",
        ]
    if posterior := fit.get("posterior"):
        return [f"{fit['model']}: {_posterior(posterior)} {bounds}", _priors(fit, posterior)]
    found = "maximum product of spacings" if fit.get("estimator") == "spacings" else "converged"
    lines = [f"{fit['model']}: {found}, log-likelihood {fit['loglik']:.6f}. {bounds}"]
    if "bootstrap" in fit:
        outcomes, total = fit["bootstrap"]["outcomes"], fit["bootstrap"]["replicates"]
        lines.append(
            f"{outcomes['converged']:,} of {total:,} bootstrap replicates gave an estimate."
        )
    failures = fit["data"]["failures"]
    estimated = not all(row["fixed"] for row in fit["parameters"].values())
    if fit["interval"] == "wald" and estimated and failures < ENOUGH_FAILURES:
        lines.append(
            f"With only {counted(failures, 'failure')} they are optimistic. For bounds that hold, "
            "use --interval calibrated."
        )
    return lines


def _posterior(posterior: Document) -> str:
    loss = posterior["loss"]
    points = {"absolute": "medians", "squared": "means"}.get(loss, f"estimates under {loss} loss")
    names = {"pareto_k": "Pareto k", "r_hat": "R-hat"}
    checks = [f"{names[k]} {posterior[k]:.2f}" for k in names if posterior.get(k) is not None]
    return (
        f"posterior {points}, from {posterior['effective_draws']:,.0f} effective draws "
        f"({', '.join([posterior['method'], *checks])})."
    )


def _priors(fit: Document, posterior: Document) -> str:
    given = [f"{name} ~ {text}" for name, text in posterior["prior"].items()]
    free = [name for name, row in fit["parameters"].items() if not row["fixed"]]
    if flat := [name for name in free if name not in posterior["prior"]]:
        given.append(f"flat for {listed(flat)}")
    return f"Priors: {'; '.join(given)}."


def _lives(fit: Document, entries: Document, title: str, explain: bool = True) -> list[Section]:
    """A table for each use. `entries` is the fit, or the same with a mode designed out."""
    sections = []
    for k, entry in enumerate(entries["uses"]):
        lines = explanations(fit, entry) if explain and not k else []
        sections += table(title + where(fit, entry), "quantity", quantities(fit, entry), lines)
    return sections


def _one_model(fit: Document, mode: str | None = None) -> list[Section]:
    of = "" if mode is None else f" of mode {mode}"
    if "reason" in fit:
        return [Section(f"Fit{of}", [f"There is no estimate ({fit['status']})."])]
    sections = table(f"Fit{of}", "parameter", _parameters(fit), _how(fit))
    if "checks" in fit:
        sections.append(_checks(fit["checks"], of))
    factors = [Quantity(conditions(row["stress"]), row) for row in fit["acceleration_factors"]]
    meaning = f"How many times longer life is{where(fit, fit)} than on test."
    sections += table(f"Acceleration factors{of}", "on test", factors, [meaning])
    alone = "Life" if mode is None else f"Life under mode {mode} alone"
    return sections + _lives(fit, fit, alone, explain=mode is None)


def _modes(fit: Document) -> list[Section]:
    modes, uses = fit["modes"], fit.get("uses", [])
    header = ["mode", "model", "failures", *(f"share{where(fit, entry)}" for entry in uses)]
    rows = [
        [name, own["model"], f"{own['data']['failures']:,}"]
        + [_share(entry["leading"]["shares"][name]) for entry in uses]
        for name, own in modes.items()
    ]
    lines = ["Each is fitted apart, with the other modes' failures as survivors."]
    if ends := [f"{100 * entry['leading']['failed']:.3g}%" for entry in uses]:
        until = ends[0] if len(set(ends)) == 1 else f"{listed(ends)} in turn"
        lines.append(f"A share is of the failures until {until} have failed.")
    sections = [Section("Failure modes", lines, header, rows, 2)]
    sections += [section for name, own in modes.items() for section in _one_model(own, name)]
    sound = [own for own in modes.values() if "reason" not in own]
    for name, entries in fit["without"].items() if len(modes) > 2 else ():
        plain = {**sound[0], "distribution": None}
        sections += _lives(plain, entries, f"Life with {name} designed out", explain=False)
    return sections if "reason" in fit else sections + _lives(fit, fit, "Life under all modes")


def _share(share: float | None) -> str:
    return "-" if share is None else f"{share:.1%}"


def _headline(fit: Document, entry: Document, compared: bool) -> Quantity:
    """What was asked first. Failing that, a Weibull's eta, or the mean life.

    Scales cannot be `compared`: one mode's is its formula's, and that of several is a quantile.
    """
    first, *others = quantities(fit, entry)
    if first.row is entry["scale"]:
        mean = next(q for q in others if q.row is entry["mean"])
        familiar = customary(fit, "scale") or mean.row.get("infinite")
        return first if familiar and not compared else mean
    return others[0] if others[0].unit == "FIT" else first


def _answer(fit: Document) -> list[str]:
    """What was asked first, for each use. With nothing asked, what the fit comes to."""
    if not fit["uses"]:
        if fit["interval"] == "no_failures":
            return ["No unit failed. For a bound on life, give the stress in use."]
        if "without" in fit:
            return ["For life under all the failure modes, give the stress in use."]
        values = {name: float(f"{row['estimate']:.5g}") for name, row in fit["parameters"].items()}
        energies = [q for q in _parameters(fit) if q.unit == "eV"]
        return [
            f"The fit of {fit['model']} gives {conditions(values)}.",
            *(sentence(fit, q._replace(name="activation energy"), "") for q in energies[:1]),
        ]
    said = ["No unit failed."] if fit["interval"] == "no_failures" else []
    modes = " under all modes" if "without" in fit else ""
    for entry in fit["uses"][:USES_SAID]:
        first = _headline(fit, entry, "without" in fit)
        said.append(sentence(fit, first, modes + where(fit, entry)))
        if "without" in fit and (mode := entry["leading"]["mode"]):
            rest = fit["without"][mode]["uses"][fit["uses"].index(entry)]
            after = _headline(fit, rest, True)
            gain = f"Designing it out makes that {after.amount('estimate')}."
            if after.row["estimate"] is None:
                gain = sentence(fit, after, " without it")
            said.append(f"The mode {mode} leads. {gain}")
    if first.row is entry.get("scale") and (letter := customary(fit, "shape")):
        shapes = [
            q for q in _parameters(fit) if q.name == f"shape, {letter}" and not q.row["fixed"]
        ]
        said += [sentence(fit, q._replace(name=f"shape ({letter})"), "") for q in shapes]
    return said


def _failed_checks(fit: Document) -> list[str]:
    owners = {f"The mode {name}": own for name, own in fit.get("modes", {}).items()}
    return [
        f"{owner} fails the check of its {test['test']} (p = {test['p_value']:.2g})."
        for owner, own in (owners if len(owners) > 1 else {"The model": fit}).items()
        for test in own.get("checks", ())
        if test["p_value"] is not None and test["p_value"] < SIGNIFICANT
    ]


def fit_outline(fit: Document) -> Outline:
    sections = [data_section(fit["data"])]
    if "without" in fit:
        sections += _modes(fit)
    if "reason" in fit:
        answer = f"There is no estimate ({fit['status']}). {fit['reason']}"
        return Outline(answer, sections, fit.get("warnings", ()))
    if "without" not in fit:
        sections += _one_model(fit)
    return Outline(" ".join([*_answer(fit), *_failed_checks(fit)]), sections, fit["warnings"])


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
    if close:
        answer += f" Within 2 of it, and so about as good: {', '.join(close)}."
    return Outline(
        answer if models[0]["aicc"] is not None else "No model has an AICc.",
        sections,
        comparison["warnings"],
    )
