"""Check a rate of partner change against the new partnerships that individual records show."""

import numpy as np

from jagswrap import schema
from jagswrap.findings import Findings, about, within
from jagswrap.inputs.spans import MONTHS
from jagswrap.inputs.vocabulary import is_only
from jagswrap.sampling.job import stream

LEAST_GAP = 0.1  # a smaller one does not matter, however certain


def compare_with_count(
    findings: Findings, survival: Findings, groups: dict[str | None, str | None], per: str
) -> None:
    """`groups` gives the group of `survival` that matches each of the table's."""
    counted = survival.estimates.query("quantity == 'new_partner_rate'").set_index("case")
    if counted.empty:
        findings.notes.append(
            "This rate assumes a steady state. To check it against a direct count of new "
            "partnerships, run `jagswrap survival` with --respondents."
        )
        return
    for group, theirs in groups.items():
        if theirs is None and len(groups) > 1 and not is_only(group or "", "total"):
            continue  # one group of a table is not everyone
        if (case := within(theirs, "network")) not in counted.index:
            continue
        count = counted.loc[case, "estimate"]
        rates = findings.posteriors[within(group, "adjusted")]["rate"].to_numpy().ravel()
        rates = rates * 12 / MONTHS[per]
        replicates = survival.tables.get(schema.BOOTSTRAP_NETWORK.name)
        samples = (
            [] if replicates is None else replicates.query("case == @case")["new_partner_rate"]
        )
        random = stream(findings.settings["seed"], "counted rate")
        gaps = rates - random.choice(samples if len(samples) else [count], rates.size)
        lower, upper = np.quantile(gaps, [0.025, 0.975])
        rate = findings.estimates.set_index(["case", "quantity"])["estimate"]
        rate = rate[within(group, "adjusted"), "rate"] * 12 / MONTHS[per]
        both = (
            f"The rate here is {rate:.3g} new partners a year, and counting the partnerships that "
            f"began in {survival.settings['records']} gives {count:.3g} (new_partner_rate)."
        )
        if not lower <= 0 <= upper and abs(rate - count) > LEAST_GAP * count:
            findings.warnings += about(
                group,
                [
                    f"{both} They disagree by more than chance. The rate here assumes a steady "
                    "state, which an age band is not, as its partnerships began at younger ages. "
                    "If both describe the same people, prefer the count, although a limit on the "
                    "partners described makes it too low."
                ],
            )
        else:
            findings.notes += about(group, [both])
