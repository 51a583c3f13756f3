"""Methods for `parameters --match`."""

from jagswrap import schema
from jagswrap.findings import Findings
from jagswrap.report.methods.prose import span, with_jagswrap
from jagswrap.report.page import number
from jagswrap.report.terms import NETWORK_MEASURES, counted, listed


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
