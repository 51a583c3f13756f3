"""The partnerships that go on at the interview, among everyone who was interviewed."""

import itertools
from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd
from scipy import sparse

from jagswrap.analyses.survival import sheets
from jagswrap.analyses.survival.first_sex import Quantities, first_sex
from jagswrap.analyses.survival.new_partners import (
    YearCounts,
    cap_cautions,
    record_by_count,
    totals_by_count,
)
from jagswrap.analyses.survival.rounding import by_whole_months
from jagswrap.core.findings import Findings, within
from jagswrap.core.messages import about
from jagswrap.core.units import MONTHS
from jagswrap.inputs.records.people.traits import Traits
from jagswrap.inputs.records.reader import Records
from jagswrap.methods.records.bootstrap import Bootstrap, percentile_interval
from jagswrap.methods.records.survey import Survey

FEWEST_PEOPLE = 50  # a survey of so many has someone without a partner
YEAR, SLACK = 12, 0.1  # months; 365 days and 52 weeks count as a year


@dataclass(frozen=True)
class People:
    weight: np.ndarray
    unit: np.ndarray  # each one's sampling unit
    of_partnership: np.ndarray
    partners_in_year: YearCounts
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
    in_year = people.partners_in_year.best if is_every_kind else by_person(is_in_year(records.last))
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
        hidden += ["two_or_more", "no_partner"] if is_of_a_kind else ["two_or_more"]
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
        [_totals(records, rates, people, one, unit, units) for one in groups.values()]
    )
    of_people = {
        group: among
        for group, (chosen, among) in groups.items()
        if (chosen == among[people.of_partnership]).all()
    }
    new = np.bincount(people.of_partnership, rates[1], len(people.weight))
    by_count = [
        totals_by_count(people.partners_in_year, new, people.weight * among, people.unit, units)
        for among in of_people.values()
    ]
    batches, counted = [], []
    for multipliers in itertools.chain([np.ones((units, 1))], bootstrap.multipliers()):
        batches.append(totals @ multipliers)
        counted.append([one @ multipliers for one in by_count])
    for (group, among), sums in zip(
        of_people.items(), np.concatenate(counted, axis=2), strict=True
    ):
        record_by_count(findings, group, people.partners_in_year, people.weight * among, sums)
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
        sheet = sheets.BOOTSTRAP_NETWORK
        findings.append(sheet, samples.assign(case=case).reindex(columns=sheet.columns))
        rate = quantities["new_partner_rate"][1][0]
        findings.messages += about(group, cap_cautions(findings, group, rate))
    _record_ages(findings, people)
    _describe_limits(findings, records, people)


def _record_ages(findings: Findings, people: People) -> None:
    """So that a model's people can be surveyed in the same proportions."""
    traits = people.traits
    sex = np.select([traits.woman == 1, traits.woman == 0], ["women", "men"], "unknown")
    rows = pd.DataFrame({"sex": sex, "age": np.floor(traits.age), "proportion": people.weight})
    rows = rows.dropna().query("proportion > 0").astype({"age": int})
    rows["proportion"] /= rows["proportion"].sum()
    findings.append(sheets.RESPONDENT_AGES, rows.groupby(["sex", "age"], as_index=False).sum())


def _describe_limits(findings: Findings, records: Records, people: People) -> None:
    if records.has_one_each:
        findings.say("survival.one-partner-each")
    described = np.bincount(people.of_partnership, minlength=len(people.weight))
    surveyed = people.weight > 0
    if surveyed.sum() >= FEWEST_PEOPLE and described[surveyed].all():
        findings.say("survival.all-partnered")
    most = int(described.max())
    at_cap = np.average(described == most, weights=people.weight)
    findings.assumptions = replace(findings.assumptions, most_partners=most)
    findings.say("survival.most-partners", most=most, proportion=at_cap)
    if np.isnan(records.single).all():
        findings.say("survival.singles-by-date")


def covers_a_year(records: Records) -> bool:
    return records.file.layout.window > YEAR - SLACK


def is_in_year(last: np.ndarray) -> np.ndarray:
    """An undated partner was named in answer to the survey's question, and so counts."""
    return ~(last > YEAR + 1e-6)


def partners_in_year(
    findings: Findings, survey: Survey, person: np.ndarray, is_named: bool
) -> YearCounts:
    """As listed, and as reported, which no cap or missing date affects."""
    records, people, reported = survey.records, survey.people, survey.reported
    unknown = np.full(len(people.ids), np.nan)
    if not covers_a_year(records):
        findings.say("survival.under-a-year")
        return YearCounts(unknown, unknown)
    excluded = records.doubtful["id"][is_in_year(records.doubtful["last"].to_numpy())]
    listed = np.bincount(person, is_in_year(records.last), len(people.ids))
    listed += pd.Series(excluded).value_counts().reindex(people.ids, fill_value=0).to_numpy()
    is_for_a_year = records.file.layout.window < YEAR + SLACK
    if not (reported and is_for_a_year and (reported.add_up or is_named)):
        findings.say("survival.year-listed", is_for_a_year=is_for_a_year)
        return YearCounts(listed, unknown)
    answered = reported.counts >= 0
    findings.assumptions = replace(findings.assumptions, partners_in_year_from=reported.column)
    findings.say("survival.year-reported", column=reported.column, unanswered=(~answered).sum())
    return YearCounts(listed, np.where(answered, reported.counts, np.nan))
