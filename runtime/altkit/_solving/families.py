"""A model's distribution and its limit, as the records that the compiled loop reads."""

from functools import lru_cache

import numpy as np

from altkit._arrays import Records
from altkit._engine import layout
from altkit._models import moments
from altkit._models.family import Family, family_of
from altkit._models.sources import Source
from altkit._models.structure import Structure


def limit_of(structure: Structure, fixed: tuple[str, ...]) -> Family | None:
    """The limiting distribution, unless a fixed parameter or a relation bars the way to it."""
    if (
        structure.family.kernels.LIMIT is None
        or structure.columns[-1].factors
        or structure.irregular
    ):
        return None
    name, _, dragged = structure.family.kernels.LIMIT
    running = {structure.locals - 1} | ({dragged} - {None})
    for parameter in structure.parameters:
        if parameter.name in fixed and (parameter.local in running or parameter.curved is not None):
            return None
    return family_of(Source(name))


@lru_cache(maxsize=256)
def records_of(
    structure: Structure, steps: bool, inspected: bool, fixed: tuple[str, ...]
) -> Records:
    """The model's record and its limit's. Only the kernels that the data need are compiled."""
    records, limit = np.zeros(2, layout.Family.dtype()), limit_of(structure, fixed)
    for dropped, family in enumerate([structure.family, limit] if limit else [structure.family]):
        record, size = records[dropped], structure.size - dropped
        record["size"], record["locals"] = size, structure.locals - dropped
        record["owner"][:size] = structure.owner[:size]
        record["scale_size"] = structure.in_scale.sum()
        record["offset"], record["offset_local"] = structure.size, structure.offset_local
        record["baseline"] = -1
        record["baseline"][list(structure.constant)] = list(structure.constant.values())
        record["first_step"] = family.kernels.first_step.address
        record["later_step"] = family.kernels.later_step.address if steps else 0
        record["inspected"] = family.kernels.inspected.address if inspected else 0
        if not structure.irregular:
            _add_starts(record, family)
    if hasattr(structure.chart, "curved"):
        records["curved"] = structure.chart.curved.address
    if limit:
        records[0]["towards"] = structure.family.kernels.LIMIT[1]
    return records


def _add_starts(record: np.void, family: Family) -> None:
    spread, record["concentrates"], record["starts"] = moments.starts(family)
    record["spread"] = spread + layout.FIRST_SHAPE if spread >= 0 else 0
    record["flexible"] = family.kernels.LIMIT is not None or len(family.typical) > 1
    shapes, means = moments.trials(family)
    record["trials"], record["trial_means"][: len(means)] = len(means), means
    record["trial_shapes"][: len(shapes), layout.FIRST_SHAPE : record["locals"]] = shapes
    record["self_starting"], record["location"] = True, family.location
    record["typical"][layout.FIRST_SHAPE :][: len(family.typical)] = family.typical
