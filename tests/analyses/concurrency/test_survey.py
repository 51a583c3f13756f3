import itertools
import operator

import numpy as np
import pandas as pd
import pytest
from messages import cautions, refused, said

import jagswrap


@pytest.fixture(scope="module")
def survey():
    random = np.random.default_rng(2)
    people = pd.DataFrame({"id": range(300), "weight": random.integers(1, 4, 300)})
    last = random.integers(0, 18, 600)
    rows = pd.DataFrame({"id": random.integers(0, 300, 600), "last_sex": last})
    rows = rows.assign(first_sex=last + random.choice([0, 1, 3, 20], 600))
    return rows.assign(type=random.choice(["casual", "main"], 600)), people.assign(
        half=people["id"] % 2
    )


def measure(rows, people, **options):
    options = {"unit": "months", "bootstrap": 0, "weight": "weight"} | options
    return jagswrap.measure_concurrency(rows, respondents=people, **options)


def estimates(result):
    return result.summary().set_index(["case", "quantity"])["estimate"]


@pytest.mark.parametrize(("ties", "after"), [("strict", operator.gt), ("inclusive", operator.ge)])
def test_brute_force(survey, ties, after):
    rows, people = survey

    def overlap(a, b):
        return after(a.first_sex, b.last_sex) and after(b.first_sex, a.last_sex)

    def some(own):
        return any(overlap(a, b) for a, b in itertools.combinations(own, 2))

    found = []
    for person in people.itertuples():
        own = rows[rows["id"] == person.id].sort_values(["last_sex", "first_sex"], kind="stable")
        own = list(own.itertuples())
        year = [one for one in own if one.last_sex <= 12]
        row = {"any": some(own), "cumulative_prevalence": some(year)}
        row["concurrent_share"] = some(year) if len(year) > 1 else np.nan
        row["point_prevalence"] = (
            sum(after(o.first_sex, 6) and after(6, o.last_sex) for o in own) > 1
        )
        for (i, a), (j, b) in itertools.combinations(enumerate(own[:3], start=1), 2):
            row[f"overlap_{i}_{j}"] = overlap(a, b)
            if overlap(a, b):
                months = [set(range(one.last_sex, one.first_sex)) for one in (a, b)]
                row[f"length_mean_{i}_{j}"] = row[f"length_median_{i}_{j}"] = len(
                    months[0] & months[1]
                )
                row[f"crossover_median_{i}_{j}"] = a.first_sex - b.last_sex
                row[f"pairing_{i}_{j}[main:casual]"] = (a.type, b.type) == ("main", "casual")
            else:
                row[f"waiting_median_{i}_{j}"] = b.last_sex - a.first_sex
        found += [row] * person.weight
    ours = estimates(measure(rows, people, partner_type="type"))[ties]
    for name, values in pd.DataFrame(found).astype(float).items():
        values = values.fillna(0) if name.startswith("overlap") else values
        assert ours[name] == pytest.approx(values.median() if "median" in name else values.mean())


def test_us_reference_values(survey_data):
    rows, people = (
        survey_data / f"nsfg_2011_2013_{n}.csv" for n in ("partnerships", "respondents")
    )
    ours = estimates(measure(rows, people, window="12 months", by="sex"))
    expected = {"F/strict": 4.99, "M/strict": 8.02, "F/inclusive": 6.22, "M/inclusive": 9.95}
    assert {case: round(100 * ours[case, "any"], 2) for case in expected} == expected


def test_interval_is_binomial_for_a_simple_sample(survey):
    row = measure(*survey, weight=None, bootstrap=2000).summary().iloc[0]
    error = np.sqrt(row["estimate"] * (1 - row["estimate"]) / 300)
    assert row["upper"] - row["lower"] == pytest.approx(3.92 * error, rel=0.1)


def test_denominators_and_one_row_a_respondent(survey):
    rows, people = survey
    whole, partnered = measure(rows, people, weight=None), measure(rows, None, weight=None)
    assert cautions(partnered)[0] == "concurrency.denominator"
    assert partnered.settings["denominator"] == "people with a partner"
    share = rows["id"].nunique() / 300
    assert estimates(partnered).iloc[0] * share == pytest.approx(estimates(whole).iloc[0])

    worded = rows.assign(last_sex=rows["last_sex"].astype(str) + " months ago")
    wide = worded.set_index(["id", rows.groupby("id").cumcount() + 1]).unstack()
    wide.columns = [f"{name}_{block}" for name, block in wide.columns]
    ours = measure(people.merge(wide.reset_index(), how="left"), None, by="half")
    theirs = measure(rows, people, by="half")
    for key in [("strict", "any"), ("1/inclusive", "point_prevalence")]:
        assert estimates(ours)[key] == pytest.approx(estimates(theirs)[key])


def test_date_error(survey, command, write):
    still = measure(*survey, date_error=True, recall_error=0, heaping=0, repeats=2)
    assert np.allclose(still.tables["date-error"]["shift"], 0)
    paths = [write(f"{n}.csv", table.to_csv(index=False)) for n, table in enumerate(survey)]
    options = ["--unit", "months", "--date-error", "--partner-type", "type", "--spouse", "main"]
    done = command("concurrency", paths[0], "--respondents", paths[1], *options, "--json")
    assert done.rows["error/inclusive", "any"]["lower"] > done.rows["inclusive", "any"]["estimate"]


def test_a_partnership_without_its_respondent_is_refused(survey):
    with refused("people.unmatched") as raised:
        measure(survey[0], survey[1][:100])
    assert int(said(raised.value, "people.unmatched").id) >= 100
    assert said(raised.value, "records.place").row >= 1


def test_a_total_row_is_no_respondent(survey, write):
    rows, people = survey
    path = write("people.csv", people.to_csv(index=False) + f"Total,{people['weight'].sum()},\n")
    result = measure(rows, path)
    assert result.summary().equals(measure(rows, people).summary())
    assert vars(said(result, "files.total-row")) == {"source": "people.csv", "row": 302}
