"""The partnerships that go on at the interview, among everyone who was interviewed."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd
from scipy import sparse

from jagswrap.analyses.survival.first_sex import Quantities, first_sex
from jagswrap.analyses.survival.rounding import by_whole_months
from jagswrap.analyses.survival.yearly import covers_a_year, is_in_year
from jagswrap.core import schema
from jagswrap.core.findings import Findings, within
from jagswrap.core.units import MONTHS
from jagswrap.inputs.records.people.traits import Traits
from jagswrap.inputs.records.reader import Records
from jagswrap.methods.records.bootstrap import Bootstrap, percentile_interval

FEWEST_PEOPLE = 50  # a survey of so many has someone without a partner


@dataclass(frozen=True)
class People:
    weight: np.ndarray
    unit: np.ndarray  # each one's sampling unit
    of_partnership: np.ndarray
    partners_in_year: np.ndarray
    traits: Traits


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
    """For each sampling unit, the weighted sums that `_ratios` takes."""
    chosen, among = group

    def by_person(values: np.ndarray) -> np.ndarray:
        return np.bincount(people.of_partnership, values * chosen, len(people.weight))

    degree = by_person(~records.ended)
    middle = np.nan_to_num(records.leeway[0].mean(axis=0), posinf=0)  # of a coarse answer's range
    ages = by_person(~records.ended * (records.first + middle) / MONTHS[unit])
    is_every_kind = (chosen == among[people.of_partnership]).all()
    in_year = people.partners_in_year if is_every_kind else by_person(is_in_year(records.last))
    yearly = [among & (in_year == 0), among & (in_year >= 2)]
    sums = np.array([among, degree, ages, degree >= 2, *map(by_person, rates), *yearly])
    places = (np.arange(len(among)), people.unit)
    return sums @ sparse.csr_array((people.weight, places), (len(among), units))


def _ratios(sums: np.ndarray, unit: str) -> Quantities:
    everyone, degree, ages, several, singles, new, none_in_year, several_in_year = sums
    with np.errstate(invalid="ignore"):
        return {
            "mean_degree": ("partners", degree / everyone),
            "ongoing_age": (unit, ages / degree),
            "two_or_more": ("proportion", several / everyone),
            "single_rate": ("per year", singles / everyone),
            "new_partner_rate": ("per year", new / everyone),
            "no_partner": ("proportion", none_in_year / everyone),
            "two_or_more_in_year": ("proportion", several_in_year / everyone),
        }


def _unknowable(findings: Findings, records: Records, is_of_a_kind: bool) -> list[str]:
    """What the survey's window or its cap on partners hides."""
    hidden = [] if covers_a_year(records) else ["no_partner", "two_or_more_in_year"]
    if records.has_one_each:
        hidden += ["two_or_more", *["no_partner"] * is_of_a_kind]
        if is_of_a_kind or not findings.assumptions.partners_in_year_from:
            hidden.append("two_or_more_in_year")
    return hidden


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
    of_people = {
        group: among
        for group, (chosen, among) in groups.items()
        if (chosen == among[people.of_partnership]).all()
    }
    debuts = {}
    if people.traits.debut is not None:
        debuts = first_sex(
            findings, people.traits, people.weight, people.unit, of_people, bootstrap
        )
    for group, sums in zip(groups, np.concatenate(batches, axis=2), strict=True):
        case, quantities = within(group, "network"), _ratios(sums, unit) | debuts.get(group, {})
        for name in _unknowable(findings, records, group not in of_people):
            quantities[name][1][:] = np.nan
        for name, (quantity_unit, values) in quantities.items():
            lower, upper = percentile_interval(values[1:])
            findings.add(case, name, quantity_unit, estimate=values[0], lower=lower, upper=upper)
        samples = pd.DataFrame({name: values[1:] for name, (_, values) in quantities.items()})
        sheet = schema.BOOTSTRAP_NETWORK
        findings.append(sheet, samples.assign(case=case).reindex(columns=sheet.columns))
    _record_ages(findings, people)
    _describe_limits(findings, records, people)


def _record_ages(findings: Findings, people: People) -> None:
    """So that a model's people can be surveyed in the same proportions."""
    traits = people.traits
    sex = np.select([traits.woman == 1, traits.woman == 0], ["women", "men"], "unknown")
    rows = pd.DataFrame({"sex": sex, "age": np.floor(traits.age), "proportion": people.weight})
    rows = rows.dropna().query("proportion > 0").astype({"age": int})
    rows["proportion"] /= rows["proportion"].sum()
    findings.append(schema.RESPONDENT_AGES, rows.groupby(["sex", "age"], as_index=False).sum())


def _describe_limits(findings: Findings, records: Records, people: People) -> None:
    if records.has_one_each:
        findings.warnings.append(
            "Nobody described more than one partner. If the survey asked only about the latest, it "
            "cannot show who has two or more at once, so that proportion is not given. The mean "
            "degree and the rates of new partners and of single encounters are then too low."
        )
    described = np.bincount(people.of_partnership, minlength=len(people.weight))
    surveyed = people.weight > 0
    if surveyed.sum() >= FEWEST_PEOPLE and described[surveyed].all():
        findings.warnings.append(
            "Every respondent has a partnership, so the network describes only people who had a "
            "partner. If others were interviewed too, add them to --respondents; without them, the "
            "mean degree and the rates are too high."
        )
    at_cap = np.average(described == described.max(), weights=people.weight)
    findings.assumptions = replace(findings.assumptions, most_partners=int(described.max()))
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
