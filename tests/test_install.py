"""A wheel runs from anywhere, compiles once, and its cache survives races and damage."""

import json
import os
import signal
import subprocess
import sys
import zipfile
from contextlib import suppress
from pathlib import Path

import pytest

from altkit_lanes import jit
from oracle import EXAMPLES, MOTOR

ROOT = Path(__file__).parent.parent


def test_a_wheel_compiles_once_and_mends_its_cache(tmp_path):
    subprocess.run(
        [sys.executable, "-m", "hatchling", "build", "-t", "wheel", "-d", tmp_path],
        cwd=ROOT,
        check=True,
    )
    site, cache = tmp_path / "site", tmp_path / "cache"
    zipfile.ZipFile(next(tmp_path.glob("*.whl"))).extractall(site)
    installed = sorted(site.rglob("*"))
    assert {path.name for path in site.glob("altkit*/") if "dist-info" not in path.name} == {
        "altkit",
        "altkit_derive",
        "altkit_kernels",
        "altkit_lanes",
        "altkit_papers",
    }
    settings = {
        "PYTHONPATH": str(site),
        "ALTKIT_CACHE_DIR": str(cache),
        "PYTHONDONTWRITEBYTECODE": "1",
    }

    def start(*words):
        command = [
            sys.executable,
            "-m",
            "altkit",
            "fit",
            MOTOR,
            "--stress",
            "temp_C:arrhenius",
            "--json",
            *words,
        ]
        pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
        return subprocess.Popen(command, cwd=tmp_path, env=os.environ | settings, **pipes)

    def finish(process):
        out, err = process.communicate()
        assert process.returncode == 0, err
        return json.loads(out)["loglik"], "compiling" in err

    own = ["--dist", EXAMPLES / "own_distribution.py", "--fix", "gamma=1"]
    racing = [start(*own), start(*own)]
    (loglik, said), (other, _) = map(finish, racing)
    assert said
    assert loglik == other
    assert finish(start(*own)) == (loglik, False)

    damaged = [*cache.glob("statement-*"), *cache.glob("altkit_user_*.first_step-*")]
    assert len(damaged) == 2
    for path in damaged:
        content = bytearray(path.read_bytes())
        content[len(content) // 2] ^= 1
        path.write_bytes(content)
    assert finish(start(*own)) == (loglik, True)
    assert finish(start(*own)) == (loglik, False)

    assert finish(start("--dist", "weibull", "--report", "out.html"))[0] == pytest.approx(
        -146.2542961
    )
    assert sorted(site.rglob("*")) == installed  # so a read-only install works


def test_a_ctrl_c_that_the_compiler_swallows_is_raised_again(monkeypatch):
    def swallow(_):
        with suppress(KeyboardInterrupt):
            signal.raise_signal(signal.SIGINT)

    monkeypatch.setattr(jit.CFunc, "compile", swallow)
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        with pytest.raises(KeyboardInterrupt):
            _ = jit.columns(lambda given, rows, stride, out: None).address
    finally:
        signal.signal(signal.SIGINT, before)
