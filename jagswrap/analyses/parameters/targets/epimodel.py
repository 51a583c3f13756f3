"""The targets and durations of an EpiModel network."""

import numpy as np

from jagswrap.analyses.parameters.saved import Stay, most_partners
from jagswrap.analyses.parameters.supply import Source, Supply
from jagswrap.analyses.parameters.targets.target import (
    Target,
    cases,
    give_entry_rate,
    named,
    partners_as_target,
)
from jagswrap.core import schema
from jagswrap.core.errors import InputError
from jagswrap.core.findings import Findings
from jagswrap.core.wording import quoted

# ergm has converged with up to three partners each, and not always with more.
HIGHEST_LIMIT = 3
MOST_CONCURRENCY_GAP = 0.01


def _network(supply: Supply, group: str | None, network: Source, saved: Findings) -> None:
    step, people = supply.findings.settings["step_months"] / 12, supply.findings.settings["people"]
    steps, degree = network["ongoing_age"] / step, network["mean_degree"]
    if steps[0] < 1:
        raise InputError(
            f"{group or 'The'} partnerships last less than one time step. Shorten --step."
        )

    def give(name: str, values: np.ndarray, unit: str, meaning: str) -> None:
        supply.give(named(group, name), values, unit, meaning, network)

    give("duration", steps, "time steps", "Mean age of ongoing partnerships")
    give("mean_degree", degree, "partners", "Mean number of ongoing partners per person")
    if group and saved.settings["groups_of"] == "people":
        reason = "This is a group of people, not a type of partnership; use its mean degree."
        supply.lacks(named(group, "edges"), reason)
        return
    give("edges", degree * people / 2, "edges", "Mean degree × people / 2")
    if _has_one_each(saved, network):
        for name, what in (("concurrent", "concurrency"), ("one_time_edges", "most brief ones")):
            reason = f"Nobody described more than one partner, so the survey cannot show {what}."
            supply.lacks(named(group, name), reason)
        return
    several = network["two_or_more"]
    give("concurrent", several * people, "people", "People with two or more ongoing partners")
    one_time = network["single_rate"] * step * people / 2
    give("one_time_edges", one_time, "edges", "Single encounters in a time step")
    limit = min(max(most_partners(saved) or HIGHEST_LIMIT, 2), HIGHEST_LIMIT)
    if degree[0] < 1 + (limit - 1) * several[0]:  # or else the limit would rule the targets out
        meaning = "The most ongoing partners that anyone has in the layer; not an estimate"
        give("degree_limit", np.array([limit]), "partners", meaning)
        if (most := most_partners(saved) or 0) > limit:
            supply.warn(
                f"Respondents described up to {most} partners, but `degree_limit` lets nobody have "
                f"more than {limit} at once in a layer, so that ergm converges. If some have more, "
                "the network lacks its most connected people. Raise the limit in epimodel.R, and "
                "check that the fit still converges."
            )


def _has_one_each(saved: Findings, network: Source) -> bool:
    if schema.FLOW not in saved:  # earlier releases saved a zero
        return most_partners(saved) == 1
    return bool(np.isnan(network["two_or_more"][0]))


def _partnerships(supply: Supply, saved: Findings) -> None:
    networks = {group: one for group, one in cases(saved, "network", "--respondents") if one}
    for group, network in networks.items():
        _network(supply, group, network, saved)
    whole, settings = networks.pop(None), supply.findings.settings
    settings["most_partners"] = most_partners(saved)
    if saved.settings["groups_of"] == "partnerships" and networks:
        _choose_layers(supply, whole, networks)
    else:
        supply.note(
            "All ongoing partnerships share one layer. For a layer of each kind, run `jagswrap "
            "survival` with --by for the kind of partner alone."
        )
    if _has_one_each(saved, whole):
        supply.warn(
            "With no target for concurrency, partnerships form at random, and many people will "
            "have several. Add a target from another source."
        )
    elif 0 < whole["single_rate"][0] * settings["step_months"] / 12 * settings["people"] <= 1:
        supply.warn("Single encounters are too rare for a layer. Raise --people or --step.")


def _choose_layers(supply: Supply, whole: Source, kinds: dict[str | None, Source]) -> None:
    settings = supply.findings.settings
    layers = {k: one for k, one in kinds.items() if one["mean_degree"][0] * settings["people"] > 1}
    settings["layers"] = list(layers)
    if empty := [str(kind) for kind in kinds if kind not in layers]:
        supply.note(f"Too few partnerships go on to make a layer of {quoted(empty)}.")
    degree, several = (
        np.array([one[name][0] for one in layers.values()])
        for name in ("mean_degree", "two_or_more")
    )
    if (lost := 1 - degree.sum() / max(whole["mean_degree"][0], 1e-9)) > 0.01:
        supply.warn(
            f"{lost:.0%} of ongoing partnerships are in no layer, as their kind is unknown."
        )
    none, one = (1 - degree + several).clip(1e-9), (degree - 2 * several).clip(0)
    implied, surveyed = 1 - none.prod() * (1 + (one / none).sum()), whole["two_or_more"][0]
    if abs(implied - surveyed) > MOST_CONCURRENCY_GAP:
        supply.warn(
            f"The layers are independent, so together they give about {implied:.1%} of people two "
            f"or more partners, where the survey has {surveyed:.1%}. To link them, add to each a "
            "nodefactor term for the degree in the others."
        )


def _stay(supply: Supply, stay: Stay) -> None:
    durations, step = stay.source, supply.findings.settings["step_months"] / 12
    meaning = "Mean duration in the risk group among entrants, for your own module"
    supply.give("stay", durations["duration"] / step, "time steps", meaning, durations)
    give_entry_rate(supply, "entry_rate", step / durations["duration"], "time step", durations)


TARGET = Target(
    {"partnerships": _partnerships, "stay": _stay, "partners": partners_as_target},
    {
        "partnerships": (
            "duration, edges",
            "Give --partnerships, from `jagswrap survival` with --respondents.",
        )
    },
    {
        "d.rate": "It is the rate of leaving the whole population, from demography.",
        "nodematch, absdiff": "Mixing needs both partners' attributes.",
    },
    only_one=("partnerships",),
)
