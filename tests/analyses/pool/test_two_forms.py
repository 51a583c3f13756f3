"""The pooled model that runs, against the plain form that is shown."""

import re
from dataclasses import replace
from functools import partial

import numpy as np
import pytest
from examples import rscript
from messages import refused
from methods_text import supplement_of

import jagswrap
from jagswrap.api.result import findings_of
from jagswrap.core.schema import DURATION_DISTRIBUTIONS
from jagswrap.sampling.diagnostics import arviz
from jagswrap.sampling.runner import Sampler

REVIEW = """survey,study,year,region,n,mean,sd,median,IQR,table
A,x,2001,North,60,4.1,3.9,,,
B,x,2003,North,150,,,3,1-6,
C,y,2008,South,,4.6,4.2,3.5,1.6-6.3,full.csv
D,y,2012,South,,,,,,full.csv
E,z,2016,North,80,6.2,,4,2-9,
"""
MOST_ERRORS = 4  # of about 50 comparisons, one would fail by chance for 0.3% of seeds


def gaps_in_errors(plain, tuned):
    """How far apart two samples put the median and the 80% limits, in Monte Carlo errors."""
    for limit in np.quantile(np.append(plain, tuned), [0.1, 0.5, 0.9]):
        below = [(draws <= limit).astype(float) for draws in (plain, tuned)]
        variance = np.append(*below).var() * sum(1 / arviz().ess(b, method="mean") for b in below)
        yield abs(below[0].mean() - below[1].mean()) / np.sqrt(variance)


def largest_gaps(result, change=lambda text: text):
    findings = findings_of(result)
    jobs = {
        name: replace(run.job.plain, model=change(run.job.plain.model))
        for name, run in findings.runs.items()
    }
    tuned = findings.run_draws
    return {
        (name, quantity): max(gaps_in_errors(draws.to_numpy(), tuned[name][quantity].to_numpy()))
        for name, fit in Sampler().run(jobs).items()
        for quantity, draws in fit.posterior.items()
    }


@pytest.fixture
def pool(write):
    write("full.csv", "Years,n\n<2,90\n2 to <5,110\n5 to <10,70\n10+,30\n")
    brief = {"chains": 2, "adapt": 300, "iterations": 1500}
    return partial(jagswrap.pool, write("review.csv", REVIEW), trend=True, by="region", **brief)


@pytest.mark.parametrize("family", DURATION_DISTRIBUTIONS)
def test_they_have_the_same_posterior(pool, family):
    gaps = largest_gaps(pool(family=family))
    assert len(gaps) == 3
    assert {key: gap for key, gap in gaps.items() if not gap < MOST_ERRORS} == {}


def test_edited_priors_reach_both_forms_and_the_methods(pool, edit_model, tmp_path):
    edit_model("pool/priors-line", "log_trend ~ dnorm(0, 1 / 0.7^2)", "log_trend ~ dnorm(0, 400)")
    edit_model("pool/priors-spread", "0.7^2", "0.07^2")
    result = pool(family="exponential")
    assert max(largest_gaps(result).values()) < MOST_ERRORS
    in_one_form = largest_gaps(result, lambda text: text.replace("0.07^2", "0.7^2"))
    assert in_one_form["exponential", "spread"] > MOST_ERRORS

    result.report(tmp_path / "out")
    methods = supplement_of(findings_of(result))
    assert "decade | Normal, with mean 0 and SD 0.05\n" in methods
    assert "Half-normal, with scale 0.07\n" in methods
    job = findings_of(result).runs["exponential"].job
    assert {path.name: path.read_bytes() for path in tmp_path.glob("out/*.jags")} == {
        job.model_name: job.model.encode(),
        f"plain-{job.plain.model_name}": job.plain.model.encode(),
    }


def test_a_prior_that_the_tuned_form_cannot_follow_is_refused(pool, edit_model):
    edit_model("pool/priors-line", "log_trend ~ dnorm(0, 1 / 0.7^2)", "log_trend ~ dunif(0, 1)")
    with refused("pool.line-prior"):
        pool()


def test_the_export_runs_the_plain_form_first(pool, tmp_path):
    pool(family="exponential", iterations=1000).export(tmp_path / "r")
    plain, tuned = re.findall(r"(?m)^\S.*", rscript(tmp_path / "r/run.R"))
    assert plain.startswith("plain-exponential agrees with") and "is identical to" in tuned
    model = tmp_path / "r/plain-exponential/model.jags"
    model.write_text(model.read_text().replace("0.7^2", "0.1^2"))
    (tmp_path / "r/fits.txt").write_text("plain-exponential\n")
    assert "DIFFERS" in rscript(tmp_path / "r/run.R")
