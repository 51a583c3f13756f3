"""Files that contradict themselves, and what analysts would otherwise do by hand."""

from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest
from inputs.records.test_cases import lasting, overlap, value
from messages import cautions, refused, said

import jagswrap

DHS = {"preset": "dhs", "unit": None}
WIFE = {
    "first_sex": "wife_first,first_sex_1,first_sex_2",
    "last_sex": "wife_last,last_sex_1,last_sex_2",
}


@pytest.fixture
def records(cases):
    return cases / "records"


@pytest.fixture
def plain(records):
    return pd.read_csv(records / "plain.csv")


def warned(result, id):
    """The values of that caution, with those of its check's finding."""
    assert id in cautions(result)
    values = vars(said(result, id))
    return SimpleNamespace(**values["found"].values | values if "found" in values else values)


def failed(result):
    return result.tables["file-checks"].query("outcome == 'warning'")["finding"].tolist()


def opening(result):
    return " ".join(repr(result).split())


def bounds(result):
    """The number excluded, and the range that a caution gives to each answer."""
    found = said(result, "records.bounds")
    return found.count, [(one.values["low"], one.values["high"]) for one in found.ranges.values()]


def test_clean_files_fail_no_check(records, root):
    examples = root / "data" / "examples"
    for source, people in [
        (records / "plain.csv", records / "people.csv"),
        (examples / "partnerships.csv", examples / "respondents.csv"),
    ]:
        assert cautions(overlap(source, respondents=people)) == ["concurrency.ties"]
        result = lasting(source, respondents=people)
        assert set(result.tables["file-checks"]["outcome"]) == {"passed"}
        assert "exclusion-bounds" not in result.tables


@pytest.mark.parametrize("name", ["dhs-first-union", "dhs-six-months"])
def test_dhs_rule_is_the_headline(name, records):
    result = overlap(records / f"{name}.csv", **DHS)
    assert value(result, "dhs-rule", "point_prevalence") == pytest.approx(0.2)
    assert "% 20.0" in opening(result) and "by DHS's rule" in opening(result)
    assert cautions(result) == (["concurrency.ties"] if name == "dhs-six-months" else [])


def test_the_other_rule_for_equal_dates_is_given_where_it_matters(records):
    ties = said(overlap(records / "dhs-six-months.csv", **DHS), "concurrency.ties")
    assert (ties.rule, ties.other, ties.move) == ("strict", pytest.approx(0.1), pytest.approx(-0.5))


@pytest.mark.parametrize(
    ("first", "last", "count", "is_caution"),
    [(None, 1, 5, False), (None, 1, 6, True), (40, 30, 20, False), (40, 30, 30, True)],
)
def test_exclusions_are_a_caution_unless_few_or_before_the_window(first, last, count, is_caution):
    frame = pd.DataFrame({"id": range(100), "first_sex": 9.0, "last_sex": 2, "ongoing": 0})
    frame.loc[: count - 1, ["first_sex", "last_sex"]] = [first or np.nan, last]
    result = lasting(frame)
    assert said(result, "records.excluded").count == count
    assert ("records.excluded" in cautions(result)) == is_caution


def test_dhs_spouses(records):
    first, gap = records / "dhs-first-union.csv", records / "dhs-married-gap.csv"
    result = lasting(first, **DHS, hiatus="3 months", respondents=first)
    assert value(result, "network", "mean_degree") == 1
    assert lasting(gap, **DHS, hiatus="3 months").tables["counts"]["ended"][1] == 0
    widowed = pd.read_csv(gap).assign(v501=3)
    assert lasting(widowed, **DHS, hiatus="3 months").tables["counts"]["ended"][1] == 4


def test_dhs_labels_in_place_of_codes(records):
    frame = pd.read_csv(records / "dhs-first-union.csv").astype(object)
    labels = {"v503": {1: "Once"}, "v525": {96: "At first union"}, "v767a": {1: "Spouse"}}
    result = overlap(frame.replace(labels).add_prefix("M"), **DHS)
    assert value(result, "dhs-rule", "point_prevalence") == pytest.approx(0.2)


def test_dhs_says_what_it_lacks(records):
    with refused("records.no-first-sex", columns=["v852a", "v852b", "v852c"]):
        overlap(records / "dhs-no-first-sex.csv", **DHS)
    result = overlap(pd.read_csv(records / "dhs-first-union.csv").drop(columns="v509"), **DHS)
    assert warned(result, "records.spouses-undated").columns == ["v509"]
    assert warned(result, "concurrency.flag-differs").only_dhs == 2


def test_an_undated_partner_is_still_a_partner(records):
    result = overlap(records / "dhs-share.csv", **DHS)
    assert value(result, "strict", "concurrent_share") == 0.25
    # One undated partner could have overlapped six months ago; the other had ended by then.
    assert bounds(result)[1] == [pytest.approx((0.1, 0.2))]


def test_a_spouse_in_other_columns(records):
    path = records / "spouse-columns.csv"
    unused = warned(lasting(path, yes_no="1,5", respondents=path), "records.partner-unused")
    assert unused.columns == ["wife_first", "wife_last"]
    result = lasting(path, yes_no="1,5", respondents=path, ongoing_if="block == 1", **WIFE)
    assert value(result, "network", "mean_degree") == pytest.approx(0.7)
    assert failed(result) == []


def test_lost_partners_show_in_counts_and_marriages(records):
    frame = pd.read_csv(records / "spouse-columns.csv").drop(columns=["wife_first", "wife_last"])
    counted = lasting(frame.assign(n_partners_12m=[1] * 8 + [2, 1]), yes_no="1,5")
    counts = warned(counted, "records.counts-differ")
    assert failed(counted) and (counts.absent, counts.expected) == (6, 11)
    status = frame.assign(marital=["Married"] * 6 + ["Never married"] * 4)
    unions = warned(lasting(status, yes_no="1,5"), "records.spouses-lacking")
    assert (unions.total, unions.without) == (6, 6)
    coded = frame.assign(q7=[1] * 6 + [4] * 4)
    assert failed(lasting(coded, yes_no="1,5", in_union="q7 <= 2"))


def test_a_hiatus_that_ends_marriages(plain):
    married = plain.drop_duplicates("id").assign(marital="married", last_sex=1435, first_sex=1400)
    married["kind"] = "spouse"
    assert warned(lasting(married, hiatus="3 months"), "records.unions-ended").over
    declared = lasting(married, hiatus="3 months", ongoing_if="kind == 'spouse'")
    assert failed(declared) == [] and declared.tables["counts"]["ended"][1] == 0


def test_a_partner_in_two_blocks():
    dates = {"first_sex_1": [40, 50, 60], "last_sex_1": 0, "last_sex_2": 0}
    assert warned(
        overlap(pd.DataFrame(dates | {"first_sex_2": [40, 50, 60]})), "records.listed-twice"
    )


def test_episodes_are_one_partnership(records):
    path = records / "episodes.csv"
    result = overlap(path, unit=None)
    assert value(result, "inclusive", "any") == 0.25
    flow = result.tables["flow"]
    assert flow["remaining"].tolist() == [7, 5, 5, 4] and flow["removed"].sum() == 2
    assert value(overlap(path, unit=None, episodes="separate"), "inclusive", "any") == 0.5


def test_the_latest_episode_says_whether_it_goes_on():
    frame = pd.DataFrame({"first_sex": [4, 30], "last_sex": [1, 20], "ongoing": [1, 0]})
    counts = lasting(frame.assign(id=1, partner="A")).tables["counts"].iloc[1]
    assert (counts["partnerships"], counts["ended"], counts["horizon"]) == (1, 0, 29)


@pytest.mark.parametrize("labels", [["casual", "regular"], [1, 2]])
def test_kinds_of_partner_are_no_episodes(labels, plain):
    result = lasting(plain.assign(partner=np.take(labels, plain["ongoing"])))
    assert value(result, "adjusted", "median") == 10
    assert warned(result, "records.not-episodes")


def test_late_dates_can_be_clipped(records):
    path = records / "calendar-overrun.csv"
    assert bounds(overlap(path, unit=None))[1] == [(0, 0.25)]
    shares = [value(overlap(path, unit=None, clip=c), "strict", "any") for c in ("7d", "1m")]
    assert shares == [0, 0.25]


def test_the_denominator_has_a_true_label(records):
    result = overlap(records / "no-partner-rows.csv", unit=None)
    assert "% 25.0" in opening(result) and "of everyone in the file" in opening(result)


@pytest.mark.parametrize("names", [("start_year", "start_month"), ("q1", "q2")])
def test_year_and_month_are_joined(names, records):
    frame = pd.read_csv(records / "year-and-month.csv")
    expected = 12 * (frame.end_year - frame.start_year) + frame.end_month - frame.start_month
    frame = frame.rename(columns=dict(zip(("start_year", "start_month"), names, strict=True)))
    columns = {"first_sex": ",".join(names), "last_sex": "end_month,end_year"}
    curves = lasting(frame, **columns, interview="2019-12").tables["curves"]
    assert set(curves.query("case == 'current'")["time"]) == {0, *expected}


def test_years_and_months_of_a_duration_add_up():
    frame = pd.DataFrame({"id": [1, 2], "years": [2, None], "months": [3, 5], "last_sex": 0})
    curves = lasting(frame.assign(ongoing=0), duration="years,months").tables["curves"]
    assert curves.query("case == 'current'")["time"].tolist() == [0, 5, 27]


def test_a_mean_stops_where_its_curve_does(records):
    result = lasting(records / "within-window.csv", horizon="120 months")
    assert value(result, "within_window", "restricted_mean") == (2 + 4 + 12 + 12) / 4


def test_columns_picked_by_name_are_checked(records, plain):
    path = records / "single-is-marital.csv"
    result = lasting(path)
    assert value(result, "adjusted", "median") == 10
    assert warned(result, "records.single-unused").count == 42
    assert value(lasting(path, single="single"), "adjusted", "median") == 0
    assert warned(lasting(plain.assign(ongoing=1 - plain["ongoing"])), "records.ongoing-reversed")


def test_ids_must_tell_people_apart(records, plain):
    with refused("people.id-shortened"):
        overlap(records / "ids-rounded-by-spreadsheet.csv")
    as_r_writes = plain.assign(id=(plain["id"] + 99_999).astype(str).replace("100000", "1e+05"))
    people = pd.read_csv(records / "people.csv") + 99_999
    assert cautions(overlap(as_r_writes, respondents=people)) == ["concurrency.ties"]
    sites = pd.concat([plain.assign(site="north"), plain.assign(site="south")])
    assert warned(overlap(sites), "people.ids-shared").advice.values["example"] == "site,id"
    assert not failed(overlap(sites, id="site,id"))


def test_two_surveys_are_not_visits(records):
    path = records / "two-rounds.csv"
    with refused("people.whole-id", example="round,id"):
        lasting(path)
    for options in ({"id": "round,id"}, {"where": "round == 2"}):
        assert value(lasting(path, **options), "adjusted", "median") == 10


def test_units_are_used_or_named(records, plain):
    frame = pd.read_csv(records / "duration-unit.csv")
    means = [value(lasting(one), "adjusted", "restricted_mean") for one in (frame, plain)]
    assert means[0] == pytest.approx(means[1])
    assert warned(lasting(frame.rename(columns={"duration_unit": "unit"})), "records.unit-unused")
    dated = lasting(plain.assign(married_on="2011-05-04"))
    assert said(dated, "records.unused-dates").columns == ["married_on"]


def test_one_partner_each_shows_no_concurrency(records):
    path, people = records / "latest-partner-only.csv", records / "people.csv"
    supplied = jagswrap.parameters(
        partnerships=lasting(path, respondents=people), target="epimodel"
    )
    assert "concurrent" not in set(supplied.tables["parameters"]["parameter"])
    reasons = supplied.tables["not-supplied"].set_index("parameter")["reason"]
    assert "more than one" in reasons["concurrent"]
    assert warned(overlap(path, respondents=people), "concurrency.one-partner-each")


def test_bounds_hold_the_answer_that_the_lost_dates_gave(plain):
    truth = value(lasting(plain, horizon="24 months"), "adjusted", "restricted_mean")
    lost = plain.assign(first_sex=plain["first_sex"].mask(plain.index % 4 == 0))
    result = lasting(lost, horizon="24 months")
    (row,) = result.tables["exclusion-bounds"].itertuples()
    assert row.excluded == 28 and row.lowest < truth < row.highest
    assert bounds(result) == (28, [(row.lowest, row.highest)])


def test_the_report_has_the_checks_and_the_flow(records, command, tmp_path):
    path = records / "dhs-share.csv"
    command("concurrency", path, "--preset", "dhs", "--bootstrap", 20, "--out", "out")
    page = (tmp_path / "out" / "report.html").read_text(encoding="utf-8")
    assert page.index("checked against itself") < page.index("From the file")
    flow = pd.read_csv(tmp_path / "out" / "flow.csv")
    assert flow["remaining"].tolist() == [10, 30, 14, 12, 12, 10]


def test_partnerships_fit_within_lifetimes(plain):
    assert failed(lasting(plain.assign(age=30))) == []
    coded = plain.assign(age=30, first_sex=plain["first_sex"].mask(plain.index < 5, 998))
    unborn = warned(lasting(coded), "records.before-birth")
    assert (unborn.count, unborn.total) == (5, 112)


def test_codes_for_units(records):
    words = pd.read_csv(records / "duration-unit.csv")
    codes = words.assign(duration_unit=words["duration_unit"].map({"days": 2, "months": 1}))
    guessed = warned(lasting(codes), "times.units-guessed").reading
    assert guessed.values["units"] == {"1": "days", "2": "weeks"}
    explained = lasting(codes, unit_codes="1=months,2=days")
    assert explained.summary().equals(lasting(words).summary())


def test_likely_missing_codes_among_times(plain):
    ago = plain.assign(first_sex=1440 - plain["first_sex"], last_sex=1440 - plain["last_sex"])
    ago.loc[:1, "last_sex"] = -9
    # Those rows are excluded either way, so the code is named but is no caution.
    result = lasting(ago.drop(columns="interview"))
    assert "records.likely-codes" not in cautions(result)
    likely = said(result, "records.likely-codes")
    assert (likely.question, likely.codes) == ("last_sex", ["-9"])
    parts = plain.drop(columns="first_sex").assign(years=1, months=[3, 98] * 56)
    likely = warned(lasting(parts, duration="years,months"), "records.likely-codes")
    assert (likely.question, likely.codes) == ("months", ["98"])


def test_ongoing_partnerships_without_a_last_sex(plain):
    blank = plain.assign(last_sex=plain["last_sex"].mask(plain["ongoing"] == 1))
    assert warned(lasting(blank), "records.ongoing-undated")
    assert lasting(blank, to_interview=True).summary().equals(lasting(plain).summary())
