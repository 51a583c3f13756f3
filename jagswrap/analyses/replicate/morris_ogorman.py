"""Morris & O'Gorman (1998): their study repeated many times, beside the published one."""

import dataclasses
from collections.abc import Callable, Iterator

import numpy as np
import pandas as pd

from jagswrap.analyses.concurrency.date_error import DateError
from jagswrap.analyses.concurrency.histories import (
    DAYS_A_YEAR,
    KINDS,
    Rates,
    active_days,
    last_three,
    simulate,
)
from jagswrap.analyses.concurrency.measures import (
    PAIRS,
    TIE_RULES,
    Measure,
    Partnerships,
    paper_measures,
)
from jagswrap.analyses.replicate import sheets
from jagswrap.analyses.replicate.assumptions import Assumptions
from jagswrap.core.assumptions import Sampling
from jagswrap.core.findings import Findings
from jagswrap.core.resources import data_path
from jagswrap.methods.records.bootstrap import percentile_interval
from jagswrap.sampling.job import stream

PEOPLE, STUDIES_A_BATCH = 1000, 20
PUBLISHED_PARTNER_COUNTS = (0, 0.379, 0.230, 0.391)  # Table A2: proportions with 0, 1, 2 and 3
ROUNDING = {"months": 0.5, "proportion": 0.0005}  # half of the last published digit


def _composition(true: Partnerships) -> dict[str, Measure]:
    first, last, kind = true.latest_three()
    found = {}
    for at in range(3):
        for code, name in enumerate(KINDS):
            found[f"partner_{at + 1}[{name}]"] = Measure((kind[at] == code) * 1.0)
            months = np.where(kind[at] == code, first[at] - last[at], np.nan)
            found[f"duration_mean_{at + 1}[{name}]"] = Measure(months, "months")
        found[f"partner_{at + 1}[none]"] = Measure(np.isnan(kind[at]) * 1.0)
    return found


def true_measures(true: Partnerships) -> dict[str, Measure]:
    return paper_measures(true, "strict", KINDS) | _composition(true)


def by_study(measure: Measure) -> list[float]:
    """Its value in each study, where the people of many studies were simulated together."""
    return [
        dataclasses.replace(measure, values=one_study).average(np.ones((PEOPLE, 1)))[0]
        for one_study in measure.values.reshape(-1, PEOPLE)
    ]


def published_values() -> pd.DataFrame:
    table = pd.read_csv(data_path("morris-ogorman-results"), comment="#", dtype=str)
    return table.astype({"published": float})


def _classification(
    partners: np.ndarray, true: dict[str, Measure], seen: dict[str, Measure]
) -> dict[str, Measure]:
    names = {f"{a + 1}_{b + 1}": (f"overlap_{a + 1}_{b + 1}", b) for a, b in PAIRS}
    cells = ("true_negative", "false_positive", "false_negative", "true_positive")
    return {
        f"{cell}_{pair}": Measure(
            ((2 * true[name].values + seen[name].values == code) & (partners > beyond)) * 1.0
        )
        for pair, (name, beyond) in (names | {"any": ("any", 1)}).items()
        for code, cell in enumerate(cells)
    }


def _cases(true: Partnerships, random: np.random.Generator) -> dict[str, dict[str, Measure]]:
    reported = DateError().applied(true, true.kind == 0, random)
    partners = np.bincount(true.person, minlength=true.people)
    cases = {"true": true_measures(true)}
    for ties in TIE_RULES:
        seen = paper_measures(reported, ties, KINDS)
        cases[f"error/{ties}"] = seen | _classification(partners, cases["true"], seen)
        cases[f"error/{ties}"]["any_change"] = Measure(
            seen["any"].values - cases["true"]["any"].values
        )
    return cases


def replicate(
    rates: Rates, repeats: int, seed: int, progress: Callable[[int, int], None] | None = None
) -> Findings:
    random = stream(seed, "histories")
    values: dict[tuple[str, str, str], list[float]] = {}
    for done in range(0, repeats, STUDIES_A_BATCH):
        studies = min(STUDIES_A_BATCH, repeats - done)
        true = last_three(simulate(rates, active_days(studies * PEOPLE, random), random))
        for case, measures in _cases(true, random).items():
            for name, measure in measures.items():
                values.setdefault((case, name, measure.unit), []).extend(by_study(measure))
        if progress:
            progress(done + studies, repeats)

    assumed = Assumptions(people=PEOPLE, repeats=repeats, rates=dataclasses.asdict(rates))
    findings = Findings("replicate-concurrency", assumptions=assumed, sampling=Sampling(seed))
    for (case, name, unit), each in values.items():
        series, (lower, upper) = pd.Series(each), percentile_interval(np.array(each))
        findings.add(
            case, name, unit, estimate=series.mean(), lower=lower, upper=upper, mcse=series.sem()
        )
    _compare(findings)
    findings.append(sheets.READINGS, list(_readings(rates, min(repeats, 40) * PEOPLE, seed)))
    findings.append(sheets.UNIT_CHOICE, _unit_choice())
    return findings


def _compare(findings: Findings) -> None:
    ours = findings.estimates.assign(kind=lambda rows: rows["case"].str.partition("/")[0])
    both = published_values().rename(columns={"case": "kind"}).merge(ours)
    slack = both["unit"].map(ROUNDING)
    both["within_spread"] = both["published"].between(both["lower"] - slack, both["upper"] + slack)
    both = both.rename(columns={"estimate": "reproduced"})
    for table, rows in both.groupby("table", sort=False):
        sheet = sheets.STUDY_TABLES[str(table)]
        findings.append(sheet, rows.filter(sheet.columns))


def _readings(rates: Rates, people: int, seed: int) -> Iterator[dict[str, str | float]]:
    """What each open question in the paper does to the main results."""
    random = stream(seed, "readings")
    active = active_days(people, random)
    histories = simulate(rates, active, random)

    def row(
        reading: str, true: Partnerships, *errors: DateError, as_a2: bool = False
    ) -> dict[str, str | float]:
        partners = np.bincount(true.person, minlength=people)
        shares = np.bincount(partners, minlength=4) / people
        weights = (
            np.take(PUBLISHED_PARTNER_COUNTS, partners) / shares[partners]
            if as_a2
            else np.ones(people)
        )
        measures = paper_measures(true, "strict") | _composition(true)
        reported, dice = true, stream(seed, "errors")
        for error in errors or [DateError()]:
            reported = error.applied(reported, true.kind == 0, dice)
        for ties in TIE_RULES:
            change = paper_measures(reported, ties)["any"].values - measures["any"].values
            measures[f"change_{ties}"] = Measure(change)
        names = {"one_partner": "partner_2[none]", "spouse_months": "duration_mean_1[s]"}
        names |= {"waiting_months": "waiting_median_1_2"}
        names |= {name: name for name in ("any", "change_strict", "change_inclusive")}
        numbers = {key: measures[name].average(weights[:, None])[0] for key, name in names.items()}
        return {"reading": reading, **numbers}

    chosen = last_three(histories)
    yield row("as taken here", chosen)
    yield row("reweighted to Table A2's numbers of partners", chosen, as_a2=True)
    yield row("partners ordered by first sex", last_three(histories, by_start=True))
    yield row("partners from before the interval kept", last_three(histories, earlier=True))
    yield row("everyone starts single", last_three(simulate(rates, active, random, 0)))
    for name, whole in {"down": np.floor, "up": np.ceil}.items():
        days = np.round(whole(active / DAYS_A_YEAR) * DAYS_A_YEAR)
        yield row(f"active years rounded {name}", last_three(simulate(rates, days, random)))
    yield row("heaping decays to 10%, not 1%", chosen, DateError(left_at_end=0.1))
    yield row("footnote 2 read as a variance", chosen, DateError(as_variance=True))
    yield row("heaping before recall error", chosen, DateError(recall=0), DateError(heaping=0))
    yield row("heaping alone", chosen, DateError(recall=0))
    yield row("recall error alone", chosen, DateError(heaping=0))


def _unit_choice() -> pd.DataFrame:
    days = np.unique(np.append(np.arange(1, 40), np.arange(40, 1000, 2)))
    return pd.DataFrame({"true_days": days, **DateError().unit_chances(days)})
