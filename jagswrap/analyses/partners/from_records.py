"""What individual records give a fit: the duration of partnerships, and checks on its rate."""

from collections.abc import Sequence

import numpy as np

from jagswrap.analyses.partners.assumptions import Assumptions
from jagswrap.analyses.partners.counted import other_people
from jagswrap.analyses.partners.rates import PartnershipDuration
from jagswrap.analyses.survival.curves import horizon_of, mean_samples
from jagswrap.analyses.survival.sheets import BOOTSTRAP_NETWORK, COUNTS, REACHED_ZERO
from jagswrap.core.errors import refusal
from jagswrap.core.findings import Findings, within
from jagswrap.core.messages import about, message
from jagswrap.core.units import MONTHS
from jagswrap.inputs.vocabulary import is_only, plain
from jagswrap.sampling.job import stream

LEAST_GAP = 0.1  # a smaller one does not matter, however certain
MOST_MEAN_GAP = 0.15


def matching_groups(
    survival: Findings, groups: Sequence[str | None], findings: Findings
) -> dict[str | None, str | None]:
    """The group of `survival` for each of a table's; None for all of its partnerships."""
    if survival.kind != "survival":
        raise refusal("partners.not-survival", kind=survival.kind)
    cases = survival[COUNTS]["case"]
    theirs = {
        plain(name): name for case in cases if (name := case.removesuffix("/adjusted")) != case
    }
    if not theirs and len(groups) > 1:
        findings.say("partners.one-duration")
    matches = {group: theirs.get(plain(group or "")) for group in groups}
    for group, match in matches.items():
        if theirs and group and match is None and not is_only(group, "total"):
            raise refusal("partners.group-unmatched", group=group, others=list(theirs.values()))
    return matches


def duration_from(survival: Findings, group: str | None, findings: Findings) -> PartnershipDuration:
    """The bootstrap samples of the adjusted curve's restricted mean."""
    case = within(group, "adjusted")
    mean = survival.estimates.set_index(["case", "quantity"]).loc[case, "restricted_mean"]
    counts = survival[COUNTS].set_index("case").loc[case]
    samples = mean_samples(survival, group, mean["lower"], mean["upper"])
    if not samples.size:
        samples = np.array([mean["estimate"]])
        findings.say("partners.duration-exact")
    samples = samples[samples > 0] * MONTHS[mean["unit"]]
    if not samples.size:
        raise refusal("partners.zero-duration")
    records, unit = survival.origin.records, mean["unit"]
    values = {"mean": mean["estimate"], "unit": unit, "horizon": horizon_of(survival, group)}
    said = [message("partners.duration-from", records=records, **values)]
    if (left := counts["left_at_horizon"]) > REACHED_ZERO:
        said.append(
            message("partners.duration-is-bound", left=left, horizon=counts["horizon"], unit=unit)
        )
    findings.messages += about(group, said)
    low, high = np.quantile(samples, [0.025, 0.975]).tolist()
    return PartnershipDuration(low, high, samples)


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
    are_others = other_people(findings, survival, groups) is not None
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
            said = message(
                "partners.count-disagrees",
                rate=rate,
                count=count,
                move=count / rate - 1,
                are_others=are_others,
            )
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
