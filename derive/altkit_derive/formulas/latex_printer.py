"""Print formulas as LaTeX whose lines fit the page."""

import unicodedata
from collections.abc import Iterable, Mapping
from functools import lru_cache

import sympy as sp
from sympy.printing.latex import LatexPrinter

from .shorthand import failed, removed

# Widths are in letters of about 6 pt. The text of a plain article is 345 pt wide.
LINE = 45


@lru_cache(maxsize=4096)
def width(expr: sp.Expr) -> float:
    """About how wide an expression prints."""
    if expr.is_Symbol:
        return 1.8 if isinstance(expr, sp.Dummy) else 1.5
    if expr.is_Atom:
        return float(len(str(expr)))
    if isinstance(expr, sp.Integral):
        return width(expr.function) + 4 + 0.7 * max(map(width, expr.limits[0]))
    if expr.is_Add:
        return sum(map(width, expr.args)) + 2 * (len(expr.args) - 1)
    top, bottom = sp.fraction(expr, exact=True) if expr.is_Mul or expr.is_Pow else (expr, 1)
    if bottom != 1:
        return max(width(top), width(bottom)) + 0.5
    if expr.is_Mul:
        return sum(width(part) + 2 * part.is_Add for part in expr.args if part != -1)
    base, power = expr.as_base_exp()
    if base != expr:
        return width(base) + 2 * bool(base.args) + 0.7 * width(power)
    return len(type(expr).__name__) + 1.5 + sum(map(width, expr.args))


class Printer(LatexPrinter):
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
        return self.ordered_terms(expr)

    def ordered_terms(self, expr: sp.Expr) -> list[sp.Expr]:
        """Positive terms first. Sorting by the printed form keeps the output repeatable."""
        terms = sp.Add.make_args(expr)
        return sorted(
            terms, key=lambda e: (e.could_extract_minus_sign(), not e.is_number, self._print(e))
        )

    def _print_Mul(self, expr: sp.Expr) -> str:
        factors = sorted(
            sp.Mul.make_args(expr),
            key=lambda e: (
                not e.is_number,
                e not in (failed, 1 - failed, removed),
                e.is_Add,
                e.is_Function,
            ),
        )
        return str(super()._print_Mul(sp.Mul(*factors, evaluate=False)))


def row(left: str, expr: sp.Expr, printer: Printer, summed_to: str = "") -> str:
    """One equation, broken between its terms."""
    terms = printer.ordered_terms(expr)
    lines, room = [""], LINE - 5.0
    for term in terms:
        negative = term.could_extract_minus_sign()
        if lines[-1] and width(term) + 2 > room:
            lines, room = [*lines, ""], LINE
        sign = " - " if negative else "" if term is terms[0] else " + "
        lines[-1] += sign + printer.doprint(_with_decimals(-term if negative else term))
        room -= width(term) + 2
    right = " \\\\*\n&\\qquad{}".join(lines).strip()
    if summed_to and expr != 0:
        bracket = len(terms) > 1 or right.startswith("-")
        right = f"\\sum_{{i=1}}^{{{summed_to}}} " + (
            f"\\biggl[{right}\\biggr]" if bracket else right
        )
    return f"{left} &= {right}"


def _with_decimals(expr: sp.Expr) -> sp.Expr:
    """Show a constant such as 273.15 as it was typed."""
    typed = (x for x in expr.atoms(sp.Rational) if x.q > 4 and 10**8 % x.q == 0)
    return expr.xreplace({number: sp.Float(number) for number in typed})


def display(rows: Iterable[str]) -> str:
    return "\\begin{align*}\n" + " \\\\\n".join(rows) + "\n\\end{align*}"


def as_text(name: str) -> str:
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
