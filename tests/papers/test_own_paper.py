"""A sixth paper, through the public interface."""

from pathlib import Path

import pytest
import sympy as sp

import altkit as ak

EXAMPLE = Path(__file__).parents[2] / "examples" / "own_paper.py"
n, t, t_c, scale = sp.symbols("n t t_c scale")


def study(n=20):
    return ak.Study("exponential", {"intercept": 0}, [{"units": n, "steps": [{"until_time": 1}]}])


def test_the_example_has_one_slip_and_a_table_that_comes_back(command):
    status, document, _ = command("audit", EXAMPLE, "--json")
    verdicts = [entry["verdict"] for entry in document["entries"]]
    assert (status, verdicts) == (0, ["agrees", "agrees", "differs", "agrees"])
    # Its figures were simulated with SciPy alone.
    status, text, _ = command("reproduce", EXAMPLE)
    assert status == 0 and text.count("agrees 4") == 2 and "scan's fault" not in text


def test_a_repair_is_checked_too():
    paper = ak.Paper("Two tries", "exponential")
    paper.formula("mended", "hazard", paper.slip(2, 1) / scale)
    paper.formula("not mended", "hazard", paper.slip(2, 3) / scale)
    mended, other = ak.audit(paper).entries
    assert (mended.verdict, mended.repair.verdict, mended.cause) == (
        "differs",
        "agrees",
        "likely_misprint",
    )
    assert (other.detail, other.cause) == ("Still differs with 3 for 2.", "undetermined")


def test_a_users_text_stays_text(tmp_path):
    odd = "<script>&"
    paper = ak.Paper(odd, "exponential")
    paper.formula(odd, "hazard", paper.let(odd, 2 / scale), note=odd)
    paper.table(odd, f"n,{odd}\n20,0.079\n", study, columns={odd: "var intercept"}, title=odd)
    for result in (ak.audit(paper), ak.reproduce(paper)):
        result.report(tmp_path / "page.html")
        page = (tmp_path / "page.html").read_text("utf-8")
        assert "<script" not in page and "&lt;script&gt;" in page


def test_planned_columns_and_one_that_is_left_out():
    paper = ak.Paper("Variances", "exponential")
    # 1 / (n (1 - 1/e)), then a slip, then a lost figure.
    printed = "n, V, other\n20, 0.0791, 1\n50, 0.0361, 1\n80, ?, 1\n"
    paper.table("Table 1", printed, study, columns={"V": "var intercept"})
    (table,) = ak.reproduce(paper).to_dict()["tables"]
    assert [cell["verdict"] for cell in table["cells"]] == ["agrees", "differs", "illegible"]
    assert table["findings"] == ["Not recomputed: other."]


@pytest.mark.parametrize(
    ("printed", "message"),
    [
        ("n,gav\n20,0.1,3\n", "line 2: 3 cells are under 2 headings"),
        ("n,gav\n20,95%\n", "line 2, column gav: '95%' is not a printed figure"),
        ("n,RMSE\n20,0.1\n", "no statistic 'rmse'"),
        ("n,MSE\n20,0.1\n", "needs replicates="),
        ("n,parameter,se\n20,shape,0.1\n", "names the parameter 'shape'"),
        ("missing.csv", "missing.csv: No such file"),
    ],
)
def test_a_wrong_table_is_named(printed, message):
    paper = ak.Paper("Faults", "exponential")
    paper.table("Table 9", printed, study)
    with pytest.raises(ak.InputError, match=f"Faults, Table 9: .*{message}"):
        ak.reproduce(paper)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("x = 1", "states 0 papers"),
        ("import altkit\n1 / 0", "line 2: ZeroDivisionError"),
        (
            "import altkit, sympy\np = altkit.Paper('P', 'weibull')\n"
            "p.formula('(1)', 'hazard', sympy.Symbol('q'))",
            "P, formula (1): 'q' is unknown",
        ),
    ],
)
def test_a_wrong_file_is_refused(command, tmp_path, text, message):
    (tmp_path / "p.py").write_text(text)
    status, _, error = command("audit", tmp_path / "p.py")
    assert status == 2 and message in error


def test_a_report_never_replaces_the_papers_file(command, tmp_path):
    (path := tmp_path / "p.py").write_text(EXAMPLE.read_text())
    assert command("audit", path, "--report", path)[0] == 2
    assert path.read_text() == EXAMPLE.read_text()


def test_a_small_repair_is_found_unaided():
    paper = ak.Paper("Slips", "exponential")
    failed = paper.let("F", 1 - sp.exp(-t_c / scale))
    paper.formula("sign", "survival", sp.exp(t / scale))
    paper.formula("power", ("expected_information", scale, scale), n * failed / scale)
    paper.formula("symbol", scale / (t - scale), t / (t - scale))
    paper.formula("beyond repair", "hazard", 3 / (t - scale))
    paper.formula("matrix", sp.diag(t, scale), sp.diag(t, -scale))
    paper.formula("inverse", sp.diag(t, scale), sp.Inverse(sp.ImmutableMatrix(sp.diag(t, scale))))
    assert [entry.repair and entry.repair.change for entry in ak.audit(paper).entries] == [
        "-t/scale for t/scale",
        "scale**(-2) for 1/scale",
        "scale for t",
        None,
        "scale for -scale",
        None,
    ]


def test_a_table_may_print_the_scale_itself():
    """In a complete exponential sample, the estimate is the mean: its variance is scale^2 / n."""
    paper = ak.Paper("In the scale", "exponential")
    whole = ak.Study("exponential", {"intercept": 1}, [{"units": 20, "steps": [{}]}])
    printed = "parameter, mean, mse, se\nscale, 2.7183, 0.3695, 0.6078\n"
    paper.table("Table 1", printed, whole, replicates=4000)
    (table,) = ak.reproduce(paper).to_dict()["tables"]
    assert [cell["verdict"] for cell in table["cells"]] == ["agrees"] * 3
    assert table["cells"][2]["recomputed"] == pytest.approx(2.718281828 / 20**0.5)
