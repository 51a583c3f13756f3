"""Methods for `concurrency`."""

from jagswrap.core import schema
from jagswrap.core.findings import Findings
from jagswrap.core.schema import DHS_RULE
from jagswrap.core.wording import counted, listed
from jagswrap.report.methods import records
from jagswrap.report.methods.prose import Paragraph, section, span, variables, with_jagswrap
from jagswrap.report.methods.references import MORRIS
from jagswrap.report.page import Section

_UNAIDS = {
    "point_prevalence": "the point prevalence (two or more partnerships in progress six months "
    "before the interview)",
    "cumulative_prevalence": "the cumulative prevalence (any overlap among the partnerships of the "
    "past year)",
    "concurrent_share": "the proportion with such an overlap among people who had two or more "
    "partners in that year",
}


def _measures(findings: Findings) -> Paragraph:
    settings, quantities = findings.settings, {row["quantity"] for row in findings.rows}
    indicators = [words for name, words in _UNAIDS.items() if name in quantities]
    until = "the interview" if settings.get("to_interview") else "the most recent sex"
    return [
        f"Following {MORRIS}, we inferred overlap from the reported dates of first and last sex "
        f"with each partner; an ongoing partnership was counted up to {until}.",
        "Because rounded dates can be equal, we applied two rules: under the strict rule each "
        "partnership had to start before the other ended, and under the inclusive rule equal dates "
        "also counted as overlap.",
        "We estimated the proportion with any overlap and, for each pair among the three most "
        "recent partners, the prevalence and duration of overlap and the gap between partnerships "
        "that did not overlap.",
        f"Of the UNAIDS indicators, we estimated {listed(indicators)}." if indicators else "",
        "For the point prevalence, our main estimate follows the DHS Program's indicator: a "
        "partner counted if first sex was six or more months before the interview, and last sex "
        "less than six months before it."
        * (bool(settings.get("preset")) and any(row["case"] == DHS_RULE for row in findings.rows)),
        "We classified overlapping pairs by the types of the two partners."
        * any(name.startswith("pairing") for name in quantities),
        f"We repeated the analysis by {variables(settings['by'])}." if settings["by"] else "",
        records.weighting(findings),
        records.bootstrap(findings),
    ]


def _date_error(findings: Findings) -> Paragraph:
    if schema.DATE_ERROR not in findings:
        return []
    settings = findings.settings
    scale, heaping = settings["recall_error"], settings["heaping"]
    scaled = "" if scale == 1 else f", all multiplied by {scale:g}"
    return [
        f"As a sensitivity analysis, we added the reporting errors of {MORRIS} to the dates "
        f"{counted(settings['repeats'], 'time')}, and report the mean change in each measure with "
        "its central 95% range.",
        "Dates more than a year before the interview had normal recall error, with a standard "
        "deviation of 0.2028 years plus 0.1013 for each year elapsed up to 10 years"
        f"{scaled}."
        if scale
        else "No recall error was added.",
        "The two dates of a partnership with a spouse erred independently, and other partnerships "
        "were shifted whole."
        if scale and settings["spouse"]
        else "Each partnership was shifted whole." * bool(scale),
        f"We then rounded {'all' if heaping == 1 else f'{100 * heaping:.4g}% of'} dates to days, "
        "weeks, months or years, with coarser units for earlier dates."
        if heaping
        else "Dates were not rounded further.",
        "This adds to the errors that the reported dates already hold, and does not correct them.",
    ]


def methods(findings: Findings) -> Section:
    settings, everyone = findings.settings, findings[schema.DENOMINATORS].iloc[0]
    window = settings["window"]
    active = f" that were active in the {span(window)} before the interview" if window else ""
    return section(
        [
            f"We measured concurrent partnerships {with_jagswrap(findings)}.",
            f"The estimand was their prevalence among {settings['denominator']}.",
            f"The data were individual records of the partnerships{active}.",
            f"The denominator was {counted(int(everyone['respondents']), 'respondent')}, of whom "
            f"{everyone['with_partner']:,} had at least one such partnership and "
            f"{everyone['with_several']:,} had two or more.",
            records.selection(findings),
            *records.preparation(findings),
            records.exclusions(findings),
        ],
        _measures(findings),
        _date_error(findings),
    )
