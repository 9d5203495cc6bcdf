"""Put questions to a fit, and lay the answers out as JSON."""

from collections.abc import Sequence
from dataclasses import replace

from altkit import _cautions
from altkit._errors import InputError
from altkit._inference.estimate import Intervals, row_of
from altkit._inference.fitted import Fitted, Part
from altkit._inference.intervals import intervals
from altkit._io.records import Profile
from altkit._models.parameters import title
from altkit._models.spec import ACCELERATED
from altkit._shown import Document
from altkit._targets.confidence import Confidence
from altkit._targets.questions import USUAL_QUANTILES, Questions, acceleration_factor, in_fit
from altkit._targets.target import Quantile, Target

from . import modes
from .estimators import SPACINGS
from .level_tests import level_tests

FACTORS_LISTED = 20


def ask(
    fitted: Fitted, questions: Questions, targets: Sequence[Target], confidence: Confidence
) -> Intervals:
    """The targets' intervals, with any warning that the questions reach far beyond the test."""
    units = [] if questions.cycle is None else _about_cycle(fitted, questions.cycle)
    found = intervals(fitted, targets, confidence)
    if not questions.in_use:
        return found
    far = []
    for part in fitted.parts:
        for x in questions.stress_rows(part.structure, part.theta):
            far += _cautions.about_reach(part.structure, part.observed.tested, x)
    pairs = zip(targets, found.estimates, strict=True)
    times = [e.estimate or 0.0 for target, e in pairs if isinstance(target, Quantile)]
    times = [time + (questions.age or 0.0) for time in (*times, *questions.times)]
    longest = fitted.parts[0].observed.end.max()
    far = far or _cautions.about_time(longest, [*times, *questions.hazards])
    early = _cautions.about_missions(longest, questions.times)
    return replace(found, warnings=[*found.warnings, *dict.fromkeys([*units, *far, *early])])


def _about_cycle(fitted: Fitted, cycle: Profile) -> list[str]:
    """A duty cycle's stresses must be in the test's units, and should look like the relations'."""
    observed = fitted.parts[0].observed
    on_test = (observed.profile or observed.data).stress_units
    for name, unit in cycle.stress_units.items():
        if on_test.get(name, unit).casefold() != unit.casefold():
            raise InputError(
                f"{name} is in {on_test[name]} on test, and in {unit} in {cycle.source}. "
                "Convert them to one unit."
            )
    return [
        f"In {cycle.source}, {warning}"
        for structure in fitted.structures
        for warning in _cautions.about_units(structure, cycle.stress, cycle.stress_units)
    ]


def completed(fitted: Fitted, questions: Questions) -> Questions:
    """With what a document gives unasked: scale and mean, and in use the B10 and the median."""
    stresses = [
        n for s in fitted.structures for n in s.stresses if not (s.palt and n == ACCELERATED)
    ]
    if questions.in_use or not stresses:
        questions = replace(questions, summary=("scale", "mean", "threshold"))
    if questions.in_use and not questions.listed:
        questions = replace(questions, quantiles=USUAL_QUANTILES)
    return questions


def document(
    fitted: Fitted, questions: Questions, confidence: Confidence, check: bool = False
) -> Document:
    """What `altkit fit --json` prints."""
    questions = completed(fitted, questions)
    found = _of_modes if len(fitted.parts) > 1 else _of_one
    made = found(fitted, questions, confidence, check)
    if fitted.whole is not None and len(fitted.parts) == 1:
        made["modes"] = {fitted.parts[0].mode: dict(made)}
    warnings = [*fitted.cautions, *made.pop("warnings")]
    return made | {"warnings": list(dict.fromkeys(warnings))}


def _head(fitted: Fitted, confidence: Confidence) -> Document:
    observed = fitted.whole or fitted.parts[0].observed
    head = {
        "model": fitted.name,
        "data": observed.description(),
        "status": "converged",
        "loglik": fitted.loglik,
        "level": float(confidence.level),
        "interval": str((fitted.estimator or confidence).interval),
        "bound": confidence.bound,
        "time_unit": fitted.time_unit or None,
        **fitted.entries,
    }
    if head.get("estimator") == SPACINGS:
        head["log_spacings"] = sum(float(part.fits.loglik[0]) for part in fitted.parts)
    return head


def _of_one(fitted: Fitted, questions: Questions, confidence: Confidence, check: bool) -> Document:
    (part,) = fitted.parts
    structure, tested = part.structure, _conditions_tested(part, questions)
    use = questions.uses[0] if questions.uses else None
    in_use = questions.targets([structure])
    factors = [acceleration_factor(structure, condition, use) for condition in tested]
    found = ask(fitted, questions, [*part.parameters, *in_use, *factors], confidence)
    rows = map(row_of, found.estimates)
    made: Document = _head(fitted, confidence) | {"distribution": structure.family.name}
    made["parameters"] = {
        p.name: next(rows)
        | {"fixed": p.name in part.problem.fixed}
        | ({"unit": p.unit} if p.unit else {})
        for p in structure.parameters
    }
    made |= _with_rates_in_fit(questions.lay_out([structure], rows), fitted.time_unit)
    made["acceleration_factors"] = [{"stress": condition} | next(rows) for condition in tested]
    made |= found.entries
    # The advice to leave Wald bounds is of no use to one who has.
    few = _cautions.about_failures(part.observed.totals[1], part.free)
    warnings = [w for w in part.warnings if w not in few or made["interval"] == "wald"]
    if check:
        tests = level_tests(fitted)
        made |= {"checks": tests}
        warnings = [*_cautions.about_checks(tests), *warnings]
    return made | {"warnings": [*warnings, *found.warnings]}


def _conditions_tested(part: Part, questions: Questions) -> list[Document]:
    """Those that get an acceleration factor."""
    structure, observed = part.structure, part.observed
    steady = questions.cycle is None and not observed.changes.ramp
    if not (questions.in_use and steady and structure.stresses) or structure.shapes_follow_stress:
        return []
    conditions = map(observed.condition, observed.order[: 5 * FACTORS_LISTED])
    tested = list({tuple(c.values()): c for c in conditions}.values())
    return tested if len(tested) <= FACTORS_LISTED else []


def _with_rates_in_fit(entries: Document, time_unit: str) -> Document:
    """Add each failure rate in FIT, where time is known to be in hours."""
    for use in entries["uses"] if time_unit == "hours" else ():
        for row in use["hazard"]:
            row["fit"] = in_fit(row)
    return entries


def life_under(
    fitted: Fitted, questions: Questions, confidence: Confidence
) -> tuple[Document, Intervals]:
    """The entries about life in use, under the modes that `fitted` holds."""
    found = ask(fitted, questions, questions.targets(fitted.structures), confidence)
    entries = questions.lay_out(fitted.structures, map(row_of, found.estimates))
    return _with_rates_in_fit(entries, fitted.time_unit), found


def mode_documents(
    fitted: Fitted, questions: Questions, confidence: Confidence, check: bool
) -> dict[str, Document]:
    alone = {str(part.mode): fitted.alone(part.mode) for part in fitted.parts}
    return {
        mode: _of_one(each, questions.without(each.left_out), confidence, check)
        for mode, each in alone.items()
    }


def _of_modes(
    fitted: Fitted, questions: Questions, confidence: Confidence, check: bool
) -> Document:
    entries, found = life_under(fitted, questions, confidence)
    own = mode_documents(fitted, questions, confidence, check)
    warnings = list(found.warnings)
    for entry in entries["uses"]:
        entry["leading"] = modes.lead(fitted, questions, entry["use"])
        if questions.in_use:
            warnings += modes.about_lead(fitted, entry)
    for mode, made in own.items():
        warnings += [f"Mode {mode}: {w}" for w in made["warnings"] if w not in found.warnings]
    without = {}
    for mode in own if entries["uses"] else ():
        rest = fitted.only(other for other in own if other != mode)
        if len(rest.parts) == 1:
            made = own[str(rest.parts[0].mode)]
            without[mode] = {key: made[key] for key in entries}
        else:
            without[mode], more = life_under(rest, questions.without(rest.left_out), confidence)
            warnings += [f"Without {mode}: {w}" for w in more.warnings if w not in found.warnings]
    parameters = {
        title(mode, name): row for mode in own for name, row in own[mode]["parameters"].items()
    }
    return (
        _head(fitted, confidence)
        | {"parameters": parameters}
        | entries
        | (entries["uses"][0] if entries["uses"] else {})
        | {"acceleration_factors": [], "leading_on_test": modes.on_test(fitted)}
        | found.entries
        | {"modes": own, "without": without, "warnings": warnings}
    )
