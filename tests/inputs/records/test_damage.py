"""Damage a clean simulated survey at random. The answer stays, or has a caution, or is refused."""

import numpy as np
import pandas as pd
import pytest
from messages import cautions

import jagswrap
from jagswrap.report.contents import headline_for

SEEDS = range(8)
CLOSE = 0.02  # a doubt that moves no estimate by 1% is no caution, and its rows are lost too
DOUBTS = {
    *("records.likely-codes", "records.other-spelling", "records.other-unit"),
    *("people.ids-shared", "people.heavy-weight", "people.unasked", "times.window-unreached"),
}


def survey(random):
    """The partnerships of the past year, and everyone's own row."""
    size = random.choice([200, 600])
    people = pd.DataFrame({"id": range(size), "q1": random.integers(18, 50, size)})
    people["q2"] = random.choice(["North Side", "South Side"], size)
    people["w"] = random.lognormal(0, 0.4, size).round(3)
    people["n_partners"] = random.choice(4, size, p=[0.2, 0.4, 0.25, 0.15])
    rows = people.loc[people.index.repeat(people["n_partners"])].reset_index(drop=True)
    rows["ongoing"] = random.binomial(1, 0.4, len(rows))
    rows["last_sex"] = np.where(rows["ongoing"], 0, random.integers(0, 12, len(rows)))
    rows["first_sex"] = (
        rows["last_sex"] + random.exponential(random.uniform(6, 20), len(rows)).round()
    )
    return rows.drop(columns=["w", "n_partners"]), people


def shared_ids(random, rows, people):
    size = random.integers(2, 5)
    rows["q3"], rows["id"] = rows["id"] % size, rows["id"] // size
    return {
        "respondents": people.assign(id=people["id"] // size).drop_duplicates("id")[["id", "w"]]
    }


def code(random, rows, people):
    chosen = random.random(len(rows)) < random.uniform(0.02, 0.1)
    rows.loc[chosen, "first_sex"] = random.choice([77, 88, 98, 99, 444, 888, 999, 9998])
    return {}


def as_dates(rows):
    rows["interview"] = pd.Timestamp("2020-06-15")
    for name in ("first_sex", "last_sex"):
        rows[name] = rows["interview"] - pd.to_timedelta((rows[name] * 30.4375).round(), "D")


def lost_dates(random, rows, people):
    chosen = random.choice(len(rows), random.integers(4, 20), replace=False)
    rows.loc[chosen, "first_sex"] = pd.Timestamp(
        str(random.choice(["1970-01-01", "1900-01-01", "1965-05-05"]))
    )
    return {}


def weight(random, rows, people):
    chosen = random.choice(len(people), random.integers(1, 4), replace=False)
    people.loc[chosen, "w"] = random.choice([99, 250.5, 9999])
    return {}


def window(random, rows, people):
    return {"window": str(random.choice(["2 years", "5 years", "10 years"]))}


def spelling(random, rows, people):
    chosen = (people["q2"] == "North Side") & (
        random.random(len(people)) < random.uniform(0.1, 0.6)
    )
    people.loc[chosen, "q2"] = random.choice(["north side", "NorthSide", "NORTH_SIDE"])
    return {"where": "q2 == 'North Side'"}


def unit(random, rows, people):
    name, months = [("first_sex_days", 1 / 30.4375), ("FirstSexWeeks", 7 / 30.4375)][
        random.integers(2)
    ]
    rows[name] = (rows.pop("first_sex") / months).round()
    return {"first_sex": name}


def not_asked(random, rows, people):
    chosen = people["id"][random.random(len(people)) < random.uniform(0.1, 0.6)]
    people["n_partners"] = people["n_partners"].mask(people["id"].isin(chosen))
    return {"records": rows[~rows["id"].isin(chosen)]}


def analysed(analyse, rows, people, **changes):
    options = {"window": "12 months", "unit": "months", "weight": "w", "respondents": people}
    result = analyse(**{"records": rows, "bootstrap": 0} | options | changes)
    lines = headline_for(result._findings).lines
    return [line.row["estimate"] for line in lines], DOUBTS & set(cautions(result))


@pytest.mark.parametrize("analyse", [jagswrap.fit_survival, jagswrap.measure_concurrency])
@pytest.mark.parametrize(
    "damage", [shared_ids, code, lost_dates, weight, window, spelling, unit, not_asked]
)
def test_damage_is_never_silent(damage, analyse):
    for seed in SEEDS:
        random = np.random.default_rng(seed)
        rows, people = survey(random)
        if damage is lost_dates:
            as_dates(rows)
        selection = {"where": "q2 == 'North Side'"} if damage is spelling else {}
        clean, false_doubts = analysed(analyse, rows, people, **selection)
        assert not false_doubts, seed
        try:
            found, doubts = analysed(analyse, rows, people, **damage(random, rows, people))
        except jagswrap.InputError:
            continue
        assert doubts or found == pytest.approx(clean, rel=CLOSE), seed
