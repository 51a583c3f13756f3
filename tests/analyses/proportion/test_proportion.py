"""Proportions, against SciPy, R's survey and tables whose figures are known."""

import numpy as np
import pandas as pd
import pytest
from examples import rscript
from messages import cautions, ids, refused, said
from scipy import stats

import jagswrap


def figures(result, case="overall"):
    return result.summary().set_index("case").loc[case, ["estimate", "lower", "upper"]].tolist()


def jeffreys(count, size):
    return [count / size, *stats.beta(count + 0.5, size - count + 0.5).ppf([0.025, 0.975])]


@pytest.mark.parametrize(
    "text",
    [
        *("278 of 328", "278/328", "278 out of 328", "278 / 328 (84.8%)", "84.8% (278/328)"),
        *("278 (84.8%)", "278 (84.8)", "278 of 328 (85%)", "278 (84,8 %)"),
    ],
)
def test_a_count_has_jeffreys_interval(text):
    assert figures(jagswrap.proportion(text)) == pytest.approx(jeffreys(278, 328))


@pytest.mark.parametrize(
    "text",
    [
        *("51.1% (41.8-60.4)", "51.1 (41.8, 60.4)", "51.1% (95% CI 41.8 to 60.4)"),
        *("51.1%, 95% CI: 41.8–60.4", "0.511 (0.418-0.604)", "51,1 % [41,8 ; 60,4]"),
        *("51·1% (41·8%–60·4%)", "51.1% (41.8-60.4), n = 328", "51.1% (95%CI: 41.8%, 60.4%)"),
    ],
)
def test_a_printed_interval_is_kept_and_its_beta_has_it(text):
    result = jagswrap.proportion(value=text)
    assert figures(result) == pytest.approx([0.511, 0.418, 0.604])
    beta = stats.beta(*result.tables["quantities"].loc[0, ["first", "second"]])
    assert beta.ppf([0.025, 0.975]) == pytest.approx([0.418, 0.604])


@pytest.mark.parametrize(
    ("value", "more"),
    [
        ("25%", {"n": 200}),
        (0.25, {"n": 200}),
        ("25% of 200", {}),
        ("25% (n = 200)", {}),
        ("25%", {"n": 400, "design_effect": 2}),
    ],
)
def test_a_percentage_with_its_size(value, more):
    assert figures(jagswrap.proportion(value=value, **more)) == pytest.approx(jeffreys(50, 200))


def test_small_percentages_and_the_ends():
    assert figures(jagswrap.proportion("0.5% (0.2-0.9)")) == pytest.approx([0.005, 0.002, 0.009])
    assert figures(jagswrap.proportion("0 of 50")) == pytest.approx([0, 0, jeffreys(0, 50)[2]])
    assert figures(jagswrap.proportion("50 of 50"))[::2] == [1, 1]
    assert figures(jagswrap.proportion("1,204 of 2,408"))[0] == 0.5
    table = jagswrap.proportion("98% (93-100)").tables["quantities"]
    assert stats.beta(table["first"], table["second"]).ppf(0.025) == pytest.approx(0.93, abs=1e-4)


@pytest.mark.parametrize(
    ("value", "more", "id"),
    [
        ("400 of 328", {}, "proportion.impossible"),
        ("120%", {"n": 50}, "proportion.impossible"),
        ("84.8%", {}, "proportion.size-needed"),
        ("85", {"n": 328}, "proportion.count-or-percent"),
        ("278 of 328", {"n": 300}, "proportion.two-sizes"),
        ("278/328 (70.1%)", {}, "proportion.contradicts"),
        ("51% (55-60)", {}, "proportion.bad-interval"),
        ("51% (90% CI 45-60)", {}, "proportion.not-95"),
        ("40-60%", {"n": 100}, "proportion.unreadable"),
        ("-5%", {"n": 100}, "proportion.unreadable"),
        ("most", {}, "proportion.unreadable"),
        (["1 of 5", "2 of 5"], {"year": 2011}, "quantities.values-and-years"),
        ("1 of 5", {"weight": "w"}, "quantities.other-source"),
    ],
)
def test_refusals(value, more, id):
    with refused(id):
        jagswrap.proportion(value=value, **more)


def test_a_series_by_year_from_the_command_line(command):
    named = command("proportion", "--value", "2011=278 of 328", "--value", "2014=9/10", "--json")
    listed = ["--value", "278 of 328", "--value", "9/10", "--year", "2011,2014"]
    assert command("proportion", *listed, "--json").rows == named.rows
    assert named.rows["2014", "proportion"]["estimate"] == 0.9


def test_the_denominator_is_always_stated():
    for given, people in (("278 of 328", "328 "), ("51.1% (41.8-60.4)", "")):
        result = jagswrap.proportion(given, among="sex workers")
        assert result.tables["quantities"]["denominator"][0] == f"{people}sex workers"
        assert f"{people}sex workers" in repr(result)


TABLE = """Table 2. Behaviour of sex workers
Characteristic,North (n = 340),South (n = 200),p
Condom at last sex with a client,,,0.02
Yes,278 (84.8),150 (75.0),
No,50 (15.2),50 (25.0),
Missing,12,0,
Ever tested for HIV,255 (75.0),90 (50.0),0.01
Condom use in the past month,,,
Always,170 (50.0),100 (50.0),
Usually,85 (25.0),20 (10.0),
Never,68 (20.0),80 (40.0),
Refused,17 (5.0),0 (0.0),
"""


@pytest.mark.parametrize(
    ("options", "north", "south"),
    [
        ({"variable": "last sex"}, (278, 328), (150, 200)),
        ({"variable": "condom", "row": "no"}, (50, 328), (50, 200)),
        ({"variable": "ever tested"}, (255, 340), (90, 180)),
        ({"variable": "past month", "row": ["Always", "Usually"]}, (255, 323), (120, 200)),
    ],
)
def test_a_row_of_a_table_has_the_denominator_that_its_arithmetic_shows(
    write, options, north, south
):
    result = jagswrap.proportion(write("table.csv", TABLE), **options)
    assert figures(result, "North") == pytest.approx(jeffreys(*north), abs=1e-3)
    assert figures(result, "South") == pytest.approx(jeffreys(*south), abs=1e-3)


def test_a_weighted_percentage_and_its_interval_overrule_the_crude_count(write):
    text = "Variable,n,Crude %,RDS-adjusted % (95% CI)\nCondom use,,,\n"
    text += "Yes,100,62.5,51.1 (41.8-60.4)\nNo,60,37.5,48.9 (39.6-58.2)\n"
    assert figures(jagswrap.proportion(write("t.csv", text))) == pytest.approx(
        [0.511, 0.418, 0.604]
    )


def test_row_percentages_are_refused(write):
    text = "Variable,HIV+ n (%),HIV- n (%)\n"
    text += "Condom use,,\nAlways,30 (20.0),120 (80.0)\nNever,25 (50.0),25 (50.0)\n"
    with refused("proportion.no-denominator"):
        jagswrap.proportion(write("t.csv", text), row="Always")


def test_a_row_that_is_not_the_only_match_is_refused(write):
    with refused("proportion.which-row", matches=0):
        jagswrap.proportion(write("table.csv", TABLE), variable="circumcised")
    with refused("proportion.which-row", matches=2):
        jagswrap.proportion(write("t.csv", TABLE + "Drinks,,,\nYes,1,1,\nNo,1,1,\n"), row="Yes")


def test_columns_that_are_years_make_a_series(write):
    text = "Condom use,2011,2014\nYes,278,691\nNo,50,90\n"
    table = jagswrap.proportion(write("t.csv", text)).tables["quantities"]
    assert table["year"].tolist() == [2011, 2014]
    assert [text.split()[0] for text in table["denominator"]] == ["328", "781"]


def test_blanks_and_missing_codes_are_told_apart():
    records = pd.DataFrame({"paid": ["yes"] * 10 + ["no"] * 50 + [None] * 40 + ["don't know"] * 2})
    records["id"] = range(102)
    asked = jagswrap.proportion(records, column="paid")
    assert figures(asked)[0] == pytest.approx(10 / 60)
    assert said(asked, "proportion.blanks").move == pytest.approx(-0.4)
    everyone = jagswrap.proportion(records, column="paid", blank="no")
    assert figures(everyone)[0] == pytest.approx(0.1) and not cautions(everyone)
    assert everyone.tables["flow"]["remaining"].tolist() == [102, 100, 100]
    assert "proportion.blanks" not in ids(
        jagswrap.proportion(records, column="paid", blank="excluded")
    )


def test_codes_other_than_yes_and_no_must_be_named():
    records = pd.DataFrame({"condom": [1, 2, 2, 1, 3, 1]})
    with refused("proportion.yes-needed"):
        jagswrap.proportion(records, column="condom")
    for yes, expected in ((1, 3 / 6), ("1,3", 4 / 6), (">= 2", 3 / 6), ([2], 2 / 6)):
        assert figures(jagswrap.proportion(records, column="condom", yes=yes))[0] == pytest.approx(
            expected
        )


def test_groups_of_a_subpopulation_agree_with_r(tmp_path):
    random = np.random.default_rng(1)
    psu = random.integers(40, size=1500)
    records = pd.DataFrame({"psu": psu, "stratum": psu % 8, "w": random.lognormal(0, 0.5, 1500)})
    records["age"], records["site"] = random.integers(15, 60, 1500), np.where(psu < 25, "a", "b")
    records["y"] = (random.random(1500) < random.beta(3, 6, 40)[psu]).astype(int)
    records.to_csv(path := tmp_path / "simulated.csv", index=False)
    design = {"weight": "w", "strata": "stratum", "psu": "psu", "where": "age < 30", "by": "site"}
    ours = jagswrap.proportion(path, column="y", **design)
    code = f"""suppressMessages(library(survey))
    all <- svydesign(~psu, strata = ~stratum, weights = ~w, data = read.csv("{path.as_posix()}"))
    for (s in c("a", "b")) {{
      p <- svyciprop(~y, subset(all, age < 30 & site == s)); cat(p, confint(p), "")
    }}"""
    theirs = list(map(float, rscript("-e", code).split()))
    assert figures(ours, "a") + figures(ours, "b") == pytest.approx(theirs, rel=1e-5)


@pytest.mark.parametrize(
    ("options", "expected"),
    [
        ({"column": "v766b", "yes": ">= 2"}, [0.2623, 0.2258, 0.3024]),
        ({"column": "mv761", "where": " and mv767a in (1, 7)"}, [0.0342, 0.0215, 0.0540]),
        ({"column": "mv761", "where": " and mv767a not in (1, 7)"}, [0.1986, 0.1664, 0.2353]),
        ({"column": "mv793"}, [0.0453, 0.0354, 0.0577]),
        ({"column": "mv793", "blank": "no"}, [0.0374, 0.0292, 0.0477]),
    ],
)
def test_the_dhs_model_recode_gives_the_figures_of_rs_survey(survey_data, options, expected):
    options = options | {"where": "age <= 49" + options.get("where", ""), "preset": "dhs"}
    result = jagswrap.proportion(survey_data / "ZZMR61FL.DTA", **options)
    assert figures(result) == pytest.approx(expected, abs=5e-5)


@pytest.mark.parametrize(
    "cells", [("60/300 (20.0)", "80/200 (40.0)"), ("20.0%", "40.0%"), ("70.0%", "60.0%")]
)
def test_an_outcome_among_those_who_said_yes_is_refused(write, cells):
    text = "Variable,HIV positive (n = 500)\nCondom use,\nYes,{}\nNo,{}\n".format(*cells)
    with refused("proportion.outcome", figures=[300, 500] if "/" in cells[0] else None):
        jagswrap.proportion(write("t.csv", text))


def test_a_question_that_is_asked_twice_is_told_apart_by_the_heading_above_it(write):
    question = "Condom at last sex,\nYes,{}\nNo,{}\n"
    text = "Variable,n\nRegular partners,\n" + question.format(60, 140)
    path = write("t.csv", text + "Clients,\n" + question.format(240, 60))
    with refused("proportion.which-row", matches=2):
        jagswrap.proportion(path, variable="condom at last sex")
    assert figures(jagswrap.proportion(path, variable="regular condom"))[0] == 0.3
    result = jagswrap.proportion(path, variable="clients condom")
    assert figures(result)[0] == 0.8 and "Clients: Condom at last sex: Yes" in repr(result)


def test_a_negated_row_gets_a_caution_unless_it_was_named_in_full(write):
    path = write("t.csv", "Variable,N = 300\nDid not use a condom,90 (30.0)\nTested,45 (15.0)\n")
    assert cautions(jagswrap.proportion(path, variable="condom")) == ["proportion.negated"]
    assert not cautions(jagswrap.proportion(path, row="Did not use a condom"))


def test_a_group_keeps_its_name_where_the_others_are_blank(write):
    text = (
        "Variable,Men (n = 850),Women (n = 900)\nPaid for sex,51 (6.0),-\nTested,85 (10),90 (10)\n"
    )
    assert jagswrap.proportion(write("t.csv", text), row="paid").summary()["case"].tolist() == [
        "Men"
    ]


def test_yes_and_no_may_be_the_columns(write):
    text = 'Behaviour,"Yes, n (%)","No, n (%)"\n'
    text += "Sold sex,60 (20.0),240 (80.0)\nDrank,100 (40),150 (60)\n"
    result = jagswrap.proportion(write("t.csv", text), variable="drank")
    assert figures(result) == pytest.approx(jeffreys(100, 250))


def test_rows_that_overlap_are_not_added(write):
    text = "Variable,N = 300\nPartners,\nSpouse,150 (50.0)\nFriend,120 (40.0)\nCasual,60 (20.0)\n"
    with refused("proportion.rows-overlap"):
        jagswrap.proportion(write("t.csv", text), row=["Friend", "Casual"])


def test_ranges_are_compared_and_likely_codes_are_named():
    records = pd.DataFrame({"n": ["0", "1", "2", "3-4", "5+"], "condom": [1, 2, 1, 8, 9]})
    assert figures(jagswrap.proportion(records, column="n", yes=">= 3"))[0] == pytest.approx(0.4)
    with refused("proportion.range-straddles", answer="3-4"):
        jagswrap.proportion(records, column="n", yes=">= 4")
    result = jagswrap.proportion(records, column="condom", yes=1)
    assert said(result, "records.likely-codes").codes == ["8", "9"]
