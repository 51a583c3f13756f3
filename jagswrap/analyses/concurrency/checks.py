"""What a prevalence of concurrency rests on: its denominator, DHS's flag, and the exclusions."""

import numpy as np
import pandas as pd

from jagswrap.analyses.concurrency.measures import (
    POINT_MONTHS,
    paper_measures,
    partners_at_point,
)
from jagswrap.analyses.concurrency.survey import Survey
from jagswrap.core import schema
from jagswrap.core.findings import Findings
from jagswrap.core.messages import message
from jagswrap.core.schema import DHS_RULE
from jagswrap.inputs.records.record_file import RecordFile
from jagswrap.methods.records import survey as records

FLAG = "Point prevalence matches DHS's flag"


def _listed(survey: Survey, doubtful: pd.DataFrame) -> np.ndarray:
    person = np.concatenate([survey.partnerships.person, doubtful["person"]])
    return np.bincount(person, minlength=len(survey.weights))


def denominator(
    findings: Findings, files: records.Survey, survey: Survey, doubtful: pd.DataFrame
) -> str:
    """In words that are true of this file."""
    if files.records.has_one_each:
        findings.warnings.append(
            "Nobody listed more than one partner. If the survey asked only about the latest, it "
            "cannot show concurrency, and these zeros mean nothing."
        )
    if files.has_respondents or files.records.file.is_wide:
        return "the selected respondents" if len(files.people.file.outside) else "all respondents"
    advice = "For the whole population, list everyone interviewed with --respondents."
    dated = doubtful[doubtful["first"].notna() | doubtful["last"].notna()]
    if not (without := int((_listed(survey, dated) == 0).sum())):
        findings.warnings.append(f"The figures are among people with a partner. {advice}")
        return "people with a partner"
    findings.warnings.append(
        f"The figures are among the {len(survey.weights):,} people in the file, of whom "
        f"{without:,} have no dated partnership in the window. Others may be absent from it. "
        + advice
    )
    return "everyone in the file"


def compare_with_flag(file: RecordFile, survey: Survey) -> None:
    if "point_prevalence" not in survey.flags or survey.window < POINT_MONTHS:
        return
    people = survey.groups[None]
    ours = survey.by_dhs_rule(survey.partnerships)[people] >= 2
    theirs = survey.flags["point_prevalence"][people] == 1
    only_dhs, only_ours = (theirs & ~ours).sum(), (ours & ~theirs).sum()
    found = message("concurrency.flag", total=len(people), only_dhs=only_dhs, only_ours=only_ours)
    if only_dhs or only_ours:
        file.fails(FLAG, found, "concurrency.flag-differs")
    else:
        file.passes(FLAG, found)


def record_bounds(findings: Findings, survey: Survey, doubtful: pd.DataFrame) -> None:
    """The headline's prevalence, if every excluded partnership overlapped where it could."""
    if doubtful.empty:
        return
    rule = DHS_RULE if findings.design.preset else "strict"
    if survey.window >= POINT_MONTHS:
        quantity = "point_prevalence"
        if rule == DHS_RULE:
            certain = survey.by_dhs_rule(survey.partnerships)
        else:
            certain = partners_at_point(survey.partnerships, rule)
        may_span = ~(doubtful["first"] < POINT_MONTHS) & ~(doubtful["last"] > POINT_MONTHS)
        possible = np.bincount(doubtful["person"][may_span], minlength=len(certain))
        lowest, highest = certain >= 2, certain + possible >= 2
    else:
        rule, quantity = "strict", "any"
        lowest = paper_measures(survey.partnerships, rule)["any"].values == 1
        has_doubt = np.bincount(doubtful["person"], minlength=len(lowest)) > 0
        highest = lowest | (has_doubt & (_listed(survey, doubtful) >= 2))
    low, high = (np.average(end, weights=survey.weights) for end in (lowest, highest))
    row = {"case": rule, "quantity": quantity, "unit": "proportion", "excluded": len(doubtful)}
    findings.append(schema.BOUNDS, [row | {"estimate": low, "lowest": low, "highest": high}])
