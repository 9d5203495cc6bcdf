"""Run altkit and its peers on the same data, and print the ratios as Markdown."""

import argparse
import os
import platform
import subprocess
import sys
from collections.abc import Iterable
from itertools import chain
from pathlib import Path

import against_itself
import against_jax
import against_python
import against_r
import compiling
import estimators
import kernels

PARTS = {
    "jax": against_jax.ROWS,
    "r": against_r.ROWS,
    "python": against_python.ROWS,
    "itself": against_itself.ROWS,
    "estimators": estimators.ROWS,
    "compiling": compiling.ROWS,
}
ROWS = {name: rows for part in PARTS.values() for name, rows in part.items()}


def processor() -> str:
    info = Path("/proc/cpuinfo").read_text() if Path("/proc/cpuinfo").exists() else ""
    names = [line.partition(": ")[2] for line in info.splitlines() if line.startswith("model name")]
    kinds = ["AVX2"] if "-avx512f" in os.getenv("NUMBA_CPU_FEATURES", "") else ["AVX512", "AVX2"]
    vectors = next((f" with {name}" for name in kinds if name.lower() in info), "")
    return (names[0] if names else platform.processor()) + vectors


def without_avx512() -> dict[str, str]:
    """The settings that keep Numba, NumPy and JAX to AVX2."""
    import llvmlite.binding as llvm
    import numpy as np

    features = llvm.get_host_cpu_features()
    features.update({name: False for name in features if "512" in name or "avx10" in name})
    found = np.show_config(mode="dicts")["SIMD Extensions"]["found"]
    return {
        "NUMBA_CPU_FEATURES": features.flatten(),
        "NPY_DISABLE_CPU_FEATURES": " ".join(n for n in found if "512" in n or n == "X86_V4"),
        "XLA_FLAGS": "--xla_cpu_max_isa=AVX2",
    }


def table(header: list[str], rows: Iterable[list[str]]) -> None:
    print()
    for row in chain([header, ["---"] * len(header)], rows):
        print(f"| {' | '.join(row)} |", flush=True)


parser = argparse.ArgumentParser(
    "python scripts/bench",
    description=__doc__,
    epilog="\n".join([*(f"{part}: {' '.join(rows)}" for part, rows in PARTS.items()), "kernels"]),
    formatter_class=argparse.RawDescriptionHelpFormatter,
)
parser.add_argument("names", nargs="*", help="parts or rows, from those below (default: all)")
parser.add_argument("--no-avx512", action="store_true", help="use AVX2 at most, on both sides")
args = parser.parse_args()
chosen = args.names or [*PARTS, "kernels"]
if unknown := set(chosen) - {*PARTS, *ROWS, "kernels"}:
    parser.error(f"there is no part or row {min(unknown)!r}; --help lists them")
if args.no_avx512:
    again = [sys.executable, str(Path(__file__).parent), *chosen]
    sys.exit(subprocess.run(again, env=os.environ | without_avx512()).returncode)

print(f"{os.cpu_count()} cores of {processor()}, Python {platform.python_version()}")
if names := [row for name in chosen if name != "kernels" for row in PARTS.get(name, [name])]:
    found = (row.cells() for name in names for row in ROWS[name]())
    table(["Work", "Against", "altkit", "It", "Ratio", "Target"], found)
if "kernels" in chosen:
    table(kernels.HEADER, kernels.rows())
