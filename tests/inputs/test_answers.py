"""A file with one answer a respondent."""

import numpy as np
import pandas as pd
import pytest
from messages import cautions, refused, said

import jagswrap

QUICK = {"chains": 1, "iterations": 300}
COUNTS = {"recall": "12 months", "duration": "4 months", **QUICK}


@pytest.fixture
def records(cases):
    return cases / "records"


def own_mean(result):
    return result.summary().query("case == 'records'")["estimate"].item()


def categories(result):
    return {
        row.stratum.replace(" to ", "-"): row.share for row in result.tables["strata"].itertuples()
    }


@pytest.mark.parametrize(
    ("name", "options", "mean"),
    [
        ("repeated-people", {"column": "partners"}, 1.5),
        ("rds-degree", {"column": "clients", "degree": "degree"}, 30 / 11),
        ("peaked-counts", {"column": "partners"}, 1.42),
    ],
)
def test_the_mean_count(name, options, mean, records):
    result = jagswrap.fit_partners(records / f"{name}.csv", **options, **COUNTS)
    assert own_mean(result) == pytest.approx(mean, abs=0.005)


def test_a_degree_is_no_weight(records):
    path = records / "rds-degree.csv"
    result = jagswrap.fit_partners(path, column="clients", weight="degree", **COUNTS)
    assert cautions(result)[0] == "people.degree-as-weight"
    with refused("records.weight-and-degree"):
        jagswrap.fit_partners(path, column="clients", weight="degree", degree="degree", **COUNTS)


def test_ids_that_restart_are_not_merged():
    frame = pd.DataFrame({"id": np.arange(90) % 30, "n": np.arange(90) % 7})
    result = jagswrap.fit_partners(frame, column="n", **COUNTS)
    assert own_mean(result) == pytest.approx(frame["n"].mean())
    assert cautions(result)[0] == "records.ids-ignored"
    with refused("records.answers-differ"):
        jagswrap.fit_partners(frame, column="n", id="id", **COUNTS)


def test_labelled_codes_give_the_table_of_their_labels(records):
    coded = jagswrap.fit_duration(records / "labelled-codes.dta", column="years", **QUICK)
    printed = jagswrap.fit_duration(records / "labelled-codes-as-table.csv", **QUICK)
    assert categories(coded) == pytest.approx(categories(printed))
    assert coded.tables["strata"]["read_as"].equals(printed.tables["strata"]["read_as"])


def test_labels_that_are_no_numbers(tmp_path):
    frame = pd.DataFrame({"years": [1, 2, 3] * 10})
    frame.to_stata(tmp_path / "r.dta", value_labels={"years": {1: "low", 2: "mid", 3: "high"}})
    with refused("records.labels-unreadable", codes=["1 low", "2 mid", "3 high"]):
        jagswrap.fit_duration(tmp_path / "r.dta", column="years")


def test_no_category_splits_a_range(records):
    result = jagswrap.fit_partners(records / "banded-counts.csv", column="partners", **COUNTS)
    shares = categories(result)
    assert [shares[label] for label in ("16-25", "26-50", "100+")] == pytest.approx([1 / 60] * 3)


def test_ranges_among_years():
    frame = pd.DataFrame({"years": ["<1", "6 months", 1, 2, 4, 9, 14, "20+"] * 5})
    shares = categories(jagswrap.fit_duration(frame, column="years", **QUICK))
    assert (shares["0"], shares["20+"]) == (0.25, 0.125)


def test_each_row_may_have_its_unit():
    frame = pd.DataFrame(
        {"time": [6, 18, 2, 4] * 5, "time_unit": ["months", "months", "years", "years"] * 5}
    )
    assert own_mean(jagswrap.fit_duration(frame, column="time", **QUICK)) == pytest.approx(2)


def test_a_negative_answer_is_excluded(records):
    result = jagswrap.fit_duration(records / "one-negative.csv", column="years", **QUICK)
    assert result.tables["set-aside"][["file_row", "reason"]].values.tolist() == [
        [61, "a negative answer"]
    ]
    assert result.tables["flow"]["remaining"].tolist() == [60, 59, 59]


def test_many_missing_answers_bound_the_mean():
    frame = pd.DataFrame({"id": range(80), "n": [0, 1, 5, None] * 20})
    result = jagswrap.fit_partners(frame, column="n", **COUNTS)
    bounds = said(result, "records.mean-bounds").range
    assert bounds.values == {"low": 1.5, "high": 2.75, "unit": "partners"}


def test_a_long_list_of_columns_says_that_it_stops(records):
    with refused("records.no-column") as raised:
        jagswrap.fit_duration(records / "many-columns.csv", column="nothing")
    assert '"q29" and 11 more' in str(raised.value)  # the words of a filter, in no catalogue


def test_completed_months_and_years_are_completed_years():
    years = np.random.default_rng(1).exponential(4, 500).clip(0, 33.5)
    mixed = pd.DataFrame({"time": np.floor(np.where(years < 3, 12 * years, years))})
    mixed["time_unit"] = np.where(years < 3, 1, 2)
    with refused("times.unit-codes-needed"):
        jagswrap.fit_duration(mixed, column="time")
    both = jagswrap.fit_duration(mixed, column="time", unit_codes="1=months,2=years", **QUICK)
    alone = jagswrap.fit_duration({"years": np.floor(years)}, column="years", **QUICK)
    assert categories(both) == pytest.approx(categories(alone))
