"""The durations of EMOD's four types of relationship."""

from jagswrap.analyses.parameters.durations import Durations
from jagswrap.analyses.parameters.model import ModelParameters
from jagswrap.analyses.parameters.table import Estimates, named
from jagswrap.analyses.parameters.targets.target import (
    BESIDES_BEHAVIOUR,
    Target,
    cases,
    give_entry_rate,
    judge_fit,
    named_group,
    partners_as_target,
)
from jagswrap.core.errors import refusal
from jagswrap.core.findings import Findings
from jagswrap.core.messages import message

# The names of a survey's group that each type takes unless it is told otherwise, the surest first
TYPES = {
    "marital": ("marital", "spouse", "married", "stable", "main", "live-in", "cohabiting"),
    "informal": ("informal", "regular", "steady", "girlfriend or fiancée", "girlfriend"),
    "transitory": ("transitory", "casual"),
    "commercial": ("commercial", "sex worker", "client"),
}


def _give_weibull(
    model: ModelParameters,
    prefix: str | None,
    fit: Estimates,
    whose: str = "",
    is_used: bool = True,
) -> None:
    scale, spread = (named(prefix, f"duration_{name}") for name in ("scale", "heterogeneity"))
    labels = ("Weibull scale", "1 / Weibull shape") if is_used else ("", "")
    meaning = f"Weibull scale{whose}, without single encounters"
    model.give(scale, fit["scale"], "years", meaning, fit, labels[0])
    model.give(spread, 1 / fit["shape"], None, f"1 / Weibull shape{whose}", fit, labels[1])


def _give_types(
    model: ModelParameters, fits: dict[str | None, Estimates | None]
) -> dict[str, str | None]:
    """Returns the group that each type took."""
    taken = {}
    for kind, words in TYPES.items():
        wanted = getattr(model.assumed, kind)
        is_all = wanted == "all" and "all" not in fits
        group = None if is_all else named_group(fits, wanted, kind, words)
        if group is None and not is_all:
            model.lacks(f"{kind.upper()} duration", message("parameters.own-value", kind=kind))
        elif fit := fits[group]:
            taken[kind.upper()] = group
            _give_weibull(model, kind.upper(), fit, f" of {kind.upper()} relationships")
        elif wanted:
            raise refusal("parameters.no-weibull", kind=kind, group=wanted)
        else:
            model.lacks(f"{kind.upper()} duration", f'"{group}" has no Weibull fit.')
    model.found(relationship_types=tuple(taken))
    if taken:
        unused = [group for group in fits if group and group not in taken.values()]
        model.say("parameters.emod-types", taken=taken, unused=unused)
    else:
        model.say("parameters.no-emod-types")
    return taken


def _partnerships(model: ModelParameters, saved: Findings) -> None:
    fits = dict(cases(saved, "weibull"))
    types = _give_types(model, fits)
    for group, fit in fits.items():
        if fit is None:
            names = (named(group, f"duration_{name}") for name in ("scale", "heterogeneity"))
            model.lacks(", ".join(names), f"{group} has no Weibull fit.")
            continue
        if group not in types:
            _give_weibull(model, group, fit, is_used=not types)
        if group in types.values() or not types:
            judge_fit(model, saved, group, "weibull")
    model.say("parameters.emod-deaths")


def _duration(model: ModelParameters, duration: Durations) -> None:
    meaning = "Mean duration among entrants, for the delay in your own campaign"
    fitted = duration.estimates
    model.give("target.stay", fitted["duration"], "years", meaning, fitted, "mean duration")
    give_entry_rate(model, "target.entry_rate", 1 / fitted["duration"], duration)


TARGET = Target(
    {"partnerships": _partnerships, "stay": _duration, "partners": partners_as_target},
    {},
    {
        "formation rates, concurrency": "They depend on the model's age structure.",
        "risk groups, assortivity": "The groups' sizes, and who forms relationships with whom.",
        "age at first sex": "EMOD takes a Weibull distribution for each sex.",
        "coital act rates": "The frequency of sex in each type of relationship.",
        "condom use": "Its level in each type of relationship, and its change over time.",
        **BESIDES_BEHAVIOUR,
    },
    only_one=("partnerships",),
)
