"""Check a fit to partner counts against what individual records show directly."""

import numpy as np

from jagswrap import schema
from jagswrap.findings import Findings, about, within
from jagswrap.inputs.spans import MONTHS
from jagswrap.inputs.vocabulary import is_only
from jagswrap.sampling.job import stream

LEAST_GAP = 0.1  # a smaller one does not matter, however certain
MOST_MEAN_GAP = 0.15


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
    estimates = findings.estimates.set_index(["case", "quantity"])["estimate"]
    replicates = survival.tables.get(schema.BOOTSTRAP_NETWORK.name)
    for group, theirs in groups.items():
        if theirs is None and len(groups) > 1 and not is_only(group or "", "total"):
            unmatched = (
                "This rate was not checked against a direct count of new partnerships, as "
                "--duration-from has none for this group. Run `jagswrap survival` with --by."
            )
            findings.notes += about(group, [unmatched])
            continue
        if (case := within(theirs, "network")) not in counted.index:
            continue
        count = counted.loc[case, "estimate"]
        rates = findings.posteriors[within(group, "adjusted")]["rate"].to_numpy().ravel()
        rates = rates * 12 / MONTHS[per]
        samples = (
            [] if replicates is None else replicates.query("case == @case")["new_partner_rate"]
        )
        random = stream(findings.settings["seed"], "counted rate")
        gaps = rates - random.choice(samples if len(samples) else [count], rates.size)
        lower, upper = np.quantile(gaps, [0.025, 0.975])
        rate = estimates[within(group, "adjusted"), "rate"] * 12 / MONTHS[per]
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


def compare_with_mean(findings: Findings, groups: list[str | None], per: str) -> None:
    """Warn where the fitted mean count is far from that of the records themselves."""
    if findings.settings.get("answers") == "top-coded":  # their mean is then too low
        return
    estimates = findings.estimates.set_index(["case", "quantity"])["estimate"]
    advice = "--method calibrated follows the records more closely."
    if findings.settings["method"] == "calibrated":
        advice = "A few very high answers may explain that; check whether they are real."
    for group in groups:
        if (own := estimates.get((within(group, "records"), "mean"))) is None:
            continue
        draws = findings.posteriors[within(group, "adjusted")]
        begun = draws["rate"] * findings.settings["recall_months"] / MONTHS[per]
        fitted = float((begun + draws["current"]).median())
        if abs(fitted / own - 1) > MOST_MEAN_GAP:
            text = (
                f"The fit has a mean count of {fitted:.3g}, where the records' own is {own:.3g}, "
                f"and the rate is out in the same proportion. {advice}"
            )
            findings.warnings += about(group, [text])
