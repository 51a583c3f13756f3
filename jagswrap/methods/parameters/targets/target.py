"""What every transmission model declares, and the steps that several share."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass

from jagswrap import schema
from jagswrap.errors import InputError
from jagswrap.findings import Findings, within
from jagswrap.methods.parameters.saved import groups_in, partnerships_in
from jagswrap.methods.parameters.supply import Source, Supply


@dataclass(frozen=True)
class Target:
    # For stay, partners and partnerships, in the order of the table's rows: what gives parameters.
    takes: dict[str, Callable[..., None]]
    # The parameter that goes without, and the remedy, for each input that was not given.
    needs: dict[str, tuple[str, str]]
    lacks: dict[str, str]  # what no result gives, and why
    only_one: tuple[str, ...] = ()  # inputs of which the model has no use for a second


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
