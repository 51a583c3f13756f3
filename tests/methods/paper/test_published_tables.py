"""Tables from the literature against quadrature, with their edges written out here by hand."""

import exact
import pandas as pd
import pytest

import jagswrap

YEARS = {
    "germany_years_two_strata": [5],
    "haiphong_years_injecting": [5, 10, 15],
    "india_years_descending": [1, 3, 5],
    "india_years_selling_sex": [1, 2, 3, 4, 5],
    "mombasa_years_zero_cell": [2, 9],
    "zimbabwe_years_selling_sex": [2, 4],
}
PARTNERS = {
    "india_clients_7_days": ([0, 2, 7, 14, 28], "7 days", 7 * 12 / 365.25),
    "zimbabwe_clients_7_days": ([4, 9], "7 days", 7 * 12 / 365.25),
    "men_partners_12_months": ([0, 1, 2, 4], "12 months", 12),
    "us_hiv_care_partners_12_months": ([0, 1], "12 months", 12),
    "overseas_partners_cumulative": ([0, 1, 4], "5 years", 60),
}
QUICK = {"mombasa_years_zero_cell", "men_partners_12_months"}


def names(tables):
    return [pytest.param(n, marks=[] if n in QUICK else pytest.mark.long) for n in tables]


def check(result, quantity, cases, truth_for):
    rows = result.summary().set_index(["case", "quantity"])
    for group, strata in result.tables["strata"].groupby("group"):
        sizes = strata["effective_size"].to_numpy()
        shares = strata["share"].mask(strata["share"] == 0, 0.5 / sizes).to_numpy()
        for case in cases:
            truth = truth_for(case, range(len(sizes)), shares, sizes)
            row = rows.loc[f"{group}/{case}".lstrip("/"), quantity]
            assert row["estimate"] == pytest.approx(truth[0], rel=0.015)
            assert [row["lower"], row["upper"]] == pytest.approx(truth[1:], rel=0.03)
            assert row["ess"] >= 4000


@pytest.mark.parametrize("name", names(YEARS))
def test_duration(name, survey_data):
    result = jagswrap.fit_duration(survey_data / f"tables/{name}.csv", stopped=0.45, stopped_n=100)
    stages = ("sampling", "censoring", "interruption")
    check(result, "duration", stages, lambda s, *table: exact.duration(s, YEARS[name], *table))


@pytest.mark.parametrize("name", names(PARTNERS))
def test_partners(name, survey_data):
    edges, recall, months = PARTNERS[name]
    path = survey_data / f"tables/{name}.csv"
    result = jagswrap.fit_partners(path, recall=recall, duration="4 months")
    windows = {"short": months, "long": 4, "adjusted": months + 4}
    check(result, "rate", windows, lambda c, *table: exact.monthly_rate(windows[c], edges, *table))


def test_a_retyped_table():
    """Mombasa, doi 10.1186/1744-8603-9-33, table 1: it runs where the survey folder is absent."""
    table = pd.DataFrame({"stratum": ["0–2", "3–9", "≥10"], "count": [0, 6, 10]})
    result = jagswrap.fit_duration(table, stage="sampling")
    check(result, "duration", ["sampling"], lambda s, *rest: exact.duration(s, [2, 9], *rest))
