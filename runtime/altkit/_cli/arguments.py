"""The command line's grammar."""

import argparse

import altkit

from .catalogue import CATALOGUE
from .demonstrate import DEMONSTRATE
from .fit import COMPARE, FIT
from .papers import AUDIT, LATEX, REPRODUCE
from .plan import PLAN
from .simulate import SIMULATE

COMMANDS = FIT, COMPARE, PLAN, DEMONSTRATE, SIMULATE, AUDIT, REPRODUCE, LATEX, CATALOGUE


class _Single(argparse.Action):
    """An option that takes one value. `given` keeps each, so that none is dropped in silence."""

    def __call__(
        self,
        parser: argparse.ArgumentParser,
        args: argparse.Namespace,
        value: object,
        option: str | None = None,
    ) -> None:
        setattr(args, self.dest, value)
        if option:
            args.given = [*args.given, (option, value)]


def passed_over(args: argparse.Namespace) -> list[str]:
    """Warnings about options that have no effect."""
    last = dict(args.given)
    found = [
        f"{option} takes one value, so {last[option]} is used and {value} is not."
        for option, value in args.given
        if value != last[option]
    ]
    if args.command == "fit" and args.interval not in ("bootstrap", "percentile", "calibrated"):
        idle = ["--replicates"] if args.estimator == "bayes" else ["--replicates", "--seed"]
        found += [
            f"{option} has no effect without --interval bootstrap, percentile or calibrated."
            for option in idle
            if option in last
        ]
    return found


def parser() -> argparse.ArgumentParser:
    top = argparse.ArgumentParser(
        prog="altkit",
        description="Fit, plan and simulate accelerated life tests.",
        epilog="Exit status: 0 done; 2 the input or the call is wrong; 3 there is no estimate.",
        allow_abbrev=False,
    )
    top.add_argument("--version", action="version", version=f"altkit {altkit.__version__}")
    commands = top.add_subparsers(dest="command", metavar="COMMAND", required=True)

    for name, summary, examples, add_options, run, report in COMMANDS:
        made = commands.add_parser(
            name,
            help=summary,
            description=f"{summary[0].upper()}{summary[1:]}.",
            epilog="\n  ".join(["example:", *examples]),
            formatter_class=argparse.RawDescriptionHelpFormatter,
            allow_abbrev=False,  # an abbreviation would break when an option is added
        )
        made.register("action", None, _Single)
        made.set_defaults(given=[], run=run)
        made.add_argument("--json", action="store_true", help="print one JSON document")
        if report:
            made.add_argument("--report", metavar="FILE.html", help="also write a report")
        add_options(made)
    return top
