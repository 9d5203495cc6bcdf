"""What a study says about life: for each failure mode, a model and what is known of it."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, cast

from altkit._arrays import Floats
from altkit._errors import InputError, choices
from altkit._models.model import Model, as_model
from altkit._models.parameters import title
from altkit._models.structure import Structure

from . import keys
from .earlier import Earlier, EarlierTest
from .expected import Expected, expected_of, settled
from .fitted import estimates_of, fit_document

if TYPE_CHECKING:
    from altkit._bayes.priors import Prior

KEYS = ("model", "values", "expect", "fixed", "prior")
_MODEL_KEYS = ("stress", "interactions", "shape_stress", "acts_on", "threshold", "defective")


@dataclass(frozen=True)
class Mode:
    """One way to fail. A study that names no modes has one, whose name is empty.

    `expected` are the fractions failed that gave the values of the parameters in `settles`.
    """

    name: str
    structure: Structure
    values: Mapping[str, float]
    fixed: tuple[str, ...] = ()
    priors: Mapping[str, "Prior"] = field(default_factory=dict)
    expected: tuple[Expected, ...] = ()
    settles: tuple[str, ...] = ()
    earlier: Earlier | None = None

    def title(self, parameter: str) -> str:
        """A parameter's name among those of all the modes."""
        return title(self.name, parameter)

    def supposing(self, values: Mapping[str, float], means: Floats) -> "Mode":
        """With other values for some parameters. The expected fractions still come true."""
        values = {**self.values, **values}
        if self.expected:
            known = {name: value for name, value in values.items() if name not in self.settles}
            with keys.under("expect"):
                values = settled(self.structure, known, self.expected, means)
        return replace(self, values=values)


def model_of(given: object, where: str) -> Model:
    """A model from its name or its table."""
    if isinstance(given, Mapping):
        keys.table(given, where, ["dist"], _MODEL_KEYS)
        pairs = given.get("interactions", ())
        if not isinstance(pairs, list | tuple) or not all(map(_names_columns, pairs)):
            raise InputError(f'{where}.interactions must be a list of pairs, like [["a", "b"]].')
    with keys.under(where):
        # A Model checks its own arguments.
        return Model(**given) if isinstance(given, Mapping) else as_model(cast(str, given))


def _names_columns(given: object) -> bool:
    return isinstance(given, str | list | tuple) and all(isinstance(name, str) for name in given)


def mode_of(
    name: str, given: keys.Table, structure: Structure, means: Floats, earlier: object = None
) -> Mode:
    """`means` are those of the centred columns, over the study's units."""
    prefix = f"modes.{name}." if name else ""
    known = _stated(given.get("values", {}), f"{prefix}values", name, structure, means)
    mode = Mode(name, structure, known, _fixed(given.get("fixed", ()), f"{prefix}fixed", structure))
    missing = tuple(name for name in structure.names if name not in known)
    if "expect" in given:
        expected = expected_of(given["expect"], f"{prefix}expect", structure)
        if len(expected) != len(missing):
            cure = "Add" if len(expected) < len(missing) else "Drop"
            raise InputError(
                f"{prefix}expect must have one entry for each parameter that {prefix}values leaves "
                f"out ({', '.join(missing) or 'none'}), and has {len(expected)}. {cure} entries or "
                "values."
            )
        with keys.under(f"{prefix}expect"):
            known = settled(structure, known, expected, means)
        mode = replace(mode, expected=expected, settles=missing)
    if earlier is not None:
        test = EarlierTest(earlier, structure)
        known = test.completed(known, means)
        mode = replace(mode, earlier=test.summary(known, mode.fixed, means))
    if "prior" in given:
        from altkit._bayes.priors import read_priors

        domains = {p.name: p.domain for p in structure.parameters}
        mode = replace(
            mode, priors=read_priors(given["prior"], domains, mode.fixed, f"{prefix}prior")
        )
    return replace(mode, values=structure.checked(known, f"{prefix}values", whole=True))


def _stated(
    given: object, where: str, mode: str, structure: Structure, means: Floats
) -> dict[str, float]:
    if (document := fit_document(given, where)) is None:
        return structure.checked(keys.floats_fit(given, where), where, whole=False)
    if isinstance(modes := document.get("modes"), Mapping) and modes:
        if not isinstance(modes.get(mode), dict):
            raise InputError(f"{where}: the fit has no mode {mode!r}. {choices(mode, modes)}")
        document = modes[mode]
    return estimates_of(document, where, structure, means)


def _fixed(given: object, where: str, structure: Structure) -> tuple[str, ...]:
    names: Sequence[str] = structure.names
    if not isinstance(given, list | tuple):
        raise InputError(f'{where} must be a list of parameters, like ["shape"].')
    if "scale" in given and "scale" not in names and "intercept" in names:
        structure.checked({"scale": 1.0}, where, whole=False)  # refused where stress moves it
        given = ["intercept" if name == "scale" else name for name in given]
    for name in given:
        structure.require_name(name, where)
    return tuple(name for name in names if name in given)
