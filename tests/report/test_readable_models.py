"""A report holds the models that ran, or for the paper's method the form that can be read."""

import re

import jagswrap
from jagswrap.api.result import findings_of
from jagswrap.core.resources import read_model


def test_the_report_and_the_export_hold_the_respondents_form(command, root, tmp_path):
    brief = ["--stage", "sampling", "--chains", 1, "--iterations", 30]
    for _ in range(2):  # a second run may replace the first one's files
        command("duration", root / "data/examples/years.csv", *brief, "--out", "o", "--export", "r")
    name, text = read_model("duration-sampling-respondents")
    assert (tmp_path / "o" / name).read_text() == (tmp_path / "r" / name).read_text() == text
    assert f'href="{name}"' in (tmp_path / "o" / "report.html").read_text()
    assert name in (tmp_path / "r" / "README-models.txt").read_text()


def test_the_report_and_the_export_hold_every_calibrated_model_that_ran(write, tmp_path):
    table = write("t.csv", "Years,Urban n,Rural n\n0-1,90,40\n2-4,105,56\n5+,105,104\nMedian,3,\n")
    brief = {"method": "calibrated", "chains": 1, "iterations": 30, "adapt": 20}
    result = jagswrap.fit_duration(table, growth="3%", **brief)
    result.report(tmp_path / "o")
    result.export(tmp_path / "r")
    jobs = [run.job for run in findings_of(result).runs.values()]
    ran = {(f"plain-{job.model_name}", job.model.encode()) for job in jobs}
    assert len(ran) == 10  # only one group has a median
    assert {(path.name, path.read_bytes()) for path in tmp_path.glob("o/*.jags")} == ran
    links = re.findall(r'href="([^#"]+)"', (tmp_path / "o/report.html").read_text("utf-8"))
    assert set(links) == {*dict(ran), "methods.txt", "supplement.docx"}
    assert {path.read_bytes() for path in tmp_path.glob("r/*/model.jags")} == set(
        dict(ran).values()
    )
