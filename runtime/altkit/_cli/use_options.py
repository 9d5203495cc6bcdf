"""The options that ask about life in use, for fits and simulations alike."""

from __future__ import annotations

from argparse import ArgumentParser, Namespace
from typing import Any

import altkit as ak

from .values import assignments, number


def add_to(command: ArgumentParser, intervals: list[str]) -> Any:
    add = command.add_argument_group("life in use, and bounds").add_argument
    add("--use", metavar="COLUMN=VALUE", action="append", default=[], help="a stress in use")
    add(
        "--quantile",
        metavar="P",
        type=float,
        action="append",
        default=[],
        help="0.1 for the B10 life",
    )
    add(
        "--reliability",
        metavar="TIME",
        type=float,
        action="append",
        default=[],
        help="at a mission time",
    )
    add("--interval", choices=intervals, default="wald", help="the default is wald")
    add("--level", type=float, default=0.95, help="the confidence level; the default is 0.95")
    return add


def in_use(args: Namespace, of: ak.Model) -> dict[str, Any]:
    """The options that fits and simulations share."""
    from altkit._models.model import ACCELERATED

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
