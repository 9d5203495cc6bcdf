"""From a user's profile to its paths."""

from itertools import pairwise
from math import inf
from typing import NoReturn

import numpy as np

from altkit._engine.layout import Histories
from altkit._errors import InputError
from altkit._io.records import Profile
from altkit._models.structure import Structure

from .course import Course, Moving, needs_grid
from .histories import Stresses
from .path import Path


def course_of(structure: Structure, profile: Profile, stress: Stresses) -> Course:
    """A history for each group, and a level for each row. A ramp's level is taken at its middle."""
    structure.require_changing_stress()
    levels = len(profile.start)
    groups = np.zeros(levels, int) if profile.group is None else profile.group.codes
    first = np.searchsorted(groups, np.arange(groups.max() + 2))
    design, moving = structure.design(stress, (levels,)), {}

    def refuse(row: int) -> NoReturn:
        at = {name: column[row] for name, column in stress.items()}
        raise InputError(f"{profile.locate(row)}: {structure.complaint(at)}")

    for history, (low, high) in enumerate(pairwise(first.tolist())):
        path = _path(profile, stress, slice(low, high))
        if not needs_grid(structure, path):
            continue
        if reason := path.conflict(structure):
            raise InputError(reason)
        # A ramp may come down to the edge of the domain, if no unit is left on test there.
        rests_at_edge = (
            profile.ramp and path.period == inf and not np.isfinite(design[high - 1]).all()
        )
        moving[history] = Moving(path, float(path.start[-1]) if rests_at_edge else inf)
        if fault := path.fault(structure, moving[history].until):
            refuse(low + fault.step + fault.at_end)
        design[low:high] = path.design(structure, *path.middles(moving[history].until))
    for row in np.flatnonzero(~np.isfinite(design).all(axis=1))[:1].tolist():
        refuse(row)
    return Course(structure, Histories(first, profile.start[None], design[None]), moving)


def _path(profile: Profile, stress: Stresses, rows: slice) -> Path:
    start, rate = profile.start[rows], {}
    lengths = np.diff(start, append=start[-1])
    for name, column in profile.stress.items() if profile.ramp else ():
        rise = np.diff(column[rows], append=0.0)
        rate[name] = np.divide(rise, lengths, out=np.zeros(len(start)), where=lengths > 0)
    own = {name: column[rows] for name, column in stress.items()}
    return Path(own, start, rate=rate, period=profile.period or inf)
