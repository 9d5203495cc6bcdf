"""The options that say how the stress moved on test."""

from __future__ import annotations

from argparse import ArgumentParser


def add_to(command: ArgumentParser) -> None:
    add = command.add_argument_group("changing stress").add_mutually_exclusive_group().add_argument
    add("--profile", metavar="FILE", help="the steps of a step-stress test")
    add("--switch-after", metavar="FAILURES", type=int, help="a PALT's switch, by count")
    add("--switch-at", metavar="TIME", type=float, help="a PALT's switch, by time")
