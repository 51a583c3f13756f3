"""Where the records count new partnerships, that count is the rate."""

import numpy as np
import pandas as pd
import pytest
from messages import cautions, ids, refused, said

import jagswrap

pytestmark = pytest.mark.filterwarnings("ignore::jagswrap.JagswrapWarning")

BRIEF = {"method": "calibrated", "chains": 2, "iterations": 200}
DESIGN = {"weight": "weight", "strata": "stratum", "psu": "psu"}
COUNTS = {"column": "n_partners_12m", "recall": "12 months", **DESIGN, **BRIEF}
DHS = """
iterations = 200
[partners.all]
table = '{file}'
preset = "dhs"
where = "age <= 49"
{duration}
[survival.lengths]
records = '{file}'
respondents = '{file}'
preset = "dhs"
hiatus = "3 months"
where = "{where}"
bootstrap = 100
[parameters]
target = "compartments"
"""


@pytest.fixture(scope="module")
def nsfg(survey_data):
    files = [survey_data / f"nsfg_2011_2013_{name}.csv" for name in ("partnerships", "respondents")]
    survival = jagswrap.fit_survival(
        files[0],
        respondents=files[1],
        window="12m",
        unit="months",
        by="sex",
        bootstrap=200,
        **DESIGN,
    )
    return survival, *map(pd.read_csv, files)


def values_of(result):
    return result.tables["parameters"].set_index("parameter")["value"]


def dhs_study(survey_data, write, duration, where="age < 50"):
    text = DHS.format(file=survey_data / "ZZMR61FL.DTA", duration=duration, where=where)
    return jagswrap.study(write("study.toml", text))


@pytest.mark.parametrize("duration", ['duration_from = "lengths"', 'duration = "10 years"'])
def test_a_study_takes_the_count_for_the_same_people(duration, survey_data, write):
    result = dhs_study(survey_data, write, duration)
    assert values_of(result)["all.partner_change_rate"] == pytest.approx(0.257, abs=0.0005)
    assert said(result, "survival.count-capped").cap == 3
    assert not [id for id in cautions(result) if id.startswith(("partners.", "calibrated."))]
    fitted = result.summary().query("case == 'all/adjusted' and quantity == 'rate'")["estimate"]
    changes = result.tables["sensitivities"].query("input == 'all'")["change"]
    assert changes.iloc[0] == pytest.approx(12 * fitted.item() / 0.257 - 1, abs=0.005)


def test_other_peoples_count_is_only_a_caution(survey_data, write):
    result = dhs_study(survey_data, write, 'duration_from = "lengths"', where="age < 55")
    assert values_of(result)["all.partner_change_rate"] < 0.1
    assert "partners.count-disagrees" in cautions(result)


def counted_by_hand(partnerships, people, sizes):
    """Among the eleven months that were wholly observed. Ties are broken at random, many times."""
    rows = partnerships.dropna(subset=["first_sex", "last_sex"]).query("first_sex <= last_sex")
    rows = rows.query("interview - 12 < first_sex < interview and last_sex <= interview")
    new = people["id"].map(rows.groupby("id").size()).fillna(0) * 12 / 11
    copies = people.assign(new=new).loc[people.index.repeat(40)].sample(frac=1, random_state=1)
    ranked = copies.sort_values("n_partners_12m", kind="stable")
    place = np.searchsorted(
        np.cumsum(sizes)[:-1], ranked["weight"].cumsum() / ranked["weight"].sum()
    )
    return [np.average(one["new"], weights=one["weight"]) for _, one in ranked.groupby(place)]


@pytest.mark.xdist_group("nsfg-counted")
def test_classes_groups_and_the_imbalance_between_the_sexes(nsfg):
    survival, partnerships, people = nsfg
    partners = jagswrap.fit_partners(
        people, by="sex", classes="80,15,5", duration_from=survival, **COUNTS
    )
    result = jagswrap.parameters(target="compartments", partners={"all": partners})
    values, draws = values_of(result), result.tables["draws"]
    men = [values[f"all.class_{at}_partner_change_rate[M]"] for at in (1, 2, 3)]
    answered = people.query("sex == 'M'").dropna(subset="n_partners_12m")
    assert men == pytest.approx(
        counted_by_hand(partnerships, answered, [0.8, 0.15, 0.05]), rel=0.02
    )
    of_classes = draws[[f"all.class_{at}_partner_change_rate[M]" for at in (1, 2, 3)]]
    of_men, of_women = (draws[f"all.partner_change_rate[{sex}]"].to_numpy() for sex in "MF")
    assert of_classes.to_numpy() @ [0.8, 0.15, 0.05] == pytest.approx(of_men, rel=1e-4)
    assert draws["all.partner_change_imbalance"].to_numpy() == pytest.approx(of_men / of_women)
    assert said(result, "parameters.imbalance").ratio == pytest.approx(1.5, abs=0.05)
    assert [id for id in cautions(result) if "classes" in id] == ["partners.classes-by-chance"]


@pytest.mark.xdist_group("nsfg-counted")
def test_one_sex_alone_finds_its_group_and_survives_saving(nsfg, tmp_path):
    survival, _, people = nsfg
    jagswrap.fit_partners(people, where="sex == 'M'", duration_from=survival, **COUNTS).report(
        tmp_path, html=False
    )
    rate = survival.summary().query("case == 'M/network' and quantity == 'new_partner_rate'")
    table = jagswrap.parameters(target="compartments", partners=tmp_path).tables["parameters"]
    assert table.loc[0, "value"] == pytest.approx(rate["estimate"].item())
    assert table.loc[0, ["lower", "upper"]].tolist() == pytest.approx(
        rate[["lower", "upper"]].iloc[0].tolist(), rel=0.01
    )


@pytest.mark.xdist_group("nsfg-counted")
def test_a_published_table_is_counted_only_if_the_user_says_so(nsfg):
    table = {"0": 2200, "1": 6800, "2": 750, "3+": 600}
    options = {"recall": "12 months", "classes": "80,15,5", "per": "year", **BRIEF}
    fitted = jagswrap.fit_partners(table, duration_from=nsfg[0], **options)
    assert "partners.classes-flattened" in cautions(fitted)
    assert fitted.to_dict()["headline"][0]["case"] == "adjusted"
    counted = jagswrap.fit_partners(table, count_from=nsfg[0], **options)
    rate = counted.summary().query("case == 'counted' and quantity == 'rate'")["estimate"].item()
    assert rate == pytest.approx(0.255, rel=0.02)


@pytest.mark.xdist_group("nsfg-counted")
def test_records_alone_give_a_compartmental_model_its_rate(nsfg):
    result = jagswrap.parameters(target="compartments", partnerships=nsfg[0])
    assert values_of(result)["partner_change_rate"] == pytest.approx(0.255, rel=0.02)
    assert "partner_change_rate" not in set(result.tables["not-supplied"]["parameter"])
    assert {"parameters.imbalance", "survival.count-capped"} <= set(ids(result))


@pytest.mark.xdist_group("nsfg-counted")
def test_a_count_of_other_people_is_refused(nsfg):
    survival, _, people = nsfg
    with refused("partners.count-of-others"):
        jagswrap.fit_partners(people, where="age < 20", count_from=survival, **COUNTS)


def test_the_records_cautions_follow_their_count(root):
    records = pd.read_csv(root / "data/examples/partnerships.csv")
    partnered = records[["id"]].drop_duplicates()
    survival = jagswrap.fit_survival(
        records, respondents=partnered, window="12m", unit="months", bootstrap=20
    )
    table = {"1": 300, "2": 100, "3+": 60}
    result = jagswrap.fit_partners(table, recall="1y", count_from=survival, **BRIEF)
    assert "survival.all-partnered" in cautions(result)
    assert "survival.above-zero" not in ids(result)


def test_a_count_needs_respondents(root):
    records = root / "data/examples/partnerships.csv"
    survival = jagswrap.fit_survival(records, window="12m", unit="months", bootstrap=20)
    with refused("partners.no-count"):
        jagswrap.fit_partners({"0": 9, "1": 20, "2+": 9}, recall="1y", count_from=survival)
