"""What can be checked: each kind of entry, with its true formula and the symbols it may hold."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace

import sympy as sp

from altkit_derive.models.statements import DefinitionError

from .comparison import Case
from .expectation import expected_information
from .likelihood import Likelihood, Stage, listed
from .notation import Notation, OfTerm
from .points import Ranges, Share
from .samples import common_ranges, failure_times, sample_cases

EntryName = str | Sequence[str | sp.Symbol]

EXPECTED = "expected_information"
ORDERS = {"loglik": 0, "score": 1, "hessian": 2, "information": 2, EXPECTED: 2}
CURVES: dict[str, Callable[[Stage], sp.Expr]] = {
    "density": lambda stage: sp.exp(stage.log_density),
    "survival": lambda stage: sp.exp(stage.log_survival),
    "cdf": lambda stage: 1 - sp.exp(stage.log_survival),
    "hazard": lambda stage: sp.exp(stage.log_density - stage.log_survival),
    "cumulative_hazard": lambda stage: -stage.log_survival,
}
QUANTILE = "quantile"


@dataclass(frozen=True)
class Subject:
    """What a formula is about. `true` gives the right one, in the symbols that a formula chose."""

    plain: Sequence[sp.Symbol]
    indexed: Sequence[str]
    hint: str  # for a formula with other symbols
    true: Callable[[sp.Expr], sp.Expr]
    cases: Callable[[sp.Expr, sp.Expr, Ranges], Iterator[Case]]


def parsed(entry: EntryName) -> tuple[str, list[str]]:
    kind, *names = map(str, entry if isinstance(entry, tuple | list) and entry else [entry])
    return kind, names


def subject_of(notation: Notation, entry: EntryName, unit: str | None) -> Subject:
    model, (kind, names) = notation.model, parsed(entry)
    if len(names) != (dict.fromkeys([*CURVES, QUANTILE], 0) | ORDERS).get(kind):
        raise DefinitionError(
            f"The entry {entry!r} is unknown. Use 'loglik', ('score', p), ('hessian', p, q), "
            f"('information', p, q) or ('{EXPECTED}', p, q), with p and q among "
            f"{listed(model.parameters)}; or one of {listed([*CURVES, QUANTILE])}."
        )
    if kind not in ORDERS:
        return _curve(notation, kind, unit)
    if kind == EXPECTED:
        if unit is not None:
            raise DefinitionError("The expected information is that of a whole test. Omit unit=.")
        return _expected(notation, *(parameter_of(model, name) for name in names))
    if unit is None:
        return whole_sample(notation, lambda like: notation.total(of_term(model, entry), like))
    return _one_unit(notation, of_term(model, entry), unit)


def parameter_of(model: Likelihood, name: str) -> sp.Symbol:
    parameters = {parameter.name: parameter for parameter in model.parameters}
    if name not in parameters:
        why = "is fixed" if name in map(str, model.fixed) else "is not a parameter"
        names = [*parameters] if model.in_scale() is model else [*parameters, "scale"]
        palt = name == "acceleration" and model.design == "constant"
        hint = " For a PALT, give design='palt' or design='two_groups'." if palt else ""
        raise DefinitionError(f"{name!r} {why}. Use {listed(names)}.{hint}")
    return parameters[name]


def of_term(model: Likelihood, entry: EntryName) -> OfTerm:
    kind, names = parsed(entry)
    parameters = [parameter_of(model, name) for name in names]

    def of(term: sp.Expr) -> sp.Expr:
        for parameter in parameters:
            term = term.diff(parameter)
        return -term if kind == "information" else term

    return of


def whole_sample(notation: Notation, true: Callable[[sp.Expr], sp.Expr]) -> Subject:
    model, censoring, single = notation.model, notation.censoring, len(notation.groups) == 1
    plain = [*model.ranges, *notation.counts, *model.switch_times]
    if single or censoring == "time":
        plain.append(notation.t_c)
    own = {"progressive": ["removed"], "inspected": ["found", "removed"]}.get(censoring, ["delta"])
    indexed = [getattr(group, name).name for group in notation.groups for name in ["t", *own]]
    if own == ["delta"] and single:
        indexed += map(str, model.stresses)
        if model.switches:
            indexed.append(notation.after.name)
    return Subject(
        plain,
        indexed,
        "For one unit's term, give unit=. For removals or inspections, give censoring=.",
        true,
        lambda formula, correct, ranges: sample_cases(formula, correct, notation, ranges),
    )


def _expected(notation: Notation, p: sp.Symbol, q: sp.Symbol) -> Subject:
    model, censoring, groups = notation.model, notation.censoring, notation.groups
    plain = [*model.ranges, *(group.n for group in groups), notation.symbol("n")]
    indexed = []
    if notation.switch == "time":
        plain += model.switch_times
    if model.switches and (notation.switch == "failure" or censoring == "inspected"):
        plain.append(notation.n1)
    if censoring == "time":
        if not notation.complete:
            plain.append(notation.t_c)
        if notation.switch == "time" and len(groups) == 1:
            indexed = list(map(str, model.stresses))
    elif censoring == "inspected":
        plain, indexed = [*plain, notation.m], [group.t.name for group in groups]
    else:
        plain += [*(group.r for group in groups), notation.symbol("r")]
        if censoring == "progressive":
            indexed = [group.removed.name for group in groups]

    def true(like: sp.Expr) -> sp.Expr:
        whole, n = expected_information(notation, p, q), groups[0].n
        used = {item.base.name for item in like.atoms(sp.Indexed)}
        own = {s: sp.IndexedBase(s.name)[notation.i] for s in model.stresses if s.name in used}
        return notation.sum((whole / n).xreplace(own), sp.S.One, n) if own else whole

    hint = "For another kind of test, give design=, censoring=, switch= or complete=."
    general = whole_sample(notation, true)
    return replace(general, plain=list(dict.fromkeys(plain)), indexed=indexed, hint=hint)


def _stage_of(model: Likelihood, unit: str, kinds: Sequence[str]) -> tuple[str, Stage]:
    # A unit that is found failed at its first inspection is taken to be in the first stage.
    units = {
        kind + suffix: (kind, stage)
        for suffix, stage in model.stages.items()
        for kind in kinds
        if kind + suffix != "left_after"
    }
    if unit not in units:
        raise DefinitionError(
            f"The {model.design} design has no unit {unit!r}. Use {listed(units)}."
        )
    return units[unit]


def _at_one_time(
    notation: Notation, true: sp.Expr, times: Ranges, hint: str = "For a whole sample, omit unit=."
) -> Subject:
    model = notation.model

    def cases(formula: sp.Expr, correct: sp.Expr, ranges: Ranges) -> Iterator[Case]:
        yield Case(formula, correct, {**common_ranges(notation), **times, **ranges})

    plain = [*model.ranges, *times, *model.switch_times]
    return Subject(plain, [], hint, lambda _: true, cases)


def _times(notation: Notation, stage: Stage) -> Share:
    """With no t_c to stay below, a unit's time may come late."""
    times = failure_times(notation, stage)
    return times if stage != notation.groups[-1].stages[-1] else replace(times, high=0.95)


def _one_unit(notation: Notation, of: OfTerm, unit: str) -> Subject:
    kind, stage = _stage_of(notation.model, unit, ["failed", "censored", "left", "interval"])
    times = _times(notation, stage)
    if kind == "interval":
        lower, upper = (notation.symbol(name, positive=True) for name in ("lower", "upper"))
        term = sp.log(stage.survival(lower) - stage.survival(upper))
        return _at_one_time(notation, of(term), {lower: times.part(0, 2), upper: times.part(1, 2)})
    terms = {"failed": stage.log_density, "censored": stage.log_survival}
    term = terms[kind] if kind in terms else sp.log(1 - stage.survival(stage.t))
    return _at_one_time(notation, of(term), {stage.t: times})


def _curve(notation: Notation, kind: str, unit: str | None) -> Subject:
    model, t = notation.model, notation.model.t
    stage = _stage_of(model, unit or "failed", ["failed", "censored"])[1]
    first = stage == model.stages[""]
    times = {t: Share(stage, 0.05, 0.95) if first and unit is None else _times(notation, stage)}
    hint = "After a switch, give unit='failed_after'."
    if kind == QUANTILE:
        p = notation.symbol("p", positive=True)
        subject = _at_one_time(notation, _quantile(stage, p), times, hint)

        def cases(formula: sp.Expr, _: sp.Expr, ranges: Ranges) -> Iterator[Case]:
            # The quantile need have no closed form: at p = F(t), it is t.
            for case in subject.cases(formula, t, ranges):
                yield replace(case, given={p: 1 - stage.survival(t)})

        found = replace(subject, plain=[p if s == t else s for s in subject.plain], cases=cases)
    else:
        found = _at_one_time(notation, CURVES[kind](stage), times, hint)
    return found if unit else replace(found, plain=[s for s in found.plain if s != model.tau])


def _quantile(stage: Stage, p: sp.Symbol) -> sp.Expr:
    """Undo the log survival step by step, which can be done where the time appears only once."""
    expr, value = stage.log_survival, sp.log(1 - p)
    while expr != stage.t:
        inner = [part for part in expr.args if part.has(stage.t)]
        if len(inner) != 1:
            return sp.Function("inverse_cdf")(p)
        if expr.is_Add or expr.is_Mul:
            rest = expr.func(*(part for part in expr.args if part not in inner))
            value = value - rest if expr.is_Add else value / rest
        elif expr.is_Pow:
            on_base = expr.base in inner
            value = value ** (1 / expr.exp) if on_base else sp.log(value) / sp.log(expr.base)
        elif isinstance(expr, sp.exp | sp.log | sp.erf | sp.erfc):
            value = expr.inverse()(value)
        else:
            return sp.Function("inverse_cdf")(p)
        expr = inner[0]
    return value
