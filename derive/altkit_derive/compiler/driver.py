"""From a statement to the source of its kernels, in five stages."""

from altkit_derive.models import validation
from altkit_derive.models.statements import DefinitionError, Distribution
from altkit_lanes.local_scalars import FIRST_SHAPE, MAX_LOCALS

from . import emit
from .derivatives import Likelihood
from .module_text import kernels_module
from .standard_form import Standard, rewrite, unscaled
from .tails import Tails

MAX_SHAPES = MAX_LOCALS - FIRST_SHAPE


def distribution_module(
    distribution: Distribution,
    acts_on: str = "time",
    threshold: bool = False,
    defective: bool = False,
    as_written: bool = False,
) -> str:
    """The module of a distribution, under a model's options."""
    # 1. Check that the statement is a life distribution.
    validation.check(distribution)
    # 2. Take out its time scale, and rewrite it for the options.
    standard = rewrite(distribution, acts_on, threshold, defective, as_written)
    plain = acts_on == "time" and not (threshold or defective or standard.bare)
    return _compile(standard, location=0, limit=plain)


def unscaled_module(distribution: Distribution, stand_in: str) -> str:
    """The module of a distribution with no time scale, whose log life follows `stand_in`."""
    validation.check(distribution)
    standard = unscaled(distribution)
    return _compile(standard, standard.local_of(stand_in), limit=True)


def _compile(standard: Standard, location: int, limit: bool) -> str:
    if len(standard.shapes) > MAX_SHAPES:
        name = standard.distribution.name
        raise DefinitionError(f"{name}: at most {MAX_SHAPES} shapes are supported.")
    # 3. Take logs that hold in both tails.
    tails = Tails(standard)
    # 4. Differentiate them, into straight-line programs.
    likelihood = Likelihood(standard, tails)
    sums = {"first_step": likelihood.first_step(not location)}
    if not location:
        sums["later_step"] = likelihood.later_step()
    sums["inspected"] = likelihood.inspected()
    columns = {name: getattr(likelihood, name)() for name in ("standardised", "curve", "quantile")}
    # 5. Print those as kernels, and assemble the module.
    kernels = [emit.sums(name, _summary(name), routine) for name, routine in sums.items()]
    kernels += [emit.columns(name, _summary(name), routine) for name, routine in columns.items()]
    return kernels_module(likelihood, kernels, location, limit)


def _summary(kernel: str) -> str:
    return str(getattr(Likelihood, kernel).__doc__).splitlines()[0]
