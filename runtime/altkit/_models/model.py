"""A model as users state it."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from types import MappingProxyType
from typing import TYPE_CHECKING, TypeVar

from altkit._errors import InputError, choices
from altkit_kernels import DISTRIBUTIONS, NAMED_MODELS

from . import sources
from .relations import BUILT_IN, CATEGORICAL, links
from .sources import Rewriting, Source
from .spec import ModelSpec, RelationKey, Relations, relation_names

if TYPE_CHECKING:
    from altkit_derive.models.statements import Distribution, Relation

ACTS_ON = ("time", "hazard", "location")

_Value = TypeVar("_Value")


class Model:
    """A distribution, and how stress acts on it.

    log(time scale) = intercept + the sum of coefficient * g(stress)

    dist: a distribution's name, a `Distribution`, or "FILE.py:NAME"; or a named model's name.
    stress: a relation for each stress column: a name, a `Relation`, "FILE.py:NAME" or
        "categorical".
    interactions: pairs of stress columns whose product gets a coefficient, named "a:b".
    shape_stress: relations that act on a parameter, as {"shape": {"temp_C": "linear"}}. They act
        on the log of a positive one, and the coefficient is named "shape~temp_C".
    acts_on: "time" stretches time. "hazard" divides the hazard by exp(the sum). "location" adds
        the sum to the location of the normal, logistic or Gumbel, under a common `sigma`.
    threshold: no unit fails before `threshold` times the time scale.
    defective: only the fraction `defective` of the units can fail.
    """

    def __init__(
        self,
        dist: str | Distribution,
        stress: Mapping[str, str | Relation] | None = None,
        *,
        interactions: Sequence[Sequence[str]] = (),
        shape_stress: Mapping[str, Mapping[str, str | Relation]] | None = None,
        acts_on: str = "time",
        threshold: bool = False,
        defective: bool = False,
    ) -> None:
        rewriting = _rewriting(acts_on, threshold, defective)
        if isinstance(dist, str) and dist in NAMED_MODELS:
            if stress or interactions or shape_stress:
                raise InputError(
                    f"{dist} is a named model, and has its own relation. Give no stress."
                )
            if rewriting.words:
                raise InputError(
                    f"{dist} is one paper's model, and cannot take {rewriting.words[0]}. "
                    "Name a distribution instead."
                )
            self._spec = ModelSpec(Source(dist), Source(dist), named=True)
            return
        own: dict[Source, object] = {}
        stated = _distribution(dist, own)
        on_life = _relations(stress, "stress", own)
        on_shapes = tuple(
            (str(shape), _relations(relations, f"shape_stress.{shape}", own))
            for shape, relations in _mapping(shape_stress, "shape_stress").items()
        )
        products = tuple(_interaction(columns, on_life) for columns in interactions)
        if any(shape in stated.module.ENTANGLED for shape, pairs in on_shapes if pairs):
            rewriting = rewriting._replace(as_written=True)
        steps = dict.fromkeys([rewriting, rewriting.plainer, rewriting.plainer.plainer])
        source, *ladder = (sources.rewritten(stated, own.get(stated), step) for step in steps)
        self._spec = ModelSpec(
            stated, source, False, on_life, on_shapes, products, rewriting, tuple(ladder), own
        )
        _check_columns(self._spec)

    @property
    def name(self) -> str:
        """The name of the distribution, or of the named model."""
        return self._spec.name

    @property
    def stress(self) -> Mapping[str, str]:
        """The name of each stress column's relation. It is empty for a named model."""
        return MappingProxyType(relation_names(self._spec.stress))

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Model) and self._spec == spec_of(other)

    def __hash__(self) -> int:
        return hash(self._spec.source.name)  # the whole record would cost more than it tells apart

    def __str__(self) -> str:
        return str(self._spec)

    def __repr__(self) -> str:
        return f"<Model: {self}>"


def spec_of(model: Model) -> ModelSpec:
    return model._spec  # noqa: SLF001


def model_of(spec: ModelSpec) -> Model:
    model = Model.__new__(Model)
    model._spec = spec  # noqa: SLF001
    return model


def as_model(model: Model | str | Distribution) -> Model:
    return model if isinstance(model, Model) else Model(model)


def _rewriting(acts_on: str, threshold: bool, defective: bool) -> Rewriting:
    if not isinstance(acts_on, str) or acts_on not in ACTS_ON:
        raise InputError(f"acts_on cannot be {acts_on!r}. {choices(acts_on, ACTS_ON)}")
    for name, value in {"threshold": threshold, "defective": defective}.items():
        if not isinstance(value, bool):
            raise InputError(
                f"{name} must be true or false, and is {value!r}. Its value is a parameter, which "
                "can be estimated or held like any other."
            )
    return Rewriting(acts_on, threshold, defective)


def _own(given: object, kind: str, own: dict[Source, object]) -> Source:
    from altkit_derive.models import statements

    statement = sources.definition(given, kind) if isinstance(given, str) else given
    if not isinstance(statement, getattr(statements, kind)):
        raise InputError(f"Expected a name or an altkit.{kind}, and got {given!r}.")
    source = sources.generate(statement)
    own[source] = statement
    return source


def _distribution(dist: object, own: dict[Source, object]) -> Source:
    if sources.is_reference(dist) or not isinstance(dist, str):
        return _own(dist, "Distribution", own)
    if dist not in DISTRIBUTIONS:
        known = choices(dist, [*DISTRIBUTIONS, *NAMED_MODELS])
        raise InputError(f"There is no distribution or model {dist!r}. {known}")
    return Source(dist)


def _relations(
    given: Mapping[str, object] | None, where: str, own: dict[Source, object]
) -> Relations:
    def key(column: str, relation: object) -> RelationKey:
        if sources.is_reference(relation) or not isinstance(relation, str):
            source = _own(relation, "Relation", own)
            return source, next(iter(links(source)))
        if relation != CATEGORICAL and relation not in links():
            known = choices(relation, [*links(), CATEGORICAL])
            raise InputError(f"{where}.{column}: there is no relation {relation!r}. {known}")
        return None if relation == CATEGORICAL else (BUILT_IN, relation)

    return tuple((str(c), key(c, relation)) for c, relation in _mapping(given, where).items())


def _interaction(given: Sequence[str], stress: Relations) -> tuple[str, ...]:
    columns = tuple(given.split(":") if isinstance(given, str) else given)
    if len(columns) < 2:
        raise InputError(f"interactions: {given!r} is not a pair of stress columns.")
    for column in columns:
        if column not in dict(stress):
            known = choices(column, dict(stress))
            raise InputError(f"interactions: {column!r} is not one of the stresses. {known}")
    return columns


def _check_columns(spec: ModelSpec) -> None:
    if both := set(spec.factors) & set(spec.numeric):
        raise InputError(f"{both.pop()!r} is categorical in one relation and not in another.")


def _mapping(given: Mapping[str, _Value] | None, where: str) -> Mapping[str, _Value]:
    if given is not None and not isinstance(given, Mapping):
        raise InputError(f'{where} must be a mapping, like {{"temp_C": "arrhenius"}}.')
    return given or {}
