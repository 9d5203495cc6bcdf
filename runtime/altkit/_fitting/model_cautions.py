"""Warnings that follow from how a model is stated."""

from collections.abc import Collection

import numpy as np

from altkit._engine.layout import Fits
from altkit._models.structure import Structure

from .problem import coefficients


def about_model(structure: Structure, fits: Fits, fixed: Collection[str]) -> list[str]:
    """For the first data set, which has converged."""
    found, name = [], structure.spec.name
    if structure.family.kernels.ADDED_INTERCEPT and "intercept" not in fixed:
        found.append(
            f"The formula of {name} has no time scale, so it was given one: intercept, its log, is "
            "a parameter that the formula lacks. For the formula as written, state it with "
            "Distribution(..., intercept=False), or hold intercept fixed at 0."
        )
    if np.isnan(fits.covariance[0]).any():
        pairs = zip(structure.names, fits.se[0], strict=True)
        held = [n for n, se in pairs if np.isnan(se) and n not in fixed]
        found.append(
            "The maximum is on the edge of the support: a failure lies at the very end of the "
            "lives that the fit allows. Wald errors do not hold there, so there are none for "
            f"{' or '.join([*held, 'the answers in use'])}."
        )
        return found
    theta = coefficients(structure, fits)[0]
    centre = np.append(np.where([not c.factors for c in structure.columns], 1, fits.centre[0]), 0)
    if structure.crowded_edge(theta, centre, fixed):
        found.append(
            "The fitted density does not fall smoothly to 0 at the edge of its support, as a "
            "Weibull's with a threshold and a shape below 2. Wald bounds are then unreliable. "
            "Prefer profile or bootstrap intervals."
        )
    return found
