"""A plan as sentences and tables."""

from math import log10

from altkit._shown import Document

from .groups import instruction, steps_section
from .sections import Outline, Section
from .wording import counted, figure, in_use, life, listed

LONGEST_SAID = 330  # characters; a longer test is left to the table
_IN_USE = ("quantile", "mean", "reliability")


def setting_names(plan: Document) -> list[str]:
    """Each free setting's key, with its group and its step where there are several."""
    steps = {group["name"]: len(group["steps"]) for group in plan["groups"]}
    names = []
    for setting in plan["settings"]:
        where = [f"group {setting['group']}"] if len(steps) > 1 else []
        if setting["step"] and steps[setting["group"]] > 1:
            where.append(f"step {setting['step']}")
        names.append(f"{setting['key']} ({', '.join(where)})" if where else setting["key"])
    return names


def share_names(plan: Document) -> list[str]:
    """The groups' shares, if they were the planner's to choose."""
    return [f"share (group {group['name']})" for group in plan["groups"] if "equivalence" in plan]


def removal_names(plan: Document) -> list[str]:
    chosen, several = plan.get("chosen_removals", ()), len(plan["groups"]) > 1
    return [f"removals (group {name})" if several else "removals" for name in chosen]


def quantity(kind: str, row: Document) -> str:
    if kind == "reliability":
        return f"reliability at time {figure(row['time'], 6)}"
    return life(row["p"]) if kind == "quantile" else "mean life"


def where_used(plan: Document, use: Document) -> str:
    if "use_profile" not in plan:
        return in_use(use)
    return f"under the duty cycle {in_use(use)}" if use else "under the duty cycle"


def criterion_name(plan: Document) -> str:
    kind = plan["criterion"]
    if kind in ("D", "A"):
        return "generalised asymptotic variance" if kind == "D" else "sum of asymptotic variances"
    if kind == "parameter":
        return f"asymptotic variance of {plan['parameter']}"
    aim = quantity(kind, plan[kind])
    of = f"log(-log {aim})" if kind == "reliability" else f"log {aim}"
    name = f"asymptotic variance of {of}"
    return f"average {name}" if "uses" in plan else name


def _achievement(plan: Document) -> str:
    criterion = plan["criterion"]
    if criterion == "parameter":
        row = plan["parameters"][plan["parameter"]]
        about, se = figure(row["value"], 4), figure(row["se"], 3)
        return f"estimates {plan['parameter']} (about {about}) with a standard error of {se}"
    kind = next((kind for kind in (criterion, *_IN_USE) if kind in _IN_USE and kind in plan), None)
    if kind is None and criterion == "A":
        return f"gives variances that add up to {figure(plan['criterion_value'])}"
    if kind is None:
        return f"gives a generalised asymptotic variance of {figure(plan['gav'])}"
    row, name = plan[kind], quantity(kind, plan[kind])
    if uses := plan.get("uses"):
        worst = max((each[kind]["precision"] for each in uses), key=lambda x: x or float("inf"))
        name = name.replace("reliability at", "chance of failing by")
        return (
            f"estimates the {name} under each of {len(uses)} conditions of use to within a factor "
            f"of {figure(worst, 3)}, at 95% confidence"
        )
    where = where_used(plan, row["use"])
    if kind == "reliability":
        digits = 3 - int(log10(max(1 - row["estimate"], 1e-12)))  # three more than its nines
        about, low, high = (figure(row[key], digits) for key in ("estimate", "lower", "upper"))
        return f"estimates the {name} {where} (about {about}) with 95% bounds of {low} and {high}"
    return (
        f"estimates the {name} {where} (about {figure(row['estimate'], 4)}) to within a factor of "
        f"{figure(row['precision'], 3)}, at 95% confidence"
    )


def _known_before(plan: Document) -> list[str]:
    lines = []
    if earlier := plan.get("earlier"):
        lines.append(
            f"They include the earlier test's {earlier['units']:,} units and "
            f"{earlier['failures']:,} failures."
        )
    if priors := plan.get("prior"):
        named = listed([f"{text} for {name}" for name, text in priors.items()])
        verb = "include" if plan["count_prior"] else "leave out"
        lines.append(f"They {verb} the prior information: {named}.")
        if plan["average"]:
            lines.append(
                "They are at the planning values. Averaged over the priors, the "
                f"{criterion_name(plan)} is {figure(plan['criterion_value'])}."
            )
    return lines


def _precision(plan: Document) -> Section:
    kind = "exact" if plan["information"] == "exact" else "large-sample"
    lines = [f"Standard errors are asymptotic, from the {kind} expected information."]
    lines += [*_known_before(plan), f"Generalised asymptotic variance: {figure(plan['gav'])}."]
    if "starting_efficiency" in plan:
        lines.append(f"The test as written is {plan['starting_efficiency']:.1%} as efficient.")
    if check := plan.get("equivalence"):
        bound = f"at least {check['efficiency_bound']:.2%} efficient"
        verdict = "optimal" if check["holds"] else bound
        lines.append(f"By the equivalence theorem, the shares are {verdict} for these groups.")
    rows = [[name, figure(r["value"]), figure(r["se"])] for name, r in plan["parameters"].items()]
    for use in plan.get("uses", [plan]):
        for key, row in ((key, use[key]) for key in _IN_USE if key in use):
            name = f"{quantity(key, row)} {where_used(plan, row['use'])}"
            rows.append([name, figure(row["estimate"]), figure(row["se"])])
    return Section("Expected precision", lines, ["quantity", "planning value", "std. error"], rows)


def _sensitivity(plan: Document) -> Section:
    shares = share_names(plan)
    header = ["if the truth is", *setting_names(plan), *shares, "efficiency"]
    rows = []
    for row in plan["sensitivity"]:
        cells = [figure(setting["optimum"]) for setting in row["settings"]]
        cells += [f"{share:.1%}" for share in row["shares"][: len(shares)]]
        cells += [] if row["efficiency"] is None else [f"{row['efficiency']:.1%}"]
        name = f"{row['parameter']} {row['percent']:+g}%"
        rows.append([name, *(cells or ["-"] * (len(header) - 1))])
    line = "The best plan if a planning value is off, and how efficient this plan then is."
    return Section("Sensitivity", [line], header, rows)


def plan_outline(plan: Document) -> Outline:
    model = [] if "modes" in plan else [f"Model: {plan['model']}."]
    sections = [steps_section("Test", model, plan["groups"], ["units", "share"])]
    if modes := plan.get("modes"):
        rows = [[name, m["model"], figure(m["expected_failures"])] for name, m in modes.items()]
        line = "Life in use is the life under all of them."
        sections.append(
            Section("Failure modes", [line], ["mode", "model", "expected failures"], rows, 2)
        )
    sections.append(_precision(plan))
    if size := plan.get("sample_size"):
        units = counted(size["units"], "unit")
        line = f"Bounds within a factor of {size['precision']:g} take {units}."
        sections.append(steps_section("Sample size", [line], size["groups"], ["units"]))
    if plan.get("sensitivity"):
        sections.append(_sensitivity(plan))
    test = "The best plan for" if "settings" in plan else "This test of"
    together = ", with the earlier test," if "earlier" in plan else ""
    answer = f"{test} {plan['units']:,} units{together} {_achievement(plan)}."
    if "settings" in plan and len(said := instruction(plan["groups"])) <= LONGEST_SAID:
        answer += f" {said}"
    return Outline(answer, sections, plan["warnings"])
