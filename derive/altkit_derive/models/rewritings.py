"""Options that rewrite a statement, and so serve every distribution."""

from dataclasses import dataclass, replace
from typing import TypeVar

import sympy as sp

from .statements import POSITIVE, Bounds, DefinitionError, Distribution, scale, t

threshold, divisor, defective = sp.symbols("threshold hazard_divisor defective", positive=True)
location, sigma = sp.Symbol("location", real=True), sp.Symbol("sigma", positive=True)


@dataclass(frozen=True)
class Life:
    """A distribution at time scale 1, where t is the exposure. `formula` holds on `support`."""

    distribution: Distribution  # as it was stated
    formula: sp.Expr
    is_survival: bool
    shapes: dict[sp.Symbol, Bounds]
    support: tuple[sp.Expr, sp.Expr]
    greatest_hazard: sp.Expr

    @property
    def survival(self) -> sp.Expr:
        return self.formula if self.is_survival else 1 - self.formula


AnyLife = TypeVar("AnyLife", bound=Life)


def with_threshold(life: AnyLife) -> AnyLife:
    """No unit fails before the exposure `threshold`. It scales with time, so exposure adds up."""
    low, high = life.support
    return replace(
        life,
        formula=life.formula.xreplace({t: t - threshold}),
        shapes=_adding(life, threshold, POSITIVE),
        support=(low + threshold, high + threshold),
    )


def with_hazard_divisor(life: AnyLife) -> AnyLife:
    """Proportional hazards. Like the time scale, the divisor is greater where life is longer."""
    return replace(
        life,
        formula=life.survival ** (1 / divisor),
        is_survival=True,
        shapes=_adding(life, divisor, POSITIVE),
    )


def with_defective_fraction(life: AnyLife) -> AnyLife:
    """Only the fraction `defective` of the units can fail (Meeker, 1987)."""
    return replace(
        life,
        formula=defective * (1 - life.survival),
        is_survival=False,
        shapes=_adding(life, defective, (0.0, 1.0)),
        greatest_hazard=-sp.log(1 - defective),
    )


def with_common_sigma(distribution: Distribution) -> Distribution:
    """A function of (t / scale - 1) / spread, as one of (t - location) / sigma."""
    spreads = [symbol for symbol in distribution.parameters if symbol != scale]
    if scale in distribution.parameters and len(spreads) == 1:
        z = sp.Dummy("z", real=True)
        in_z = distribution.formula.xreplace({t: scale * (1 + spreads[0] * z)})
        if in_z.free_symbols == {z}:
            formula = in_z.xreplace({z: (t - location) / sigma})
            return Distribution(
                distribution.name,
                survival=formula if distribution.is_survival else None,
                cdf=None if distribution.is_survival else formula,
                parameters={location: "real", sigma: "positive"},
            )
    raise DefinitionError(
        f'acts_on="location" is for the normal, logistic and gumbel, and not {distribution.name}. '
        "To move one parameter of another distribution, give it a relation with shape_stress."
    )


def _adding(life: Life, symbol: sp.Symbol, bounds: Bounds) -> dict[sp.Symbol, Bounds]:
    if symbol.name in map(str, life.distribution.parameters):
        raise DefinitionError(
            f"{life.distribution.name} already has a parameter named {symbol.name!r}. Rename it."
        )
    return life.shapes | {symbol: bounds}
