"""The targets and durations of an EpiModel network."""

import numpy as np

from jagswrap import schema
from jagswrap.errors import InputError
from jagswrap.findings import Findings
from jagswrap.methods.parameters.saved import Stay
from jagswrap.methods.parameters.supply import Source, Supply
from jagswrap.methods.parameters.targets.target import Target, cases, named, partners_as_target


def _network(supply: Supply, group: str | None, network: Source, saved: Findings) -> None:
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
            named(group, "edges"),
            "This is a group of people, not a type of partnership; use its mean degree.",
        )
    else:
        one_time = network["single_rate"] * step * people / 2
        rows["edges"] = (network["mean_degree"] * people / 2, "edges", "Mean degree × people / 2")
        if one_each:
            supply.lacks(
                named(group, "concurrent"),
                "Nobody described more than one partner, so the survey cannot show concurrency.",
            )
        else:
            meaning = "People with two or more ongoing partners"
            rows["concurrent"] = (network["two_or_more"] * people, "people", meaning)
        rows["one_time_edges"] = (one_time, "edges", "Single encounters in a time step")
    for name, (values, unit, meaning) in rows.items():
        supply.give(named(group, name), values, unit, meaning, network)


def _partnerships(supply: Supply, saved: Findings) -> None:
    for group, network in cases(saved, "network", "--respondents"):
        if network:
            _network(supply, group, network, saved)


def _stay(supply: Supply, stay: Stay) -> None:
    durations, step = stay.source, supply.findings.settings["step_months"] / 12
    meaning = "Mean duration in the risk group among entrants, for your own module"
    supply.give("stay", durations["duration"] / step, "time steps", meaning, durations)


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
