import pytest
from messages import ids, refused, said

from jagswrap.inputs.reviews.reader import read_review


@pytest.fixture
def review(write):
    def read(*lines, by=None, unit=None):
        return read_review(write("sheet.csv", "\n".join(lines)), by, unit, None, None)

    return read


def months(survey):
    return {name: end.size for name, end in survey.evidence.summaries.named().items() if end}


@pytest.mark.parametrize(
    ("headings", "cells", "expected"),
    [
        ("mean (months),SD (months)", "40,30", {"mean": 40, "sd": 30}),
        ("mean_months,sd,median", "40,30,31", {"mean": 40, "sd": 30, "median": 31}),
        ("Average years,Mean age", "4,28", {"mean": 48}),
        ("Mean duration (y),Median (months)", "4,31", {"mean": 48, "median": 31}),
        ("Mean (SD)", "4 (3)", {"mean": 48, "sd": 36}),
        ("Mean ± SD in months", "40 ± 30", {"mean": 40, "sd": 30}),
        ("Mean (SD)", "4", {"mean": 48}),
        ("Mean (SE)", "4 (0.3)", {"mean": 48}),
        ("Mean (95% CI)", "4 (3.5-4.5)", {"mean": 48}),
        ("Median (range)", "3 (1-20)", {"median": 36}),
        ('"Median duration (IQR), months"', "36 (12–70)", {"median": 36, "q1": 12, "q3": 70}),
        ("mean,sd", "18 months,12", {"mean": 18, "sd": 12}),
        ("median,IQR", "18 months,6-30", {"median": 18, "q1": 6, "q3": 30}),
        ("mean,sd,median,year", "4,NR,not reported,NR", {"mean": 48}),
        ("statistic,value (months)", "mean,40", {"mean": 40}),
        ("statistic,value", "Mean (months),40", {"mean": 40}),
    ],
)
def test_headings_as_reviewers_write_them(review, headings, cells, expected):
    (survey,) = review(f"Study,Sample size,{headings}", f"A,100,{cells}").surveys
    assert months(survey) == pytest.approx(expected)


@pytest.mark.parametrize(
    ("headings", "cells", "key", "values"),
    [
        ("mean", "4 (3)", "unreadable-cell", {"row": 2}),
        ("mean (SD)", "4 (1-9)", "unreadable-cell", {"row": 2}),
        ("median (IQR)", '"3 (2,8)"', "unreadable-cell", {"row": 2}),
        ("median (IQR)", "3 (range 1-20)", "unreadable-cell", {"row": 2}),
        ("median (IQR/range)", "3 (1-20)", "unreadable-cell", {"row": 2}),
        ("median (IQR)", "6 months (3 months-12 years)", "unreadable-cell", {"row": 2}),
        ("mean (SD)", "4 (SE 0.3)", "unreadable-cell", {"row": 2}),
        ("mean/median", "4", "unreadable-cell", {"row": 2}),
        ("mean (years/months)", "4", "columns-needed", {}),
        ("mean (years),unit", "40,months", "two-units", {"row": 2, "row_unit": "months"}),
        ("mean age", "28", "columns-needed", {"columns": ["survey", "n", "mean age"]}),
    ],
)
def test_figures_with_two_readings_are_refused(review, headings, cells, key, values):
    with refused(f"reviews.{key}", **values) as raised:
        review(f"survey,n,{headings}", f"A,100,{cells}")
    if key == "unreadable-cell":
        assert raised.value.message.values["what"] == headings


@pytest.mark.parametrize("name", ["Total", "All studies", "Overall (2 studies)", "Weighted mean"])
def test_a_summary_row_is_no_survey(review, name):
    found = review("survey,n,mean", "All India 2006,100,4", "Sum 2010,200,5", f"{name},300,4.7")
    assert [survey.name for survey in found.surveys] == ["All India 2006", "Sum 2010"]
    assert list(found.excluded) == [name]


def test_names_that_differ_in_case_are_one(review):
    lines = ["A (a),S,West,99,mean,4", "a (a),s,WEST,99,sd,3", "A (b),S.,Ｗｅｓｔ,80,mean,5"]
    found = review("survey,study,region,n,statistic,value", *lines, by="region")
    assert [(own.name, own.study, own.category) for own in found.surveys] == [
        ("A (a)", "S", "West"),
        ("A (b)", "S", "West"),
    ]
    assert {"column": "region", "name": "WEST", "first": "West"} in [
        one.values for one in found.messages if one.id == "reviews.same-name"
    ]


def test_an_assumed_unit_is_always_said(review, write):
    write("bare.csv", "Duration,n\n<2,90\n2 to <5,110\n5+,100\n")
    id = "reviews.unit-assumed"
    assert said(review("survey,table", "A,bare.csv"), id).unit == "years"
    assert said(review("survey,n,mean (months),median", "A,99,40,30"), id).unit == "months"
    assert id not in ids(review("survey,n,mean (months),sd", "A,99,40,30"))


@pytest.mark.parametrize(
    ("printed", "value", "step"),
    [("3.01E+00", 3.01, 0.01), ("1.2e+01", 12, 1), ("5e-01", 0.5, 0.1), ("1e+01", 10, 1)],
)
def test_an_exponent_keeps_the_last_printed_digit(review, printed, value, step):
    mean = review("survey,n,mean", f"A,100,{printed}", "B,100,4").surveys[0].evidence.summaries.mean
    assert (mean.value, mean.step) == pytest.approx((value, step))


@pytest.mark.parametrize("headings", ["<2,2-4,5+", "0-1 years (%),2-4 years (%),5+ years (%)"])
def test_ranges_as_columns_are_categories(review, headings):
    (survey,) = review(f"survey,n,{headings}", "A,200,40,35,25").surveys
    assert survey.evidence.table.shares == pytest.approx([0.4, 0.35, 0.25])


def test_ranges_that_may_be_ages_are_not(review):
    (survey,) = review("survey,n,median,15-24,25+", "A,200,4,40,60").surveys
    assert survey.evidence.table is None
