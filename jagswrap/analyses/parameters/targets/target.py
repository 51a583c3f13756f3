"""What every transmission model declares, and the steps that several share."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from jagswrap.analyses.parameters.saved import groups_in, partnerships_in
from jagswrap.analyses.parameters.supply import Source, Supply
from jagswrap.core import schema
from jagswrap.core.errors import InputError
from jagswrap.core.findings import Findings, within
from jagswrap.core.wording import quoted


@dataclass(frozen=True)
class Target:
    # For stay, partners and partnerships, in the order of the table's rows: what gives parameters.
    takes: dict[str, Callable[..., None]]
    # The parameter that goes without, and the remedy, for each input that was not given.
    needs: dict[str, tuple[str, str]]
    lacks: dict[str, str]  # what no result gives, and why
    only_one: tuple[str, ...] = ()  # inputs of which the model has no use for a second
    finish: Callable[[Supply], None] = lambda _: None


def cases(saved: Findings, case: str, option: str) -> Iterator[tuple[str | None, Source | None]]:
    """The named curve or model for all partnerships, and then for each group."""
    if partnerships_in(saved, None, case) is None:
        raise InputError(
            f"--partnerships has no {case} estimates, which this model needs. The median or mean "
            "of its survival curve would be the wrong quantity. Run `jagswrap survival` again "
            f"with {option}."
        )
    for group in (None, *groups_in(saved, "adjusted")):
        yield group, partnerships_in(saved, group, case)


def named(group: str | None, name: str) -> str:
    return f"{group}.{name}" if group else name


def named_group(
    groups: Iterable[str | None], wanted: str | None, flag: str, usual: Sequence[str]
) -> str | None:
    """The group that the flag names, or else the first that has one of the usual names."""
    by_name = {group.casefold(): group for group in groups if group}
    if wanted and wanted.casefold() not in by_name:
        known = quoted(by_name.values()) or "none; run `jagswrap survival` with --by"
        raise InputError(
            f'{flag} "{wanted}" is not a group in --partnerships. Its groups are: {known}.'
        )
    names = [wanted.casefold()] if wanted else usual
    return next((by_name[name] for name in names if name in by_name), None)


def give_entry_rate(
    supply: Supply, name: str, exit_rate: np.ndarray, per: str, source: Source, beside: str = ""
) -> None:
    """Entries balance exits, if --group-share was given."""
    if share := supply.findings.settings["group_share"]:
        meaning = (
            f"Rate of entry per person outside the group, which keeps {100 * share:.3g}% in it"
        )
        supply.give(name, share / (1 - share) * exit_rate, f"per {per}", meaning + beside, source)
        supply.covered.add("entry rate")


def judge_fit(supply: Supply, saved: Findings, group: str | None, family: str) -> None:
    fit = saved[schema.DISTRIBUTIONS].set_index("case").loc[within(group, family)]
    whose = f"The {family} fit to {f'{group} ' if group else ''}partnerships"
    if fit["aic_gap"] > 10 and fit["largest_gap"] > 0.03:
        supply.warn(
            f"{whose}, which this model needs, is not the best fit, and differs from their "
            f"survival curve by up to {100 * fit['largest_gap']:.0f} percentage points."
        )
    if fit["extrapolated"] > schema.MOST_EXTRAPOLATED:
        supply.warn(
            f"{whose} has {fit['extrapolated']:.0%} of its mean beyond the longest observed "
            "duration. It suits a model in which death also ends partnerships; do not quote it as "
            "their mean duration."
        )


def partners_as_target(supply: Supply, partners: Source) -> None:
    meaning = "A calibration target: no input of this model sets it"
    supply.give("target.partner_rate", partners["rate"], "per year", meaning, partners)
    supply.give("target.current_partners", partners["current"], "partners", meaning, partners)
