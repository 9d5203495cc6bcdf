"""The catalogue, as data."""

from altkit_kernels import DISTRIBUTIONS, NAMED_MODELS

from .relations import CATEGORICAL, links
from .sources import Source


def listing() -> dict[str, list[dict[str, str | list[str]]]]:
    modules = {name: Source(name).module for name in (*DISTRIBUTIONS, *NAMED_MODELS)}
    relations: list[dict[str, str | list[str]]] = [
        {"name": r.name, "unit": r.unit, "formula": r.formula} for r in links().values()
    ]
    return {
        "distributions": [
            {
                "name": name,
                "parameters": [row[0] for row in modules[name].PARAMETERS],
                "formula": modules[name].FORMULA,
            }
            for name in DISTRIBUTIONS
        ],
        "relations": [
            *relations,
            {
                "name": CATEGORICAL,
                "unit": "",
                "formula": "a coefficient for each level but the first",
            },
        ],
        "named_models": [
            {"name": name, "parameters": list(modules[name].ORDER), "source": modules[name].SOURCE}
            for name in NAMED_MODELS
        ],
    }
