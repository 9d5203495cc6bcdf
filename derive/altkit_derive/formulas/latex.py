"""A log-likelihood, its derivatives and its information, as LaTeX that needs only amsmath."""

from collections.abc import Callable, Mapping
from itertools import count

import sympy as sp

from altkit_derive.models import statements
from altkit_derive.models.statements import DefinitionError

from . import shorthand as short
from .derivation import AnyModel, likelihood
from .expectation import check_regular
from .latex_printer import LINE, Printer, as_text, display, row, width
from .likelihood import Likelihood
from .notation import Notation
from .shorthand import LOG_HAZARD, LOG_SURVIVAL, LOGLIK, Key, Shorthand

_GREEK = "alpha beta gamma epsilon zeta eta theta kappa lambda mu nu xi rho sigma phi chi psi omega"
_LETTERS = "ABCDEFGHJKLMNPQTUVWYZ"
_COUNTS = {"time": "", "failure": "r", "progressive": "r", "inspected": "dm"}  # their letters
_SUBJECTS = {LOGLIK: r"\ell", LOG_SURVIVAL: r"\log S_{i}", LOG_HAZARD: r"\log h_{i}"}
_PREAMBLE = "\\documentclass{article}\n\\usepackage{amsmath}\n\\begin{document}"

_EXACT_TIMES = (
    r"Unit $i$ of $n$ fails at time $t_i$ ($\delta_i = 1$) or is censored then ($\delta_i = 0$)."
)
_WATCHES = {
    "time": _EXACT_TIMES,
    "failure": _EXACT_TIMES,
    "progressive": "Failure $i$ of $r$ comes at time $t_i$, and $R_i$ survivors are removed then.",
    "inspected": "Inspection $i$ of $m$ is at time $t_i$. It finds $d_i$ new failures, and $R_i$\n"
    "survivors are removed then; at the last, all are.",
}
# How the test ends, and the mean number at risk.
_AT_RISK = {
    "time": ("until the time $t_c$", r"n S(t)"),
    "failure": (
        "until $r$ have failed",
        r"n \sum_{j=0}^{r-1} \binom{n-1}{j} \bigl(1 - S(t)\bigr)^{j} S(t)^{n-j}",
    ),
    "progressive": (
        r"under these removals, so that $n_j = \sum_{l=j}^{r} (R_l + 1)$ face failure $j$",
        r"\sum_{i=1}^{r} \sum_{j=1}^{i} \frac{\prod_{l \le i} n_l}"
        r"{\prod_{l \le i,\, l \ne j} (n_l - n_j)} S(t)^{n_j}",
    ),
}
_INSPECTED = r"""With $S_0 = 1$ and $\pi_i = S_{i-1} - S_i$, the gradient in the parameters gives
\begin{align*}
\nabla S_i &= S_i \nabla \log S_i \\
\nabla^2 S_i &= S_i \bigl[\nabla^2 \log S_i + (\nabla \log S_i)(\nabla \log S_i)^{\top}\bigr]
\end{align*}
The log-likelihood, the score and the Hessian, whose negative is the observed information, are
\begin{align*}
\ell &= \sum_{i=1}^{m} \bigl[d_i \log \pi_i + R_i \log S_i\bigr] \\
\nabla \ell &= \sum_{i=1}^{m} \biggl[d_i \frac{\nabla \pi_i}{\pi_i} + R_i \nabla \log S_i\biggr] \\
\nabla^2 \ell &= \sum_{i=1}^{m} \biggl[d_i \frac{\nabla^2 \pi_i}{\pi_i}
- d_i \frac{(\nabla \pi_i)(\nabla \pi_i)^{\top}}{\pi_i^2} + R_i \nabla^2 \log S_i\biggr]
\end{align*}
Let $n$ units share their stresses, with none removed before the end, and let $\pi_{m+1} = S_m$.
Their expected information, which adds up over such groups, is
\begin{align*}
\mathcal{I} &= n \sum_{i=1}^{m+1} \frac{(\nabla \pi_i)(\nabla \pi_i)^{\top}}{\pi_i}
\end{align*}"""


def latex(
    model: AnyModel,
    *,
    design: str | None = None,
    standalone: bool = False,
    fixed: Mapping[str, float] | None = None,
    censoring: str = "time",
) -> str:
    """Typeset the log-likelihood, the score, the Hessian and the expected information.

    The result is a fragment for a paper, or with `standalone` a whole document.
    design: "constant", "step", "palt" or "two_groups", if not the model's own.
    fixed: parameters to hold at given values, as in a fit.
    censoring: "time", "failure", "progressive" or "inspected".
    """
    derived = likelihood(model, design, fixed)
    notation = Notation(derived, censoring)
    entries = short.shorthand(derived, censoring, width, LINE - 2)
    names = _symbol_names(derived, censoring, entries)
    printer, last = Printer(names), "r" if censoring == "progressive" else "n"

    def block(wanted: Callable[[str, int], bool]) -> str:
        return display(
            row(_left(key, names), term, printer, last if key[0] == LOGLIK else "")
            for key, term in entries.entries.items()
            if wanted(key[0], len(key[1]))
        )

    blocks = [_legend(derived, censoring, names)]
    if entries.definitions:
        rows = (row(names[name], value, printer) for name, value in entries.definitions.items())
        blocks += ["Write", display(rows)]
    if censoring == "inspected":
        blocks += ["The survival $S_i$ at time $t_i$ has", block(lambda *_: True), _INSPECTED]
    else:
        hessian = "The Hessian, whose negative is the observed information, is"
        for order, words in enumerate(["The log-likelihood is", "The score is", hessian]):
            blocks += [words, block(lambda *key, order=order: key == (LOGLIK, order))]
        blocks += ["The survival $S$ and the hazard $h$ at the time $t = t_i$ have"]
        blocks += [block(lambda subject, _: subject != LOGLIK), _expected(notation)]
    body = "\n".join(["\\begingroup\\allowdisplaybreaks", *blocks, "\\endgroup"])
    return f"{_PREAMBLE}\n{body}\n\\end{{document}}\n" if standalone else body + "\n"


def _expected(notation: Notation) -> str:
    model, censoring = notation.model, notation.censoring
    try:
        check_regular(notation, *model.parameters)
    except DefinitionError:
        why = "may never end" if model.defective and censoring != "time" else ""
        why = why or "has a support that moves with the parameters"
        return f"No expected information is given, as this test {why}."
    until, at_risk = _AT_RISK[censoring]
    bounded = any(stage.low not in (0, model.tau) for stage in model.stages.values())
    low, high = r"-\infty" if model.whole_line else "0", "t_c" if censoring == "time" else r"\infty"
    bounded |= model.first.high != sp.oo
    outer = r"(\nabla \log h)(\nabla \log h)^{\top}"
    rows = [rf"\bar{{n}}(t) &= {at_risk}"]
    rows += [rf"\mathcal{{I}} &= \int_{{{low}}}^{{{high}}} {outer}\, \bar{{n}}(t)\, h(t)\, dt"]
    inside = "Only times inside the support count.\n" if bounded else ""
    return (
        f"Let $n$ units share their stresses, and run {until}.\n{inside}"
        "With $\\nabla$ for the gradient in the parameters, their mean number at risk and their\n"
        f"expected information, which adds up over such groups, are\n{display(rows)}"
    )


def _left(key: Key, names: Mapping[sp.Symbol, str]) -> str:
    subject, order = _SUBJECTS[key[0]], key[1]
    if not order:
        return subject
    below = "\\,".join(f"\\partial {names[p]}" for p in dict.fromkeys(order))
    if len(order) == 1:
        return f"\\frac{{\\partial {subject}}}{{{below}}}"
    if order[0] == order[1]:
        below += "^2"
    return f"\\frac{{\\partial^2 {subject}}}{{{below}}}"


def _symbol_names(model: Likelihood, censoring: str, entries: Shorthand) -> dict[sp.Symbol, str]:
    """A parameter keeps a name that is a letter. No other name of a user's enters a formula."""
    per_unit = {model.t: "t_{i}", short.time_before: "t_{1i}", short.time_after: "t_{2i}"}
    per_unit |= {short.failed: "\\delta_{i}", short.after: "I_{i}", short.removed: "R_{i}"}
    columns = list(dict.fromkeys(model.stresses.values()))
    for position, (stress, column) in enumerate(model.stresses.items()):
        which = f"{columns.index(column) + 1}," if len(columns) > 1 else ""
        step = f"{position % 2 + 1}," if model.design == "step" else ""
        per_unit[stress] = f"x_{{{which}{step}i}}"
    names = {model.tau: "\\tau", statements.c_star: "c_{*}"}
    kept = {name: f"\\{name}" for name in _GREEK.split()}
    kept |= {name: name for name in "abcdkmpqrsuvw" if name not in _COUNTS[censoring]}
    taken = [p.name for p in model.parameters]
    spare = next((name for name in ("theta", "psi", "xi") if name not in taken), "vartheta")
    for position, p in enumerate(model.parameters, 1):
        names[p] = kept.get(p.name, f"\\{spare}_{{{position}}}")
    letters = (letter + "'" * primes for primes in count() for letter in _LETTERS)
    numbers = count(1)
    integrals = sp.Tuple(*entries.definitions.values()).atoms(sp.Integral)
    inside = {integral.variables[0] for integral in integrals}  # and the names that depend on it
    names |= dict.fromkeys(inside, "y")
    for name, value in entries.definitions.items():
        argument = "(y)" if value.has(*inside) and not isinstance(value, sp.Integral) else ""
        inside |= {name} if argument else set()
        if name in model.covariates:
            per_unit[name] = f"g_{{{next(numbers)},i}}"
        elif value.has(*per_unit):
            per_unit[name] = f"{{{next(letters)}}}_{{i}}{argument}"
        else:
            names[name] = f"{{{next(letters)}}}{argument}"
    return names | per_unit


def _legend(model: Likelihood, censoring: str, names: Mapping[sp.Symbol, str]) -> str:
    sentences = [f"\\noindent The model is {as_text(model.name)}.", _WATCHES[censoring]]
    sentences += [
        f"{as_text(p.name)} is held at {float(value):.15g}." for p, value in model.fixed.items()
    ]
    if model.on_hazard:
        sentences.append("Stress acts on the hazard.")
    if model.switches:
        sentences += [
            "The stress changes at time $\\tau$; $t_{1i} = \\min(t_i, \\tau)$,",
            "$t_{2i} = t_i - t_{1i}$, and $I_i$ is 1 if $t_i > \\tau$ and 0 otherwise.",
        ]
    elif model.design == "two_groups":
        sentences += ["$I_i$ is 1 in the accelerated group and 0 in the other;"]
        sentences += ["$t_{2i} = I_i t_i$, and $t_{1i} = t_i - t_{2i}$."]
    if censoring in ("progressive", "inspected"):
        sentences.append("The sums are for one group of units, and add up over the groups.")
    steps = (" in step 1", " in step 2") if model.design == "step" else ("", "")
    for position, (stress, column) in enumerate(model.stresses.items()):
        sentences.append(f"${names[stress]}$ is {as_text(column)}{steps[position % 2]}.")
    if statements.c_star in model.ranges:
        sentences.append("$c_{*}$ is the geometric mean stress over all units.")
    for p in model.parameters:
        role = "coefficient of" if p.name in model.stresses.values() else "parameter"
        if "_" in names[p]:
            sentences.append(f"${names[p]}$ is the {role} {as_text(p.name)}.")
    # Names cannot be hyphenated, so a justified paragraph would run into the margin.
    return "\\begin{flushleft}\n" + "\n".join(sentences) + "\n\\end{flushleft}"
