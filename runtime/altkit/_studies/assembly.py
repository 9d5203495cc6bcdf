"""From a study's tables to a StudySpec, with the checks that span its parts."""

from collections.abc import Mapping, Sequence

import numpy as np

from altkit._errors import InputError
from altkit._io.limits import MAX_MODES
from altkit._models.design import label_of
from altkit._models.model import Model, spec_of
from altkit._models.spec import ACCELERATED
from altkit._models.structure import Structure, structure_of
from altkit._protocol.histories import label_order

from . import group_keys, keys, modes
from .fitted import fit_document
from .goal import goal_of
from .groups import ENDS, INSPECT, RATE, STRESS, Group, Place
from .midway import midways, placed
from .spec import StudySpec, centre, settings_of

KEYS = (*modes.KEYS, "modes", "earlier", "group", "goal")
MAX_RANGES = 100
MAX_ALLOCATED = 200


@np.errstate(all="ignore")  # what leaves the range of numbers is refused by its key
def assemble(given: keys.Table) -> StudySpec:
    keys.table(given, "", [] if "modes" in given else ["model"], KEYS)
    keys.table(given, "", ["group"], KEYS)
    tables, listed = _mode_tables(given), keys.items(given["group"], "group")
    steps = _steps(listed)
    structures = [
        _structure(modes.model_of(table["model"], where), steps, where)
        for where, table in tables.values()
    ]
    groups = _groups(listed, structures)
    found = tuple(
        modes.mode_of(name, table, structure, centre(structure, groups), given.get("earlier"))
        for (name, (_, table)), structure in zip(tables.items(), structures, strict=True)
    )
    spec = StudySpec(found, groups, goal_of(given["goal"], found) if "goal" in given else None)
    if len(spec.fixed) == len(spec.values):
        raise InputError("fixed names every parameter, which leaves nothing to estimate.")
    _check_choices(spec)
    _check_shares(spec)
    return spec


def _mode_tables(given: keys.Table) -> dict[str, tuple[str, keys.Table]]:
    """Each mode's own keys, and the key of its model. A fit of modes brings all of its own."""
    fit = fit_document(given.get("values"), "values")
    fitted = fit["modes"] if fit and isinstance(fit.get("modes"), dict) else {}
    if "modes" not in given and not fitted:
        return {"": ("model", given)}
    listed = given.get("modes", {})
    if not isinstance(listed, Mapping) or not 0 < len({**fitted, **listed}) <= MAX_MODES:
        raise InputError(f"modes must be a table of 1 to {MAX_MODES} tables, like [modes.bond].")
    if "earlier" in given:
        raise InputError("earlier cannot be combined with failure modes.")
    for key in ("expect", "prior") if fitted else ("values", "expect", "prior"):
        if key in given:
            raise InputError(f"{key}: in a study with modes, give it under each [modes.NAME].")
    shared = {key: given[key] for key in ("model", "fixed") if key in given}
    every: dict[object, object] = {name: {} for name in fitted} | dict(listed)
    tables: dict[str, tuple[str, keys.Table]] = {}
    for name, table in every.items():
        where = f"modes.{name}"
        if not isinstance(name, str) or not name:
            raise InputError(f"modes: a mode's name must be text, and is {name!r}.")
        own = keys.table(table, where, [] if "model" in shared else ["model"], modes.KEYS)
        own = {"values": fit, **own} if name in fitted else own
        tables[name] = (f"{where}.model" if "model" in own else "model", {**shared, **own})
    return tables


def _steps(groups: Sequence[tuple[str, object]]) -> list[keys.Table]:
    """All the steps, before the model is known by which to check them."""
    found = []
    for key, group in groups:
        given = keys.table(group, key, group_keys.REQUIRED, group_keys.OPTIONAL)
        steps = keys.items(given.get("steps", [{}]), f"{key}.steps")
        found += [step for _, step in steps if isinstance(step, Mapping)]
    return found


def _structure(model: Model, steps: Sequence[keys.Table], where: str) -> Structure:
    stated = spec_of(model)
    own = stated.named or ACCELERATED in (*stated.numeric, *stated.factors)
    palt = not own and any(ACCELERATED in step for step in steps)
    if palt and (stated.numeric or stated.factors):
        raise InputError(f"{ACCELERATED} belongs to a PALT, whose model has no stress. Drop one.")
    labels = {name: {label_of(s[name]) for s in steps if name in s} for name in stated.factors}
    levels = tuple((name, tuple(sorted(each, key=label_order))) for name, each in labels.items())
    structure = structure_of(model, palt, levels)
    if taken := set(structure.stresses) & set(ENDS):
        raise InputError(f"{where}.stress: {taken.pop()} is the end of a step. Rename it.")
    return structure


def _groups(
    listed: Sequence[tuple[str, object]], structures: Sequence[Structure]
) -> tuple[Group, ...]:
    labels = {name: known for each in structures for name, known in each.levels.items()}
    if mixed := [name for each in structures for name in each.domains if name in labels]:
        raise InputError(
            f"modes: {mixed[0]} is categorical in one mode's model and not in another's."
        )
    groups = [
        group_keys.group_of(group, key, str(number), structures, labels)
        for number, (key, group) in enumerate(listed, 1)
    ]
    if not any(group.units for group in groups):
        raise InputError("group.units is 0 in every group. Put some units on test.")
    groups, names = placed(groups, midways(groups, structures)), set()
    # A midway group is at fault only if its neighbours are not.
    for g in sorted(range(len(groups)), key=lambda g: bool(groups[g].midway)):
        group_keys.check_against(groups[g], listed[g][0], structures, labels)
    for (key, _), group in zip(listed, groups, strict=True):
        if group.name in names:
            raise InputError(f"{key}.name: two groups are named {group.name!r}.")
        names.add(group.name)
    return tuple(groups)


def key_of(group: Group, place: Place) -> str:
    """A value's key within its step, or for an inspection within its group."""
    if place.kind == INSPECT:
        return f"{INSPECT}[{place.number + 1}]"
    if place.kind in (STRESS, RATE) and place.stress in group.steps[place.number].rates:
        return f"{place.stress}.{RATE if place.kind == RATE else 'from'}"
    return place.stress or place.kind


def _check_choices(spec: StudySpec) -> None:
    settings = settings_of(spec.groups)
    if len(settings) > MAX_RANGES:
        raise InputError(
            f"The study has {len(settings):,} ranges, and the planner takes at most {MAX_RANGES}. "
            "The best plan seldom needs more groups than the model has parameters."
        )
    if spec.goal is not None:
        return
    if settings:
        g, place = settings[0]
        step = "" if place.kind == INSPECT else f"steps[{place.number + 1}]."
        raise InputError(
            f"group[{g + 1}].{step}{key_of(spec.groups[g], place)} is a range, and there is no "
            "goal to choose it by. Add a [goal], or give one value."
        )
    for number, group in enumerate(spec.groups, 1):
        if group.chooses_removals:
            raise InputError(
                f"group[{number}].removals are left to the planner, and there is no goal to choose "
                "them by. Add a [goal], or list them."
            )


def _check_shares(spec: StudySpec) -> None:
    quotas, allocate = [group.quota for group in spec.groups], spec.goal and spec.goal.allocate
    floors, held = sum(each.min_share for each in quotas), sum(each.share for each in quotas)
    if (floors or held) and not allocate:
        g, quota = next((g, q) for g, q in enumerate(quotas, 1) if q.min_share or q.share)
        key = "share" if quota.share else "min_share"
        raise InputError(f"group[{g}].{key} needs goal.allocate = true.")
    if floors + held > 1 + 1e-12:
        named = " and ".join(
            key for key, total in (("share", held), ("min_share", floors)) if total
        )
        raise InputError(f"The groups' {named} add up to {floors + held:g}, which is more than 1.")
    if allocate and len(quotas) > MAX_ALLOCATED:
        raise InputError(
            f"goal.allocate shares units between at most {MAX_ALLOCATED} groups, and there are "
            f"{len(quotas):,}. Give a few groups a range of stress instead."
        )
