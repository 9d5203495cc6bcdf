"""What a model states, as a plain record for the rest of the package."""

from dataclasses import dataclass, field, replace
from functools import cached_property

from .relations import CATEGORICAL
from .sources import Rewriting, Source

ACCELERATED = "accelerated"  # the stress of a PALT: 0 in use conditions, 1 when accelerated

# A relation by its module and its name there. None stands for a categorical factor.
RelationKey = tuple[Source, str] | None
Relations = tuple[tuple[str, RelationKey], ...]  # by stress column


@dataclass(frozen=True)
class ModelSpec:
    """`stated` is the module of the distribution or named model, and `source` its rewriting."""

    stated: Source
    source: Source
    named: bool = False
    stress: Relations = ()
    shape_stress: tuple[tuple[str, Relations], ...] = ()
    interactions: tuple[tuple[str, ...], ...] = ()
    rewriting: Rewriting = field(default_factory=Rewriting)
    ladder: tuple[Source, ...] = ()  # the modules of the plainer rewritings, in turn
    # A user's SymPy statements, by their modules. They do not travel to other processes.
    statements: dict[Source, object] = field(default_factory=dict, compare=False, repr=False)

    @cached_property
    def name(self) -> str:
        return self.stated.name if self.named else str(self.stated.module.NAME)

    @property
    def kernels(self) -> Source:
        """The module that holds the kernels. A named model borrows its distribution's."""
        return Source(self.source.module.KERNEL) if self.named else self.source

    @property
    def has_intercept(self) -> bool:
        return any(row[0] == "intercept" for row in self.source.module.PARAMETERS)

    @property
    def relations(self) -> Relations:
        """Every use of a stress column, on the time scale or on a parameter."""
        return (*self.stress, *(pair for _, pairs in self.shape_stress for pair in pairs))

    @cached_property
    def factors(self) -> tuple[str, ...]:
        """The categorical stress columns."""
        return tuple(dict.fromkeys(column for column, key in self.relations if key is None))

    @cached_property
    def numeric(self) -> tuple[str, ...]:
        """The other stress columns. A named PALT has ACCELERATED among them."""
        if self.named:
            return tuple(effect[4] for effect in self.source.module.EFFECTS)
        return tuple(dict.fromkeys(column for column, key in self.relations if key is not None))

    def under(self, other: "ModelSpec") -> "ModelSpec":
        """These relations, under the distribution of another model."""
        stated = other.kernels if other.named else other.stated
        return replace(
            self,
            stated=stated,
            source=other.kernels,
            rewriting=other.rewriting,
            ladder=other.ladder,
        )

    def plainer(self) -> "ModelSpec":
        """Under the next plainer rewriting, and with no stress on a shape."""
        source, *ladder = self.ladder
        rewriting = self.rewriting.plainer
        return replace(
            self, source=source, shape_stress=(), rewriting=rewriting, ladder=tuple(ladder)
        )

    def __getstate__(self) -> dict[str, object]:
        # The generated source is all that a worker needs, so it never imports SymPy.
        return vars(self) | {"statements": {}}

    def __str__(self) -> str:
        parts = [f"{column} ({name})" for column, name in relation_names(self.stress).items()]
        parts += [":".join(columns) for columns in self.interactions]
        if self.rewriting.acts_on != "time":
            parts = parts or ["stress"]
            parts[-1] += f" on the {self.rewriting.acts_on}"
        for shape, pairs in self.shape_stress:
            parts += [f"{shape}~{c} ({name})" for c, name in relation_names(pairs).items()]
        if self.rewriting.threshold:
            parts.append("a threshold")
        if self.rewriting.defective:
            parts.append("a defective fraction")
        return f"{self.name} with {', '.join(parts)}" if parts else self.name


def relation_names(pairs: Relations) -> dict[str, str]:
    return {column: CATEGORICAL if key is None else key[1] for column, key in pairs}
