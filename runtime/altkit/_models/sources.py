"""Find the generated module for a name, or generate one from a user's SymPy statement."""

import importlib
import runpy
import sys
import threading
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from types import ModuleType
from typing import Any

from altkit._errors import InputError
from altkit_lanes import store

_LOCK = threading.RLock()


@dataclass(frozen=True)
class Source:
    """A built-in module by name, or a user's by its text, which can travel to another machine."""

    name: str
    text: str = ""

    @property
    def module(self) -> ModuleType:
        if not self.text:
            return importlib.import_module(f"altkit_kernels.{self.name}")
        with _LOCK:
            if self.name not in sys.modules:
                module = ModuleType(self.name)
                exec(compile(self.text, f"<{self.name}>", "exec"), vars(module))
                sys.modules[self.name] = module
        return sys.modules[self.name]


def is_reference(name: object) -> bool:
    """Whether this names a definition in a file, as FILE.py or FILE.py:NAME."""
    return isinstance(name, str) and (name.endswith(".py") or ".py:" in name)


def definition(reference: str, kind: str) -> Any:
    """Run a user's file, and take from it the Distribution or the Relation that is meant."""
    from altkit_derive.models import statements

    stem, _, name = (
        reference.rpartition(".py:") if ".py:" in reference else (reference[:-3], "", "")
    )
    path = Path(f"{stem}.py")
    if not path.is_file():
        raise InputError(f"{path}: there is no such file. It should define a {kind}.")
    try:
        names = runpy.run_path(str(path))
    except Exception as error:
        raise InputError(f"{path}: {type(error).__name__}: {error}") from error
    found = {
        key: item for key, item in names.items() if isinstance(item, getattr(statements, kind))
    }
    meant = {id(item): item for key, item in found.items() if name in ("", key, item.name)}
    if len(meant) != 1:
        defined = f"It defines {', '.join(found)}" if found else "It defines none"
        raise InputError(f"{path}: name one {kind} in it, as {path}:NAME. {defined}.")
    return next(iter(meant.values()))


def generate(statement: Any) -> Source:
    """The kernels of a Distribution or a Relation, from the cache if they were made before."""
    import sympy

    from altkit_derive.compiler import module_text
    from altkit_derive.models import statements

    make: Callable[[Any], str] = module_text.distribution_module
    if isinstance(statement, statements.Relation):
        make = lambda relation: module_text.relations_module([relation])  # noqa: E731
    content = {key: sympy.srepr(value) for key, value in vars(statement).items()}
    order = list(map(str, getattr(statement, "parameters", ())))
    folders = (Path(module.__file__ or "").parent for module in (module_text, statements))
    stamp = store.fingerprint(*map(store.source_stamp, folders), sympy.__version__)
    name = f"statement-{store.fingerprint(content, order, stamp)}"
    text = (store.read(name, stamp) or b"").decode()
    if not text:
        try:
            text = make(statement)
        except statements.DefinitionError as error:
            raise InputError(str(error)) from error
        store.write(name, stamp, text.encode())
    return Source(f"altkit_user_{store.fingerprint(text)}", text)
