"""A reading that passes through the grid, unedited, is the same reading."""

import io
from pathlib import Path

import pytest
from PIL import Image

import jagswrap
from jagswrap.app.checking import check_step
from jagswrap.app.form import Form
from jagswrap.app.messages import PageVoice
from jagswrap.app.notes import SourceNotes
from jagswrap.app.sources import list_variables
from jagswrap.app.study_text import Written
from jagswrap.core.messages import message
from jagswrap.inputs.tables.reader import read_evidence


@pytest.fixture(autouse=True)
def in_a_scratch_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def listing_of(path, **options):
    return list_variables(path, SourceNotes(path.name, "", options))


def opened(path, at=0):
    return listing_of(path).entries[at]


def checked(form):
    return check_step(Written("duration", "step", {}), form)


def model_inputs(form, table, **narrowing):
    """All that a calibrated fit would take from the table, under a design effect."""
    try:
        reading = read_evidence(table, design_effect=2, to_fit=False, **narrowing)
    except jagswrap.InputError:
        return None
    one = next((one for one in reading.evidence if (one.group or "") == form.group), None)
    if one is None or not one.size > 0:
        return None
    summaries = {
        name: (end.value, end.step, end.unit) for name, end in one.summaries.named().items() if end
    }
    if one.table is None:
        return [one.size], summaries, []
    ends = [end for label in one.table.labels for end in (label.low, label.high) if end]
    ends = [(end.value, end.excluded, end.unit or one.unit) for end in ends]
    return [one.size, *one.table.rescaled().shares], summaries, ends


def compared_through_the_grid(paths):
    for path in sorted(paths):
        for entry in listing_of(path).entries[:2]:
            form = entry.form
            assert Form.of_csv(form.as_csv()) == form, path.name
            if not (direct := model_inputs(form, path, variable=form.variable or None)):
                continue
            Path("grid.csv").write_text(form.as_csv(), "utf-8")
            again = model_inputs(form, "grid.csv", unit=entry.keys.get("unit"))
            assert again[0] == pytest.approx(direct[0], rel=1e-4, abs=1e-6), path.name
            assert again[1:] == direct[1:], path.name
            yield path


def test_every_case_survives_the_grid(cases):
    paths = [*cases.glob("tables/*"), *cases.glob("layouts/*")]
    assert len(list(compared_through_the_grid(paths))) > 80


def test_every_real_table_survives_the_grid(survey_data):
    paths = [*survey_data.glob("tables/*.csv"), *survey_data.glob("article-tables/*.xml")]
    assert len(list(compared_through_the_grid(paths))) > 60


def test_non_response_stays_in_the_grid_and_is_accounted_for(write):
    text = "Years,n,Weighted %\n0-2,100,40.0\n3-5,100,25.0\n6+,80,20.0\nMissing,40,15.0\n"
    form = opened(write("t.csv", text)).form
    assert [row[:3] for row in form.rows[::3]] == [("0–2", "100", "40"), ("Missing", "40", "15")]
    excluded = message("tables.non-response", source="", row=5, label="Missing", shares={"": 0.125})
    assert checked(form).cautions == [PageVoice(files={"": ""}).say(excluded)]


def test_a_summary_keeps_its_own_unit_and_last_digit(write):
    text = "Time selling sex\tn\n<1 year\t90\n1-2 years\t120\n3+ years\t90\nMean, months\t20.0\n"
    form = opened(write("t.tsv", text)).form
    assert form.figures[1] == "20.0 months"
    assert checked(form).cautions == []


def test_a_recall_period_in_the_title_is_kept(write):
    entry = opened(write("t.csv", "In the past 7 days\n\nClients,n\n0,10\n1-4,50\n5+,40\n"))
    assert entry.keys["recall"] == "7 days"


def test_a_unit_that_is_assumed_is_warned_of(write):
    form = opened(write("t.csv", "Duration of sex work,n\n0-5,60\n6-11,50\n12+,40\n")).form
    assert checked(form).cautions == [PageVoice().say(message("app.unit-assumed"))]


def test_the_grid_has_the_figures_as_they_were_printed(root):
    rows = opened(root / "data/examples/report.pdf", at=2).form.rows
    assert rows[0] == ("0–1", "", "10", "1.9", "18.1")


def test_percentages_without_a_sample_size_open_with_it_blank(write):
    entry = opened(write("t.csv", "Years,%\n0-2,40.5\n3+,59.5\nMean,4.2\n"))
    assert (entry.form.rows[0][:3], entry.form.figures[0]) == (("0–2", "", "40.5"), "")
    assert entry.form.figures[1].startswith("4.2") and not entry.notes.refusal
    assert checked(entry.form).fault.field == "n"


@pytest.mark.parametrize(
    ("headings", "cells", "shown"),
    [
        (
            "Urban n (%)\tRural n (%)",
            ["100 (40.0)\t50 (25.0)", "75 (30.0)\t8O (40.0)"],
            "8O (40.0)",
        ),
        ("Urban\tRural", ["100\t50", "75\t8O"], "8O"),
        (
            "Urban n\tUrban %\tRural n\tRural %",
            ["100\t40.0\t50\t25.0", "75\t30.0\t800\t40.0"],
            "800",
        ),
        ("Urban\tRural\tTotal", ["100\t50\t150", "75\t800\t155"], "800"),
    ],
)
def test_a_group_with_a_mistyped_count_is_offered_with_its_row(headings, cells, shown, write):
    last = {"(%)": "75 (30.0)\t70 (35.0)", "%": "75\t30.0\t70\t35.0", "Total": "75\t70\t145"}
    rows = [*cells, last.get(headings.split()[-1], "75\t70")]
    lines = [f"{label}\t{row}" for label, row in zip(("0-2", "3-5", "6+"), rows, strict=True)]
    listing = listing_of(write("t.txt", "\n".join([f"Years selling sex\t{headings}", *lines])))
    urban, rural = listing.entries[:2]
    assert (urban.form.group, rural.form.group, rural.form.rows[1][1]) == ("Urban", "Rural", shown)
    assert rural.notes.needs_a_check
    assert rural.notes.odd_row == 1 or checked(rural.form).fault.row == 3


def test_an_outcomes_figures_are_not_copied_into_the_grid(write):
    path = write("t.txt", "Years selling sex\tHIV+ n/N\n0-2\t8/80\n3-5\t15/60\n6+\t20/40\n")
    assert [row[1:3] for row in opened(path).form.rows] == [("", "")] * 3
    entry = listing_of(path, denominators="true").entries[0]
    assert [row[1] for row in entry.form.rows] == ["80", "60", "40"]
    assert [text for row in entry.notes.cells for text, is_marked in row if is_marked][1] == "8/80"


def test_the_marks_on_a_real_page_are_on_the_groups_own_column(survey_data):
    listing = listing_of(survey_data / "survey-pdfs/dhs-model-tables-14.pdf", page="6")
    women, men = (entry.notes.excerpts[0] for entry in listing.entries[:2])
    assert women["marks"][0] == men["marks"][0] and women["marks"][1][2] < men["marks"][1][0]
    picture = Image.open(io.BytesIO(listing.pictures[women["picture"]]))
    for left, top, right, bottom in women["marks"][1:] + men["marks"][1:]:
        assert picture.crop((left, top, right, bottom)).getextrema()[0] < 100  # ink within
        assert picture.crop((right + 3, top, right + 9, bottom)).getextrema()[0] > 200


def test_a_users_text_stays_text_in_the_grids_file():
    form = Form.of('=HYPERLINK("x")\n', "", [["+1", "5", "", "", ""]], [""] * 6, False)
    assert "\"'=HYPERLINK" in form.as_csv() and Form.of_csv(form.as_csv()) == form


@pytest.mark.parametrize("more", ["stratum,count,left\n0–2,5,1\n", "group,stratum\na,1\nb,1\n"])
def test_a_file_that_holds_more_than_a_grid_is_not_shown_as_one(more):
    assert Form.of_csv(more) is None
