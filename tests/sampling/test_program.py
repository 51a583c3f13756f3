"""JAGS's own program against pyjags and rjags. `make setup-r` installs it."""

import shutil

import numpy as np
import pytest
import xarray as xr
from examples import QUICK, RATES, RATES_DATA, rscript
from messages import cautions, ids, refused, said

import jagswrap
from jagswrap.analyses.crosscheck.fit import compare
from jagswrap.analyses.run.job import user_job
from jagswrap.analyses.run.options import SampleOptions
from jagswrap.sampling.engines.installation import untested
from jagswrap.sampling.engines.program_files import read_values
from jagswrap.sampling.engines.variables import variables_in
from jagswrap.sampling.runner import Sampler

# `type` and `by` are also words of the program's commands.
AWKWARD = """model { /* system ls */
  for (i in 1:n) {
    y[i] ~ dnorm(type, by) T(low, )
    for (j in 1:2) { z[i, j] <- y[i] * j + 1e3 * type }
  }
  gap[2] <- type  # its first element is undefined
  type ~ dnorm(0, 0.01); by ~ dgamma(1, 1)
}"""
AWKWARD_DATA = {"y": [1 / 3, 2.5e10**-1, None, 2], "n": 4, "low": -np.inf}


def in_both(*arguments, **options):
    return [jagswrap.sample(*arguments, engine=e, **QUICK | options) for e in ("jags", "pyjags")]


def test_every_built_in_model_equals_rjags_to_six_digits():
    result = jagswrap.crosscheck(engine="jags", chains=1, adapt=50, iterations=100)
    assert set(result.tables["crosscheck"]["verdict"]) == {"equal to six digits"}
    assert "JAGS's own program and rjags agree" in repr(result)


def test_a_difference_in_the_sixth_digit_fails():
    def run(model, engine):
        sampler = Sampler(engine=engine, **QUICK)
        options = SampleOptions(model, RATES_DATA, "rate", burn_in=0)
        return sampler.run({"rates": user_job(options, sampler).job})

    changed = run(RATES.replace("dgamma(2, 1)", "dgamma(2, 1.00002)"), "pyjags")
    compared = compare(run(RATES, "jags"), changed)
    assert said(compared, "crosscheck.draw-differs").name == "rate[1]" and not compared.passed


@pytest.mark.parametrize(
    "options",
    [
        {"monitor": "type,by,z,gap,y"},
        {"monitor": "z[2:3,1],by", "thin": 7, "burn_in": 13, "adapt": 0},
        {"monitor": "by", "adapt": 3, "burn_in": 0, "modules": "glm"},
    ],
)
def test_draws_and_warnings_are_those_of_pyjags(options):
    ours, theirs = in_both(AWKWARD, AWKWARD_DATA, **options)
    xr.testing.assert_allclose(ours.posterior, theirs.posterior, rtol=5.1e-6, atol=0)
    assert ours.warnings == theirs.warnings


def test_dic_is_that_of_pyjags():
    ours, theirs = in_both(RATES, RATES_DATA, "rate", dic=True)
    assert list(ours.summary()["quantity"])[-2:] == ["pD", "DIC"]
    np.testing.assert_allclose(ours.summary()["estimate"], theirs.summary()["estimate"], rtol=1e-3)


def test_an_extension_goes_on_from_the_saved_state_and_r_repeats_it(tmp_path):
    firsts = in_both(RATES, RATES_DATA, "rate")
    ours, theirs = (jagswrap.sample(extend=first, iterations=200) for first in firsts)
    assert ours.settings["engine"] == "jags"
    xr.testing.assert_allclose(ours.posterior, theirs.posterior, rtol=1e-4)
    ours.export(tmp_path)
    assert "DIFFERS" not in rscript(tmp_path / "run.R")
    firsts[0].export(tmp_path)
    assert "to the six digits" in rscript(tmp_path / "run.R")


@pytest.mark.parametrize(
    "fault",
    [
        {"data": AWKWARD_DATA | {"n": 7}},
        {"data": {"y": [1]}},
        {"inits": {"by": -3}},
        {"inits": {".RNG.name": 'none"\nsystem touch made'}},
        {"modules": "absent"},
        {"monitor": "tpe"},
        {"monitor": "z[9,1]"},
        {"model": "model { by ~ dnorm(0, 1)\n y <- }"},
        {"model": "model { x ~ dnorm(0, 1); by ~ dnorm(0, x + 2) }"},
        {"model": "model { by ~ dnorm(0, 1) }", "monitor": "deviance", "modules": "dic"},
    ],
)
def test_errors_are_those_of_pyjags(fault):
    errors = []
    for engine in ("jags", "pyjags"):
        given = {"model": AWKWARD, "data": AWKWARD_DATA, "monitor": "by"} | fault
        with pytest.raises(jagswrap.JagswrapError) as error:
            jagswrap.sample(**given, engine=engine, chains=1)
        errors.append((error.type, ids(error.value), str(error.value)))
    assert errors[0] == errors[1]


def test_variables_are_told_from_counters_functions_and_numbers():
    model = "var v[2]; data {T <- 1e3} model {for (i in 1:T) {x[i] ~ dflat}\n y <- f(i) %*% .5E+2}"
    assert variables_in(model) == ["v", "T", "x", "y", "i"]


def test_rounding_that_is_coarse_against_the_spread_is_warned_of():
    ours, theirs = in_both(
        "model { year ~ dnorm(2000000, 1); fine ~ dnorm(0, 1) }", None, "year,fine"
    )
    assert said(ours, "sampling.coarse-digits").names == ["year"]
    assert cautions(ours) == ["sampling.coarse-digits"] and not theirs.warnings


def test_a_state_that_rounding_spoils_is_not_blamed_on_the_data():
    model, data = "model { p ~ dbeta(1, 1)\n k ~ dbin(p, n) }", {"k": 1e9 - 1, "n": 1e9}
    first = jagswrap.sample(model, data, "p", chains=1, iterations=100, engine="jags")
    with refused("sampling.node", jagswrap.JagswrapError, datum=999999999) as error:
        jagswrap.sample(extend=first, iterations=100)
    assert "sampling.rounded-state" in ids(error.value)


def test_a_large_table_gets_the_weights_of_pyjags():
    table = {"years": ["0-2", "3-5", "6-10", "11+"], "count": [383_000, 321_000, 202_000, 94_000]}
    ours, theirs = (
        jagswrap.fit_duration(table, method="calibrated", engine=engine, **QUICK).tables["families"]
        for engine in ("jags", "pyjags")
    )
    np.testing.assert_allclose(ours["weight"], theirs["weight"], atol=0.002)


@pytest.fixture
def stand_in(write, monkeypatch):
    """Put a shell script in the place of JAGS."""

    def stand_in(script):
        (path := write("jags", f"#!/bin/sh\n{script}\n")).chmod(0o755)
        monkeypatch.setenv("JAGS_HOME", str(path.parent))

    return stand_in


def test_jags_5_is_warned_of(stand_in, command):
    stand_in(
        f'{shutil.which("jags")} "$@" | sed "s/Welcome to JAGS 4[.0-9]*/Welcome to JAGS 5.0.0/"'
    )
    result = jagswrap.sample(RATES, RATES_DATA, "rate", engine="jags", **QUICK)
    assert said(result, "sampling.untested").version == "5.0.0"
    assert cautions(result)[0] == "sampling.untested"
    assert untested("5.0.0").text() in command("doctor").stdout


@pytest.mark.parametrize("word", [".Dim", "dim"])
def test_a_state_keeps_its_shape_in_jags_4_and_5(word, write):
    path = write("state.txt", f"`dim` <- \nstructure(c(1,2,3,NA,5,6), {word} = c(2L,3L))\n")
    np.testing.assert_array_equal(read_values(path)["dim"], [[1, 3, 5], [2, np.nan, 6]])


def test_a_variable_may_be_named_like_a_keyword_of_jags_5(stand_in):
    names = ["stat", "summary", "nrep", "nthreads", "nodenames"]
    refuse = f"grep -E 'monitor ({'|'.join(names)}),' commands.txt && echo syntax error && exit 1"
    stand_in(f'{refuse}\n{shutil.which("jags")} "$@"')
    model = "model {" + "".join(f"{name} ~ dnorm(0, 1)\n" for name in names) + "}"
    result = jagswrap.sample(model, None, ",".join(names), engine="jags", **QUICK)
    assert set(result.posterior.data_vars) == set(names)


@pytest.mark.parametrize(("script", "status"), [("echo Hello", 0), ("kill -9 $$", -9)])
def test_a_program_that_does_not_work_is_explained(script, status, stand_in):
    stand_in(script)
    with refused("sampling.not-jags", jagswrap.MissingToolError, status=status):
        jagswrap.sample(RATES, RATES_DATA, "rate", engine="jags")
