"""A cache on disk that is safe under races, and that treats a damaged file as a missing one."""

import hashlib
import os
import re
import time
from collections.abc import Iterator
from contextlib import suppress
from functools import cache
from pathlib import Path

_DAY = 86400.0
_KEPT = 30 * _DAY  # since an entry was last used
# The folder may be one that the user keeps other things in.
_OURS = re.compile(r"(altkit[\w.]*|statement)-[0-9a-f]{24}")


def _candidates() -> Iterator[Path]:
    if chosen := os.environ.get("ALTKIT_CACHE_DIR"):
        yield Path(chosen)
    if numbas := os.environ.get("NUMBA_CACHE_DIR"):
        yield Path(numbas, "altkit")
    from platformdirs import user_cache_path

    yield user_cache_path("altkit", appauthor=False)
    if hasattr(os, "getuid"):
        # The files hold code, so a folder in a shared place must be ours alone.
        shared = Path(os.environ.get("TMPDIR") or "/tmp", f"altkit-{os.getuid()}")
        shared.mkdir(mode=0o700, exist_ok=True)
        status = shared.lstat()
        if status.st_uid == os.getuid() and not status.st_mode & 0o077:
            yield shared


def _draft(root: Path) -> Path:
    """A name that no one else uses. On Windows, `tempfile` tries names for ever when denied."""
    return root / f"altkit.draft-{os.urandom(12).hex()}"


@cache
def folder() -> Path | None:
    """The first cache folder that can be written to."""
    with suppress(OSError):
        for path in _candidates():
            with suppress(OSError):
                path.mkdir(parents=True, exist_ok=True)
                (probe := _draft(path)).touch(exist_ok=False)
                probe.unlink()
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
                with suppress(OSError):
                    os.utime(root / name)
                return stored[32:]
    return None


def write(name: str, stamp: str, content: bytes) -> None:
    """Store an entry in one atomic step. A cache that cannot be written only costs time."""
    if (root := folder()) is None:
        return
    _prune(root)
    draft = _draft(root)
    try:
        draft.write_bytes(_seal(stamp, content) + content)
        draft.replace(root / name)
    except OSError:
        with suppress(OSError):
            draft.unlink()


@cache
def _prune(root: Path) -> None:
    """Delete the entries that have not been used for a month."""
    with suppress(OSError):
        for path in root.iterdir():
            with suppress(OSError):
                if _OURS.fullmatch(path.name) and path.stat().st_mtime < time.time() - _KEPT:
                    path.unlink()
