"""Assemble whole source modules: for a distribution, a named model, or relations.

Users' names reach the source only through `repr`.
"""

import ast
import re
from collections.abc import Iterable

import sympy as sp

from altkit_derive.models.statements import (
    DefinitionError,
    Distribution,
    NamedModel,
    Relation,
    scale,
    t,
    x,
)
from altkit_derive.models.validation import check, unbounded

from . import emit
from .derivatives import Likelihood, reported_derivatives
from .stable_logs import elementary
from .standard_form import (
    ETA,
    FIRST_SHAPE,
    MAX_LOCALS,
    Reported,
    Standard,
    StressTerm,
    free_symbol,
    split,
    standardise,
    unscaled,
)

MAX_SHAPES = MAX_LOCALS - FIRST_SHAPE

_IMPORTS = {
    "math": "inf",
    "typing": "Any",
    "altkit_lanes.functions": "acos asin atan by_tail cos exp expit expm1 inverse_log_ndtr log "
    "log1mexp log1p log_ndtr log_sev logaddexp mills mills_gap odds root_step sev_slope sin "
    "softplus tan",
    "altkit_lanes.jit": "columns sums",
    "altkit_lanes.vector": "WIDTH any_of load save splat sqrt total",
}


def _module(summary: str, parts: Iterable[str]) -> str:
    body = "\n\n\n".join(parts)
    words = {node.id for node in ast.walk(ast.parse(body)) if isinstance(node, ast.Name)}
    standard: list[str] = []
    third = ["import numpy as np"] * ("np" in words)
    own: list[str] = []
    for module, names in _IMPORTS.items():
        if used := [name for name in names.split() if name in words]:
            line = f"from {module} import {', '.join(used)}"
            if len(line) > 100:
                line = f"from {module} import (\n" + "".join(f"    {n},\n" for n in used) + ")"
            (own if "." in module else standard).append(line)
    imports = "\n\n".join("\n".join(group) for group in (standard, third, own) if group)
    gap = "\n\n\n" if body.startswith("def") else "\n\n"
    return f'"""{summary}"""\n\n{imports}{gap}{body}\n'


def _table(name: str, comment: str, rows: Iterable[str]) -> str:
    body = "".join(f"    {row},\n" for row in rows)
    value = f"(\n{body})" if body else "()"
    return f"# {comment}\n{name}: tuple[Any, ...] = {value}"


def _numpy(expr: sp.Expr) -> str:
    return re.sub(r"\b(?=[a-z]+\()", "np.", emit.Printer().doprint(expr))


def _chart(reported: list[Reported], shapes: int) -> list[str]:
    """How to get the reported parameters from the local scalars at zero stress, and back."""
    symbols = {0: ETA} | {FIRST_SHAPE + index: free_symbol(index) for index in range(shapes)}
    positions = {symbol: index for index, symbol in symbols.items()}
    rows = (repr((r.name, *r.bounds, positions.get(r.value))) for r in reported)
    parts = [_table("PARAMETERS", "name, low, high, the local scalar that it is (if any)", rows)]
    curved = {
        index: reported_derivatives(r.value, shapes)
        for index, r in enumerate(reported)
        if r.value not in positions
    }
    if curved:
        given = [sp.Symbol(f"given[{index}]", real=True) for index in range(len(reported))]
        equations = [r.value - g for r, g in zip(reported, given, strict=True)]
        (solution,) = sp.solve(equations, list(symbols.values()), dict=True)
        pairs = ", ".join(f"{i}: {_numpy(solution[s])}" for i, s in symbols.items())
        parts += [
            emit.choice("curved", "A parameter that is no single local scalar.", curved),
            "def baselines(given: Any) -> dict[int, float]:\n"
            '    """The local scalars at zero stress, from the unbounded parameters."""\n'
            f"    return {{{pairs}}}",
        ]
    return parts


def module_name(distribution: Distribution, scaled: bool = True) -> str:
    return distribution.name if scaled else f"{distribution.name}_unscaled"


def _facts(standard: Standard, scaled: bool, stand_in: str) -> str:
    distribution = standard.distribution
    names = [symbol.name for symbol in standard.shapes]

    def local(name: str) -> int | None:
        return FIRST_SHAPE + names.index(name) if name in names else 0 if name else None

    def shape(symbol: sp.Symbol) -> str:
        bounds, start = standard.shapes[symbol], distribution.start.get(symbol.name)
        typical = 0.0 if start is None else float(unbounded(sp.Float(start, 30), bounds))
        return repr((symbol.name, *bounds, typical))

    formula = f"{'S' if distribution.is_survival else 'F'} = {distribution.formula}"
    limit = "None"
    if (stated := distribution.limit) is not None:
        kept = [symbol.name for symbol in stated.distribution.parameters if symbol != scale]
        if [*kept, stated.parameter] != names:
            raise DefinitionError(f"{distribution.name}: a limit must drop the last parameter.")
        module = module_name(stated.distribution, scaled)
        limit = repr((module, 1 if stated.towards > 0 else -1, local(stated.dragging)))
    return "\n".join(
        [
            f"NAME = {distribution.name!r}",
            f"FORMULA = {formula!r}",
            f"LOCATION = {local(stand_in)}  # the local scalar that shifts log life",
            f"LIMIT = {limit}  # module, the way the last shape runs, the local that runs with it",
            _table(
                "SHAPES", "name, low, high, a typical unbounded value", map(shape, standard.shapes)
            ),
        ]
    )


def distribution_module(distribution: Distribution, stand_in: str = "scale") -> str:
    """State, differentiate and emit one distribution.

    With a `stand_in` other than the scale, the distribution has no time scale, and that
    parameter shifts its log life.
    """
    elementary(distribution.name, distribution.formula)
    check(distribution)
    scaled = stand_in == "scale"
    standard = standardise(distribution) if scaled else unscaled(distribution)
    if len(standard.shapes) > MAX_SHAPES:
        raise DefinitionError(f"{distribution.name}: at most {MAX_SHAPES} shapes are supported.")
    likelihood = Likelihood(standard)
    facts, (table, *chart) = (
        _facts(standard, scaled, stand_in if not scaled else "_"),
        _chart(standard.reported, len(standard.shapes)),
    )
    linear = not likelihood.standard_variable.diff(t).has(t)
    paper = f"LINEAR_PAPER = {linear}  # whether the standard variable is linear in time"
    parts = [f"{facts}\n{paper}\n{table}", *chart]
    parts.append(
        emit.sums("first_step", _doc(Likelihood.first_step), likelihood.first_step(scaled))
    )
    if scaled:
        parts.append(emit.sums("later_step", _doc(Likelihood.later_step), likelihood.later_step()))
    parts += [
        emit.sums("inspected", _doc(Likelihood.inspected), likelihood.inspected()),
        emit.columns("standardised", _doc(Likelihood.standardised), likelihood.standardised()),
        emit.columns("curve", _doc(Likelihood.curve), likelihood.curve()),
        emit.columns("quantile", "The exposure at a cumulative hazard.", likelihood.quantile()),
    ]
    return _module("The kernels of one life distribution.", parts)


def _doc(method: object) -> str:
    return method.__doc__ or ""


def named_module(model: NamedModel) -> str:
    reported, terms = split(model)
    scaled = scale in model.distribution.parameters
    table, *chart = _chart(reported, len(model.distribution.parameters) - scaled)

    def row(term: StressTerm) -> str:
        (column,) = term.g.free_symbols
        name, local, centred = term.parameter, term.local, term.centred
        g = _numpy(term.g.subs(column, x))
        low = "0.0" if name.is_positive else "-inf"
        return f"({name.name!r}, {low}, inf, {local}, {column.name!r}, lambda x: {g}, {centred})"

    comment = "name, low, high, local scalar, stress, g, whether g is taken about its mean"
    facts = [
        f"SOURCE = {model.source!r}",
        f"KERNEL = {module_name(model.distribution, scaled)!r}",
        f"ORDER = {tuple(symbol.name for symbol in model.parameters)!r}",
        _table("EFFECTS", comment, map(row, terms)),
        table,
    ]
    where = "; ".join(f"{symbol} = {value}" for symbol, value in model.where.items())
    return _module(f"{model.distribution.name} with {where}.", ["\n".join(facts), *chart])


def relations_module(relations: Iterable[Relation]) -> str:
    def row(relation: Relation) -> str:
        for formula in (relation.g, relation.offset):
            elementary(relation.name, formula)
            if formula.has(sp.erf, sp.erfc, sp.coth, sp.sech, sp.csch):
                raise DefinitionError(f"{relation.name}: {formula} holds a function NumPy lacks.")
        offset = f"lambda x: {_numpy(relation.offset)}" if relation.offset != 0 else "None"
        shown = f"g = {sp.N(relation.g, 9)}"
        shown += f"; offset = {sp.N(relation.offset, 9)}" if relation.offset != 0 else ""
        plain = (relation.name, *relation.domain, relation.unit, shown)
        return f"({', '.join(map(repr, plain))}, lambda x: {_numpy(relation.g)}, {offset})"

    table = _table("RELATIONS", "name, low, high, unit, formula, g, offset", map(row, relations))
    return _module("Life-stress relations.", [table])
