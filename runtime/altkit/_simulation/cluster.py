"""Run numbered tasks on a Dask cluster that has this same altkit."""

import pickle
import sys
from collections.abc import Callable, Iterator
from concurrent.futures import CancelledError
from dataclasses import dataclass
from time import monotonic
from typing import TYPE_CHECKING, Generic, TypeVar, cast

from altkit._errors import InputError
from altkit._workers import in_order

if TYPE_CHECKING:
    from distributed import Client, Future

Result = TypeVar("Result")

PATIENCE = 30.0  # seconds for a cluster that has lost all its workers to find one
_ADVICE = "Install the same altkit on the scheduler and on every worker, and restart them."


def _identifier() -> Callable[[], str]:
    """A function that names the installed altkit. Being local, it travels without altkit."""

    def identify() -> str:
        from hashlib import sha256
        from importlib.util import find_spec
        from pathlib import Path

        digest = sha256()
        for package in ("altkit", "altkit_kernels", "altkit_lanes"):
            found = find_spec(package)
            if found is None or found.origin is None:
                return "no altkit"
            for path in sorted(Path(found.origin).parent.rglob("*.py"), key=Path.as_posix):
                digest.update(path.read_bytes().replace(b"\r\n", b"\n"))
        return f"the altkit with checksum {digest.hexdigest()[:8]}"

    return identify


def _guarded(work: Callable[[int], Result], ours: str) -> Callable[[int], Result | str]:
    """A worker may join after the check, so each task looks before it loads anything of ours."""
    identify, packed = _identifier(), pickle.dumps(work)

    def task(number: int) -> object:
        theirs = identify()
        return pickle.loads(packed)(number) if theirs == ours else theirs

    return cast(Callable[[int], Result | str], task)


def _check(client: "Client", ours: str) -> None:
    found = {"The Dask scheduler": client.run_on_scheduler(_identifier())}
    if not client.nthreads():
        raise InputError("The Dask cluster has no workers. Start one, or run without the cluster.")
    found |= {f"The Dask worker {at}": has for at, has in client.run(_identifier()).items()}
    for who, theirs in found.items():
        if theirs != ours:
            raise InputError(f"{who} has {theirs}, and this is {ours}. {_ADVICE}")


@dataclass
class _Watched(Generic[Result]):
    """A future that does not wait for ever on a cluster that has gone."""

    client: "Client"
    future: "Future"
    alive: float | None = None  # when the wait last saw a worker

    def result(self, timeout: float | None) -> Result:
        try:
            return cast(Result, self.future.result(timeout))
        # Dask raises the second when a worker goes while its result is being fetched.
        except (TimeoutError, UnboundLocalError):
            if self.client.status != "running":
                raise ConnectionError from None
            if self.alive is None or self.client.nthreads():
                self.alive = monotonic()
            if monotonic() - self.alive > PATIENCE:
                raise InputError("The Dask cluster has lost all its workers.") from None
            raise TimeoutError from None

    def done(self) -> bool:
        """Only an error is final: a result can be lost with its worker."""
        return bool(self.future.status == "error")

    def cancel(self) -> None:
        if self.client.status == "running":
            self.future.cancel()


def on_cluster(work: Callable[[int], Result], tasks: int, client: "Client") -> Iterator[Result]:
    distributed = sys.modules.get("distributed")
    if distributed is None or not isinstance(client, distributed.Client):
        raise InputError(f"client must be a dask.distributed.Client, and is {client!r}.")
    ours = _identifier()()
    task = _guarded(work, ours)

    def submit(number: int) -> _Watched[Result | str]:
        if client.status != "running":
            raise ConnectionError
        return _Watched(client, client.submit(task, number, pure=False))

    try:
        if client.status != "running":
            raise ConnectionError
        _check(client, ours)
        for result in in_order(submit, tasks, max(16, 4 * sum(client.nthreads().values()))):
            if isinstance(result, str):
                raise InputError(f"A Dask worker has {result}, and this is {ours}. {_ADVICE}")
            yield result
    except (OSError, CancelledError):
        raise InputError("The Dask scheduler stopped answering. Restart it.") from None
    except distributed.KilledWorker:
        raise InputError("Dask workers kept dying on one task. Give them more memory.") from None
