"""Sheets that are easy to misread, each with its right values."""

import pytest
from messages import cautions, refused, said

from jagswrap.inputs.reviews.reader import read_review


@pytest.fixture
def review(write):
    def read(*lines, by=None, unit=None):
        return read_review(write("sheet.csv", "\n".join(lines)), by, unit, None, None)

    return read


@pytest.fixture
def case(cases):
    return lambda name, by=None: read_review(
        cases / "reviews" / f"{name}.csv", by, None, None, None
    )


def means(found):
    return [survey.evidence.summaries.mean.size for survey in found.surveys]


def first_shares(found):
    return [survey.evidence.table.shares[0] for survey in found.surveys]


def test_a_period_that_crosses_a_century(case):
    found = case("year-1999-00")
    assert [one.year for one in found.surveys] == [1995.5, 1999.5, 2004.5, 2009.5, 2014.5, 2019.5]
    assert said(found, "reviews.periods").periods["2004-05"] == [2004, 2005]


@pytest.mark.parametrize(
    ("text", "year"),
    [
        *((text, 1999.5) for text in ("1999/00", "1999–00", "1999 - 00", "1999-’00", "1999/0")),
        *((text, 2000) for text in ("1998-02", "1998 to 2002", "1998—2002", "1998 and 2002")),
        *(("2004-5", 2004.5), ("2009/10", 2009.5), ("1989-92", 1990.5), ("2006.5", 2006.5)),
    ],
)
def test_spellings_of_a_period(review, text, year):
    assert review("survey,year,n,mean", f"A,{text},100,4").surveys[0].year == year


@pytest.mark.parametrize("text", ["2010-03", "2005-2003", "1099-00", "2004-9999"])
def test_what_is_no_period_is_refused(review, text):
    with refused("reviews.bad-period", row=2, text=text):
        review("survey,year,n,mean", f"A,{text},100,4")


def test_one_survey_of_counts_decides_for_the_sheet(case):
    found = case("bare-counts")
    assert first_shares(found) == pytest.approx([30 / 200, 25 / 180, 60 / 400])
    assert vars(said(found, "reviews.scale-unclear")) == {"scale": "counts", "surveys": ["A", "B"]}


def test_a_small_percentage_is_not_taken_for_a_proportion(case):
    with refused("reviews.mixed-scales") as raised:
        case("bare-small-percent")
    assert ["C", 4, "proportions"] in raised.value.message.values["looks"]


@pytest.mark.parametrize(
    "rows", [("A,200,30.5", "B,400,190"), ("A,200,0.3", "B,400,30"), ("A,20,35", "B,400,190")]
)
def test_bare_numbers_of_two_kinds_are_refused(review, rows):
    with refused("reviews.mixed-scales"):
        review("survey,n,<1", *rows)


@pytest.mark.parametrize(
    ("headings", "a", "b", "right"),
    [
        ("<1 (%)", "4.0", "0.9", [0.04, 0.009]),
        ("% <1 year", "4", "1", [0.04, 0.01]),
        ("<1 (n)", "30", "96", [0.15, 0.24]),
        ('"<1 year, count"', "30", "96", [0.15, 0.24]),
        ("<1 (proportion)", "0.3", "0.9", [0.3, 0.9]),
        ("statistic,value (%)", "<1,4.0", "<1,0.9", [0.04, 0.009]),
        ("statistic,value", "<1 (n),30", "<1,30%", [0.15, 0.3]),
    ],
)
def test_a_heading_settles_bare_numbers(review, headings, a, b, right):
    found = review(f"survey,n,{headings}", f"A,200,{a}", f"B,400,{b}")
    assert first_shares(found) == pytest.approx(right)
    assert cautions(found) == ([] if "year" in headings else ["reviews.unit-assumed"])


@pytest.mark.parametrize(
    ("a", "b", "right", "scale", "id"),
    [
        ("30.5", "12.1", [0.305, 0.121], "percentages", "reviews.scale"),
        ("0.3", "0.12", [0.3, 0.12], "proportions", "reviews.scale"),
        ("130", "120", [0.65, 0.3], "counts", "reviews.scale"),
        ("30", "12", [0.3, 0.12], "percentages", "reviews.scale-unclear"),
        ("30.5", "1", [0.305, 0.01], "percentages", "reviews.scale-unclear"),
        ("30%", "0.9", [0.3, 0.9], "proportions", "reviews.scale-unclear"),
    ],
)
def test_the_reading_of_bare_numbers_is_said(review, a, b, right, scale, id):
    found = review("survey,n,<1 year", f"A,200,{a}", f"B,400,{b}")
    assert first_shares(found) == pytest.approx(right)
    assert said(found, id).scale == scale
    assert bool(cautions(found)) == (id == "reviews.scale-unclear")


def test_a_count_above_its_sample_is_excluded(review):
    reason = review("survey,n,<1 (n)", "A,200,300").excluded["A"]
    assert said(reason, "reviews.above-100").share == 1.5


def test_the_column_of_units_is_used(case):
    assert means(case("time-unit-column")) == pytest.approx([25.2, 30, 38.4, 40, 36])


@pytest.mark.parametrize(
    "heading",
    ["Units", "Unit of time", "duration_unit", "TimeUnit", "Unit (years/months)", "Measured in"],
)
def test_headings_of_a_column_of_units(review, heading):
    found = review(f"survey,n,mean,{heading}", "A,99,3,Year(s)", "B,99,30,mois", "C,99,30,mo.")
    assert means(found) == [36, 30, 30]
    assert not found.messages


@pytest.mark.parametrize("heading", ["recall unit", "scale", ""])
def test_units_under_another_heading_are_not_guessed_at(review, heading):
    lines = (f"survey,n,{heading},mean", "A,99,years,3", "B,99,months,5")
    with refused("reviews.stray-units", unit="months"):
        review(*lines)
    assert means(review(*lines, unit="years")) == [36, 60]


def test_every_unused_column_is_named(review):
    found = review("survey,n,mean,group,,value,Unit of analysis,", "A,99,3,FSW,7,8,person,")
    columns = said(found, "reviews.columns-unused").columns
    assert columns == ["group", "column 5", "value", "Unit of analysis"]


def test_nr_is_neither_a_study_nor_a_region(case):
    surveys = case("nr", "region").surveys
    assert [one.study for one in surveys] == [None] * 4 + ["Dube 2014"] * 2
    assert [one.category for one in surveys] == ["East", None, "East", "West", "West", "West"]


@pytest.mark.parametrize(
    "blank",
    ["NR", "n.r.", "N/R", "NR*", "(NR)", "Not reported", "n.a.", "n.d.", "unknown", "?", "–"],
)
def test_unreported_is_blank_in_every_column(review, blank):
    headings = "study,region,year,unit,edges,deff,table,group,median,<1"
    found = review(f"survey,n,mean,{headings}", "A,99,3" + f",{blank}" * 10, by="region")
    (survey,) = found.surveys
    assert (survey.study, survey.category, survey.year, survey.edges) == (None,) * 4
    assert means(found) == [36]
    with refused("reviews.nameless", row=3):
        review("survey,n,statistic,value", "A,99,mean,3", f"{blank},99,median,2")


@pytest.mark.parametrize("name", ["Refugees", "NS", "ND", "DK", "X", "Inconsistent", "NR Congo"])
def test_real_names_are_kept(review, name):
    (survey,) = review("survey,study,region,n,mean", f"A,{name},{name},99,3", by="region").surveys
    assert (survey.study, survey.category) == (name, name)


def test_part_of_a_cell_may_be_unreported(review):
    found = review("survey,n,mean (SD),median (IQR)", "A,99,3 (NR),NR (NR)", "B,99,4 ± NR,NR")
    assert means(found) == [36, 48]


@pytest.mark.parametrize("name", ["africa", "south_africa"])
def test_real_sheets_give_no_warning(survey_data, name):
    found = read_review(
        survey_data / f"{name}_years_selling_sex.csv", "region", "years", None, None
    )
    assert not cautions(found)
