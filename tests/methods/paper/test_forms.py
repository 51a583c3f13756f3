"""The counts form against the paper's model as written."""

import dataclasses

import numpy as np
import pytest

from jagswrap.analyses.partners.paper import PRIOR_TOP
from jagswrap.analyses.replicate.knight_mishra import MODELS, studies
from jagswrap.methods.fitting import respondents
from jagswrap.sampling.diagnostics import describe
from jagswrap.sampling.runner import Sampler


def at_posterior_shapes(job, posterior):
    """With a hundred respondents, the model as written barely moves its gamma shape in 40,000
    iterations. So each chain starts at a shape from the posterior, with its own usual rate."""
    shapes = posterior["gamma_shape"].to_numpy()[:, -1:]
    inits = []
    for start, shape in zip(job.inits, shapes, strict=True):
        rate = np.minimum(shape * start["gamma_rate"] / start["gamma_shape"], PRIOR_TOP - 1)
        inits.append(start | {"gamma_shape": shape, "gamma_rate": rate})
    return dataclasses.replace(job, inits=inits)


def compare(name, iterations, settle_shape=False):
    fits = []
    for form, length in (("counts", 20_000), ("respondents", iterations)):
        (study,) = studies((name,), form).values()
        sampler = Sampler(chains=2, iterations=length)
        case, job = list(study.jobs(sampler).items())[-1]
        if settle_shape and form == "respondents":
            job = at_posterior_shapes(job, fits[0].posterior)
        fits.append(sampler.run({case: dataclasses.replace(job, burn_in=length // 10)})[case])
    node = "duration" if name.startswith("duration") else "monthly_rate"
    for pick in (lambda p: p[node] ** 2, lambda p: p["share"][..., 0], lambda p: p[node]):
        ours, theirs = (describe(pick(fit.posterior).to_numpy()) for fit in fits)
        error = np.hypot(ours["mcse"], theirs["mcse"])
        assert abs(ours["estimate"] - theirs["estimate"]) < 4 * error
    assert error < 0.05 * ours["estimate"]  # or agreement on the mean would say little


@pytest.mark.parametrize(
    "name", [pytest.param(n, marks=[pytest.mark.long] * ("interruption" in n)) for n in MODELS[:4]]
)
def test_forms_agree_with_ten_respondents(name, monkeypatch):
    monkeypatch.setattr(respondents, "RESPONDENTS", 10)
    compare(name, 30_000 if "interruption" in name else 20_000)


@pytest.mark.long
@pytest.mark.parametrize("name", MODELS)
def test_forms_agree_with_the_papers_hundred(name):
    compare(name, 40_000, settle_shape=name.startswith("partners"))


def test_counts_files_share_one_observation_model(root):
    """JAGS has no include, so the block is repeated and must not drift."""
    texts = [path.read_text() for path in (root / "models").glob("*-counts.jags")]
    assert len(texts) == 4
    assert len({text[text.index("  # Multinomial counts") :] for text in texts}) == 1
    assert len({text[text.index("data {") : text.index("by_size <-")] for text in texts}) == 1
