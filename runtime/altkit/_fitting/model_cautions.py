"""Warnings that follow from how a model is stated."""

from collections.abc import Collection

import numpy as np

from altkit._arrays import Floats
from altkit._engine.layout import Fits
from altkit._models.structure import Structure

from .problem import coefficients


def about_model(
    structure: Structure, fits: Fits, fixed: Collection[str], tested: Floats | None = None
) -> list[str]:
    """For the first data set, which has converged. `tested` holds its rows of the design."""
    tested = np.zeros((1, structure.size + 1)) if tested is None else tested
    found, name = [], structure.spec.name
    if structure.family.kernels.ADDED_INTERCEPT and "intercept" not in fixed:
        found.append(
            f"The formula of {name} has no time scale, so it was given one: intercept, its log, is "
            "a parameter that the formula lacks. For the formula as written, state it with "
            "Distribution(..., intercept=False), or hold intercept fixed at 0."
        )
    if structure.multiplies_hazard and _far_from_zero(structure, tested) and not _closed(structure):
        found.append(
            f"The hazard is a multiple of the {name}'s, which holds where every relation's g is 0. "
            "That is far from the stresses tested, so on test the life has quite another form. "
            "Measure the stress from a value near the test, or let it act on time."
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


def _far_from_zero(structure: Structure, tested: Floats) -> bool:
    """Whether 0 lies further outside some relation's tested range than twice its width."""
    g = tested[:, :-1][:, structure.owner == structure.offset_local]
    return bool((np.maximum(g.min(axis=0), -g.max(axis=0)) > 2 * np.ptp(g, axis=0)).any())


def _closed(structure: Structure) -> bool:
    """Whether the other parameters can do all that a multiple of the hazard does."""
    family = structure.family
    shapes = list(family.typical + 0.1)
    hazards = np.linspace(0.05, 0.95, 20) * min(family.greatest_hazard(shapes), 3.0)
    slopes = family.curves(np.log(np.abs(family.exposure(hazards, shapes))), shapes)[0][1:].T
    own = structure.offset_local - 1
    others, multiple = np.delete(slopes, own, axis=1), slopes[:, own]
    return bool(np.allclose(others @ np.linalg.lstsq(others, multiple)[0], multiple, atol=1e-7))
