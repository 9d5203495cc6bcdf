"""Time and memory of reading life data, against pandas.read_csv on the same files.

python scripts/bench_reading.py [ROWS ...]
"""

import resource
import sys
import tempfile
import time
import timeit
import tracemalloc
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from multiprocessing import get_context
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from altkit._io.reading import read_life_data

FORMS = {"comma": (",", "."), "semicolon": (";", ",")}
read = partial(read_life_data, stress=["temp_C"])


def sample(rows: int) -> dict[str, Any]:
    rng = np.random.default_rng(1)
    return {
        "time": 1000 * rng.weibull(2, rows),
        "status": rng.integers(0, 2, rows),
        "count": np.ones(rows),
        "temp_C": rng.choice([150.5, 170.0, 190.0], rows),
    }


def write(path: Path, rows: int, separator: str, decimal: str) -> None:
    frame = pd.DataFrame(sample(rows)).astype({"count": int})
    frame.to_csv(path, index=False, sep=separator, decimal=decimal)


def measure(reader: Callable[[], Any], rows: int) -> tuple[float, float, bool]:
    """Processor seconds, peak megabytes added, and whether every time was read exactly."""
    before, start = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss, time.process_time()
    result = reader()
    seconds = time.process_time() - start
    added = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss - before
    megabytes = added / (1e6 if sys.platform == "darwin" else 1e3)
    return seconds, megabytes, np.array_equal(result.time, sample(rows)["time"])


def apart(function: Callable[..., Any], *arguments: Any) -> Any:
    """Run in a new process, since a process's peak memory never falls."""
    with ProcessPoolExecutor(1, mp_context=get_context("spawn")) as pool:
        return pool.submit(function, *arguments).result()


def files(rows: int) -> None:
    for form, (separator, decimal) in FORMS.items():
        with tempfile.TemporaryDirectory() as folder:
            path = Path(folder, "lives.csv")
            apart(write, path, rows, separator, decimal)
            seconds, memory, exact = apart(measure, partial(read, path), rows)
            reference = partial(pd.read_csv, path, sep=separator, decimal=decimal)
            pandas_seconds, pandas_memory, _ = apart(measure, reference, rows)
            print(
                f"{rows:>10,} rows, {form:9} {path.stat().st_size / 1e6:4.0f} MB file: "
                f"{seconds:5.2f} s ({seconds / pandas_seconds:.1f} x pandas), "
                f"{memory:4.0f} MB (pandas {pandas_memory:.0f} MB), exact: {exact}"
            )


def arrays() -> None:
    seconds = min(timeit.repeat(partial(read, sample(40)), number=500, repeat=40)) / 500
    print(f"40 rows of arrays: {seconds * 1e6:.1f} microseconds")
    data = sample(1_000_000)
    tracemalloc.start()
    read(data)
    size = sum(column.nbytes for column in data.values())
    print(f"{size / 1e6:.0f} MB of arrays: {tracemalloc.get_traced_memory()[1] / 1e6:.1f} MB added")


if __name__ == "__main__":
    for rows in map(int, sys.argv[1:] or ["1_000_000", "10_000_000"]):
        files(rows)
    arrays()
