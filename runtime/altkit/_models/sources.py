"""Find the generated module for a name, or generate one from a user's SymPy statement."""

import importlib
import runpy
import sys
import threading
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from types import ModuleType
from typing import NamedTuple

from altkit._errors import InputError
from altkit_lanes import store
from altkit_lanes.local_scalars import FIRST_SHAPE, MAX_LOCALS

_LOCK = threading.RLock()
_MADE: dict[str, "Source"] = {}


class Rewriting(NamedTuple):
    """What is done to a distribution's statement before it is compiled."""

    acts_on: str = "time"
    threshold: bool = False
    defective: bool = False
    as_written: bool = False  # no time scale is taken out, so stress can act on any parameter

    @property
    def plainer(self) -> "Rewriting":
        """One step towards the statement. A fit under it starts the fit under this one."""
        if self.as_written:
            return self._replace(as_written=False)
        return Rewriting("location") if self.acts_on == "location" else Rewriting()

    @property
    def words(self) -> list[str]:
        """The options that a user gave, to name in a message."""
        given = {
            f'acts_on="{self.acts_on}"': self.acts_on != "time",
            "threshold": self.threshold,
            "defective": self.defective,
        }
        return [option for option, present in given.items() if present]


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


def definition(reference: str, kind: str) -> object:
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


def generate(statement: object) -> Source:
    """The kernels of a Distribution or a Relation, from the cache if they were made before."""
    import sympy

    from altkit_derive.compiler import driver, module_text
    from altkit_derive.models import statements

    def make() -> str:
        if isinstance(statement, statements.Relation):
            return module_text.relations_module([statement])
        assert isinstance(statement, statements.Distribution)
        return driver.distribution_module(statement)

    content = {key: sympy.srepr(value) for key, value in vars(statement).items()}
    order = list(map(str, getattr(statement, "parameters", ())))
    return _cached((content, order, sympy.__version__), make)


def rewritten(stated: Source, statement: object, rewriting: Rewriting) -> Source:
    """The kernels of a rewritten distribution. A built-in one needs no `statement`."""

    def make() -> str:
        from altkit_derive.compiler import driver
        from altkit_derive.models import catalogue, statements

        found = statement or next(d for d in catalogue.DISTRIBUTIONS if d.name == stated.name)
        assert isinstance(found, statements.Distribution)
        return driver.distribution_module(found, **rewriting._asdict())

    return stated if rewriting == Rewriting() else _cached((stated.name, rewriting), make)


def _cached(key: object, make: Callable[[], str]) -> Source:
    """SymPy is not imported unless `make` has to run."""
    import altkit_derive

    root = Path(altkit_derive.__file__).parent
    writers = [store.source_stamp(root / part) for part in ("compiler", "models")]
    stamp = store.fingerprint(*writers, FIRST_SHAPE, MAX_LOCALS)
    name = f"statement-{store.fingerprint(key, stamp)}"
    if name not in _MADE:
        text = (store.read(name, stamp) or b"").decode()
        if not text:
            from altkit_derive.models.statements import DefinitionError

            try:
                text = make()
            except DefinitionError as error:
                raise InputError(str(error)) from error
            store.write(name, stamp, text.encode())
        _MADE[name] = Source(f"altkit_user_{store.fingerprint(text)}", text)
    return _MADE[name]
