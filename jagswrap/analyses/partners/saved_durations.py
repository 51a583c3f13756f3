"""Each group's partnership duration, from a result of `jagswrap survival`."""

from collections.abc import Sequence

import numpy as np

from jagswrap.analyses.partners.rates import PartnershipDuration
from jagswrap.analyses.survival.curves import mean_samples
from jagswrap.analyses.survival.sheets import COUNTS, REACHED_ZERO
from jagswrap.core.errors import refusal
from jagswrap.core.findings import Findings, within
from jagswrap.core.messages import about, message
from jagswrap.core.units import MONTHS
from jagswrap.inputs.vocabulary import is_only, plain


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
    said = [message("partners.duration-from", records=records, mean=mean["estimate"], unit=unit)]
    if (left := counts["left_at_horizon"]) > REACHED_ZERO:
        said.append(
            message("partners.duration-is-bound", left=left, horizon=counts["horizon"], unit=unit)
        )
    findings.messages += about(group, said)
    low, high = np.quantile(samples, [0.025, 0.975]).tolist()
    return PartnershipDuration(low, high, samples)
