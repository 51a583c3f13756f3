"""The rate from counting the partnerships that began in the past year, which needs no steady state.

The fitted rate is then only a sensitivity analysis.
"""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from jagswrap.analyses.partners import COUNTED_RATES
from jagswrap.analyses.partners.assumptions import COUNTED, Assumptions
from jagswrap.analyses.survival import sheets
from jagswrap.analyses.survival.new_partners import class_rates
from jagswrap.core import schema
from jagswrap.core.errors import refusal
from jagswrap.core.findings import Findings, within
from jagswrap.core.messages import Level, Message, about, message
from jagswrap.core.units import MONTHS
from jagswrap.inputs.stated_periods import SAME_PERIOD
from jagswrap.methods.records.bootstrap import percentile_interval

type Matches = dict[str | None, str | None]  # the group of `survival` for each of the table's

# The two analyses may treat a few missing codes differently.
SAME_NUMBER, SAME_MEAN = 0.005, 0.01
OTHER_PEOPLE = 0.1  # beyond this gap, not even a user's word makes them the same
_OF_THE_FIT = ("partners", "calibrated", "fitting", "sampling", "api")


def same_people(findings: Findings, survival: Findings) -> Matches | None:
    """Judged by the answers: each group has as many, with the same mean, as one of `survival`'s."""
    matches: Matches = {}
    for own in findings.rows_in(schema.ANSWERS):
        alike = [
            theirs.group or None
            for theirs in survival.rows_in(sheets.PARTNERS_IN_YEAR)
            if abs(theirs.respondents - own.respondents) <= SAME_NUMBER * own.respondents
            and abs(theirs.mean - own.mean) <= SAME_MEAN * own.mean
        ]
        if not alike:
            return None
        group = own.group or None
        matches[group] = group if group in alike else alike[0]
    return matches or None


def other_people(findings: Findings, survival: Findings, matches: Matches) -> Message | None:
    """Where the individual answers show that the two cannot describe the same people."""
    theirs = {row.group or None: row for row in survival.rows_in(sheets.PARTNERS_IN_YEAR)}
    is_a_year = abs(findings.assumptions.recall_months / 12 - 1) < SAME_PERIOD
    for own in findings.rows_in(schema.ANSWERS):
        if (other := theirs.get(matches[own.group or None])) is None:
            continue
        in_number = abs(other.respondents / own.respondents - 1) > OTHER_PEOPLE
        if in_number or (is_a_year and abs(other.mean / own.mean - 1) > OTHER_PEOPLE):
            return message("partners.other-people", own=own._asdict(), other=other._asdict())
    return None


def require_counts(survival: Findings, matches: Matches, classes: Sequence[float]) -> None:
    cases = {row["case"] for row in survival.rows if row["quantity"] == "new_partner_rate"}
    if not cases >= {within(group, "network") for group in matches.values()}:
        raise refusal("partners.no-count")
    if len(set(matches.values())) < len(matches):
        raise refusal("partners.count-lacks-groups")
    if classes and any(class_rates(survival, one, classes) is None for one in matches.values()):
        raise refusal("partners.classes-not-counted")


def _network(survival: Findings, group: str | None, quantity: str) -> np.ndarray:
    """The estimate, and then its bootstrap samples."""
    case = within(group, "network")
    estimate = survival.estimates.set_index(["case", "quantity"]).loc[(case, quantity), "estimate"]
    samples = [
        getattr(row, quantity)
        for row in survival.rows_in(sheets.BOOTSTRAP_NETWORK)
        if row.case == case
    ]
    return np.append(estimate, samples)


def record_counts(
    findings: Findings[Assumptions], survival: Findings, matches: Matches, per: str
) -> None:
    classes, factor = findings.assumptions.classes, MONTHS[per] / 12
    findings.messages = [
        replace(one, level=Level.ASSUMPTION)
        if one.level is Level.CAUTION and one.id.partition(".")[0] in _OF_THE_FIT
        else one
        for one in findings.messages
    ]
    for group, theirs in matches.items():
        yearly = _network(survival, theirs, "new_partner_rate")
        values = {"rate": factor * yearly, "current": _network(survival, theirs, "mean_degree")}
        if classes:
            rates = class_rates(survival, theirs, classes)
            assert rates is not None
            values |= {f"class_{at}_rate": factor * one for at, one in enumerate(rates, start=1)}
        for name, samples in values.items():
            lower, upper = percentile_interval(samples[1:])
            unit = "partners" if name == "current" else f"per {per[:-1]}"
            numbers = {"estimate": samples[0], "lower": lower, "upper": upper}
            findings.add(within(group, COUNTED), name, unit, **numbers)
        findings.append(COUNTED_RATES, pd.DataFrame({"group": group or "", **values})[1:])
        findings.messages += about(group, _cautions_on_counts(survival, theirs))
    if classes:
        findings.say("partners.classes-by-chance")


def _cautions_on_counts(survival: Findings, group: str | None) -> Iterator[Message]:
    """Those of `survival` that bear on its count of new partners, or on its mean degree."""
    for one in survival.cautions:
        only, is_own = one.values.get("only", ["rate"]), one.about == ((group,) if group else ())
        if is_own or not (one.about or one.values.get("own_group")):
            if "rate" in only:
                yield replace(one, about=())
            elif "mean_degree" in only:
                yield replace(one, about=(), values=one.values | {"only": ["current"]})
