"""The `plan` command."""

from __future__ import annotations

from argparse import ArgumentParser, Namespace

import altkit as ak

from .command import Command
from .output import Output, shown


def _plan_options(command: ArgumentParser) -> None:
    add = command.add_argument
    add("study", metavar="STUDY.toml")
    add(
        "--precision",
        metavar="FACTOR",
        type=float,
        help="find the units for 95%% bounds within this factor",
    )
    add("--sensitivity", metavar="PERCENT", type=float, help="replan with each value this far off")


def plan(args: Namespace) -> Output:
    return shown(args, ak.plan(args.study, precision=args.precision, sensitivity=args.sensitivity))


PLAN = Command(
    "plan",
    "evaluate a test, or choose the best one",
    ["altkit plan study.toml --precision 1.5 --sensitivity 10"],
    _plan_options,
    plan,
    report=True,
)
