"""`altkit reproduce`, against reference numbers that were computed apart from altkit."""

import dataclasses
import json
import shutil
from pathlib import Path

import numpy as np
import pytest
from pytest import approx

import altkit as ak
from altkit._papers.cells import LOST, Cell
from altkit._papers.reproduction import Reproduction
from altkit_papers import weibull_geometric
from altkit_papers.logistic_palt.tables import their_information

HASSAN, SRIVASTAVA, NASR = "inverse_weibull_palt", "logistic_palt", "burr_constant_stress"
KAMAL, LOMAX = "weibull_geometric", "lomax_step_stress"


@pytest.fixture(scope="module")
def result(reproduced):
    return reproduced


@pytest.fixture(scope="module")
def tables(result):
    document = json.loads(json.dumps(result.to_dict(), allow_nan=False))
    return {(table["model"], table["table"]): table for table in document["tables"]}


def pick(table, column, key="recomputed", row=""):
    cells = [c for c in table["cells"] if c["column"] == column and row in c["row"]]
    assert cells
    return np.array([(cell | cell["evidence"])[key] for cell in cells])


def verdicts(table, column, row=""):
    return set(pick(table, column, "verdict", row))


def numbers(text):
    return np.loadtxt(text.strip().splitlines())


def test_every_printed_figure_has_a_cell(tables):
    expected = {
        HASSAN: {"1": 60 * 3, "2": 20 * 6, "3": 60 * 5, "4": 20 * 3},
        SRIVASTAVA: {"4.1": 3 + 6 + 6, "4.2": 70, "4.3": 6 * 2, "5.1": 2},
        NASR: {"1": 15 + 20 * 5, "2": 5 * 10, "3": 5 * 7, "4": 20 * 4, "5": 5 * 10},
        KAMAL: {"1": 15 * 5, "2": 15 * 5},
        LOMAX: {"1": 15 * 5, "2": 15 * 5},
    }
    for model, sizes in expected.items():
        for number, size in sizes.items():
            cells = tables[model, f"Table {number}"]["cells"]
            assert len({(cell["row"], cell["column"]) for cell in cells}) == len(cells) == size
    for table in tables.values():
        assert all(run["replicates"] >= run["paper_replicates"] for run in table["runs"])
        for cell in table["cells"]:
            assert cell["recomputed"] is not None
            assert (cell["printed"] is None) == (cell["verdict"] in ("illegible", "not_printed"))


def test_hassan_bounds_and_plans(tables):
    reference, plans = numbers(HASSAN_REFERENCE), tables[HASSAN, "Table 4"]
    assert pick(plans, "pi*") == approx(reference[:, 2], abs=1e-4)
    assert pick(plans, "n1*").tolist() == reference[:, 3].tolist()
    assert pick(plans, "GAV") == approx(reference[:, 4], rel=1e-6)
    assert verdicts(plans, "pi*") == {"differs", "illegible"}
    errors, bounds = tables[HASSAN, "Table 1"], reference[:, 5:]
    assert pick(errors, "MSE", "bound") == approx(bounds.ravel(), rel=1e-6)
    assert np.sum(pick(errors, "MSE", "printed") < bounds.ravel()) == 53
    assert "53 of 60" in errors["findings"][0]
    assert "below_bound" not in verdicts(errors, "MSE")  # they are nearly all bias
    assert "beta = 1.3, and not the stated 1.5" in errors["findings"][1]
    assert "beta = 0.9, and not the stated 1.3" in errors["findings"][2]
    assert pick(errors, "MSE", row="n = 500") == approx(bounds[4::5].ravel(), rel=0.2)
    assert pick(tables[HASSAN, "Table 2"], "var beta") == approx(bounds[:, 2], rel=1e-6)


def test_hassan_intervals(tables):
    table = tables[HASSAN, "Table 3"]
    se = np.sqrt(numbers(HASSAN_REFERENCE)[:, 5:].ravel())
    for level, z in (("95%", 1.959964), ("99%", 2.575829)):
        width = pick(table, f"upper {level}") - pick(table, f"lower {level}")
        assert width == approx(2 * z * se, rel=1e-6)
    assert verdicts(table, "SD") == {"differs"}
    assert table["findings"][0].startswith("At 95%, 0 of 60 ")


def test_srivastava_information():
    reference = [
        [1.0295739713158636, -0.454650561323496, -1.9493467052795372],
        [-0.454650561323496, 1.9789536107565515, 2.455525033879346],
        [-1.9493467052795372, 2.455525033879346, 6.438292506625885],
    ]
    found = their_information(19, 29, mu=3, sigma=2, beta=3.5)
    assert found == approx(np.array(reference), rel=1e-8)


def test_srivastava_fit_and_the_dropped_failure(tables):
    fit, explained = tables[SRIVASTAVA, "Table 4.1"], tables[SRIVASTAVA, "Table 4.1, explained"]
    assert pick(fit, "estimate") == approx([2.6569885, 2.2180141, 2.1845935], abs=1e-6)
    covariance = [1.2338389, -1.0140451, 0.9692971, 2.4813889, -1.4058729, 1.1532586]
    assert pick(fit, "covariance") == approx(covariance, abs=1e-5)
    limits = [-0.4304301, 5.7444070, 0.8586911, 5.7291694, 1, 5.9179920]
    assert pick(fit, "95% limit") == approx(limits, abs=1e-5)
    assert verdicts(fit, "estimate") == {"differs"}
    assert pick(explained, "estimate") == approx([2.3271492, 2.3719377, 2.2849083], abs=1e-6)
    covariance = [1.3458911, -1.3515253, 1.0920876, 3.9398951, -2.0480469, 1.4236880]
    assert pick(explained, "covariance") == approx(covariance, abs=1e-5)
    assert verdicts(explained, "estimate") == verdicts(explained, "95% limit") == {"agrees"}


def test_srivastava_ranking_reverses(tables):
    for name, maxima, verdict, first in (
        ("Table 5.1", [-63.8469467, -63.4443015], "differs", "weibull"),
        ("Table 5.1, explained", [-62.3713236, -63.1795712], "agrees", "logistic_palt"),
    ):
        table = tables[SRIVASTAVA, name]
        assert pick(table, "log-likelihood") == approx(maxima, abs=1e-6)
        assert verdicts(table, "log-likelihood") == {verdict}
        assert f"{first} ranks first" in table["findings"][0]


def test_srivastava_table_4_2(tables):
    table = tables[SRIVASTAVA, "Table 4.2"]
    printed, found = pick(table, "q1*", "printed"), pick(table, "q1*")
    assert printed.tolist() == numbers(Q1_PRINTED).T.ravel().tolist()
    assert found == approx(numbers(Q1_BY_THE_PAPER).T.ravel(), abs=1e-6)
    assert np.all(abs(found - printed) <= np.repeat([1e-6, 2e-3, 0.06], [30, 30, 10]))
    assert set(pick(table, "q1*", "verdict")[:30]) == {"agrees"}
    assert table["counts"]["agrees"] == 35
    assert verdicts(table, "q1*", "qr = 0.9") == {"differs"}
    exact = pick(tables[SRIVASTAVA, "Table 4.2, exact"], "q1*")
    assert exact == approx(numbers(Q1_EXACT).T.ravel(), abs=1e-6)


def test_srivastava_sensitivity(tables):
    table = tables[SRIVASTAVA, "Table 4.3"]
    theirs = [0.5381841, 0.5381841, 0.5352430, 0.5410805, 0.5409436, 0.5350871]
    exact = [0.5377350, 0.5377350, 0.5347827, 0.5406445, 0.5405069, 0.5346262]
    assert pick(table, "q1*") == approx(theirs, abs=1e-6)
    assert pick(table, "q1*", "exact") == approx(exact, abs=1e-6)
    assert pick(table, "PD%") == approx([0, 0, 0.54648, 0.53818, 0.51275, 0.57546], abs=2e-4)


def test_nasr_estimates(tables):
    table = tables[NASR, "Table 1"]
    expected = np.outer(range(1, 6), [40.0721379, 24.2997560, 15.4298494]).ravel()
    assert np.all(abs(pick(table, "failures") - expected) < 4 * pick(table, "failures", "mc_se"))
    assert verdicts(table, "failures") == verdicts(table, "MSE", ", p") == {"agrees"}
    assert verdicts(table, "MSE", "alpha") == {"inconclusive"}
    assert 0.08 < table["runs"][0]["no_estimate"] / table["runs"][0]["replicates"] < 0.13
    table = tables[NASR, "Table 2"]
    for name, variance in {"v": 1.2062, "p": 2.691643, "alpha": 205.0019, "beta": 55360.82}.items():
        assert pick(table, f"var {name}") * range(100, 600, 100) == approx(variance, rel=1e-6)
        verdict = {"agrees" if name == "p" else "differs"}
        assert verdicts(table, f"var {name}") == verdict
        assert verdicts(tables[NASR, "Table 4"], "SD", f", {name}") == verdict
    assert table["counts"]["inconclusive"] == 15


def test_nasr_use_stress(tables):
    table = tables[NASR, "Table 3"]
    (odd,) = (cell for cell in table["cells"] if cell["verdict"] != "agrees")
    assert (odd["row"], odd["recomputed"]) == ("n = 400, t = 3.8", approx(0.721197, abs=1e-6))
    assert pick(table, "phi", "true") == approx(1.41516893)
    simulated = pick(table, "reliability", "simulated", "n = 500")
    assert simulated == approx([0.7427782, 0.7270270, 0.7114812], abs=0.005)


def test_nasr_has_no_optimum(tables):
    table = tables[NASR, "Table 5"]
    assert pick(table, "L*", "slope", "n = 100") == approx([0.574196, 0.134602, 0.118284], rel=1e-3)
    assert pick(table, "L*", "slope", "n = 500") == approx([0.863104, 0.266218, 0.255860], rel=1e-3)
    assert pick(table, "L*") == approx(1e8)
    gav = [2.2639973e-3, 2.6946547e-4, 6.3736795e-5, 2.2314674e-5, 1.0088697e-5]
    assert pick(table, "GAV") == approx(gav, rel=1e-6)
    assert pick(table, "GAV", "bound") == approx(5.7706226e-4 / np.arange(1, 6) ** 4, rel=1e-6)
    assert verdicts(table, "GAV") == {"differs"}
    assert verdicts(table, "failures at L*") == {"agrees"}


@pytest.mark.parametrize(
    ("row", "shares", "times", "efficiency"),
    [
        ("best allocation", [0.525143, 0, 0.474857], [185, 0, 12000], 0.917701),
        ("best times", [0.5, 0.3, 0.2], [3477.97, 5317.25, 5389.79], 0.760143),
        ("both", [0.636717, 0, 0.363283], [4297.63, 0, 9887.37], 0.681148),
    ],
)
def test_nasr_plans_with_an_optimum(tables, row, shares, times, efficiency):
    cells = tables[NASR, "Plans with an optimum"]["cells"]
    found = [cell["recomputed"] for cell in cells if cell["row"] == row]
    assert found[:3] == approx(shares, abs=1e-4)
    assert found[3:6] == approx(times, rel=1e-3)
    assert found[6] == approx(efficiency, abs=1e-4)


def test_kamal(tables):
    first, second = tables[KAMAL, "Table 1"], tables[KAMAL, "Table 2"]
    alpha = [0.00638489, 0.00771083, 0.00897441, 0.01007779, 0.01104916]
    assert pick(first, "MSE", "bound", "alpha") == approx(alpha, rel=1e-6)
    assert pick(first, "MSE", row="alpha") == approx(alpha, rel=0.1)
    ratio = pick(first, "MSE", "printed", "beta") / pick(first, "MSE", "bound", "beta")
    assert ratio == approx([0.542703, 0.357876, 0.292737, 0.269053, 0.206065], abs=1e-6)
    assert pick(second, "MSE", "bound", "lambda") == approx(0.002057143)
    assert verdicts(first, "MSE", "beta") == {"below_bound"}
    # At r = 35, the printed estimates for n = 50 and 100 are too biased for the bound.
    assert pick(second, "MSE", "bound_applies", "beta").tolist() == [0, 0, 1, 1, 1]


def test_lomax(tables):
    table, row = tables[LOMAX, "Table 1"], "n = 100"
    assert pick(table, "SE", row=row) == approx([0.39698856, 0.16414259, 0.50785491])
    least = 100 * pick(table, "variance", "least_bound", row)
    assert least == approx([15.450433, 2.080219, 14.062509], rel=0.005)
    known = 100 * pick(table, "variance", "least_bound_others_known", row)
    assert known == approx([2.333333, 0.145843, 2.25], rel=0.005)
    for table in (tables[LOMAX, "Table 1"], tables[LOMAX, "Table 2"]):
        assert verdicts(table, "variance", "n = 500") == {"below_bound"}
        assert verdicts(table, "variance") <= {"below_bound", "inconclusive"}
        assert verdicts(table, "SE") == {"differs"}
        assert verdicts(table, "coverage") == {"agrees"}
    times = [cell["recomputed"] for cell in tables[LOMAX, "Optimal change times"]["cells"][:5]]
    assert times == approx([0.632461, 1.519762, 1.326080, 2.631714, 2.537779], rel=1e-4)


def test_a_changed_figure_flips_its_verdict_and_no_other(tables, tmp_path):
    folder = shutil.copytree(Path(weibull_geometric.__file__).parent, tmp_path / "kamal")
    text = (folder / "table_1.csv").read_text()
    for old, new in (("0.856", "0.800"), ("0.802", "0.902"), ("0.0283", "0.0600"), ("1.458", "?")):
        assert text.count(f",{old},") == 1
        text = text.replace(f",{old},", f",{new},")
    (folder / "table_1.csv").write_text(text)
    before, after = (
        tables[KAMAL, "Table 1"],
        ak.reproduce(folder / "paper.py").to_dict()["tables"][0],
    )
    pairs = zip(before["cells"], after["cells"], strict=True)
    changed = [
        (a, b) for a, b in pairs if a["printed"] != b["printed"] or a["verdict"] != b["verdict"]
    ]
    assert [(a["verdict"], b["verdict"]) for a, b in changed] == [
        ("differs", "agrees"),
        ("differs", "illegible"),
        ("below_bound", "agrees"),
        ("agrees", "differs"),
    ]


@pytest.mark.parametrize(
    ("printed", "more", "verdict"),
    [
        ("0.123", {}, "agrees"),
        ("0.1230", {}, "differs"),
        ("0.1230", {"allowance": 0.001}, "agrees"),
        ("0.123", {"bound": 0.2}, "agrees"),
        ("0.123", {"stable": False}, "inconclusive"),
        ("0.200", {"stable": False}, "differs"),
        ("0.050", {"bound": 0.1, "bound_applies": True}, "below_bound"),
        ("0.050", {"bound": 0.1}, "differs"),
        (
            "0.050",
            {"bound": 0.1, "bound_applies": True, "allowance": 0.1, "stable": False},
            "inconclusive",
        ),
        ("0.000", {"bound": 0.0009, "bound_applies": True}, "differs"),
        ("-0.010", {"allowance": 0.2}, "inconclusive"),
        (LOST, {"bound": 0.1}, "illegible"),
        (None, {}, "not_printed"),
    ],
)
def test_the_rule(printed, more, verdict):
    assert Cell("row", "column", printed, 0.1234, **more).verdict == verdict


def test_text_and_markdown(result):
    one = Reproduction(tuple(paper for paper in result.papers if paper.model == NASR))
    (line,) = (line for line in str(one).splitlines() if "0.727027  " in line)
    assert "0.72119" in line and "differs" in line
    for text in (str(result), result.to_markdown()):
        assert all(paper.source in text for paper in result.papers)
        assert " of 4,000" in text and "nan" not in text.split()
    with pytest.raises(dataclasses.FrozenInstanceError):
        result.papers = ()


@pytest.mark.parametrize("name", ["weibull", "", ["logistic_palt"]])
def test_an_unknown_name_lists_the_names(name):
    with pytest.raises(ak.InputError, match=", ".join([HASSAN, SRIVASTAVA, NASR, KAMAL, LOMAX])):
        ak.reproduce(name)


def test_the_command_repeats_the_result(tables, command, tmp_path):
    status, document, _ = command("reproduce", KAMAL, "--json", "--report", tmp_path / "r.html")
    assert status == 0
    assert document["tables"] == [table for (model, _), table in tables.items() if model == KAMAL]
    assert (tmp_path / "r.html").read_text("utf-8").count('<tr class="') == 150


# Case, n: the optimal proportion, the whole switch and its GAV, and the three Cramér-Rao variances.
HASSAN_REFERENCE = """
1 100 0.3947657 39  2.3685118e-05 6.4963501e-02 3.5691934e-03 4.3545568e-01
1 200 0.3961939 79  2.9613769e-06 3.2279693e-02 1.8013579e-03 2.1880514e-01
1 300 0.3966571 119 8.7752916e-07 2.1474902e-02 1.2046735e-03 1.4611233e-01
1 400 0.3968862 159 3.7022630e-07 1.6089344e-02 9.0492417e-04 1.0967547e-01
1 500 0.3970229 199 1.8956176e-07 1.2863396e-02 7.2462202e-04 8.7784264e-02
2 100 0.4454644 45  2.5198262e-05 5.9089104e-02 2.4714765e-02 2.4968081e-01
2 200 0.4477488 90  3.1508071e-06 2.9550478e-02 1.2590185e-02 1.2694494e-01
2 300 0.4485096 135 9.3367801e-07 1.9701992e-02 8.4463953e-03 8.5108409e-02
2 400 0.4488900 180 3.9391804e-07 1.4777173e-02 6.3548204e-03 6.4012261e-02
2 500 0.4491181 225 2.0169305e-07 1.1822077e-02 5.0935120e-03 5.1297062e-02
3 100 0.4468730 45  1.2822168e-04 1.2513830e-01 7.7516225e-02 1.6720317e-01
3 200 0.4489374 90  1.6028070e-05 6.2235066e-02 3.9746608e-02 8.5673652e-02
3 300 0.4496266 135 4.7490676e-06 4.1417152e-02 2.6724298e-02 5.7590478e-02
3 400 0.4499714 180 2.0035129e-06 3.1035728e-02 2.0129179e-02 4.3372934e-02
3 500 0.4501784 225 1.0257983e-06 2.4815609e-02 1.6144860e-02 3.4785316e-02
4 100 0.4448736 44  1.2754491e-04 9.4298338e-02 1.0899374e-01 1.9551446e-01
4 200 0.4468347 89  1.5942149e-05 4.6843175e-02 5.5985089e-02 1.0039145e-01
4 300 0.4474889 134 4.7235212e-06 3.1160738e-02 3.7665140e-02 6.7532268e-02
4 400 0.4478161 179 1.9927203e-06 2.3345031e-02 2.8378609e-02 5.0878726e-02
4 500 0.4480125 224 1.0202683e-06 1.8663773e-02 2.2765583e-02 4.0813876e-02
"""

# Table 4.2: a line for each set of values, and a column for each qr from 0.3 to 0.9.
Q1_PRINTED = """
0.186342 0.259427 0.330905 0.401011 0.470086 0.537878 0.593930
0.186342 0.259427 0.330905 0.401012 0.470090 0.537155 0.609393
0.186342 0.259427 0.330905 0.401012 0.470076 0.537308 0.616109
0.186342 0.259427 0.330905 0.401012 0.470065 0.537544 0.617383
0.190166 0.266285 0.340668 0.413640 0.485497 0.556477 0.627229
0.188581 0.263185 0.336119 0.407660 0.478096 0.547546 0.621397
0.183423 0.255025 0.325077 0.393791 0.461425 0.527894 0.591588
0.158032 0.225038 0.289845 0.353060 0.415176 0.476486 0.537065
0.179808 0.250013 0.318713 0.386092 0.452428 0.519722 0.583533
0.188949 0.263857 0.337084 0.408886 0.479954 0.548966 0.562226
"""
Q1_BY_THE_PAPER = """
0.18634203 0.25942747 0.33090492 0.40101354 0.47003429 0.53818412 0.60553977
0.18634203 0.25942747 0.33090492 0.40101354 0.47003429 0.53818412 0.60553977
0.18634203 0.25942747 0.33090492 0.40101354 0.47003429 0.53818412 0.60553977
0.18634203 0.25942747 0.33090492 0.40101354 0.47003429 0.53818412 0.60553977
0.19016595 0.26628461 0.34066836 0.41364026 0.48549805 0.55646002 0.62662869
0.18858062 0.26318480 0.33611901 0.40765970 0.47809472 0.54764211 0.61639309
0.18342267 0.25502522 0.32507757 0.39378804 0.46143385 0.52823043 0.59423766
0.15803238 0.22503753 0.28984524 0.35305974 0.41517702 0.47648436 0.53697975
0.17980751 0.25001313 0.31871263 0.38609155 0.45242868 0.51793906 0.58266467
0.18894881 0.26385733 0.33708322 0.40891135 0.47963127 0.54946115 0.61849474
"""
Q1_EXACT = """
0.18632970 0.25933237 0.33072023 0.40073935 0.46967401 0.53773501 0.60492997
0.18632970 0.25933237 0.33072023 0.40073935 0.46967401 0.53773501 0.60492997
0.18632970 0.25933237 0.33072023 0.40073935 0.46967401 0.53773501 0.60492997
0.18632970 0.25933237 0.33072023 0.40073935 0.46967401 0.53773501 0.60492997
0.19029011 0.26632242 0.34061437 0.41349376 0.48526068 0.55613025 0.62615238
0.18863578 0.26315344 0.33599504 0.40744294 0.47778789 0.54724343 0.61584006
0.18334657 0.25487492 0.32484459 0.39347210 0.46103841 0.52775107 0.59359229
0.15775617 0.22482109 0.28961544 0.35279979 0.41488312 0.47613660 0.53644302
0.17967350 0.24981897 0.31844625 0.38575134 0.45201748 0.51745001 0.58200494
0.18901772 0.26383947 0.33697262 0.40870771 0.47933715 0.54907485 0.61795552
"""
