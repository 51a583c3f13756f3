"""Everyone in a file is analysed, or is excluded for a reason."""

import numpy as np
import pandas as pd
import pyreadstat
import pytest
from inputs.records.test_cases import lasting, overlap, value
from messages import cautions, ids, refused, said

import jagswrap
from jagswrap.core.findings import Findings
from jagswrap.methods.records.accounting import Flow

DHS = {"preset": "dhs", "unit": None, "window": None}
DETAILS = "mv(?:527|832|852|767|854|761|853|834|793)"


@pytest.fixture(scope="module")
def recode(survey_data):
    frame, about = pyreadstat.read_dta(survey_data / "ZZMR61FL.DTA")
    kept = frame.filter(
        regex=rf"mcaseid|mv0(?:0[1-58]|12|2[12])$|mv5(?:0[139]|25)$|mv766|{DETAILS}"
    )
    return kept.astype(dict.fromkeys(kept.columns[1:], float)), about.variable_value_labels


def blanked(frame, columns, rows):
    frame = frame.copy()
    frame.loc[rows, frame.filter(regex=columns).columns] = np.nan
    return frame


def network(frame):
    result = lasting(frame, **DHS, hiatus="3 months", respondents=frame)
    return value(result, "network", "mean_degree")


def test_those_who_were_not_asked_leave_the_denominator(recode):
    men = recode[0]
    half = blanked(men, f"{DETAILS}|mv766", men["mv002"] % 2 == 0)
    asked = men[(men["mv002"] % 2 == 1) & (men["mv766b"].notna() | men["mv767a"].notna())]
    result = overlap(half, **DHS)
    flagged = np.average(asked["mv854a"] == 1, weights=asked["mv005"])
    assert value(result, "dhs-rule", "point_prevalence") == pytest.approx(flagged)
    assert network(half) == pytest.approx(network(asked))
    assert flagged * (1 + said(result, "people.unasked").move) == pytest.approx(0.094, abs=0.001)
    assert result.tables["flow"]["remaining"].tolist()[-3:] == [len(men), len(asked), len(asked)]
    assert "people.unasked" not in ids(overlap(half, **DHS, blank="excluded"))
    paid = [
        jagswrap.proportion(one, preset="dhs", column="v793", blank="no") for one in (half, asked)
    ]
    assert paid[0].summary()["estimate"][0] == pytest.approx(paid[1].summary()["estimate"][0])


@pytest.mark.parametrize("shown_by", ["never had sex", "the count"])
def test_the_rest_of_their_subsample_leaves_too(shown_by, recode):
    men = recode[0]
    short = men["mv002"] % 2 == 0
    half = blanked(men, DETAILS, short)
    if shown_by == "never had sex":
        half = blanked(half, "mv766", short & (men["mv525"] != 0))
    result = overlap(half, **DHS)
    assert said(result, "people.weighted-down").share == pytest.approx(0.5, abs=0.05)
    # Counting the others as having no partner would halve it.
    alone = value(overlap(men[~short], **DHS), "dhs-rule", "point_prevalence")
    assert value(result, "dhs-rule", "point_prevalence") == pytest.approx(alone, rel=0.02)


def test_a_subsample_that_has_left_whole_is_not_weighted_too(recode, tmp_path):
    men = recode[0]
    short = men["mv002"] % 2 == 0
    half = blanked(men, f"{DETAILS}|mv766|mv525", short)
    result, alone = (
        jagswrap.mean(one, preset="dhs", column="v766b") for one in (half, men[~short])
    )
    assert result.summary()["estimate"][0] == pytest.approx(alone.summary()["estimate"][0])
    result = overlap(half, **DHS)
    assert set(cautions(result)) - {"concurrency.ties"} == {"people.unasked"}
    result.report(tmp_path)
    methods = (tmp_path / "methods.txt").read_text("utf-8")
    assert f"{said(result, 'people.unasked').count:,} respondents" in methods


@pytest.mark.parametrize("code", [None, -1, 96])
def test_a_code_for_the_number_of_partners_shows_nothing(code):
    rows = pd.DataFrame({"id": [0, 0, 1, 2], "first_sex": 9, "last_sex": [0, 1, 0, 0]})
    people = pd.DataFrame({"id": range(10), "n_partners": [2, 1, 1, 0, 0] + [code] * 5})
    result = overlap(rows, respondents=people)
    assert value(result, "strict", "any") == 0.2 and "people.unasked" in cautions(result)
    assert result.tables["set-aside"]["file_row"].tolist() == [6, 7, 8, 9, 10]


def test_renamed_men_below_the_women(recode):
    frame = recode[0].rename(columns=lambda name: name[1:]).assign(sex=lambda f: f.index % 2)
    assert "records.sexes-pooled" in cautions(overlap(frame, **DHS))
    assert "records.sexes-pooled" not in ids(overlap(frame, **DHS, where="sex == 1"))


def test_gaps_and_fillers_among_blocks():
    times = {
        f"{end}_sex_{at}": at + 9 * (end == "first")
        for at in (1, 2, 3)
        for end in ("first", "last")
    }
    frame = pd.DataFrame(times, index=range(30))
    assert said(overlap(frame.filter(regex="[13]")), "records.block-gap").gaps == [2]
    half = overlap(frame.drop(columns="first_sex_2"))
    assert said(half, "records.half-blocks").columns == ["last_sex_2"]
    frame.loc[5:, ["first_sex_3", "last_sex_3"]] = 0
    assert said(overlap(frame), "records.filler").count == 25


def test_a_skip_for_those_who_never_had_sex_is_no_subsample(recode):
    men = recode[0]
    result = overlap(blanked(men, "mv766", men["mv525"] == 0), **DHS)
    assert value(result, "dhs-rule", "point_prevalence") == pytest.approx(0.1766, abs=1e-4)


def test_blanks_that_nothing_explains():
    frame = pd.DataFrame({"first_sex_1": [20] * 4 + [None] * 6, "last_sex_1": [0] * 4 + [None] * 6})
    frame = frame.assign(first_sex_2=[9] + [None] * 9, last_sex_2=[1] + [None] * 9)
    assert said(overlap(frame.iloc[[0, 1, *range(4, 10), 2, 3]]), "people.empty-rows").count == 6
    frame["id"] = range(10)
    assert said(overlap(frame), "people.blanks-unexplained").move == pytest.approx(1.5)
    assert value(overlap(frame, blank="excluded"), "strict", "any") == 0.25
    for settled in (
        overlap(frame, blank="none"),
        overlap(frame.assign(n_partners=[2, 1, 1, 1] + [0] * 6)),
    ):
        assert value(settled, "strict", "any") == 0.1 and not cautions(settled)


def test_women_and_men_in_one_file(cases):
    path = cases / "shapes" / "dhs-both-sexes.csv"
    with refused("records.both-sexes", count=20):
        overlap(path, **DHS)
    with refused("records.both-sexes", count=20):
        jagswrap.mean(path, preset="dhs", column="v766b")
    women = overlap(path, **DHS, where="not is.na(v005)")
    assert value(women, "dhs-rule", "point_prevalence") == pytest.approx(0.2)


def test_rows_with_no_weight_and_no_partner_do_not_vanish():
    women = pd.DataFrame({"first_sex_1": 20, "last_sex_1": 0, "w": 1}, index=range(6))
    frame = pd.concat([women.assign(first_sex_2=9, last_sex_2=1), pd.DataFrame({"q": [1] * 4})])
    result = overlap(frame, weight="w")
    assert said(result, "people.unplaced").count == 4
    assert result.tables["flow"]["remaining"].tolist()[-3:] == [10, 6, 6]


def test_a_block_that_lacks_one_column_is_named(recode):
    result = overlap(recode[0].drop(columns="mv852c"), **DHS)
    assert said(result, "records.half-blocks").columns == ["mv832c"]


def test_a_flow_that_does_not_add_up_gives_no_result():
    flow = Flow(Findings("survival"), "Rows", 10, {"missing date": 2})
    with refused("records.unaccounted", jagswrap.JagswrapError, count=1):
        flow.end("Partnerships analysed", 7)


def test_a_files_labels_overrule_our_codes(recode, tmp_path):
    men, labels = recode[0].copy(), dict(recode[1])
    before = lasting(men, **DHS, hiatus="3 months")
    for last, first in zip(
        ("mv527", "mv832b", "mv832c"), ("mv852a", "mv852b", "mv852c"), strict=True
    ):
        men.loc[(men[first] == men[last]) & (men[first] < 900), first] = 995
        labels[first] = labels[first] | {995: "Had sex with partner only once"}
    labels["mv767a"] = labels["mv767a"] | {97: "client"}
    men.loc[men["mv767a"] == 4, "mv767a"] = 97
    labels = {name: labels[name] for name in men if name in labels}
    pyreadstat.write_sav(men, path := tmp_path / "men.sav", variable_value_labels=labels)
    result = lasting(path, **DHS, hiatus="3 months")
    assert said(result, "times.only-once").count > 100
    assert result.tables["rows"].equals(before.tables["rows"])
    assert value(result, "current", "restricted_mean") == pytest.approx(
        value(before, "current", "restricted_mean")
    )
    clients = jagswrap.proportion(path, preset="dhs", column="v767a", yes="client")
    assert clients.summary()["estimate"][0] > 0


def test_phase_8(recode):
    men = blanked(recode[0], "mv832|mv852", slice(None))
    men["mv766b"] = men["mv766b"].mask(men["mv766b"].between(3, 95), 3)
    with refused("records.no-first-sex"):
        overlap(men, **DHS)
    result = jagswrap.mean(men, preset="dhs", column="v766b")
    assert said(result, "mean.small-top").start == 3
    with refused("proportion.range-straddles"):
        jagswrap.proportion(men, preset="dhs", column="v766b", yes=">= 4")
    two = [
        jagswrap.proportion(one, preset="dhs", column="v766b", yes=">= 2")
        for one in (men, recode[0])
    ]
    assert two[0].summary().equals(two[1].summary())


def test_no_partnership_is_older_than_its_respondent(recode):
    result = lasting(recode[0], **DHS, hiatus="3 months", where="age <= 49")
    assert value(result, "adjusted", "restricted_mean") == pytest.approx(154, abs=0.5)
    assert "survival.few-decide" not in ids(result)
    ageless = recode[0].query("mv012 <= 49").drop(columns="mv012")
    kept = lasting(ageless, **DHS, hiatus="3 months")
    assert value(kept, "adjusted", "restricted_mean") == pytest.approx(215, abs=0.6)
    assert "survival.few-decide" in cautions(kept)
