"""From a distribution to the quantities that each kernel computes, with their derivatives.

A unit's exposure is the life that it has used up, in units of the time scale. Its term in the
log-likelihood depends on the exposure, on the present rate of use, exp(-eta), and on the shapes.
"""

import keyword
import re
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import sympy as sp

from altkit_derive.models.statements import POSITIVE, REAL, natural, t
from altkit_lanes.local_scalars import FIRST_SHAPE

from . import primitives
from .primitives import if_positive
from .signs import Signs
from .stable_logs import Stabiliser
from .standard_form import ETA, Standard, free_symbol
from .straight_line import Program
from .tails import HAZARD, Tails

TIME, LOG_TIME, LOG_UPPER, COUNT = sp.symbols("t log_t log_upper weight")
LOG_EXPOSURE = sp.Symbol("u")
ROW_INPUTS = (TIME, LOG_TIME, LOG_UPPER, COUNT)
_SLACK = sp.Rational(1, 10**13)  # a failure at an end of the support is inside, despite rounding
_NEGLIGIBLE = 700  # the log of a ratio of probabilities

# Names that a shape may not take in generated code.
_TAKEN = re.compile(
    r"(log_|free|[cxs]\d|shape\d).*|[iut]|eta|rate\w*|exposure|before|weight|time|count|local|out"
    r"|spans|given|rows|stride|hazard|low|high|moved|turn|range|load|save|splat|total|any_of|sqrt"
    r"|exp|log|a?(sin|cos|tan)|root_step|sums|columns|WIDTH|u_\w+|inf|nan|lost|where|f?abs"
)


@dataclass(frozen=True)
class Sums:
    """Terms to be summed over spans of rows, with their first and second derivatives.

    `locals` maps a position among the local scalars to its symbol. Each span maps (a, b) to the
    derivative in locals a and b, where -1 stands for no differentiation.
    If `spare`, the column of log times is not read, and may hold the log exposures.
    """

    program: Program
    locals: dict[int, sp.Symbol]
    spans: list[tuple[str, dict[tuple[int, int], sp.Expr]]]
    spare: bool = False


@dataclass(frozen=True)
class Columns:
    """Values computed for each row from that row's inputs.

    With `at_root`, the outputs state an equation in u, and the one result is `at_root` there.
    """

    program: Program
    inputs: list[sp.Symbol]
    outputs: dict[str, sp.Expr]
    at_root: sp.Expr | None = None


class Outside(NamedTuple):
    """A quantity's values on either side of the support, and whether the ends count as inside."""

    below: sp.Expr
    above: sp.Expr
    closed: int = 0


_SURVIVAL, _CDF = Outside(sp.S.Zero, -sp.oo), Outside(-sp.oo, sp.S.Zero)
_DENSITY, _HAZARD = Outside(-sp.oo, -sp.oo, closed=1), Outside(-sp.oo, sp.oo, closed=1)


class Likelihood:
    """The routines of one distribution. Each has a program of its own."""

    def __init__(self, standard: Standard, tails: Tails) -> None:
        self.standard, self.tails = standard, tails

    @cached_property
    def names(self) -> list[str]:
        """An identifier for each shape: its own name where that is safe."""
        return [
            name
            if re.fullmatch(r"[A-Za-z][A-Za-z0-9_]*", name)
            and not (keyword.iskeyword(name) or _TAKEN.fullmatch(name) or hasattr(primitives, name))
            else f"shape{index}"
            for index, name in enumerate(map(str, self.standard.shapes))
        ]

    @cached_property
    def frees(self) -> list[sp.Symbol]:
        prefixes = {POSITIVE: "log_", REAL: ""}
        pairs = zip(self.names, self.standard.shapes.values(), strict=True)
        return [sp.Symbol(prefixes.get(bounds, "free_") + name) for name, bounds in pairs]

    def _in_frees(self, program: Program) -> dict[sp.Expr, sp.Expr]:
        """Each shape, and the log of each positive one, in the unbounded shapes."""
        changes = {}
        shapes = zip(self.standard.shapes.items(), self.names, self.frees, strict=True)
        for (symbol, bounds), name, free in shapes:
            value = natural(free, bounds)
            if bounds == POSITIVE:
                changes[sp.log(symbol)] = free
            else:
                value = program.flatten(value)
            if bounds == (0, 1):
                changes[sp.log(symbol)] = -primitives.softplus(-free, evaluate=False)
            changes[symbol] = program.define(value, name)
        return changes

    def _constant(self, program: Program, expr: sp.Expr) -> sp.Expr:
        """An expression that holds no t."""
        return program.flatten(_replace(expr, self._in_frees(program)))

    def _flat(self, program: Program, expr: sp.Expr, exposure: sp.Expr, u: sp.Expr) -> sp.Expr:
        """One of the tails' expressions, at an exposure whose log is u."""
        if self.tails.origin != 0:
            exposure = program.define(exposure - self._constant(program, self.tails.origin))
            u = program.define(sp.log(exposure))
        changes = {sp.log(t): u, t: exposure} | self._in_frees(program)
        return program.flatten(_replace(expr, changes))

    def _anywhere(
        self, program: Program, expr: sp.Expr, outside: Outside, exposure: sp.Expr, u: sp.Expr
    ) -> sp.Expr:
        """As `_flat`, at an exposure that may be outside the support."""
        value, slack = self._flat(program, expr, exposure, u), _SLACK * outside.closed
        low, high = (self._constant(program, end) for end in (self.tails.low, self.tails.high))
        if high != sp.oo:
            value = program.flatten(
                if_positive(high - (1 - slack) * exposure, value, outside.above)
            )
        if low != 0:
            value = program.flatten(if_positive((1 + slack) * exposure - low, value, outside.below))
        return value

    def _sums(self, program: Program, first: list[sp.Symbol], terms: dict[str, sp.Expr]) -> Sums:
        variables = dict(enumerate(first)) | dict(enumerate(self.frees, FIRST_SHAPE))
        spans = [(name, _second_order(program, term, variables)) for name, term in terms.items()]
        return Sums(program, variables, spans)

    def first_step(self, scaled: bool) -> Sums:
        """Exact failures and survivors whose stress has not changed."""
        program = Program(ROW_INPUTS)
        eta = ETA if scaled else sp.S.Zero
        exposure = program.define(TIME * program.define(sp.exp(-eta), "rate"), "exposure")
        u = program.define(LOG_TIME - eta, "u")
        density = self._anywhere(program, self.tails.log_density, _DENSITY, exposure, u)
        failed = min(density - eta, density + u - LOG_TIME, key=sp.count_ops)
        running = self._anywhere(program, self.tails.log_survival, _SURVIVAL, exposure, u)
        terms = {"failures": failed, "survivors": running}
        return self._sums(program, [ETA] if scaled else [], terms)

    def later_step(self) -> Sums:
        """The same in a later step: t counts from its start, where the exposure was `before`."""
        program, before = Program(ROW_INPUTS), sp.Symbol("before")
        exposure = program.define(before + TIME * program.define(sp.exp(-ETA), "rate"), "exposure")
        u = program.define(sp.log(exposure), LOG_EXPOSURE.name)
        failed = self._anywhere(program, self.tails.log_density, _DENSITY, exposure, u) - ETA
        running = self._anywhere(program, self.tails.log_survival, _SURVIVAL, exposure, u)
        terms = {"failures": failed, "survivors": running}
        return replace(self._sums(program, [ETA, before], terms), spare=True)

    def inspected(self) -> Sums:
        """Failures found at an inspection. Each end has its own mean rate since time zero."""
        program = Program(ROW_INPUTS)
        rates = list(sp.symbols("rate_lower rate_upper"))
        ends = []
        for rate, log_time, name in zip(
            rates, (LOG_TIME, LOG_UPPER), ("lower", "upper"), strict=True
        ):
            u = program.define(log_time + program.define(sp.log(rate)), f"u_{name}")
            ends.append((program.define(sp.exp(u)), u))
        s_lower, s_upper, f_lower, f_upper = (
            self._anywhere(program, expr, outside, *end)
            for expr, outside in [(self.tails.log_survival, _SURVIVAL), (self.tails.log_cdf, _CDF)]
            for end in ends
        )
        left = f_upper + primitives.log1mexp(f_lower - f_upper, evaluate=False)
        right = s_lower + primitives.log1mexp(s_upper - s_lower, evaluate=False)
        # An end so far out counts for nothing, but its derivatives may overflow.
        left = if_positive(f_upper - f_lower - _NEGLIGIBLE, f_upper, left)
        right = if_positive(s_lower - s_upper - _NEGLIGIBLE, s_lower, right)
        between = program.flatten(if_positive(s_upper + sp.log(2), left, right))
        terms = {"failures before the first inspection": f_upper, "failures between two": between}
        return self._sums(program, rates, terms)

    @cached_property
    def standard_variable(self) -> sp.Expr:
        """The rising function of exposure that the formula is written in: z, as in Phi(z)."""
        found, expr = sp.log(t), self.tails.log_survival
        while len(parts := [arg for arg in expr.args if arg.has(t)]) == 1:
            if expr.is_Function and parts[0] not in (t, -t):
                found = parts[0]
            expr = parts[0]
        if found.atoms(sp.Function) - found.atoms(sp.log, sp.exp):
            return sp.log(t)
        slope = found.diff(t).subs(dict.fromkeys(found.free_symbols, sp.Rational(7, 10)))
        return sp.sign(slope) * found if slope.is_nonzero else sp.log(t)

    def standardised(self) -> Columns:
        """The standard variable at a log exposure u."""
        inputs = [sp.Symbol("u"), *self.frees]
        program = Program(inputs)
        exposure = program.define(sp.exp(inputs[0]), "exposure")
        z = self._flat(program, self.standard_variable, exposure, inputs[0])
        return Columns(program, inputs, {"z": z})

    def curve(self) -> Columns:
        """The log survival and the log hazard, with their slopes, at a log exposure u."""
        inputs = [sp.Symbol("u"), *self.frees]
        program = Program(inputs)
        exposure = program.define(sp.exp(inputs[0]), "exposure")
        outputs = {}
        for name, expr, outside in [
            ("log survival", self.tails.exact_log_survival, _SURVIVAL),
            ("log hazard", self.tails.log_density - self.tails.log_survival, _HAZARD),
        ]:
            outputs[name] = value = self._anywhere(program, expr, outside, exposure, inputs[0])
            outputs |= {f"d {name} / d {v}": program.derivative(value, v) for v in inputs}
        return Columns(program, inputs, outputs)

    def quantile(self) -> Columns:
        """The exposure at a cumulative hazard; with no closed form, an equation in its log u."""
        u, inputs = sp.Symbol("u"), [HAZARD, *self.frees]
        program = Program([*inputs, u])
        if (closed := self.tails.closed_quantile) is not None:
            found = self._constant(program, closed + self.tails.origin)
            return Columns(program, inputs, {"exposure": self._reachable(program, found)})
        exposure = program.define(sp.exp(u), "exposure")
        value = self._anywhere(program, self.tails.exact_log_survival, _SURVIVAL, exposure, u)
        outputs = {"hazard": HAZARD, "log survival": value, "slope": program.derivative(value, u)}
        return Columns(program, inputs, outputs, self._reachable(program, exposure))

    def _reachable(self, program: Program, exposure: sp.Expr) -> sp.Expr:
        """A quantile, kept inside the support. It is infinite if so many units never fail."""
        low, high, greatest = (
            self._constant(program, expr)
            for expr in (self.tails.low, self.tails.high, self.standard.greatest_hazard)
        )
        if low != 0:
            exposure = if_positive(low - exposure, low, exposure)
        if high != sp.oo:
            exposure = if_positive(exposure - high, high, exposure)
        if greatest != sp.oo:
            exposure = if_positive(greatest - HAZARD, exposure, sp.oo)
        return program.flatten(exposure)


def reported_derivatives(value: sp.Expr, shapes: int) -> Sums:
    """A reported parameter, with its derivatives in the local scalars."""
    program = Program([])
    variables = {0: ETA} | {FIRST_SHAPE + index: free_symbol(index) for index in range(shapes)}
    derivatives = _second_order(
        program, program.flatten(Stabiliser(Signs({})).value(value)), variables
    )
    return Sums(program, variables, [("", derivatives)])


def _replace(expr: sp.Expr, changes: dict[sp.Expr, sp.Expr]) -> sp.Expr:
    """As `xreplace`, but functions stay as they are: their forms were chosen with care."""
    if expr in changes:
        return changes[expr]
    if expr.is_Atom:
        return expr
    args = [_replace(arg, changes) for arg in expr.args]
    keep = expr.is_Function and not all(arg.is_number for arg in args)
    return expr.func(*args, evaluate=False) if keep else expr.func(*args)


def _second_order(
    program: Program, term: sp.Expr, variables: dict[int, sp.Symbol]
) -> dict[tuple[int, int], sp.Expr]:
    found = {(-1, -1): term}
    for a, first in variables.items():
        found[a, -1] = program.derivative(term, first)
        for b in (b for b in variables if b <= a):
            found[a, b] = program.derivative(found[a, -1], variables[b])
    return found
