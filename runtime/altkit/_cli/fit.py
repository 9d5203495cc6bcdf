"""The commands that read life data: `fit` and `compare`."""

from __future__ import annotations

from argparse import ArgumentParser, Namespace
from typing import Any

from altkit._errors import NoEstimateError

from . import model_options, protocol_options, reading_options, use_options, values
from .command import Command
from .output import Output, report, text_of


def _fit_options(command: ArgumentParser) -> None:
    model_options.add_to(command.add_argument_group("model").add_argument)
    protocol_options.add_to(command)
    reading_options.add_to(command)
    command.add_argument(
        "--fix", metavar="PARAMETER=VALUE", action="append", default=[], help="hold a parameter"
    )
    command.add_argument("--by", metavar="COLUMN", help="fit each value of this column apart")
    command.add_argument(
        "--check", action="store_true", help="test the relation and the common shape"
    )
    add = use_options.add_to(command, ["wald", "profile", "bootstrap"])
    add(
        "--replicates",
        metavar="N",
        type=int,
        default=2000,
        help="of the bootstrap; the default is 2000",
    )
    add("--seed", metavar="S", type=int, default=0, help="of the bootstrap; the default is 0")


def fit(args: Namespace) -> Output:
    import numpy as np

    from altkit._cautions import announce
    from altkit._fitting.observed import Observed, read
    from altkit._fitting.single import fit_observed
    from altkit._io.reading import take
    from altkit._present.text import printable

    model = model_options.model(args)
    fixed = {
        n: values.number(v, f"--fix {n}") for n, v in values.assignments(args.fix, "--fix").items()
    }
    asked = use_options.in_use(args, model) | {"replicates": args.replicates, "seed": args.seed}
    by = [] if args.by is None else [args.by]
    changes = args.profile, args.switch_after, args.switch_at
    data, schedule = read(args.data, model, *changes, reading_options.read_options(args), by)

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
    report(args, results)
    documents = [document for _, document in results]
    texts = [text_of(document) for document in documents]
    if not by:
        return Output(documents[0], texts[0], documents[0].get("reason", ""))
    titled = (
        f"== {printable(_title(d))} ==\n{text}" for d, text in zip(documents, texts, strict=True)
    )
    failures = "\n".join(f"{_title(d)}: {d['reason']}" for d in documents if "reason" in d)
    return Output({"by": args.by, "fits": documents}, "\n\n".join(titled), failures)


def _title(document: dict[str, Any]) -> str:
    return ", ".join(f"{column} = {label}" for column, label in document["by"].items())


def _compare_options(command: ArgumentParser) -> None:
    model_options.add_to(command.add_argument_group("model").add_argument, several=True)
    protocol_options.add_to(command)
    reading_options.add_to(command)


def compare(args: Namespace) -> Output:
    from altkit._fitting.checks import candidates, ranking

    names = [*args.dist, *map(model_options.named, args.model)] or None
    changes = args.profile, args.switch_after, args.switch_at
    models = candidates(names, **model_options.relations(args))
    document = ranking(args.data, models, changes, reading_options.read_options(args))
    none = all(row["reason"] for row in document["models"])
    return Output(document, text_of(document), "No model has an estimate." * none)


FIT = Command(
    "fit",
    "fit a model to life data",
    [
        "altkit fit motor.csv --dist weibull --stress temp_C:arrhenius --use temp_C=130",
        "altkit fit steps.csv --dist lognormal --stress kV:power --profile profile.csv",
        "altkit fit palt.csv --model logistic_palt --switch-after 19 --interval profile",
    ],
    _fit_options,
    fit,
    report=True,
)
COMPARE = Command(
    "compare",
    "rank distributions on the same data; by default, all",
    ["altkit compare motor.csv --dist weibull --dist lognormal --stress temp_C:arrhenius"],
    _compare_options,
    compare,
)
