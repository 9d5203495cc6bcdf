"""What a simulation gives."""

from collections.abc import Mapping
from copy import deepcopy
from dataclasses import dataclass
from typing import TYPE_CHECKING

from altkit._arrays import Floats
from altkit._errors import InputError
from altkit._io.writing import to_csv
from altkit._shown import Document, Shown, display
from altkit._studies.study import Study

from .statistics import STATISTICS

if TYPE_CHECKING:
    import pandas as pd

LABELS = ("estimator", "loss", "interval")
_LAST = "lower_miss", "upper_miss"  # so that the released columns keep their places
_FIRST = tuple(key for key in STATISTICS if key not in _LAST)


@dataclass(frozen=True)
class Run:
    """The plain record inside a Simulation. Both lists are by method, and then by quantity."""

    document: Document
    rows: list[dict[str, Document]]
    estimates: list[dict[str, Floats]]

    @property
    def methods(self) -> list[Document]:
        return list(self.document.get("methods", [self.document]))

    @property
    def labels(self) -> list[str]:
        """The columns that tell the methods apart."""
        return [key for key in LABELS if any(key in m for m in self.document.get("methods", ()))]

    def table(self, outcomes: bool) -> list[Document]:
        return [
            {key: method.get(key, "") for key in self.labels}
            | {"quantity": name, "value": row["value"]}
            | {key: row[key] for key in (*_FIRST, "asymptotic_variance", "open_intervals")}
            | {f"{key}_se": row["mc_se"][key] for key in _FIRST}
            | (method["outcomes"] if outcomes else {})
            | {key: row[key] for key in _LAST}
            | {f"{key}_se": row["mc_se"][key] for key in _LAST}
            for method, rows in zip(self.methods, self.rows, strict=True)
            for name, row in rows.items()
        ]


class _Table(Shown):
    def summary(self) -> "pd.DataFrame":
        raise NotImplementedError

    def to_csv(self) -> str:
        """`summary` as CSV."""
        return to_csv(self.summary())

    def to_latex(self) -> str:
        """The main columns of `summary` as a LaTeX table."""
        return str(display().as_latex(self.to_dict()))


@dataclass(frozen=True, eq=False, repr=False)
class Simulation(_Table):
    """The results of simulating one test. `outcomes` counts the first method's by status."""

    study: Study
    outcomes: Mapping[str, int]
    warnings: tuple[str, ...]
    _run: Run

    def to_dict(self) -> Document:
        """The document that `altkit simulate --json` prints."""
        return deepcopy(self._run.document)

    def estimates(self, estimator: str | None = None, loss: str | None = None) -> "pd.DataFrame":
        """The converged replicates' estimates: all of them, or the first million or so.

        They are those of the first method that has this estimator and this loss.
        """
        import pandas as pd

        for method, found in zip(self._run.methods, self._run.estimates, strict=True):
            if estimator in (None, method["estimator"]) and loss in (None, method.get("loss")):
                return pd.DataFrame(found)
        asked = " with ".join(name for name in (estimator, loss) if name)
        raise InputError(f"The simulation did not run {asked}. Its `summary` lists what it ran.")

    def summary(self) -> "pd.DataFrame":
        """A row for each quantity, and for each method if there are several.

        Columns that end in `_se` are Monte Carlo standard errors.
        """
        import pandas as pd

        labels = self._run.labels
        table = pd.DataFrame(self._run.table(outcomes=bool(labels)))
        return table.set_index([*labels, "quantity"]).astype(float)


def run_of(simulation: Simulation) -> Run:
    return simulation._run  # noqa: SLF001


@dataclass(frozen=True, eq=False, repr=False)
class Grid(_Table):
    """Simulations of one test over sample sizes, schemes of removals and parameter values."""

    simulations: tuple[Simulation, ...]
    _varied: tuple[str, ...]

    def to_dict(self) -> Document:
        """The document that `altkit simulate --json` prints for a grid."""
        documents = [simulation.to_dict() for simulation in self.simulations]
        return {"varied": list(self._varied), "simulations": documents}

    def summary(self) -> "pd.DataFrame":
        """One tidy table: a row for each setting and quantity, with the setting's outcomes."""
        import pandas as pd

        return pd.DataFrame(
            {key: run.document[key] for key in ("units", "removals") if key in run.document}
            | {f"true_{name}": run.document["values"][name] for name in self._varied}
            | row
            for run in map(run_of, self.simulations)
            for row in run.table(outcomes=True)
        )
