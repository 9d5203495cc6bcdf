"""The options about failure modes."""

from __future__ import annotations

from argparse import ArgumentParser, Namespace

import altkit as ak
from altkit._errors import InputError

from . import model_options
from .values import assignments


def add_to(command: ArgumentParser, own_models: bool) -> None:
    add = command.add_argument_group("failure modes").add_argument
    add("--failure-mode", metavar="COLUMN", help="fit each cause, and give life under all")
    if own_models:
        for option, metavar, meaning in [
            ("--mode-dist", "MODE=NAME", "one mode's own distribution"),
            ("--mode-stress", "MODE=COLUMN:RELATION", "one mode's own stresses; MODE= for none"),
        ]:
            add(option, metavar=metavar, action="append", default=[], help=meaning)


def own_models(args: Namespace) -> dict[str, ak.Model]:
    """A mode's own options take the place of --dist and of --stress. It shares the others."""
    dists = assignments(args.mode_dist, "--mode-dist", str.partition)
    stresses: dict[str, list[str]] = {}
    for item in args.mode_stress:
        ((mode, stress),) = assignments([item], "--mode-stress", str.partition).items()
        stresses.setdefault(mode, []).extend(filter(None, [stress]))
    if (dists or stresses) and args.failure_mode is None:
        raise InputError("--mode-dist and --mode-stress need --failure-mode COLUMN.")
    found = {}
    for mode in dists | stresses:
        own: dict[str, object] = {"dist": dists[mode], "model": None} if mode in dists else {}
        if mode in stresses:
            own |= {"stress": stresses[mode], "interaction": [], "shape_stress": []}
        found[mode] = model_options.model(Namespace(**vars(args) | own))
    return found
