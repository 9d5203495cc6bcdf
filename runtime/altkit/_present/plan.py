"""A plan as sentences and tables."""

from collections.abc import Sequence

from .sections import Outline, Section
from .wording import Document, figure, in_use, life, setting_names, share_names

CHOICES_SAID = 5


def _total(group: Document, key: str) -> str:
    return f"{group[key]:.1%}" if key == "share" else figure(group[key])


def steps_section(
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


def plan_outline(plan: Document) -> Outline:
    kind = "exact" if plan["information"] == "exact" else "large-sample"
    sections = [
        steps_section("Test", [f"Model: {plan['model']}."], plan["groups"], ["units", "share"])
    ]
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
        sections.append(steps_section("Sample size", [line], size["groups"], ["units"]))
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
