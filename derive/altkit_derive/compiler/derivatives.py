"""From a distribution to the quantities that each kernel computes, with their derivatives.

A unit's exposure is the life that it has used up, in units of the time scale. Its term in the
log-likelihood depends on the exposure, on the present rate of use, exp(-eta), and on the shapes.
"""

import keyword
import re
from dataclasses import dataclass
from functools import cached_property

import sympy as sp

from altkit_derive.models.statements import t
from altkit_derive.models.validation import natural

from . import primitives
from .stable_logs import elementary, log_complement, solve_for, stable, stable_log
from .standard_form import ETA, FIRST_SHAPE, POSITIVE, REAL, Standard, free_symbol
from .straight_line import Program

TIME, LOG_TIME, LOG_UPPER, COUNT = sp.symbols("t log_t log_upper weight")
ROW_INPUTS = (TIME, LOG_TIME, LOG_UPPER, COUNT)

# Names that a shape may not take in generated code.
_TAKEN = re.compile(
    r"(log_|free|[cxs]\d|shape\d).*|[iut]|eta|rate\w*|exposure|before|weight|time|count|local|out"
    r"|spans|given|rows|stride|hazard|low|high|moved|turn|range|load|save|splat|total|any_of|sqrt"
    r"|exp|log|a?(sin|cos|tan)|root_step|sums|columns|WIDTH|u_\w+|inf|nan"
)


@dataclass(frozen=True)
class Sums:
    """Terms to be summed over spans of rows, with their first and second derivatives.

    `locals` maps a position among the local scalars to its symbol. Each span maps (a, b) to the
    derivative in locals a and b, where -1 stands for no differentiation.
    """

    program: Program
    locals: dict[int, sp.Symbol]
    spans: list[tuple[str, dict[tuple[int, int], sp.Expr]]]


@dataclass(frozen=True)
class Columns:
    """Values computed for each row from that row's inputs.

    With `at_root`, the outputs state an equation in u, and the one result is `at_root` there.
    """

    program: Program
    inputs: list[sp.Symbol]
    outputs: dict[str, sp.Expr]
    at_root: sp.Expr | None = None


class Likelihood:
    """The log survival, log distribution function and log density at time scale 1."""

    def __init__(self, standard: Standard) -> None:
        self.standard = standard
        formula = elementary(standard.distribution.name, standard.formula)
        stated, other = stable_log(formula), log_complement(formula)
        is_survival = standard.is_survival
        self.log_survival, self.log_cdf = (stated, other) if is_survival else (other, stated)
        slope = sp.factor_terms(stated.diff(t))
        self.log_density = stated + stable_log(-slope if is_survival else slope)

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

    def _flat(
        self, program: Program, expr: sp.Expr, exposure: sp.Expr, log_exposure: sp.Expr
    ) -> sp.Expr:
        changes = {sp.log(t): log_exposure, t: exposure}
        shapes = zip(self.standard.shapes.items(), self.names, self.frees, strict=True)
        for (symbol, bounds), name, free in shapes:
            value = natural(free, bounds)
            if bounds == POSITIVE:
                changes[sp.log(symbol)] = free
            else:
                value = program.flatten(value)
            changes[symbol] = program.define(value, name)
        return program.flatten(_replace(expr, changes))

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
        density = self._flat(program, self.log_density, exposure, u)
        failed = min(density - eta, density + u - LOG_TIME, key=sp.count_ops)
        running = self._flat(program, self.log_survival, exposure, u)
        return self._sums(program, [ETA] * scaled, {"failures": failed, "survivors": running})

    def later_step(self) -> Sums:
        """The same in a later step: t counts from its start, where the exposure was `before`."""
        program, before = Program(ROW_INPUTS), sp.Symbol("before")
        exposure = program.define(before + TIME * program.define(sp.exp(-ETA), "rate"), "exposure")
        u = program.define(sp.log(exposure), "u")
        failed = self._flat(program, self.log_density, exposure, u) - ETA
        running = self._flat(program, self.log_survival, exposure, u)
        return self._sums(program, [ETA, before], {"failures": failed, "survivors": running})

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
        s_lower, s_upper = (self._flat(program, self.log_survival, *end) for end in ends)
        f_lower, f_upper = (self._flat(program, self.log_cdf, *end) for end in ends)
        forms = {
            "failures before the first inspection": f_upper,
            "left": f_upper + program.flatten(primitives.log1mexp(f_lower - f_upper)),
            "right": s_lower + program.flatten(primitives.log1mexp(s_upper - s_lower)),
        }
        routine = self._sums(program, rates, forms)
        (_, left), (_, right), side = *routine.spans[1:], program.define(s_upper)
        between = {
            key: program.define(
                primitives.by_tail(side, program.define(left[key]), program.define(right[key]))
            )
            for key in left
        }
        return Sums(program, routine.locals, [routine.spans[0], ("failures between two", between)])

    @cached_property
    def standard_variable(self) -> sp.Expr:
        """The rising function of exposure that the formula is written in: z, as in Phi(z)."""
        found, expr = sp.log(t), self.log_survival
        while len(parts := [arg for arg in expr.args if arg.has(t)]) == 1:
            if expr.is_Function and parts[0] not in (t, -t):
                found = parts[0]
            expr = parts[0]
        plain = not found.atoms(sp.Function) - found.atoms(sp.log, sp.exp)
        slope = found.diff(t).subs(dict.fromkeys(found.free_symbols, sp.Rational(7, 10)))
        return sp.sign(slope) * found if plain and slope.is_nonzero else sp.log(t)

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
        log_hazard = self.log_density - self.log_survival
        for name, expr in {"log survival": self.log_survival, "log hazard": log_hazard}.items():
            outputs[name] = value = self._flat(program, expr, exposure, inputs[0])
            outputs |= {f"d {name} / d {v}": program.derivative(value, v) for v in inputs}
        return Columns(program, inputs, outputs)

    def quantile(self) -> Columns:
        """The exposure at a cumulative hazard; with no closed form, an equation in its log u."""
        hazard, u = sp.Symbol("hazard", positive=True), sp.Symbol("u")
        inputs = [hazard, *self.frees]
        program = Program([*inputs, u])
        closed = solve_for(t, self.log_survival, -hazard)
        if closed is not None:
            return Columns(program, inputs, {"exposure": self._flat(program, closed, t, u)})
        exposure = program.define(sp.exp(u), "exposure")
        value = self._flat(program, self.log_survival, exposure, u)
        outputs = {"hazard": hazard, "log survival": value, "slope": program.derivative(value, u)}
        return Columns(program, inputs, outputs, exposure)


def reported_derivatives(value: sp.Expr, shapes: int) -> Sums:
    """A reported parameter, with its derivatives in the local scalars."""
    program = Program([])
    variables = {0: ETA} | {FIRST_SHAPE + index: free_symbol(index) for index in range(shapes)}
    derivatives = _second_order(program, program.flatten(stable(value)), variables)
    return Sums(program, variables, [("", derivatives)])


def _replace(expr: sp.Expr, changes: dict[sp.Expr, sp.Expr]) -> sp.Expr:
    """As `xreplace`, but functions stay as they are: their forms were chosen with care."""
    if expr in changes:
        return changes[expr]
    if expr.is_Atom:
        return expr
    args = [_replace(arg, changes) for arg in expr.args]
    keep = expr.is_Function and not args[0].is_number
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
