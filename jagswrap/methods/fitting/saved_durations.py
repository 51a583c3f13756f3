"""Each group's partnership duration, from a result of `jagswrap survival`."""

from collections.abc import Sequence

import numpy as np

from jagswrap import schema
from jagswrap.errors import InputError
from jagswrap.findings import Findings, about, within
from jagswrap.inputs.spans import MONTHS
from jagswrap.inputs.vocabulary import is_only, plain
from jagswrap.methods.fitting.partner_rates import PartnershipDuration
from jagswrap.methods.fitting.saved_means import mean_samples


def matching_groups(
    survival: Findings, groups: Sequence[str | None], findings: Findings
) -> dict[str | None, str | None]:
    """The group of `survival` for each of a table's; None for all of its partnerships."""
    if survival.kind != "survival":
        raise InputError(
            f"--duration-from needs a result of `jagswrap survival`; got `{survival.kind}`."
        )
    findings.settings["duration_from"] = survival.settings["records"]
    cases = survival[schema.COUNTS]["case"]
    theirs = {
        plain(name): name for case in cases if (name := case.removesuffix("/adjusted")) != case
    }
    if not theirs and len(groups) > 1:
        findings.warnings.append(
            "One duration serves every group. For each its own, run `jagswrap survival` with --by."
        )
    matches = {group: theirs.get(plain(group or "")) for group in groups}
    for group, match in matches.items():
        if theirs and group and match is None and not is_only(group, "total"):
            raise InputError(
                f'The table\'s group "{group}" is not among those of --duration-from: '
                f"{', '.join(theirs.values())}. Rename it, or run `jagswrap survival` without --by."
            )
    return matches


def duration_from(survival: Findings, group: str | None, findings: Findings) -> PartnershipDuration:
    """The bootstrap samples of the adjusted curve's restricted mean."""
    case = within(group, "adjusted")
    mean = survival.estimates.set_index(["case", "quantity"]).loc[case, "restricted_mean"]
    counts = survival[schema.COUNTS].set_index("case").loc[case]
    samples = mean_samples(survival, group, mean["lower"], mean["upper"])
    if not samples.size:
        samples = np.array([mean["estimate"]])
        findings.warnings.append(
            "The duration was saved with --bootstrap 0, so it counts as exact."
        )
    samples = samples[samples > 0] * MONTHS[mean["unit"]]
    if not samples.size:
        raise InputError("The saved mean duration is zero. Give --duration instead.")
    note = (
        f"The partnership duration is the adjusted restricted mean from "
        f"{survival.settings['records']}: {mean['estimate']:.3g} {mean['unit']}."
    )
    findings.notes += about(group, [note])
    if counts["left_at_horizon"] > schema.REACHED_ZERO:
        warning = (
            f"The duration curve does not reach zero ({counts['left_at_horizon']:.1%} last beyond "
            f"{counts['horizon']:.4g} {mean['unit']}), so its mean is only a lower bound. The "
            "adjusted rate may be too high, and the current partners too few."
        )
        findings.warnings += about(group, [warning])
    low, high = np.quantile(samples, [0.025, 0.975]).tolist()
    return PartnershipDuration(low, high, samples)
