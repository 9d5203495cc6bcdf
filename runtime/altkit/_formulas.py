"""The way from a Model to the symbolic tools, which need SymPy and so load on demand."""

from collections.abc import Mapping
from typing import cast

import sympy as sp

from altkit._errors import InputError
from altkit._models.model import Model, as_model, spec_of
from altkit._models.relations import BUILT_IN
from altkit._models.sources import Source
from altkit._models.spec import ModelSpec, Relations
from altkit._statements import as_input_error
from altkit_derive.formulas import check
from altkit_derive.formulas import latex as typeset
from altkit_derive.formulas.derivation import AnyModel, GeneralModel
from altkit_derive.formulas.entries import EntryName
from altkit_derive.models.catalogue import DISTRIBUTIONS
from altkit_derive.models.relations import RELATIONS
from altkit_derive.models.statements import Distribution, Relation


def _own(spec: ModelSpec, source: Source) -> object:
    if source not in spec.statements:
        raise InputError(
            f"This copy of {spec} has come from a pickle, which leaves out your own formulas. "
            "Build the Model again from its Distribution and its Relations."
        )
    return spec.statements[source]


def _relations(spec: ModelSpec, pairs: Relations) -> dict[str, Relation]:
    """A categorical factor stands for the 0 or 1 of one of its levels."""
    built_in = {relation.name: relation for relation in RELATIONS}
    keys = {column: key or (BUILT_IN, "linear") for column, key in pairs}
    return {
        column: cast(Relation, _own(spec, source)) if source.text else built_in[name]
        for column, (source, name) in keys.items()
    }


def symbolic(model: Model | str | Distribution) -> AnyModel:
    spec = spec_of(as_model(model))
    if spec.named:
        return spec.name
    built_in = {distribution.name: distribution for distribution in DISTRIBUTIONS}
    return GeneralModel(
        cast(Distribution, _own(spec, spec.stated)) if spec.stated.text else built_in[spec.name],
        _relations(spec, spec.stress),
        has_intercept=spec.has_intercept,
        interactions=spec.interactions,
        parameter_relations={name: _relations(spec, pairs) for name, pairs in spec.shape_stress},
        factors=spec.factors,
        keeps_scale=any(row[0] == "scale" for row in spec.source.module.PARAMETERS),
        acts_on=spec.rewriting.acts_on,
        threshold=spec.rewriting.threshold,
        defective=spec.rewriting.defective,
    )


def check_formula(
    model: Model | str | Distribution,
    entry: EntryName,
    expression: sp.Expr | sp.MatrixBase | float,
    *,
    unit: str | None = None,
    design: str | None = None,
    complete: bool = False,
    fixed: Mapping[str, float] | None = None,
    censoring: str = "time",
    switch: str = "time",
    ranges: Mapping[str, tuple[float, float]] | None = None,
) -> check.FormulaCheck:
    with as_input_error():
        return check.check_formula(
            symbolic(model),
            entry,
            expression,
            unit=unit,
            design=design,
            complete=complete,
            fixed=fixed,
            censoring=censoring,
            switch=switch,
            ranges=ranges,
        )


def latex(
    model: Model | str | Distribution,
    *,
    design: str | None = None,
    standalone: bool = False,
    fixed: Mapping[str, float] | None = None,
    censoring: str = "time",
) -> str:
    with as_input_error():
        return typeset.latex(
            symbolic(model), design=design, standalone=standalone, fixed=fixed, censoring=censoring
        )


check_formula.__doc__, latex.__doc__ = check.check_formula.__doc__, typeset.latex.__doc__
