"""A made-up paper on the Chen distribution under type I censoring, with one planted slip."""

import sympy as sp

import altkit as ak

t, t_c, lam, gamma, i, r, n = sp.symbols("t t_c lambda gamma i r n")
survival = sp.exp(lam * (1 - sp.exp(t**gamma)))
chen = ak.Distribution("chen", survival=survival, parameters={lam: "positive", gamma: "positive"})
paper = ak.Paper("A worked example", chen, fixed={"intercept": 0})

t_i = sp.IndexedBase("t")[i]
paper.formula("(1)", "hazard", lam * gamma * t ** (gamma - 1) * sp.exp(t**gamma))
paper.formula("(2)", ("score", lam), r / lam + sp.Sum(1 - sp.exp(t_i**gamma), (i, 1, n)))
paper.formula("(3)", ("hessian", lam, gamma), -sp.Sum(t_i**gamma * sp.exp(t_i**gamma), (i, 1, n)))
paper.formula("(4)", ("expected_information", lam, lam), n * (1 - survival.subs(t, t_c)) / lam**2)


def study(n):
    values = {"intercept": 0, "lambda": 0.3, "gamma": 0.7}
    return ak.Study(chen, values, [{"units": n, "steps": [{"until_time": 2}]}], fixed=["intercept"])


TABLE = """
n, parameter, Mean, MSE
50, lambda, 0.3044, 0.00345
50, gamma, 0.7073, 0.01113
100, lambda, 0.2994, 0.00172
100, gamma, 0.7082, 0.00549
"""
paper.table("Table 1", TABLE, study, replicates=1000)
