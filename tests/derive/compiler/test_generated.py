"""The generated code is fresh, deterministic and vectorised."""

import ast
import difflib
import os
import re
import subprocess
import sys
from pathlib import Path

import pytest
from llvmlite import binding

import altkit_kernels
from altkit._models.sources import Source
from oracle import MOTOR

ROOT = Path(__file__).parents[3]
GENERATED = ROOT / "generated" / "altkit_kernels"


def test_generated_code_is_fresh(tmp_path):
    # Another process has another hash seed, so this shows that the order of sets plays no part.
    command = [sys.executable, "-m", "altkit_derive.compiler.generate", str(tmp_path)]
    subprocess.run(command, check=True, env=os.environ | {"PYTHONHASHSEED": "random"})
    fresh, committed = (
        {p.name: p.read_text() for p in d.glob("*.py")} for d in (tmp_path, GENERATED)
    )
    difference = [
        line
        for name in sorted(fresh | committed)
        for line in difflib.unified_diff(
            committed.get(name, "").splitlines(),
            fresh.get(name, "").splitlines(),
            name,
            lineterm="",
        )
    ]
    assert not difference, "generated/ is stale. Run `make generate`.\n" + "\n".join(
        difference[:40]
    )


@pytest.mark.skipif(not binding.get_host_cpu_features().get("avx2"), reason="needs AVX2")
@pytest.mark.parametrize(
    ("name", "routine"),
    [
        ("weibull", "first_step"),
        ("lognormal", "inspected"),
        ("burr", "first_step"),
        ("lomax", "later_step"),
    ],
)
def test_row_loops_are_vector_code(name, routine):
    compiled = getattr(Source(name).module, routine).uncompiled()
    compiled.compile()
    assembly = compiled._library.get_asm_str()
    packed = len(re.findall(r"v(?:mul|add|fn?madd\d+)pd\s.*%[yz]mm", assembly))
    scalar = len(re.findall(r"v(?:mul|div|fn?madd\d+)sd\s", assembly))
    assert packed > 50
    assert scalar < packed / 20  # what depends on no row may be scalar
    assert not re.search(r"\b(exp|log|log1p|expm1|erfc|pow)(@|$)", assembly, re.MULTILINE)


@pytest.mark.parametrize(
    ("name", "calls"),
    [
        ("weibull", {"exp"}),
        ("lomax", {"log1p"}),
        ("lognormal", set()),
        ("burr", {"softplus", "expit"}),
    ],
)
def test_failure_loop_holds_only_the_row_work(name, calls):
    tree = ast.parse((GENERATED / f"{name}.py").read_text())
    routine = next(node for node in tree.body if getattr(node, "name", "") == "first_step")
    loop = next(node for node in routine.body if isinstance(node, ast.For))
    found = {node.func.id for node in ast.walk(loop) if isinstance(node, ast.Call)}
    assert found - {"range", "load"} == calls


def test_the_runtime_names_no_distribution():
    # Help shows examples, the papers are about their own models, and priors and
    # the words for a unit's conditions have namesakes.
    exempt = {"_cli", "_papers", "altkit_papers", "priors.py", "status.py"}
    paths = [p for p in (ROOT / "runtime").rglob("*.py") if not exempt & set(p.parts)]
    names = {*altkit_kernels.DISTRIBUTIONS, *altkit_kernels.NAMED_MODELS}
    for path in paths:
        texts = {
            n.value for n in ast.walk(ast.parse(path.read_text())) if isinstance(n, ast.Constant)
        }
        assert not texts & names, path


def test_a_built_in_fit_imports_nothing_heavy():
    program = (
        "import sys, altkit as ak;"
        f"fit = ak.fit({str(MOTOR)!r}, ak.Model('weibull', {{'temp_C': 'arrhenius'}}));"
        "fit.quantile(0.1, {'temp_C': 130});"
        "print(sorted({'sympy', 'matplotlib', 'pandas', 'altkit_derive'} & set(sys.modules)))"
    )
    assert subprocess.check_output([sys.executable, "-c", program], text=True) == "[]\n"
