"""These need R with rjags, and fail without it: `make setup-r` installs it."""

import dataclasses
import json

import pytest
import xarray as xr
from examples import QUICK, RATES, RATES_DATA, rscript
from messages import cautions, ids, said

import jagswrap
from jagswrap.analyses.crosscheck.fit import compare
from jagswrap.analyses.duration.calibrated import FAMILIES
from jagswrap.analyses.run.job import user_job
from jagswrap.analyses.run.options import SampleOptions
from jagswrap.core.schema import COUNT_DISTRIBUTIONS
from jagswrap.sampling.runner import Sampler

MATRIX = "model { for (i in 1:2) { for (j in 1:3) { b[i, j] ~ dnorm(m[i, j], 1) } } }"


def test_every_built_in_model_is_identical_in_both_engines(root):
    result = jagswrap.crosscheck(chains=1, adapt=100, iterations=200)
    table = result.tables["crosscheck"]
    models = set(table["model"])
    assert {path.name for path in (root / "models").glob("*.jags")} <= models
    by_kind = {"duration": FAMILIES, "pool": FAMILIES, "partners": COUNT_DISTRIBUTIONS}
    for stem in (f"{kind}-{name}" for kind, names in by_kind.items() for name in names):
        forms = {name.endswith("-tuned.jags") for name in models if name.startswith(stem)}
        assert forms == {stem.startswith("pool"), False}
    assert set(table["verdict"]) == {"identical"}
    assert result.passed


def test_rjags_returns_the_same_layout():
    data = {"m": [[1, 2, 3], [4, 5, 6]]}
    ours, theirs = (
        jagswrap.sample(MATRIX, data, "b", thin=2, engine=engine, **QUICK).posterior
        for engine in ("pyjags", "rjags")
    )
    xr.testing.assert_equal(ours, theirs)
    assert theirs.attrs["engine"] == "rjags"


def run(model, engine="pyjags", seed=1, version=None):
    sampler = Sampler(chains=2, iterations=2000, engine=engine, seed=seed)
    options = SampleOptions(model, RATES_DATA, "rate", burn_in=0)
    fits = sampler.run({"rates": user_job(options, sampler).job})
    if version:
        fits["rates"].run = dataclasses.replace(fits["rates"].run, jags_version=version)
    return fits


def test_a_changed_model_fails():
    changed = run(RATES.replace("dgamma(2, 1)", "dgamma(2, 1.0000001)"), "rjags", version="4.3.1")
    compared = compare(run(RATES, version="4.3.1"), changed)
    assert cautions(compared) == ["crosscheck.draw-differs"] and not compared.passed
    first = said(compared, "crosscheck.draw-differs")
    assert (first.name, first.draw, first.chain) == ("rate[1]", 1, 1)


def test_other_jags_versions_are_compared_within_monte_carlo_error():
    alike = compare(run(RATES), run(RATES, seed=2, version="4.2.0"))
    assert alike.passed
    assert "crosscheck.not-exact" in ids(alike) and not cautions(alike)
    changed = run(RATES.replace("dgamma(2, 1)", "dgamma(3, 1)"), version="4.2.0")
    assert not compare(run(RATES), changed).passed


def test_export_repeats_an_extended_fit_in_r(tmp_path):
    first = jagswrap.sample(RATES, RATES_DATA, "rate,spread,deviance", thin=2, **QUICK)
    folder = tmp_path / "a 'folder'"
    jagswrap.sample(extend=first, iterations=100).export(folder)
    assert "is identical to" in rscript(folder / "run.R")
    data = folder / "data.R"
    data.write_text(data.read_text().replace("10", "11", 1))
    assert "DIFFERS" in rscript("run.R", cwd=folder)


def test_export_repeats_several_built_in_fits(tmp_path):
    jagswrap.replicate("duration", iterations=200, adapt=100).export(tmp_path)
    assert rscript(tmp_path / "run.R").count("is identical to") == 3


def test_coda_reads_saved_draws(tmp_path):
    result = jagswrap.sample(MATRIX, {"m": [[1, 2, 3], [4, 5, 6]]}, "b", thin=2, **QUICK)
    result.save(tmp_path / "draws.rds")
    code = """library(coda); x <- readRDS("draws.rds"); invisible(gelman.diag(x))
        cat(is.mcmc.list(x), nchain(x), niter(x), thin(x), summary(x)$statistics["b[1,2]", 1])"""
    *shape, mean = rscript("-e", code.replace("\n", ";"), cwd=tmp_path).split()
    assert shape == ["TRUE", "2", "250", "2"]
    assert float(mean) == pytest.approx(float(result.posterior["b"][..., 0, 1].mean()), rel=1e-6)


def test_commands_crosscheck_and_doctor(command, write, monkeypatch):
    write("rates.jags", RATES)
    write("data.json", json.dumps(RATES_DATA))
    arguments = ["crosscheck", "rates.jags", "--data", "data.json", "--monitor", "rate,spread"]
    assert "identical" in command(*arguments).stdout
    assert command("doctor", "--json").json["warnings"] == []

    monkeypatch.delenv("R_HOME", raising=False)
    monkeypatch.setenv("PATH", "")
    error = command(*arguments, status=2).error
    assert error.id == "sampling.cannot-start"
    assert [one.name for one in error.named("command")] == ["doctor"]
    assert "missing  fix: " in command("doctor").stdout
