"""The inputs of STIsim's StructuredSexual network."""

from collections.abc import Iterator

from jagswrap.analyses.parameters.model import ModelParameters
from jagswrap.analyses.parameters.saved import debut_in
from jagswrap.analyses.parameters.table import Estimates
from jagswrap.analyses.parameters.targets import behaviour, sex_work
from jagswrap.analyses.parameters.targets.target import (
    BESIDES_BEHAVIOUR,
    Target,
    cases,
    judge_fit,
    named_group,
)
from jagswrap.core.findings import Findings
from jagswrap.core.messages import message

SEXES = {"debut_f": "women", "debut_m": "men"}
KINDS = {
    "stable": "between people of the same risk group",
    "casual": "between people of different risk groups",
}
CONCURRENCY = "f0_conc to m2_conc"
TUNED_BY_MATCH = {
    "prop_f0, prop_m0, prop_f2, prop_m2": message("parameters.untuned-groups"),
    "p_pair_form": message("parameters.untuned-formation"),
    CONCURRENCY: message("parameters.untuned-concurrency"),
    "p_matched_stable, p_mismatched_casual": message("parameters.untuned-encounters"),
    "age_diff_pars": message("parameters.untuned-age-gaps"),
}


def duration_fits(
    model: ModelParameters, saved: Findings
) -> Iterator[tuple[str, str | None, Estimates]]:
    """For stable and casual partnerships, the group of the survey and its lognormal fit."""
    fits, assumed = dict(cases(saved, "lognormal")), model.assumed
    chosen = {kind: named_group(fits, getattr(assumed, kind), kind, [kind]) for kind in KINDS}
    for kind, group in chosen.items():
        if group is None and any(chosen.values()):
            reason = message("parameters.name-group", kind=kind)
        elif fit := fits[group]:
            yield kind, group, fit
            continue
        else:
            reason = message("parameters.no-lognormal", group=group)
        if not model.assumed.match:
            model.lacks(f"{kind}_dur_pars", reason)
            model.say("parameters.placeholder", kind=kind, reason=reason)


def _durations(model: ModelParameters, saved: Findings) -> None:
    for kind, group, fit in duration_fits(model, saved):
        name, meaning = f"{kind}_dur_pars", f"duration of a new partnership {KINDS[kind]}"
        mean, sd = 12 * fit["mean"], 12 * fit["sd"]
        of = "" if group == kind else f" of {kind} ties"
        model.give(f"{name}.mean", mean, "months", f"Mean {meaning}", fit, f"mean duration{of}")
        model.give(f"{name}.std", sd, "months", f"SD of the {meaning}", fit, f"SD of duration{of}")
        judge_fit(model, saved, group, "lognormal")
        if group is None:
            model.say("parameters.same-durations")
    model.say("parameters.not-matched")
    model.say("parameters.no-encounters")


def _partnerships(model: ModelParameters, saved: Findings) -> None:
    if not model.assumed.match:
        _durations(model, saved)
    model.say("parameters.stisim-kinds")
    for name, sex in SEXES.items():
        if debut := debut_in(saved, sex):
            age = f"{sex}'s age at first sex"
            meaning, mean, sd = f"{age}, which is lognormal", debut["mean"], debut["sd"]
            model.give(f"{name}.mean", mean, "years", f"Mean of {meaning}", debut, f"mean of {age}")
            model.give(f"{name}.std", sd, "years", f"SD of {meaning}", debut, f"SD of {age}")
            model.covered.add(name)


def _finish(model: ModelParameters) -> None:
    behaviour.give_the_rest(model)
    has_partnerships = "partnerships" in model.results
    if not model.assumed.mortality and (has_partnerships or "stay" in model.results):
        model.say("parameters.deaths-twice")
    elif model.assumed.mortality and has_partnerships and not model.assumed.match:
        model.say("parameters.partnership-deaths-twice")


TARGET = Target(
    {
        "stay": sex_work.give_duration,
        "partnerships": _partnerships,
        "partners": sex_work.give_partners,
    },
    {
        "stay": ("dur_sw", message("parameters.give", role="stay")),
        "partnerships": (
            "stable_dur_pars, casual_dur_pars",
            message("parameters.give", role="partnerships"),
        ),
    },
    {
        **TUNED_BY_MATCH,
        **{name: message("parameters.give-debut", sex=sex) for name, sex in SEXES.items()},
        "fsw_shares": message("parameters.give-lifetime-share"),
        "age_sw_start": "It needs the age at which sex workers began.",
        "age_client_start": "It needs the age at which clients first paid for sex.",
        "sw_intensity, sw_beta, fsw_mf_conc_mult": "They set how much sex workers differ in their "
        "numbers of clients, the relative risk of paid sex, and their other partners.",
        "client_shares, dur_client, sw_seeking_rate": message("parameters.give-clients"),
        "acts, condom_data": message("parameters.give-acts"),
        **BESIDES_BEHAVIOUR,
    },
    only_one=("stay", "partnerships"),
    start=behaviour.give_age_gaps,
    finish=_finish,
)
