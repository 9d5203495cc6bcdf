"""A demonstration test as sentences and a table."""

from altkit._shown import Document

from .sections import Outline, Section
from .wording import conditions, counted, figure, in_use, percent


def demonstration_outline(test: Document) -> Outline:
    wanted, most, units = test["demonstration"], test["failures"], test["units"]
    lines = [f"Model: {test['model']}."]
    if test["fixed"]:
        lines.append(f"Taken as known: {conditions(test['fixed'])}.")
    rows = [[figure(row["life"]), f"{row['chance']:.1%}"] for row in test["passing"]]
    note = "A product that only just meets the requirement is meant to fail this test."
    sections = [
        Section("Demonstration test", lines),
        Section(
            "Chance of passing", [note], ["true life over the least allowed", "chance"], rows, 0
        ),
    ]
    where = f" {in_use(test['test'])}" if test["test"] else ""
    passed = {0: "none fails", 1: "at most 1 fails"}.get(most, f"at most {most:,} fail")
    answer = (
        f"Run {counted(units, 'unit')}{where} until time {figure(test['test_time'])}. If "
        f"{passed}, the reliability at time {figure(wanted['time'], 6)} {in_use(test['use'])} is "
        f"at least {percent(wanted['reliability'])}, with {percent(wanted['level'])} confidence."
    )
    return Outline(answer, sections)
