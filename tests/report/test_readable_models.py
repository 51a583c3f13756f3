"""The paper's method runs a fast form, and points to the one that can be read."""

from jagswrap.core.resources import read_model


def test_the_report_and_the_export_hold_the_respondents_form(command, root, tmp_path):
    brief = ["--stage", "sampling", "--chains", 1, "--iterations", 30]
    for _ in range(2):  # a second run may replace the first one's files
        command("duration", root / "data/examples/years.csv", *brief, "--out", "o", "--export", "r")
    name, text = read_model("duration-sampling-respondents")
    assert (tmp_path / "o" / name).read_text() == (tmp_path / "r" / name).read_text() == text
    assert f'href="{name}"' in (tmp_path / "o" / "report.html").read_text()
    assert name in (tmp_path / "r" / "README-models.txt").read_text()
