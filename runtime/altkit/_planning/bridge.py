"""The expected information of Arms, for the kinds of test that can be integrated so far."""

from dataclasses import dataclass

from altkit._errors import InputError
from altkit._protocol import sampling
from altkit._protocol.arm import Watch

from . import information
from .information import short_of as short_of


@dataclass(frozen=True)
class Expectation(information.Expectation):
    @property
    def by_mode(self):
        return self.failures.sum(keepdims=True)


class Expectations:
    def __init__(self, structures, thetas, bases):
        self.structures = structures
        self.one = information.Expectations(structures[0], thetas[0], bases[0])

    def _old(self, arm):
        plain = arm.watch == Watch(arm.watch.until_time, arm.watch.until_failures)
        if len(self.structures) > 1 or not plain or not arm.path.plain:
            raise InputError("The expected information of this kind of test is not available.")
        design = arm.path.design(self.structures[0])
        return sampling.Arm(arm.units, design, arm.until_time, arm.until_failures)

    def of(self, arm):
        return Expectation(**vars(self.one.of(self._old(arm))))

    def cut_short(self, arm):
        return self.one.cut_short(self._old(arm))
