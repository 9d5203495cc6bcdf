"""A user's own distribution or relation. These need SymPy, and so load on demand."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from altkit._errors import InputError
from altkit_derive.models import statements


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
        survival: Any = None,
        cdf: Any = None,
        parameters: Any = None,
        start: Any = None,
        support: Any = (0, float("inf")),
        intercept: bool = True,
    ) -> None:
        with as_input_error():
            super().__init__(
                name,
                survival=survival,
                cdf=cdf,
                parameters=parameters,
                start=start,
                support=support,
                intercept=intercept,
            )


class Relation(statements.Relation):
    __doc__ = statements.Relation.__doc__

    def __init__(self, name: str, g: Any, *, offset: Any = 0, domain: Any = "real") -> None:
        with as_input_error():
            super().__init__(name, g, offset=offset, domain=domain)
