"""A cache on disk that is safe under races, and that treats a damaged file as a missing one."""

import hashlib
import os
import tempfile
from collections.abc import Iterator
from contextlib import suppress
from functools import cache
from pathlib import Path


def _candidates() -> Iterator[Path]:
    if chosen := os.environ.get("ALTKIT_CACHE_DIR"):
        yield Path(chosen)
    if numbas := os.environ.get("NUMBA_CACHE_DIR"):
        yield Path(numbas, "altkit")
    from platformdirs import user_cache_path

    yield user_cache_path("altkit", appauthor=False)
    if hasattr(os, "getuid"):
        # The files hold code, so a folder in a shared place must be ours alone.
        shared = Path(tempfile.gettempdir(), f"altkit-{os.getuid()}")
        shared.mkdir(mode=0o700, exist_ok=True)
        status = shared.lstat()
        if status.st_uid == os.getuid() and not status.st_mode & 0o077:
            yield shared


@cache
def folder() -> Path | None:
    """The first cache folder that can be written to."""
    with suppress(OSError):
        for path in _candidates():
            with suppress(OSError):
                path.mkdir(parents=True, exist_ok=True)
                tempfile.TemporaryFile(dir=path).close()
                return path
    return None


def fingerprint(*parts: object) -> str:
    return hashlib.sha256(repr(parts).encode()).hexdigest()[:24]


@cache
def source_stamp(directory: Path, pattern: str = "*.py") -> str:
    """A hash of the source files in a folder."""
    return fingerprint(*(path.read_bytes() for path in sorted(directory.glob(pattern))))


def _seal(stamp: str, content: bytes) -> bytes:
    return hashlib.sha256(stamp.encode() + content).digest()


def read(name: str, stamp: str) -> bytes | None:
    """What was written under this name and stamp, if it is there and whole."""
    if (root := folder()) is not None:
        with suppress(OSError):
            stored = (root / name).read_bytes()
            if stored[:32] == _seal(stamp, stored[32:]):
                return stored[32:]
    return None


def write(name: str, stamp: str, content: bytes) -> None:
    """Store an entry in one atomic step. A cache that cannot be written only costs time."""
    if (root := folder()) is not None:
        with suppress(OSError), tempfile.TemporaryDirectory(dir=root) as scratch:
            draft = Path(scratch, name)
            draft.write_bytes(_seal(stamp, content) + content)
            draft.replace(root / name)
