"""Reports, notebook display and LaTeX tables."""

import re
import shutil
import subprocess
import sys
import warnings
from base64 import b64decode
from html.parser import HTMLParser
from pathlib import Path
from xml.etree import ElementTree

import matplotlib
import pandas as pd
import pytest

import altkit as ak
from altkit._cli import main
from altkit._present.latex import simulation_table

pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning", "ignore::altkit.AltkitWarning")

EXAMPLES = Path(__file__).parents[2] / "examples"
MOTOR = EXAMPLES / "motor_class_b.csv"
ODD = "<b>$x_1$"


class Page(HTMLParser):
    """A page's tags, its text, and the text in each of its plots."""

    def __init__(self, html):
        super().__init__()
        self.tags, self.attributes, self.text, self.plots = set(), set(), "", []
        self.feed(html.partition("<body>")[2] or html)

    def handle_starttag(self, tag, attrs):
        self.tags.add(tag)
        self.attributes |= set(dict(attrs))
        if tag == "img":
            svg = b64decode(
                dict(attrs)["src"].removeprefix("data:image/svg+xml;base64,"), validate=True
            )
            self.plots.append(" ".join(" ".join(ElementTree.fromstring(svg).itertext()).split()))

    def handle_data(self, data):
        self.text = " ".join(f"{self.text} {data}".split())


@pytest.fixture
def report(tmp_path):
    def run(*words, status=0):
        assert main([*map(str, words), "--report", str(tmp_path / "report.html")]) == status
        html = (tmp_path / "report.html").read_text(encoding="utf-8")
        page = Page(html)
        assert page.attributes <= {"class", "style", "alt", "src"}
        assert not re.search(r"<script|<link|<b>|url\(|@import|https?:", html)
        return page

    return run


def test_a_fits_report_has_its_parts_in_order(report):
    page = report(
        *("fit", MOTOR, "--dist", "weibull", "--stress", "temp_C:arrhenius"),
        *("--use", "temp_C=70", "--quantile", "0.05", "--level", "0.9"),
    )
    fit = ak.fit(MOTOR, ak.Model("weibull", {"temp_C": "arrhenius"}))
    life = fit.quantile(0.05, {"temp_C": 70}, level=0.9)
    parts = [
        f"The B5 life at temp_C = 70 is {life.estimate:,.0f} "
        f"(90% Wald bounds: {life.lower:,.0f} to {life.upper:,.0f}).",
        "40 units, 17 failures",
        "temp_C, activation energy (eV) 0.83794 0.059998",
        "Plots",
        "far extrapolation",
        f"altkit {ak.__version__}, with the command altkit fit",
    ]
    places = [page.text.index(part) for part in parts]
    assert places == sorted(places)
    probability, life_stress, residuals, profile, reliability, hazard = page.plots
    assert " reliability At temp_C = 70" in reliability and "failure rate" in hazard
    assert (
        "70 (use) 90% Wald band" in probability and f"B5 life {life.estimate:,.0f}" in probability
    )
    assert "B5 life its 90% Wald band" in life_stress
    assert "Cox-Snell" in residuals
    assert "B5 life at temp_C = 70" in profile and "90% level" in profile


def test_groups_odd_names_and_a_fit_with_no_estimate(report, tmp_path):
    data = pd.read_csv(MOTOR).rename(columns={"temp_C": ODD})
    lots = pd.concat([data.assign(lot="<script>"), data[data[ODD] < 180].assign(lot="few")])
    lots.to_csv(tmp_path / "lots.csv", index=False)
    model = "--dist", "weibull", "--stress", f"{ODD}:arrhenius"
    page = report("fit", tmp_path / "lots.csv", *model, "--by", "lot", status=3)
    answers = page.text.partition("Data")[0]
    assert f"lot = <script>: The fit of weibull with {ODD} (arrhenius)" in answers
    assert "lot = few: There is no estimate (no_maximum)" in answers
    assert [ODD in plot for plot in page.plots] == [True] * 3


def test_a_plans_report_says_what_to_run(report):
    page = report("plan", EXAMPLES / "arrhenius_plan.toml")
    assert "Test 212 units at temp_C = 94.67 until time 183, and 88 at temp_C = 120" in page.text
    assert [re.search(r"optimum: (\S+)", plot)[1] for plot in page.plots] == ["94.67", "0.7067"]
    assert report("plan", EXAMPLES / "weibull_geometric.toml").plots == []


def test_reports_of_simulations(report):
    words = "simulate", EXAMPLES / "inverse_weibull_palt.toml", "--replicates", 40, "--seed", 1
    truths = [re.search(r"true value: (\S+)", plot)[1] for plot in report(*words).plots]
    assert truths == ["2", "0.5", "1.5"]
    mse, coverage = report(*words, "--units", "60,120").plots
    assert "60 120 units on test" in mse and "coverage of 95% Wald intervals" in coverage


def test_a_simulation_with_no_estimate_says_why_it_has_no_plot(tmp_path):
    groups = [{"units": 3, "steps": [{"until_time": 1e-4}]}]
    simulation = ak.simulate(ak.Study("weibull", {"intercept": 0, "shape": 1}, groups), 5, 1)
    simulation.report(tmp_path / "none.html")
    page = Page((tmp_path / "none.html").read_text(encoding="utf-8"))
    assert page.plots == [] and page.text.count("No replicate gave an estimate") == 1
    assert "no estimate, 5 of 5" in simulation.to_latex()


def test_a_report_neither_follows_nor_changes_the_users_style(tmp_path):
    plan = ak.plan(EXAMPLES / "logistic_palt.toml")
    plan.report(tmp_path / "plain.html")
    with matplotlib.rc_context({"font.size": 30, "text.usetex": True}):
        plan.report(tmp_path / "styled.html")
        assert matplotlib.rcParams["font.size"] == 30
    assert (tmp_path / "plain.html").read_bytes() == (tmp_path / "styled.html").read_bytes()


def test_display_needs_no_matplotlib_and_a_report_no_pyplot(tmp_path):
    code = f"""
import sys, altkit as ak
fit = ak.fit({str(MOTOR)!r}, "weibull")
repr(fit), fit._repr_html_()
print("matplotlib" in sys.modules)
fit.report({str(tmp_path / "fit.html")!r})
print("matplotlib" in sys.modules, "matplotlib.pyplot" in sys.modules, "sympy" in sys.modules)
"""
    run = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True)
    assert run.stdout.split() == ["False", "True", "False", "False"]


def test_display_shows_warnings_and_raises_none():
    data = {"time": [1, 2, 3, 5, 7, 9], ODD: [2, 2, 2, 1, 1, 1]}
    fit = ak.fit(data, ak.Model("weibull", {ODD: "power"}))
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        text, page = repr(fit), Page(fit._repr_html_())
    for shown in (text, page.text):
        assert shown.count("very few failures") == 1 and f"{ODD} (power)" in shown
    assert not page.tags & {"b", "style", "img"}


@pytest.fixture(scope="module")
def grid():
    study = EXAMPLES / "logistic_palt.toml"
    return ak.simulate_grid(study, 100, 1, units=[20, 40], values={"beta": [2, 3.5]})


def test_the_latex_table_holds_the_summary(grid):
    rows = [row.split(" & ") for row in grid.to_latex().splitlines() if r" & \raggedright" in row]
    expected = grid.summary()
    keys = ["value", "mean", "bias", "mse", "asymptotic_variance", "mean_width", "coverage"]
    numbers = [[float(re.sub(r"[$\\]", "", cell)) for cell in row[3:]] for row in rows]
    assert expected[keys].to_numpy() / numbers == pytest.approx(1, rel=6e-3)
    settings = expected.iloc[::3]
    lost = 100 - settings.converged
    assert [[int(row[0]), int(row[1])] for row in rows[::3]] == list(
        map(list, zip(settings.units, lost, strict=True))
    )
    assert lost.sum() > 0 and f"gave no estimate, {lost.sum()} of 400" in grid.to_latex()


@pytest.mark.skipif(
    not (shutil.which("pdflatex") and shutil.which("pdftotext")),
    reason="needs pdflatex and pdftotext",
)
def test_latex_tables_fit_the_page_and_keep_names_as_text(grid, tmp_path):
    run = grid.simulations[0].to_dict()
    widest = dict.fromkeys(["value", "mean", "bias"], -1.234e-12) | {"coverage": 0.95}
    widest |= dict.fromkeys(["mse", "asymptotic_variance", "mean_width"], 1.234e-12)
    names = [ODD, r"\input{x}%&#~^", "a_very_long_name_of_a_column", "température °C 温"]
    run |= {"parameters": dict.fromkeys(names, widest), "values": dict.fromkeys(names, 1.5)}
    run |= {"model": f"weibull with {ODD}", "units": 10**6, "replicates": 10**5}
    long = simulation_table({"varied": names, "simulations": [run] * 30})
    body = grid.to_latex() + grid.simulations[0].to_latex() + long
    (tmp_path / "t.tex").write_text(
        rf"\documentclass{{article}}\begin{{document}}{body}\end{{document}}", "ascii"
    )

    def output(*command):
        return subprocess.run(
            command, cwd=tmp_path, capture_output=True, text=True, check=True
        ).stdout

    log = output("pdflatex", "-interaction=nonstopmode", "-halt-on-error", "t.tex")
    assert "Overfull" not in log and "too large" not in log
    text = output("pdftotext", "-layout", "t.pdf", "-")
    assert text.count(ODD) > 30 and "Table 3: Continued." in text
