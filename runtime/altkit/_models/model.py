"""A model as users state it."""

from collections.abc import Mapping, Sequence
from copy import copy
from types import MappingProxyType
from typing import Any

from altkit._errors import InputError, choices
from altkit_kernels import DISTRIBUTIONS, NAMED_MODELS

from . import sources
from .relations import BUILT_IN, CATEGORICAL, links
from .sources import Source

ACCELERATED = "accelerated"  # the stress of a PALT: 0 before the switch, 1 after it

# A relation by its module and its name there. None stands for a categorical factor.
RelationKey = tuple[Source, str] | None


class Model:
    """A distribution, and how stress acts on it.

    log(time scale) = intercept + the sum of coefficient * g(stress)

    dist: a distribution's name, a `Distribution`, or "FILE.py:NAME"; or a named model's name.
    stress: a relation for each stress column: a name, a `Relation`, "FILE.py:NAME" or
        "categorical".
    interactions: pairs of stress columns whose product gets a coefficient, named "a:b".
    shape_stress: relations that act on a shape, as {"shape": {"temp_C": "linear"}}. They act on
        the log of a positive shape, and the coefficient is named "shape~temp_C".
    """

    def __init__(
        self,
        dist: Any,
        stress: Mapping[str, Any] | None = None,
        *,
        interactions: Sequence[Sequence[str]] = (),
        shape_stress: Mapping[str, Mapping[str, Any]] | None = None,
    ) -> None:
        self._named = isinstance(dist, str) and dist in NAMED_MODELS
        if self._named and (stress or interactions or shape_stress):
            raise InputError(f"{dist} is a named model, and has its own relation. Give no stress.")
        self._statements: dict[Any, Any] = {}
        self._source = Source(dist) if self._named else self._distribution(dist)
        self._stress = self._relations(stress, "stress")
        self._shape_stress = tuple(
            (str(shape), self._relations(relations, f"shape_stress.{shape}"))
            for shape, relations in _mapping(shape_stress, "shape_stress").items()
        )
        self._interactions = tuple(self._interaction(columns) for columns in interactions)
        uses = [*self._stress, *(pair for _, pairs in self._shape_stress for pair in pairs)]
        self._factors = tuple(dict.fromkeys(c for c, relation in uses if relation is None))
        self._numeric = tuple(dict.fromkeys(c for c, relation in uses if relation is not None))
        if self._named:
            self._numeric = tuple(effect[4] for effect in self._source.module.EFFECTS)
        if both := set(self._factors) & set(self._numeric):
            raise InputError(f"{both.pop()!r} is categorical in one relation and not in another.")
        if not self._named and ACCELERATED in (*self._factors, *self._numeric):
            raise InputError(f"{ACCELERATED!r} is kept for a PALT's switch. Rename that column.")
        self._key = (self._source, self._stress, self._shape_stress, self._interactions)

    def _own(self, given: Any, kind: str) -> Source:
        from altkit_derive.models import statements

        statement = sources.definition(given, kind) if isinstance(given, str) else given
        if not isinstance(statement, getattr(statements, kind)):
            raise InputError(f"Expected a name or an altkit.{kind}, and got {given!r}.")
        source = sources.generate(statement)
        self._statements[source] = statement
        return source

    def _distribution(self, dist: Any) -> Source:
        if sources.is_reference(dist) or not isinstance(dist, str):
            return self._own(dist, "Distribution")
        if dist not in DISTRIBUTIONS:
            known = choices(dist, [*DISTRIBUTIONS, *NAMED_MODELS])
            raise InputError(f"There is no distribution or model {dist!r}. {known}")
        return Source(dist)

    def _relations(self, given: Any, where: str) -> tuple[tuple[str, RelationKey], ...]:
        found: list[tuple[str, RelationKey]] = []
        for column, relation in _mapping(given, where).items():
            if sources.is_reference(relation) or not isinstance(relation, str):
                source = self._own(relation, "Relation")
                found.append((str(column), (source, *links(source))))  # type: ignore[arg-type]
            elif relation == CATEGORICAL or relation in links():
                found.append(
                    (str(column), None if relation == CATEGORICAL else (BUILT_IN, relation))
                )
            else:
                known = choices(relation, [*links(), CATEGORICAL])
                raise InputError(f"{where}.{column}: there is no relation {relation!r}. {known}")
        return tuple(found)

    def _interaction(self, given: Sequence[str]) -> tuple[str, ...]:
        columns = tuple(given.split(":") if isinstance(given, str) else given)
        if len(columns) < 2:
            raise InputError(f"interactions: {given!r} is not a pair of stress columns.")
        for column in columns:
            if column not in self.stress:
                known = choices(column, self.stress)
                raise InputError(f"interactions: {column!r} is not one of the stresses. {known}")
        return columns

    @property
    def name(self) -> str:
        """The name of the distribution, or of the named model."""
        return self._source.name if self._named else str(self._source.module.NAME)

    @property
    def stress(self) -> Mapping[str, str]:
        """The name of each stress column's relation. It is empty for a named model."""
        return MappingProxyType(_names(self._stress))

    def _under(self, other: "Model") -> "Model":
        """These relations, under the distribution of another model."""
        model = copy(self)
        model._source = Source(other._source.module.KERNEL) if other._named else other._source
        model._key = (model._source, *self._key[1:])
        return model

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Model) and self._key == other._key

    def __hash__(self) -> int:
        return hash(self._key)

    def __getstate__(self) -> dict[str, Any]:
        # The generated source is all that a worker needs, so it never imports SymPy.
        return vars(self) | {"_statements": {}}

    def __str__(self) -> str:
        parts = [f"{column} ({name})" for column, name in self.stress.items()]
        parts += [":".join(columns) for columns in self._interactions]
        for shape, pairs in self._shape_stress:
            parts += [f"{shape}~{column} ({name})" for column, name in _names(pairs).items()]
        return f"{self.name} with {', '.join(parts)}" if parts else self.name

    def __repr__(self) -> str:
        return f"<Model: {self}>"


def _names(pairs: tuple[tuple[str, RelationKey], ...]) -> dict[str, str]:
    return {column: CATEGORICAL if key is None else key[1] for column, key in pairs}


def _mapping(given: Any, where: str) -> Mapping[str, Any]:
    if given is not None and not isinstance(given, Mapping):
        raise InputError(f'{where} must be a mapping, like {{"temp_C": "arrhenius"}}.')
    return given or {}


def as_model(model: Any) -> Model:
    return model if isinstance(model, Model) else Model(model)
