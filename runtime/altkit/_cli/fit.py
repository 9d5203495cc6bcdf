"""The commands that read life data: `fit` and `compare`."""

from __future__ import annotations

from argparse import ArgumentParser, Namespace
from dataclasses import replace
from typing import TYPE_CHECKING

from . import (
    estimator_options,
    mode_options,
    model_options,
    protocol_options,
    reading_options,
    use_options,
    values,
)
from .command import Command
from .output import Output, report, text_of

if TYPE_CHECKING:
    from altkit._fitting.request import Request
    from altkit._shown import Document


def _data_options(command: ArgumentParser, several: bool = False) -> None:
    model_options.add_to(command.add_argument_group("model").add_argument, several=several)
    protocol_options.add_to(command)
    mode_options.add_to(command, own_models=not several)
    reading_options.add_to(command)


def _request(args: Namespace) -> Request:
    from altkit._fitting.request import Request

    changes, options = protocol_options.changes(args), reading_options.read_options(args)
    return Request(None, changes, options, failure_mode=args.failure_mode)


def _fit_options(command: ArgumentParser) -> None:
    _data_options(command)
    add = command.add_argument
    add("--fix", metavar="PARAMETER=VALUE", action="append", default=[], help="hold a parameter")
    add("--by", metavar="COLUMN", help="fit each value of this column apart")
    add("--check", action="store_true", help="test the relation and the common shape")
    estimator_options.add_to(command)
    more = use_options.add_to(command)
    more("--replicates", metavar="N", type=int, default=2000, help="to simulate; by default 2000")
    more("--seed", metavar="S", type=int, default=0, help="of what is simulated; by default 0")


def fit(args: Namespace) -> Output:
    from altkit._cautions import announce
    from altkit._fitting.estimators import Estimation
    from altkit._fitting.groups import Asked, documents
    from altkit._models.model import spec_of
    from altkit._targets.confidence import DEFAULT_INTERVAL, Confidence
    from altkit._targets.questions import Questions

    request = replace(
        _request(args),
        model=model_options.model(args),
        own_models=mode_options.own_models(args),
        fixed=values.numbers(args.fix, "--fix"),
        bound=args.bound,
        estimation=Estimation.of(**estimator_options.arguments(args), seed=args.seed),
    )
    use = use_options.conditions(args, [n for m in request.models for n in spec_of(m).numeric])
    questions = Questions.of(use, args.quantile, args.reliability, args.hazard, args.age)
    interval = args.interval or DEFAULT_INTERVAL
    confidence = Confidence(args.level, interval, args.bound, args.replicates, args.seed)
    asked = Asked(questions, args.use_profile, confidence, args.check)
    results = list(documents(request, args.data, args.by, asked))
    fits = [made for _, made in results]
    shared = [w for w in fits[0]["warnings"] if all(w in made["warnings"] for made in fits)]
    announce(shared)
    announce(f"{_title(made)}: {w}" for made in fits for w in made["warnings"] if w not in shared)
    report(args, results)
    if args.by is None:
        return Output(fits[0], text_of(fits[0]), fits[0].get("reason", ""))
    return _by_group(args.by, fits, shared)


def _by_group(by: str, fits: list[Document], warnings: list[str]) -> Output:
    from altkit._present.text import printable

    text = "\n\n".join(f"== {printable(_title(made))} ==\n{text_of(made)}" for made in fits)
    failures = "\n".join(f"{_title(made)}: {made['reason']}" for made in fits if "reason" in made)
    return Output({"by": by, "fits": fits, "warnings": warnings}, text, failures)


def _title(document: Document) -> str:
    return ", ".join(f"{column} = {label}" for column, label in document["by"].items())


def _compare_options(command: ArgumentParser) -> None:
    _data_options(command, several=True)


def compare(args: Namespace) -> Output:
    from altkit._cautions import announce
    from altkit._fitting.comparison import candidates, ranking

    names = [*args.dist, *map(model_options.named, args.model)] or None
    models = candidates(names, **model_options.relations(args))
    document = ranking(args.data, models, _request(args))
    announce(document["warnings"])
    failed = all(row["reason"] for row in document["models"])
    return Output(document, text_of(document), "No model has an estimate." if failed else "")


FIT = Command(
    "fit",
    "fit a model to life data",
    [
        "altkit fit motor.csv --dist weibull --stress temp_C:arrhenius --use temp_C=130",
        "altkit fit steps.csv --dist lognormal --stress kV:power --profile profile.csv",
        "altkit fit shocks.csv --dist weibull --failure-mode cause --quantile 0.1",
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
