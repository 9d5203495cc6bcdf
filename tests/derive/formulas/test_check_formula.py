from itertools import combinations_with_replacement

import pytest
import sympy as sp
from sympy import Sum, exp, log

import altkit as ak
from altkit_derive.formulas.check import check_formula
from altkit_derive.formulas.derivation import GeneralModel, likelihood
from altkit_derive.formulas.entries import of_term
from altkit_derive.models import catalogue, relations
from altkit_derive.models.statements import DefinitionError, Distribution

RELATIONS = {relation.name: relation for relation in relations.RELATIONS}
HEAT = {"temp_C": RELATIONS["arrhenius"]}
WEIBULL = GeneralModel(catalogue.weibull, HEAT)

t, tau, t_c, stress, alpha, beta, lam = sp.symbols("t tau t_c stress alpha beta lambda")
intercept, energy, shape, x = sp.symbols("intercept temp_C shape x_temp_C")
i, j, n, r, n1 = sp.symbols("i j n r n1")
T, S, delta, after = map(sp.IndexedBase, ("t", "stress", "delta", "after"))

# fmt: off
# Srivastava and Mittal's Table 4.1.
USE = [0.825647, 1.27427, 3.52221, 1.68926, 3.63412, 2.67884, 0.509556, 0.876301, 0.928494,
    3.12768, 2.87813, 0.384488, 1.66669, 1.44316, 3.43329, 1.75242, 3.13934, 1.5005, 3.8933]
ACCELERATED = [3.92978, 4.48351, 3.98271, 4.72104, 5.0921, 4.26577, 4.56169, 4.84164, 4.27131,
    4.04944]
# Recomputed apart from this package: a point, then the log-likelihood, the score and the upper
# triangle of the Hessian there.
REFERENCE = {
    "inverse_weibull_palt": (
        {"lambda": 2.0, "alpha": 0.5, "beta": 1.5},
        [-78.3112636747, -3.39766914718, 47.7718606419, 5.09299738258, -8.90101153285,
         13.339645397, 0.346874497801, -162.982433858, -2.19506207146, -4.24100175287],
    ),
    "logistic_palt": (
        {"mu": 3.0, "sigma": 2.0, "beta": 3.5},
        [-66.3337231773, 0.699126450647, 5.49541536755, -2.86430507119, -1.69039027494,
         -2.74004746102, 0.467590574448, -12.8319998941, 3.74846789098, -1.20426630018],
    ),
    "burr_constant_stress": (
        {"v": 0.6, "p": 0.9, "alpha": 1.6, "beta": 30.0},
        [-47.6193374521, -8.33261230254, 1.00111450673, -1.56789810699, 0.0620710294407,
         -147.924808121, 0.965943083181, -23.6056928601, 0.773901227229, -4.46777023347,
         0.247903602883, -0.00022010681479, -2.734375, 0.137774377238, -0.00708790664149],
    ),
    "weibull_geometric": (
        {"alpha": 0.8, "lambda": 1.5, "beta": 2.5},
        [4.73931447644, 5.37348820722, -5.95090115302, 1.01844061505, -140.696510907,
         174.846566103, -1.4047606782, -272.48002437, 2.81298426761, -2.4646408072],
    ),
    "lomax_step_stress": (
        {"a": 0.5, "b": 0.2, "alpha": 1.5},
        [-17.6295823235, 0.734377030804, 1.00223109121, -0.360468565442, -3.28116747359,
         -8.63523043198, 3.09375081232, -28.090372039, 9.20089243648, -3.11111111111],
    ),
}
# fmt: on


def rows(unit: str, times: list[float], **data: float) -> list[tuple[str, dict[str, float]]]:
    return [(unit, {"t": time, **data}) for time in times]


def sample(name: str) -> list[tuple[str, dict[str, float]]]:
    if name.endswith("palt"):
        late = rows("failed_after", ACCELERATED, tau=max(USE))
        return rows("failed", USE) + late + rows("censored_after", [5.0921] * 7, tau=max(USE))
    if name == "lomax_step_stress":
        steps = {"tau": 1.5, "stress_1": 2, "stress_2": 4}
        early = rows("failed", [0.2, 0.7, 1.3], **steps)
        return early + rows("failed_after", [1.9, 3.4, 6, 21], **steps)
    levels = [(1, [3, 17, 60, 140], [185]), (1.5, [25, 700], [2000]), (2, [410], [12000])]
    if name == "weibull_geometric":
        times = [[0.21, 0.4, 0.55], [0.15, 0.27, 0.33], [0.09, 0.17, 0.24], [0.07, 0.11, 0.15]]
        levels = [(k, failures, failures[-1:] * 2) for k, failures in enumerate(times, 1)]
    return [
        row
        for level, failures, running in levels
        for unit, times in (("failed", failures), ("censored", running))
        for row in rows(unit, times, stress=level, c_star=1.5**0.3 * 2**0.2)
    ]


@pytest.mark.parametrize("name", REFERENCE)
def test_the_symbolic_likelihood_matches_reference_numbers(name: str) -> None:
    at, expected = REFERENCE[name]
    entries = ["loglik", *(("score", p) for p in at)]
    entries += [("hessian", *pair) for pair in combinations_with_replacement(at, 2)]
    model = likelihood(name)
    symbols = [*model.ranges, model.t, model.tau]
    for entry, value in zip(entries, expected, strict=True):
        terms = {unit: of_term(model, entry)(term) for unit, term in model.terms.items()}
        total = sum(
            terms[unit].xreplace({s: sp.Float((at | row).get(s.name, 0)) for s in symbols})
            for unit, row in sample(name)
        )
        assert float(total) == pytest.approx(value, rel=1e-10), entry


@pytest.mark.parametrize("distribution", catalogue.DISTRIBUTIONS, ids=lambda item: item.name)
def test_each_catalogue_density_is_the_slope_of_its_survival(distribution: Distribution) -> None:
    model = GeneralModel(distribution, {"temp_C": RELATIONS["eyring"]}, design="step")
    kelvin = [sp.Symbol(f"x_temp_C_{step}") + sp.Rational("273.15") for step in (1, 2)]
    first, second = (exp(intercept + energy * sp.Rational("11604.518") / k) / k for k in kelvin)
    named = {symbol.name: symbol for symbol in distribution.survival.free_symbols}
    exposure = tau / first + (t - tau) / second
    survival = distribution.survival.xreplace({named["scale"]: 1, named["t"]: exposure})
    assert check_formula(model, "loglik", log(survival), unit="censored_after")
    assert check_formula(model, "loglik", log(-survival.diff(t)), unit="failed_after")
    assert not check_formula(model, "loglik", log(survival), unit="failed_after")


def test_a_general_model_with_typed_decimals() -> None:
    g = 11604.518 / (x + 273.15)
    z = (t / exp(intercept + energy * g)) ** shape
    entry = ("information", "temp_C", "temp_C")
    assert check_formula(WEIBULL, entry, shape**2 * g**2 * z, unit="censored")
    assert not check_formula(WEIBULL, ("hessian", *entry[1:]), shape**2 * g**2 * z, unit="failed")
    rounded = (shape**2 * g**2 * z).subs(273.15, 273)
    assert not check_formula(WEIBULL, entry, rounded, unit="censored")


def test_a_difference_comes_with_a_point_that_can_be_tried() -> None:
    mine = -beta / alpha - beta / alpha * (lam**stress * t / alpha) ** beta
    result = check_formula("weibull_geometric", ("score", alpha), mine, unit="failed")
    assert result.verdict == "differs" and "correct expression" in str(result)
    for expr, value in (mine, result.witness.value), (result.correct, result.witness.correct_value):
        point = {symbol: result.witness.point[symbol.name] for symbol in expr.free_symbols}
        assert float(expr.subs(point)) == pytest.approx(value, rel=1e-12)
    assert check_formula("weibull_geometric", ("score", alpha), result.correct, unit="failed")


def test_a_tiny_error_is_seen() -> None:
    entry = ("hessian", "alpha", "alpha")
    assert check_formula("lomax_step_stress", entry, -r / alpha**2).shown == "symbolically"
    assert not check_formula("lomax_step_stress", entry, -r / alpha**2 + r / sp.Integer(10) ** 25)
    assert check_formula("lomax_step_stress", entry, 0, unit="censored")


def z(time: sp.Expr, level: sp.Expr = stress) -> sp.Expr:
    return (lam**level * time / alpha) ** beta


@pytest.mark.parametrize(
    "powers",
    [
        Sum(z(T[i], S[i]), (i, 1, n)),
        Sum(z(T[j]), (j, 1, r)) + (n - r) * z(t_c),
        Sum(z(T[i]), (i, 1, r - 1)) + (n - r + 1) * z(T[r]),
        Sum(delta[i] * z(T[i], S[i]) + (1 - delta[i]) * z(t_c, S[i]), (i, 1, n)),
    ],
)
def test_whole_sample_formulas(powers: sp.Expr) -> None:
    entry = ("score", "alpha")
    assert check_formula("weibull_geometric", entry, beta / alpha * (powers - r))
    assert not check_formula("weibull_geometric", entry, beta / alpha * (powers - n))


def test_a_formula_that_holds_only_for_one_unit_differs() -> None:
    assert not check_formula("lomax_step_stress", ("hessian", alpha, alpha), -(r**2) / alpha**2)


def test_a_formula_for_complete_samples() -> None:
    entry = ("hessian", alpha, alpha)
    assert check_formula("lomax_step_stress", entry, -n / alpha**2, complete=True)
    assert not check_formula("lomax_step_stress", entry, -n / alpha**2)


def test_a_palt_in_sums_names_the_unit_at_fault() -> None:
    model = GeneralModel(catalogue.exponential, design="palt")
    entry, factor = ("score", "acceleration"), sp.Symbol("acceleration")

    def score(switch: sp.Expr, last: sp.Expr) -> sp.Expr:
        return (r - n1) / factor - exp(-intercept) * Sum(after[i] * (T[i] - switch), (i, 1, last))

    assert check_formula(model, entry, score(tau, n))
    assert check_formula(model, entry, score(T[n1], n))
    assert check_formula(model, entry, score(tau, r)).witness.unit == "censored_after"


def test_a_dropped_constant_is_told_from_an_error() -> None:
    kernel = log(beta) + log(z(t)) - z(t)
    result = check_formula("weibull_geometric", "loglik", kernel, unit="failed")
    assert not result and "estimates are the same" in result.shown
    result = check_formula("weibull_geometric", "loglik", kernel + beta, unit="failed")
    assert not result and "estimates are the same" not in result.shown


def test_a_users_distribution_keeps_its_names() -> None:
    odd = sp.Symbol("<b>$x_1$")
    own = Distribution(
        "own",
        survival=exp(-lam * t**odd - tau * t),
        parameters={lam: "positive", odd: (0, 1), tau: "positive"},
    )
    model = GeneralModel(own, {"volts": RELATIONS["power"]}, has_intercept=False)
    u = t / sp.Symbol("x_volts") ** sp.Symbol("volts")
    assert check_formula(model, ("score", odd), -lam * u**odd * log(u), unit="censored")
    late = sp.Symbol("tau_") + sp.Symbol("acceleration") * (t - sp.Symbol("tau_"))
    plain = GeneralModel(own, design="palt")
    assert check_formula(plain, ("score", tau), -late / exp(intercept), unit="censored_after")


def test_interactions_and_a_relation_on_the_shape() -> None:
    linear = dict.fromkeys("ab", RELATIONS["linear"])
    model = GeneralModel(
        catalogue.weibull,
        linear,
        interactions=[("a", "b")],
        parameter_relations={"shape": {"a": RELATIONS["linear"]}},
    )
    _, a, b, both, _, slope = likelihood(model).parameters
    assert (both.name, slope.name) == ("a:b", "shape~a")
    x_a, x_b = sp.symbols("x_a x_b")
    u = t / exp(intercept + a * x_a + b * x_b + both * x_a * x_b)
    assert check_formula(model, "loglik", -(u ** (shape * exp(slope * x_a))), unit="censored")
    with pytest.raises(DefinitionError, match="only on the time scale or"):
        likelihood(model, "step")


@pytest.mark.parametrize(
    ("entry", "expression", "options", "message"),
    [
        ("score", 0, {}, r"entry 'score' is unknown.*'alpha', 'beta', 'lambda'"),
        (("score", "gamma"), 0, {}, r"'gamma' is not a parameter.*'lambda'"),
        ("loglik", shape, {"unit": "failed"}, r"'shape' is unknown.*'stress', 't'"),
        ("loglik", t, {}, r"'t' is unknown.*'t\[i\]'.*give unit="),
        ("loglik", T[i], {}, r"'i' is unknown"),
        ("loglik", Sum(T[i], (i, 0, n)), {}, "from 1 to n"),
        ("loglik", Sum(T[i], (i, 1, n)), {"unit": "failed"}, "omit unit="),
        ("loglik", sp.Function("f")(t), {"unit": "failed"}, r"'f\(t\)' is unknown"),
        ("loglik", "alpha", {}, "SymPy expression"),
        ("loglik", 0, {"unit": "failed_after"}, "'failed', 'censored'"),
        ("loglik", 0, {"design": "palt"}, "'constant', 'step'"),
    ],
)
def test_a_wrong_call_says_what_is_allowed(
    entry: str, expression: sp.Expr, options: dict[str, str], message: str
) -> None:
    with pytest.raises(DefinitionError, match=message):
        check_formula("weibull_geometric", entry, expression, **options)


def test_a_branch_that_no_point_reaches_is_not_said_to_agree():
    correct = -t / exp(intercept)
    for formula in (sp.Max(correct, -5000), sp.Piecewise((correct, t < 1e4), (0, True))):
        with pytest.raises(ak.InputError, match="Check each branch"):
            ak.check_formula("exponential", "loglik", formula, unit="censored")


def test_a_branch_at_the_switch_is_checked():
    tau, faster = sp.symbols("tau acceleration")
    used = sp.Min(t, tau) + faster * (sp.Max(t, tau) - tau)
    for unit in ("censored", "censored_after"):
        assert ak.check_formula(
            "exponential", "loglik", -used / exp(intercept), unit=unit, design="palt"
        )
