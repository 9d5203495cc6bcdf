"""A user's own distribution or relation. These need SymPy, and so load on demand."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from math import inf

import sympy as sp

from altkit._errors import InputError
from altkit_derive.compiler.limits import Claim, declare_limit
from altkit_derive.compiler.standard_form import standardise
from altkit_derive.models import statements, validation
from altkit_derive.models.statements import Domain, Support


@contextmanager
def as_input_error() -> Iterator[None]:
    try:
        yield
    except statements.DefinitionError as error:
        raise InputError(str(error)) from None


class Distribution(statements.Distribution):
    __doc__ = statements.Distribution.__doc__

    def __init__(
        self,
        name: str,
        *,
        survival: sp.Expr | None = None,
        cdf: sp.Expr | None = None,
        hazard: sp.Expr | None = None,
        cumulative_hazard: sp.Expr | None = None,
        density: sp.Expr | None = None,
        parameters: Mapping[sp.Symbol | str, Domain] | None = None,
        support: Support = (0, inf),
        intercept: bool = True,
        start: Mapping[sp.Symbol | str, float] | None = None,
        limit: Claim | None = None,
    ) -> None:
        with as_input_error():
            super().__init__(
                name,
                survival=survival,
                cdf=cdf,
                hazard=hazard,
                cumulative_hazard=cumulative_hazard,
                density=density,
                parameters=parameters,
                support=support,
                intercept=intercept,
                start=start,
            )
            if limit is not None:
                declare_limit(self, limit)
            validation.check(self)
            standardise(self)  # it refuses parameters that act only in combination


class Relation(statements.Relation):
    __doc__ = statements.Relation.__doc__

    def __init__(
        self, name: str, g: sp.Expr, *, offset: sp.Expr = 0, domain: Domain = "real"
    ) -> None:
        with as_input_error():
            super().__init__(name, g, offset=offset, domain=domain)
