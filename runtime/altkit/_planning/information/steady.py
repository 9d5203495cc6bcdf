"""Many arms at once, of the commonest kind: one stress throughout, until a set time.

A search tries hundreds of these, and an integral costs little more for all of them than for one.
It is the integral of `tally`, with a row for each arm.
"""

from collections.abc import Sequence
from math import inf

import numpy as np

from altkit._arrays import Floats
from altkit._protocol.arm import Arm, Watch

from .ageing import Mode
from .quadrature import hazard_nodes, hazard_panels

_NO_MARKS = np.empty((1, 0))


def is_steady(arm: Arm) -> bool:
    end = arm.watch.until_time
    return arm.path.steps == 1 and arm.path.plain and end < inf and arm.watch == Watch(end)


def of_one_unit(mode: Mode, arms: Sequence[Arm]) -> tuple[Floats, Floats]:
    """Information and the chance of failing, by arm, under a distribution with no edge.

    The information is NaN for an arm whose units may fail at time zero.
    """
    structure, family = mode.structure, mode.structure.family
    stress = {
        name: np.array([arm.path.stress[name] for arm in arms]) for name in structure.stresses
    }
    ends = np.array([[arm.watch.until_time] for arm in arms])
    design = structure.design(stress, ends.shape)
    eta, shapes = structure.local_values(mode.theta, design)
    hazard, weight = hazard_nodes(hazard_panels(mode.hazard(ends / np.exp(eta), shapes), _NO_MARKS))
    mass = weight * np.exp(-hazard)
    log_hazard = family.curves(np.log(family.exposure(hazard, shapes)), shapes)[1]
    # The hazard in time is that in exposure over the time scale, which adds 1 to the first slope.
    slopes = log_hazard[1:]
    slopes[0] += 1.0
    score = (mode.chain_rule * mode.rebased(design)[..., :-1].mT) @ slopes.swapaxes(0, 1)
    information = (score * mass[:, None]) @ score.mT
    for k in range(len(arms)):
        if mode.starts_dead([shape[k, 0] for shape in shapes]):
            information[k] = np.nan
    return information, mass.sum(axis=1)
