"""The way from a Model to the symbolic tools, which need SymPy and so load on demand."""

from typing import Any

from altkit._models.model import RelationKey, as_model
from altkit._statements import as_input_error
from altkit_derive.formulas import audit as audits
from altkit_derive.formulas import check, symbolic, typeset
from altkit_derive.models import catalogue


def _symbolic(given: Any) -> symbolic.AnyModel:
    model = as_model(given)
    if model._named:
        return model.name
    stated: list[Any] = [*catalogue.DISTRIBUTIONS, *catalogue.RELATIONS]
    built_in = {item.name: item for item in stated}

    def relation(key: RelationKey) -> Any:
        """A categorical factor stands for the 0 or 1 of one of its levels."""
        return (
            built_in["linear"] if key is None else model._statements.get(key[0]) or built_in[key[1]]
        )

    return symbolic.GeneralModel(
        model._statements.get(model._source) or built_in[model.name],
        {column: relation(key) for column, key in model._stress},
        has_intercept=any(row[0] == "intercept" for row in model._source.module.PARAMETERS),
        interactions=model._interactions,
        parameter_relations={
            shape: {column: relation(key) for column, key in pairs}
            for shape, pairs in model._shape_stress
        },
    )


def check_formula(
    model: Any,
    entry: Any,
    expression: Any,
    *,
    unit: str | None = None,
    design: str | None = None,
    complete: bool = False,
) -> check.FormulaCheck:
    with as_input_error():
        return check.check_formula(
            _symbolic(model), entry, expression, unit=unit, design=design, complete=complete
        )


def latex(model: Any, *, design: str | None = None, standalone: bool = False) -> str:
    with as_input_error():
        return typeset.latex(_symbolic(model), design=design, standalone=standalone)


def audit(name: str | None = None) -> audits.Audit:
    """Check the printed formulas of one named model's paper, or of all five."""
    with as_input_error():
        return audits.audit(name)


check_formula.__doc__, latex.__doc__ = check.check_formula.__doc__, typeset.latex.__doc__
