"""What the methods for individual records share: exclusions, weights and the bootstrap."""

from jagswrap import schema
from jagswrap.findings import Findings
from jagswrap.report.methods.references import RAO_WU
from jagswrap.report.terms import counted


def exclusions(findings: Findings) -> str:
    used, *excluded = findings[schema.ROWS]["rows"]
    if not sum(excluded):
        return "No records were excluded."
    return f"We excluded {sum(excluded):,} of {counted(used + sum(excluded), 'record')}."


def weighting(findings: Findings) -> str:
    if findings.settings.get("weight"):
        return "Estimates used the survey weights."
    return "No survey weights were applied."


def bootstrap(findings: Findings) -> str:
    settings = findings.settings
    if not settings["bootstrap"]:
        return "No bootstrap intervals were computed."
    units = "primary sampling units" if settings.get("psu") else "respondents"
    where = " in each stratum" if settings.get("strata") else ""
    return (
        "We report 95% bootstrap intervals, from the 2.5th and 97.5th percentiles of "
        f"{counted(settings['bootstrap'], 'replicate')}. Each replicate drew n − 1 of the n "
        f"{units}{where} with replacement and rescaled their weights {RAO_WU.bracketed}."
    )


def variance(findings: Findings) -> str:
    by_design = findings.settings.get("by_design")
    return "based on the survey's design" if by_design else "clustered by respondent"
