"""A reading that passes through the grid, unedited, is the same reading."""

import tomllib

import pytest

from jagswrap.app import tasks
from jagswrap.app.form import Form, write_study
from jagswrap.app.replies import Source


@pytest.fixture(autouse=True)
def in_a_scratch_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def opened(path, at=0):
    listing = tasks.list_variables(Source(str(path), path.name))
    return tasks.open_variable(listing, listing.entries[at])


def test_every_case_survives_the_grid(cases):
    compared = 0
    for path in sorted([*cases.glob("tables/*"), *cases.glob("layouts/*")]):
        listing = tasks.list_variables(Source(str(path), path.name))
        for entry in listing.entries[:2]:
            if (read := entry.reading) and read["size"]:
                again = tasks.check(tasks.open_variable(listing, entry).form).table
                shares = [[one["share"] for one in table["strata"]] for table in (read, again)]
                assert shares[1] == pytest.approx(shares[0], abs=1e-5), path.name
                assert again["size"] == pytest.approx(read["size"], abs=0.5), path.name
                assert again["summaries"] == pytest.approx(read["summaries"], abs=1e-4), path.name
                compared += 1
    assert compared > 50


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
