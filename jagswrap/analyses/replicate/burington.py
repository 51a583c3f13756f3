"""Burington et al. (2010) on simulated records, since the Seattle survey's are not public.

The design is the paper's. The behaviour is invented, so the true durations are known.
"""

import dataclasses
from collections.abc import Callable

import numpy as np
import pandas as pd
from scipy.special import ndtr

from jagswrap.analyses.replicate import sheets
from jagswrap.analyses.replicate.assumptions import Assumptions
from jagswrap.analyses.survival.cox import record_cox
from jagswrap.analyses.survival.curves import duration_cases, record_curves
from jagswrap.analyses.survival.product_limit import QUANTILES, Spells
from jagswrap.analyses.survival.sheets import CURVES
from jagswrap.analyses.survival.spells import spells_of
from jagswrap.core.assumptions import Sampling
from jagswrap.core.findings import Findings
from jagswrap.core.resources import data_path
from jagswrap.core.units import DAYS_A_MONTH
from jagswrap.inputs.records.layout import Layout
from jagswrap.inputs.records.reader import read_records
from jagswrap.methods.records.bootstrap import Bootstrap
from jagswrap.sampling.job import stream

PARTICIPANTS, WINDOW, VISIT_GAP, FOLLOW_UPS, MOST_DESCRIBED = 593, 3, 4, 3, 4
FIGURE_3_PARTICIPANTS = 12_000  # among 593, noise hides the bias of subsampling
RETURNS = 0.65  # the chance of attending the next visit
HISTORY = 600  # months before enrolment
AGES = ("18 or under", "19 to 22", "23 or over")
# Those who change partners faster keep them for less long, which is what biases subsamples.
KINDS = pd.DataFrame(
    [
        ("adolescent", 0.25, 0.08, 5.0),
        ("STD", 0.50, 0.08, 5.0),
        ("STD", 0.25, 0.50, 0.9),
    ],
    columns=["clinic", "share", "monthly_rate", "median_months"],
)
LOG_SD, SINGLE = 1.2, 0.08


def true_curve(months: np.ndarray, clinic: str | None = None) -> np.ndarray:
    """The proportion of all partnerships formed that last longer than this."""
    kinds = KINDS if clinic is None else KINDS[KINDS["clinic"] == clinic]
    scores = np.log(kinds["median_months"].to_numpy() / np.maximum(months, 1e-12)[:, None]) / LOG_SD
    formed = kinds["share"] * kinds["monthly_rate"]
    return (1 - SINGLE) * np.average(ndtr(scores), axis=1, weights=formed)


def simulate_survey(participants: int, random: np.random.Generator) -> pd.DataFrame:
    """One row for each partner named at each visit, and one for a visit with none."""
    people = KINDS.sample(participants, replace=True, weights="share", random_state=random)
    people = people.reset_index(drop=True).rename_axis("id").reset_index()
    young = people["clinic"] == "adolescent"
    people["age"] = np.take(AGES, random.binomial(2, np.where(young, 0.15, 0.7)))
    people["enrolled"] = np.datetime64("1992-06-01") + random.integers(0, 900, participants)
    people["visits"] = np.minimum(random.geometric(1 - RETURNS, participants), 1 + FOLLOW_UPS)

    end = FOLLOW_UPS * VISIT_GAP
    owner = np.repeat(
        people["id"].to_numpy(), random.poisson(people["monthly_rate"] * (HISTORY + end))
    )
    start = random.uniform(-HISTORY, end, len(owner))
    length = random.lognormal(np.log(people["median_months"].to_numpy()[owner]), LOG_SD)
    length[random.random(len(owner)) < SINGLE] = 0
    spells = pd.DataFrame({"id": owner, "start": start, "stop": start + length})
    spells = spells[spells["stop"] >= -WINDOW].rename_axis("partner").reset_index()

    visits = []
    for visit in range(1 + FOLLOW_UPS):
        now, since = visit * VISIT_GAP, (visit - 1) * VISIT_GAP if visit else -WINDOW
        named = spells[(spells["start"] <= now) & (spells["stop"] >= since)]
        named = named.assign(last=np.minimum(named["stop"], now), ongoing=named["stop"] > now)
        named = named.sort_values("last", ascending=False, kind="stable")
        named = named.groupby("id").head(MOST_DESCRIBED)
        visits.append(people[people["visits"] > visit].merge(named, how="left").assign(now=now))
    rows = pd.concat(visits, ignore_index=True)

    def date(months: pd.Series) -> pd.Series:
        return rows["enrolled"] + pd.to_timedelta(np.round(months * DAYS_A_MONTH), "D")

    return rows[["id", "partner", "clinic", "age", "ongoing"]].assign(
        interview=date(rows["now"]).dt.strftime("%Y-%m-%d"),
        first_sex=date(rows["start"]).dt.strftime("%Y-%m"),
        last_sex=(date(rows["now"]) - date(rows["last"])).dt.days,
        single=(rows["start"] == rows["stop"]).astype(int),
        baseline=rows["now"] == 0,
    )


def _subsamples(spells: Spells, last: np.ndarray, random: np.random.Generator) -> dict[str, Spells]:
    total = np.bincount(spells.unit)[spells.unit]
    cases = {"baseline/all": spells}
    shuffled = random.random(len(last))
    for scheme, key in {"recent": last + 1e-6 * shuffled, "random": shuffled}.items():
        rank = pd.Series(key).groupby(spells.unit).rank().to_numpy()
        cases |= {f"baseline/{scheme}-{most}": spells.where(rank <= most) for most in (1, 2)}
        weighted = dataclasses.replace(spells, weight=total.astype(float))
        cases[f"baseline/{scheme}-1-weighted"] = weighted.where(rank == 1)
    return cases


def replicate(
    seed: int,
    samples: int = 2000,
    participants: int = PARTICIPANTS,
    progress: Callable[[int, int], None] | None = None,
) -> Findings:
    random = stream(seed, "seattle")
    survey = simulate_survey(participants, random)
    layout = Layout(unit="days", window=WINDOW + 0.5 / DAYS_A_MONTH)
    records = read_records(survey, layout, ["age", "clinic"])
    spells = spells_of(records)
    cases = duration_cases(spells)
    cases["ends-inferred"] = spells_of(read_records(survey.drop(columns="ongoing"), layout))
    clinic, age = (survey[name].to_numpy()[records.source] for name in ("clinic", "age"))
    for name in KINDS["clinic"].unique():
        cases[f"{name}/adjusted"] = spells.where(clinic == name)
        for band in AGES[:2] if name == "adolescent" else AGES:
            cases[f"{name}, {band}"] = spells.where((clinic == name) & (age == band))

    assumed, sampling = Assumptions(participants=participants), Sampling(seed, samples)
    findings = Findings("replicate-survival", assumptions=assumed, sampling=sampling)
    one_stratum = np.zeros(spells.unit.max() + 1, dtype=int)
    record_curves(findings, cases, Bootstrap(samples, seed, one_stratum, progress), "months")

    larger = simulate_survey(FIGURE_3_PARTICIPANTS, random)
    baseline = read_records(larger[larger["baseline"]], layout)
    subsamples = _subsamples(spells_of(baseline), baseline.last, random)
    one_stratum = np.zeros(FIGURE_3_PARTICIPANTS, dtype=int)
    record_curves(findings, subsamples, Bootstrap(0, seed, one_stratum), "months")
    record_cox(findings, records, spells, ["age"], ["clinic"])
    # Cautions about curves are for real data; here the truth is shown.
    findings.messages = [one for one in findings.messages if not one.is_caution]
    months = np.append(0, np.geomspace(0.01, 200, 2000))
    for name in (None, *KINDS["clinic"].unique()):
        curve = true_curve(months, name)
        for quantity, share in QUANTILES.items():
            estimate = np.interp(share, 1 - curve, months)
            findings.add(
                f"{name}/truth" if name else "truth", quantity, "months", estimate=estimate
            )
    truth = {"case": "truth", "time": months, "survival": true_curve(months)}
    findings.append(CURVES, pd.DataFrame(truth).reindex(columns=CURVES.columns))
    findings.append(sheets.SIMULATED_RECORDS, survey.astype("str").fillna(""))
    findings.append(
        sheets.PUBLISHED_TABLE_3, pd.read_csv(data_path("burington-table-3"), comment="#")
    )
    return findings
