"""What the audit finds in the five papers."""

import json
from dataclasses import replace
from xml.etree import ElementTree

import pytest
import sympy as sp

import altkit as ak
from altkit._papers.files import find
from altkit._papers.judging import judge
from altkit_derive.formulas.numerics import Effort, evaluate
from altkit_papers.logistic_palt.appendix import displays

# For each paper: how many formulas agree, and the first word of each other one's label.
FINDINGS = {
    "inverse_weibull_palt": {
        "agrees": 12,
        "scan_damage": "(3.5) f12 (4.4)",
        "undetermined": "(3.1) f13 coverage",
        "illegible": "(3.4) f33 f23",
    },
    "logistic_palt": {
        "agrees": 19,
        "undetermined": "interval limits (A1) (A2) (A3) (A4) (A5) (A6)",
    },
    "burr_constant_stress": {
        "agrees": 12,
        "scan_damage": "(2.8) (2.9) (2.11) (2.14) (4.3)",
        "undetermined": "(2.3) (2.18)",
        "illegible": "(2.6) (2.10) (2.12) (2.13) (2.16)",
    },
    "weibull_geometric": {
        "agrees": 15,
        "likely_misprint": "hazard",
        "undetermined": "covariance",
        "illegible": "hessian",
    },
    "lomax_step_stress": {
        "agrees": 20,
        "likely_misprint": "(3.8) hessian",
        "scan_damage": "hessian",
        "undetermined": "variance",
    },
}


@pytest.mark.parametrize("name", FINDINGS)
def test_findings(audited, name):
    labels = {}
    for entry in audited.entries:
        if entry.model == name:
            labels.setdefault(entry.cause or entry.verdict, []).append(entry.entry.split()[0])
    found = {
        kind: len(words) if kind == "agrees" else " ".join(words) for kind, words in labels.items()
    }
    assert found == FINDINGS[name]


@pytest.mark.parametrize("name", FINDINGS)
def test_a_changed_sign_flips_each_verdict(audited, name):
    ((paper, _),) = find(name)
    entries = [entry for entry in audited.entries if entry.model == name]
    for formula, entry in zip(paper.formulas, entries, strict=True):
        right = entry.repair.expression if entry.repair else entry.printed
        if (entry.verdict == "agrees" or entry.repair) and not right.is_Matrix:
            wrong = right - 2 * max(sp.Add.make_args(right), key=sp.count_ops)
            assert judge(paper, replace(formula, printed=wrong)).verdict == "differs", entry.entry


def test_each_verdict_carries_its_evidence(audited):
    for entry in audited.entries:
        assert (entry.printed is None) == (entry.verdict == "illegible")
        assert (entry.cause is None) == (entry.verdict != "differs")
        if entry.verdict == "illegible":
            assert entry.note
        elif entry.verdict == "differs":
            assert entry.witness.value != pytest.approx(entry.witness.correct_value, rel=1e-6)
            assert entry.entry.startswith("(A") or entry.repair.verdict == "agrees"


def test_the_logistic_appendix_matches_reference_numbers():
    """They were recomputed apart from this package."""
    expected = [1.4926938542689854, -0.5194314218013909, -2.8442182895183157]
    expected += [2.0038686981039415, 2.6546808238175434, 8.205523745315542]
    at = {"tau": 3.8933, "t_c": 5.0921, "n": 36, "mu": 3, "sigma": 2, "beta": 3.5}
    point = {sp.Symbol(name): value for name, value in at.items()}
    found = [
        evaluate(display, point, Effort()) for display in displays(*sp.symbols("tau t_c")).values()
    ]
    assert found == pytest.approx(expected, rel=1e-10)


def test_json_text_and_markdown(audited):
    entries = json.loads(json.dumps(audited.to_dict(), allow_nan=False))["entries"]
    assert len({(entry["model"], entry["entry"]) for entry in entries}) == len(audited.entries)
    assert len(audited.to_markdown().splitlines()) == len(entries) + 2
    assert "differs as transcribed" in str(audited) and "scan's fault" in str(audited)


def test_one_paper_is_repeatable_and_shows_both_formulas(audited):
    one = ak.audit("lomax_step_stress")
    assert one.to_dict()["entries"] == audited.to_dict()["entries"][-len(one.entries) :]
    assert [str(one).count(word) for word in ("Printed: ", "Correct: ", "Point: ")] == [4, 4, 4]


def test_the_report_is_well_formed_and_stands_alone(audited, tmp_path):
    audited.report(tmp_path / "audit.html")
    page = (tmp_path / "audit.html").read_text("utf-8")
    counts = audited.to_dict()["counts"]
    assert page.count("<b>Printed</b>") == counts["agrees"] + counts["differs"]
    assert page.count("<b>Correct</b>") == counts["differs"] + counts["illegible"]
    assert not any(word in page for word in ("<script", "http:", "https:", "<mfenced", "Slip"))
    for piece in page.split("<math")[1:]:
        ElementTree.fromstring("<math" + piece.split("</math>")[0].replace("&", "") + "</math>")


def test_an_unknown_paper_is_refused():
    with pytest.raises(ak.InputError, match=r"'lomax'.*lomax_step_stress"):
        ak.audit("lomax")
