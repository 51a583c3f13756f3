"""From a saved survey to tuned parameters, and to the comparison that shows how well they do."""

import numpy as np
import pandas as pd
from scipy.special import stdtrit

from jagswrap.analyses.parameters.matching import dials, survey
from jagswrap.analyses.parameters.matching.simulation import SURVEYS, Population
from jagswrap.analyses.parameters.matching.tuning import TOLERANCES, Problem, Simulator, tune
from jagswrap.analyses.parameters.saved import citation, partnerships_in
from jagswrap.analyses.parameters.stisim import unlabelled
from jagswrap.analyses.parameters.supply import Source, Supply
from jagswrap.analyses.parameters.targets import stisim
from jagswrap.core import schema
from jagswrap.core.findings import Findings

_DEFAULT_DEBUT = {"mean": 18.0, "std": 3.0}  # years; only a start
FAR = 1.5  # as a ratio of a tuned duration to the fitted one


def check(supply: Supply, saved: Findings) -> None:
    survey.require_network(saved)
    _fitted_durations(supply, saved)


def _fitted_durations(supply: Supply, saved: Findings) -> dict[str, float]:
    settings = supply.findings.settings
    if not (partnerships_in(saved, None, "lognormal") or settings["stable"] or settings["casual"]):
        return {}
    return {
        f"{kind}_dur_pars.{part}": 12 * float(fit[name][0])
        for kind, _, fit in stisim.duration_fits(supply, saved)
        for part, name in (("mean", "mean"), ("std", "sd"))
    }


def _problem(supply: Supply, saved: Findings, measures: pd.DataFrame) -> Problem:
    settings, asked = supply.findings.settings, survey.questionnaire_of(saved)
    rows = {row["quantity"]: row["estimate"] for row in supply.findings.rows}
    given = {k: v for k, v in unlabelled(rows, settings["labels"]).items() if "target." not in k}
    given |= _fitted_durations(supply, saved)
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
    fixed = {*dials.DEBUTS, *dials.CONCURRENCY * (not shows_several)} - set(unknown)
    mortality = settings["mortality"] or 0.0
    growth = survey.decline_with_age(asked) - mortality
    return Problem(
        given,
        start | given,
        settings.get("stay_distribution"),
        [name for name in dials.SPREADS if name not in fixed],
        targets,
        Population(settings["agents"], growth, mortality, asked),
        settings["runs"],
        supply.seed,
    )


def match(supply: Supply, saved: Findings, simulator: Simulator) -> None:
    measures = survey.measures_of(saved)
    problem = _problem(supply, saved, measures)
    with simulator(supply.findings, problem.fingerprint, problem.runs) as simulate:
        tuned, runs = tune(problem, simulate)
    source = Source("match", f"Tuned to {citation(saved, 'network')}", {})
    for name, value in tuned.items():
        supply.give(name, np.array([value]), *dials.described(name), source)
    supply.covered |= {*stisim.TUNED_BY_MATCH, *dials.DEBUTS}
    if dials.CONCURRENCY[0] not in problem.dials:
        supply.covered.remove(stisim.CONCURRENCY)
    supply.findings.append(schema.MATCH_RUNS, runs)
    _compare(supply.findings, measures, runs, problem)
    _describe(supply, saved, problem)
    _warn_of_far_turns(supply, tuned, problem)


def _warn_of_far_turns(supply: Supply, tuned: dict[str, float], problem: Problem) -> None:
    far = [
        f"`{name}` is {tuned[name]:.3g} months, and the fitted mean {problem.given[name]:.3g}"
        for name in dials.DURATIONS
        if name.endswith(".mean")
        and name in problem.given
        and not 1 / FAR < tuned[name] / problem.given[name] < FAR
    ]
    if tuned["age_diff_pars.mean"] >= dials.WIDEST_AGE_GAP:
        far.append(f"`age_diff_pars.mean` is at its limit of {dials.WIDEST_AGE_GAP:g} years")
    if far:
        supply.warn(
            f"To give the survey back, the match went far from its start: {'; '.join(far)}. Judge "
            "whether that suits your question."
        )


def _compare(
    findings: Findings, measures: pd.DataFrame, runs: pd.DataFrame, problem: Problem
) -> None:
    before, after = (runs[runs["stage"] == stage][measures.index] for stage in ("before", "after"))
    table = measures.assign(before=before.mean(), simulated=after.mean(), mcse=after.sem())
    table["tuned"] = np.where(table.index.isin(list(problem.targets)), "yes", "no")
    table["difference"] = table["simulated"] / table["survey"].where(table["survey"] > 0) - 1
    is_inside = table["simulated"].between(table["lower"], table["upper"])
    is_close = table["difference"].abs() <= schema.CLOSE_MATCH
    table["met"] = np.where(is_inside | is_close, "yes", "no")
    findings.append(schema.MATCH, table.rename_axis("measure").reset_index())
    for name, row in table.iterrows():
        ends = {"lower": row["lower"], "upper": row["upper"]}
        findings.add("survey", str(name), row["unit"], estimate=row["survey"], **ends)
    for name, row in table.iterrows():
        mean, margin = row["simulated"], stdtrit(len(after) - 1, 0.975) * row["mcse"]
        ends = {"lower": max(mean - margin, 0), "upper": mean + margin, "mcse": row["mcse"]}
        findings.add("simulated", str(name), row["unit"], estimate=mean, **ends)

    def missed(tuned: str) -> str:
        rows = table[(table["met"] == "no") & (table["tuned"] == tuned)].itertuples()
        return "; ".join(f"{r.Index} is {r.simulated:.3g}, and not {r.survey:.3g}" for r in rows)

    if missed("yes"):
        findings.warnings.append(
            f"STIsim could not meet every target at once: {missed('yes')}. Its rules for forming "
            "partnerships may not allow this combination, or the search may need more --runs."
        )
    if missed("no"):
        findings.warnings.append(
            f"STIsim differs from the survey in what was not tuned: {missed('no')}. Allow for this "
            "if your question depends on brief partnerships."
        )


def _describe(supply: Supply, saved: Findings, problem: Problem) -> None:
    population, asked = problem.population, problem.population.asked
    sexes = set(saved[schema.RESPONDENT_AGES]["sex"])
    who = next(iter(sexes)) if sexes in ({"men"}, {"women"}) else "people"
    supply.findings.settings |= {
        "match_surveyed": f"{who} aged {asked.youngest} to {asked.oldest}",
        "match_window": saved.settings["window"],
        "match_hiatus": saved.settings["hiatus"],
        "most_partners": asked.most_partners,
        "match_years": population.years,
        "match_surveys": SURVEYS,
        "match_growth": round(population.growth, 4),
    }
    supply.note(
        "Other settings may match the survey as well, so the tuned values are not estimates. They "
        "have no intervals, and are the same in every draw. Use them together."
    )
    deaths = (
        f"{100 * population.mortality:.3g}% dying each year"
        if population.mortality
        else "no deaths"
    )
    supply.note(
        f"The match holds for a population with {deaths} and a growth rate of "
        f"{100 * population.growth:z.1f}% a year, which give it the respondents' age structure. "
        "It includes STIsim's ties with clients. Another demography will give other figures."
    )
    if population.mortality:
        supply.note(
            "STIsim 1.7 goes on counting a dead partner against the survivor's limit on partners, "
            "so deaths leave many people without one, and make the survey harder to match."
        )
    if who != "people":
        supply.warn(
            f"The survey has only {who}, so nothing holds the other sex's simulated behaviour to "
            "data."
        )
    if sexes == {"unknown"}:
        supply.warn(
            "The respondents' sex is not known, so they were taken to be half women and half men. "
            "If they are not, run `jagswrap survival` again with --women."
        )
    if schema.FIRST_SEX not in saved:
        supply.warn(
            "The survey has no age at first sex, so that was tuned too. To measure it, run "
            "`jagswrap survival` again with --debut."
        )
    if where := saved.settings.get("where"):
        supply.note(f'The agents were selected by age and sex alone, in place of "{where}".')
