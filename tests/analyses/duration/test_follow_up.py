"""Reading who had left, from a typed count or from a table's columns."""

import pytest
from messages import cautions, refused, said

from jagswrap.analyses.duration import fit
from jagswrap.analyses.duration.options import DurationOptions

ALONE = "years,n\n0-2,100\n3-5,60\n6+,40\n"
COLUMNS = "years,n,left,lost\n0-2,100,20,9\n3-5,60,8,5\n6+,40,4,0\n"
BY_CATEGORY = [[100, 60, 40, 0], [20, 8, 4, 0], [9, 5, 0, 0]]


@pytest.fixture
def read(write, monkeypatch):
    """The findings, and for each group the numbers followed, gone and lost."""
    found, life_table = {}, fit.LifeTable
    monkeypatch.setattr(
        fit, "LifeTable", lambda *given: found.update(given[1]) or life_table(*given)
    )

    def read(text, **options):
        options = {"method": "calibrated", "after": "1 year"} | options
        findings = fit.prepare(DurationOptions(text and write("t.csv", text), **options)).findings
        counts = {
            group: [one.people.tolist(), one.left.tolist(), one.lost.tolist()]
            for group, one in found.items()
        }
        return findings, counts.get(None, counts)

    return read


@pytest.mark.parametrize(
    ("left", "lost"),
    [
        ("620 of 4100", 410),
        ("620/4,100", "410 of 4100"),
        ("620 out of 4100", "10%"),
        ("620/4100 (15.1%)", "410"),
        ("15.12% of 4100", 410.0),
    ],
)
def test_typed_counts(read, left, lost):
    assert read(ALONE, left=left, lost=lost)[1] == [[0, 0, 0, n] for n in (4100, 620, 410)]


@pytest.mark.parametrize(
    ("text", "options"),
    [
        (COLUMNS, {}),
        (COLUMNS.replace(",", ";"), {}),
        ("years,lost,left,n\n6+,0,4,40\n0-2,9,20,100\n3-5,5,8,60\n", {}),
        (COLUMNS.replace("left,lost", "Left by 12 months,Lost to follow-up"), {}),
        (COLUMNS.replace("left,lost", "parties,perdues"), {"left": "parties", "lost": "Perdues"}),
        ("lost,left,n,years\n9,20,100,0-2\n5,8,60,3-5\n0,4,40,6+\n", {}),
        (COLUMNS + "Total,200,32,14\n", {}),
        (
            'Years,n (%),"Left, n (%)",Lost\n0-2,100 (50),20 (20.0),9\n3-5,60 (30),8 (13.3),5\n'
            "6+,40 (20),4 (10.0),0\n",
            {},
        ),
        ("years,%,left,lost\n0-2,50,20/100,9\n3-5,30,8 of 60,5\n6+,20,4/40,0\n", {"n": 500}),
        ("years,n,Still in sex work,left,lost\n0-2,100,71,20,9\n3-5,60,47,8,5\n6+,40,36,4,0\n", {}),
        ("years,n,left,lost\n0-2,100,20/91,9\n3-5,60,8/55,5\n6+,40,4/40,0\n", {}),
    ],
)
def test_columns(read, text, options):
    findings, counts = read(text, **options)
    assert counts == BY_CATEGORY
    assert [row["share"] for row in findings.as_read[0]["strata"]] == pytest.approx([0.5, 0.3, 0.2])
    assert cautions(findings) == []


@pytest.mark.parametrize(
    ("heading", "cells"), [("Followed up", (50, 30, 20)), ("stayed", (30, 22, 16))]
)
def test_people_in_no_count_get_a_caution(read, heading, cells):
    text = "years,Enrolled,{},left\n0-2,100,{},20\n3-5,60,{},8\n6+,40,{},4\n".format(
        heading, *cells
    )
    findings, counts = read(text)
    assert counts[:2] == [[50, 30, 20, 0], [20, 8, 4, 0]]
    assert said(findings, "duration.not-followed").count == 100


def test_columns_that_went_unused_are_named(read):
    findings, _ = read(COLUMNS.replace("lost", "Died"))
    assert said(findings, "duration.other-outcomes").headings == ["Died"]
    findings, _ = read(COLUMNS, after=None)
    assert said(findings, "duration.follow-up-unused").heading == "left"


def test_each_group_has_its_own_rows(read):
    rows = ["A,0-2,100,20", "A,3-5,60,8", "A,6+,40,4", "B,0-2,50,5", "B,3-5,30,2", "B,6+,20,1"]
    counts = read("\n".join(["site,years,n,left", *rows]))[1]
    assert counts["A"][1] == [20, 8, 4, 0] and counts["B"][:2] == [[50, 30, 20, 0], [5, 2, 1, 0]]


def test_a_typed_count_says_that_columns_went_unused(read):
    findings, counts = read(COLUMNS, left="62 of 410")
    assert said(findings, "duration.columns-unused").headings == ["left", "lost"]
    assert counts[1] == [0, 0, 0, 62]


TYPED = {"left": "62 of 410"}
WIDE = "years,North (n),South (n),left\n0-2,100,50,20\n3-5,60,30,8\n6+,40,20,4\n"


@pytest.mark.parametrize(
    ("text", "options", "id"),
    [
        (ALONE, {"left": "62"}, "bad-left"),
        (ALONE, {"left": "15%"}, "bad-left"),
        (ALONE, {"left": "6.5 of 410"}, "bad-left"),
        (ALONE, {"left": "-62 of 410"}, "bad-left"),
        (ALONE, {"left": "0 of 0"}, "bad-left"),
        (ALONE, {"left": "410 of 62"}, "more-than-followed"),
        (ALONE, TYPED | {"lost": 400}, "more-than-followed"),
        (ALONE, TYPED | {"lost": "55 of 465"}, "bad-lost"),
        (ALONE, TYPED | {"lost": 0.13}, "bad-lost"),
        (ALONE, {"left": "0 of 410", "lost": 410}, "all-lost"),
        (ALONE, TYPED | {"after": None}, "after-needed"),
        (ALONE, TYPED | {"after": "40 years"}, "follow-up-too-long"),
        (ALONE, {}, "no-column"),
        (COLUMNS, {"lost": "missing"}, "no-column"),
        (COLUMNS, {"lost": 14}, "lost-not-by-category"),
        (COLUMNS, {"eligible": "1 year", "followed": "current"}, "current-by-category"),
        (COLUMNS.replace("left", "left (%)"), {}, "not-a-count"),
        (COLUMNS.replace("left", "Exits per 100 person-years"), {}, "not-a-count"),
        (COLUMNS.replace("left", "Left the study"), {}, "heading-unclear"),
        (COLUMNS.replace("left", "Never left sex work"), {}, "no-column"),
        (COLUMNS.replace("left", "Left by 6 months"), {}, "other-period"),
        (COLUMNS.replace("left", "Left at month 24"), {}, "other-period"),
        ("years,left\n" + "1,0\n4,1\n7,0\n" * 20, {"column": "years"}, "follow-up-of-records"),
        (COLUMNS.replace("lost", "exits"), {}, "several-columns"),
        (COLUMNS.replace("8,5", ",5"), {}, "bad-cell"),
        (COLUMNS.replace("8,5", "0.13,5"), {}, "bad-cell"),
        (COLUMNS.replace("8,5", "58,5"), {}, "row-does-not-add"),
        ("years,%,left\n0-2,50,20\n3-5,30,8\n6+,20,4\n", {"n": 200}, "no-denominator"),
        (WIDE, {}, "one-follow-up-for-groups"),
        (WIDE, TYPED, "one-follow-up-for-groups"),
        (None, TYPED | {"mean": 4, "n": 300}, "not-with-follow-up"),
        *(
            (ALONE, TYPED | {name: value}, "not-with-follow-up")
            for name, value in {
                "growth": "3%",
                "delay": "gradual",
                "stopped": 0.4,
                "median": 3,
            }.items()
        ),
    ],
)
def test_refusals(read, text, options, id):
    with refused(f"duration.{id}"):
        read(text, **options)


def test_the_papers_method_takes_no_follow_up(read):
    with refused("fitting.other-method", name="left"):
        read(ALONE, method="paper", **TYPED)
