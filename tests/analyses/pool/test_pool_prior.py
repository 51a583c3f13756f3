"""A pooled estimate that rests on the prior says so, as that of one survey does."""

import pytest
from messages import cautions

import jagswrap

pytestmark = pytest.mark.filterwarnings("ignore::jagswrap.JagswrapWarning")

MEANS = {
    "survey": list("ABCDE"),
    "n": [3000, 2000, 4000, 1500, 2500],
    "mean (years)": [5.1, 6.2, 4.4, 7.0, 5.5],
}
BRIEF = {"chains": 2, "iterations": 1000}


def about_the_prior(surveys, **options):
    about = ("calibrated.prior-decides", "calibrated.summaries-alone", "pool.few-surveys")
    return [id for id in cautions(jagswrap.pool(surveys, **options, **BRIEF)) if id in about]


def test_means_alone_leave_the_shape_to_the_prior():
    assert about_the_prior(MEANS) == ["calibrated.prior-decides"]


def test_means_settle_an_exponential_distribution():
    assert about_the_prior(MEANS, family="exponential") == []


def test_tables_settle_the_shape(write):
    table = write("t.csv", "Years,n\n0,330\n1-2,510\n3-5,500\n6-10,410\n11+,250\n")
    rows = "".join(f"{name},{table.name}\n" for name in "ABCDE")
    assert about_the_prior(write("review.csv", f"survey,table\n{rows}"), family="gamma") == []
