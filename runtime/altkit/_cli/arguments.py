"""The command line's grammar. It imports nothing heavy, so that --help is instant."""

import argparse
from typing import Any

import altkit

EXAMPLES = {
    "fit": """altkit fit motor.csv --dist weibull --stress temp_C:arrhenius --use temp_C=130
altkit fit steps.csv --dist lognormal --stress kV:power --profile profile.csv
altkit fit palt.csv --model logistic_palt --switch-after 19 --interval profile""",
    "compare": "altkit compare motor.csv --dist weibull --dist lognormal --stress temp_C:arrhenius",
    "plan": "altkit plan study.toml --precision 1.5 --sensitivity 10",
    "simulate": """altkit simulate study.toml --replicates 10000 --seed 1
altkit simulate study.toml --replicates 1000 --seed 1 --units 50,100 --vary shape=1,2""",
    "audit": "altkit audit lomax_step_stress",
    "reproduce": "altkit reproduce logistic_palt",
    "latex": "altkit latex --dist weibull --stress temp_C:arrhenius --standalone",
    "catalogue": "altkit catalogue",
}


class _Single(argparse.Action):
    """An option that takes one value. `given` keeps each, so that none is dropped in silence."""

    def __call__(self, parser: Any, args: Any, value: Any, option: str | None = None) -> None:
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
    if args.command == "fit" and args.interval != "bootstrap":
        unused = [option for option in ("--replicates", "--seed") if option in last]
        found += [f"{option} has no effect without --interval bootstrap." for option in unused]
    return found


def _model_options(add: Any, several: bool = False) -> None:
    repeat: dict[str, Any] = {"action": "append", "default": []}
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
        help="a relation that acts on a shape",
        **repeat,
    )


def _data_options(command: argparse.ArgumentParser, several: bool = False) -> None:
    command.add_argument("data", metavar="DATA", help="a CSV, TSV, text or xlsx file")
    _model_options(command.add_argument_group("model").add_argument, several)
    add = command.add_argument_group("changing stress").add_mutually_exclusive_group().add_argument
    add("--profile", metavar="FILE", help="the steps of a step-stress test")
    add("--switch-after", metavar="FAILURES", type=int, help="a PALT's switch, by count")
    add("--switch-at", metavar="TIME", type=float, help="a PALT's switch, by time")
    add = command.add_argument_group("reading").add_argument
    add("--column", metavar="ROLE=HEADER", action="append", default=[], help="such as time=Hours")
    add("--sheet", help="the data's sheet, by name or from 1")
    add("--profile-sheet", metavar="SHEET", help="the profile's sheet")
    add("--decimal", choices=[".", ","], metavar="MARK", help="the decimal mark: . or ,")
    add("--encoding", help="such as utf-8 or cp1252")


def _use_options(command: argparse.ArgumentParser, intervals: list[str]) -> Any:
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


def parser() -> argparse.ArgumentParser:
    top = argparse.ArgumentParser(
        prog="altkit",
        description="Fit, plan and simulate accelerated life tests.",
        epilog="Exit status: 0 done; 2 the input or the call is wrong; 3 there is no estimate.",
        allow_abbrev=False,
    )
    top.add_argument("--version", action="version", version=f"altkit {altkit.__version__}")
    commands = top.add_subparsers(dest="command", metavar="COMMAND", required=True)

    def command(name: str, summary: str, report: bool = False) -> argparse.ArgumentParser:
        made = commands.add_parser(
            name,
            help=summary,
            description=f"{summary[0].upper()}{summary[1:]}.",
            epilog="example:\n  " + EXAMPLES[name].replace("\n", "\n  "),
            formatter_class=argparse.RawDescriptionHelpFormatter,
            allow_abbrev=False,  # an abbreviation would break when an option is added
        )
        made.register("action", None, _Single)
        made.set_defaults(given=[])
        made.add_argument("--json", action="store_true", help="print one JSON document")
        if report:
            made.add_argument("--report", metavar="FILE.html", help="also write a report")
        return made

    fit = command("fit", "fit a model to life data", report=True)
    _data_options(fit)
    fit.add_argument(
        "--fix", metavar="PARAMETER=VALUE", action="append", default=[], help="hold a parameter"
    )
    fit.add_argument("--by", metavar="COLUMN", help="fit each value of this column apart")
    fit.add_argument("--check", action="store_true", help="test the relation and the common shape")
    add = _use_options(fit, ["wald", "profile", "bootstrap"])
    add(
        "--replicates",
        metavar="N",
        type=int,
        default=2000,
        help="of the bootstrap; the default is 2000",
    )
    add("--seed", metavar="S", type=int, default=0, help="of the bootstrap; the default is 0")

    _data_options(command("compare", "rank distributions on the same data; by default, all"), True)

    add = command("plan", "evaluate a test, or choose the best one", report=True).add_argument
    add("study", metavar="STUDY.toml")
    add(
        "--precision",
        metavar="FACTOR",
        type=float,
        help="find the units for 95%% bounds within this factor",
    )
    add("--sensitivity", metavar="PERCENT", type=float, help="replan with each value this far off")

    simulate = command("simulate", "run a test many times, and measure the estimates", report=True)
    add = simulate.add_argument
    add("study", metavar="STUDY.toml")
    add("--replicates", metavar="N", type=int, required=True)
    add("--seed", metavar="S", type=int, required=True)
    where = simulate.add_mutually_exclusive_group().add_argument
    where("--workers", metavar="W", type=int, help="threads; the default is one for each core")
    where("--scheduler", metavar="ADDRESS", help="run on this Dask scheduler")
    _use_options(simulate, ["wald", "profile"])
    add = simulate.add_argument_group("grids and tables").add_argument
    add("--units", metavar="N,N,...", help="total numbers of units to try")
    add(
        "--vary",
        metavar="PARAMETER=V,V,...",
        action="append",
        default=[],
        help="true values to try",
    )
    add("--csv", metavar="FILE", help="write the table as CSV")
    add("--latex", metavar="FILE", help="write the table as LaTeX")

    for name, summary in [
        ("audit", "check the formulas printed in the five papers"),
        ("reproduce", "recompute the tables of the five papers"),
    ]:
        command(name, summary).add_argument("name", metavar="NAME", nargs="?", help="a named model")

    add = command("latex", "print a model's log-likelihood, score and Hessian").add_argument
    _model_options(add)
    add("--design", choices=["constant", "step", "palt"], help="if not the model's own")
    add("--standalone", action="store_true", help="a whole document, not a fragment")

    command("catalogue", "list the distributions, relations and named models")
    return top
