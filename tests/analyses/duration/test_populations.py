"""The calibrated stay on simulated people, whose life histories use none of its formulas."""

import numpy as np
import pandas as pd
import pytest
from examples import rscript
from messages import cautions
from scipy import integrate, stats

import jagswrap
from benchmarks.calibration import populations as p
from benchmarks.calibration.scenarios import Scenario
from jagswrap.methods.fitting.binning import binned, tabulated

BRIEF = {"method": "calibrated", "unit": "years", "chains": 2, "iterations": 1500, "adapt": 300}


def survey(population, n=3000):
    scenario = Scenario("", population)
    answers, stopped = scenario.answers(np.random.default_rng(1), n)
    return scenario.printed(answers), stopped


def row(result, quantity="duration", case="combined"):
    return result.summary().set_index(["case", "quantity"]).loc[case, quantity]


def covers(result, truth, quantity="duration", case="combined"):
    return row(result, quantity, case)["lower"] < truth < row(result, quantity, case)["upper"]


def test_two_kinds_of_stayer():
    result = jagswrap.fit_duration(survey(p.Stayers(p.short_and_settled), 10_000)[0], **BRIEF)
    assert covers(result, 5)
    assert not covers(result, 5, case="gamma")
    draw = result.posteriors["two-kinds"].isel(chain=0, draw=-1).map(np.asarray)
    short, long = (
        stats.gamma(
            float(draw[f"{kind}_shape"]), scale=float(draw[f"{kind}_mean"] / draw[f"{kind}_shape"])
        )
        for kind in ("short", "long")
    )
    share = float(draw["short_share"])
    first_year = integrate.quad(lambda t: share * short.sf(t) + (1 - share) * long.sf(t), 0, 1)[0]
    assert float(draw["newcomers"] * draw["duration"]) == pytest.approx(first_year, rel=1e-5)


def test_interruptions_give_one_spell_and_a_career():
    table, stopped = survey(p.Stayers(p.gamma, returns=0.45))
    result = jagswrap.fit_duration(table, stopped=stopped, **BRIEF)
    assert covers(result, 5)
    assert covers(result, 5 / 0.55, "career")
    assert len(result.tables["gaps"]) == 5


def test_hidden_newcomers_are_named_and_then_estimated():
    table = survey(p.Stayers(p.exponential, recruitment=1.5))[0]
    assert {"duration.rising-density", "calibrated.misfit"} <= set(
        cautions(jagswrap.fit_duration(table, **BRIEF))
    )
    result = jagswrap.fit_duration(table, delay="gradual", **BRIEF)
    assert covers(result, 5)
    assert covers(result, 1.5, "delay")


def test_unknown_edges_span_the_readings_and_export(tmp_path):
    table = pd.DataFrame({"Years": ["0-2", "3-5", "6-10", "11+"], "n": [1150, 960, 610, 280]})
    result = jagswrap.fit_duration(table, edges="unknown", **BRIEF | {"iterations": 300})
    each = result.tables["edges"].query("case == 'exponential'")["duration"]
    assert all(covers(result, own, case="exponential") for own in each)
    result.save(tmp_path / "fit.nc")
    jagswrap.load(tmp_path / "fit.nc").export(tmp_path)
    assert rscript(tmp_path / "run.R").count("is identical") == 15


def test_an_sd_tells_the_shape():
    years = p.Stayers(p.gamma).surveyed(np.random.default_rng(1), 3000)[0]
    given = {"mean": f"{years.mean():.2f}", "n": 3000, **BRIEF}
    alone, both = (jagswrap.fit_duration(sd=sd, **given) for sd in (None, f"{years.std():.2f}"))
    assert covers(both, 2, "shape", "gamma")
    assert (
        np.ptp(row(both, "shape", "gamma")[["lower", "upper"]])
        < np.ptp(row(alone, "shape", "gamma")[["lower", "upper"]]) / 2
    )
    counts = jagswrap.fit_partners(
        mean="4.0",
        sd="6.0",
        n=3000,
        recall="1y",
        duration="1y",
        method="calibrated",
        iterations=1000,
    )
    assert row(counts, "variance", "gamma-poisson")["estimate"] == pytest.approx(36, rel=0.05)


def test_heaped_answers_give_the_same_estimate(command, write):
    years = np.floor(p.Stayers(p.gamma).surveyed(np.random.default_rng(1), 2000)[0])
    frame = pd.DataFrame(
        {"years": years, "heaped": np.where(years > 2, 5 * np.round(years / 5), years)}
    )
    true, heaped = (jagswrap.fit_duration(frame, column=name, **BRIEF) for name in frame)
    assert covers(true, 5)
    assert row(heaped)["estimate"] == pytest.approx(row(true)["estimate"], rel=0.03)


def test_copies_in_a_cluster_add_no_size():
    answers = np.random.default_rng(1).poisson(3, 400).astype(float)
    categories = binned(np.tile(answers, 5), np.full(2000, np.nan), np.full(2000, True), None)
    table = tabulated(*categories, np.ones(2000), np.tile(np.arange(400), 5), np.zeros(400, int))
    assert table.size == pytest.approx(399)
