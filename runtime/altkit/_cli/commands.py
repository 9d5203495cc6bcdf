"""What each command does. Each imports only what it needs."""

from argparse import Namespace
from contextlib import ExitStack
from dataclasses import dataclass
from typing import Any

import numpy as np

import altkit as ak
from altkit._errors import InputError, NoEstimateError
from altkit._io.writing import write_text
from altkit._present.outline import outline
from altkit._present.text import as_text, printable

from . import values


@dataclass(frozen=True)
class Output:
    document: dict[str, Any]
    text: str
    failure: str = ""  # why there is no estimate


def _shown(args: Namespace, result: Any) -> Output:
    document = result.to_dict()
    _report(args, [(result, document)])
    return Output(document, as_text(outline(document), warnings=False))


def _report(args: Namespace, results: list[tuple[Any, dict[str, Any]]]) -> None:
    if args.report is not None:
        from altkit._present.report import write_report

        write_report(args.report, results, args.command_line)


def fit(args: Namespace) -> Output:
    from altkit._cautions import announce
    from altkit._fitting.observed import Observed, read
    from altkit._fitting.single import fit_observed
    from altkit._io.reading import take

    model = values.model(args)
    fixed = {
        n: values.number(v, f"--fix {n}") for n, v in values.assignments(args.fix, "--fix").items()
    }
    asked = values.in_use(args, model) | {"replicates": args.replicates, "seed": args.seed}
    by = [] if args.by is None else [args.by]
    changes = args.profile, args.switch_after, args.switch_at
    data, schedule = read(args.data, model, *changes, values.read_options(args), by)

    def one(part: Any, heading: dict[str, Any]) -> tuple[Any, dict[str, Any]]:
        observed = Observed.of(part, schedule, model, fixed, strict=not by)
        try:
            result = fit_observed(observed)
        except NoEstimateError as error:
            verdict = {"status": error.status, "reason": error.reason}
            return None, heading | {"model": str(model), "data": observed.description()} | verdict
        announce(f"{_title(heading)}: {w}" if by else w for w in result.warnings)
        document = heading | result.to_dict(**asked)
        if args.check:
            from altkit._fitting.checks import level_tests

            document["checks"] = level_tests(result)
        return result, document

    if by:
        factor = data.factors[args.by]
        order = np.argsort(factor.codes, kind="stable")
        parts = np.split(order, np.cumsum(np.bincount(factor.codes))[:-1])
        pairs = zip(factor.labels, parts, strict=True)
        results = [one(take(data, rows), {"by": {args.by: label}}) for label, rows in pairs]
    else:
        results = [one(data, {})]
    _report(args, results)
    documents = [document for _, document in results]
    texts = [as_text(outline(document), warnings=False) for document in documents]
    if not by:
        return Output(documents[0], texts[0], documents[0].get("reason", ""))
    titled = (
        f"== {printable(_title(d))} ==\n{text}" for d, text in zip(documents, texts, strict=True)
    )
    failures = "\n".join(f"{_title(d)}: {d['reason']}" for d in documents if "reason" in d)
    return Output({"by": args.by, "fits": documents}, "\n\n".join(titled), failures)


def _title(document: dict[str, Any]) -> str:
    return ", ".join(f"{column} = {label}" for column, label in document["by"].items())


def compare(args: Namespace) -> Output:
    from altkit._fitting.checks import candidates, ranking

    names = [*args.dist, *map(values.named, args.model)] or None
    changes = args.profile, args.switch_after, args.switch_at
    models = candidates(names, **values.relations(args))
    document = ranking(args.data, models, changes, values.read_options(args))
    none = all(row["reason"] for row in document["models"])
    return Output(document, as_text(outline(document)), "No model has an estimate." * none)


def plan(args: Namespace) -> Output:
    return _shown(args, ak.plan(args.study, precision=args.precision, sensitivity=args.sensitivity))


def _dask_client(address: str) -> Any:
    try:
        from distributed import Client

        return Client(address, timeout=10, set_as_default=False)
    except ImportError:
        raise InputError("--scheduler needs Dask. Install altkit with its `dask` extra.") from None
    except (OSError, ValueError) as error:
        raise InputError(f"--scheduler {address}: {error}. Check that it is running.") from None


def simulate(args: Namespace) -> Output:
    study = ak.Study.read(args.study)
    options = values.in_use(args, study.model) | {"workers": args.workers}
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
    return _shown(args, result)


def audit(args: Namespace) -> Output:
    result = ak.audit(args.name)
    return Output(result.to_dict(), str(result))


def reproduce(args: Namespace) -> Output:
    result = ak.reproduce(args.name)
    return Output(result.to_dict(), str(result))


def latex(args: Namespace) -> Output:
    text = ak.latex(values.model(args), design=args.design, standalone=args.standalone)
    return Output({"latex": text}, text.rstrip("\n"))


def catalogue(args: Namespace) -> Output:
    from altkit._models.listing import listing
    from altkit._present.text import table

    document, parts = listing(), []
    for title, rows in document.items():
        cells = [[", ".join(c) if isinstance(c, list) else c for c in row.values()] for row in rows]
        lines = table(list(rows[0]), cells, labels=len(rows[0]))
        parts.append("\n  ".join([f"{title.replace('_', ' ').capitalize()}:", *lines]))
    return Output(document, "\n\n".join(parts))
