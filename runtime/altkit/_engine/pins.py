"""Hold readouts at given values: fixed parameters, and the target of a profile.

Newton's method then runs in the surface on which they hold. The normals of that surface are kept
orthonormal: normal k is the sum over j <= k of `mixing[k, j]` times the gradient of pin j.
"""

import math
from typing import Any

from altkit_lanes.jit import inner

from .likelihood import read_out


@inner
def restore(family: Any, blocks: Any, work: Any) -> bool:
    """Move `work.theta` onto the surface, by Gauss-Newton steps of least length."""
    size, normals, mixing = family.size, work.normals, work.mixing
    for _ in range(100):
        for k in range(work.pins):
            pin = blocks.pins[k]
            work.miss[k] = pin.value - read_out(pin, blocks.design.shape[1] - 1, family, work)
            for j in range(k + 1):
                mixing[k, j] = 1.0 if j == k else 0.0
            for j in range(k):
                along = 0.0
                for i in range(size):
                    along += normals[j, i] * work.slope[i]
                for i in range(size):
                    work.slope[i] -= along * normals[j, i]
                for i in range(j + 1):
                    mixing[k, i] -= along * mixing[j, i]
            length = 0.0
            for i in range(size):
                length += work.slope[i] ** 2
            length = math.sqrt(length)
            for i in range(size):
                normals[k, i] = work.slope[i] / length
            for j in range(k + 1):
                mixing[k, j] /= length
        distance = 0.0
        for k in range(work.pins - 1, -1, -1):
            along = 0.0
            for j in range(k + 1):
                along += mixing[k, j] * work.miss[j]
            work.miss[k] = along
            distance += abs(along)
        if not distance < math.inf:
            return False
        reach = 1.0
        for i in range(size):
            reach = max(reach, 0.5 * abs(work.theta[i]))
        for k in range(work.pins):
            for i in range(size):
                work.theta[i] += min(1.0, reach / distance) * work.miss[k] * normals[k, i]
        if distance < 1e-11 * reach:
            return True
    return False


@inner
def project(family: Any, blocks: Any, work: Any) -> None:
    """Turn the gradient and information into those of the surface.

    The information gets a stiffness of `work.units` along each normal, so that it keeps its size.
    """
    size, normals, information = family.size, work.normals, work.information
    for k in range(work.pins):
        along = 0.0
        for i in range(size):
            along += normals[k, i] * work.gradient[i]
        for i in range(size):
            work.gradient[i] -= along * normals[k, i]
        work.miss[k] = along
    for k in range(work.pins):
        multiplier = 0.0
        for j in range(k, work.pins):
            multiplier += work.mixing[j, k] * work.miss[j]
        read_out(blocks.pins[k], blocks.design.shape[1] - 1, family, work)
        for i in range(size):
            for j in range(i + 1):
                information[i, j] -= multiplier * work.bend[i, j]
    for k in range(work.pins):
        normal, image, stiffness = normals[k], work.slope, work.units
        for i in range(size):
            image[i] = 0.0
            for j in range(size):
                image[i] += information[max(i, j), min(i, j)] * normal[j]
            stiffness += image[i] * normal[i]
        for i in range(size):
            for j in range(i + 1):
                crossed = image[i] * normal[j] + normal[i] * image[j]
                information[i, j] += stiffness * normal[i] * normal[j] - crossed
