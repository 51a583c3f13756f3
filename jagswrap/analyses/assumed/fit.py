"""From a value or a range to its distribution."""

import numpy as np

from jagswrap.analyses.assumed.assumptions import Assumptions
from jagswrap.analyses.assumed.options import AssumedOptions
from jagswrap.api.running import Prepared
from jagswrap.core.errors import refusal
from jagswrap.core.findings import Findings
from jagswrap.inputs.amounts import PER_YEAR, PROPORTION, YEARS, in_years, read_amount, read_range
from jagswrap.methods.quantities.closed_form import Estimate, record
from jagswrap.methods.quantities.typed import one_year

_QUARTILES = np.array([0.25, 0.5, 0.75])


def prepare(options: AssumedOptions) -> Prepared:
    findings: Findings = Findings("assumed", given=options.given())
    if options.range is not None:
        estimate, unit = _of_range(findings, options)
    elif options.value is None or options.distribution:
        raise refusal("assumed.range-needed", has_value=options.value is not None)
    else:
        value, unit = read_amount(options.value, options.unit)
        _require_possible(value, value, unit, "value")
        estimate = Estimate.between(value, value, value, "uniform")
    drawn = estimate.distribution
    findings.assumptions = Assumptions(None if drawn.is_fixed else drawn.family)
    record(findings, None, "value", unit, estimate, one_year(options.year))
    return Prepared(findings)


def _require_possible(low: float, high: float, unit: str, key: str) -> None:
    if unit == PROPORTION and (low < 0 or high > 1):
        raise refusal("assumed.impossible", key=key)


def _of_range(findings: Findings, options: AssumedOptions) -> tuple[Estimate, str]:
    assert options.range is not None
    low, high, unit = read_range(options.range, options.unit)
    if options.value is not None and not unit:  # only the value may have a unit
        low, high, unit = read_range(options.range, read_amount(options.value, None)[1] or None)
    usual = "beta" if unit == PROPORTION else "gamma" if low >= 0 else "normal"
    family = options.distribution or usual
    if family == "beta" and in_years(unit)[1] in (YEARS, PER_YEAR):
        raise refusal("assumed.beta-unit", unit=unit)
    unit = unit or (PROPORTION if family == "beta" else "")
    _require_possible(low, high, unit, "range")
    if family not in ("normal", "uniform") and (low <= 0 or (family == "beta" and high >= 1)):
        raise refusal("assumed.outside-family", family=family)
    estimate = Estimate.between(np.nan, low, high, family)
    reached = estimate.distribution.quantiles()
    if not np.allclose(reached, [estimate.lower, estimate.upper], rtol=0.01, atol=0):
        raise refusal("assumed.too-wide", family=family)
    first, value, third = estimate.distribution.quantiles(_QUARTILES).tolist()
    if options.value is not None:
        median, value = value, read_amount(options.value, options.unit or unit or None)[0]
        if not low <= value <= high:
            raise refusal("assumed.value-outside", value=value, low=low, high=high)
        if not first <= value <= third:
            findings.say("assumed.off-centre", value=value, median=median, family=family)
    return Estimate(value, estimate.lower, estimate.upper, estimate.distribution), unit
