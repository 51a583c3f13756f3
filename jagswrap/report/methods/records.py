"""What the methods for individual records share: exclusions, weights and the bootstrap."""

from jagswrap.core import schema
from jagswrap.core.findings import Findings
from jagswrap.core.wording import counted, listed
from jagswrap.report.methods.prose import Paragraph, span
from jagswrap.report.methods.references import RAO_WU, VOLZ


def selection(findings: Findings) -> str:
    if not (where := findings.settings.get("where")):
        return ""
    condition = where.replace("`", "")
    return (
        f"We analysed the respondents for whom `{condition}`, as a subpopulation of the whole "
        "sample."
    )


def exclusions(findings: Findings) -> str:
    used, *excluded = findings[schema.ROWS]["rows"]
    if not sum(excluded):
        return "No records were excluded."
    rows = findings[schema.ROWS][1:].itertuples()
    reasons = listed([f"{row.rows:,} with {row.reason}" for row in rows])
    return f"We excluded {sum(excluded):,} of {counted(used + sum(excluded), 'record')}: {reasons}."


def preparation(findings: Findings) -> Paragraph:
    """What was filled in, merged or moved before the analysis."""
    settings = findings.settings
    steps = findings[schema.FLOW]["step"] if schema.FLOW in findings else []
    return [
        "Where the questionnaire skipped the time of first sex with a first spouse, we took it "
        "from the date of the union." * bool(settings.get("first_spouses_dated")),
        "We took a partnership with a spouse or live-in partner to be ongoing if the respondent "
        "was in a union." * bool(settings.get("spouses_ongoing")),
        f"We took a partnership to be ongoing if `{settings['ongoing_if'].replace('`', '')}`."
        if settings.get("ongoing_if")
        else "",
        "We merged the records of each respondent's partner into one partnership."
        * any(step.startswith("merged") for step in steps),
        f"Dates up to {span(settings['clip'])} after the interview were moved back to it."
        if settings.get("clip")
        else "",
    ]


def weighting(findings: Findings) -> str:
    if findings.settings.get("degree"):
        return (
            "Each respondent was weighted by the inverse of their reported network size "
            f"{VOLZ.bracketed}."
        )
    if findings.settings.get("weight"):
        return "Estimates used the survey weights."
    return "No survey weights were applied."


def bootstrap(findings: Findings) -> str:
    settings = findings.settings
    if not settings["bootstrap"]:
        return "No bootstrap intervals were computed."
    units = "primary sampling units" if settings.get("psu") else "respondents"
    where = " in each stratum" if settings.get("strata") else ""
    effect = settings.get("design_effect", 1)
    drawn = "n − 1" if effect == 1 else f"(n − 1) / {effect:g}"
    return (
        "We report 95% bootstrap intervals, from the 2.5th and 97.5th percentiles of "
        f"{counted(settings['bootstrap'], 'replicate')}. Each replicate drew {drawn} of the n "
        f"{units}{where} with replacement and rescaled their weights {RAO_WU.bracketed}."
        + f" That multiplied each variance by an assumed design effect of {effect:g}."
        * (effect != 1)
    )


def variance(findings: Findings) -> str:
    by_design = findings.settings.get("by_design")
    effect = findings.settings.get("design_effect", 1)
    inflated = f", with an assumed design effect of {effect:g}" * (effect != 1)
    return ("based on the survey's design" if by_design else "clustered by respondent") + inflated
