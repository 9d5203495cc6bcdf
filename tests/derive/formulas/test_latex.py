"""The LaTeX is read back as a reader would read it, and compiled."""

import math
import os
import re
import shutil
import subprocess
import sys
from functools import cache
from itertools import combinations_with_replacement, product
from pathlib import Path

import mpmath
import pytest
import sympy as sp

from altkit_derive.formulas.derivation import AnyModel, GeneralModel, likelihood
from altkit_derive.formulas.latex import latex
from altkit_derive.formulas.latex_printer import LINE, width
from altkit_derive.formulas.numerics import Effort, evaluate
from altkit_derive.formulas.shorthand import LOG_SURVIVAL, shorthand
from altkit_derive.models import catalogue, relations
from altkit_derive.models.named_models import NAMED_MODELS
from altkit_derive.models.statements import Distribution, c_star

RELATIONS = {relation.name: relation for relation in relations.RELATIONS}
HEAT = {"temp_C": RELATIONS["arrhenius"]}
ODD = "<b>$x_1$ \\input{a} 100% #&^~ \N{DEGREE SIGN}C \u00e9 \u6e29\u5ea6\n" + "long" * 30

t, lam, gamma, odd = (sp.Symbol(name) for name in ("t", "lambda", "gamma", ODD))
own = Distribution(
    "chen_}{",
    survival=sp.exp(lam * (1 - sp.exp(t**gamma)) - odd * t),
    parameters={lam: "positive", gamma: "positive", odd: (0, 1)},
)
MODELS: dict[str, AnyModel] = {
    **{model.name: model.name for model in NAMED_MODELS},
    **{
        item.name: GeneralModel(item, HEAT)
        for item in catalogue.DISTRIBUTIONS
        if "gamma" not in item.name
    },
    "palt": GeneralModel(catalogue.loglogistic, design="palt"),
    "step": GeneralModel(
        catalogue.weibull,
        {"temp_F": RELATIONS["eyring_f"], "volts": RELATIONS["power"]},
        design="step",
        interactions=[("temp_F", "volts")],
    ),
    "on the shape": GeneralModel(catalogue.weibull, HEAT, parameter_relations={"shape": HEAT}),
    "on the hazard": GeneralModel(catalogue.lomax, HEAT, design="step", acts_on="hazard"),
    "defective": GeneralModel(catalogue.weibull, defective=True),
    "odd names": GeneralModel(own, {"$" + ODD: RELATIONS["linear"]}, has_intercept=False),
}
NAME = r"\{[A-Z]'*\}(?:_\{i\})?|(?:\\[a-z]+|[a-zIR])(?:_\{[^}]*\})?"


@cache
def typeset(name: str) -> str:
    return latex(MODELS[name])


def displays(source: str) -> list[list[list[str]]]:
    """The left and right side of each equation of each display."""
    blocks = re.findall(r"\\begin\{align\*\}\n(.*?)\n\\end", source, re.DOTALL)
    joined = (block.replace("\\\\*\n&\\qquad{}", "") for block in blocks)
    return [[row.split(" &= ") for row in block.split(" \\\\\n")] for block in joined]


def read(formula: str, values: dict[str, float]) -> float:
    """Evaluate the printed text itself, so that a fault of the printer shows too."""
    formula = re.sub(r"\\sum_\{i=1\}\^\{n\}|\\left|\\right|\\bigg[lr]|\\cdot", " ", formula)
    formula = formula.replace("\\operatorname{erfc}", "\\erfc").replace("}{", "},{")
    calls = {"\\log": math.log, "\\erfc": math.erfc, "\\sqrt": math.sqrt}
    known = {"e": math.e, "\\pi": math.pi, **values}
    tokens = re.findall(rf"{NAME}|[\d.]+|\S", formula)[::-1]

    def atom() -> float:
        token = tokens.pop()
        if token in "({[":
            value = total()
            assert tokens.pop() == ")}]"["({[".index(token)]
            return value
        if token == "\\frac":
            top = atom()
            assert tokens.pop() == ","
            return top / atom()
        if token in calls:
            return calls[token](atom())
        return known[token] if token in known else float(token)

    def total() -> float:
        terms = []
        while tokens and tokens[-1] not in ")}]":
            term = float(tokens.pop() + "1") if tokens[-1] in "+-" else 1.0
            assert tokens[-1] not in "+-"
            while tokens and tokens[-1] not in "+-)}]":
                factor = atom()
                term *= factor ** atom() if tokens[-1:] == ["^"] and tokens.pop() else factor
            terms.append(term)
        return math.fsum(terms)

    return total()


@pytest.mark.parametrize("name", MODELS)
def test_printed_formulas_are_the_true_derivatives(name: str) -> None:
    model, source = likelihood(MODELS[name]), typeset(name)
    *definitions, loglik, score, hessian, curves, _ = displays(source)
    point = {
        symbol: low + (high - low) * (0.17 + 0.618 * position) % (high - low)
        for position, (symbol, (low, high)) in enumerate(model.ranges.items())
    }
    point |= {model.t: 0.6, model.tau: 1.0}
    letters = [re.findall(r"\{\\partial (.*)\}$", left)[-1].split(" ")[-1] for left, _ in score]
    printed = dict(zip(letters, model.parameters, strict=True))
    printed |= zip(re.findall(r"\$(x_\{.*?\})\$ is", source), model.stresses, strict=True)
    if c_star in point:
        printed["c_{*}"] = c_star
    keys = [(), *zip(model.parameters), *combinations_with_replacement(model.parameters, 2)]

    for unit, term in model.terms.items():
        tau, late = point[model.tau], unit.endswith("_after")
        time = 1.3 * tau if late else 0.6 * tau
        values = {letter: point[symbol] for letter, symbol in printed.items()}
        values |= {"t_{i}": time, "t_{1i}": min(time, tau), "t_{2i}": max(time - tau, 0)}
        values |= {"\\delta_{i}": unit.startswith("failed"), "I_{i}": late}
        for left, right in definitions[0] if definitions else []:
            values[left] = read(right, values)

        others = [symbol for symbol in point if symbol not in model.parameters]
        function = sp.lambdify([*model.parameters, *others], term, "mpmath", dummify=True)
        data = [(point | {model.t: time})[symbol] for symbol in others]
        for key, (_, right) in zip(keys, loglik + score + hessian, strict=True):
            true = mpmath.diff(
                lambda *at, function=function, data=data: function(*at, *map(mpmath.mpf, data)),
                [point[p] for p in model.parameters],
                [key.count(p) for p in model.parameters],
            )
            assert read(right, values) == pytest.approx(float(true), rel=1e-9), (unit, key)
        # A failure's term is log S + log h, and a survivor's is log S.
        log_survival, log_hazard = (read(right, values) for _, right in curves[:2])
        whole = log_survival + unit.startswith("failed") * log_hazard
        assert whole == pytest.approx(read(loglik[0][1], values), rel=1e-9)


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="pdflatex is not installed")
def test_every_model_compiles_within_the_margins(tmp_path: Path) -> None:
    document = latex("weibull_geometric", standalone=True)
    fragments = "".join(f"\\clearpage\n{typeset(name)}" for name in MODELS)
    for design, censoring in product(
        ("palt", "two_groups"), ("failure", "progressive", "inspected")
    ):
        fragments += "\\clearpage\n" + latex(MODELS["palt"], design=design, censoring=censoring)
    fragments += "\\clearpage\n" + latex(GeneralModel(catalogue.generalised_gamma, HEAT))
    (tmp_path / "all.tex").write_text(
        document.replace("\\end{document}", fragments + "\\end{document}")
    )
    command = ["pdflatex", "-interaction=nonstopmode", "-halt-on-error", "all.tex"]
    run = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, errors="replace")
    assert run.returncode == 0, run.stdout[-2000:]
    assert "Overfull" not in run.stdout
    pages = re.search(r"\((\d+) pages", run.stdout)
    assert pages and int(pages[1]) <= 3 * (len(MODELS) + 7)


def test_a_users_names_stay_text() -> None:
    source = typeset("odd names")
    assert source.isascii()
    assert "\\input" not in source and "<b>" not in source and "%" not in source
    assert "\\partial \\lambda" in source and "\\partial \\gamma" in source


def test_the_output_is_the_same_in_every_process() -> None:
    script = "from altkit_derive.formulas.latex import latex; print(latex('logistic_palt'), end='')"
    environment = {**os.environ, "PYTHONHASHSEED": "1"}
    output = subprocess.check_output([sys.executable, "-c", script], env=environment, text=True)
    assert output == typeset("logistic_palt")


def test_a_fixed_parameter_is_gone_and_theta_is_kept() -> None:
    theta = sp.Symbol("theta")
    survival = (1 + theta * t / (1 + theta)) * sp.exp(-theta * t)
    lindley = GeneralModel(
        Distribution("lindley", survival=survival, parameters={theta: "positive"})
    )
    source = latex(lindley, fixed={"intercept": 0})
    assert [left for left, _ in displays(source)[-4]] == [r"\frac{\partial \ell}{\partial \theta}"]
    assert r"\int_{0}^{t_c}" in source and r"\theta_" not in source
    assert r"\psi_{1}$ is the parameter \texttt{intercept}" in latex(lindley)


def test_removals_and_inspections_in_two_groups() -> None:
    """An exponential life of rate 1, which runs 3 times as fast in the second group."""
    model = GeneralModel(catalogue.exponential, design="two_groups")
    values = {r"\theta_{1}": 3, "t_{1i}": 0, "t_{2i}": 0.7, "I_{i}": 1, "R_{i}": 4}

    def printed(censoring: str, place: int) -> list[float]:
        blocks = displays(
            latex(model, fixed={"intercept": 0}, censoring=censoring).split("With $S_0")[0]
        )
        return [read(right.replace("^{r}", "^{n}"), values) for _, right in blocks[place]]

    assert printed("progressive", -5) == pytest.approx([math.log(3) - 5 * 2.1])
    assert printed("progressive", -4) == pytest.approx([1 / 3 - 5 * 0.7])
    assert printed("inspected", -1) == pytest.approx([-2.1, -0.7, 0])


@pytest.mark.parametrize("name", ["gamma", "generalised_gamma"])
def test_names_inside_integrals(name: str) -> None:
    model = likelihood(GeneralModel(getattr(catalogue, name)))
    short = shorthand(model, "inspected", width, LINE - 2)
    point = {symbol: 0.6 + 0.2 * k for k, symbol in enumerate([*model.parameters, model.t])}
    for (subject, order), printed in short.entries.items():
        for letter, meaning in reversed(short.definitions.items()):
            printed = printed.xreplace({letter: meaning})
        true = model.first.log_survival.diff(*order) if order else model.first.log_survival
        found, expected = (evaluate(side, point, Effort(0, 32)) for side in (printed, true))
        assert subject == LOG_SURVIVAL and found == pytest.approx(expected, rel=1e-9)
