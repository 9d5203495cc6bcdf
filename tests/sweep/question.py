"""What a case asks of its fit, through the public interface."""

from dataclasses import asdict
from math import inf

import numpy as np

from protocol.written import Stress

from .reference import AGE, FAILED, MISSION, scales

LEVEL, REPLICATES = 0.9, 1000


class Question:
    def __init__(self, case):
        self.case, self.kind, self.parameter = case, case.on["question"], case.free[-1]
        self.tested = 2
        self.age, self.level = AGE if "aged" in case else 0.0, 1 if case.palt else 0.9
        self.use = Stress(((0, self.level),))
        if "duty cycle" in case:
            self.use = Stress(((0, 2), (0.02, self.level)), period=0.1)
        bound = None if "two-sided" in case else case.on["bound"]
        self.how = {"level": LEVEL, "interval": case.on["interval"], "bound": bound}
        self.how["replicates"] = REPLICATES

    def ask(self, fit, how=None):
        """The answer's row. A method gives it if one can, since that is quicker."""
        case, kind, how = self.case, self.kind, how or self.how
        use = {"use": case.condition(self.level)}
        if kind == "parameter":
            row = fit.summary(**how).loc[self.parameter]
            return {key: None if value != value else value for key, value in row.items()}
        if kind == "factor":
            return asdict(fit.acceleration_factor(case.condition(self.tested), **use, **how))
        if "duty cycle" in case:
            steps = case.condition(np.array([2, self.level]))
            use = {"use_profile": {"duration": [0.02, 0.08], **steps}}
        if "several uses" in case:
            use = {"use": [case.condition(self.tested), use["use"]]}
        use |= {"age": self.age} if self.age else {}
        at = {"quantile": [FAILED], "reliability": [MISSION], "hazard": [MISSION]}.get(kind, [])
        if "several uses" not in case and not (self.age and kind in ("hazard", "scale")):
            return asdict(getattr(fit, kind)(*at, **use, **how))
        option = {"quantile": "quantiles", "reliability": "times"}.get(kind, "hazard")
        rows = fit.to_dict(**{option: at or [MISSION]}, **use, **how)["uses"][-1]
        key = {"quantile": "quantiles", "mean": "mean_remaining" if self.age else "mean"}
        row = rows[key.get(kind, kind)][0] if at else rows[key.get(kind, kind)]
        return row | ({"estimate": inf} if row.get("infinite") else {})

    def scales(self):
        """From the answer to the scale of its Wald bounds, and back."""
        if self.kind == "reliability":
            return lambda r: np.log(-np.log(r)), lambda x: np.exp(-np.exp(x))
        return scales(self.parameter) if self.kind == "parameter" else (np.log, np.exp)

    def tails(self):
        """The chance that the answer lies below each end that is wanted."""
        if "two-sided" in self.case:
            return {"lower": (1 - LEVEL) / 2, "upper": (1 + LEVEL) / 2}
        low = ("lower" in self.case) != (self.kind == "hazard")
        return {"lower": 1 - LEVEL} if low else {"upper": LEVEL}
