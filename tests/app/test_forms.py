"""A reading that passes through the grid, unedited, is the same reading."""

import tomllib
from pathlib import Path

import pytest

import jagswrap
from jagswrap.app import tasks
from jagswrap.app.form import Form, write_study
from jagswrap.app.messages import GRID
from jagswrap.app.replies import Source
from jagswrap.core.messages import message
from jagswrap.inputs.tables.reader import read_evidence


@pytest.fixture(autouse=True)
def in_a_scratch_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def opened(path, at=0):
    listing = tasks.list_variables(Source(str(path), path.name))
    return tasks.open_variable(listing, listing.entries[at])


def model_inputs(form, table, **narrowing):
    """All that a calibrated fit would take from the table, under a design effect."""
    try:
        reading = read_evidence(table, design_effect=2, to_fit=False, **narrowing)
    except jagswrap.InputError:
        return None
    one = next(one for one in reading.evidence if (one.group or "") == form.group)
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
        listing = tasks.list_variables(Source(str(path), path.name))
        for entry in listing.entries[:2]:
            if not (entry.reading and entry.reading["size"]):
                continue
            form = Form.of_reading(entry.reading, path.name, is_alone=False)
            if not (direct := model_inputs(form, path, variable=entry.variable)):
                continue
            Path("grid.csv").write_text(form.as_csv(), "utf-8")
            again = model_inputs(form, "grid.csv", unit=form.values["unit"] or None)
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
    assert [row[:3] for row in form.rows[::3]] == [["0-2", "100", "40"], ["Missing", "40", "15"]]
    excluded = message("tables.non-response", source="", row=5, label="Missing", shares={"": 0.125})
    assert tasks.check(form).messages.warnings[0] == GRID.say(excluded)


def test_a_summary_keeps_its_own_unit_and_last_digit(write):
    text = "Time selling sex\tn\n<1 year\t90\n1-2 years\t120\n3+ years\t90\nMean, months\t20.0\n"
    form = opened(write("t.tsv", text)).form
    assert form.values["mean"] == "20.0 months"
    assert tasks.check(form).messages.warnings == []


def test_a_recall_period_in_the_title_is_kept(write):
    form = opened(write("t.csv", "In the past 7 days\n\nClients,n\n0,10\n1-4,50\n5+,40\n")).form
    assert form.values["recall"] == "7 days"


def test_a_unit_that_is_assumed_is_warned_of_in_the_answer(write):
    form = opened(write("t.csv", "Duration of sex work,n\n0-5,60\n6-11,50\n12+,40\n")).form
    assert tasks.check(form).messages.warnings == [GRID.say(message("app.unit-assumed"))]
    assert GRID.say(message("duration.unit-assumed")) in tasks.fit(form).messages.warnings


def test_the_grid_has_the_figures_as_they_were_printed(root):
    rows = opened(root / "data/examples/report.pdf", at=1).form.rows
    assert rows[0] == ["0–1", "", "16.4", "9.8", "23"]  # though the percentages sum to 99.9


def test_percentages_without_a_sample_size_open_with_it_blank(write):
    form = opened(write("t.csv", "Years,%\n0-2,40.5\n3+,59.5\n")).form
    assert (form.rows[0][:3], form.values["n"]) == (["0-2", "", "40.5"], "")
    assert tasks.check(form).field == "n"


def test_a_users_text_stays_text_in_the_study(tmp_path):
    odd = '=HYPERLINK("x")\n[duration.more]'
    form = Form(odd, "", [["0", "5", "", "", ""]], {"kind": "partners", "recall": odd})
    names = write_study(tmp_path, [form, form, Form("CON", values=form.values)], title=odd)
    study = tomllib.loads((tmp_path / "study.toml").read_text("utf-8"))
    assert list(study) == ["title", "partners"] and list(study["partners"]) == names
    assert names == ["hyperlink", "hyperlink-2", "con-2"]
    assert study["partners"]["hyperlink"]["recall"] == odd
    assert "\"'=HYPERLINK" in (tmp_path / "hyperlink.csv").read_text("utf-8")
