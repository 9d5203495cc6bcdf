"""The options that state a model."""

from __future__ import annotations

from argparse import Namespace
from collections.abc import Callable
from typing import TypedDict

import altkit as ak
from altkit._errors import InputError
from altkit_kernels import NAMED_MODELS

from .values import unique


class Relations(TypedDict):
    """The arguments of Model, after the distribution."""

    stress: dict[str, str]
    interactions: list[str]
    shape_stress: dict[str, dict[str, str]]
    acts_on: str
    threshold: bool
    defective: bool


def add_to(add: Callable[..., object], several: bool = False) -> None:
    repeat: dict[str, object] = {"action": "append", "default": []}
    add(
        "--dist",
        metavar="NAME",
        help="a distribution, or FILE.py:NAME for your own",
        **repeat if several else {},
    )
    add(
        "--model",
        metavar="NAME",
        help="a named model, in place of --dist and --stress",
        **repeat if several else {},
    )
    add("--stress", metavar="COLUMN:RELATION", help="a stress and its relation", **repeat)
    add(
        "--interaction",
        metavar="COLUMN:COLUMN",
        help="the product of two stresses' terms",
        **repeat,
    )
    add(
        "--shape-stress",
        metavar="SHAPE:COLUMN:RELATION",
        help="a relation that acts on one of the distribution's parameters",
        **repeat,
    )
    add(
        "--acts-on",
        choices=["time", "hazard", "location"],
        default="time",
        help="what stress does: it stretches time (the default), multiplies the hazard, or moves "
        "the location of a normal, logistic or gumbel under a common sigma",
    )
    add("--threshold", action="store_true", help="no unit fails before some time")
    add("--defective", action="store_true", help="only a fraction of the units can fail")


def _relation(item: str, option: str) -> tuple[str, str]:
    """A column's name may hold a colon, and so may a reference to a file."""
    from altkit._models.sources import is_reference

    column, _, relation = item.partition(":") if is_reference(item) else item.rpartition(":")
    if not (column and relation):
        raise InputError(f"{option} {item}: name the column and its relation, as temp_C:arrhenius.")
    return column, relation


def relations(args: Namespace) -> Relations:
    shapes: dict[str, list[tuple[str, str]]] = {}
    for item in args.shape_stress:
        shape, _, rest = item.partition(":")
        shapes.setdefault(shape, []).append(_relation(rest, f"--shape-stress {shape}:"))
    return {
        "stress": unique((_relation(item, "--stress") for item in args.stress), "--stress"),
        "interactions": args.interaction,
        "shape_stress": {shape: unique(pairs, "--shape-stress") for shape, pairs in shapes.items()},
        "acts_on": args.acts_on,
        "threshold": args.threshold,
        "defective": args.defective,
    }


def named(name: str) -> str:
    if name not in NAMED_MODELS:
        known = ", ".join(NAMED_MODELS)
        raise InputError(
            f"--model {name}: the named models are {known}. For a distribution, use --dist."
        )
    return name


def model(args: Namespace) -> ak.Model:
    if (args.dist is None) == (args.model is None):
        raise InputError("Give either --dist NAME or --model NAME. `altkit catalogue` lists them.")
    return ak.Model(args.dist or named(args.model), **relations(args))
