"""Methods for `parameters --match`."""

from jagswrap.analyses.parameters.options import MODELS
from jagswrap.core import schema
from jagswrap.core.findings import Findings
from jagswrap.core.units import years_text
from jagswrap.core.wording import counted, listed, number
from jagswrap.report.methods.prose import span, with_jagswrap
from jagswrap.report.terms import AVERAGE, DURATION_DISTRIBUTIONS

NETWORK_MEASURES = {
    "mean_degree": "Mean degree",
    "ongoing_age": "Age of ongoing partnerships",
    "no_partner": "No partner in the year",
    "two_or_more_in_year": "Two or more partners in the year",
    "two_or_more": "Two or more partners now",
    "new_partner_rate": "New partners",
    "single_rate": "Single encounters",
}


def matching(findings: Findings) -> list[str]:
    if schema.MATCH not in findings:
        return []
    settings, table = findings.settings, findings[schema.MATCH]
    stages = findings[schema.MATCH_RUNS]["stage"].value_counts()
    tuned, others = (
        [NETWORK_MEASURES[name].lower() for name in table["measure"][table["tuned"] == answer]]
        for answer in ("yes", "no")
    )
    mortality, hiatus = settings["mortality"], settings["match_hiatus"]
    deaths = f"a death rate of {100 * mortality:.3g}% a year" if mortality else "no deaths"
    return [
        f"We tuned the sexual network of STIsim {findings.versions['stisim']} "
        f"{with_jagswrap(findings)}, to these measures from the survey: {'; '.join(tuned)}.",
        f"Each run followed a population that reached about {settings['agents']:,} agents over "
        f"{settings['match_years']} years, in monthly steps, with {deaths}, no disease, and a "
        f"growth rate of {100 * settings['match_growth']:z.1f}% a year.",
        f"In each of its last {settings['match_surveys']} years we surveyed "
        f"{settings['match_surveyed']}, weighted to the respondents' ages and sexes, about their "
        f"latest {counted(settings['most_partners'], 'partner')} in the past "
        f"{span(settings['match_window'])}.",
        f"As in the survey, a partnership was ongoing until {span(hiatus)} had passed without sex."
        if hiatus
        else "A tie that lasted a single month did not count as ongoing.",
        f"After {counted(stages['before'], 'run')} without tuning, we searched with "
        f"{stages['search']} runs, by Gauss–Newton steps on slopes estimated from "
        "ensembles of runs, with a penalty on the distance from the starting values.",
        f"We then checked the result in {stages['after']} runs with new seeds"
        + (f", also comparing {listed(others)}, which we had not tuned." if others else "."),
        _outcome(findings),
    ]


def _outcome(findings: Findings) -> str:
    rule = f"within {schema.CLOSE_MATCH:.0%} of the survey's value or inside its 95% interval"
    missed = [
        f"{NETWORK_MEASURES[row.measure].lower()} ({number(row.simulated)}, against "
        f"{number(row.survey)}{'' if row.tuned == 'yes' else ', not tuned'})"
        for row in findings[schema.MATCH].query("met == 'no'").itertuples()
    ]
    if not missed:
        return f"Every simulated measure came {rule}."
    return f"These simulated measures did not come {rule}: {'; '.join(missed)}."


def _chosen_duration(handed: Findings) -> str:
    case = handed.settings["case"]
    if case in (None, "empirical", "pooled"):
        return ""
    if case in DURATION_DISTRIBUTIONS or case == "combined":
        fit = (
            f"the {DURATION_DISTRIBUTIONS[case]} fit alone"
            if case != "combined"
            else f"the {AVERAGE}"
        )
        return f"For these, duration in the risk group came from {fit}, with no empirical widening."
    setting = "a new setting" if case == "new-survey" else f'"{case.replace("/", " ")}"'
    return f"For these, duration in the risk group was the pooled estimate for {setting}."


def conversion(handed: Findings) -> list[str]:
    settings = handed.settings
    groups = [f'"{group}"' for group in settings["groups_used"]]
    names = {row["quantity"].rpartition(".")[2] for row in handed.rows}
    years = settings.get("timescale_years")
    share, mortality = settings.get("group_share"), settings.get("mortality")
    ages = settings.get("group_ages")
    whom = f"women aged {ages[0]} to {ages[1]}" if ages else "the population"
    structure = (
        "Where exponential durations fitted poorly, we also described the risk group as {}, with "
        "rates that preserved the mean duration and otherwise came closest to the fitted "
        "distribution."
    )
    return [
        "We converted the estimates, draw by draw, to the parameters of "
        f"{MODELS[settings['target']]}.",
        f"They describe {listed(groups)}." if groups else "",
        _chosen_duration(handed),
        "Where people stopped and returned, the duration was the sum of all of a person's spells."
        * settings.get("whole_careers", False),
        f"The matched exit rate among these parameters is for a timescale of {years_text(years)}."
        if years
        else "",
        structure.format("two classes side by side") * ("short_share" in names),
        structure.format("two stages in series") * ("first_stage_rate" in names),
        "The distribution of time in sex work was the lognormal one fitted to the survey."
        * settings.get("lognormal_fit", False),
        f"We lengthened time in sex work so that it gave the same current durations with a death "
        f"rate of {100 * mortality:.3g}% a year."
        if mortality and "stay_distribution" in settings
        else "",
        f"We took {100 * share:.3g}% of {whom} to be in the risk group, and chose entry to keep it "
        "so."
        if share
        else "",
        *matching(handed),
    ]
