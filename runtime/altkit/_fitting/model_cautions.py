"""Warnings that follow from how a model is stated."""

import numpy as np

from altkit._inference.fitted import Part
from altkit._models.structure import Structure


def about_statement(part: Part) -> list[str]:
    """Whatever the estimator."""
    structure, name, found = part.structure, part.structure.spec.name, []
    if structure.family.kernels.ADDED_INTERCEPT and "intercept" not in part.problem.fixed:
        found.append(
            f"The formula of {name} has no time scale, so it was given one: intercept, its log, is "
            "a parameter that the formula lacks. For the formula as written, state it with "
            "Distribution(..., intercept=False), or hold intercept fixed at 0."
        )
    if structure.multiplies_hazard and _far_from_zero(part) and not _closed(structure):
        found.append(
            f"The hazard is a multiple of the {name}'s, which holds where every relation's g is 0. "
            "That is far from the stresses tested, so on test the life has quite another form. "
            "Measure the stress from a value near the test, or let it act on time."
        )
    return found


def about_edges(part: Part) -> list[str]:
    """For a maximum."""
    structure, fits, fixed = part.structure, part.fits, part.problem.fixed
    if not structure.family.bounded:
        return []
    if np.isnan(fits.covariance[0]).any():
        pairs = zip(structure.names, fits.se[0], strict=True)
        held = [name for name, se in pairs if np.isnan(se) and name not in fixed]
        return [
            "The maximum is on the edge of the support: a failure lies at the very end of the "
            "lives that the fit allows. Wald errors do not hold there, so there are none for "
            f"{' or '.join([*held, 'the answers in use'])}."
        ]
    centre = np.append(np.where([not c.factors for c in structure.columns], 1, fits.centre[0]), 0)
    observed = part.observed
    worn = observed.hazard(part.theta, observed.history, observed.end)
    outlived = worn.max(where=~observed.data.failed, initial=0.0) >= worn.max()
    if which := structure.crowded_edge(part.theta, centre, fixed, to_the_end=not outlived):
        return [
            f"The fitted density is steep at the {which} life, as a Weibull's is at its threshold "
            "when the shape is below 2. Wald bounds are then unreliable. Prefer profile or "
            "bootstrap intervals."
        ]
    return []


def _far_from_zero(part: Part) -> bool:
    """Whether 0 lies further outside some relation's tested range than twice its width."""
    g = part.observed.tested[:, :-1][:, part.structure.owner == part.structure.offset_local]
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
