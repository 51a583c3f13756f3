"""The partnerships that go on at the interview, among everyone who was interviewed."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy import sparse

from jagswrap import schema
from jagswrap.findings import Findings, within
from jagswrap.inputs.records.reader import Records
from jagswrap.inputs.spans import MONTHS
from jagswrap.methods.bootstrap import Bootstrap, percentile_interval
from jagswrap.methods.survival.rounding import by_whole_months


@dataclass(frozen=True)
class People:
    weight: np.ndarray
    unit: np.ndarray  # each one's sampling unit
    of_partnership: np.ndarray


type Group = tuple[np.ndarray, np.ndarray]  # which partnerships count, and among which people


def _singles_a_year(records: Records) -> np.ndarray:
    window = records.file.layout.window
    on_one_date = records.ended & (records.duration == 0)
    single = np.where(np.isnan(records.single), on_one_date, records.single == 1)
    if by_whole_months(records):
        return single * ((records.last > 0) & (records.last < window)) * 12 / (window - 1)
    return single * (records.last <= window) * 12 / window


def _new_a_year(records: Records) -> np.ndarray:
    """From the past year alone, as a longer window would average over younger ages."""
    span = min(records.file.layout.window, 12)
    if by_whole_months(records):  # the month of the interview is only partly observed
        return ((records.first > 0) & (records.first < span)) * 12 / (span - 1)
    return (records.first < span - 1e-6) * 12 / span


def _totals(
    records: Records, rates: list[np.ndarray], people: People, group: Group, unit: str, units: int
) -> np.ndarray:
    """Weighted sums of people, partners, their ages, people with several, and two yearly rates."""
    chosen, among = group

    def by_person(values: np.ndarray) -> np.ndarray:
        return np.bincount(people.of_partnership, values * chosen, len(people.weight))

    degree = by_person(~records.ended)
    middle = np.nan_to_num(records.leeway[0].mean(axis=0), posinf=0)  # of a coarse answer's range
    ages = by_person(~records.ended * (records.first + middle) / MONTHS[unit])
    sums = np.array([among, degree, ages, degree >= 2, *map(by_person, rates)])
    places = (np.arange(len(among)), people.unit)
    return sums @ sparse.csr_array((people.weight, places), (len(among), units))


def record_network(
    findings: Findings,
    records: Records,
    people: People,
    groups: Mapping[str | None, Group],
    bootstrap: Bootstrap,
    unit: str,
) -> None:
    units = len(bootstrap.strata)
    rates = [_singles_a_year(records), _new_a_year(records)]
    totals = np.array(
        [_totals(records, rates, people, members, unit, units) for members in groups.values()]
    )
    batches = [totals.sum(axis=2, keepdims=True)]
    batches += [totals @ multipliers for multipliers in bootstrap.multipliers()]
    for group, sums in zip(groups, np.concatenate(batches, axis=2), strict=True):
        case, (everyone, degree, ages, several, singles, new) = within(group, "network"), sums
        with np.errstate(invalid="ignore"):
            quantities = {
                "mean_degree": ("partners", degree / everyone),
                "ongoing_age": (unit, ages / degree),
                "two_or_more": ("proportion", several / everyone),
                "single_rate": ("per year", singles / everyone),
                "new_partner_rate": ("per year", new / everyone),
            }
        if records.has_one_each:
            quantities["two_or_more"] = ("proportion", np.full(len(everyone), np.nan))
        for name, (quantity_unit, values) in quantities.items():
            lower, upper = percentile_interval(values[1:])
            findings.add(case, name, quantity_unit, estimate=values[0], lower=lower, upper=upper)
        samples = {name: values[1:] for name, (_, values) in quantities.items()}
        findings.append(schema.BOOTSTRAP_NETWORK, pd.DataFrame(samples).assign(case=case))
    _describe_limits(findings, records, people)


def _describe_limits(findings: Findings, records: Records, people: People) -> None:
    if records.has_one_each:
        findings.warnings.append(
            "Nobody described more than one partner. If the survey asked only about the latest, it "
            "cannot show who has two or more, so that proportion is not given. The mean degree "
            "and the rates of new partners and of single encounters are then too low."
        )
    described = np.bincount(people.of_partnership, minlength=len(people.weight))
    at_cap = np.average(described == described.max(), weights=people.weight)
    findings.notes.append(
        f"Nobody described more than {described.max()} partner{'s' * int(described.max() > 1)}, "
        f"and {at_cap:.1%} described that many. "
        "If the survey stopped there, the mean degree, the proportion with two or more "
        "partners and, most of all, the rates of new partners and of single encounters are too "
        "low. The mean age of ongoing partnerships is too high if the unreported ones are newer. "
        "Excluded rows are not counted either."
    )
    if np.isnan(records.single).all():
        findings.notes.append(
            "The rate of single encounters counts every partnership that began and ended on one "
            "recorded date. With dates in months, that includes other brief ones; see --single."
        )
