import numpy as np
import pandas as pd
import pytest
from messages import cautions, said
from scipy import stats

import jagswrap
from jagswrap.methods.fitting.priors import fitted_priors

BRIEF = {"chains": 2, "iterations": 2000}
YEARS = pd.DataFrame({"Years": ["0-2", "3-5", "6-10", "11+"], "count": [38, 32, 20, 10]})
CLIENTS = pd.DataFrame({"stratum": ["0", "1-2", "3-5", "6+"], "count": [20, 40, 30, 10]})


def rows(result):
    return result.summary().set_index(["case", "quantity"])["estimate"]


def test_other_edge_readings_predict_a_refit():
    result = jagswrap.fit_duration(YEARS, stage="sampling", median=True, **BRIEF)
    refit = jagswrap.fit_duration(YEARS, stage="sampling", edges="completed", **BRIEF)
    predicted = result.tables["edges"].set_index("reading")["duration"]["completed"]
    assert predicted == pytest.approx(rows(refit)["sampling", "duration"], rel=0.02)
    assert predicted > 1.15 * rows(result)["sampling", "duration"]
    assert rows(result)["crude", "median"] == pytest.approx(2 + 3 * 12 / 32)
    assert np.allclose(result.posterior["turnover"] * result.posterior["duration"], 1)
    assert cautions(result) == ["duration.rounding-assumed"] and not refit.warnings


def test_a_group_gets_the_same_draws_alone_or_with_others():
    both = pd.concat([YEARS.assign(group="north"), YEARS.assign(group="south", count=25)])
    together = rows(jagswrap.fit_duration(both, stage="sampling", **BRIEF))
    alone = rows(jagswrap.fit_duration(both[4:], stage="sampling", **BRIEF))
    assert together["south/sampling", "duration"] == alone["south/sampling", "duration"]
    assert together["north/sampling", "duration"] < together["south/sampling", "duration"]


def test_a_duration_range_and_another_unit_are_carried_through():
    fixed = jagswrap.fit_partners(CLIENTS, recall="1 month", duration="4 months", **BRIEF)
    ranged = jagswrap.fit_partners(CLIENTS, recall="1m", duration="2-6 months", per="year", **BRIEF)
    # The mean of 1 / (1 + d) for d uniform on (2, 6), against 1 / 5.
    factor = 12 * np.log(7 / 3) / 4 * 5
    assert rows(ranged)["adjusted", "rate"] == pytest.approx(
        factor * rows(fixed)["adjusted", "rate"], rel=0.02
    )
    bias = rows(fixed)["short", "rate"] / rows(fixed)["adjusted", "rate"]
    assert said(fixed, "partners.usual-readings").rate == pytest.approx(bias)


def test_misfit_and_prior_bound_warn():
    spike = CLIENTS.assign(stratum=["0", "1", "2", "3+"], count=[100, 800, 50, 50])
    result = jagswrap.fit_partners(spike, recall="1y", duration="1y", **BRIEF)
    assert "fitting.misfit" in cautions(result)
    result = jagswrap.fit_duration(YEARS, stage="censoring", max_duration=8, **BRIEF)
    bound = said(result, "duration.at-prior-bound")
    assert (bound.bound, bound.value) == ("max_duration", 8)


def test_priors_recover_a_known_distribution():
    random = np.random.default_rng(1)
    gamma = fitted_priors(stats.gamma(5, scale=0.5).rvs(100_000, random))[0]
    assert (gamma["shape"], gamma["rate"]) == pytest.approx((5, 2), rel=0.02)
    lognormal = fitted_priors(random.lognormal(1, 0.5, 100_000))[0]
    assert (lognormal["meanlog"], lognormal["sdlog"]) == pytest.approx((1, 0.5), rel=0.02)


def test_users_text_stays_text(command, write, tmp_path):
    group = "=1+1<script>$x^$[red]"
    write("t.csv", YEARS.assign(group=group).to_csv(index=False))
    done = command(
        "duration", "--median", "t.csv", "--stage", "sampling", "--iterations", 500, "--verbose"
    )
    assert f"{group}: mean current" in done.stdout and f"{group} crude" in " ".join(
        done.stdout.split()
    )
    folder = tmp_path / "results" / "duration-t"
    assert "<script>" not in (folder / "report.html").read_text()
    for table in folder.glob("*.csv"):
        assert "\n=" not in table.read_text()
    assert "Knight" in (folder / "methods.txt").read_text()


@pytest.mark.parametrize(
    ("arguments", "id", "option"),
    [
        (["duration", "--stopped", "45"], "inputs.not-a-proportion", "stopped"),
        (["duration", "--stage", "interruption"], "duration.stopped-needed", "stopped"),
        (["duration", "--cap", "5y"], "duration.above-cap", "cap"),
        (["partners", "--recall", "7", "--duration", "4m"], "inputs.not-a-span", "recall"),
        (["partners", "--recall", "7d"], "partners.duration-needed", "duration"),
    ],
)
def test_bad_options_exit_2_before_sampling(arguments, id, option, command, write):
    done = command(*arguments, write("t.csv", YEARS.to_csv(index=False)), status=2)
    assert (done.error.id, done.error.named()[0].name) == (id, option)
    assert "Sampling" not in done.stderr
