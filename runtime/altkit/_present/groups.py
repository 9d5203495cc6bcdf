"""A study's groups, as sentences and as a table."""

from collections.abc import Sequence

from altkit._models.spec import ACCELERATED
from altkit._shown import Document
from altkit._studies.groups import ENDS
from altkit._studies.schemes import shorthand

from .sections import Section
from .wording import counted, figure, listed, percent

_RESULTS = ("expected_", "mean_failures")


def _cell(value: float | str | Document | None) -> str:
    if not isinstance(value, dict):
        return figure(value)
    sign = "-" if value["rate"] < 0 else "+"
    return f"{figure(value['from'])} {sign} {figure(abs(value['rate']))} t"


def steps_section(
    title: str, lines: list[str], groups: Sequence[Document], totals: Sequence[str]
) -> Section:
    def total(group: Document, key: str) -> str:
        return f"{group[key]:.1%}" if key == "share" else figure(group[key])

    steps = [step for group in groups for step in group["steps"]]
    keys = list(dict.fromkeys(key for step in steps for key in step if key != "mean_failures_se"))
    keys.sort(key=lambda key: key.startswith(_RESULTS))
    rows = [
        [total(group, key) if j == 0 else "" for key in ("name", *totals)]
        + [_cell(step.get(key)) for key in keys]
        for group in groups
        for j, step in enumerate(group["steps"])
    ]
    lines = lines + [
        f"Group {g['name']}: {'; '.join(said)}." for g in groups if (said := _watch(g))
    ]
    if any(isinstance(value, dict) for step in steps for value in step.values()):
        lines.append("In a ramp, t is the time since its step began.")
    names = [key.replace("_", " ") if key.startswith(_RESULTS) else key for key in keys]
    return Section(title, lines, ["group", *totals, *names], rows)


def _watch(group: Document) -> list[str]:
    """All that a group's steps do not show."""
    said, removals = [], group.get("removals")
    if period := group.get("period"):
        said.append(f"repeat the steps with a period of {figure(period)}")
    if size := group.get("set_size"):
        said.append(f"run sets of {size}, each to its first failure")
    if times := group.get("inspect"):
        said.append(f"inspect at {listed([figure(time) for time in times])}")
    if isinstance(removals, dict):
        chance = percent(removals["chance"])
        said.append(f"at each failure take off each spare survivor with a chance of {chance}")
    elif removals:
        said.append(f"at the failures take off {shorthand(removals)} survivors")
    if time := group.get("adapt_at"):
        said.append(f"take none off at failures after time {figure(time)}")
    for each in group.get("withdraw", ()):
        count = f"{percent(each['share'])} of the" if "share" in each else f"{each['units']:,}"
        said.append(f"take off {count} survivors at time {figure(each['time'])}")
    least = [f"time {figure(group['least_time'])}"] if "least_time" in group else []
    least += [f"failure {group['least_failures']:,}"] if "least_failures" in group else []
    if least:
        said.append(f"run at least to {listed(least)}")
    return said


def _ramp(name: str, ramp: Document) -> str:
    way = "falling" if ramp["rate"] < 0 else "rising"
    return (
        f"{name} {way} from {figure(ramp['from'], 4)} at a rate of {figure(abs(ramp['rate']), 4)}"
    )


def _step(step: Document) -> str:
    stress = {k: v for k, v in step.items() if k not in ENDS and not k.startswith(_RESULTS)}
    said = []
    if isinstance(stress.get(ACCELERATED), bool):
        said.append("accelerated" if stress.pop(ACCELERATED) else "in use conditions")
    levels = [f"{k} = {figure(v, 4)}" for k, v in stress.items() if not isinstance(v, dict)]
    ramps = [_ramp(name, value) for name, value in stress.items() if isinstance(value, dict)]
    said += [
        f"{word} {listed(parts)}" for word, parts in (("at", levels), ("with", ramps)) if parts
    ]
    ends = [f"time {figure(step['until_time'], 4)}"] if "until_time" in step else []
    ends += [f"failure {step['until_failures']:,}"] if "until_failures" in step else []
    return " ".join([*said, "until", " or ".join(ends) or "all have failed"])


def instruction(groups: Sequence[Document]) -> str:
    """The test, as one would tell it to the laboratory."""
    parts: list[str] = []
    for group in (group for group in groups if group["units"]):
        units = f"{group['units']:,}" if parts else counted(group["units"], "unit")
        part = f"{units} {', then '.join(map(_step, group['steps']))}"
        parts.append(f"{part} ({'; '.join(said)})" if (said := _watch(group)) else part)
    if len(parts) > 1 and any(", " in part for part in parts):
        return f"Test {'; '.join(parts[:-1])}; and {parts[-1]}."
    return f"Test {listed(parts, ', and ')}."
