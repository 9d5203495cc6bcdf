"""Describe the installed altkit's public surface.

To pin a release, put its users' files in tests/release/COMMIT/, and run this there under it:

    python ../../release_surface.py > surface.json
"""

import contextlib
import inspect
import io
import json
import shlex
import warnings

import sympy

import altkit as ak
from altkit._cli import main
from altkit._cli.arguments import parser

MOTOR = "motor_class_b.csv --dist weibull --stress temp_C:arrhenius"
IN_USE = "--use temp_C=130 --quantile 0.1 --reliability 20000"
STUDIES = [
    *("arrhenius_plan", "burr_constant_stress", "inverse_weibull_palt", "logistic_palt"),
    *("lomax_step_stress", "weibull_geometric", "own_distribution", "every_key"),
]
# These give the same numbers in every release. Of the others, only the keys are held.
EXACT = [
    f"fit {MOTOR} {IN_USE} --check",
    f"fit {MOTOR} {IN_USE} --interval profile --fix shape=3 --level 0.9",
    "fit motor_class_b.csv --dist lognormal --by temp_C",
    "fit palt_table_4_1.csv --model logistic_palt --switch-after 19",
    "fit step_solar_lighting.csv --dist weibull --stress temp_K:arrhenius_k "
    "--profile step_solar_lighting_profile.csv",
    f"compare {MOTOR} --dist lognormal",
    *(f"plan {name}.toml" for name in STUDIES),
    "plan arrhenius_plan.toml --precision 1.5 --sensitivity 10",
]
COMMANDS = [
    *EXACT,
    f"fit {MOTOR} {IN_USE} --interval bootstrap --replicates 100 --seed 1",
    "simulate weibull_geometric.toml --replicates 20 --seed 1 --use stress=0 --reliability 0.5 "
    "--quantile 0.1 --workers 1",
    "simulate weibull_geometric.toml --replicates 20 --seed 1 --units 100,200 --vary beta=2,3",
    "audit weibull_geometric",
    "reproduce weibull_geometric",
    "latex --dist weibull --stress temp_C:arrhenius --design constant --standalone",
    "catalogue",
]


def run(command):
    with contextlib.redirect_stdout(io.StringIO()) as out:
        status = main([*shlex.split(command), "--json"])
    return {"exit": status, "document": json.loads(out.getvalue())}


def leaves(value, path=""):
    """Each value of a document under its path, such as groups.0.units."""
    if not (isinstance(value, dict | list) and value):
        yield path, value
    for key, item in value.items() if isinstance(value, dict) else ():
        yield from leaves(item, f"{path}.{key}".lstrip("."))
    for index, item in enumerate(value) if isinstance(value, list) else ():
        yield from leaves(item, f"{path}.{index}")


def keys(document):
    paths = (path.split(".") for path, _ in leaves(document))
    return sorted({".".join(p for p in path if not p.isdigit()) for path in paths})


def arguments(function):
    """Each argument's name, kind and default."""
    try:
        found = inspect.signature(function).parameters.values()
    except ValueError:
        return []
    return [[p.name, p.kind.name, None if p.default is p.empty else repr(p.default)] for p in found]


def results():
    """One of each thing that a public function gives."""
    model = ak.Model("weibull", {"temp_C": "arrhenius"})
    fit = ak.fit("motor_class_b.csv", model)
    smaller = ak.fit("motor_class_b.csv", ak.Model("exponential", {"temp_C": "arrhenius"}))
    t, x, scale = sympy.symbols("t x scale")
    return {
        "Model": model,
        "Fit": fit,
        "Estimate": fit.quantile(0.1, {"temp_C": 130}),
        "likelihood": ak.likelihood("motor_class_b.csv", model, fit.estimates),
        "likelihood_ratio": ak.likelihood_ratio(smaller, fit),
        "Batch": ak.fit_batch({"time": [[1.0, 2, 4]]}, "weibull"),
        "Study": ak.Study.read("arrhenius_plan.toml"),
        "Plan": ak.plan("arrhenius_plan.toml"),
        "Simulation": ak.simulate("weibull_geometric.toml", 20, 1),
        "Grid": ak.simulate_grid("weibull_geometric.toml", 20, 1, values={"beta": [2]}),
        "Distribution": ak.Distribution(
            "mine", survival=sympy.exp(-t / scale), parameters={scale: "positive"}
        ),
        "Relation": ak.Relation("mine", x),
        "NoEstimateError": ak.NoEstimateError("no_maximum", "why"),
        "check_formula": ak.check_formula("exponential", "loglik", -t, unit="failed"),
        "audit": ak.audit("weibull_geometric"),
        "reproduce": ak.reproduce("weibull_geometric"),
        "compare": ak.compare("motor_class_b.csv", ["weibull"]),
    }


def python_surface():
    """The signatures by dotted name, where None marks a plain attribute; and tables' columns."""
    found = results()
    tables = {f"Fit.{m}": getattr(found["Fit"], m)() for m in ("summary", "checks", "residuals")}
    tables |= {f"{name}.summary": found[name].summary() for name in ("Simulation", "Grid")}
    tables |= {"Simulation.estimates": found["Simulation"].estimates()}
    tables |= {"compare": found.pop("compare")}
    names = {f"plots.{name}": arguments(getattr(ak.plots, name)) for name in ak.plots.__all__}
    made_by_altkit = {"Fit", "Batch", "Plan", "Simulation", "Grid", "plots"}
    for name in ak.__all__:
        names[name] = None if name in made_by_altkit else arguments(getattr(ak, name))
    for owner, result in found.items():
        for name in (name for name in dir(result) if not name.startswith("_")):
            member = getattr(result, name)
            names[f"{owner}.{name}"] = arguments(member) if inspect.ismethod(member) else None
    return names, {name: [table.index.name, *table.columns] for name, table in tables.items()}


def options():
    """Each command's options, with their choices, and whether they must be given."""
    return {
        name: {
            flag: {"choices": list(action.choices or ()), "required": action.required}
            for flag, action in command._option_string_actions.items()
        }
        for name, command in parser()._subparsers._group_actions[0].choices.items()
    }


if __name__ == "__main__":
    warnings.simplefilter("ignore")
    names, columns = python_surface()
    runs = {command: run(command) for command in COMMANDS}
    for command, result in runs.items():
        result["keys"] = keys(result["document"] if command in EXACT else result.pop("document"))
    surface = {"names": names, "columns": columns, "options": options(), "commands": runs}
    parts = (
        f'"{part}": {{\n'
        + ",\n".join(f"{json.dumps(key)}: {json.dumps(value)}" for key, value in entries.items())
        + "\n}"
        for part, entries in surface.items()
    )
    print("{" + ",\n".join(parts) + "}")
