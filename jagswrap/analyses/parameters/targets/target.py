"""What every transmission model declares, and the steps that several share."""

import math
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from jagswrap.analyses.parameters.durations import Durations
from jagswrap.analyses.parameters.model import ModelParameters
from jagswrap.analyses.parameters.saved import groups_in, partnerships_in
from jagswrap.analyses.parameters.table import Estimates
from jagswrap.analyses.survival.sheets import DISTRIBUTIONS, MOST_EXTRAPOLATED
from jagswrap.core.errors import refusal
from jagswrap.core.findings import Findings, within
from jagswrap.core.messages import Text, message

NEW_PARTNERSHIPS = "new partnerships"
BESIDES_BEHAVIOUR: dict[str, Text] = {
    "demography": "The population's size, births and deaths.",
    "infection and care": "Transmission per act, natural history, testing and treatment.",
}


@dataclass(frozen=True)
class Target:
    # For stay, partners and partnerships, in the order of the table's rows: what gives parameters.
    takes: dict[str, Callable[..., None]]
    # The parameter that goes without, and the remedy, for each input that was not given.
    needs: dict[str, tuple[str, Text]]
    lacks: dict[str, Text]  # what no result gives, and why
    only_one: tuple[str, ...] = ()  # inputs of which the model has no use for a second
    start: Callable[[ModelParameters], None] = lambda _: None  # before any tuning
    finish: Callable[[ModelParameters], None] = lambda _: None


def cases(saved: Findings, case: str) -> Iterator[tuple[str | None, Estimates | None]]:
    """The named curve or model for all partnerships, and then for each group."""
    if partnerships_in(saved, None, case) is None:
        raise refusal("parameters.no-curve", case=case)
    for group in (None, *groups_in(saved, "adjusted")):
        yield group, partnerships_in(saved, group, case)


def named_group(
    groups: Iterable[str | None], wanted: str | None, kind: str, usual: Sequence[str]
) -> str | None:
    """The group that was named for this kind, or else the first with one of the usual names."""
    by_name = {group.casefold(): group for group in groups if group}
    if wanted and wanted.casefold() not in by_name:
        groups = list(by_name.values())
        raise refusal("parameters.unknown-group", kind=kind, wanted=wanted, groups=groups)
    names = [wanted.casefold()] if wanted else usual
    return next((by_name[name] for name in names if name in by_name), None)


def give_entry_rate(
    model: ModelParameters,
    name: str,
    exit_rate: np.ndarray,
    duration: Durations,
    beside: str = "",
    is_recommended: bool = True,
) -> None:
    """Entries balance exits and the growth of the population. `exit_rate` is per year."""
    if not (share := model.assumed.group_share):
        return
    model.covered.add("entry rate")
    if not model.part.is_everyone:
        model.lacks(name, message("parameters.share-of-one-group"))
        if model.part.group:  # a pooled result has its entry rate in another row
            model.of(model.role, model.label).say("parameters.no-entry-rate")
        return
    needed = exit_rate + duration.growth
    if needed[0] < 0:
        raise refusal(
            "parameters.shrinks-too-fast", growth=math.expm1(duration.growth), rate=exit_rate[0]
        )
    step = model.assumed.step_months / 12
    shares, needed, source = model.with_share(needed, duration.estimates)
    rate = shares / (1 - shares) * needed.clip(0) * (step or 1)
    unit = "per time step" if step else "per year"
    meaning = f"Rate of entry per person outside the group, which keeps {100 * share:.3g}% in it"
    if duration.growth:
        beside += f", as the population grows by {100 * math.expm1(duration.growth):.3g}% a year"
    label = "non-members' entry rate" if is_recommended else ""
    model.give(name, rate, unit, meaning + beside, source, label)


def judge_fit(model: ModelParameters, saved: Findings, group: str | None, family: str) -> None:
    fit = saved[DISTRIBUTIONS].set_index("case").loc[within(group, family)]
    gap, beyond = float(fit["largest_gap"]), float(fit["extrapolated"])
    if fit["aic_gap"] > 10 and gap > 0.03:
        model.say("parameters.not-best-fit", of_group=group, family=family, gap=gap)
    if beyond > MOST_EXTRAPOLATED:
        model.say("parameters.extrapolated", of_group=group, family=family, beyond=beyond)


def partners_as_target(model: ModelParameters, partners: Estimates) -> None:
    meaning = "A calibration target: no input of this model sets it"
    model.give(
        "target.partner_rate", partners["rate"], "per year", meaning, partners, NEW_PARTNERSHIPS
    )
    model.give(
        "target.current_partners",
        partners["current"],
        "partners",
        meaning,
        partners,
        "current partners",
    )
