"""The stresses that a study may reach, and coordinates in which its information is well scaled."""

from collections.abc import Sequence
from math import inf

import numpy as np

from altkit._arrays import Floats, Ints
from altkit._errors import InputError
from altkit._models.structure import Structure
from altkit._protocol.exposure import Exposure
from altkit._studies.groups import Group, Labels
from altkit._studies.spec import StudySpec

LARGEST_LOG = 300.0  # of a time scale, so that its square is still a number
_MOST_CORNERED = 5  # ranges of a group whose every combination of bounds is tried
_ALONG_A_RAMP = np.array([0.25, 0.5, 1 - 1e-9])  # its start may lie on the edge of its domain


def visited(group: Group, labels: Labels) -> tuple[Ints, dict[str, Floats]]:
    """Stresses that a group goes through, and the step of each. A ramp has several."""
    path = group.path(labels)
    steps = np.arange(path.steps)
    if not path.ramps.any():
        return steps, dict(path.stress)
    lengths = path.lengths(group.watch.until_time)
    # An endless ramp is followed until its stress has doubled, or has risen by 1.
    pace = np.max(
        [np.abs(r) / np.maximum(np.abs(path.stress[n]), 1) for n, r in path.rate.items()], 0
    )
    lengths = np.where(
        path.ramps, np.where(lengths < inf, lengths, 1 / np.maximum(pace, 1e-300)), 0
    )
    steps = steps.repeat(len(_ALONG_A_RAMP))
    return steps, path.stress_in(steps, np.outer(lengths, _ALONG_A_RAMP).ravel())


def design_of(structure: Structure, group: Group, labels: Labels) -> tuple[Ints, Floats]:
    """The rows of the design that a group goes through, and the step of each."""
    steps, stress = visited(group, labels)
    rows = structure.design(stress, steps.shape)
    valued = np.isfinite(rows).all(axis=1)
    return steps[valued], rows[valued]


def stress_rows(structure: Structure, groups: Sequence[Group], labels: Labels) -> Floats:
    """Rows of the design at both ends of all ranges."""
    extremes = (extreme for group in groups for extreme in group.extremes())
    return np.concatenate([design_of(structure, group, labels)[1] for group in extremes])


def rows_to_edges(structure: Structure, theta: Floats, group: Group, labels: Labels) -> Floats:
    """The rows of the design that lead to an edge of the support before the test ends.

    They are all its rows where it is left open when an edge is reached.
    """
    unsure = len(group.ranges) > _MOST_CORNERED or group.midway or group.path(labels).counted
    if unsure or structure.shapes_follow_stress:
        return stress_rows(structure, [group], labels)
    found = []
    for corner in group.corners():
        arm, (steps, rows) = corner.arm(labels), design_of(structure, corner, labels)
        eta = structure.local_values(theta, rows[0])[0]
        edges = np.exp([structure.log_edge(theta, rows[0], side)[0] - eta for side in (0, 1)])
        times = Exposure(structure, theta, arm.path, arm.watch.horizon).time(edges[edges > 0])
        found.append(rows[arm.path.start[steps] <= times[times < inf].max(initial=-1.0)])
    return np.concatenate(found)


def basis_of(structure: Structure, theta: Floats, spec: StudySpec) -> Floats:
    """The design times this is centred and scaled."""
    rows = stress_rows(structure, spec.groups, spec.labels)
    if not np.abs(structure.local_values(theta, rows)[0]).max() < LARGEST_LOG:
        raise InputError(
            "values: at the test's stresses they give lives that are beyond the range of "
            "numbers. Check them, and the unit of each stress."
        )
    basis = np.eye(structure.size)
    for i, column in enumerate(structure.columns):
        if column.factors:
            mean, scatter = rows[:, i].mean(), rows[:, i].std()
            if column.local in structure.constant:
                basis[structure.constant[column.local], i] = -mean
            basis[:, i] /= scatter if scatter > 1e-12 * abs(mean) else max(abs(mean), 1.0)
    return basis
