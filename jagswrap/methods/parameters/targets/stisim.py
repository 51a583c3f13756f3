"""The inputs of STIsim's StructuredSexual network."""

import numpy as np

from jagswrap.errors import InputError
from jagswrap.findings import Findings
from jagswrap.inputs.files.text import quoted
from jagswrap.methods.parameters.saved import POOR_EVIDENCE, Stay
from jagswrap.methods.parameters.supply import Supply
from jagswrap.methods.parameters.targets.target import Target, cases, judge_fit, partners_as_target


def _stay(supply: Supply, stay: Stay) -> None:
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
    supply.note(f"The distribution of dur_sw is {family}, with this mean and SD.")
    if stay.family in (None, "two-kinds") and stay.evidence.get("lognormal", 0) < POOR_EVIDENCE:
        best = max(("gamma", "weibull"), key=lambda name: stay.evidence.get(name, -np.inf))
        supply.warn(
            "A lognormal distribution fits the current durations poorly, so STIsim will have the "
            "right mean duration but the wrong shape. For another distribution, try --case "
            f"{best}, or pool with --family {best}."
        )


def _partnerships(supply: Supply, saved: Findings) -> None:
    fits, settings = dict(cases(saved, "lognormal", "--fit")), supply.findings.settings
    by_name = {group.casefold(): group for group in fits if group}
    chosen = {kind: settings[kind] or by_name.get(kind) for kind in ("stable", "casual")}
    alike = not any(chosen.values())
    if alike:
        supply.warn(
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
            judge_fit(supply, saved, group, "lognormal")
    supply.note(
        "Partnership durations exclude single encounters, and need STIsim's monthly time step."
    )


TARGET = Target(
    {"stay": _stay, "partnerships": _partnerships, "partners": partners_as_target},
    {
        "stay": ("dur_sw", "Give --stay."),
        "partnerships": ("stable_dur_pars, casual_dur_pars", "Give --partnerships."),
    },
    {
        "fsw_shares": "It is the proportion of women who ever sell sex, not the proportion who do "
        "so now.",
        "sw_seeking_rate": "It is a client's rate, which needs a survey of clients.",
        "f0_conc to m2_conc": "They limit the number of concurrent partners, and are not "
        "prevalences. Calibrate them.",
        "p_matched_stable, p_mismatched_casual": "They determine the frequency of single "
        "encounters. Calibrate them.",
    },
    only_one=("stay", "partnerships"),
)
