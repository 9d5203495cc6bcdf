"""The project's tasks, on any system: python tasks.py TASK. Each installs into .venv first."""

import os
import subprocess
import sys
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parent
VENV = ROOT / ".venv"
BIN = VENV / ("Scripts" if os.name == "nt" else "bin")

DEMO = (
    "altkit fit examples/motor_class_b.csv --dist weibull --stress temp_C:arrhenius "
    "--use temp_C=130 --quantile 0.1"
)
# The extra that each needs, and its commands.
TASKS = {
    "demo": ("", [DEMO]),
    "test": ("dev", ["pytest --numprocesses auto --maxprocesses 4 --dist loadgroup"]),
    "lint": ("dev", ["ruff check .", "ruff format --check .", "lint-imports", "mypy"]),
    "generate": ("dev", ["python -m altkit_derive.compiler.generate generated/altkit_kernels"]),
    "tables": ("", ["python scripts/write_tables.py"]),
    "bench": ("bench", ["python scripts/bench"]),
}


def run(program: str, *words: str) -> None:
    if status := subprocess.run([BIN / program, *words], cwd=ROOT).returncode:
        sys.exit(status)


def install(extra: str) -> None:
    stamp = VENV / f"installed-{extra}".rstrip("-")
    if stamp.exists() and stamp.stat().st_mtime >= (ROOT / "pyproject.toml").stat().st_mtime:
        return
    if not BIN.exists():
        venv.create(VENV, with_pip=True, symlinks=os.name != "nt")
    print(f"Installing altkit into {VENV}", file=sys.stderr)
    run("python", "-m", "pip", "install", "--quiet", "--editable", f".[{extra}]" if extra else ".")
    stamp.touch()
    (VENV / "installed").touch()


if __name__ == "__main__":
    if sys.version_info < (3, 11):  # noqa: UP036
        sys.exit("altkit needs Python 3.11 or later.")
    if len(sys.argv) != 2 or sys.argv[1] not in TASKS:
        sys.exit(f"usage: python tasks.py {'|'.join(TASKS)}")
    extra, commands = TASKS[sys.argv[1]]
    install(extra)
    for command in commands:
        print(command, file=sys.stderr, flush=True)
        run(*command.split())
