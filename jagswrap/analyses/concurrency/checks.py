"""What a prevalence of concurrency rests on: its denominator, DHS's flag, and the exclusions."""

import numpy as np
import pandas as pd

from jagswrap.analyses.concurrency.estimates import Sample
from jagswrap.analyses.concurrency.measures import (
    DHS_RULE,
    POINT_MONTHS,
    paper_measures,
    partners_at_point,
)
from jagswrap.core import schema
from jagswrap.core.findings import Findings
from jagswrap.core.messages import message
from jagswrap.inputs.records.record_file import RecordFile
from jagswrap.methods.records.survey import Survey

FLAG = "Point prevalence matches DHS's flag"


def _listed(sample: Sample, doubtful: pd.DataFrame) -> np.ndarray:
    person = np.concatenate([sample.partnerships.person, doubtful["person"]])
    return np.bincount(person, minlength=len(sample.weights))


def denominator(findings: Findings, survey: Survey, sample: Sample, doubtful: pd.DataFrame) -> str:
    """In words that are true of this file."""
    if survey.records.has_one_each:
        findings.say("concurrency.one-partner-each")
    if survey.has_respondents or survey.records.file.is_wide:
        return "the selected respondents" if len(survey.people.file.outside) else "all respondents"
    dated = doubtful[doubtful["first"].notna() | doubtful["last"].notna()]
    without = int((_listed(sample, dated) == 0).sum())
    findings.say("concurrency.denominator", without=without, total=len(sample.weights))
    return "everyone in the file" if without else "people with a partner"


def compare_with_flag(file: RecordFile, sample: Sample) -> None:
    if "point_prevalence" not in sample.flags or sample.window < POINT_MONTHS:
        return
    people = sample.groups[None]
    ours = sample.by_dhs_rule(sample.partnerships)[people] >= 2
    theirs = sample.flags["point_prevalence"][people] == 1
    only_dhs, only_ours = (theirs & ~ours).sum(), (ours & ~theirs).sum()
    found = message("concurrency.flag", total=len(people), only_dhs=only_dhs, only_ours=only_ours)
    if only_dhs or only_ours:
        file.fails(FLAG, found, "concurrency.flag-differs")
    else:
        file.passes(FLAG, found)


def record_bounds(findings: Findings, sample: Sample, doubtful: pd.DataFrame) -> None:
    """The headline's prevalence, if every excluded partnership overlapped where it could."""
    if doubtful.empty:
        return
    rule = DHS_RULE if findings.design.preset else "strict"
    if sample.window >= POINT_MONTHS:
        quantity = "point_prevalence"
        if rule == DHS_RULE:
            certain = sample.by_dhs_rule(sample.partnerships)
        else:
            certain = partners_at_point(sample.partnerships, rule)
        may_span = ~(doubtful["first"] < POINT_MONTHS) & ~(doubtful["last"] > POINT_MONTHS)
        possible = np.bincount(doubtful["person"][may_span], minlength=len(certain))
        lowest, highest = certain >= 2, certain + possible >= 2
    else:
        rule, quantity = "strict", "any"
        lowest = paper_measures(sample.partnerships, rule)["any"].values == 1
        has_doubt = np.bincount(doubtful["person"], minlength=len(lowest)) > 0
        highest = lowest | (has_doubt & (_listed(sample, doubtful) >= 2))
    low, high = (np.average(end, weights=sample.weights) for end in (lowest, highest))
    row = {"case": rule, "quantity": quantity, "unit": "proportion", "excluded": len(doubtful)}
    findings.append(schema.BOUNDS, [row | {"estimate": low, "lowest": low, "highest": high}])
