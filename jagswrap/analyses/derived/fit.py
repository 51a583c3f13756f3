"""A formula's draws, once the study has those of its inputs."""

import math
from collections.abc import Iterator

import numpy as np

from jagswrap.analyses.derived.assumptions import Assumptions
from jagswrap.analyses.derived.options import DerivedOptions
from jagswrap.analyses.derived.units import implied_unit
from jagswrap.api.running import Prepared
from jagswrap.core.errors import refusal
from jagswrap.core.findings import Findings
from jagswrap.core.names import option
from jagswrap.inputs.amounts import PER_YEAR, YEARS, in_years, read_unit
from jagswrap.methods.quantities.closed_form import year_in
from jagswrap.methods.quantities.formulas import read_formula
from jagswrap.methods.quantities.joint import DERIVED, Joint, Quantity
from jagswrap.methods.quantities.typed import one_year

LONGEST_SHOWN = 80  # letters of a formula, as the source of its row


def prepare(options: DerivedOptions) -> Prepared:
    factor, stated = read_unit(options.unit)
    if factor != 1:
        raise refusal("derived.percent")
    year, text = one_year(options.year), " ".join(options.formula.split())
    findings = Findings("derived", assumptions=Assumptions(text), given=options.given())
    return Prepared(findings, derive=lambda joint: list(_derived(text, stated, year, joint)))


def _derived(text: str, stated: str, year: float | None, joint: Joint) -> Iterator[Quantity]:
    formula = read_formula(text, joint.steps, option.formula)
    shown = text.replace("`", "") if len(text) <= LONGEST_SHOWN else "Formula in the supplement"
    for group, given in formula.groups(joint):
        values, inputs = formula.values(given, joint), list(given.values())
        if not (finite := values[1:][np.isfinite(values[1:])]).size:
            raise refusal("derived.no-value")
        implied, (factor, kind) = implied_unit(formula, given), in_years(stated)
        if {implied, kind} <= {YEARS, PER_YEAR} and (
            implied != kind or not math.isclose(factor, 1)
        ):
            raise refusal("derived.other-unit", implied=implied, stated=stated)
        # A name alone gives another parameter a new name, and keeps all else.
        same = inputs[0] if len(formula.operands) == 1 and text.strip("`") in given else None
        values[0] = same.values[0] if same else np.median(finite)
        years = {one.year for one in inputs} - {None}
        yield Quantity(
            values,
            stated or implied,
            same.status if same else DERIVED,
            frozenset().union(*(one.steps for one in inputs)),
            group,
            year_in(group) or year or (years.pop() if len(years) == 1 else None),
            same.limits if same else None,
            same.distribution if same else "",
            same.remark if same else shown,
        )
