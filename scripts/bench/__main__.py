"""Run altkit and its peers on the same data, and print the ratios as Markdown.

python scripts/bench [jax] [r] [python] [itself] [kernels]
"""

import os
import platform
import sys
from collections.abc import Iterable
from itertools import chain
from pathlib import Path

import against_itself
import against_jax
import against_python
import against_r
import kernels

PEERS = {"jax": against_jax, "r": against_r, "python": against_python, "itself": against_itself}


def processor() -> str:
    info = Path("/proc/cpuinfo").read_text() if Path("/proc/cpuinfo").exists() else ""
    names = [line.partition(": ")[2] for line in info.splitlines() if line.startswith("model name")]
    vectors = next((f" with {name}" for name in ("AVX512", "AVX2") if name.lower() in info), "")
    return (names[0] if names else platform.processor()) + vectors


def table(header: list[str], rows: Iterable[list[str]]) -> None:
    print()
    for row in chain([header, ["---"] * len(header)], rows):
        print(f"| {' | '.join(row)} |", flush=True)


chosen = sys.argv[1:] or [*PEERS, "kernels"]
if not set(chosen) <= {*PEERS, "kernels"}:
    sys.exit(__doc__)
print(f"{os.cpu_count()} cores of {processor()}, Python {platform.python_version()}")
if peers := [PEERS[name] for name in chosen if name in PEERS]:
    found = (row.cells() for peer in peers for row in peer.rows())
    table(["Work", "Against", "altkit", "It", "Ratio", "Target"], found)
if "kernels" in chosen:
    table(kernels.HEADER, kernels.rows())
