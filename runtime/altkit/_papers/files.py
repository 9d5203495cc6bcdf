"""Find the paper that a name or a path means, and run the file that states it."""

import os
import runpy
import traceback
from collections.abc import Iterator
from contextlib import contextmanager
from importlib.resources import files
from pathlib import Path

from altkit._errors import InputError, NoEstimateError, choices
from altkit_derive.models.statements import DefinitionError
from altkit_kernels import NAMED_MODELS

from .paper import Paper


def find(name: object) -> list[tuple[Paper, Path]]:
    """Each paper, with the folder that holds its tables."""
    if isinstance(name, Paper):
        return [(name, Path())]
    shipped = {
        model: Path(str(files("altkit_papers")), model, "paper.py") for model in NAMED_MODELS
    }
    if name is None:
        paths = list(shipped.values())
    elif isinstance(name, os.PathLike) or (isinstance(name, str) and name.endswith(".py")):
        paths = [Path(name).expanduser()]
    elif isinstance(name, str) and name in shipped:
        paths = [shipped[name]]
    else:
        raise InputError(
            f"No paper has the model {name!r}. {choices(name, shipped)} "
            "For another paper, give the .py file that states it."
        )
    return [(_stated_in(path), path.parent) for path in paths]


def _stated_in(path: Path) -> Paper:
    if not path.is_file():
        raise InputError(f"{path}: there is no such file. It should state an altkit.Paper.")
    try:
        names = runpy.run_path(str(path))
    except Exception as error:
        lines = [
            f.lineno for f in traceback.extract_tb(error.__traceback__) if f.filename == str(path)
        ]
        where = f"{path}, line {lines[-1]}" if lines else path
        raise InputError(f"{where}: {_described(error)}") from error
    papers = {id(item): item for item in names.values() if isinstance(item, Paper)}
    if len(papers) != 1:
        raise InputError(f"{path} states {len(papers)} papers. It must make one altkit.Paper.")
    return next(iter(papers.values()))


@contextmanager
def blamed(where: str) -> Iterator[None]:
    """Name the formula or the table at which an error came. It may be in the file's own code."""
    try:
        yield
    except NoEstimateError as error:
        raise NoEstimateError(error.status, f"{where}: {error.reason}") from None
    except Exception as error:
        raise InputError(f"{where}: {_described(error)}") from error


def _described(error: Exception) -> str:
    ours = isinstance(error, InputError | DefinitionError)
    return str(error) if ours else f"{type(error).__name__}: {error}"
