"""A user's distribution, for timing its derivation and compilation."""

import sympy as sp

import altkit as ak

t, mean, shape = sp.symbols("t mu lambda", positive=True)
root = sp.sqrt(shape / t)


def normal(z: sp.Expr) -> sp.Expr:
    return (1 + sp.erf(z / sp.sqrt(2))) / 2


wald = ak.Distribution(
    "wald",
    cdf=normal(root * (t / mean - 1)) + sp.exp(2 * shape / mean) * normal(-root * (t / mean + 1)),
    parameters={mean: "positive", shape: "positive"},
)
