"""Documents for the command: one for each group, whether or not it has an estimate."""

from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from altkit import _cautions
from altkit._errors import NoEstimateError
from altkit._inference.fitted import name_of
from altkit._shown import Document
from altkit._solving.observed import Observed
from altkit._targets.confidence import Confidence
from altkit._targets.questions import Questions

from .document import completed, document, life_under, mode_documents
from .request import Request, Sample, first_of
from .result import Fit, fit_of
from .single import fit_sample, lost_modes, narrowed


class Asked(NamedTuple):
    questions: Questions
    use_profile: object
    confidence: Confidence
    check: bool


def documents(
    request: Request, data: object, by: str | None, asked: Asked
) -> Iterator[tuple[Fit | None, Document]]:
    tables = request.read(data, [] if by is None else [by])
    if by is None:
        yield _answered(request.sample(tables), request, asked, [])
        return
    factor = first_of(tables).factors[by]
    split = _cautions.about_split(first_of(tables), by)
    order = np.argsort(factor.codes, kind="stable")
    groups = np.split(order, np.cumsum(np.bincount(factor.codes))[:-1])
    for label, rows in zip(factor.labels, groups, strict=True):
        result, made = _answered(request.sample(tables, rows), request, asked, split)
        yield result, {"by": {by: label}} | made


def _answered(
    sample: Sample, request: Request, asked: Asked, warnings: list[str]
) -> tuple[Fit | None, Document]:
    structures = {mode: observed.structure for mode, observed in sample.modes.items()}
    questions = asked.questions.reading(
        asked.use_profile, [*structures.values()], sample.whole.data, sample.whole.profile
    )
    try:
        fitted = fit_sample(sample, request)
    except NoEstimateError as error:
        made = _refusal(name_of(structures), sample.whole, error) | {"warnings": warnings}
        if None not in structures:
            others = _other_modes(sample, request, questions, asked)
            made |= others | {"warnings": [*warnings, *others["warnings"]]}
        return None, made
    fitted = replace(fitted, cautions=(*warnings, *fitted.cautions))
    return fit_of(fitted), document(fitted, questions, asked.confidence, asked.check)


def _refusal(model: str, observed: Observed, error: NoEstimateError) -> Document:
    verdict = {"status": error.status, "reason": error.reason}
    return {"model": model, "data": observed.description()} | verdict


def _other_modes(sample: Sample, request: Request, questions: Questions, asked: Asked) -> Document:
    """When some modes have no estimate: each mode's document, and life without a lone such mode."""
    lost = lost_modes(sample, request)
    own = {
        mode: _refusal(str(sample.modes[mode].structure.model), sample.modes[mode], error)
        for mode, error in lost.items()
    }
    without, warnings = {}, []
    if sound := {mode: each for mode, each in sample.modes.items() if mode not in lost}:
        rest = fit_sample(Sample(sample.whole, sound), narrowed(request, sample, sound))
        idle = {name for mode in lost for name in sample.modes[mode].structure.stresses}
        idle -= {name for each in rest.structures for name in each.stresses}
        questions = completed(rest, questions).without(idle)
        own |= mode_documents(rest, questions, asked.confidence, asked.check).items()
        warnings = [f"Mode {mode}: {w}" for mode in sound for w in own[mode]["warnings"]]
        if len(lost) == 1 and questions.summary:
            without = dict.fromkeys(lost, life_under(rest, questions, asked.confidence)[0])
    modes = {mode: own[mode] for mode in sample.modes}
    return {"modes": modes, "without": without, "warnings": warnings}
