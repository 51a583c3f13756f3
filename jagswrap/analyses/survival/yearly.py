"""How many partners each respondent had in the past year."""

from dataclasses import replace

import numpy as np
import pandas as pd

from jagswrap.core.findings import Findings
from jagswrap.inputs.records.reader import Records
from jagswrap.methods.records.survey import Survey

YEAR, SLACK = 12, 0.1  # months; 365 days and 52 weeks count as a year


def covers_a_year(records: Records) -> bool:
    return records.file.layout.window > YEAR - SLACK


def is_in_year(last: np.ndarray) -> np.ndarray:
    """An undated partner was named in answer to the survey's question, and so counts."""
    return ~(last > YEAR + 1e-6)


def partners_in_year(
    findings: Findings, survey: Survey, person: np.ndarray, is_named: bool
) -> np.ndarray:
    """As reported, which no cap or missing date affects, or else as listed. NaN if unknown."""
    records, people, reported = survey.records, survey.people, survey.reported
    if not covers_a_year(records):
        findings.notes.append(
            "The window is under a year, so the proportions with no partner and with two or more "
            "in the year are not given."
        )
        return np.full(len(people.ids), np.nan)
    excluded = records.doubtful["id"][is_in_year(records.doubtful["last"].to_numpy())]
    listed = np.bincount(person, is_in_year(records.last), len(people.ids))
    listed += pd.Series(excluded).value_counts().reindex(people.ids, fill_value=0).to_numpy()
    is_for_a_year = records.file.layout.window < YEAR + SLACK
    if not (reported and is_for_a_year and (reported.add_up or is_named)):
        findings.notes.append(
            "The numbers of partners in the year count those listed, even in rows that were "
            "excluded for a missing or impossible date."
            + " If the survey asked for that number, name its column with --reported."
            * is_for_a_year
        )
        return listed
    answered = reported.counts >= 0
    findings.assumptions = replace(findings.assumptions, partners_in_year_from=reported.column)
    findings.notes.append(
        f'The numbers of partners in the year are those reported in "{reported.column}".'
        + f" For {(~answered).sum():,} people with no answer there, or a code such as 99, those "
        "listed were counted, which may be too few." * bool((~answered).any())
    )
    return np.where(answered, reported.counts, listed)
