"""A fit's posterior, as users get it."""

from importlib import import_module
from typing import TYPE_CHECKING

import numpy as np

from altkit._arrays import Floats
from altkit._errors import InputError
from altkit._inference.fitted import Fitted
from altkit._models.parameters import title
from altkit._protocol.streams import stream

from .estimator import Bayes
from .posterior import resampled

if TYPE_CHECKING:
    import pandas as pd


class Posterior:
    """Draws of the free parameters. Under failure modes, they are named MODE.PARAMETER."""

    def __init__(self, bayes: Bayes, fitted: Fitted) -> None:
        own = {part.mode: bayes.draws[part.mode] for part in fitted.parts}
        count = int(min(draws.sample.effective for draws in own.values()))
        rng = stream(bayes.seed, 0, 2)
        self._columns: dict[str, Floats] = {}
        for mode, draws in own.items():
            chosen = resampled(draws.sample.weights, count, rng)
            self._columns |= {title(mode, n): v[chosen] for n, v in draws.values.items()}

    def draws(self) -> "pd.DataFrame":
        """Rows of equal weight in no order, as many as there are effective draws."""
        import pandas as pd

        return pd.DataFrame(self._columns)

    def to_arviz(self) -> object:
        """The same draws for ArviZ, as one chain. The fit's own diagnostic is the one to trust."""
        try:
            arviz = import_module("arviz")
        except ImportError:
            raise InputError("This needs ArviZ. Install altkit with its `arviz` extra.") from None
        chain = {name: values[np.newaxis] for name, values in self._columns.items()}
        if int(arviz.__version__.split(".")[0]) < 1:
            return arviz.from_dict(posterior=chain)
        return arviz.from_dict({"posterior": chain})
