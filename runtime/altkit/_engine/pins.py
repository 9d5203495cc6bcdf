"""Hold readouts at given values: fixed parameters, and the target of a profile.

Newton's method then runs in the surface on which they hold. The normals of that surface are kept
orthonormal: normal k is the sum over j <= k of `mixing[k, j]` times the gradient of pin j.
All here serves one data set, or eight.
"""

import math
from collections.abc import Sequence
from typing import Annotated

from altkit_lanes.jit import inlined
from altkit_lanes.linking import linked
from altkit_lanes.records import Record
from altkit_lanes.vector import any_of, larger, smaller, where

from .chain import Point
from .layout import MAX_PARAMETERS, Family, Matrix, Readout, Vector
from .readouts import Reading, read_out


class Pins(Record):
    count: int  # of those in force
    held: Annotated[Sequence[Readout], MAX_PARAMETERS + 2]  # with room for a profile and a walk
    miss: Vector
    normals: Matrix
    mixing: Matrix
    reading: Reading


@inlined
def _find_normals(pins: Pins, family: Family, point: Point) -> None:
    size, normals, mixing, slope = family.size, pins.normals, pins.mixing, pins.reading.slope
    for k in range(pins.count):
        pins.miss[k] = pins.held[k].value - read_out(pins.held[k], family, point, pins.reading)
        for j in range(k + 1):
            mixing[k, j] = 1.0 if j == k else 0.0
        for j in range(k):
            along = 0.0
            for i in range(size):
                along += normals[j, i] * slope[i]
            for i in range(size):
                slope[i] -= along * normals[j, i]
            for i in range(j + 1):
                mixing[k, i] -= along * mixing[j, i]
        length = 0.0
        for i in range(size):
            length += slope[i] * slope[i]
        length = math.sqrt(length)
        for i in range(size):
            normals[k, i] = slope[i] / length
        for j in range(k + 1):
            mixing[k, j] /= length


@linked
def restore(pins: Pins, family: Family, point: Point) -> bool:
    """Move `point.theta` onto the surface, by Gauss-Newton steps of least length."""
    size, theta = family.size, point.theta
    moving = abs(theta[0]) < math.inf
    arrived = theta[0] > math.inf
    for _ in range(100):
        _find_normals(pins, family, point)
        if not any_of(moving):
            break
        distance, reach = 0.0, 1.0
        for k in range(pins.count - 1, -1, -1):
            along = 0.0
            for j in range(k + 1):
                along += pins.mixing[k, j] * pins.miss[j]
            pins.miss[k] = along
            distance += abs(along)
        for i in range(size):
            reach = larger(reach, 0.5 * abs(theta[i]))
        moving &= distance < math.inf
        share = smaller(1.0, reach / distance)
        for k in range(pins.count):
            for i in range(size):
                theta[i] += where(moving, share * pins.miss[k] * pins.normals[k, i], 0.0)
        arrived |= moving & (distance < 1e-11 * reach)
        moving &= distance >= 1e-11 * reach
    return arrived


@linked
def project(pins: Pins, units: float, family: Family, point: Point) -> None:
    """Turn the gradient and information into those of the surface.

    The information gets a stiffness of `units` along each normal, so that it keeps its size.
    """
    size, normals, information = family.size, pins.normals, point.information
    for k in range(pins.count):
        along = 0.0
        for i in range(size):
            along += normals[k, i] * point.gradient[i]
        for i in range(size):
            point.gradient[i] -= along * normals[k, i]
        pins.miss[k] = along
    for k in range(pins.count):
        multiplier = 0.0
        for j in range(k, pins.count):
            multiplier += pins.mixing[j, k] * pins.miss[j]
        read_out(pins.held[k], family, point, pins.reading)
        for i in range(size):
            for j in range(i + 1):
                information[i, j] -= multiplier * pins.reading.bend[i, j]
    for k in range(pins.count):
        normal, image, stiffness = normals[k], pins.reading.slope, units
        for i in range(size):
            image[i] = 0.0
            for j in range(size):
                image[i] += information[larger(i, j), smaller(i, j)] * normal[j]
            stiffness += image[i] * normal[i]
        for i in range(size):
            for j in range(i + 1):
                crossed = image[i] * normal[j] + normal[i] * image[j]
                information[i, j] += stiffness * normal[i] * normal[j] - crossed
