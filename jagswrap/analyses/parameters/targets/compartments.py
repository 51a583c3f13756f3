"""The rates of a compartmental model."""

import numpy as np

from jagswrap.analyses.parameters import exits
from jagswrap.analyses.parameters.saved import POOR_EVIDENCE, Stay
from jagswrap.analyses.parameters.supply import Source, Supply
from jagswrap.analyses.parameters.targets.target import Target, cases, give_entry_rate, named
from jagswrap.core.findings import Findings
from jagswrap.core.units import years_text

_EXITS = {
    "short_share": ("proportion", "Proportion of entrants who join the short-duration class"),
    "short_exit_rate": ("per year", "Rate of exit from the short-duration class"),
    "long_exit_rate": ("per year", "Rate of exit from the long-duration class"),
    "first_stage_rate": ("per year", "Rate of progression from the first stage to the second"),
    "second_stage_rate": ("per year", "Rate of exit from the second stage"),
}


def _exit_rates(supply: Supply, stay: Stay) -> None:
    durations = stay.source
    supply.give(
        "exit_rate",
        1 / durations["duration"],
        "per year",
        "One over the mean duration: exits per member per year",
        durations,
    )
    supply.give(
        "years_in_group",
        durations["duration"],
        "years",
        "Mean time in the risk group among entrants, over all of their spells"
        if stay.returning
        else "Mean duration in the risk group among entrants",
        durations,
    )
    if "matched_exit_rate" in durations.values:
        years = supply.findings.settings["timescale_years"]
        meaning = (
            "Rate of exit for a single compartment, which gives the prevalence of the whole "
            f"distribution of durations at a timescale of {years_text(years)}"
        )
        supply.give(
            "matched_exit_rate", durations["matched_exit_rate"], "per year", meaning, durations
        )
    else:
        supply.lacks("matched_exit_rate", "--stay is in an early format. Run that fit again.")
    mean_rate = 1 / durations["duration"]
    give_entry_rate(supply, "entry_rate", mean_rate, "year", durations, " with exit_rate")
    if (matched := durations.values.get("matched_exit_rate")) is not None:
        beside = " with matched_exit_rate"
        give_entry_rate(supply, "matched_entry_rate", matched, "year", durations, beside)
    supply.note(
        "The exit rate covers every way of leaving, death included, so do not add mortality to it."
    )
    if stay.family == "exponential" or stay.evidence.get("exponential", 0) > POOR_EVIDENCE:
        return
    more_varied = stay.steady["sd"][0] > stay.steady["duration"][0]
    for name, values in (exits.side_by_side if more_varied else exits.in_series)(stay).items():
        supply.give(name, values, *_EXITS[name], durations)
    supply.warn(
        "A single exit rate (exponential durations) fits these data poorly. A single rate can "
        "give the right prevalence or the right number of entrants, but to reproduce both, and the "
        "current durations, use the two "
        f"{'classes' if more_varied else 'stages'}."
    )


def _partners(supply: Supply, partners: Source) -> None:
    rate, current = "Rate of acquiring new partners", "Mean number of current partners"
    supply.give("partner_change_rate", partners["rate"], "per year", rate, partners)
    supply.give("current_partners", partners["current"], "partners", current, partners)
    classes = supply.results["partners"][supply.label].assumptions.classes
    for number, size in enumerate(classes, start=1):
        name, who = f"class_{number}", f"activity class {number} of {len(classes)}"
        meaning = f"Proportion of people in {who}, as chosen"
        supply.give(f"{name}_share", np.array([size]), "proportion", meaning, partners)
        rates = partners[f"{name}_rate"]
        supply.give(f"{name}_partner_change_rate", rates, "per year", f"{rate} in {who}", partners)


def _partnerships(supply: Supply, saved: Findings) -> None:
    for group, curve in cases(saved, "adjusted", "more records"):
        if curve:
            meaning = "Restricted mean duration of new partnerships, single encounters included"
            name = named(group, "partnership_duration")
            supply.give(name, curve["restricted_mean"], "years", meaning, curve)


TARGET = Target(
    {"stay": _exit_rates, "partners": _partners, "partnerships": _partnerships},
    {
        "stay": ("exit_rate", "Give --stay."),
        "partners": ("partner_change_rate", "Give --partners."),
    },
    {"entry rate": "Give --stay, and the proportion who are in the group as --group-share."},
)
