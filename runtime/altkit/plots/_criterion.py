"""A plan's criterion against one of the planner's choices."""

from collections.abc import Callable
from functools import partial

import numpy as np
from matplotlib.axes import Axes

from altkit._errors import InputError, choices
from altkit._planning.plan import Plan, PlanRecord, record_of
from altkit._planning.sweeps import Sweep, Sweeps
from altkit._present.plan import (
    criterion_name,
    removal_names,
    setting_names,
    share_names,
    where_used,
)
from altkit._present.wording import figure

from . import _canvas as canvas
from ._scales import logarithmic

WORST_SHOWN = 30.0  # times the optimum; the criterion has no bound as a test nears singularity


def _choices(record: PlanRecord) -> dict[str, Callable[[], Sweep]]:
    if not record.written.undecided:
        return {}
    document, sweeps, groups = record.document, Sweeps(record), record.written.groups
    found = {n: partial(sweeps.over_setting, k) for k, n in enumerate(setting_names(document))}
    if len(groups) > 1:
        found |= {n: partial(sweeps.over_share, g) for g, n in enumerate(share_names(document))}
    removing = [g for g, group in enumerate(groups) if group.chooses_removals]
    pairs = zip(removal_names(document), removing, strict=True)
    return {**found, **{name: partial(sweeps.over_removals, g) for name, g in pairs}}


def _find(setting: str | None, names: list[str]) -> str:
    if setting is None or setting in names:
        return setting or names[0]
    found = [name for name in names if name.startswith(f"{setting} (")]
    if len(found) != 1:
        problem = "several free settings" if found else "no free setting"
        raise InputError(f"The plan has {problem} {setting!r}. {choices(setting, names)}")
    return found[0]


def criterion(plan: Plan, setting: str | None = None, *, ax: Axes | None = None) -> Axes:
    """The criterion as one free setting moves and the others stay as planned. Lower is better.

    setting: a name as the plan prints it, such as "temp_C (group cool)" or "share (group hot)".
        "temp_C" will do if only one is free. The default is the first. For "removals", the plot
        shows the schemes that take all the spare units off at one failure.
    """
    canvas.require(plan, Plan, "plan")
    record = record_of(plan)
    document, offered = record.document, _choices(record)
    if not offered:
        raise InputError(
            "This plan had no choice to make. Give a setting as [low, high], or set goal.allocate."
        )
    name = _find(setting, list(offered))
    x, y, allowed, chosen, best, whole, by_ratio = offered[name]()
    if not 0 < best < np.inf:
        raise InputError("The criterion is beyond the range of numbers. Use other units.")

    ax = canvas.axes(ax)
    if by_ratio:
        logarithmic(ax, "x")
    if whole:
        ax.locator_params("x", integer=True)
    logarithmic(ax, "y")
    marker = "." if whole else ""
    ax.plot(x, np.where(allowed, y, np.nan), color=canvas.BLUE, linewidth=1.8, marker=marker)
    if not allowed.all():
        floors = any(group.quota.min_failures for group in record.written.groups)
        label = "breaks a limit" if floors else "over total_time"
        ax.plot(x, y, "--", color=canvas.GREY, linewidth=1, zorder=1, label=label)
    if np.isnan(chosen):
        ax.axhline(best, color=canvas.RED, linewidth=1, label="the planned scheme")
    else:
        ax.plot(chosen, best, "o", color=canvas.RED, label=f"optimum: {figure(chosen, 4)}")
    low, high = np.nanmin([*y, best]), min(np.nanmax([*y, best]), WORST_SHOWN * best)
    margin = max((high / low) ** 0.06, 1.002)
    ax.set_ylim(low / margin, high * margin)
    canvas.legend(ax, loc="best")
    notes = []
    if (aim := document.get(document["criterion"])) and isinstance(aim, dict):
        several = f"under {len(document.get('uses', ()))} conditions of use"
        notes.append(
            f"Life is {several if 'uses' in document else where_used(document, aim['use'])}."
        )
    if document.get("average"):
        notes.append("Averaged over the priors.")
    if len(offered) > 1:
        notes.append("All else stays as planned.")
    if name in removal_names(document):
        name = name.replace("removals", "the failure at which all spare units come off", 1)
    title = f"{document['model']}, {document['units']:,} units"
    return canvas.finish(ax, title, name, criterion_name(document), notes)
