import re
import shlex

import numpy as np
import pytest
from arviz_stats.base import array_stats
from messages import said

import jagswrap
from jagswrap.sampling.diagnostics import describe

SHORT = ("--chains", 2, "--iterations", 300, "--adapt", 200)


def test_the_papers_opening_gives_a_command_that_runs(command, root, tmp_path):
    (tmp_path / "my tables").mkdir()
    (tmp_path / "my tables/a.csv").write_bytes((root / "data/examples/years.csv").read_bytes())
    first = command("duration", "my tables/a.csv", "--unit", "months", "--no-report", *SHORT)
    assert first.stdout.splitlines()[0].endswith("by the paper's method")
    assert not list(tmp_path.rglob("*.png")) and not list(tmp_path.rglob("*.html"))
    assert jagswrap.load("results/duration-a").posteriors

    second = command(
        *shlex.split(re.search("jagswrap (duration .*)", first.stdout)[1]), "--json", *SHORT
    )
    assert [(row["case"], row["quantity"]) for row in second.json["headline"]] == [
        ("combined", "duration"),
        ("combined", "turnover"),
        ("empirical", "duration"),
        ("empirical", "matched_exit_rate"),
        ("combined", "matched_exit_rate"),
    ]
    assert second.rows["combined", "duration"]["estimate"] < 1  # the unit was carried over
    page = (tmp_path / "results/duration-a-calibrated/report.html").read_text()
    text = re.sub(r"(?s)<style>.*</style>|<pre.*?</pre>|<[^>]+>", " ", page)
    assert not re.findall(r"`|\w_\w", re.sub(r"\(\w+\)", "", text))  # but for keys in brackets
    assert page.index("<table") < page.index('class="warning"') < page.index("<details")


@pytest.mark.parametrize("chosen", [(), ("--edges", "paper"), ("--edges", "rounded")])
def test_the_openings_command_keeps_only_a_chosen_reading_of_the_edges(command, root, chosen):
    fit = command("duration", root / "data/examples/years.csv", *chosen, "--no-report", *SHORT)
    words = shlex.split(re.search("jagswrap (duration .*)", fit.stdout)[1])
    assert words[2:] == [*chosen, "--method", "calibrated"]


def test_examples_never_replace_a_users_file(command, tmp_path):
    command("examples")
    command("examples")
    (tmp_path / "years.csv").write_text("mine")
    (tmp_path / "clients.csv").unlink()
    assert said(command("examples", status=2), "api.not-the-sample").path.name == "years.csv"
    assert (tmp_path / "years.csv").read_text() == "mine"
    assert not (tmp_path / "clients.csv").exists()


@pytest.mark.parametrize("digits", [0, 9])
def test_diagnostics_are_arvizs_own(digits):
    draws = np.random.default_rng(1).normal(size=(3, 501)).cumsum(axis=1).round(digits)
    found = describe(draws)
    assert [found["ess"], found["rhat"]] == pytest.approx(
        [float(array_stats.ess(draws)), float(array_stats.rhat(draws))]
    )
