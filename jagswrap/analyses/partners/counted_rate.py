"""Check a fit to partner counts against what individual records show directly."""

import numpy as np

from jagswrap.analyses.partners.assumptions import Assumptions
from jagswrap.analyses.survival.sheets import BOOTSTRAP_NETWORK
from jagswrap.core.findings import Findings, within
from jagswrap.core.messages import about, message
from jagswrap.core.units import MONTHS
from jagswrap.inputs.vocabulary import is_only
from jagswrap.sampling.job import stream

LEAST_GAP = 0.1  # a smaller one does not matter, however certain
MOST_MEAN_GAP = 0.15


def compare_with_count(
    findings: Findings[Assumptions],
    survival: Findings,
    groups: dict[str | None, str | None],
    per: str,
    seed: int,
) -> None:
    """`groups` gives the group of `survival` that matches each of the table's."""
    counted = survival.estimates.query("quantity == 'new_partner_rate'").set_index("case")
    if counted.empty:
        findings.say("partners.not-counted")
        return
    estimates = findings.estimates.set_index(["case", "quantity"])["estimate"]
    replicates = survival.tables.get(BOOTSTRAP_NETWORK.name)
    for group, theirs in groups.items():
        if theirs is None and len(groups) > 1 and not is_only(group or "", "total"):
            findings.messages += about(group, [message("partners.group-not-counted")])
            continue
        if (case := within(theirs, "network")) not in counted.index:
            continue
        count = counted.loc[case, "estimate"]
        rates = findings.posteriors[within(group, "adjusted")]["rate"].to_numpy().ravel()
        rates = rates * 12 / MONTHS[per]
        samples = (
            [] if replicates is None else replicates.query("case == @case")["new_partner_rate"]
        )
        random = stream(seed, "counted rate")
        gaps = rates - random.choice(samples if len(samples) else [count], rates.size)
        lower, upper = np.quantile(gaps, [0.025, 0.975])
        rate = estimates[within(group, "adjusted"), "rate"] * 12 / MONTHS[per]
        records = findings.assumptions.duration_from
        said = message("partners.counted", rate=rate, count=count, records=records)
        if not lower <= 0 <= upper and abs(rate - count) > LEAST_GAP * count:
            said = message("partners.count-disagrees", both=said)
        findings.messages += about(group, [said])


def compare_with_mean(findings: Findings[Assumptions], groups: list[str | None], per: str) -> None:
    """Warn where the fitted mean count is far from that of the records themselves."""
    if findings.assumptions.answers == "top-coded":  # their mean is then too low
        return
    estimates = findings.estimates.set_index(["case", "quantity"])["estimate"]
    for group in groups:
        if (own := estimates.get((within(group, "records"), "mean"))) is None:
            continue
        draws = findings.posteriors[within(group, "adjusted")]
        begun = draws["rate"] * findings.assumptions.recall_months / MONTHS[per]
        fitted = float((begun + draws["current"]).median())
        if abs(fitted / own - 1) > MOST_MEAN_GAP:
            method = findings.assumptions.method
            said = message("partners.mean-disagrees", fitted=fitted, own=own, method=method)
            findings.messages += about(group, [said])
