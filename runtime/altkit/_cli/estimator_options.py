"""The options that choose an estimator."""

from argparse import ArgumentParser, Namespace

from altkit._shown import Document

from .values import assignments


def add_to(command: ArgumentParser, several: bool = False) -> None:
    add = command.add_argument_group("estimators").add_argument
    action, again = ("append", "; repeat it to compare") if several else (None, "")
    add(
        "--estimator",
        choices=["ml", "spacings", "bayes"],
        action=action,  # type: ignore[arg-type]
        help=f"the default is ml, maximum likelihood{again}",
    )
    add(
        "--prior",
        metavar="PARAMETER=FAMILY(A,B)",
        action="append",
        help='for bayes, such as "temp_C=normal(0.7,0.1)" or "shape=range(1.5,4,0.95)"',
    )
    add(
        "--loss",
        action=action,  # type: ignore[arg-type]
        help=f"for bayes: absolute (the median; the default), squared or linex(A){again}",
    )
    add("--draws", metavar="N", type=int, help="the least effective draws; the default is 4000")


def arguments(args: Namespace) -> Document:
    """Those that were given."""
    prior = args.prior and assignments(args.prior, "--prior")
    found = {"estimator": args.estimator, "prior": prior, "loss": args.loss, "draws": args.draws}
    return {name: value for name, value in found.items() if value is not None}
