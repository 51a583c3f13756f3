"""What each transmission model takes, in its own names and units."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass

import numpy as np

from jagswrap import schema
from jagswrap.errors import InputError
from jagswrap.findings import Findings, within
from jagswrap.inputs.files.text import quoted
from jagswrap.inputs.spans import years_text
from jagswrap.methods.parameters import exits
from jagswrap.methods.parameters.saved import Stay, groups_in, partnerships_in
from jagswrap.methods.parameters.supply import Source, Supply

POOR_EVIDENCE = -3.0  # a Bayes factor of 20 against
_EXITS = {
    "short_share": ("proportion", "Proportion of entrants who join the short-duration class"),
    "short_exit_rate": ("per year", "Rate of exit from the short-duration class"),
    "long_exit_rate": ("per year", "Rate of exit from the long-duration class"),
    "first_stage_rate": ("per year", "Rate of progression from the first stage to the second"),
    "second_stage_rate": ("per year", "Rate of exit from the second stage"),
}


@dataclass(frozen=True)
class Inputs:
    stay: Stay | None
    partners: Source | None
    partnerships: Findings | None


def _cases(saved: Findings, case: str, option: str) -> Iterator[tuple[str | None, Source | None]]:
    """The named curve or model for all partnerships, and then for each group."""
    if partnerships_in(saved, None, case) is None:
        raise InputError(
            f"--partnerships has no {case} estimates, which this model needs. The median or mean "
            "of its survival curve would be the wrong quantity. Run `jagswrap survival` again "
            f"with {option}."
        )
    for group in (None, *groups_in(saved, "adjusted")):
        yield group, partnerships_in(saved, group, case)


def _named(group: str | None, name: str) -> str:
    return f"{group}.{name}" if group else name


def _judge_fit(supply: Supply, saved: Findings, group: str | None, family: str) -> None:
    fit = saved[schema.DISTRIBUTIONS].set_index("case").loc[within(group, family)]
    whose = f"The {family} fit to {f'{group} ' if group else ''}partnerships"
    if fit["aic_gap"] > 10 and fit["largest_gap"] > 0.03:
        supply.findings.warnings.append(
            f"{whose}, which this model needs, is not the best fit, and differs from their "
            f"survival curve by up to {100 * fit['largest_gap']:.0f} percentage points."
        )
    if fit["extrapolated"] > schema.MOST_EXTRAPOLATED:
        supply.findings.warnings.append(
            f"{whose} has {fit['extrapolated']:.0%} of its mean beyond the longest observed "
            "duration. It suits a model in which death also ends partnerships; do not quote it as "
            "their mean duration."
        )


def _partners_as_target(supply: Supply, partners: Source | None) -> None:
    if partners:
        meaning = "A calibration target: no input of this model sets it"
        supply.give("target.partner_rate", partners["rate"], "per year", meaning, partners)
        supply.give("target.current_partners", partners["current"], "partners", meaning, partners)


def _stisim_stay(supply: Supply, stay: Stay) -> None:
    durations = stay.source
    supply.give(
        "dur_sw.mean",
        durations["duration"],
        "years",
        "Mean total duration in the risk group among entrants",
        durations,
    )
    supply.give(
        "dur_sw.std",
        durations["sd"],
        "years",
        "SD of duration in the risk group among entrants",
        durations,
    )
    family = stay.family if stay.family not in (None, "two-kinds") else "lognormal"
    supply.findings.settings["stay_distribution"] = family
    supply.findings.notes.append(f"The distribution of dur_sw is {family}, with this mean and SD.")
    if stay.family in (None, "two-kinds") and stay.evidence.get("lognormal", 0) < POOR_EVIDENCE:
        best = max(("gamma", "weibull"), key=lambda name: stay.evidence.get(name, -np.inf))
        supply.findings.warnings.append(
            "A lognormal distribution fits the current durations poorly, so STIsim will have the "
            "right mean duration but the wrong shape. For another distribution, try --case "
            f"{best}, or pool with --family {best}."
        )


def _stisim_partnerships(supply: Supply, saved: Findings) -> None:
    fits, settings = dict(_cases(saved, "lognormal", "--fit")), supply.findings.settings
    by_name = {group.casefold(): group for group in fits if group}
    chosen = {kind: settings[kind] or by_name.get(kind) for kind in ("stable", "casual")}
    alike = not any(chosen.values())
    if alike:
        supply.findings.warnings.append(
            "Stable and casual partnerships were both given the distribution fitted to all "
            "partnerships. To tell them apart, run `jagswrap survival` with --by, then give "
            "--stable and --casual."
        )
    for kind, wanted in chosen.items():
        group, name = by_name.get(wanted.casefold()) if wanted else None, f"{kind}_dur_pars"
        if wanted and group is None:
            known = quoted(by_name.values()) or "none; run `jagswrap survival` with --by"
            raise InputError(
                f'--{kind} "{wanted}" is not a group in --partnerships. Its groups are: {known}.'
            )
        if not (alike or group):
            supply.lacks(name, f"Name its group with --{kind}.")
        elif (fit := fits[group]) is None:
            supply.lacks(name, f"{group} has no lognormal fit.")
        else:
            meaning = f"duration of a new {kind} partnership, in every age band and risk group"
            supply.give(f"{name}.mean", 12 * fit["mean"], "months", f"Mean {meaning}", fit)
            supply.give(f"{name}.std", 12 * fit["sd"], "months", f"SD of the {meaning}", fit)
            _judge_fit(supply, saved, group, "lognormal")
    supply.findings.notes.append(
        "Partnership durations exclude single encounters, and need STIsim's monthly time step."
    )


def stisim(supply: Supply, inputs: Inputs) -> None:
    if inputs.stay:
        _stisim_stay(supply, inputs.stay)
    else:
        supply.lacks("dur_sw", "Give --stay.")
    if inputs.partnerships:
        _stisim_partnerships(supply, inputs.partnerships)
    else:
        supply.lacks("stable_dur_pars, casual_dur_pars", "Give --partnerships.")
    _partners_as_target(supply, inputs.partners)
    supply.lacks(
        "fsw_shares",
        "It is the proportion of women who ever sell sex, not the proportion who do so now.",
    )
    supply.lacks("sw_seeking_rate", "It is a client's rate, which needs a survey of clients.")
    supply.lacks(
        "f0_conc to m2_conc",
        "They limit the number of concurrent partners, and are not prevalences. Calibrate them.",
    )
    supply.lacks(
        "p_matched_stable, p_mismatched_casual",
        "They determine the frequency of single encounters. Calibrate them.",
    )


def _epimodel_network(supply: Supply, group: str | None, network: Source, saved: Findings) -> None:
    of_people = saved.settings["groups_of"] == "people"
    one_each = np.isnan(network["two_or_more"][0])
    if schema.FLOW not in saved:  # earlier releases saved a zero, and only this note
        one_each = any(note.startswith("Nobody described more than 1 ") for note in saved.notes)
    step, people = supply.findings.settings["step_months"] / 12, supply.findings.settings["people"]
    steps = network["ongoing_age"] / step
    if steps[0] < 1:
        raise InputError(
            f"{group or 'The'} partnerships last less than one time step. Shorten --step."
        )
    rows: dict[str, tuple[np.ndarray, str, str]] = {
        "duration": (steps, "time steps", "Mean age of ongoing partnerships"),
        "mean_degree": (
            network["mean_degree"],
            "partners",
            "Mean number of ongoing partners per person",
        ),
    }
    if group and of_people:
        supply.lacks(
            _named(group, "edges"),
            "This is a group of people, not a type of partnership; use its mean degree.",
        )
    else:
        one_time = network["single_rate"] * step * people / 2
        rows["edges"] = (network["mean_degree"] * people / 2, "edges", "Mean degree × people / 2")
        if one_each:
            supply.lacks(
                _named(group, "concurrent"),
                "Nobody described more than one partner, so the survey cannot show concurrency.",
            )
        else:
            meaning = "People with two or more ongoing partners"
            rows["concurrent"] = (network["two_or_more"] * people, "people", meaning)
        rows["one_time_edges"] = (one_time, "edges", "Single encounters in a time step")
    for name, (values, unit, meaning) in rows.items():
        supply.give(_named(group, name), values, unit, meaning, network)


def epimodel(supply: Supply, inputs: Inputs) -> None:
    if saved := inputs.partnerships:
        for group, network in _cases(saved, "network", "--respondents"):
            if network:
                _epimodel_network(supply, group, network, saved)
    else:
        supply.lacks(
            "duration, edges", "Give --partnerships, from `jagswrap survival` with --respondents."
        )
    if inputs.stay:
        durations, step = inputs.stay.source, supply.findings.settings["step_months"] / 12
        meaning = "Mean duration in the risk group among entrants, for your own module"
        supply.give("stay", durations["duration"] / step, "time steps", meaning, durations)
    _partners_as_target(supply, inputs.partners)
    supply.lacks("d.rate", "It is the rate of leaving the whole population, from demography.")
    supply.lacks("nodematch, absdiff", "Mixing needs both partners' attributes.")


def emod(supply: Supply, inputs: Inputs) -> None:
    if not (saved := inputs.partnerships):
        raise InputError("EMOD takes partnership durations. Give --partnerships.")
    for group, fit in _cases(saved, "weibull", "--fit"):
        scale, spread = (_named(group, f"duration_{name}") for name in ("scale", "heterogeneity"))
        if fit is None:
            supply.lacks(f"{scale}, {spread}", f"{group} has no Weibull fit.")
            continue
        supply.give(scale, fit["scale"], "years", "Weibull scale, excluding single encounters", fit)
        supply.give(spread, 1 / fit["shape"], None, "1 / Weibull shape", fit)
        _judge_fit(supply, saved, group, "weibull")
    if inputs.stay:
        durations = inputs.stay.source
        meaning = "Mean duration among entrants, for the delay in your own campaign"
        supply.give("target.stay", durations["duration"], "years", meaning, durations)
    _partners_as_target(supply, inputs.partners)
    supply.lacks("formation rates, concurrency", "They depend on the model's age structure.")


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
        "Mean duration in the risk group among entrants",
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
    if stay.family == "exponential" or stay.evidence.get("exponential", 0) > POOR_EVIDENCE:
        return
    more_varied = stay.steady["sd"][0] > stay.steady["duration"][0]
    for name, values in (exits.side_by_side if more_varied else exits.in_series)(stay).items():
        supply.give(name, values, *_EXITS[name], durations)
    supply.findings.warnings.append(
        "A single exit rate (exponential durations) fits these data poorly. A single rate can "
        "give the right prevalence or the right number of entrants, but to reproduce both, and the "
        "current durations, use the two "
        f"{'classes' if more_varied else 'stages'}."
    )


def compartments(supply: Supply, inputs: Inputs) -> None:
    if inputs.stay:
        _exit_rates(supply, inputs.stay)
    else:
        supply.lacks("exit_rate", "Give --stay.")
    if partners := inputs.partners:
        supply.give(
            "partner_change_rate",
            partners["rate"],
            "per year",
            "Rate of acquiring new partners",
            partners,
        )
        supply.give(
            "current_partners",
            partners["current"],
            "partners",
            "Mean number of current partners",
            partners,
        )
    else:
        supply.lacks("partner_change_rate", "Give --partners.")
    if saved := inputs.partnerships:
        for group, curve in _cases(saved, "adjusted", "more records"):
            if curve:
                meaning = "Restricted mean duration of new partnerships, single encounters included"
                name = _named(group, "partnership_duration")
                supply.give(name, curve["restricted_mean"], "years", meaning, curve)
    supply.lacks(
        "entry rate",
        "It needs the group's size. To hold that steady, use size × the rate of exit that the "
        "model has.",
    )
    supply.findings.notes.append(
        "The exit rate covers every way of leaving, death included, so do not add mortality to it."
    )


TARGETS: dict[str, Callable[[Supply, Inputs], None]] = {
    "stisim": stisim,
    "epimodel": epimodel,
    "emod": emod,
    "compartments": compartments,
}
