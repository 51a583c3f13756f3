"""Pooling, on simulated reviews unless a test names a published one."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from examples import rscript
from messages import cautions, ids, said
from scipy import stats

import jagswrap
from benchmarks.calibration import populations
from benchmarks.calibration.reviews import TRUTH, simulated_review
from jagswrap.analyses.pool.design import design_of
from jagswrap.analyses.pool.jobs import pooled_jobs
from jagswrap.analyses.pool.members import member_of
from jagswrap.core.resources import ModelFile
from jagswrap.inputs.reviews.reader import read_review
from jagswrap.methods.calibrated.model_files import model_file, summaries_in
from jagswrap.sampling.runner import Sampler

BRIEF = {"chains": 2, "iterations": 800, "adapt": 200}
TINY = {"family": "exponential", "chains": 1, "iterations": 200, "adapt": 100}


def rows(result):
    return result.summary().set_index(["case", "quantity"])


def test_the_hierarchy_agrees_with_quadrature():
    """Means of a million exponential stays are all but exact, which leaves a normal model."""
    means, study = np.array([2.1, 2.6, 2.4, 6.5, 5.2, 4.0, 3.3]), np.array([0, 0, 0, 1, 1, 2, 3])
    sheet = pd.DataFrame({"survey": list("abcdefg"), "study": study, "n": 1_000_000})
    sheet["mean"] = [f"{mean:.4f}" for mean in means]
    found = rows(jagswrap.pool(sheet, family="exponential", iterations=5000))

    logs, same = np.log(means), study[:, None] == study
    levels, spreads = np.linspace(-1, 3.5, 451), np.linspace(0.01, 2.5, 250)
    density = np.zeros((len(levels), len(spreads)))
    for at, spread in enumerate(spreads):
        for related in np.linspace(0.02, 0.98, 49):
            covariance = spread**2 * (related * same + (1 - related) * np.eye(7))
            density[:, at] += stats.multivariate_normal.pdf(logs - levels[:, None], cov=covariance)
    prior_level = stats.norm.pdf(levels, logs.mean() - np.log(0.56), 2)
    density *= np.outer(prior_level, stats.halfnorm.pdf(spreads, scale=0.7))
    margins = {"duration": (np.exp(levels), density.sum(1)), "spread": (spreads, density.sum(0))}
    for name, (values, mass) in margins.items():
        exact = np.interp([0.5, 0.025, 0.975], (mass.cumsum() - mass / 2) / mass.sum(), values)
        ours = found.loc[("pooled", name), ["estimate", "lower", "upper"]].to_numpy(float)
        assert ours == pytest.approx(exact, rel=0.04)


def test_the_steady_state_and_completed_years_are_cautions_with_their_size():
    sheet = pd.DataFrame({"survey": list("abcde"), "n": 300, "mean (years)": "2.0"})
    result = jagswrap.pool(sheet, **TINY)
    assert said(result, "pool.edges-matter").longer == pytest.approx(0.25)
    largest = result.tables["sensitivity"]["change"].abs().max()
    assert abs(said(result, "pool.not-widened").move) == largest
    assert "pool.edges-matter" not in ids(jagswrap.pool(sheet, edges="completed", **TINY))


def cost_in(fit):
    """The pool leaves out the constants of the densities of a mean and an SD."""
    data, cost = fit.run.job.data, -fit.posterior["log_likelihood"].item()
    if "mean_reported" in data:
        cost += stats.norm.logpdf(0, scale=data["mean_rounding"]).item()
    if "ratio_reported" in data:
        ratio = data["ratio_reported"]
        variance = 0.75 * (1 + ratio**2) / data["size"] + data["ratio_rounding"] ** 2
        cost += stats.norm.logpdf(0, scale=ratio * np.sqrt(variance)).item()
    return cost


def test_each_surveys_cost_is_that_of_the_model_for_one_table(write):
    """Bare and tabled figures, against the model for one table, on exact exponential moments."""
    write("full.csv", "Years,n\n<2,90\n2 to <5,110\n5 to <10,70\n10+,30\n")
    write("gap.csv", "Years,n\n<1,50\n1 to <2,0\n2 to <8,40\n8+,10\n")
    sheet = (
        "survey,n,mean,sd,median,IQR,table A,200,4.1,3.9,,, B,150,,,3,1-6, E,80,3.2,,2,0-5, "
        "C,,4.6,4.2,3.5,1.6-6.3,full.csv D,,,,1.5,,gap.csv F,,3.0,,,,gap.csv"
    )
    surveys = read_review(write("s.csv", sheet.replace(" ", "\n")), None, None, None, None).surveys
    members = [member_of(survey, None) for survey in surveys]
    assert len(members) == 6
    sampler = Sampler(chains=1, adapt=50, iterations=1)
    design = design_of(surveys, False, [], None)
    job = pooled_jobs(members, design, ["exponential"], sampler)["exponential"]
    watched = ["cost", "anchor", "duration", "average"]
    draw = sampler.run({"": replace(job, monitor=watched)})[""].posterior.squeeze()
    stays = draw["duration"].item() * np.exp(
        draw["anchor"].values - draw["average"].values[job.data["by_mean"].astype(int)]
    )

    jobs, owner = {}, np.zeros(len(job.data["zero"]))
    for at, (member, stay) in enumerate(zip(members, stays, strict=True)):
        data = member.observed.data([])
        t, above = data["knot"], np.exp(-data["knot"] / stay)
        moments = {"above": 1, "first": t + stay, "second": (t + stay) ** 2 + stay**2}
        data |= {name: np.append(above * factor, 0) for name, factor in moments.items()}
        text = model_file("duration", "exponential", summaries_in(data)).text
        model = ModelFile("one-table.jags", "model {\n" + text[text.index("  # Likelihood") :])
        jobs[str(at)] = sampler.job("", model, data, lambda random: {}, ["log_likelihood"])
    for kind in ("cell", "quantile", "mean", "sd"):
        owner[job.data[f"{kind}_cost"].astype(int) - 1] = job.data[f"{kind}_survey"]
    alone = [cost_in(fit) for fit in sampler.run(jobs).values()]
    pooled = pd.Series(draw["cost"].values).groupby(owner).sum()
    assert pooled.tolist() == pytest.approx(alone, abs=0.1)  # the pool interpolates on a grid


def test_a_review_of_life_histories_gives_its_truth_and_shape(tmp_path):
    review = simulated_review(18, np.random.default_rng(1), populations.gamma)
    result = jagswrap.pool(review, trend=True, at=[2000, 2015], by="region", **BRIEF)
    found = rows(result)
    for name, truth in TRUTH.items():
        assert found.loc[("pooled", name), "lower"] < truth < found.loc[("pooled", name), "upper"]
    assert {"year/2000", "region/North", "survey/Simulated 1"} <= set(result.posteriors)
    width = (found["upper"] - found["lower"]).xs("duration", level=1)
    assert width["new-survey"] > width["pooled"]
    evidence = result.tables["by-family"].groupby("family")["log_evidence"].first()
    assert evidence["gamma"] > evidence["exponential"] + 3
    result.report(tmp_path)
    assert jagswrap.load(tmp_path).to_dict() == result.to_dict()


def test_south_africa_against_anderegg_et_al(survey_data):
    """They took samples as independent. Related samples must still lie inside their interval."""
    path = survey_data / "south_africa_years_selling_sex.csv"
    options = {"family": "exponential", "trend": True, "at": "1996,2019"}
    found = rows(jagswrap.pool(path, independent=True, **options))["estimate"]
    ours = [
        found["pooled", "trend"],
        found["year/1996", "duration"],
        found["year/2019", "duration"],
    ]
    assert ours == pytest.approx([0.556, 2.7, 7.4], rel=0.1)
    assert 0.235 < rows(jagswrap.pool(path, **options))["estimate"]["pooled", "trend"] < 0.939


def test_a_reviewers_sheet_equals_one_row_a_figure(write):
    write("c.csv", "Years,n\n<2,90\n2 to <5,110\n5+,100\n")
    wide = (
        "survey,n,mean,sd,median,IQR,max,table\nA,200,4.1,3.9,,,30,\nB,150,,,3,1-6,,\nC,,,,,,,c.csv"
    )
    figures = "A,200,mean,4.1 A,200,sd,3.9 B,150,median,3 B,150,q1,1 B,150,q3,6"
    long = ["survey,n,statistic,value", *figures.split(), "C,300,<2,30%", "C,300,<5,66.667%"]
    one = jagswrap.pool(write("wide.csv", wide), **TINY)
    other = jagswrap.pool(write("long.csv", "\n".join(long)), **TINY)
    assert one.summary()["estimate"].tolist() == pytest.approx(
        other.summary()["estimate"], rel=0.02
    )
    assert vars(said(one, "reviews.statistics-unused")) == {"survey": "A", "statistics": ["max"]}
    assert said(one, "pool.few-surveys").surveys == 3


@pytest.mark.parametrize(
    ("figures", "reason"),
    [
        ("median,5 q1,7", "reviews.out-of-order"),
        ("mean,1.5 median,9", "reviews.mean-too-small"),
        ("mean,12 max,10", "reviews.above-maximum"),
        ("mean,3 mean,4", "reviews.two-values"),
    ],
)
def test_contradictions_are_named_and_set_aside(write, figures, reason):
    lines = ["survey,n,statistic,value", "A,99,mean,3", "B,99,mean,4"]
    lines += [f"Odd,99,{figure}" for figure in figures.split()]
    result = jagswrap.pool(write("s.csv", "\n".join(lines)), **TINY)
    assert "survey/Odd" not in result.posteriors
    excluded = said(result, "pool.excluded").reasons
    assert list(excluded) == ["Odd"] and reason in ids([excluded["Odd"]])
    assert "pool.excluded" in cautions(result)


@pytest.mark.long
def test_the_example_runs_on_a_cluster_and_in_r(command, root, tmp_path):
    from distributed import LocalCluster

    brief = ("--family", "gamma", "--chains", 1, "--iterations", 200, "--json")
    arguments = ("pool", root / "data" / "examples" / "surveys.csv", *brief)
    here = command(*arguments, "--export", "r")
    with LocalCluster(n_workers=1, host="127.0.0.1", dashboard_address=None) as cluster:
        assert command(*arguments, "--scheduler", cluster.scheduler_address).rows == here.rows
    assert "identical" in rscript(tmp_path / "r" / "run.R")
