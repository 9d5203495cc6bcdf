"""Formulas as MathML, which browsers typeset with no script and no network."""

from xml.dom.minidom import Element

import sympy as sp
from markupsafe import Markup
from sympy.printing.mathml import MathMLPresentationPrinter


class _Printer(MathMLPresentationPrinter):
    def _print_Symbol(self, symbol: sp.Symbol, style: str = "plain") -> Element:
        # SymPy writes a name out as it is, tags and all.
        name = "".join(c if c.isalnum() or c == "_" else f"&#{ord(c)};" for c in symbol.name)
        return super()._print_Symbol(sp.Symbol(name), style)

    _print_Dummy = _print_Symbol

    def _print_Pow(self, power: sp.Pow) -> Element:
        """SymPy leaves out the brackets of (e^x)^a, which then reads as e^(x^a)."""
        if not isinstance(power.base, sp.exp):
            return super()._print_Pow(power)
        raised = self.dom.createElement("msup")
        raised.appendChild(self.parenthesize(power.base, 1000))
        raised.appendChild(self._print(power.exp))
        return raised

    def _print_Slip(self, slip: sp.Function) -> Element:
        """What was meant, marked."""
        row = self.dom.createElement("mrow")
        row.setAttribute("class", "repair")
        meant = slip.args[1]
        bracket = not meant.is_Matrix and (meant.is_Add or meant.could_extract_minus_sign())
        row.appendChild(self.parenthesize(meant, 1000) if bracket else self._print(meant))
        return row


def as_mathml(formula: sp.Basic) -> Markup:
    """A piece for each term of a sum, since a browser breaks lines only between pieces."""
    printer, pieces = _Printer(), []
    for place, term in enumerate(formula.as_ordered_terms() if _is_sum(formula) else [formula]):
        negative = _is_sum(formula) and term.could_extract_minus_sign()
        sign = "&#x2212;" if negative else "+" if place else ""
        form = "infix" if place else "prefix"
        body = printer.doprint(-term if negative else term).replace("<mo>-<", "<mo>&#x2212;<")
        opening = f'<mo form="{form}">{sign}</mo>' if sign else ""
        pieces.append(f'<math displaystyle="true">{opening}{body}</math>')
    return Markup("<wbr>".join(pieces))


def _is_sum(formula: sp.Basic) -> bool:
    return bool(formula.is_Add and not formula.is_Matrix)
