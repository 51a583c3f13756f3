"""Columns that are judged by their values, and how far each doubt would move the answer."""

import os
import threading

import numpy as np
import pandas as pd
import pyreadstat
import pytest
from inputs.records.test_cases import lasting, overlap, value
from messages import cautions, ids, refused, said

import jagswrap
from jagswrap.inputs.records.spikes import spikes_in

COUNTS = {"column": "partners", "duration": "4 months", "chains": 1, "iterations": 200}


@pytest.fixture
def shapes(cases):
    return cases / "shapes"


@pytest.fixture
def plain(shapes):
    return pd.read_csv(shapes / "plain.csv")


def doubted(result, id):
    assert cautions(result).count(id) == 1
    return said(result, id)


def test_a_household_is_no_respondent(shapes):
    path = shapes / "household-ids.csv"
    with refused("people.whole-id", example="id,line"):
        overlap(path, respondents=shapes / "households.csv")
    assert value(overlap(path, id="id,line"), "strict", "any") == pytest.approx(0.622, abs=5e-4)
    assert doubted(overlap(path, id="id"), "people.ids-shared").instead == {"id": "id,line"}


def test_traits_are_found_under_any_name(shapes):
    frame = pd.read_csv(shapes / "household-ids.csv")
    frame = frame.rename(columns={"age": "q1", "sex": "q2", "line": "q3"})
    doubt = doubted(overlap(frame), "people.ids-shared")
    assert doubt.instead == {"id": "id,q3"}
    assert doubt.move == pytest.approx((14 / 90) / (20 / 30) - 1)


def test_ids_that_restart_in_each_sample(plain):
    rows = plain.drop(columns=["age", "sex"])
    towns = pd.concat([rows.assign(q1=town) for town in "abc"])
    assert doubted(overlap(towns), "people.ids-shared").instead == {"id": "q1,id"}
    by_number = rows.assign(q1=rows.groupby("id").cumcount()).sort_values("q1")
    assert "people.ids-shared" not in ids(overlap(by_number))


def test_a_refusal_names_the_doubt_behind_it():
    years = pd.DataFrame({"years": [*range(12)] * 10 + [99] * 12})
    with refused("records.likely-codes", codes=["99"]):
        jagswrap.fit_duration(years, column="years")


def test_a_partners_own_traits_are_no_doubt(plain):
    random = np.random.default_rng(1)
    theirs = plain["age"] + random.integers(-3, 4, len(plain))
    kind = random.choice(["main", "casual"], len(plain))
    frame = plain.assign(q1=theirs, q2=theirs - plain["age"], q3=kind, q4=kind == "main")
    assert "people.ids-shared" not in ids(overlap(frame))


@pytest.mark.parametrize(
    ("where", "settled"),
    [
        ("sex == 'F'", "sex in ('F', 'f')"),
        ("sex != 'F' and age > 0", "sex not in ('F', 'f') and age > 0"),
        ("sex %in% c('F')", "sex %in% c(('F', 'f'))"),
    ],
)
def test_a_level_in_another_case(where, settled, shapes):
    path = shapes / "letter-case.csv"
    result, other = overlap(path, where=where), overlap(path, where=settled)
    doubt = doubted(result, "records.other-spelling")
    assert doubt.instead == {"where": settled} and "records.other-spelling" not in ids(other)
    ours, theirs = (value(one, "strict", "point_prevalence") for one in (result, other))
    assert doubt.move == pytest.approx(theirs / ours - 1)


def test_an_answer_in_another_spacing():
    frame = pd.DataFrame({"use": ["every time"] * 6 + ["Every_Time"] * 2 + ["never"] * 12})
    doubt = doubted(
        jagswrap.proportion(frame, column="use", yes="every time"), "records.other-spelling"
    )
    assert doubt.move == pytest.approx(8 / 6 - 1)


def test_a_unit_in_a_name(shapes):
    path, named = shapes / "unit-in-name.csv", {"first_sex": "first_sex_years"}
    assert doubted(lasting(path, **named), "records.other-unit").instead == {
        "first_sex_unit": "years"
    }
    frame = pd.read_csv(path)
    in_months = frame.assign(first_sex=12 * frame.pop("first_sex_years"))
    settled = lasting(path, **named, first_sex_unit="years")
    assert value(settled, "adjusted", "median") == value(lasting(in_months), "adjusted", "median")


def test_units_and_periods_in_labels(plain, tmp_path):
    def labelled(**labels):
        pyreadstat.write_sav(plain, tmp_path / "r.sav", column_labels=labels)
        return tmp_path / "r.sav"

    both = labelled(first_sex="Weeks since first sex", last_sex="Time since last sex (weeks)")
    assert doubted(lasting(both), "records.other-unit").instead == {"unit": "weeks"}
    window = labelled(last_sex="Months since last sex, for partners in the past 24 months")
    assert doubted(lasting(window), "records.other-window").instead == {"window": "24 months"}
    times = labelled(last_sex="Time selling sex, in months")
    result = jagswrap.fit_duration(times, column="last_sex", unit="years", chains=1, iterations=200)
    assert doubted(result, "records.other-unit").move == pytest.approx(1 / 12 - 1)


def test_a_period_in_a_label_or_a_name(shapes):
    path, weeks = shapes / "period-in-label.dta", 28 / (365.25 / 12)
    result = jagswrap.fit_partners(path, recall="12 months", **COUNTS)
    assert doubted(result, "partners.recall-differs").move == pytest.approx(16 / (4 + weeks) - 1)
    frame = pd.read_stata(path).rename(columns={"partners": "acts_6m"})
    yearly = jagswrap.mean(frame, column="acts_6m", unit="per year")
    assert doubted(yearly, "mean.other-period").move == pytest.approx(1)
    assert "mean.other-period" not in ids(
        jagswrap.mean(frame, column="acts_6m", unit="per 6 months")
    )


def test_a_window_that_the_data_never_reach(plain):
    doubt = doubted(lasting(plain, window="5 years"), "times.window-unreached")
    assert doubt.instead == {"window": "12 months"} and doubt.move == pytest.approx(3 / 7 - 1)
    assert "times.window-unreached" not in cautions(overlap(plain, window="5 years"))


@pytest.mark.parametrize(
    ("name", "unit", "code"), [("dates-1970", None, "1970-01-01"), ("code-88", "months", "88")]
)
def test_an_isolated_spike(name, unit, code, shapes):
    options = {"respondents": shapes / "people.csv", "unit": unit}
    result = lasting(shapes / f"{name}.csv", **options)
    doubt = doubted(result, "records.likely-codes")
    assert doubt.instead == {"missing": [f"first_sex={code}"]}
    age = value(result, "network", "ongoing_age")
    assert age * (1 + doubt.move) == pytest.approx(11.25, abs=0.1)


@pytest.mark.parametrize("seed", range(20))
def test_heaped_and_skewed_answers_have_no_spike(seed):
    random = np.random.default_rng(seed)
    answers = np.round(random.lognormal(random.uniform(0, 3), 1, random.choice([100, 5000])))
    steps = np.select([answers > 60, answers > 12], [50, 5], 1)
    assert spikes_in(np.round(answers / steps) * steps) == []


def test_a_code_for_the_interview_but_not_a_later_wave(cases):
    frame = pd.read_csv(cases / "records" / "plain.csv")
    chosen = frame["id"].isin(frame["id"].unique()[:8])
    coded = frame.assign(interview=frame["interview"].mask(chosen, 9999))
    assert said(overlap(coded), "records.likely-codes").instead == {"missing": ["interview=9999"]}
    frame.loc[chosen, ["first_sex", "last_sex", "interview"]] += 24
    assert "records.likely-codes" not in ids(overlap(frame))


def test_one_weight_decides(shapes):
    path = shapes / "weight-9999.csv"
    doubt = doubted(lasting(path, weight="w"), "people.heavy-weight")
    assert doubt.move == pytest.approx(3 / 7 - 1)
    assert value(lasting(path, weight="w", **doubt.instead), "adjusted", "median") == 3
    # A code for every column leaves the weights alone.
    assert value(lasting(path, weight="w", missing="9999"), "adjusted", "median") == 7


def test_a_missing_label_may_hold_a_comma(shapes):
    options = COUNTS | {"recall": "12 months", "missing": "some, number not given"}
    result = jagswrap.fit_partners(shapes / "comma-label.csv", **options)
    assert result.tables["flow"]["remaining"].tolist() == [44, 42, 42]


def test_a_few_long_partnerships_decide_the_mean(plain):
    frame = plain.drop(columns="age").assign(ongoing=(plain["first_sex"] > 12) * 1)
    frame.loc[:1, ["first_sex", "ongoing"]] = [[400, 1], [410, 1]]
    result = lasting(frame)
    few = doubted(result, "survival.few-decide")
    shorter = lasting(frame, horizon=f"{few.horizon} months")
    assert few.shorter == pytest.approx(value(shorter, "adjusted", "restricted_mean"))
    assert "survival.few-decide" not in ids(shorter)
    handed = jagswrap.parameters(partnerships=result, target="compartments").tables["parameters"]
    assert "up to 33.8 years" in repr(result) and "up to 33.8 years" in handed.to_csv()


@pytest.mark.skipif(not hasattr(os, "mkfifo"), reason="needs named pipes")
def test_a_pipe_is_read_once_and_keeps_its_doubt(shapes, tmp_path):
    os.mkfifo(pipe := tmp_path / "pipe")
    content = (shapes / "code-88.csv").read_bytes()
    threading.Thread(target=pipe.write_bytes, args=[content], daemon=True).start()
    assert not hasattr(doubted(lasting(pipe), "records.likely-codes"), "move")


def test_spss_keeps_its_missing_codes_apart(plain, tmp_path):
    people = pd.DataFrame(
        {"id": range(1, 121), "age": 30, "debut": [17] * 90 + [97] * 20 + [98] * 10}
    )
    people["w"] = [1] * 119 + [999]
    ranges = {"debut": [{"lo": 97, "hi": 99}], "w": [999]}
    pyreadstat.write_sav(people, path := tmp_path / "people.sav", missing_ranges=ranges)
    result = lasting(plain, respondents=path, debut="debut", never=97, weight="w")
    debuts = said(result, "people.debuts")
    assert (debuts.known, debuts.not_yet, debuts.unknown) == (90, 20, 9)
    assert jagswrap.mean(path, column="debut").summary()["estimate"][0] == 17
