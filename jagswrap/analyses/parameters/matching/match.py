"""From a saved survey to tuned parameters, and to the comparison that shows how well they do."""

import numpy as np
import pandas as pd
from scipy.special import stdtrit

from jagswrap.analyses.parameters import sheets
from jagswrap.analyses.parameters.matching import dials
from jagswrap.analyses.parameters.matching.interview import MEASURES, Questionnaire
from jagswrap.analyses.parameters.matching.simulation import SURVEYS, Population
from jagswrap.analyses.parameters.matching.simulator import Simulator
from jagswrap.analyses.parameters.matching.tuning import TOLERANCES, Problem, tune
from jagswrap.analyses.parameters.model import ModelParameters
from jagswrap.analyses.parameters.saved import citation, partnerships_in
from jagswrap.analyses.parameters.stisim import unlabelled
from jagswrap.analyses.parameters.table import Estimates
from jagswrap.analyses.parameters.targets import stisim
from jagswrap.analyses.survival.sheets import FIRST_SEX, RESPONDENT_AGES
from jagswrap.core.errors import refusal
from jagswrap.core.findings import Findings
from jagswrap.core.units import MONTHS
from jagswrap.methods.quantities.joint import DERIVED

_DEFAULT_DEBUT = {"mean": 18.0, "std": 3.0}  # years; only a start
RAREST_AGES = 0.001  # a few very old respondents would lengthen every run
STEEPEST_PYRAMID = 0.04
FAR = 1.5  # as a ratio of a tuned duration to the fitted one


def check(model: ModelParameters, saved: Findings) -> None:
    if partnerships_in(saved, None, "network") is None:
        raise refusal("parameters.match-needs-respondents")
    if RESPONDENT_AGES not in saved:
        raise refusal("parameters.match-needs-ages")
    if not _measures_of(saved)["survey"].get("mean_degree"):
        raise refusal("parameters.match-needs-ongoing")
    _fitted_durations(model, saved)


def _questionnaire_of(saved: Findings) -> Questionnaire:
    ages = saved[RESPONDENT_AGES]
    proportions = np.zeros((2, ages["age"].max() + 1))
    for row in ages.itertuples():
        woman = {"women": 1.0, "men": 0.0}.get(row.sex, 0.5)
        proportions[:, row.age] += row.proportion * np.array([1 - woman, woman])
    below = proportions.sum(axis=0).cumsum()
    youngest, oldest = np.searchsorted(below, [RAREST_AGES, 1 - RAREST_AGES])
    assumed = saved.assumptions
    return Questionnaire(
        int(youngest),
        proportions[:, youngest : oldest + 1],
        assumed.window_months,
        assumed.most_partners or 1,
        assumed.hiatus_months,
    )


def _decline_with_age(asked: Questionnaire) -> float:
    """The rate at which the respondents' numbers fall with each year of age."""
    sizes = asked.proportions.sum(axis=0)
    if len(ages := np.flatnonzero(sizes)) < 5:
        return 0.0
    slope = np.polyfit(ages, np.log(sizes[ages]), 1, w=np.sqrt(sizes[ages]))[0]
    return round(float(np.clip(-slope, 0, STEEPEST_PYRAMID)), 3)


def _measures_of(saved: Findings) -> pd.DataFrame:
    """By measure, with times in months. Those that the survey cannot show are left out."""
    rows = saved.estimates.query("case == 'network'").set_index("quantity").reindex(MEASURES)
    rows = rows.dropna(subset="estimate").rename(columns={"estimate": "survey"})
    months = rows["unit"].map(lambda unit: MONTHS.get(unit, 1))
    rows["unit"] = rows["unit"].map(lambda unit: "months" if unit in MONTHS else unit)
    numbers = rows[["survey", "lower", "upper"]].mul(months, axis=0)
    return numbers.assign(unit=rows["unit"])


def _fitted_durations(model: ModelParameters, saved: Findings) -> dict[str, float]:
    assumed = model.assumed
    if not (partnerships_in(saved, None, "lognormal") or assumed.stable or assumed.casual):
        return {}
    return {
        f"{kind}_dur_pars.{part}": 12 * float(fit[name][0])
        for kind, _, fit in stisim.duration_fits(model, saved)
        for part, name in (("mean", "mean"), ("std", "sd"))
    }


def _problem(model: ModelParameters, saved: Findings, measures: pd.DataFrame) -> Problem:
    assumed, asked = model.assumed, _questionnaire_of(saved)
    rows = {row["quantity"]: row["estimate"] for row in model.findings.rows}
    given = {k: v for k, v in unlabelled(rows, assumed.labels).items() if "target." not in k}
    given |= _fitted_durations(model, saved)
    unknown = [name for name in dials.DEBUTS if f"{name}.mean" not in given]
    start = dials.UNFITTED | {
        f"{name}.{part}": given.get(f"debut_f.{part}", given.get(f"debut_m.{part}", default))
        for name in unknown
        for part, default in _DEFAULT_DEBUT.items()
    }
    targets = {
        name: float(measures["survey"][name]) for name in measures.index if name in TOLERANCES
    }
    if "two_or_more_in_year" in targets or asked.most_partners == 1:
        del targets["new_partner_rate"]
    shows_several = bool({"two_or_more", "two_or_more_in_year"} & targets.keys())
    fixed = {*dials.DEBUTS, *(() if shows_several else dials.CONCURRENCY)} - set(unknown)
    fixed |= {dials.AGE_GAP} if model.supplied.age_diff_pars else set()
    mortality = assumed.mortality or 0.0
    growth = _decline_with_age(asked) - mortality
    return Problem(
        given,
        start | given,
        assumed.stay_distribution,
        [name for name in dials.SPREADS if name not in fixed],
        targets,
        Population(assumed.agents, growth, mortality, asked),
        assumed.runs,
        model.joint.seed,
    )


def match(model: ModelParameters, saved: Findings, simulator: Simulator) -> None:
    measures = _measures_of(saved)
    problem = _problem(model, saved, measures)
    with simulator(model.findings, problem.fingerprint, problem.runs) as simulate:
        tuned, runs = tune(problem, simulate)
    source = Estimates(
        "match", f"Tuned to {citation(saved, 'network')}", {}, basis="mean_degree", status=DERIVED
    )
    for name, value in tuned.items():
        unit, meaning = dials.described(name)
        model.give(
            name,
            np.array([value]),
            unit,
            meaning,
            source,
            f"tuned {meaning[0].lower()}{meaning[1:]}",
        )
    model.covered |= {*stisim.TUNED_BY_MATCH, *dials.DEBUTS}
    if dials.CONCURRENCY[0] not in problem.dials:
        model.covered.remove(stisim.CONCURRENCY)
    model.findings.append(sheets.MATCH_RUNS, runs)
    _compare(model.findings, measures, runs, problem)
    _describe(model, saved, problem)
    _warn_of_far_turns(model, tuned, problem)


def _warn_of_far_turns(model: ModelParameters, tuned: dict[str, float], problem: Problem) -> None:
    far = [
        (name, tuned[name], problem.given[name])
        for name in dials.DURATIONS
        if name.endswith(".mean")
        and name in problem.given
        and not 1 / FAR < tuned[name] / problem.given[name] < FAR
    ]
    is_widest = tuned.get("age_diff_pars.mean", 0) >= dials.WIDEST_AGE_GAP
    age_gap = dials.WIDEST_AGE_GAP if is_widest else None
    if far or age_gap:
        model.say("parameters.match-far", durations=far, age_gap=age_gap)


def _compare(
    findings: Findings, measures: pd.DataFrame, runs: pd.DataFrame, problem: Problem
) -> None:
    before, after = (runs[runs["stage"] == stage][measures.index] for stage in ("before", "after"))
    table = measures.assign(before=before.mean(), simulated=after.mean(), mcse=after.sem())
    table["tuned"] = np.where(table.index.isin(list(problem.targets)), "yes", "no")
    table["difference"] = table["simulated"] / table["survey"].where(table["survey"] > 0) - 1
    is_inside = table["simulated"].between(table["lower"], table["upper"])
    is_close = table["difference"].abs() <= sheets.CLOSE_MATCH
    table["met"] = np.where(is_inside | is_close, "yes", "no")
    findings.append(sheets.MATCH, table.rename_axis("measure").reset_index())
    for name, row in table.iterrows():
        ends = {"lower": row["lower"], "upper": row["upper"]}
        findings.add("survey", str(name), row["unit"], estimate=row["survey"], **ends)
    for name, row in table.iterrows():
        mean, margin = row["simulated"], stdtrit(len(after) - 1, 0.975) * row["mcse"]
        ends = {"lower": max(mean - margin, 0), "upper": mean + margin, "mcse": row["mcse"]}
        findings.add("simulated", str(name), row["unit"], estimate=mean, **ends)
    for tuned, id in (("yes", "parameters.targets-missed"), ("no", "parameters.checks-missed")):
        rows = table[(table["met"] == "no") & (table["tuned"] == tuned)].itertuples()
        if missed := [(row.Index, row.simulated, row.survey) for row in rows]:
            findings.say(id, missed=missed)


def _describe(model: ModelParameters, saved: Findings, problem: Problem) -> None:
    population, asked = problem.population, problem.population.asked
    sexes = set(saved[RESPONDENT_AGES]["sex"])
    who = next(iter(sexes)) if sexes in ({"men"}, {"women"}) else "people"
    model.found(
        match_surveyed=f"{who} aged {asked.youngest} to {asked.oldest}",
        match_window_months=asked.window,
        match_hiatus_months=asked.hiatus,
        most_partners=asked.most_partners,
        match_years=population.years,
        match_surveys=SURVEYS,
        match_growth=round(population.growth, 4),
    )
    model.findings.given |= {
        f"match_{name}": saved.settings.get(name) for name in ("window", "hiatus")
    }
    model.say("parameters.tuned-not-estimated")
    model.say(
        "parameters.match-demography", mortality=population.mortality, growth=population.growth
    )
    if population.mortality:
        model.say("parameters.dead-partners")
    if who != "people":
        model.say("parameters.one-sex", who=who)
    if sexes == {"unknown"}:
        model.say("parameters.sex-unknown")
    if FIRST_SEX not in saved:
        model.say("parameters.debut-tuned")
    if where := saved.design.where:
        model.say("parameters.agents-selected", where=where)
