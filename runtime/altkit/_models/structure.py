"""A model laid out for the engine, and the life that it gives at a row of its design."""

from collections.abc import Callable, Collection, Iterable
from functools import cached_property, lru_cache

import numpy as np

from altkit._arrays import Floats, Numbers
from altkit._engine import layout
from altkit._errors import InputError

from .design import Column, Levels, label_of
from .model import Model
from .parameters import Parameter, Parameters

__all__ = ["Column", "Levels", "Parameter", "Structure", "label_of", "stresses_of", "structure_of"]


class Structure(Parameters):
    """`theta` holds coefficients and `x` rows of the design. Their leading axes broadcast."""

    def __reduce__(self) -> tuple[Callable[..., "Structure"], tuple[Model, bool, Levels]]:
        return structure_of, (self.model, self.palt, tuple(self.levels.items()))

    @cached_property
    def irregular(self) -> bool:
        """Whether matching the moments of the log times cannot start a fit."""
        kernels = self.family.kernels
        return hasattr(kernels, "extent") or (bool(kernels.BARE) and not kernels.LOCATION)

    @property
    def effort(self) -> int:
        """Roughly, a fit's work in plain fits. Some models are searched from many starts."""
        shapes, kernels = len(self.family.typical), self.family.kernels
        return 32 if self.irregular or (shapes > 1 and not kernels.LIMIT) else 1

    @cached_property
    def _ownership(self) -> Floats:
        return np.eye(self.locals)[self.owner]

    def local_values(self, theta: Floats, x: Floats) -> tuple[Floats, list[Floats]]:
        """The log time scale and the shapes."""
        found = (x[..., :-1] * theta) @ self._ownership
        found[..., self.offset_local] += x[..., -1]
        return found[..., 0], [found[..., a] for a in range(layout.FIRST_SHAPE, self.locals)]

    def log_multiplier(self, theta: Floats, x: Floats) -> Floats:
        """The log of the factor by which stress multiplies the hazard; 0 if it acts otherwise."""
        eta, shapes = self.local_values(theta, x)
        if not self.multiplies_hazard:
            return np.zeros_like(eta)
        return -shapes[self.offset_local - layout.FIRST_SHAPE]

    def stated_shapes(self, shapes: list[Floats]) -> list[Floats]:
        """With no threshold to speak of, a multiplier of 1, and every unit able to fail."""
        rewriting = self.spec.rewriting
        added = []
        if rewriting.threshold:
            added.append(-60.0)
        if rewriting.acts_on == "hazard":
            added.append(0.0)
        if rewriting.defective:
            added.append(36.0)
        return [*shapes[: len(shapes) - len(added)], *map(np.array, added)]

    def through_exposure(self, slopes: Floats, x: Floats) -> Floats:
        """The gradient in the coefficients, from slopes in log exposure and in the shapes."""
        by_column = np.moveaxis(slopes[np.maximum(self.owner - 1, 0)], 0, -1)
        # Log exposure falls as the log time scale rises.
        return by_column * (x[..., :-1] * np.where(self.owner, 1.0, -1.0))

    def log_hazard(self, theta: Floats, x: Floats, log_time: Numbers) -> tuple[Floats, Floats]:
        """The log cumulative hazard at constant stress, and its gradient."""
        eta, shapes = self.local_values(theta, x)
        survival = self.family.curves(log_time - eta, shapes)[0]
        with np.errstate(all="ignore"):
            return np.log(-survival[0]), self.through_exposure(survival[1:] / survival[0], x)

    def log_reach(self, theta: Floats, x: Floats, hazard: Numbers) -> Floats:
        """The log time at which the cumulative hazard takes a value, at constant stress.

        It is NaN if that is before time zero, and infinite if it never comes.
        """
        eta, shapes = self.local_values(theta, x)
        return eta + np.log(self.family.exposure(hazard + 0 * eta, shapes))

    def log_edge(self, theta: Floats, x: Floats, side: int) -> tuple[Floats, Floats]:
        """The log of the least (0) or greatest (1) life at constant stress, and its gradient."""
        eta, shapes = self.local_values(theta, x)
        edge, slopes = self.family.log_edge(shapes, side, eta.shape)
        return eta + edge, self.through_exposure(np.array([-np.ones_like(eta), *slopes]), x)

    def crowded_edge(
        self, theta: Floats, x: Floats, fixed: Collection[str], to_the_end: bool
    ) -> str:
        """The edge of the support, if any, that a free parameter moves and where failures crowd.

        The expected information is finite only if the probability within d of a moving edge falls
        faster than d squared (Smith, 1985). The greatest life counts only if units run
        `to_the_end`.
        """
        if not self.family.bounded:
            return ""
        free = [k for k, name in enumerate(self.names) if name not in fixed]
        moves = np.linalg.inv(self.unbounded(theta, np.zeros(0))[1])[:, free]
        eta, shapes = self.local_values(theta, x)
        for side, which in enumerate(["least", "greatest"] if to_the_end else ["least"]):
            edge, gradient = self.log_edge(theta, x, side)
            with np.errstate(invalid="ignore"):
                moving = np.isfinite(edge) & (np.abs(gradient @ moves) > 1e-8).any(axis=-1)
            if (moving & ~(self.family.edge_power(shapes, side, eta.shape) > 2.001)).any():
                return which
        return ""

    def require_regular(
        self, theta: Floats, x: Floats, fixed: Collection[str] = (), to_the_end: bool = True
    ) -> None:
        """Raise unless exact failure times have finite expected information."""
        if which := self.crowded_edge(theta, x, fixed, to_the_end):
            raise InputError(
                f"In {self.model}, at these values, failures crowd so close to the {which} life "
                "that its information is infinite, and no asymptotic variance exists. Hold the "
                "parameters that set that edge fixed, or simulate the test."
            )


@lru_cache(maxsize=256)
def structure_of(model: Model, palt: bool, levels: Levels) -> Structure:
    return Structure(model, palt, levels)


def stresses_of(structures: Iterable[Structure]) -> list[str]:
    """The stresses that any of the failure modes follows."""
    return list(dict.fromkeys(name for structure in structures for name in structure.stresses))
