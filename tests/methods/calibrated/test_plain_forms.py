"""Each tuned model against its plain form, which was written from the priors and the likelihood."""

import re
from dataclasses import replace

import numpy as np
import pytest
from examples import rscript
from scipy import stats

import jagswrap
from jagswrap.api.result import findings_of
from jagswrap.methods.calibrated.model_files import shipped_plain_files
from jagswrap.sampling.diagnostics import arviz
from jagswrap.sampling.runner import Sampler

YEARS = {"0-2 years": 115, "3-5 years": 96, "6-10 years": 61, "11+ years": 28}
COUNTS = {"0": 40, "1": 180, "2": 30, "3-14": 45, "15+": 5}
CALIBRATED = {"method": "calibrated", "chains": 2, "iterations": 4000, "adapt": 500}
PARTNERS = {"recall": "1y", "duration": "6m", **CALIBRATED, "iterations": 2500}
REVIEW = """survey,study,year,region,n,mean,sd,median,IQR,table
A,x,2001,North,60,4.1,3.9,,,
B,x,2003,North,150,,,3,1-6,
C,y,2008,South,,4.6,4.2,3.5,1.6-6.3,full.csv
D,y,2012,South,,,,,,full.csv
E,z,2016,North,80,6.2,,4,2-9,
"""
MOST_ERRORS = 4  # of about 300 comparisons, one would fail by chance for 2% of seeds


def gaps_in_errors(plain, tuned):
    """How far apart two samples put the median and the 80% limits, in Monte Carlo errors."""
    if np.allclose([plain, tuned], plain.flat[0], rtol=1e-9):  # such as a gap that was given
        yield 0
        return
    for limit in np.quantile(np.append(plain, tuned), [0.1, 0.5, 0.9]):
        below = [(draws <= limit).astype(float) for draws in (plain, tuned)]
        variance = np.append(*below).var() * sum(1 / arviz().ess(b, method="mean") for b in below)
        yield abs(below[0].mean() - below[1].mean()) / np.sqrt(variance)


def largest_gaps(result, only=None, change=lambda text: text):
    findings = findings_of(result)
    jobs = {
        name: replace(run.job.plain, model=change(run.job.plain.model))
        for name, run in findings.runs.items()
        if only is None or name in only
    }
    tuned = findings.posteriors | findings.run_draws
    return {
        (name, quantity): max(gaps_in_errors(draws.to_numpy(), tuned[name][quantity].to_numpy()))
        for name, fit in Sampler().run(jobs).items()
        for quantity, draws in fit.posterior.items()
    }


def assert_agree(result, only=None):
    gaps = largest_gaps(result, only)
    assert len(gaps) >= 2
    assert {key: gap for key, gap in gaps.items() if not gap < MOST_ERRORS} == {}


def test_durations_from_a_table_and_that_a_changed_prior_would_show():
    result = jagswrap.fit_duration(YEARS, **CALIBRATED)
    assert_agree(result)
    narrower = largest_gaps(result, ["gamma"], lambda text: text.replace("0.5^2", "0.35^2"))
    assert max(narrower.values()) > MOST_ERRORS


def test_durations_from_summaries():
    summaries = {"mean": "5.2", "sd": "4.5", "median": "4", "quartiles": "2,8", "n": 120}
    assert_agree(jagswrap.fit_duration(**summaries, **CALIBRATED | {"iterations": 2000}))


@pytest.mark.parametrize(
    "assumed",
    [
        {"growth": "-3%", "delay": "3 months", "mean": "4.6"},
        pytest.param({"delay": "gradual", "stopped": "45%", "median": "4"}, marks=pytest.mark.long),
        {"stopped": "30%", "gap": "1 year"},
        pytest.param(
            {"eligible": "12 months", "stopped": "30%", "mean": "4.6"}, marks=pytest.mark.long
        ),
    ],
    ids=lambda assumed: "-".join(assumed),
)
def test_durations_under_each_further_assumption(assumed):
    """The assumptions are the same text for every distribution."""
    result = jagswrap.fit_duration(YEARS, **assumed, **CALIBRATED | {"iterations": 1500})
    assert_agree(result, ["gamma"])


@pytest.mark.parametrize("summaries", [{}, {"mean": "2.2", "sd": "3.4", "median": "1"}], ids=len)
def test_partner_counts(summaries):
    assert_agree(jagswrap.fit_partners(COUNTS, **summaries, **PARTNERS))


@pytest.mark.long
def test_pooled_surveys(write):
    write("full.csv", "Years,n\n<2,90\n2 to <5,110\n5 to <10,70\n10+,30\n")
    path = write("review.csv", REVIEW)
    assert_agree(jagswrap.pool(path, trend=True, by="region", chains=2, iterations=1500))


def test_the_plain_prior_is_the_one_that_the_manual_states():
    """With no data to speak of, the coefficient of variation keeps its lognormal prior."""
    job = findings_of(jagswrap.fit_duration(YEARS, **CALIBRATED | {"iterations": 10})).runs["gamma"]
    plain = job.job.plain
    blind = replace(plain, data=plain.data | {"size": np.zeros(1)}, iterations=4000)
    draws = Sampler().run({"": blind})[""].posterior
    variation = (draws["sd"] / draws["duration"]).to_numpy()
    expected = stats.lognorm(0.5).ppf([0.025, 0.5, 0.975])
    assert np.quantile(variation, [0.025, 0.5, 0.975]) == pytest.approx(expected, rel=0.08)


def test_the_files_in_the_repository_are_whole_and_current(root):
    """If this fails, run `make models`."""
    found = {path.name: path.read_text("utf-8") for path in (root / "models/calibrated").iterdir()}
    assert found == dict(shipped_plain_files())
    assert not [
        name for name, text in found.items() if re.search(r"#include|place\[|score\[", text)
    ]


def test_the_report_links_to_them_and_the_export_runs_them_first(tmp_path, root):
    result = jagswrap.fit_duration(YEARS, **CALIBRATED | {"iterations": 1000})
    result.report(tmp_path)
    links = re.findall(r'href="([^#"]+)"', (tmp_path / "report.html").read_text("utf-8"))
    assert len(links) == 5
    for link in links:
        shipped = root / "models/calibrated" / link.removeprefix("plain-")
        assert (tmp_path / link).read_text("utf-8") == shipped.read_text("utf-8")

    jagswrap.load(tmp_path).export(tmp_path / "r")
    verdicts = re.findall(r"(?m)^\S.*", rscript(tmp_path / "r/run.R"))
    assert all(re.match("plain-.* agrees with", line) for line in verdicts[:5])
    assert all("is identical to" in line for line in verdicts[5:]) and len(verdicts) == 10
    model = tmp_path / "r/plain-gamma/model.jags"
    model.write_text(model.read_text().replace("0.5^2", "0.1^2"))
    (tmp_path / "r/fits.txt").write_text("plain-gamma\n")
    assert "DIFFERS" in rscript(tmp_path / "r/run.R")
