"""The `demonstrate` command."""

from __future__ import annotations

from argparse import ArgumentParser, Namespace

import altkit as ak

from . import model_options, values
from .command import Command
from .output import Output, text_of


def _options(command: ArgumentParser) -> None:
    add = command.add_argument_group("what must be shown").add_argument
    add("--reliability", metavar="R", type=float, required=True, help="the least, such as 0.99")
    add("--time", metavar="TIME", type=float, required=True, help="the time in use")
    add("--level", type=float, default=0.95, help="the confidence level; the default is 0.95")
    add = command.add_argument_group("the test: give --units or --test-time").add_argument
    add("--units", metavar="N", type=int, help="find the time for this many units")
    add("--test-time", metavar="TIME", type=float, help="find the units for this time")
    add("--failures", metavar="C", type=int, default=0, help="the most allowed; the default is 0")
    add("--acceleration", metavar="FACTOR", type=float, help="for a model with no stress")
    add("--use", metavar="COLUMN=VALUE", action="append", default=[], help="a stress in use")
    add("--test", metavar="COLUMN=VALUE", action="append", default=[], help="a stress on test")
    add = command.add_argument_group("model").add_argument
    model_options.add_to(add)
    add("--fix", metavar="PARAMETER=VALUE", action="append", default=[], help="a known parameter")


def demonstrate(args: Namespace) -> Output:
    document = ak.demonstrate(
        model_options.model(args),
        reliability=args.reliability,
        time=args.time,
        level=args.level,
        failures=args.failures,
        units=args.units,
        test_time=args.test_time,
        fixed=values.numbers(args.fix, "--fix") or None,
        acceleration=args.acceleration,
        use=values.numbers(args.use, "--use") or None,
        test=values.numbers(args.test, "--test") or None,
    ).to_dict()
    return Output(document, text_of(document))


DEMONSTRATE = Command(
    "demonstrate",
    "find the units or the time that show a reliability",
    [
        "altkit demonstrate --dist weibull --fix shape=2 --reliability 0.99 --time 10000 "
        "--acceleration 20 --test-time 1000"
    ],
    _options,
    demonstrate,
)
