"""Typeset formulas read as they were written."""

import re

import sympy as sp

from altkit._papers.mathml import as_mathml


def test_a_power_of_an_exponential_has_brackets():
    x, a = sp.symbols("x a")
    assert re.sub("<[^>]*>", "", as_mathml(sp.exp(x) ** a)) == "(&ExponentialE;x)a"
