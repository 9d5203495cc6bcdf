"""The options that ask about life in use, for fits and simulations alike."""

from __future__ import annotations

from argparse import ArgumentParser, Namespace
from collections.abc import Callable, Collection

from .values import assignments, number

_TRUTH = {"true": True, "1": True, "false": False, "0": False}

INTERVALS = ["wald", "profile", "bootstrap", "percentile", "calibrated", "credible", "shortest"]


def add_to(command: ArgumentParser, several: bool = False) -> Callable[..., object]:
    """Add the options, and give the way to add more to their group."""
    add = command.add_argument_group("life in use, and bounds").add_argument

    def repeated(option: str, metavar: str, meaning: str, kind: type = float) -> None:
        add(option, metavar=metavar, type=kind, action="append", default=[], help=meaning)

    repeated("--use", "COLUMN=VALUE", "a stress in use; repeat a column for more conditions", str)
    add("--use-profile", metavar="FILE", help="a duty cycle: durations and their stresses")
    repeated("--quantile", "P", "0.1 for the B10 life")
    repeated("--reliability", "TIME", "at a mission time")
    repeated("--hazard", "TIME", "the failure rate at a time")
    add("--age", metavar="TIME", type=float, help="count life on from this age")
    if several:
        add("--interval", choices=INTERVALS, action="append", help="repeat it to compare")
    else:
        add("--interval", choices=INTERVALS, help="the default is wald, or credible under bayes")
    add("--level", type=float, default=0.95, help="the confidence level; the default is 0.95")
    add("--bound", choices=["lower", "upper"], help="one side only; lower is the cautious one")
    return add


def conditions(args: Namespace, numeric: Collection[str]) -> dict[str, object] | None:
    """`use`, as Python takes it: a column that is repeated has a list of values."""
    from altkit._models.spec import ACCELERATED

    columns: dict[str, list[object]] = {}
    for item in args.use:
        ((name, text),) = assignments([item], "--use").items()
        value: object = text
        if name == ACCELERATED and text.lower() in _TRUTH:
            value = _TRUTH[text.lower()]
        elif name in numeric:
            value = number(text, f"--use {name}")
        columns.setdefault(name, []).append(value)
    return {name: values if values[1:] else values[0] for name, values in columns.items()} or None
