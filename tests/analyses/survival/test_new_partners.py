"""The counted rate of new partners, and rates from exact answers."""

import numpy as np
import pandas as pd
import pytest
from examples import QUICK
from messages import cautions, ids, said

import jagswrap
from benchmarks.simulated_partnerships import in_calendar_months, partnerships

PEOPLE, MONTHLY_RATE = 3000, 0.05


def estimates(result):
    return result.summary().set_index(["case", "quantity"])


def surveyed(records, **options):
    people = pd.DataFrame({"id": range(PEOPLE)})
    options |= {"window": "12 months", "unit": "months", "bootstrap": 200}
    return jagswrap.fit_survival(records, respondents=people, **options)


@pytest.fixture(scope="module")
def records():
    random = np.random.default_rng(1)
    return partnerships(PEOPLE, MONTHLY_RATE, lambda r, n: r.exponential(10, n), random)


@pytest.mark.parametrize("calendar", [False, True])
def test_the_count_finds_the_true_rate(records, calendar):
    if calendar:
        records = in_calendar_months(records, np.random.default_rng(2))
    row = estimates(surveyed(records)).loc["network", "new_partner_rate"]
    error = np.sqrt(12 * MONTHLY_RATE / PEOPLE)
    assert row["estimate"] == pytest.approx(12 * MONTHLY_RATE, abs=3 * error)
    assert row["upper"] - row["lower"] == pytest.approx(3.92 * error, rel=0.25)


@pytest.mark.parametrize("steady", [True, False])
def test_partners_warns_only_if_the_count_disagrees(records, steady):
    if not steady:  # as in an older age band, most partnerships began when the rate was higher
        kept = np.random.default_rng(2).random(len(records)) < 0.3
        records = records[(records["first_sex"] > 12) | kept]
    counts = pd.DataFrame({"partners": np.bincount(records["id"], minlength=PEOPLE)})
    table = (
        counts["partners"].clip(upper=6).value_counts().sort_index().rename(str).rename({"6": "6+"})
    )
    options = {"recall": "12 months", "method": "calibrated", **QUICK}
    result = jagswrap.fit_partners(
        table.to_dict(), duration_from=surveyed(records, fit=True), **options
    )
    assert ("partners.count-disagrees" in cautions(result)) != steady
    assert ("partners.counted" in ids(result)) == steady


@pytest.mark.parametrize("method", ["paper", "calibrated"])
def test_exact_answers_keep_the_records_mean(method):
    """The answers from 3 to 7 lie mostly at 7, as where a questionnaire's last choice is 7+."""
    answers = np.repeat(range(8), [900, 3300, 400, 110, 50, 25, 15, 120])
    options = {"recall": "1y", "duration": "1y", "method": method, **QUICK}
    result = jagswrap.fit_partners(pd.DataFrame({"n": answers}), column="n", **options)
    assert "partners.mean-disagrees" not in ids(result)
    found = estimates(result)
    assert found.loc[("records", "mean"), "estimate"] == pytest.approx(answers.mean())
    current = found.loc["adjusted", "current"]  # half, as partnerships last the recall period
    assert current["lower"] < answers.mean() / 2 < current["upper"]
    assert current["estimate"] == pytest.approx(answers.mean() / 2, rel=0.05)


def test_a_fit_far_from_the_records_mean_warns():
    answers = np.floor(np.random.default_rng(1).lognormal(0.5, 1.4, 200))
    answers[:2] = 400, 900
    options = {"column": "n", "recall": "1y", "duration": "1 month", **QUICK}
    result = jagswrap.fit_partners(pd.DataFrame({"n": answers}), **options)
    assert said(result, "partners.mean-disagrees").own == pytest.approx(answers.mean())
