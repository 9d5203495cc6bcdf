"""The `simulate` command."""

from __future__ import annotations

import logging
from argparse import ArgumentParser, Namespace
from collections.abc import Callable
from contextlib import ExitStack
from typing import TYPE_CHECKING

import altkit as ak
from altkit._errors import InputError

from . import estimator_options, use_options, values
from .command import Command
from .output import Output, shown

if TYPE_CHECKING:
    from distributed import Client

_SAME_IN_PYTHON = (
    "hazard", "scale", "mean", "age", "use_profile", "level", "bound", "resamples", "workers",
)  # fmt: skip


def _dask_client(address: str) -> Client:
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
    asked = use_options.add_to(command, several=True)
    asked("--scale", action="store_true", help="also measure the characteristic life")
    asked("--mean", action="store_true", help="also measure the mean life")
    asked(
        "--resamples",
        metavar="N",
        type=int,
        default=1000,
        help="within each replicate, for a bootstrap or calibrated bounds; the default is 1000",
    )
    estimator_options.add_to(command, several=True)
    add = command.add_argument_group("grids and tables").add_argument
    add("--units", metavar="N,N,...", help="total numbers of units to try")
    add(
        "--vary",
        metavar="PARAMETER=V,V,...",
        action="append",
        default=[],
        help="true values to try",
    )
    add(
        "--removals",
        metavar="SCHEME",
        action="append",
        default=[],
        help='a scheme of removals to try, such as "5,0*9"',
    )
    add("--csv", metavar="FILE", help="write the table as CSV")
    add("--latex", metavar="FILE", help="write the table as LaTeX")


def simulate(args: Namespace) -> Output:
    from altkit._io.writing import write_text
    from altkit._studies.study import spec_of_study
    from altkit._targets.confidence import DEFAULT_INTERVAL

    study = ak.Study.read(args.study)
    numeric = [name for structure in spec_of_study(study).structures for name in structure.domains]
    options = {
        "use": use_options.conditions(args, numeric),
        "quantiles": args.quantile,
        "times": args.reliability,
        "interval": args.interval or DEFAULT_INTERVAL,
        **{name: getattr(args, name) for name in _SAME_IN_PYTHON},
        **estimator_options.arguments(args),
    }
    run: Callable[..., ak.Simulation | ak.Grid] = ak.simulate
    if args.units is not None or args.vary or args.removals:
        run, sizes = ak.simulate_grid, [] if args.units is None else args.units.split(",")
        options["removals"] = args.removals
        options["units"] = [values.number(size, "--units", whole=True) for size in sizes]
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
        "altkit simulate study.toml --replicates 1000 --seed 1 --estimator ml --estimator spacings",
    ],
    _simulate_options,
    simulate,
    report=True,
)
