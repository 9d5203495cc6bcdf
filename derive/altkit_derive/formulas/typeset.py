"""A model's log-likelihood, score and Hessian as LaTeX that needs only amsmath."""

import unicodedata
from collections.abc import Iterable, Mapping
from functools import lru_cache
from itertools import count

import sympy as sp
from sympy.printing.latex import LatexPrinter

from altkit_derive.models import statements

from .shorthand import Key, Shorthand, after, failed, shorthand, time_after, time_before
from .symbolic import AnyModel, Likelihood, likelihood

# Widths are in letters of about 6 pt. The text of a plain article is 345 pt wide.
_LINE = 45
_GREEK = "alpha beta gamma epsilon zeta eta kappa lambda mu nu xi rho sigma phi chi psi omega"
_LETTERS = "ABCDEFGHJKLMNPQRSTUVWYZ"
_PREAMBLE = "\\documentclass{article}\n\\usepackage{amsmath}\n\\begin{document}"


def latex(model: AnyModel, *, design: str | None = None, standalone: bool = False) -> str:
    """Typeset the log-likelihood, the score and the Hessian, for exact and right-censored times.

    The result is a fragment for a paper, or with `standalone` a whole document. `design` is
    "constant", "step" or "palt", if not the model's own.
    """
    derived = likelihood(model, design)
    short = shorthand(derived, _width, _LINE - 2)
    names = _symbol_names(derived, short)
    printer = _Printer(names)

    def entries(order: int) -> str:
        rows = (
            _row(_derivative(key, names), term, printer, summed=True)
            for key, term in short.entries.items()
            if len(key) == order
        )
        return _display(rows)

    blocks = [_legend(derived, names)]
    if short.definitions:
        rows = (_row(names[name], value, printer) for name, value in short.definitions.items())
        blocks += ["Write", _display(rows)]
    blocks += ["The log-likelihood is", entries(0), "The score is", entries(1)]
    blocks += ["The Hessian, whose negative is the observed information, is", entries(2)]
    body = "\n".join(["\\begingroup\\allowdisplaybreaks", *blocks, "\\endgroup"])
    return f"{_PREAMBLE}\n{body}\n\\end{{document}}\n" if standalone else body + "\n"


@lru_cache(maxsize=4096)
def _width(expr: sp.Expr) -> float:
    """About how wide an expression prints."""
    if expr.is_Symbol:
        return 1.8 if isinstance(expr, sp.Dummy) else 1.5
    if expr.is_Atom:
        return float(len(str(expr)))
    if expr.is_Add:
        return sum(map(_width, expr.args)) + 2 * (len(expr.args) - 1)
    top, bottom = sp.fraction(expr, exact=True) if expr.is_Mul or expr.is_Pow else (expr, 1)
    if bottom != 1:
        return max(_width(top), _width(bottom)) + 0.5
    if expr.is_Mul:
        return sum(_width(part) + 2 * part.is_Add for part in expr.args if part != -1)
    base, power = expr.as_base_exp()
    if base != expr:
        return _width(base) + 2 * bool(base.args) + 0.7 * _width(power)
    return len(type(expr).__name__) + 1.5 + sum(map(_width, expr.args))


class _Printer(LatexPrinter):
    def __init__(self, names: Mapping[sp.Symbol, str]) -> None:
        super().__init__({"order": "none"})
        self.names = names

    def _print_Symbol(self, expr: sp.Symbol, style: str = "plain") -> str:
        return self.names[expr]

    _print_Dummy = _print_Symbol

    def _print_log(self, expr: sp.Expr, exp: str | None = None) -> str:
        plain = str(super()._print_log(expr))
        return plain if exp is None else f"\\left({plain}\\right)^{{{exp}}}"

    def _as_ordered_terms(self, expr: sp.Expr, order: str | None = None) -> list[sp.Expr]:
        """Positive terms first. Sorting by the printed form keeps the output repeatable."""
        terms = sp.Add.make_args(expr)
        return sorted(
            terms, key=lambda e: (e.could_extract_minus_sign(), not e.is_number, self._print(e))
        )

    def _print_Mul(self, expr: sp.Expr) -> str:
        factors = sorted(
            sp.Mul.make_args(expr),
            key=lambda e: (not e.is_number, e not in (failed, 1 - failed), e.is_Add, e.is_Function),
        )
        return str(super()._print_Mul(sp.Mul(*factors, evaluate=False)))


def _row(left: str, expr: sp.Expr, printer: _Printer, summed: bool = False) -> str:
    """One equation, broken between its terms."""
    terms = printer._as_ordered_terms(expr)
    lines, room = [""], _LINE - 5.0
    for term in terms:
        negative = term.could_extract_minus_sign()
        if lines[-1] and _width(term) + 2 > room:
            lines, room = [*lines, ""], _LINE
        sign = " - " if negative else " + " * (term is not terms[0])
        lines[-1] += sign + printer.doprint(_with_decimals(-term if negative else term))
        room -= _width(term) + 2
    right = " \\\\*\n&\\qquad{}".join(lines).strip()
    if summed and expr != 0:
        bracket = len(terms) > 1 or right.startswith("-")
        right = "\\sum_{i=1}^{n} " + (f"\\biggl[{right}\\biggr]" if bracket else right)
    return f"{left} &= {right}"


def _with_decimals(expr: sp.Expr) -> sp.Expr:
    """Show a constant such as 273.15 as it was typed."""
    typed = (x for x in expr.atoms(sp.Rational) if x.q > 4 and 10**8 % x.q == 0)
    return expr.xreplace({number: sp.Float(number) for number in typed})


def _display(rows: Iterable[str]) -> str:
    return "\\begin{align*}\n" + " \\\\\n".join(rows) + "\n\\end{align*}"


def _derivative(key: Key, names: Mapping[sp.Symbol, str]) -> str:
    if not key:
        return "\\ell"
    below = "\\,".join(f"\\partial {names[p]}" for p in dict.fromkeys(key))
    if len(key) == 1:
        return f"\\frac{{\\partial \\ell}}{{{below}}}"
    return f"\\frac{{\\partial^2 \\ell}}{{{below}{'^2' * (key[0] == key[1])}}}"


def _symbol_names(model: Likelihood, short: Shorthand) -> dict[sp.Symbol, str]:
    """A parameter keeps a name that is a letter. No other name of a user's enters a formula."""
    per_unit = {model.t: "t_{i}", time_before: "t_{1i}", time_after: "t_{2i}"}
    per_unit |= {failed: "\\delta_{i}", after: "I_{i}"}
    columns = list(dict.fromkeys(model.stresses.values()))
    for position, (stress, column) in enumerate(model.stresses.items()):
        which = f"{columns.index(column) + 1}," * (len(columns) > 1)
        step = f"{position % 2 + 1}," * (model.design == "step")
        per_unit[stress] = f"x_{{{which}{step}i}}"
    names = {model.tau: "\\tau", statements.c_star: "c_{*}"}
    for position, p in enumerate(model.parameters, 1):
        if p.name in _GREEK.split():
            names[p] = f"\\{p.name}"
        else:
            names[p] = p.name if p.name in set("abcdkmpqrsuvw") else f"\\theta_{{{position}}}"
    letters = (letter + "'" * primes for primes in count() for letter in _LETTERS)
    numbers = count(1)
    for name, value in short.definitions.items():
        if name in model.covariates:
            per_unit[name] = f"g_{{{next(numbers)},i}}"
        elif value.has(*per_unit):
            per_unit[name] = f"{{{next(letters)}}}_{{i}}"
        else:
            names[name] = f"{{{next(letters)}}}"
    return names | per_unit


def _legend(model: Likelihood, names: Mapping[sp.Symbol, str]) -> str:
    sentences = [
        f"\\noindent The model is {_text(model.name)}.",
        "Unit $i$ of $n$ fails at time $t_i$ ($\\delta_i = 1$) or is censored then",
        "($\\delta_i = 0$).",
    ]
    if model.design != "constant":
        sentences += [
            "The stress changes at time $\\tau$; $t_{1i} = \\min(t_i, \\tau)$,",
            "$t_{2i} = t_i - t_{1i}$, and $I_i$ is 1 if $t_i > \\tau$ and 0 otherwise.",
        ]
    steps = (" in step 1", " in step 2") if model.design == "step" else ("", "")
    for position, (stress, column) in enumerate(model.stresses.items()):
        sentences.append(f"${names[stress]}$ is {_text(column)}{steps[position % 2]}.")
    if statements.c_star in model.ranges:
        sentences.append("$c_{*}$ is the geometric mean stress over all units.")
    for p in model.parameters:
        role = "coefficient of" if p.name in model.stresses.values() else "parameter"
        if names[p].startswith("\\theta"):
            sentences.append(f"${names[p]}$ is the {role} {_text(p.name)}.")
    # Names cannot be hyphenated, so a justified paragraph would run into the margin.
    return "\\begin{flushleft}\n" + "\n".join(sentences) + "\n\\end{flushleft}"


def _text(name: str) -> str:
    """A user's name as typewriter text, in which no character is a command."""

    def character(char: str) -> str:
        if char.isascii() and char.isprintable():
            return (
                char if char.isalnum() or char in " .,:;()=/+" else f"\\symbol{{{ord(char)}}}{{}}"
            )
        parts = unicodedata.normalize("NFD", char)
        base, mark = parts[0], parts[1:]
        accents = {"\u0300": "`", "\u0301": "'", "\u0302": "^", "\u0303": "~", "\u0308": '"'}
        if base.isascii() and base.isalpha() and mark in accents:
            return f"\\{accents[mark]}{base}"
        return "$^\\circ$" if char == "\N{DEGREE SIGN}" else f"(U+{ord(char):04X})\\allowbreak{{}}"

    pieces = ("".join(map(character, name[at : at + 24])) for at in range(0, len(name), 24))
    return "\\texttt{" + "\\allowbreak{}".join(pieces) + "}"
