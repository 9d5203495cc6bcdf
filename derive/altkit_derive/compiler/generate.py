"""Write `generated/altkit_kernels`: python -m altkit_derive.compiler.generate FOLDER"""

import sys
from pathlib import Path

from altkit_derive.models.catalogue import CUSTOMARY, DISTRIBUTIONS
from altkit_derive.models.named_models import NAMED_MODELS
from altkit_derive.models.relations import RELATIONS
from altkit_derive.models.statements import scale

from .driver import distribution_module, unscaled_module
from .module_text import module_name, named_module, relations_module

HEADER = "# Written by `make generate` from derive/. Do not edit.\n"


def _names(title: str, names: list[str]) -> str:
    return f"{title} = (\n" + "".join(f"    {name!r},\n" for name in names) + ")\n"


def sources() -> dict[str, str]:
    """The text of every generated file, by its name."""
    modules = {}
    modules["__init__"] = (
        '"""Numba kernels for the built-in models of altkit. Not a public interface."""\n\n'
        + _names("DISTRIBUTIONS", [distribution.name for distribution in DISTRIBUTIONS])
        + _names("NAMED_MODELS", [model.name for model in NAMED_MODELS])
        + f"CUSTOMARY = {CUSTOMARY!r}\n"
    )
    modules["relations"] = relations_module(RELATIONS)
    for distribution in DISTRIBUTIONS:
        modules[distribution.name] = distribution_module(distribution)
    for model in NAMED_MODELS:
        modules[model.name] = named_module(model)
        if scale not in model.distribution.parameters and (limit := model.distribution.limit):
            for part in (model.distribution, limit.distribution):
                modules[module_name(part, scaled=False)] = unscaled_module(part, limit.dragging)
    return {f"{name}.py": HEADER + text for name, text in modules.items()}


def main(folder: Path) -> None:
    files = sources()
    for name, text in files.items():
        (folder / name).write_text(text, encoding="utf-8", newline="\n")
    for path in folder.glob("*.py"):
        if path.name not in files and path.read_text("utf-8").startswith(HEADER):
            path.unlink()


if __name__ == "__main__":
    main(Path(sys.argv[1]))
