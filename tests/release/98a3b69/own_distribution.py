"""The Chen distribution, whose hazard can take the shape of a bathtub."""

import sympy as sp

import altkit as ak

t, lam, gamma = sp.symbols("t lambda gamma")

chen = ak.Distribution(
    "chen",
    survival=sp.exp(lam * (1 - sp.exp(t**gamma))),
    parameters={lam: "positive", gamma: "positive"},
)
