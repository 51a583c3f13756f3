"""The model that is shown is the one that runs, and the methods state its priors."""

import re
from dataclasses import replace

import numpy as np
import pytest
from messages import refused
from methods_text import supplement_of
from scipy import stats

import jagswrap
from jagswrap.api.result import findings_of
from jagswrap.core.resources import MODELS
from jagswrap.methods.calibrated.model_files import shipped_files
from jagswrap.sampling.runner import Sampler

pytestmark = pytest.mark.filterwarnings("ignore::jagswrap.JagswrapWarning")

YEARS = {"0-2 years": 115, "3-5 years": 96, "6-10 years": 61, "11+ years": 28}
COUNTS = {"0": 40, "1": 180, "2": 30, "3-14": 45, "15+": 5}
TINY = {"method": "calibrated", "chains": 1, "iterations": 30, "adapt": 20}
EVERY_PRIOR = [
    (f"{path.parent.name}/{path.stem}", statement)
    for path in sorted(MODELS.glob("parts/[dp][uia]*/*.jags"))  # all but pool and the likelihood
    for statement in re.findall(r"\w+ ~ d.*", path.read_text("utf-8"))
]


def methods_of(result):
    return supplement_of(findings_of(result))


def fit_with(part):
    if part.startswith("partners"):
        return jagswrap.fit_partners(COUNTS, recall="1y", duration="6m", **TINY)
    further = {"delay": "gradual", "stopped": "45%"} if part.startswith("duration/prior") else {}
    return jagswrap.fit_duration(YEARS, edges="completed", **further, **TINY)


@pytest.mark.parametrize(("part", "statement"), EVERY_PRIOR)
def test_narrowing_any_prior_changes_the_fit_and_the_methods(part, statement, edit_model):
    start, number, end = re.fullmatch(r"(.*[ /])([\d.]+)((?:\^2)?\))", statement).groups()
    tenth = f"{float(number) / 10:.4g}"
    edit_model(part, statement, f"{start}{tenth}{end}")
    result = fit_with(part)
    assert re.search(rf"(SD|of|to|/|,) {tenth}(?!\d)", methods_of(result))
    findings, node = findings_of(result), statement.split()[0]
    edited = [case for case, run in findings.runs.items() if f"{tenth}{end}" in run.job.model]
    assert edited
    for case in edited:
        assert findings.posteriors[case][node].std() < 2 * float(tenth)


def test_a_narrower_prior_narrows_the_estimate(edit_model):
    def width():
        rows = jagswrap.fit_duration(YEARS, **TINY | {"iterations": 1000, "adapt": 200}).summary()
        row = rows.set_index(["case", "quantity"]).loc["gamma", "duration"]
        return row["upper"] - row["lower"]

    before = width()
    edit_model("distributions/gamma", "1 / 0.5^2", "400")
    assert width() < 0.6 * before


@pytest.mark.parametrize(
    ("old", "new", "stated"),
    [
        (
            "1 / 0.5^2",
            "400",
            "Gamma | Coefficient of variation | Lognormal, with median 1 and log-scale SD 0.05\n",
        ),
        (
            "dnorm(0,",
            "dnorm(log(2),",
            "Gamma | Coefficient of variation | Lognormal, with median 2 and log-scale SD 0.5\n",
        ),
        (
            "exp(log_cv)",
            "exp(0.1 * log_cv)",
            "Gamma | As written in JAGS | log_cv ~ dnorm(0, 1 / 0.5^2); cv <- exp(0.1 * log_cv)\n",
        ),
        (
            "log_cv ~ dnorm(0, 1 / 0.5^2)\ncv <- exp(log_cv)",
            "cv ~ dgamma(4,\n  4)",
            "| cv ~ dgamma(4, 4)",
        ),
    ],
)
def test_a_prior_is_put_in_words_or_else_quoted(old, new, stated, edit_model):
    edit_model("distributions/gamma", old, new)
    text = methods_of(fit_with("distributions/gamma"))
    assert stated in text
    assert "Gamma and lognormal" not in text
    assert (
        "Lognormal | Coefficient of variation | Lognormal, with median 1 and log-scale SD 0.5\n"
        in text
    )


@pytest.mark.parametrize("prior", ["dweib(1, 1)", "dnorm(0, -4)", "dnorm(log_typical, 1)"])
def test_a_prior_with_no_known_density_is_refused(prior, edit_model):
    edit_model("distributions/gamma", "dnorm(0, 1 / 0.5^2)", prior)
    with refused("calibrated.unknown-prior", statement=f"log_cv ~ {prior}"):
        fit_with("distributions/gamma")


def test_a_saved_result_keeps_the_priors_that_it_ran_with(edit_model, root, tmp_path):
    fit_with("distributions/weibull").save(tmp_path / "fit.nc")
    edit_model("distributions/weibull", "0.543", "0.0543")
    for path in (tmp_path / "fit.nc", root / "tests/saved/format-3-calibrated.nc"):
        assert "log-scale SD 0.543\n" in methods_of(jagswrap.load(path))


def test_the_prior_is_the_one_that_the_manual_states():
    """With no data to speak of, the coefficient of variation keeps its lognormal prior."""
    job = findings_of(jagswrap.fit_duration(YEARS, **TINY | {"chains": 2})).runs["gamma"].job
    blind = replace(job, data=job.data | {"size": np.zeros(1)}, iterations=4000)
    draws = Sampler().run({"": blind})[""].posterior
    variation = (draws["sd"] / draws["duration"]).to_numpy()
    expected = stats.lognorm(0.5).ppf([0.025, 0.5, 0.975])
    assert np.quantile(variation, [0.025, 0.5, 0.975]) == pytest.approx(expected, rel=0.08)


def test_the_files_in_the_repository_are_whole_and_current(root):
    """If this fails, run `make models`."""
    found = {path.name: path.read_text("utf-8") for path in (root / "models/calibrated").iterdir()}
    assert found == dict(shipped_files())
    assert not [name for name, text in found.items() if re.search(r"#i[nf]|place\[|score\[", text)]
