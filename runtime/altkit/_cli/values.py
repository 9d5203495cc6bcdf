"""From the text of options to models and values."""

from argparse import Namespace
from collections.abc import Callable, Iterable
from typing import Any

from altkit._errors import InputError
from altkit._io.reading import ReadOptions
from altkit._models.model import ACCELERATED, Model
from altkit._models.sources import is_reference
from altkit_kernels import NAMED_MODELS


def _unique(pairs: Iterable[tuple[str, Any]], option: str) -> dict[str, Any]:
    found: dict[str, Any] = {}
    for name, value in pairs:
        if name in found:
            raise InputError(f"{option} gives {name} twice. Keep one.")
        found[name] = value
    return found


def assignments(
    given: list[str], option: str, split: Callable[..., Any] = str.rpartition
) -> dict[str, str]:
    parts = [split(item, "=") for item in given]
    for item, (name, sign, _) in zip(given, parts, strict=True):
        if not (name and sign):
            raise InputError(f"{option} {item}: write it as NAME=VALUE.")
    return _unique(((name.strip(), value.strip()) for name, _, value in parts), option)


def number(text: str, where: str, kind: Callable[[str], Any] = float) -> Any:
    try:
        return kind(text)
    except ValueError:
        raise InputError(f"{where}: {text!r} is not a {'whole ' * (kind is int)}number.") from None


def _relation(item: str, option: str) -> tuple[str, str]:
    """A column's name may hold a colon, and so may a reference to a file."""
    column, _, relation = item.partition(":") if is_reference(item) else item.rpartition(":")
    if not (column and relation):
        raise InputError(f"{option} {item}: name the column and its relation, as temp_C:arrhenius.")
    return column, relation


def relations(args: Namespace) -> dict[str, Any]:
    """The arguments of Model, after the distribution."""
    shapes: dict[str, list[tuple[str, str]]] = {}
    for item in args.shape_stress:
        shape, _, rest = item.partition(":")
        shapes.setdefault(shape, []).append(_relation(rest, f"--shape-stress {shape}:"))
    return {
        "stress": _unique((_relation(item, "--stress") for item in args.stress), "--stress"),
        "interactions": args.interaction,
        "shape_stress": {
            shape: _unique(pairs, "--shape-stress") for shape, pairs in shapes.items()
        },
    }


def named(name: str) -> str:
    if name not in NAMED_MODELS:
        known = ", ".join(NAMED_MODELS)
        raise InputError(
            f"--model {name}: the named models are {known}. For a distribution, use --dist."
        )
    return name


def model(args: Namespace) -> Model:
    if (args.dist is None) == (args.model is None):
        raise InputError("Give either --dist NAME or --model NAME. `altkit catalogue` lists them.")
    return Model(args.dist or named(args.model), **relations(args))


def read_options(args: Namespace) -> ReadOptions:
    columns = assignments(args.column, "--column", str.partition)
    return ReadOptions(columns, args.sheet, args.profile_sheet, args.decimal, args.encoding)


def in_use(args: Namespace, of: Model) -> dict[str, Any]:
    """The options that fits and simulations share."""
    use: dict[str, Any] = {}
    for name, text in assignments(args.use, "--use").items():
        if name == ACCELERATED:
            use[name] = {"true": True, "1": True, "false": False, "0": False}.get(
                text.lower(), text
            )
        else:
            use[name] = number(text, f"--use {name}") if name in of._numeric else text
    asked = {"quantiles": args.quantile, "times": args.reliability}
    return {"use": use or None, **asked, "level": args.level, "interval": args.interval}
