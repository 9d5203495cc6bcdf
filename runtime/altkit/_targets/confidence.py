"""Which bounds were asked for."""

from dataclasses import dataclass
from numbers import Real
from statistics import NormalDist

import numpy as np

from altkit._arrays import Floats
from altkit._errors import InputError, choices

from .target import Target

REPLICATES = 2000
SIDES = ("lower", "upper")
CREDIBLE, SHORTEST = "credible", "shortest"


class _Unasked(str):
    """The name of an interval that the user did not write."""


# A Bayesian fit takes this for its own default, and refuses a "wald" that was asked for.
DEFAULT_INTERVAL: str = _Unasked("wald")


def was_asked(interval: object) -> bool:
    return not isinstance(interval, _Unasked)


def require_between(value: object, low: float, high: float, rule: str) -> None:
    if isinstance(value, bool) or not (isinstance(value, Real) and low < float(value) < high):
        raise InputError(f"{rule}. Got {value!r}.")


def require_side(bound: str | None) -> None:
    if bound is not None and bound not in SIDES:
        raise InputError(f"There is no bound {bound!r}. {choices(bound, SIDES)}")


def normal_quantile(level: float) -> float:
    """For a two-sided interval."""
    require_between(level, 0, 1, "A confidence level is a fraction, such as 0.95")
    return -NormalDist().inv_cdf((1 - level) / 2)


@dataclass(frozen=True)
class Confidence:
    """A one-sided bound is one end of a two-sided interval, so methods need only give those."""

    level: float = 0.95
    interval: str = DEFAULT_INTERVAL
    bound: str | None = None  # "lower" is the cautious side, whichever end that is
    replicates: int = REPLICATES
    seed: int = 0

    def __post_init__(self) -> None:
        normal_quantile(self.level)
        require_side(self.bound)
        if self.bound is not None and self.interval == SHORTEST:
            raise InputError(f"A {SHORTEST} interval has two sides. Drop it, or the bound.")

    @property
    def central(self) -> float:
        """The level of the two-sided interval."""
        return self.level if self.bound is None else max(abs(2 * self.level - 1), 1e-9)

    @property
    def z(self) -> float:
        return normal_quantile(self.central)

    def sides(self, target: Target) -> tuple[str, ...]:
        """The ends that are wanted, on the target's natural scale."""
        if self.bound is None:
            return SIDES
        cautious, other = SIDES[::-1] if target.feared else SIDES
        return (cautious if self.bound == "lower" else other,)

    def ends(self, target: Target, interval: Floats) -> Floats:
        """From the two-sided `interval[..., 2]` on the unbounded scale, the ends that are wanted.

        They are still unbounded, but in the natural order. One that is not wanted is infinite.
        """
        ends = interval[..., ::-1] if target.falls else interval
        if self.bound is None:
            return ends
        wanted = [side in self.sides(target) for side in SIDES]
        endless = np.array([-np.inf, np.inf]) * (-1 if target.falls else 1)
        return np.where(wanted, ends if self.level >= 0.5 else ends[..., ::-1], endless)
