"""The durations of EMOD's relationships."""

from jagswrap.findings import Findings
from jagswrap.methods.parameters.saved import Stay
from jagswrap.methods.parameters.supply import Supply
from jagswrap.methods.parameters.targets.target import (
    Target,
    cases,
    judge_fit,
    named,
    partners_as_target,
)


def _partnerships(supply: Supply, saved: Findings) -> None:
    for group, fit in cases(saved, "weibull", "--fit"):
        scale, spread = (named(group, f"duration_{name}") for name in ("scale", "heterogeneity"))
        if fit is None:
            supply.lacks(f"{scale}, {spread}", f"{group} has no Weibull fit.")
            continue
        supply.give(scale, fit["scale"], "years", "Weibull scale, excluding single encounters", fit)
        supply.give(spread, 1 / fit["shape"], None, "1 / Weibull shape", fit)
        judge_fit(supply, saved, group, "weibull")


def _stay(supply: Supply, stay: Stay) -> None:
    meaning = "Mean duration among entrants, for the delay in your own campaign"
    supply.give("target.stay", stay.source["duration"], "years", meaning, stay.source)


TARGET = Target(
    {"partnerships": _partnerships, "stay": _stay, "partners": partners_as_target},
    {},
    {"formation rates, concurrency": "They depend on the model's age structure."},
    only_one=("partnerships",),
)
