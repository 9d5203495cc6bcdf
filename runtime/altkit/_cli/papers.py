"""The commands about formulas and papers: `audit`, `reproduce` and `latex`."""

from __future__ import annotations

import os
from argparse import ArgumentParser, Namespace
from functools import partial

import altkit as ak
from altkit._errors import InputError

from . import model_options, values
from .command import Command
from .output import Output


def _paper_options(command: ArgumentParser) -> None:
    command.add_argument(
        "name",
        metavar="NAME | FILE.py",
        nargs="?",
        help="a named model, or a paper's file, which is run (default: the five papers)",
    )


def _check_paper(verb: str, args: Namespace) -> Output:
    # A paper's own file and its tables are not known to the check of outputs.
    page = os.path.expanduser(args.report or "")
    if os.path.isfile(page) and not page.lower().endswith((".html", ".htm")):
        raise InputError(f"--report {args.report} would write over a file that is not HTML.")
    result = getattr(ak, verb)(args.name)
    if args.report is not None:
        result.report(args.report, command=args.command_line)
    return Output(result.to_dict(), str(result))


def _latex_options(command: ArgumentParser) -> None:
    add = command.add_argument
    model_options.add_to(add)
    add("--fix", metavar="PARAMETER=VALUE", action="append", default=[], help="hold a parameter")
    add(
        "--design",
        choices=["constant", "step", "palt", "two_groups"],
        help="if not the model's own",
    )
    add(
        "--censoring",
        choices=["time", "failure", "progressive", "inspected"],
        default="time",
        help="how the units are watched (default: until a time)",
    )
    add("--standalone", action="store_true", help="a whole document, not a fragment")


def latex(args: Namespace) -> Output:
    text = ak.latex(
        model_options.model(args),
        design=args.design,
        standalone=args.standalone,
        fixed=values.numbers(args.fix, "--fix"),
        censoring=args.censoring,
    )
    return Output({"latex": text}, text.rstrip("\n"))


AUDIT = Command(
    "audit",
    "check the formulas printed in a paper",
    ["altkit audit lomax_step_stress", "altkit audit examples/own_paper.py --report audit.html"],
    _paper_options,
    partial(_check_paper, "audit"),
    report=True,
)
REPRODUCE = Command(
    "reproduce",
    "recompute the tables printed in a paper",
    ["altkit reproduce logistic_palt", "altkit reproduce examples/own_paper.py"],
    _paper_options,
    partial(_check_paper, "reproduce"),
    report=True,
)
LATEX = Command(
    "latex",
    "print a model's log-likelihood, score, Hessian and expected information",
    ["altkit latex --dist weibull --stress temp_C:arrhenius --standalone"],
    _latex_options,
    latex,
)
