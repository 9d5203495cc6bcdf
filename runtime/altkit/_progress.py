"""A progress bar on a terminal, and nothing elsewhere."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from threading import RLock


@contextmanager
def progress(total: int | None, unit: str) -> Iterator[Callable[[int], object]]:
    """Gives a function to call with each amount of work done. Short work shows no bar."""
    from tqdm import tqdm

    class Bar(tqdm):
        monitor_interval = 0

    # tqdm's own lock is a multiprocessing one, and making it fixes the process's start method.
    Bar.set_lock(RLock())
    with Bar(
        total=total, unit=f" {unit}", unit_scale=True, disable=None, leave=False, delay=0.3
    ) as bar:
        yield bar.update
