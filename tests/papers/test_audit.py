import json
from dataclasses import replace

import pytest
import sympy as sp

from altkit_derive.formulas.audit import PAPERS, Audit, audit
from altkit_derive.formulas.audit.engine import judge
from altkit_derive.formulas.audit.logistic_palt import APPENDIX, expectation
from altkit_derive.formulas.audit.paper import slip
from altkit_derive.formulas.comparison import evaluate
from altkit_derive.models.statements import DefinitionError

# For each paper: how many formulas agree, then the labels of those that differ or are illegible.
FINDINGS = {
    "inverse_weibull_palt": (5, "(3.1) (3.5) f12 f13 (4.4)", "(3.4) f33 f23"),
    "logistic_palt": (11, "(A1) (A2) (A3) (A4) (A5) (A6)", ""),
    "burr_constant_stress": (
        7,
        "(2.3) (2.8) (2.9) (2.11) (2.14) (2.18) (4.3)",
        "(2.6) (2.10) (2.12) (2.13) (2.16)",
    ),
    "weibull_geometric": (10, "", "hessian"),
    "lomax_step_stress": (13, "(3.8) hessian hessian variance", ""),
}


@pytest.fixture(scope="module")
def result() -> Audit:
    return audit()


@pytest.mark.parametrize("name", FINDINGS)
def test_findings(result: Audit, name: str) -> None:
    def labels(verdict: str) -> list[str]:
        entries = (e for e in result.entries if (e.model, e.verdict) == (name, verdict))
        return [entry.entry.split()[0] for entry in entries]

    found = len(labels("agrees")), " ".join(labels("differs")), " ".join(labels("illegible"))
    assert found == FINDINGS[name]


def corruptions(formula: sp.Expr) -> list[sp.Expr]:
    """The formula with one sign changed, and with one exponent changed."""
    term = max(sp.Add.make_args(formula), key=sp.count_ops)
    powers = sorted(formula.atoms(sp.Pow, sp.exp), key=sp.default_sort_key)
    base, exponent = powers[-1].as_base_exp()
    return [formula - 2 * term, formula.xreplace({powers[-1]: base ** (exponent + 1)})]


@pytest.mark.parametrize("name", PAPERS)
def test_corrupting_an_agreeing_formula_flips_its_verdict(result: Audit, name: str) -> None:
    entries = [entry for entry in result.entries if entry.model == name]
    for line, entry in zip(PAPERS[name].lines, entries, strict=True):
        if entry.verdict == "agrees" or entry.repair:
            for wrong in corruptions(entry.repair.expression if entry.repair else entry.printed):
                corrupted = replace(line, printed=wrong, correct=lambda e=entry: e.correct)
                assert judge(PAPERS[name], corrupted).verdict == "differs", line.label


def test_each_verdict_carries_its_evidence(result: Audit) -> None:
    for entry in result.entries:
        assert entry.correct.free_symbols
        assert (entry.printed is None) == (entry.verdict == "illegible")
        if entry.verdict == "agrees":
            assert entry.shown == "symbolically" or "30 digits" in entry.shown
        elif entry.verdict == "illegible":
            assert entry.note
        else:
            assert entry.witness.value != pytest.approx(entry.witness.correct_value, rel=1e-6)
            assert entry.model == "logistic_palt" or entry.repair.verdict == "agrees"


def test_a_repair_is_checked_too() -> None:
    paper = PAPERS["lomax_step_stress"]
    (line,) = (line for line in paper.lines if line.label == "hessian alpha, alpha")
    entry = judge(paper, replace(line, printed=line.printed * slip(2, 3), repair="3 for 2"))
    assert (entry.verdict, entry.repair.verdict) == ("differs", "differs")
    assert "Still differs with 3 for 2" in str(Audit((entry,)))


# Recomputed apart from this package: as printed, and given the two failure times.
APPENDIX_VALUES = {
    "A1": (1.4926938542689854, 1.2111665583083047),
    "A2": (-0.5194314218013909, -0.4748278904816753),
    "A3": (-2.8442182895183157, -3.8163790600620926),
    "A4": (2.0038686981039415, 1.707160524854652),
    "A5": (2.6546808238175434, 3.0437882832822507),
    "A6": (8.205523745315542, 12.681213077041223),
}


def test_the_logistic_appendix_matches_reference_numbers() -> None:
    at = {"tau": 3.8933, "t_c": 5.0921, "n": 36, "n1": 19, "r": 29}
    at |= {"mu": 3, "sigma": 2, "beta": 3.5}
    for (number, first, second), printed in APPENDIX.items():
        pair = printed, expectation(first, second, conditional=True)
        values = [float(evaluate(e, {s: at[s.name] for s in e.free_symbols})) for e in pair]
        assert values == pytest.approx(APPENDIX_VALUES[number], rel=1e-10)


def test_reports(result: Audit) -> None:
    entries = json.loads(json.dumps(result.to_dict(), allow_nan=False))["entries"]
    assert len({(entry["model"], entry["entry"]) for entry in entries}) == len(result.entries)
    assert len(result.to_markdown().splitlines()) == len(entries) + 2
    assert "differs as transcribed" in str(result) and "scan's fault" in str(result)


def test_one_paper_is_repeatable_and_shows_the_correct_formulas(result: Audit) -> None:
    one = audit("lomax_step_stress")
    assert one.to_dict()["entries"] == result.to_dict()["entries"][-len(one.entries) :]
    assert str(one).count("Correct: ") == str(one).count("Point: ") == 4


def test_an_unknown_paper_is_refused() -> None:
    with pytest.raises(DefinitionError, match=r"'lomax'.*'lomax_step_stress'"):
        audit("lomax")
