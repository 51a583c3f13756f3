"""Models and data files as users bring them, each with its right value."""

import shutil

import arviz
import numpy as np
import pytest
import xarray as xr
from examples import QUICK, rscript
from messages import ids, refused, said
from scipy import stats

import jagswrap

NORMAL = """model {
  for (i in 1:length(y)) {
    y[i] ~ dnorm(mu, 1)
    loglik[i] <- logdensity.norm(y[i], mu, 1)
    again[i] ~ dnorm(mu, 1)
  }
  mu ~ dnorm(0, 0.01)
}"""
Y = np.random.default_rng(1).normal(size=12)


@pytest.fixture
def run(cases, command, tmp_path):
    def run(folder, *options, status=0):
        shutil.copytree(cases / "models" / folder, tmp_path, dirs_exist_ok=True)
        if (tmp_path / "make.R").exists():
            rscript("make.R", cwd=tmp_path)
        return command(
            "run", "m.jags", *options, "--iterations", 4000, "--out", "out", "--json", status=status
        )

    return run


@pytest.mark.parametrize(
    ("folder", "options", "quantity", "right"),
    [
        ("second-list", "--data two.txt --monitor mu", "mu", 36 / 3.01),
        ("second-list", "--data table.txt --monitor mu", "mu", 36 / 3.01),
        ("column-case", "--data d.csv --monitor mu", "mu", 3 / 1.51),
        ("own-deviance", "--data y=1 --monitor deviance", "deviance", 0.75),
        ("dumped-frame", "--data d.R --monitor z", "z", 3.5),
        ("runjags-file", "", "mu", 0.5),
        ("one-element", "--monitor z[7]", "z[7]", 7),
    ],
)
def test_right_values(folder, options, quantity, right, run):
    row = run(folder, *options.split()).rows["m", quantity]
    assert abs(row["estimate"] - right) < 4 * row["mcse"]


def test_a_random_data_block_is_drawn_once_from_the_seed(run):
    first, again, other = (
        run("data-block", "--monitor", "mu,ybar", "--seed", s).rows for s in (1, 1, 2)
    )
    assert first == again
    assert first["m", "ybar"]["lower"] == first["m", "ybar"]["upper"] != other["m", "ybar"]["upper"]
    assert first["m", "mu"]["estimate"] == pytest.approx(first["m", "ybar"]["estimate"], abs=0.02)
    assert (
        jagswrap.crosscheck("m.jags", monitor="mu").tables["crosscheck"]["verdict"][0]
        == "identical"
    )


def test_starts_from_the_prior_find_a_second_mode(run):
    options = ["--data", "y=25", "--monitor", "th", "--chains", 12]
    assert "run.same-starts" in ids(run("same-start", *options))
    spread = run("same-start", *options, "--spread-starts")
    assert spread.rows["m", "th"]["lower"] < -4 < 4 < spread.rows["m", "th"]["upper"]
    vague = NORMAL.replace("(mu, 1)", "(mu, tau)").replace(
        "}\n  mu", "}\n tau ~ dgamma(.001, .001)\n mu"
    )
    fit = jagswrap.sample(vague, {"y": Y}, "mu", spread_starts=True, iterations=2000)
    assert fit.summary()["estimate"][0] == pytest.approx(Y.mean(), abs=0.03)


def test_labels_stay_with_their_variable(run):
    run("rds-labels", "--data", "d.rds", "--monitor", "y")
    y = jagswrap.load("out").posterior["y"]
    assert y.sel({y.dims[2]: "north", y.dims[3]: "t2"}).mean() == 30


@pytest.mark.parametrize("engine", ["pyjags", "rjags"])
def test_only_the_monitored_elements_are_kept(engine):
    model = "model { for (i in 1:9) { for (j in 1:i) { z[i, j] ~ dnorm(10 * i + j, 1.0E6) } } }"
    fit = jagswrap.sample(model, {}, "z[2,1:3],z[9,2]", engine=engine, **QUICK)
    assert fit.posterior["z"].shape[2:] == (2, 2)
    longer = jagswrap.sample(extend=fit, iterations=10).summary().set_index("quantity")["estimate"]
    assert longer.round().to_dict() == {"z[2,1]": 21, "z[2,2]": 22, "z[9,2]": 92}
    with refused("sampling.no-element", node="z", shape=[9, 9], is_inside=False):
        jagswrap.sample(model, {}, "z[8:10,1]", engine=engine)


def test_matrix_models_are_judged_fairly(run, tmp_path):
    run("matrix", "--data", "d.json", "--monitor", "mu", "--export", "r")
    assert "DIFFERS" not in rscript("r/run.R", cwd=tmp_path)
    assert jagswrap.crosscheck("m.jags", "d.json", "mu").passed
    data = tmp_path / "r" / "data.R"
    data.write_text(data.read_text().replace("c(0, 0, 0)", "c(1, 0, 0)"))
    assert "DIFFERS" in rscript("r/run.R", cwd=tmp_path)


@pytest.mark.parametrize("engine", ["pyjags", "rjags"])
def test_dic_is_that_of_rjags(engine, write):
    rows = jagswrap.sample(
        NORMAL, {"y": Y}, "mu", dic=True, engine=engine, iterations=10_000
    ).summary()
    code = f"""library(rjags); data <- list(y = c({", ".join(map(str, Y))}))
    inits <- lapply(1:2, function(n) list(.RNG.name = "base::Mersenne-Twister", .RNG.seed = n))
    m <- jags.model("{write("m.jags", NORMAL)}", data, inits, 2, quiet = TRUE)
    d <- dic.samples(m, 100000, progress.bar = "none")
    cat(sum(d$deviance), sum(d$penalty), sum(d$deviance + d$penalty))"""
    theirs = np.array(rscript(write("dic.R", code)).split(), dtype=float)
    ours = rows.set_index("quantity").loc[["deviance", "pD", "DIC"]]
    assert (abs(ours["estimate"] - theirs) < 4.5 * ours["mcse"]).all()


def test_arviz_cross_validates_the_result_and_its_file(tmp_path):
    data = {"y": [*Y, None]}
    fit = jagswrap.sample(
        NORMAL, data, "mu", log_likelihood="loglik", predictive="y=again", iterations=2000
    )
    assert fit.summary()["quantity"].tolist() == ["mu"]
    fit.save(tmp_path / "fit.nc")
    precision = len(Y) - 1 + 0.01
    exact = stats.norm.logpdf(Y, (Y.sum() - Y) / precision, np.sqrt(1 + 1 / precision)).sum()
    with xr.open_datatree(tmp_path / "fit.nc") as saved:
        for tree in (fit.to_datatree(), saved):
            assert arviz.loo(tree).elpd == pytest.approx(exact, abs=0.1)
            assert tree["observed_data"]["y"].to_numpy() == pytest.approx(Y)
        assert arviz.plot_ppc_dist(saved, backend="none").viz


def test_data_files_are_read_to_their_end(write):
    model = "model { for (i in 1:2) { a[i] ~ dnorm(m[i, 2] + r[3] + x[i, 2], 1.0E6) } }"
    text = "list(m = matrix(1:4, 2, byrow = TRUE))\nr <- rep(c(0, 10), each = 2)\n"
    text += "x[,1] x[,2]\n0 100\n0 -100\nEND"
    inits = write("inits.txt", "list(a = c(1, 1))\nlist(a = c(2, 2))\nlist(a = c(3, 3))")
    fit = jagswrap.sample(model, write("d.txt", text), "a", inits=inits, iterations=10)
    assert (fit.summary()["estimate"].round().tolist(), fit.settings["chains"]) == ([112, -86], 3)
    with refused("model_data.bad-dump", line=7):
        jagswrap.sample(model, write("d.txt", text + "\n3"), "a")


def test_one_kept_draw_is_warned_of(run):
    done = run("one-draw", "--monitor", "a", "--chains", 1, "--thin", 5000)
    few = said(done, "sampling.few-draws")
    assert (few.kept, few.thin) == (1, 5000)
    assert all(one.text() in done.stderr for one in done.said if one.is_caution)


def test_a_few_equal_draws_do_not_pass_for_a_constant():
    with pytest.warns(jagswrap.JagswrapWarning):
        fit = jagswrap.sample("model { a ~ dbern(0.0001) }", {}, "a", chains=1, iterations=20)
    assert said(fit, "sampling.few-draws").kept == 20


def test_one_draw_does_not_meet_a_target_of_effective_draws():
    fit = jagswrap.sample(
        "model { a ~ dnorm(0, 1) }", {}, "a", chains=1, iterations=1, until_ess=450
    )
    assert fit.summary()["ess"].item() >= 450


def test_a_missing_bound_is_named(run):
    done = run("bound-na", "--data", "d.json", "--monitor", "stay", status=2)
    where = said(done, "sampling.in-model")
    assert (where.model, where.line) == ("m.jags", 2)
    assert said(done, "sampling.value-needed").names == ["limits[2]"]


@pytest.mark.parametrize(
    ("lines", "data", "id", "names"),
    [
        ("a ~ dnorm(x, 1)", {"x": None}, "value-needed", ["x"]),
        ("a ~ dnorm(x[3], 1)", {"x": [0, None, None]}, "value-needed", ["x[3]"]),
        ("a ~ dcat(x[])", {"x": [1, None, None]}, "value-needed", ["x[2]", "x[3]"]),
        ("a ~ dnorm(b, 1)\nb <- sum(x)", {"x": [[1, 2], [None, 3]]}, "other-fault", ["x[2,1]"]),
        (
            "a ~ dnorm(0, 1)\nfor (i in 1:2) { y[i] ~ dnorm(a * x[i], 1) }",
            {"x": [1, None, None], "y": [None, 1]},
            "value-needed",
            ["x[2]"],
        ),
    ],
)
def test_missing_values_that_the_model_needs_are_named(lines, data, id, names):
    with refused(f"sampling.{id}", names=names):
        jagswrap.sample(f"model {{\n{lines}\n}}", data, "a", chains=1)
