"""The commands about formulas and papers: `audit`, `reproduce` and `latex`."""

from __future__ import annotations

from argparse import ArgumentParser, Namespace

import altkit as ak

from . import model_options
from .command import Command
from .output import Output


def _audit_options(command: ArgumentParser) -> None:
    command.add_argument("name", metavar="NAME", nargs="?", help="a named model")


def audit(args: Namespace) -> Output:
    result = ak.audit(args.name)
    return Output(result.to_dict(), str(result))


def _reproduce_options(command: ArgumentParser) -> None:
    command.add_argument("name", metavar="NAME", nargs="?", help="a named model")


def reproduce(args: Namespace) -> Output:
    result = ak.reproduce(args.name)
    return Output(result.to_dict(), str(result))


def _latex_options(command: ArgumentParser) -> None:
    add = command.add_argument
    model_options.add_to(add)
    add("--design", choices=["constant", "step", "palt"], help="if not the model's own")
    add("--standalone", action="store_true", help="a whole document, not a fragment")


def latex(args: Namespace) -> Output:
    text = ak.latex(model_options.model(args), design=args.design, standalone=args.standalone)
    return Output({"latex": text}, text.rstrip("\n"))


AUDIT = Command(
    "audit",
    "check the formulas printed in the five papers",
    ["altkit audit lomax_step_stress"],
    _audit_options,
    audit,
)
REPRODUCE = Command(
    "reproduce",
    "recompute the tables of the five papers",
    ["altkit reproduce logistic_palt"],
    _reproduce_options,
    reproduce,
)
LATEX = Command(
    "latex",
    "print a model's log-likelihood, score and Hessian",
    ["altkit latex --dist weibull --stress temp_C:arrhenius --standalone"],
    _latex_options,
    latex,
)
