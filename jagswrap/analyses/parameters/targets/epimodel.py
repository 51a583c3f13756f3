"""The targets and durations of an EpiModel network."""

import numpy as np

from jagswrap.analyses.parameters.durations import Durations
from jagswrap.analyses.parameters.model import ModelParameters
from jagswrap.analyses.parameters.table import Estimates, named
from jagswrap.analyses.parameters.targets.target import (
    BESIDES_BEHAVIOUR,
    Target,
    cases,
    give_entry_rate,
    partners_as_target,
)
from jagswrap.core import schema
from jagswrap.core.errors import refusal
from jagswrap.core.findings import Findings
from jagswrap.core.messages import message

# ergm has converged with up to three partners each, and not always with more.
HIGHEST_LIMIT = 3
MOST_CONCURRENCY_GAP = 0.01


def _network(
    model: ModelParameters, group: str | None, network: Estimates, saved: Findings, is_layer: bool
) -> None:
    step, people = model.assumed.step_months / 12, model.assumed.people
    steps, degree = network["ongoing_age"] / step, network["mean_degree"]
    if steps[0] < 1:
        raise refusal("parameters.step-too-long", group=group)

    def give(name: str, values: np.ndarray, unit: str, meaning: str, label: str) -> None:
        model.give(named(group, name), values, unit, meaning, network, label)

    def of_layer(label: str) -> str:
        return label if is_layer else ""

    is_of_people = group and saved.assumptions.groups_of == "people"
    give(
        "duration",
        steps,
        "time steps",
        "Mean age of ongoing partnerships",
        of_layer("mean age of ties"),
    )
    meaning = "Mean number of ongoing partners per person"
    give("mean_degree", degree, "partners", meaning, "mean degree" if is_of_people else "")
    if is_of_people:
        reason = "This is a group of people, not a type of partnership; use its mean degree."
        model.lacks(named(group, "edges"), reason)
        return
    give(
        "edges", degree * people / 2, "edges", "Mean degree × people / 2", of_layer("ongoing ties")
    )
    if _has_one_each(saved, network):
        for name, what in (("concurrent", "concurrency"), ("one_time_edges", "most brief ones")):
            reason = f"Nobody described more than one partner, so the survey cannot show {what}."
            model.lacks(named(group, name), reason)
        return
    several = network["two_or_more"]
    meaning = "People with two or more ongoing partners"
    give(
        "concurrent", several * people, "people", meaning, of_layer("people with two or more ties")
    )
    one_time = network["single_rate"] * step * people / 2
    meaning = "Single encounters in a time step"
    give(
        "one_time_edges",
        one_time,
        "edges",
        meaning,
        "" if group else "single encounters in a time step",
    )
    most = saved.assumptions.most_partners or 0
    limit = min(max(most or HIGHEST_LIMIT, 2), HIGHEST_LIMIT)
    if degree[0] < 1 + (limit - 1) * several[0]:  # or else the limit would rule the targets out
        meaning = "The most ongoing partners that anyone has in the layer; not an estimate"
        label = of_layer("most ties at once")
        model.choose(named(group, "degree_limit"), limit, "partners", meaning, network, label)
        if most > limit:
            model.say("parameters.degree-limit", most=most, limit=limit)


def _has_one_each(saved: Findings, network: Estimates) -> bool:
    if schema.FLOW not in saved:  # earlier releases saved a zero
        return saved.assumptions.most_partners == 1
    return bool(np.isnan(network["two_or_more"][0]))


def _partnerships(model: ModelParameters, saved: Findings) -> None:
    networks = {group: one for group, one in cases(saved, "network") if one}
    whole, assumed = networks.pop(None), model.assumed
    model.found(most_partners=saved.assumptions.most_partners)
    if saved.assumptions.groups_of == "partnerships" and networks:
        _choose_layers(model, whole, networks)
    else:
        model.say("parameters.one-layer")
    for group, network in {None: whole, **networks}.items():
        _network(model, group, network, saved, group in (model.assumed.layers or [None]))
    if _has_one_each(saved, whole):
        model.say("parameters.no-concurrency")
    elif 0 < whole["single_rate"][0] * assumed.step_months / 12 * assumed.people <= 1:
        model.say("parameters.rare-encounters")


def _choose_layers(
    model: ModelParameters, whole: Estimates, kinds: dict[str | None, Estimates]
) -> None:
    people = model.assumed.people
    layers = {k: one for k, one in kinds.items() if one["mean_degree"][0] * people > 1}
    model.found(layers=tuple(layers))
    if empty := [str(kind) for kind in kinds if kind not in layers]:
        model.say("parameters.empty-layers", kinds=empty)
    degree, several = (
        np.array([one[name][0] for one in layers.values()])
        for name in ("mean_degree", "two_or_more")
    )
    if (lost := 1 - degree.sum() / max(whole["mean_degree"][0], 1e-9)) > 0.01:
        model.say("parameters.in-no-layer", lost=float(lost))
    none, one = (1 - degree + several).clip(1e-9), (degree - 2 * several).clip(0)
    implied, surveyed = 1 - none.prod() * (1 + (one / none).sum()), whole["two_or_more"][0]
    if abs(implied - surveyed) > MOST_CONCURRENCY_GAP:
        model.say("parameters.independent-layers", implied=implied, surveyed=surveyed)


def _duration(model: ModelParameters, duration: Durations) -> None:
    fitted, step = duration.estimates, model.assumed.step_months / 12
    meaning = "Mean duration in the risk group among entrants, for your own module"
    model.give("stay", fitted["duration"] / step, "time steps", meaning, fitted, "mean duration")
    give_entry_rate(model, "entry_rate", 1 / fitted["duration"], duration)


TARGET = Target(
    {"partnerships": _partnerships, "stay": _duration, "partners": partners_as_target},
    {"partnerships": ("duration, edges", message("parameters.give-network"))},
    {
        "d.rate": "It is the rate of leaving the whole population, from demography.",
        "nodematch, absdiff": "Mixing needs both partners' attributes.",
        "act.rate": "It is the frequency of sex in each layer.",
        "condom use": "Its level in each layer, for your own module.",
        **BESIDES_BEHAVIOUR,
    },
    only_one=("partnerships",),
)
