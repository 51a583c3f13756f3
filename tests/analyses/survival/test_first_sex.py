import numpy as np
import pandas as pd
import pytest
from messages import cautions, ids, refused, said

import jagswrap

OPTIONS = {"window": "12 months", "unit": "months", "ago": "both", "bootstrap": 0}


def network(records, people, case="network", **options):
    result = jagswrap.fit_survival(records, respondents=people, **OPTIONS | options)
    rows = result.summary()
    return result, rows[rows["case"] == case].set_index("quantity")


def partnerships(*rows):
    return pd.DataFrame(rows, columns=["id", "first_sex", "last_sex", "ongoing"])


FEW = partnerships((0, 30, 0, 1), (0, 5, 4, 0), (1, 9, 2, 0), (2, None, 3, 0))


def young_people(count):
    """Aged 15 to 29. Women first have sex at 18 (SD 2.5) and men at 20 (SD 2), on average."""
    random = np.random.default_rng(1)
    sex, age = random.choice(["F", "M"], count), random.uniform(15, 30, count)
    debut = np.where(sex == "F", random.normal(18, 2.5, count), random.normal(20, 2, count))
    people = pd.DataFrame({"id": range(count), "sex": sex, "age": np.floor(age)})
    return people.assign(began=np.floor(np.where(debut < age, debut, np.nan)))


def test_those_who_have_not_had_sex_are_allowed_for():
    people = young_people(20_000)
    assert people["began"].mean() + 0.5 < 18.7  # the answers alone
    _, found = network(FEW, people, debut="began", bootstrap=200)
    truths = {"debut_women_mean": 18, "debut_women_sd": 2.5, "debut_men_mean": 20, "debut_mean": 19}
    for name, truth in truths.items():
        assert found["estimate"][name] == pytest.approx(truth, abs=0.08)
    width = (found["upper"] - found["lower"])["debut_men_mean"]
    assert 1 < width / (2 * 1.96 * 2 / 10_000**0.5) < 1.6  # censoring loses some precision


def test_unknown_ages_at_first_sex_do_not_raise_the_mean():
    people = young_people(20_000)
    people.loc[people["began"].notna() & (people["id"] % 3 == 0), "began"] = 98
    for options in ({"missing": "98"}, {}):
        result, found = network(FEW, people, debut="began", **options)
        assert found["estimate"]["debut_mean"] == pytest.approx(19, abs=0.08)
    assert "people.many-late-debuts" in cautions(result)


def test_a_code_for_never_gives_what_blanks_do():
    people = young_people(3000)
    coded = people.fillna({"began": 97})
    _, blank = network(FEW, people, debut="began")
    _, named = network(FEW, coded, debut="began", never=97)
    assert named["estimate"]["debut_mean"] == blank["estimate"]["debut_mean"]
    mistaken, _ = network(FEW, coded, debut="began", missing={"began": [97]})
    assert "people.all-had-sex" in cautions(mistaken)


def test_each_group_of_people_has_its_own_age_at_first_sex():
    people = young_people(5000)
    records = partnerships(*((person, 9, 2, 0) for person in people.dropna()["id"][:50]))
    _, men = network(records, people, "M/network", debut="began", by="sex")
    _, coded = network(records, people.replace({"F": 2, "M": 1}), debut="began", women="sex == 2")
    assert men["estimate"]["debut_mean"] == pytest.approx(coded["estimate"]["debut_men_mean"])


def test_a_survey_of_the_very_young_warns():
    people = young_people(3000).query("age < 19")
    result, _ = network(FEW, people.assign(id=range(len(people))), debut="began")
    assert "survival.many-not-yet" in cautions(result)


@pytest.mark.parametrize(
    ("options", "id", "values"),
    [
        ({"debut": "sex"}, "records.bad-cell", {"wanted": "age"}),
        ({"debut": "began", "never": "97"}, "people.never-absent", {"code": "97"}),
        ({"never": "97"}, "survival.debut-needed", {}),
        ({"debut": "begun"}, "records.no-column", {"close": "began"}),
        ({"debut": "began", "age": "id"}, "people.not-ages", {}),
        ({"debut": "began", "respondents": None}, "survival.respondents-needed", {}),
    ],
)
def test_wrong_columns_are_refused(options, id, values):
    with refused(id, **values):
        jagswrap.fit_survival(FEW, **OPTIONS | {"respondents": young_people(300)} | options)


def test_partners_in_the_year():
    people = pd.DataFrame({"id": range(5)})
    yearly = ["no_partner", "two_or_more_in_year"]
    # Person 2 has a partner, although that row is excluded.
    assert network(FEW, people)[1]["estimate"][yearly].tolist() == [0.4, 0.2]
    reported = people.assign(count=[2, 4, 1, 0, None])
    for blank, expected in (("none", [0.4, 0.4]), (None, [0.25, 0.5])):
        found = network(FEW, reported, reported="count", blank=blank)[1]
        assert found["estimate"][yearly].tolist() == expected
    older = pd.concat([FEW, partnerships((1, 20, 15, 0), (3, 20, 13, 0))])
    assert network(older, people, window="2 years")[1]["estimate"][yearly].tolist() == [0.4, 0.2]
    assert network(FEW, people, window="6 months")[1]["estimate"][yearly].isna().all()
    latest = network(FEW.drop_duplicates("id"), people)[1]["estimate"]
    assert latest["no_partner"] == 0.4 and np.isnan(latest["two_or_more_in_year"])


def warned(id, records, people, **options):
    return id in cautions(network(records, people, **options)[0])


def test_a_low_code_among_the_ages_warns():
    people = young_people(1000)
    assert not warned("people.early-debuts", FEW, people, debut="began")
    people.loc[people["id"] % 20 == 0, "began"] = 1
    assert said(network(FEW, people, debut="began")[0], "people.early-debuts").commonest == 1


@pytest.mark.parametrize("band", [lambda age: age // 5 * 5, lambda age: f"{age // 5 * 5:.0f}+"])
def test_age_groups_are_not_taken_for_ages(band):
    people = young_people(300)
    with refused("people.not-ages"):
        network(FEW, people.assign(age=people["age"].map(band)), debut="began")


def two_each(count):
    both = [(30, 0, 1), (5, 4, 0)]
    return partnerships(*((person, *ends) for person in range(count) for ends in both))


def test_a_file_of_only_those_with_partners_warns():
    assert warned("survival.all-partnered", two_each(60), young_people(60))
    assert not warned("survival.all-partnered", two_each(60), young_people(61))


def test_a_personal_column_that_the_respondents_lack_warns_and_makes_no_layers():
    records, people = two_each(60), pd.DataFrame({"id": range(80)})
    records = records.assign(sex=records["id"] % 2, kind=records["ongoing"])
    assert not warned("survival.groups-of-people", records, people, by="kind")
    result, _ = network(records, people, by="sex")
    assert "survival.groups-of-people" in cautions(result)
    assert "layers" not in jagswrap.parameters(partnerships=result, target="epimodel").settings


def test_a_code_for_no_answer_is_no_count_but_a_hundred_partners_are():
    people = pd.DataFrame({"id": range(100), "count": [2] * 60 + [99] * 30 + [100] + [0] * 9})
    result, found = network(two_each(60), people, reported="count", blank="none")
    assert "records.counts-differ" not in ids(result)
    assert found["estimate"]["two_or_more_in_year"] == pytest.approx(0.61)


def test_people_of_neither_sex_are_counted():
    people = young_people(300)
    people.loc[:2, "sex"] = ["Female.", "other", ""]
    result, _ = network(FEW, people, debut="began")
    assert said(result, "people.sex-unknown").count == 2
