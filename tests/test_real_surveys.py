"""DHS's model recodes and NCHS's public files, against figures that were worked out elsewhere."""

import pandas as pd
import pyreadstat
import pytest
from inputs.records.test_cases import lasting, overlap, value
from messages import said

import jagswrap
from jagswrap.core.messages import message

MEN, WOMEN = "ZZMR61FL.DTA", "dhs_model_women.csv"
DHS = {"preset": "dhs", "unit": None}
QUICK = {"duration": "4 months", "chains": 1, "iterations": 200}


@pytest.mark.parametrize(
    ("name", "people", "point", "to_49", "cumulative"),
    [(MEN, 3621, 17.660, 16.804, 24.433), (WOMEN, 8348, 4.032, 4.032, 5.374)],
)
def test_dhs_rule_equals_the_flag(name, people, point, to_49, cumulative, survey_data):
    path = survey_data / name
    result = overlap(path, **DHS)
    agreed = message("concurrency.flag", total=people, only_dhs=0, only_ours=0)
    assert str(agreed) in set(result.tables["file-checks"]["finding"])
    assert "warning" not in set(result.tables["file-checks"]["outcome"])
    younger = overlap(path, **DHS, where="age >= 15 and age <= 49", respondents=path)
    found = [value(one, "dhs-rule", "point_prevalence") for one in (result, younger)]
    found.append(value(result, "dhs", "cumulative_prevalence"))
    assert [round(100 * share, 3) for share in found] == [point, to_49, cumulative]


@pytest.mark.parametrize(
    ("name", "ongoing_if", "median", "mean"),
    [
        (MEN, None, 45, 102.8),
        (MEN, "block == 0", 32, 47.9),
        (WOMEN, None, 52, 98.0),
        (WOMEN, "block == 0", 30, 41.9),
    ],
)
def test_dhs_durations(name, ongoing_if, median, mean, survey_data):
    """Coding a first union in months or in whole years moves the women's means by 0.3%."""
    spans = {"hiatus": "3 months", "horizon": "240 months"}
    result = lasting(survey_data / name, **DHS, **spans, ongoing_if=ongoing_if)
    assert value(result, "adjusted", "median") == median
    assert value(result, "adjusted", "restricted_mean") == pytest.approx(mean, rel=0.003)


def test_the_preset_serves_partners(survey_data):
    frame = pyreadstat.read_dta(survey_data / MEN)[0].query("mv766b < 98 and mv012 <= 49")
    result = jagswrap.fit_partners(survey_data / MEN, preset="dhs", where="age <= 49", **QUICK)
    mean = (frame["mv766b"] * frame["mv005"]).sum() / frame["mv005"].sum()
    assert value(result, "records", "mean") == pytest.approx(mean)
    assert (result.settings["psu"], result.settings["recall_months"]) == ("mv021", 12)


def test_wives_in_columns_of_their_own(survey_data):
    frame = pd.read_csv(survey_data / "nsfg_2002_men.csv")
    options = {"id": "caseid", "interview": "cmintvw", "ongoing": "pxcurr", "yes_no": "1,5"}
    options |= {"weight": "finalwgt", "missing": ["9997,9998,9999", "pxcurr=8,9"]}
    options |= {"first_sex": "cmfsxp", "last_sex": "cmlsxp", "horizon": "240 months"}

    def figures(source, **more):
        result = lasting(source, respondents=source, **options | more)
        degree = value(result, "network", "mean_degree")
        return result, (round(degree, 3), round(value(result, "adjusted", "restricted_mean"), 1))

    without, found = figures(frame)
    assert found == (0.189, 13.2)
    assert said(without, "records.counts-differ").found.values["column"] == "parts1yr"
    assert {"cmfsxcwp", "cmlsxcwp"} <= {
        *said(without, "records.partner-unused").found.values["columns"]
    }

    # The reference puts her into the empty block that is marked as hers.
    moved = frame.copy()
    for number, end in enumerate(("", "2", "3"), start=1):
        hers = moved[f"p{number}relation"].isin([1, 2]) & moved[f"cmlsxp{end}"].isna()
        dates = moved.loc[hers, ["cmfsxcwp", "cmlsxcwp"]].assign(current=1).to_numpy()
        moved.loc[hers, [f"cmfsxp{end}", f"cmlsxp{end}", f"pxcurr{end}"]] = dates
    assert figures(moved)[1] == (0.675, 41.2)

    # As a fourth block she also counts for the 1% of men whose blocks do not mark her.
    blocks = {
        f"{end}_sex": f"cm{end[0]}sxp,cm{end[0]}sxp2,cm{end[0]}sxp3,cm{end[0]}sxcwp"
        for end in ("first", "last")
    }
    with_her, found = figures(frame, **blocks, ongoing_if="block == 4")
    assert found == pytest.approx((0.675, 41.2), rel=0.02)
    assert "warning" not in set(with_her.tables["file-checks"]["outcome"])


def test_the_network_of_2011(survey_data):
    path, people = (
        survey_data / f"nsfg_2011_2013_{n}.csv" for n in ("partnerships", "respondents")
    )
    result = lasting(path, respondents=people, weight="weight", debut="debut_age")
    names = ("mean_degree", "two_or_more", "no_partner", "two_or_more_in_year")
    found = [value(result, "network", name) for name in names]
    assert [round(share, 3) for share in found] == [0.622, 0.011, 0.214, 0.129]
    began = result.tables["first-sex"].query("sex != 'all' and before_age in (15, 18, 20)")
    assert began["proportion"].round(2).tolist() == [0.14, 0.58, 0.78, 0.19, 0.60, 0.78]
    assert round(value(result, "network", "ongoing_age"), 1) == 84.3
    assert "warning" not in set(result.tables["file-checks"]["outcome"])
    women = overlap(path, respondents=people, weight="weight", where="sex == 'F'")
    found = [value(women, rule, "any") for rule in ("strict", "inclusive")]
    assert [round(100 * share, 2) for share in found] == [4.99, 6.22]


@pytest.mark.parametrize(
    ("name", "options", "mean"),
    [
        (
            "nhanes_2015_sxq",
            {"column": "SXD510", "weight": "WTMEC2YR", "missing": "77777,99999"},
            1.358,
        ),
        ("sweden_1996_partner_counts", {"column": "n_partners_12m", "where": "sex == F"}, 1.078),
        ("sweden_1996_partner_counts", {"column": "n_partners_12m", "where": "sex == M"}, 1.338),
        ("nsfg_2011_2013_respondents", {"column": "n_partners_12m", "weight": "weight"}, 1.063),
    ],
)
def test_mean_counts(name, options, mean, survey_data):
    path = survey_data / f"{name}.csv"
    result = jagswrap.fit_partners(path, recall="12 months", **options, **QUICK)
    assert round(value(result, "records", "mean"), 3) == mean
