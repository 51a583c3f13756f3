import json
import threading
import time

import numpy as np
import pytest
import xarray as xr
from examples import QUICK, RATES, RATES_DATA
from messages import cautions, refused, said
from scipy import stats

import jagswrap
from jagswrap.sampling import runner


def fit(monitor="rate", **options):
    return jagswrap.sample(RATES, RATES_DATA, monitor, **QUICK | options)


def test_posterior_is_the_conjugate_one():
    rows = fit(iterations=20_000).summary().set_index("quantity")
    exact = {"rate[1]": (5, 2.1), "rate[2]": (12, 3), "rate[3]": (2, 1)}
    for name, (shape, rate) in exact.items():
        truth, row = stats.gamma(shape, scale=1 / rate), rows.loc[name]
        assert abs(row["estimate"] - truth.mean()) < 4 * row["mcse"]
        assert row["upper"] == pytest.approx(truth.ppf(0.975), rel=0.03)


def test_chains_differ_and_thinning_picks_from_the_same_stream():
    whole, thinned = fit().posterior["rate"], fit(thin=5).posterior["rate"]
    assert not np.array_equal(whole[0], whole[1])
    assert np.array_equal(thinned, whole[:, ::5])


def test_burn_in_discards_the_first_draws():
    whole = fit("spread", burn_in=0).posterior["spread"]
    later = fit("spread", burn_in=200, iterations=300).posterior["spread"]
    assert np.array_equal(later, whole[:, 200:])


def test_labels_single_elements_modules_and_deviance():
    result = fit("rate[2:3],deviance", dims={"rate": "site"}, coords={"site": list("abc")})
    assert list(result.summary()["quantity"]) == ["rate[2]", "rate[3]", "deviance"]
    assert result.posterior["rate"].sel(site="b").mean() == pytest.approx(4, rel=0.1)
    assert fit(modules="glm").settings["modules"] == ["glm"]


def test_a_poor_fit_and_unused_data_warn():
    with pytest.warns(jagswrap.JagswrapWarning) as caught:
        poor = jagswrap.sample(RATES, RATES_DATA | {"yaers": 1}, "rate", chains=2, iterations=20)
    assert vars(said(poor, "sampling.unused")) == {"names": ["yaers"], "is_data": True}
    assert [str(warning.message) for warning in caught] == poor.warnings
    assert "`iterations`" in " ".join(poor.warnings)


def test_a_saved_fit_extends(tmp_path):
    first = fit("rate,spread", dims={"rate": "site"})
    first.save(tmp_path / "first.nc")
    longer = jagswrap.sample(extend=tmp_path / "first.nc", iterations=300).posterior
    assert longer.sizes == {"chain": 2, "draw": 800, "site": 3}
    xr.testing.assert_equal(longer.isel(draw=slice(500)), first.posterior)
    assert not np.isin(longer["rate"][:, 500:], first.posterior["rate"]).any()
    with refused("run.extend-keeps", name="thin"):
        jagswrap.sample(extend=first, thin=2)


@pytest.mark.parametrize("version", [1, 2])
def test_a_fit_in_an_earlier_format_extends(version, root):
    earlier = jagswrap.load(root / f"tests/saved/format-{version}-run.nc")
    longer = jagswrap.sample(extend=earlier, iterations=100).settings
    assert longer["iterations"] == earlier.settings["iterations"] + 100
    for name in ("seed", "chains", "adapt", "burn_in", "thin", "modules"):
        assert longer[name] == earlier.settings[name]


def test_until_ess_meets_its_target_or_says_so():
    met = fit("spread", until_ess=3000)
    assert met.summary()["ess"].min() >= 3000
    assert met.warnings == []
    assert cautions(fit("spread", until_ess=1e10, max_time=1))[0] == "sampling.target-not-met"


def test_too_many_draws_are_refused_with_a_thin_that_fits(monkeypatch):
    monkeypatch.setattr(runner, "free_memory", lambda: 1e6)
    with refused("sampling.too-large") as refusal:
        fit(iterations=50_000)
    thin = said(refusal.value, "sampling.too-large").thin
    assert fit(iterations=50_000, thin=thin).posterior.sizes["draw"] >= 50_000 / thin


@pytest.mark.parametrize("engine", ["pyjags", "rjags"])
@pytest.mark.parametrize(
    ("model", "data", "expected"),
    [
        (
            "model {\n x ~ dnorm(0, 1\n y ~ dnorm(x, 1)\n}",
            {},
            {"syntax": {}, "in-model": {"line": 3, "code": "y ~ dnorm(x, 1)"}},
        ),
        (
            "model {\n x ~ dnorm(mean, 1)\n}",
            {},
            {"unknown-variable": {"name": "mean"}, "in-model": {"line": 2}},
        ),
        ("model { x ~ dexp(1)\n y ~ dpois(x) }", {"y": -2}, {"all-nan": {"node": "x"}}),
        (
            "model { x ~ dunif(0, 1)\n y ~ dpois(x) }",
            {"y": -2},
            {"node": {"node": "y", "datum": -2}, "impossible-value": {}},
        ),
        (
            "model { x ~ dbeta(.001, .001)\n y ~ dnorm(x, 1) }",
            {"y": 0},
            {"node": {"node": "x"}, "infinite-density": {}},
        ),
        ("model { xx ~ dnorm(0, 1) }", {}, {"no-variable": {"name": "x", "close": "xx"}}),
    ],
    ids=["syntax", "unknown", "undefined", "inconsistent", "slicer", "monitor"],
)
def test_jags_errors_name_the_place_and_the_cause(model, data, expected, engine):
    with pytest.raises(jagswrap.JagswrapError) as error:
        jagswrap.sample(model, data, "x", chains=1, engine=engine)
    for id, values in expected.items():
        assert values.items() <= vars(said(error.value, f"sampling.{id}")).items()


def test_works_from_a_thread():
    results = []
    thread = threading.Thread(target=lambda: results.append(fit()))
    thread.start()
    thread.join()
    xr.testing.assert_identical(results[0].posterior, fit().posterior)


def test_dask_gives_the_same_draws():
    from distributed import Client, LocalCluster

    options = {"n_workers": 1, "threads_per_worker": 2, "dashboard_address": None}
    with LocalCluster(**options, host="127.0.0.1") as cluster, Client(cluster) as client:
        remote = [fit(executor=client), fit(scheduler=cluster.scheduler_address)]
        with refused("sampling.no-variable", name="rte", close="rate"):
            fit("rte", executor=client)
        time.sleep(0.1)
    for result in remote:
        xr.testing.assert_identical(result.posterior, fit().posterior)


def test_command_names_elements_as_jags_does(command, write, tmp_path):
    write("rates.jags", RATES)
    write("data.json", json.dumps(RATES_DATA))
    options = ["--monitor", "rate", "--iterations", 500, "--json", "--draws", "draws.csv"]
    done = command("run", "rates.jags", "--data", "data.json", *options)
    assert list(done.rows) == [("rates", f"rate[{i}]") for i in (1, 2, 3)]
    assert (tmp_path / "results/run-rates/traces.png").exists()
    assert len((tmp_path / "draws.csv").read_text().splitlines()) == 1 + 4 * 500
