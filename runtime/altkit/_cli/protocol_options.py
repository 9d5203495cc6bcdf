"""The options that say how the stress moved on test."""

from __future__ import annotations

from argparse import ArgumentParser, Namespace
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from altkit._protocol.changes import Changes


def add_to(command: ArgumentParser) -> None:
    group = command.add_argument_group("changing stress")
    add = group.add_mutually_exclusive_group().add_argument
    add("--profile", metavar="FILE", help="the steps of a step-stress test")
    add("--switch-after", metavar="FAILURES", type=int, help="a PALT's switch, by count")
    add("--switch-at", metavar="TIME", type=float, help="a PALT's switch, by time")
    add = group.add_argument
    add("--ramp", action="store_true", help="stress moves in a straight line between the rows")
    add("--period", metavar="TIME", type=float, help="the profile repeats")


def changes(args: Namespace) -> Changes:
    from altkit._protocol.changes import Changes

    return Changes(args.profile, args.switch_after, args.switch_at, args.ramp, args.period)
