"""Age at first sex by life table, in which those who have not yet had sex are censored."""

from collections.abc import Mapping

import numpy as np
import pandas as pd
from scipy import sparse

from jagswrap.analyses.survival import sheets
from jagswrap.core.findings import Findings, within
from jagswrap.core.messages import about, message
from jagswrap.inputs.records.people.traits import Traits
from jagswrap.methods.records.bootstrap import Bootstrap

MOST_UNREACHED = 0.1

type Quantities = dict[str, tuple[str, np.ndarray]]  # each with its unit; estimate, then samples


def _spread_over_known(traits: Traits, weight: np.ndarray) -> np.ndarray:
    """Those who had sex at an unknown age lend their weight to others of their age who did.

    Leaving them out would make it seem that fewer people had had sex.
    """
    assert traits.debut is not None
    year = np.nan_to_num(traits.age).astype(int)
    weight = weight * np.isfinite(traits.age)
    known, unknown = (
        np.bincount(year, weight * chosen)
        for chosen in (np.isfinite(traits.debut), np.isnan(traits.debut))
    )
    factor = 1 + np.divide(unknown, known, out=np.zeros(len(known)), where=known > 0)
    return weight * np.select(
        [np.isfinite(traits.debut), np.isinf(traits.debut)], [factor[year], 1]
    )


class LifeTable:
    """By year of age. Nobody counts in their present year of age, which is not yet complete."""

    def __init__(self, traits: Traits, weight: np.ndarray, unit: np.ndarray, units: int) -> None:
        assert traits.debut is not None
        weight = _spread_over_known(traits, weight)
        used = weight > 0
        age, debut, weight, unit = (x[used] for x in (traits.age, traits.debut, weight, unit))
        event = debut < np.floor(age)
        last_year = np.where(event, np.floor(debut), np.floor(age) - 1).astype(int).clip(0)
        self.years = np.arange(last_year.max(initial=0) + 1)

        def by_year(values: np.ndarray) -> sparse.csr_array:
            return sparse.csr_array((values, (last_year, unit)), (len(self.years), units))

        self._leaving, self._events = by_year(weight), by_year(weight * event)
        # Whole numbers are completed years, so the event lies half a year later on average.
        parts = debut[event] % 1
        self._ages = self.years + (parts.mean() if parts.any() else 0.5)

    def reached(self, multipliers: np.ndarray) -> np.ndarray:
        """(year, sample): the proportion who have had sex by the end of each year of age."""
        at_risk = np.cumsum((self._leaving @ multipliers)[::-1], axis=0)[::-1]
        events = self._events @ multipliers
        hazard = np.divide(events, at_risk, out=np.zeros(events.shape), where=at_risk > 0)
        return 1 - np.cumprod(1 - hazard, axis=0)

    def mean_and_sd(self, multipliers: np.ndarray) -> np.ndarray:
        """Among those who have sex by the oldest age surveyed."""
        reached = self.reached(multipliers)
        with np.errstate(invalid="ignore"):
            shares = np.diff(reached, axis=0, prepend=0) / reached[-1]
        mean = self._ages @ shares
        return np.array([mean, np.sqrt(np.maximum(self._ages**2 @ shares - mean**2, 0))])


def first_sex(
    findings: Findings,
    traits: Traits,
    weight: np.ndarray,
    unit: np.ndarray,
    groups: Mapping[str | None, np.ndarray],
    bootstrap: Bootstrap,
) -> dict[str | None, Quantities]:
    """For each group of people. The whole survey also has each sex, where both were surveyed."""
    members = {(group, "debut"): among for group, among in groups.items()}
    sexes = {"debut_women": traits.woman == 1, "debut_men": traits.woman == 0}
    if all(weight[among].any() for among in sexes.values()):
        members |= {(None, name): among for name, among in sexes.items()}
    units = len(bootstrap.strata)
    tables = {key: LifeTable(traits, weight * among, unit, units) for key, among in members.items()}
    replicates = bootstrap.replicates({key: table.mean_and_sd for key, table in tables.items()})
    found: dict[str | None, Quantities] = {group: {} for group in groups}
    for (group, name), table in tables.items():
        mean, sd = replicates[group, name]
        found[group] |= {f"{name}_mean": ("years", mean), f"{name}_sd": ("years", sd)}
        _record_table(findings, table, units, group, name.removeprefix("debut").lstrip("_"))
    return found


def _record_table(
    findings: Findings, table: LifeTable, units: int, group: str | None, sex: str
) -> None:
    reached = table.reached(np.ones((units, 1)))[:, 0]
    rows = pd.DataFrame({"before_age": table.years + 1, "proportion": reached})[reached > 0]
    findings.append(sheets.FIRST_SEX, rows.assign(case=within(group, "network"), sex=sex or "all"))
    if not sex and 1 - reached[-1] > MOST_UNREACHED:
        caution = message("survival.many-not-yet", proportion=1 - reached[-1], age=len(reached))
        findings.messages += about(group, [caution])
