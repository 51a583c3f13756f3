"""The durations of EMOD's four types of relationship."""

from jagswrap.analyses.parameters.saved import Stay
from jagswrap.analyses.parameters.supply import Source, Supply
from jagswrap.analyses.parameters.targets.target import (
    Target,
    cases,
    give_entry_rate,
    judge_fit,
    named,
    named_group,
    partners_as_target,
)
from jagswrap.core.errors import InputError
from jagswrap.core.findings import Findings
from jagswrap.core.wording import quoted

# The names of a survey's group that each type takes unless it is told otherwise, the surest first
TYPES = {
    "marital": ("marital", "spouse", "married", "stable", "main", "live-in", "cohabiting"),
    "informal": ("informal", "regular", "steady", "girlfriend or fiancée", "girlfriend"),
    "transitory": ("transitory", "casual"),
    "commercial": ("commercial", "sex worker", "client"),
}


def _give_weibull(supply: Supply, prefix: str | None, fit: Source, whose: str = "") -> None:
    scale, spread = (named(prefix, f"duration_{name}") for name in ("scale", "heterogeneity"))
    supply.give(
        scale, fit["scale"], "years", f"Weibull scale{whose}, without single encounters", fit
    )
    supply.give(spread, 1 / fit["shape"], None, f"1 / Weibull shape{whose}", fit)


def _give_types(supply: Supply, fits: dict[str | None, Source | None]) -> dict[str, str | None]:
    """Returns the group that each type took."""
    settings, taken = supply.findings.settings, {}
    for kind, words in TYPES.items():
        is_all = settings[kind] == "all" and "all" not in fits
        group = None if is_all else named_group(fits, settings[kind], f"--{kind}", words)
        if group is None and not is_all:
            reason = f"It keeps the model's own value. Name its group with --{kind}."
            supply.lacks(f"{kind.upper()} duration", reason)
        elif fit := fits[group]:
            taken[kind.upper()] = group
            _give_weibull(supply, kind.upper(), fit, f" of {kind.upper()} relationships")
        elif settings[kind]:
            raise InputError(
                f'--{kind} "{group}" has too few ended partnerships for a Weibull fit.'
            )
        else:
            supply.lacks(f"{kind.upper()} duration", f'"{group}" has no Weibull fit.')
    settings["relationship_types"] = list(taken)
    choose = "Choose with --marital, --informal, --transitory and --commercial"
    if not taken:
        supply.warn(
            "None of EMOD's four types of relationship was given a duration. Run `jagswrap "
            f"survival` with --by for the kind of partner alone. {choose}, which also take all."
        )
        return taken
    pairs = (f"{kind} from {quoted([group]) if group else 'all'}" for kind, group in taken.items())
    unused = [group for group in fits if group and group not in taken.values()]
    supply.note(
        f"EMOD's types were taken from these groups: {', '.join(pairs)}."
        + f" No type was taken from {quoted(unused)}." * bool(unused)
        + f" {choose}."
    )
    return taken


def _partnerships(supply: Supply, saved: Findings) -> None:
    fits = dict(cases(saved, "weibull", "--fit"))
    types = _give_types(supply, fits)
    for group, fit in fits.items():
        if fit is None:
            names = (named(group, f"duration_{name}") for name in ("scale", "heterogeneity"))
            supply.lacks(", ".join(names), f"{group} has no Weibull fit.")
            continue
        if group not in types:
            _give_weibull(supply, group, fit)
        if group in types.values() or not types:
            judge_fit(supply, saved, group, "weibull")
    supply.note(
        "These durations already include those that ended in death. EMOD's own deaths shorten "
        "them again, which matters for the longest relationships."
    )


def _stay(supply: Supply, stay: Stay) -> None:
    meaning = "Mean duration among entrants, for the delay in your own campaign"
    supply.give("target.stay", stay.source["duration"], "years", meaning, stay.source)
    give_entry_rate(supply, "target.entry_rate", 1 / stay.source["duration"], "year", stay.source)


TARGET = Target(
    {"partnerships": _partnerships, "stay": _stay, "partners": partners_as_target},
    {},
    {"formation rates, concurrency": "They depend on the model's age structure."},
    only_one=("partnerships",),
)
