"""Fit, plan and simulate accelerated life tests.

The names below, and `altkit.plots`, are the whole public interface. Each loads on first use.
"""

from importlib import import_module as _import_module
from typing import TYPE_CHECKING as _TYPE_CHECKING
from typing import Any as _Any

__version__ = "0.1.0"

if _TYPE_CHECKING:
    from altkit._errors import AltkitWarning as AltkitWarning
    from altkit._errors import InputError as InputError
    from altkit._errors import NoEstimateError as NoEstimateError
    from altkit._fitting.batch import Batch as Batch
    from altkit._fitting.batch import fit_batch as fit_batch
    from altkit._fitting.comparison import compare as compare
    from altkit._fitting.likelihood import likelihood as likelihood
    from altkit._fitting.nested import likelihood_ratio as likelihood_ratio
    from altkit._fitting.result import Fit as Fit
    from altkit._fitting.single import fit as fit
    from altkit._formulas import check_formula as check_formula
    from altkit._formulas import latex as latex
    from altkit._inference.estimate import Estimate as Estimate
    from altkit._models.model import Model as Model
    from altkit._papers import Paper as Paper
    from altkit._papers import audit as audit
    from altkit._papers import reproduce as reproduce
    from altkit._planning.demonstration import Demonstration as Demonstration
    from altkit._planning.demonstration import demonstrate as demonstrate
    from altkit._planning.plan import Plan as Plan
    from altkit._planning.plan import plan as plan
    from altkit._simulation.grid import simulate_grid as simulate_grid
    from altkit._simulation.results import Grid as Grid
    from altkit._simulation.results import Simulation as Simulation
    from altkit._simulation.simulation import simulate as simulate
    from altkit._statements import Distribution as Distribution
    from altkit._statements import Relation as Relation
    from altkit._studies.study import Study as Study

    from . import plots as plots

_HOMES = {
    name: home
    for home, names in {
        "_errors": "AltkitWarning InputError NoEstimateError",
        "_fitting.batch": "Batch fit_batch",
        "_fitting.comparison": "compare",
        "_fitting.likelihood": "likelihood",
        "_fitting.nested": "likelihood_ratio",
        "_inference.estimate": "Estimate",
        "_fitting.result": "Fit",
        "_fitting.single": "fit",
        "_statements": "Distribution Relation",
        "_formulas": "check_formula latex",
        "_models.model": "Model",
        "_papers": "Paper audit reproduce",
        "_planning.plan": "Plan plan",
        "_planning.demonstration": "Demonstration demonstrate",
        "_simulation.grid": "simulate_grid",
        "_simulation.results": "Grid Simulation",
        "_simulation.simulation": "simulate",
        "_studies.study": "Study",
    }.items()
    for name in names.split()
}
__all__ = sorted([*_HOMES, "plots"])


def __getattr__(name: str) -> _Any:
    if name == "plots":
        return _import_module("altkit.plots")
    if name not in _HOMES:
        raise AttributeError(f"module 'altkit' has no attribute {name!r}")
    globals()[name] = found = getattr(_import_module(f"altkit.{_HOMES[name]}"), name)
    return found


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
