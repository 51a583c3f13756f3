"""The inputs of STIsim's StructuredSexual network."""

from collections.abc import Iterator

from jagswrap.analyses.parameters.saved import debut_in
from jagswrap.analyses.parameters.supply import Source, Supply
from jagswrap.analyses.parameters.targets import sex_work
from jagswrap.analyses.parameters.targets.target import Target, cases, judge_fit, named_group
from jagswrap.core.findings import Findings

SEXES = {"debut_f": "women", "debut_m": "men"}
KINDS = {
    "stable": "between people of the same risk group",
    "casual": "between people of different risk groups",
}
_UNTIL_MATCHED = "No survey measures this directly. Give --match to tune it."
CONCURRENCY = "f0_conc to m2_conc"
TUNED_BY_MATCH = {
    "prop_f0, prop_m0, prop_f2, prop_m2": f"The sizes of the risk groups. {_UNTIL_MATCHED}",
    "p_pair_form": f"The monthly probability that a woman seeks a partner. {_UNTIL_MATCHED}",
    CONCURRENCY: "They limit the number of concurrent partners, and are not prevalences. --match "
    "tunes them if the survey shows who had several partners.",
    "p_matched_stable, p_mismatched_casual": "They determine the frequency of single encounters. "
    + _UNTIL_MATCHED,
    "age_diff_pars": "The years by which men are older than their partners, 5 to 8 by default. Set "
    "them from partners' ages, or give --match to tune them.",
}


def duration_fits(supply: Supply, saved: Findings) -> Iterator[tuple[str, str | None, Source]]:
    """For stable and casual partnerships, the group of the survey and its lognormal fit."""
    fits, settings = dict(cases(saved, "lognormal", "--fit")), supply.findings.settings
    chosen = {kind: named_group(fits, settings[kind], f"--{kind}", [kind]) for kind in KINDS}
    for kind, group in chosen.items():
        if group is None and any(chosen.values()):
            reason = f"Name its group with --{kind}."
        elif fit := fits[group]:
            yield kind, group, fit
            continue
        else:
            reason = f"{group} has no lognormal fit."
        if not settings["match"]:
            supply.lacks(f"{kind}_dur_pars", reason)
            supply.warn(f"`{kind}_dur_pars` keeps STIsim's own placeholder. {reason}")


def _durations(supply: Supply, saved: Findings) -> None:
    for kind, group, fit in duration_fits(supply, saved):
        name, meaning = f"{kind}_dur_pars", f"duration of a new partnership {KINDS[kind]}"
        supply.give(f"{name}.mean", 12 * fit["mean"], "months", f"Mean {meaning}", fit)
        supply.give(f"{name}.std", 12 * fit["sd"], "months", f"SD of the {meaning}", fit)
        judge_fit(supply, saved, group, "lognormal")
        if group is None:
            supply.note(
                "Stable and casual partnerships were both given the distribution fitted to all "
                "partnerships. To tell them apart, run `jagswrap survival` with --by, then give "
                "--stable and --casual."
            )
    supply.warn(
        "Durations alone will not give STIsim the survey's numbers of partners, which depend on "
        "parameters that are not supplied. Give --match to tune those."
    )
    supply.note("Partnership durations exclude single encounters.")


def _partnerships(supply: Supply, saved: Findings) -> None:
    if not supply.findings.settings["match"]:
        _durations(supply, saved)
    supply.note(
        'In STIsim, a partnership is "stable" if both people are in the same risk group, and '
        '"casual" if they are not. Neither is a kind of partner, such as a spouse, and most new '
        "partnerships are stable. The durations need STIsim's monthly time step."
    )
    for name, sex in SEXES.items():
        if debut := debut_in(saved, sex):
            meaning = f"{sex}'s age at first sex, which is lognormal"
            supply.give(f"{name}.mean", debut["mean"], "years", f"Mean of {meaning}", debut)
            supply.give(f"{name}.std", debut["sd"], "years", f"SD of {meaning}", debut)
            supply.covered.add(name)


def _warn_of_deaths(supply: Supply) -> None:
    settings = supply.findings.settings
    has_partnerships = "partnerships" in supply.results
    if settings["mortality"] is None and (has_partnerships or "stay" in supply.results):
        supply.warn(
            "The surveyed durations already include those that ended in death. STIsim applies its "
            "own deaths as well, and so counts them twice. If your model has deaths, give their "
            'yearly rate among adults, as in --mortality "1%".'
        )
    elif settings["mortality"] and has_partnerships and not settings["match"]:
        supply.warn(
            "Partnership durations still count deaths twice, as only --match allows for "
            "--mortality in those."
        )


TARGET = Target(
    {"stay": sex_work.give_stay, "partnerships": _partnerships, "partners": sex_work.give_partners},
    {
        "stay": ("dur_sw", "Give --stay."),
        "partnerships": ("stable_dur_pars, casual_dur_pars", "Give --partnerships."),
    },
    {
        **TUNED_BY_MATCH,
        **{
            name: f"The age at first sex of {sex}. Give --partnerships, from `jagswrap survival` "
            f"with --debut, for a survey that includes {sex}."
            for name, sex in SEXES.items()
        },
        "fsw_shares": "It is the proportion of women who ever sell sex. Give --stay, and the "
        "proportion who do so now as --group-share.",
        "age_sw_start": "It needs the age at which sex workers began.",
        "client_shares, dur_client, sw_seeking_rate": "They need a survey of clients, or "
        "calibration to the rate of new clients.",
        "acts, condom_data": "They need the frequency of sex and of condom use.",
    },
    only_one=("stay", "partnerships"),
    finish=_warn_of_deaths,
)
