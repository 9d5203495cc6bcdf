"""The `simulate` command."""

from __future__ import annotations

import logging
from argparse import ArgumentParser, Namespace
from contextlib import ExitStack
from typing import Any

import altkit as ak
from altkit._errors import InputError

from . import use_options, values
from .command import Command
from .output import Output, shown


def _dask_client(address: str) -> Any:
    try:
        from distributed import Client

        logging.getLogger("distributed").setLevel(logging.CRITICAL)  # we say it in one line
        return Client(address, timeout=10, set_as_default=False)
    except ImportError:
        raise InputError("--scheduler needs Dask. Install altkit with its `dask` extra.") from None
    except (OSError, ValueError) as error:
        raise InputError(f"--scheduler {address}: {error}. Check that it is running.") from None


def _simulate_options(command: ArgumentParser) -> None:
    add = command.add_argument
    add("study", metavar="STUDY.toml")
    add("--replicates", metavar="N", type=int, required=True)
    add("--seed", metavar="S", type=int, required=True)
    where = command.add_mutually_exclusive_group().add_argument
    where("--workers", metavar="W", type=int, help="threads; the default is one for each core")
    where("--scheduler", metavar="ADDRESS", help="run on this Dask scheduler")
    use_options.add_to(command, ["wald", "profile"])
    add = command.add_argument_group("grids and tables").add_argument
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


def simulate(args: Namespace) -> Output:
    from altkit._io.writing import write_text

    study = ak.Study.read(args.study)
    options = use_options.in_use(args, study.model) | {"workers": args.workers}
    run: Any = ak.simulate
    if args.units is not None or args.vary:
        run, sizes = ak.simulate_grid, [] if args.units is None else args.units.split(",")
        options["units"] = [values.number(size, "--units", int) for size in sizes]
        options["values"] = {
            name: [values.number(value, f"--vary {name}") for value in listed.split(",")]
            for name, listed in values.assignments(args.vary, "--vary").items()
        }
    with ExitStack() as stack:
        if args.scheduler is not None:
            options["client"] = stack.enter_context(_dask_client(args.scheduler))
        result = run(study, args.replicates, args.seed, **options)
    for path, table in [(args.csv, result.to_csv), (args.latex, result.to_latex)]:
        if path is not None:
            write_text(path, table())
    return shown(args, result)


SIMULATE = Command(
    "simulate",
    "run a test many times, and measure the estimates",
    [
        "altkit simulate study.toml --replicates 10000 --seed 1",
        "altkit simulate study.toml --replicates 1000 --seed 1 --units 50,100 --vary shape=1,2",
    ],
    _simulate_options,
    simulate,
    report=True,
)
