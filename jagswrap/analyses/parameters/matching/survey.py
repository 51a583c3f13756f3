"""What a saved survey asked, of whom, and what it found."""

import numpy as np
import pandas as pd

from jagswrap.analyses.parameters.matching.interview import MEASURES, Questionnaire
from jagswrap.analyses.parameters.saved import most_partners, partnerships_in
from jagswrap.core import schema
from jagswrap.core.errors import InputError
from jagswrap.core.findings import Findings
from jagswrap.core.units import MONTHS
from jagswrap.inputs.spans import parse_span

RAREST_AGES = 0.001  # a few very old respondents would lengthen every run
STEEPEST_PYRAMID = 0.04


def require_network(saved: Findings) -> None:
    if partnerships_in(saved, None, "network") is None:
        raise InputError(
            "--match needs the survey's numbers of partners. Run `jagswrap survival` again with "
            "--respondents."
        )
    if schema.RESPONDENT_AGES not in saved:
        raise InputError(
            "--match surveys agents of the respondents' ages, which --partnerships does not have. "
            "Run `jagswrap survival` again with --age, and with --debut if you can."
        )
    if not measures_of(saved)["survey"].get("mean_degree"):
        raise InputError("--match needs ongoing partnerships, and --partnerships has none.")


def questionnaire_of(saved: Findings) -> Questionnaire:
    ages = saved[schema.RESPONDENT_AGES]
    proportions = np.zeros((2, ages["age"].max() + 1))
    for row in ages.itertuples():
        woman = {"women": 1.0, "men": 0.0}.get(row.sex, 0.5)
        proportions[:, row.age] += row.proportion * np.array([1 - woman, woman])
    below = proportions.sum(axis=0).cumsum()
    youngest, oldest = np.searchsorted(below, [RAREST_AGES, 1 - RAREST_AGES])
    window, hiatus = (saved.settings[name] for name in ("window", "hiatus"))
    return Questionnaire(
        int(youngest),
        proportions[:, youngest : oldest + 1],
        parse_span(window, "--window"),
        most_partners(saved) or 1,
        hiatus and parse_span(hiatus, "--hiatus"),
    )


def decline_with_age(asked: Questionnaire) -> float:
    """The rate at which the respondents' numbers fall with each year of age."""
    sizes = asked.proportions.sum(axis=0)
    if len(ages := np.flatnonzero(sizes)) < 5:
        return 0.0
    slope = np.polyfit(ages, np.log(sizes[ages]), 1, w=np.sqrt(sizes[ages]))[0]
    return round(float(np.clip(-slope, 0, STEEPEST_PYRAMID)), 3)


def measures_of(saved: Findings) -> pd.DataFrame:
    """By measure, with times in months. Those that the survey cannot show are left out."""
    rows = saved.estimates.query("case == 'network'").set_index("quantity").reindex(MEASURES)
    rows = rows.dropna(subset="estimate").rename(columns={"estimate": "survey"})
    months = rows["unit"].map(lambda unit: MONTHS.get(unit, 1))
    rows["unit"] = rows["unit"].map(lambda unit: "months" if unit in MONTHS else unit)
    numbers = rows[["survey", "lower", "upper"]].mul(months, axis=0)
    return numbers.assign(unit=rows["unit"])
