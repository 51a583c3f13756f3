"""The rates of a compartmental model.

Where durations are not exponential, two compartments approximate them. Both arrangements keep the
mean duration, and best match the current durations at steady state.
"""

import numpy as np
from scipy.special import gammaincc

from jagswrap.analyses.parameters.durations import Durations
from jagswrap.analyses.parameters.model import ModelParameters
from jagswrap.analyses.parameters.saved import partnerships_in
from jagswrap.analyses.parameters.table import Estimates, Part, named
from jagswrap.analyses.parameters.targets.target import (
    BESIDES_BEHAVIOUR,
    NEW_PARTNERSHIPS,
    Target,
    cases,
    give_entry_rate,
)
from jagswrap.analyses.survival.curves import horizon_of
from jagswrap.core.errors import refusal
from jagswrap.core.findings import Findings
from jagswrap.core.messages import message
from jagswrap.core.units import years_text
from jagswrap.methods.quantities.joint import Joint
from jagswrap.report.headline import assumed_span
from jagswrap.report.terms import TIMESCALE

_STARTS = np.array([0, 0.1, 0.25, 0.5, 1, 1.5, 2.5, 4, 7])  # in multiples of the mean duration
_STEPS = 70
_EXITS = {
    "short_share": ("proportion", "Proportion of entrants who join the short-duration class"),
    "short_exit_rate": ("per year", "Rate of exit from the short-duration class"),
    "long_exit_rate": ("per year", "Rate of exit from the long-duration class"),
    "first_stage_rate": ("per year", "Rate of progression from the first stage to the second"),
    "second_stage_rate": ("per year", "Rate of exit from the second stage"),
}


def _times_so_far(duration: Durations, joint: Joint) -> tuple[np.ndarray, np.ndarray]:
    """Cells' starts, in mean durations, and their proportions: as fitted, or else a gamma's."""
    mean, sd = (joint.thinned(duration.steady[name])[:, None] for name in ("duration", "sd"))
    if duration.table is not None:
        return duration.table[0] / mean, joint.thinned(duration.table[1])
    shape = (mean / sd) ** 2
    above = gammaincc(shape + 1, shape * _STARTS) - _STARTS * gammaincc(shape, shape * _STARTS)
    return np.broadcast_to(_STARTS, above.shape), -np.diff(above, append=0)


def _closest(
    duration: Durations, joint: Joint, one: np.ndarray, other: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """Of these pairs of means, relative to the overall mean, the best for estimate and draws."""
    present = (one * (other - 1) / (other - one))[:, None]  # the proportion in the first
    best = []
    for starts, shares in zip(*_times_so_far(duration, joint), strict=True):
        above = present * np.exp(-starts / one[:, None])
        above += (1 - present) * np.exp(-starts / other[:, None])
        best.append((np.log(np.maximum(-np.diff(above, append=0), 1e-300)) @ shares).argmax())
    return one[best], other[best]


def _side_by_side(duration: Durations, joint: Joint) -> dict[str, np.ndarray]:
    """For durations more variable than exponential: a two-component mixture, short and long."""
    shorts, longs = np.meshgrid(np.geomspace(0.02, 0.98, _STEPS), np.geomspace(1.01, 12, _STEPS))
    short, long = _closest(duration, joint, shorts.ravel(), longs.ravel())
    mean = joint.thinned(duration.estimates["duration"])
    return {
        "short_share": (long - 1) / (long - short),
        "short_exit_rate": 1 / (short * mean),
        "long_exit_rate": 1 / (long * mean),
    }


def _in_series(duration: Durations, joint: Joint) -> dict[str, np.ndarray]:
    """For durations less variable than exponential: everyone passes through two stages."""
    firsts = np.linspace(0.01, 0.499, _STEPS)
    first, second = _closest(duration, joint, firsts, 1 - firsts)
    mean = joint.thinned(duration.estimates["duration"])
    return {"first_stage_rate": 1 / (first * mean), "second_stage_rate": 1 / (second * mean)}


def _net_of_deaths(model: ModelParameters, exit_rate: np.ndarray, source: Estimates) -> None:
    mortality = model.assumed.mortality
    assert mortality
    if exit_rate[0] <= mortality:
        raise refusal("parameters.deaths-exceed-exits", mortality=mortality, rate=exit_rate[0])
    if (below := (exit_rate[1:] < mortality).mean()) > 0.025:
        model.say("parameters.net-exit-zero", of_draws=below)
    meaning = f"Rate of exit other than by death, beside a death rate of {mortality:.3g} a year"
    net = (exit_rate - mortality).clip(0)
    model.give("net_exit_rate", net, "per year", meaning, source, "exit rate, deaths aside")


def _exit_rates(model: ModelParameters, duration: Durations) -> None:
    fitted, mortality = duration.estimates, model.assumed.mortality
    mean_rate = 1 / fitted["duration"]
    matched, years = fitted.values.get("matched_exit_rate"), model.assumed.timescale_years
    is_best, label = matched is None, "" if mortality else "exit rate"
    meaning = "One over the mean duration: exits per member per year"
    model.give("exit_rate", mean_rate, "per year", meaning, fitted, label if is_best else "")
    meaning = "Mean duration in the risk group among entrants"
    if duration.returning:
        meaning = "Mean time in the risk group among entrants, over all of their spells"
    model.give("years_in_group", fitted["duration"], "years", meaning, fitted)
    if matched is not None and years:
        meaning = (
            "Rate of exit for a single compartment, which gives the prevalence of the whole "
            f"distribution of durations at a timescale of {years_text(years)}"
        )
        model.give("matched_exit_rate", matched, "per year", meaning, fitted, label)
        model.table.assume(model.step, [assumed_span(TIMESCALE, 12 * years, 12 * years)])
    else:
        model.lacks("matched_exit_rate", message("parameters.early-format"))
    if mortality:
        _net_of_deaths(model, mean_rate if matched is None else matched, fitted)
    give_entry_rate(model, "entry_rate", mean_rate, duration, " with exit_rate", is_best)
    if matched is not None:
        give_entry_rate(model, "matched_entry_rate", matched, duration, " with matched_exit_rate")
    model.say("parameters.exit-includes-death", has_net=bool(mortality))
    if duration.may_be_exponential:
        return
    more_varied = duration.steady["sd"][0] > duration.steady["duration"][0]
    arranged = _side_by_side if more_varied else _in_series
    for name, values in arranged(duration, model.joint).items():
        model.give(name, values, *_EXITS[name], fitted)
    model.say("parameters.not-exponential", more_varied=bool(more_varied))


def _partners(model: ModelParameters, partners: Estimates) -> None:
    rate, current = "Rate of acquiring new partners", "Mean number of current partners"
    model.give(
        "partner_change_rate", partners["rate"], "per year", rate, partners, NEW_PARTNERSHIPS
    )
    model.give("current_partners", partners["current"], "partners", current, partners)
    classes = model.results["partners"][model.label].assumptions.classes
    for number, size in enumerate(classes, start=1):
        name, who = f"class_{number}", f"activity class {number} of {len(classes)}"
        meaning = f"Proportion of people in {who}, as chosen"
        model.choose(f"{name}_share", size, "proportion", meaning, partners, f"size of {who}")
        rates = partners[f"{name}_rate"]
        label = f"{NEW_PARTNERSHIPS}, class {number}"
        model.give(
            f"{name}_partner_change_rate", rates, "per year", f"{rate} in {who}", partners, label
        )


def _partnerships(model: ModelParameters, saved: Findings) -> None:
    for group, curve in cases(saved, "adjusted"):
        if curve:
            meaning = (
                f"Restricted mean duration of new partnerships (up to {horizon_of(saved, group)}), "
                "single encounters included"
            )
            name = named(group, "partnership_duration")
            model.give(name, curve["restricted_mean"], "years", meaning, curve, "mean duration")
    if "partners" not in model.results and partnerships_in(saved, None, "network"):
        _counted_rates(model, saved)


def _counted_rates(model: ModelParameters, saved: Findings) -> None:
    """The survey's own count of new partnerships, where no other result gives the rate."""
    for group, network in cases(saved, "network"):
        if network and "new_partner_rate" in network.values:
            own = model.of(model.role, model.label, Part(variant=group or ""))
            rate = network["new_partner_rate"]
            meaning = "Rate of acquiring new partners, by counting them"
            own.give("partner_change_rate", rate, "per year", meaning, network, NEW_PARTNERSHIPS)
            model.missing[:] = [one for one in model.missing if one[0] != "partner_change_rate"]


TARGET = Target(
    {"stay": _exit_rates, "partners": _partners, "partnerships": _partnerships},
    {
        "stay": ("exit_rate", message("parameters.give", role="stay")),
        "partners": ("partner_change_rate", message("parameters.give", role="partners")),
    },
    {
        "entry rate": message("parameters.give-share"),
        "group sizes": "The proportion in each other group, such as clients, and at the start.",
        "other groups' rates": "Turnover and partner change in each group that was not surveyed, "
        "chosen so that both sides report the same number of partnerships.",
        "mixing": "Who forms partnerships with whom. It needs both partners' attributes.",
        "sex acts": "Their number in each kind of partnership.",
        "condom use": "Its level in each kind of partnership, and its change over time.",
        **BESIDES_BEHAVIOUR,
    },
)
