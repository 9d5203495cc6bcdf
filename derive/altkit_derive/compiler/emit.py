"""Print routines as Numba source."""

from collections.abc import Iterable, Sequence

import sympy as sp
from sympy.printing.precedence import PRECEDENCE
from sympy.printing.str import StrPrinter

from altkit_lanes.local_scalars import FIRST_SHAPE, MAX_LOCALS

from .derivatives import COUNT, LOG_EXPOSURE, LOG_TIME, LOG_UPPER, TIME, Columns, Sums
from .straight_line import Program, Statement

_SUMS = (
    "(local: Reals, time: Reals, log_time: Reals, count: Reals, spans: Spans, out: Reals) -> None:"
)
_COLUMNS = "(given: Reals, rows: int, stride: int, out: Reals) -> None:"

# Lanes past the end repeat a real row, so that they stay finite, and carry no weight.
_LOADS = {
    TIME: "load(time, i, {stop}, time[{first}])",
    LOG_TIME: "load(log_time, i, {stop}, log_time[{first}])",
    LOG_EXPOSURE: "load(log_time, i, {stop}, log_time[{first}])",
    LOG_UPPER: "load(time, i, {stop}, time[{first}])",
    COUNT: "load(count, i, {stop}, 0.0)",
}


class Printer(StrPrinter):
    """Python source. Temporaries are numbered in the order in which they first appear."""

    def __init__(self, program: Program | None = None) -> None:
        super().__init__({"order": "lex"})
        self.program = program
        self.numbers: dict[str, dict[sp.Symbol, int]] = {"c": {}, "x": {}}

    def _print(self, expr: object, **settings: object) -> str:
        if isinstance(expr, sp.Expr) and expr.is_number and not expr.is_Integer:
            return repr(float(expr.evalf(30)))
        return str(super()._print(expr, **settings))

    def _print_Symbol(self, symbol: sp.Symbol) -> str:
        if self.program is None or not symbol.name.startswith("_"):
            return str(symbol.name)
        letter = "x" if self.program.per_row(symbol) else "c"
        seen = self.numbers[letter]
        return f"{letter}{seen.setdefault(symbol, len(seen))}"

    def _print_Mul(self, expr: sp.Mul) -> str:
        number = sp.Mul(*(arg for arg in expr.args if arg.is_number))
        factors = sorted((arg for arg in expr.args if not arg.is_number), key=sp.default_sort_key)
        parts = [self.parenthesize(factor, PRECEDENCE["Mul"], strict=True) for factor in factors]
        lead = {1: "", -1: "-"}.get(number, f"{self._print(number)}*")
        return lead + "*".join(parts)

    def _print_Pow(self, expr: sp.Pow, rational: bool = False) -> str:
        base = self.parenthesize(expr.base, PRECEDENCE["Pow"])
        if expr.exp == sp.S.Half:
            return f"sqrt({self._print(expr.base)})"
        if not expr.exp.is_Integer:
            return f"{base}**({self._print(expr.exp)})"
        product = "*".join([base] * abs(int(expr.exp)))
        product = product if abs(expr.exp) == 1 else f"({product})"
        return product if expr.exp > 0 else f"(1/{product})"

    def lines(self, statements: Iterable[Statement]) -> list[str]:
        return [f"{self.doprint(name)} = {self.doprint(body)}" for name, body in statements]


def _indent(lines: Iterable[str]) -> list[str]:
    return [f"    {line}" if line else line for line in lines]


def _position(a: int, b: int) -> int:
    """Where a derivative goes: a lower triangle, whose first column holds value and gradient."""
    return (a + 1) * (a + 2) // 2 + b + 1


def _cost(program: Program, summands: Sequence[sp.Expr]) -> int:
    statements, results = program.schedule(summands)
    bodies = [body for name, body in statements if program.per_row(name)]
    return int(sp.count_ops(bodies + results)) + len(summands)


def _accumulators(
    program: Program, outputs: list[sp.Expr]
) -> tuple[list[sp.Expr], list[list[sp.Expr]]]:
    """What to sum over rows, and each output's coefficients: the cheaper of two ways."""
    direct = list(dict.fromkeys(output for output in outputs if output != 0))
    ways = [
        program.as_moments(outputs),
        (direct, [[sp.Integer(output == d) for d in direct] for output in outputs]),
    ]
    return min(ways, key=lambda way: _cost(program, [COUNT * term for term in way[0]]))


def _finish(
    routine: Sums, printer: Printer, totals: dict[tuple[int, int], sp.Expr], value: str
) -> list[str]:
    lines = []
    for (a, b), expr in totals.items():
        over = " ".join(f"d {routine.locals[i]}" for i in (a, b) if i >= 0)
        meaning = f"{'d2' if b >= 0 else 'd'} / {over}" if over else "value"
        result = value.format(printer.doprint(expr))
        lines.append(f"out[{_position(a, b)}] = {result}  # {meaning}")
    return lines


def _reads(routine: Sums, body: Iterable[sp.Expr]) -> list[str]:
    used = set().union(*(expr.free_symbols for expr in body))
    return [f"{s} = splat(local[{index}])" for index, s in routine.locals.items() if s in used]


def _needed(statements: list[Statement], results: list[sp.Expr]) -> list[Statement]:
    wanted, kept = set().union(*(result.free_symbols for result in results)), []
    for symbol, body in reversed(statements):
        if symbol in wanted:
            kept.append((symbol, body))
            wanted |= body.free_symbols
    return kept[::-1]


def _loop(
    printer: Printer,
    span: tuple[int, int],
    title: str,
    statements: list[Statement],
    results: list[sp.Expr],
) -> list[str]:
    """The head of a loop between two of the `spans`, and all the work for its results."""
    ends = {"first": f"spans[{span[0]}]", "stop": f"spans[{span[1]}]"}
    work = [*results, *(body for _, body in statements)]
    loads = [s for s in _LOADS if s not in dict(statements) and any(e.has(s) for e in work)]
    return [
        "for i in range({first}, {stop}, WIDTH):  # ".format(**ends) + title,
        *_indent(f"{s} = {_LOADS[s].format(**ends)}" for s in loads),
        *_indent(printer.lines(statements)),
    ]


def sums(name: str, summary: str, routine: Sums) -> str:
    """A kernel that sums each of its two terms over that term's span of rows."""
    program, printer = routine.program, Printer(routine.program)
    once: dict[sp.Symbol, sp.Expr] = {}
    totals = dict.fromkeys(routine.spans[0][1], sp.S.Zero)
    loops, count = [], 0
    for title, derivatives in routine.spans:
        summands, coefficients = _accumulators(program, list(derivatives.values()))
        names = sp.symbols(f"s{count}:{count + len(summands)}")
        count += len(summands)
        for key, row in zip(derivatives, coefficients, strict=True):
            totals[key] += sum(c * s for c, s in zip(row, names, strict=True))
        statements, results = program.schedule([COUNT * summand for summand in summands])
        once |= {s: body for s, body in statements if not program.per_row(s)}
        loops.append((title, names, [s for s in statements if s[0] not in once], results))
    # With several shapes, huge terms may cancel far out, and a search would climb their rounding.
    guarded = sum(a >= FIRST_SHAPE for a in routine.locals) > 1
    size = sp.Add(*map(sp.Function("fabs"), sp.Add.make_args(totals[-1, -1])))
    last, combined = program.schedule([*totals.values(), size] if guarded else [*totals.values()])
    after = [(s, body) for s, body in last if s not in once]

    # The caller has each shape's exponential at hand, from one call for all its blocks.
    given = {sp.exp(s): MAX_LOCALS + a for a, s in routine.locals.items() if a >= FIRST_SHAPE}
    lines = [
        f"{printer.doprint(s)} = splat(local[{given[body]}])  # {body}"
        if body in given
        else printer.lines([(s, body)])[0]
        for s, body in once.items()
    ]
    everything = [body for body in once.values() if body not in given]
    everything += [*combined, *(body for _, body in after)]
    # The processor overlaps the turns of two short loops better than those of one long one.
    ahead = _needed(loops[0][2], [LOG_EXPOSURE]) if routine.spare else []
    if ahead:
        lines += ["", *_loop(printer, (0, 3), "log exposures, in place of log times", ahead, [])]
        lines += _indent([f"save(log_time, i, spans[3], {LOG_EXPOSURE})"])
    for index, (title, names, statements, results) in enumerate(loops):
        everything += [*results, *(body for _, body in statements)]
        if ahead:
            statements = _needed([s for s in statements if s[0] != LOG_EXPOSURE], results)
        lines += ["", f"{' = '.join(map(str, names))} = splat(0.0)"]
        lines += _loop(printer, (2 * index, 2 * index + 1), title, statements, results)
        lines += _indent(
            f"{s} += {printer.doprint(r)}" for s, r in zip(names, results, strict=True)
        )
    lines += ["", *printer.lines(after)]
    lines += _finish(routine, printer, dict(zip(totals, combined, strict=False)), "total({})")
    if guarded:
        lines.append(f"lost = total({printer.doprint(combined[-1])}) > 1e8 * (1 + abs(out[0]))")
        lines.append("out[0] = where(lost, nan, out[0])  # too few digits are left")
    body = [f'"""{summary}"""', *_reads(routine, everything), *lines]
    return "\n".join(["@sums", f"def {name}{_SUMS}", *_indent(body)])


def choice(name: str, summary: str, routines: dict[int, Sums]) -> str:
    """A kernel with no rows, that evaluates the routine whose number is spans[0]."""
    lines = [f'"""{summary}"""']
    for number, routine in routines.items():
        printer, derivatives = Printer(routine.program), routine.spans[0][1]
        statements, results = routine.program.schedule(list(derivatives.values()))
        totals = dict(zip(derivatives, results, strict=True))
        body = _reads(routine, [*results, *(expr for _, expr in statements)])
        body += printer.lines(statements) + _finish(routine, printer, totals, "total({}) / WIDTH")
        lines += [f"if spans[0] == {number}:", *_indent(body)]
    return "\n".join(["@sums", f"def {name}{_SUMS}", *_indent(lines)])


def columns(name: str, summary: str, routine: Columns) -> str:
    """A kernel that maps columns to columns. With `at_root`, it first finds a root in u."""
    printer = Printer(routine.program)
    statements, results = routine.program.schedule(list(routine.outputs.values()))
    last, found = routine.program.schedule([] if routine.at_root is None else [routine.at_root])
    work = [*results, *found, *(body for _, body in [*statements, *last])]

    def place(column: int) -> str:
        return f"{column} * stride + i, {column} * stride + rows" if column else "i, rows"

    lines = [
        f"{symbol} = load(given, {place(column)}, 1.0)"
        for column, symbol in enumerate(routine.inputs)
        if any(expr.has(symbol) for expr in work)
    ]
    steps = printer.lines(statements)
    values = [printer.doprint(result) for result in results]
    if found:
        steps += [
            "moved = moved if turn < 60 else splat(0.0)  # then halvings alone, which must end",
            f"u, low, high, moved = root_step(u, low, high, moved, {', '.join(values)})",
            "if not any_of(moved > 2e-11):",
            "    break",
        ]
        lines += ["u, low, high, moved = splat(0.0), splat(-700.0), splat(700.0), splat(1400.0)"]
        lines += ["for turn in range(200):", *_indent(steps)]
        lines += [*printer.lines(last), f"save(out, i, rows, {printer.doprint(found[0])})"]
    else:
        saves = enumerate(zip(routine.outputs, values, strict=True))
        lines += steps + [f"save(out, {place(c)}, {value})  # {what}" for c, (what, value) in saves]
    body = [f'"""{summary}"""', "for i in range(0, rows, WIDTH):", *_indent(lines)]
    return "\n".join(["@columns", f"def {name}{_COLUMNS}", *_indent(body)])
