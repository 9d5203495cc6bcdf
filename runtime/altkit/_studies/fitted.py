"""What a study takes from a test that has been run: planning values, and information."""

import json
import os
import re
from collections.abc import Mapping

import numpy as np

from altkit._arrays import Floats
from altkit._errors import InputError
from altkit._models.structure import Structure
from altkit._shown import Document, Shown

from . import keys
from .files import read_text


def fit_document(given: object, where: str) -> Document | None:
    """The JSON of a fit, if that is what is given: a Fit, its document, or the path of that."""
    if isinstance(given, str | os.PathLike):
        with keys.under(f"{where}: {given}"):
            try:
                document = json.loads(read_text(given, "a fit's JSON"))
            except (json.JSONDecodeError, RecursionError) as error:
                raise InputError(f"this is not JSON: {error}. Save `altkit fit --json`.") from None
    elif isinstance(given, Shown):
        document = given.to_dict()
    elif isinstance(given, Mapping) and "status" in given and "model" in given:
        document = dict(given)
    else:
        return None
    if not isinstance(document, dict) or not {"model", "loglik"} <= document.keys():
        raise InputError(f"{where} is not a fit with estimates. Save `altkit fit --json`.")
    return document


def estimates_of(
    document: Document, where: str, structure: Structure, means: Floats
) -> dict[str, float]:
    """A fit's estimates. A centred parameter is moved from the data's mean stress to `means`."""
    fitted, stated = str(document.get("model")), str(structure.model)
    if sorted(re.split(" with |, ", fitted)) != sorted(re.split(" with |, ", stated)):
        raise InputError(f"{where} is a fit of {fitted}, and the study's model is {stated}.")
    try:
        found = {name: float(row["estimate"]) for name, row in document["parameters"].items()}
        values = structure.checked(found, where, bool(structure.centred))
        if not structure.centred:
            return values
        if document["data"]["levels_not_listed"]:
            raise InputError(f"{where}: the fit lists too few of its levels. Give the numbers.")
        levels = document["data"]["levels"]
        rows = [structure.design(level["stress"])[structure.centred] for level in levels]
        centre = np.average(rows, 0, [level["units"] for level in levels])
    except InputError:
        raise
    except (LookupError, TypeError, AttributeError, ValueError, OverflowError):
        raise InputError(
            f"{where} is not a fit with estimates. Save `altkit fit --json`."
        ) from None
    return values_at(structure, structure.coefficients(values, centre), means)


def values_at(structure: Structure, theta: Floats, means: Floats) -> dict[str, float]:
    pairs = zip(structure.parameters, structure.chain(theta, means)[0], strict=True)
    return {p.name: float(p.domain.natural(free)) for p, free in pairs}
