"""Compiled code on disk, named by its content.

Numba's own cache sees only a function's own file, fails where no folder is writable and trusts
what it finds. This one stamps each entry with every source file that went into it, and no other.
"""

import pickle
import re
import sys
from collections.abc import Callable
from functools import cache
from importlib.util import resolve_name
from pathlib import Path

import numba
from numba.core import serialize
from numba.core.base import BaseContext
from numba.core.caching import NullCache
from numba.core.compiler import CompileResult
from numba.core.typing import Signature

from . import store

# Compiled modules import from their own package and from this one, and only by `from`.
_IMPORT = re.compile(r"^from (\.\w*|altkit_lanes[\w.]*) import (.*)", re.MULTILINE)


@cache
def _source(name: str) -> tuple[str, set[str]]:
    """A module's hash, and the modules that it may take compiled code or constants from."""
    module = sys.modules[name]
    if not (file := getattr(module, "__file__", None)):  # a user's module is named by its hash
        homes = {str(getattr(value, "__module__", "")) for value in vars(module).values()}
        return name, {home for home in homes if home.startswith(f"{__package__}.")}
    text, found = Path(file).read_text("utf-8"), set()
    for source, names in _IMPORT.findall(text):
        source = resolve_name(source, module.__package__)
        found |= {source, *(f"{source}.{each}" for each in re.findall(r"\w+", names))}
    return store.fingerprint(text), {each for each in found if each in sys.modules}


def sources_of(name: str) -> dict[str, str]:
    """The hash of a module and of all that it imports, directly or not."""
    found, waiting = {}, {name}
    while waiting:
        name = waiting.pop()
        found[name], imported = _source(name)
        waiting |= imported - found.keys()
    return dict(sorted(found.items()))


@cache
def _announce() -> None:
    kept = "It is kept for later runs" if store.folder() else "Set ALTKIT_CACHE_DIR to keep it"
    print(f"altkit: compiling, which takes some seconds. {kept}.", file=sys.stderr, flush=True)


class Cache(NullCache):
    def __init__(self, function: Callable[..., object]) -> None:
        self.module, self.name = function.__module__, function.__name__

    def load_overload(self, signature: Signature, context: BaseContext) -> CompileResult | None:
        target = (context.codegen().magic_tuple(), sys.version, numba.__version__)
        flags = numba.config.BOUNDSCHECK, numba.config.OPT
        stamp = store.fingerprint(sources_of(self.module), str(signature), target, flags)
        self.key = f"{self.module}.{self.name}-{stamp}", stamp
        stored = store.read(*self.key)
        if stored is None:
            _announce()
            return None
        context.refresh()
        return CompileResult._rebuild(context, *pickle.loads(stored))

    def save_overload(self, signature: Signature, result: CompileResult) -> None:
        store.write(*self.key, serialize.dumps(result._reduce()))
