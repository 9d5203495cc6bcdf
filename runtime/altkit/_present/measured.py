"""The rows of a simulation's document, each with its name."""

from collections.abc import Sequence

from altkit._shown import Document

from .wording import conditions, confidence, figure, life

_ESTIMATORS = {"ml": "ML", "spacings": "spacings"}
_LOSSES = {"absolute": "median", "squared": "mean"}
_SINGLE = {
    "scale": "characteristic life",
    "mean": "mean life",
    "mean_remaining": "mean remaining life",
}


def measured(run: Document) -> list[tuple[str, Document]]:
    """Each quantity of a simulation, or of one of its methods."""
    found = list(run["parameters"].items())
    for use in run["uses"]:
        own = [(name, use[key]) for key, name in _SINGLE.items() if key in use]
        own += [(life(row["p"]), row) for row in use["quantiles"]]
        own += [(f"reliability at {figure(row['time'], 6)}", row) for row in use["reliability"]]
        own += [(f"failure rate at {figure(row['time'], 6)}", row) for row in use["hazard"]]
        where = f" ({conditions(use['use'])})" if len(run["uses"]) > 1 else ""
        found += [(name + where, row) for name, row in own]
    return found


def methods(run: Document) -> Sequence[Document]:
    """Each with the run's settings."""
    settings = {key: value for key, value in run.items() if key != "loss"}
    return [settings | method for method in run["methods"]] if "methods" in run else [run]


def estimator_name(method: Document) -> str:
    loss = method.get("loss", "")
    return _ESTIMATORS.get(method["estimator"]) or f"Bayes {_LOSSES.get(loss, loss)}"


def method_name(method: Document) -> str:
    return f"{estimator_name(method)}, {confidence(method).split(' ', 1)[1]}"


def scheme_and_values(run: Document, varied: Sequence[str]) -> Document:
    """What sets one run of a grid apart, but for its units."""
    scheme = {"removals": run["removals"]} if "removals" in run else {}
    return {name: run["values"][name] for name in varied} | scheme
