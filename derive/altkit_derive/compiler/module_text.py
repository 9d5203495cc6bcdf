"""Assemble whole source modules: for a distribution, a named model, or relations.

Users' names reach the source only through `repr`.
"""

import ast
import re
from collections.abc import Iterable
from functools import cache
from pathlib import Path

import sympy as sp

import altkit_lanes
from altkit_derive.models.statements import (
    DefinitionError,
    Distribution,
    NamedModel,
    Relation,
    natural,
    scale,
    t,
    unbounded,
    x,
)
from altkit_lanes.local_scalars import FIRST_SHAPE

from . import emit
from .derivatives import Likelihood, reported_derivatives
from .standard_form import ETA, Reported, Standard, StressTerm, free_symbol, split


@cache
def _imports() -> dict[str, list[str]]:
    """What generated code may use, by module: the vector package's public definitions."""
    found = {"math": ["inf", "nan"], "typing": ["Any"]}
    for path in sorted(Path(altkit_lanes.__file__).parent.glob("*.py")):
        if path.stem.startswith(("functions", "special", "jit", "vector")):
            names = []
            for node in ast.parse(path.read_text("utf-8")).body:
                if isinstance(node, ast.FunctionDef):
                    names.append(node.name)
                elif isinstance(node, ast.Assign):
                    for target in node.targets:
                        names += [n.id for n in ast.walk(target) if isinstance(n, ast.Name)]
            public = (name for name in names if not name.startswith("_"))
            found[f"altkit_lanes.{path.stem}"] = sorted(public, key=lambda n: (n.islower(), n))
    return found


def _module(summary: str, parts: Iterable[str]) -> str:
    body = "\n\n\n".join(parts)
    nodes = list(ast.walk(ast.parse(body)))
    words = {node.id for node in nodes if isinstance(node, ast.Name)}
    words -= {n.id for n in nodes if isinstance(n, ast.Name) and isinstance(n.ctx, ast.Store)}
    words -= {node.arg for node in nodes if isinstance(node, ast.arg)}
    standard: list[str] = []
    third = ["import numpy as np"] if "np" in words else []
    own: list[str] = []
    for module, names in _imports().items():
        if used := [name for name in names if name in words]:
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


def _function(name: str, argument: str, summary: str, result: str) -> str:
    return f'def {name}({argument}: Any) -> Any:\n    """{summary}"""\n    return {result}'


def _chart(reported: list[Reported], shapes: int) -> list[str]:
    """How to get the reported parameters from the local scalars at zero stress, and back."""
    symbols = {0: ETA} | {FIRST_SHAPE + index: free_symbol(index) for index in range(shapes)}
    positions = {symbol: index for index, symbol in symbols.items()}
    rows = (repr((r.name, *r.bounds, positions.get(r.value))) for r in reported)
    parts = [_table("PARAMETERS", "name, low, high, the local scalar that it is (if any)", rows)]
    curved = {index: r.value for index, r in enumerate(reported) if r.value not in positions}
    if not curved:
        return parts
    routines = {index: reported_derivatives(value, shapes) for index, value in curved.items()}
    given = [sp.Symbol(f"given[{index}]", real=True) for index in range(len(reported))]
    equations = [r.value - g for r, g in zip(reported, given, strict=True)]
    used = {i: s for i, s in symbols.items() if any(r.value.has(s) for r in reported)}
    (solution,) = sp.solve(equations, list(used.values()), dict=True)
    back = ", ".join(f"{i}: {_numpy(solution[s])}" for i, s in used.items())
    local = {s: sp.Symbol(f"local[{i}]", real=True) for i, s in symbols.items()}

    def derivatives(value: sp.Expr) -> str:
        found: dict[tuple[int, ...], sp.Expr] = {(): value}
        found |= {(a,): value.diff(s) for a, s in used.items()}
        found |= {(a, b): found[a,].diff(s) for a in used for b, s in used.items()}
        pairs = (f"{key}: {_numpy(v.xreplace(local))}" for key, v in found.items() if v != 0)
        return f"{{{', '.join(pairs)}}}"

    forth = ", ".join(f"{index}: {derivatives(value)}" for index, value in curved.items())
    summary = "A parameter that is no single local scalar."
    return [
        *parts,
        emit.choice("curved", summary, routines),
        _function(
            "curved_arrays",
            "local",
            "The same for arrays: by parameter, and by the locals in which it is differentiated.",
            f"{{{forth}}}",
        ),
        _function(
            "baselines",
            "given",
            "The local scalars at zero stress, from the unbounded parameters.",
            f"{{{back}}}",
        ),
    ]


def module_name(distribution: Distribution, scaled: bool = True) -> str:
    return distribution.name if scaled else f"{distribution.name}_unscaled"


def _limit(standard: Standard, scaled: bool) -> str:
    distribution = standard.distribution
    if (stated := distribution.limit) is None:
        return "None"
    kept = sum(symbol != scale for symbol in stated.distribution.parameters)
    if [symbol.name for symbol in standard.shapes][kept:] != [stated.parameter]:
        raise DefinitionError(f"{distribution.name}: a limit must drop the last parameter.")
    module = module_name(stated.distribution, scaled)
    dragged = standard.local_of(stated.dragging) if stated.dragging else None
    return repr((module, 1 if stated.towards > 0 else -1, dragged))


def _facts(likelihood: Likelihood, location: int, limit: str) -> str:
    standard, distribution = likelihood.standard, likelihood.standard.distribution

    def shape(symbol: sp.Symbol) -> str:
        bounds, start = standard.shapes[symbol], distribution.start.get(symbol.name)
        typical = 0.0 if start is None else float(unbounded(sp.Float(start, 30), bounds))
        return repr((symbol.name, *bounds, typical))

    formula = f"{'S' if distribution.is_survival else 'F'} = {distribution.formula}"
    curved = sp.Tuple(*(r.value for r in standard.reported if not r.value.is_Symbol))
    entangled = tuple(r.name for r in standard.reported if r.value in curved or curved.has(r.value))
    linear = not likelihood.standard_variable.diff(t).has(t)
    facts = [
        ("NAME", repr(distribution.name), ""),
        ("FORMULA", repr(formula), ""),
        ("LOCATION", location, "the local scalar that shifts log life"),
        ("ACTS_ON", standard.acts_on, "the local scalar that follows the stress"),
        ("BARE: tuple[int, ...]", standard.bare, "local scalars with no constant term"),
        ("ADDED_INTERCEPT", standard.added_intercept, "whether the formula has no time scale"),
        ("ENTANGLED: tuple[str, ...]", entangled, "parameters that share the time scale"),
        ("LIMIT", limit, "module, the way the last shape runs, the local that runs with it"),
        ("LINEAR_PAPER", linear, "whether the standard variable is linear in time"),
    ]
    lines = [f"{name} = {value}" + (f"  # {why}" if why else "") for name, value, why in facts]
    shapes = map(shape, standard.shapes)
    return "\n".join(
        [*lines, _table("SHAPES", "name, low, high, a typical unbounded value", shapes)]
    )


def _extent(standard: Standard) -> list[str]:
    """For a life that is bounded, or may never end: its support and its greatest hazard."""
    ends = (*standard.support, standard.greatest_hazard)
    if ends == (0, sp.oo, sp.oo):
        return []
    values = {
        symbol: natural(sp.Symbol(f"shapes[{index}]", real=True), bounds)
        for index, (symbol, bounds) in enumerate(standard.shapes.items())
    }
    result = ", ".join(_numpy(sp.S(end).xreplace(values)) for end in ends)
    summary = "The least and the greatest exposure at failure, and the greatest cumulative hazard."
    return [_function("extent", "shapes", summary, result)]


def kernels_module(likelihood: Likelihood, kernels: list[str], location: int, limit: bool) -> str:
    """The facts of a standard form, the way to its reported parameters, and its kernels."""
    standard = likelihood.standard
    facts = _facts(likelihood, location, _limit(standard, not location) if limit else "None")
    table, *chart = _chart(standard.reported, len(standard.shapes))
    parts = [f"{facts}\n{table}", *chart, *_extent(standard), *kernels]
    return _module("The kernels of one life distribution.", parts)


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
        offset = f"lambda x: {_numpy(relation.offset)}" if relation.offset != 0 else "None"
        shown = f"g = {sp.N(relation.g, 9)}"
        if relation.offset != 0:
            shown += f"; offset = {sp.N(relation.offset, 9)}"
        units = relation.unit, relation.coefficient_unit
        plain = (relation.name, *relation.domain, *units, shown)
        return f"({', '.join(map(repr, plain))}, lambda x: {_numpy(relation.g)}, {offset})"

    comment = "name, low, high, unit, the coefficient's unit, formula, g, offset"
    return _module("Life-stress relations.", [_table("RELATIONS", comment, map(row, relations))])
