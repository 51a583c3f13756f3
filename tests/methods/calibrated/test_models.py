"""The calibrated JAGS files against numerical integration and real counts."""

import numpy as np
import pandas as pd
import pytest
from messages import cautions, refused
from scipy import integrate, special, stats

import jagswrap
from jagswrap.api.result import findings_of

BRIEF = {"method": "calibrated", "chains": 2, "iterations": 3000}
YEARS = pd.DataFrame({"stratum": ["<3", "3 to <6", "6 to <11", "11+"], "count": [115, 96, 61, 28]})
COUNTS = pd.DataFrame({"stratum": ["0", "1", "2", "3-14", "15+"], "count": [40, 180, 30, 45, 5]})


def stay_in(family, draw):
    if family == "weibull":
        shape = np.exp(float(draw["log_shape"]))
        return stats.weibull_min(
            shape, scale=float(draw["duration"]) / special.gamma(1 + 1 / shape)
        )
    return stays(family, float(draw["duration"]), np.exp(float(draw.get("log_cv", 0))))


def stays(family, mean, variation):
    if family == "lognormal":
        return stats.lognorm(np.sqrt(np.log1p(variation**2)), scale=mean / np.hypot(1, variation))
    shape = 1 if family == "exponential" else variation**-2
    return stats.gamma(shape, scale=mean / shape)


@pytest.mark.parametrize(
    ("growth", "delay", "error"), [(0, 0, 1e-5), (0.05, 0.5, 0.015), (-0.03, 0, 0.03)]
)
def test_duration_draws_imply_the_integrals(growth, delay, error):
    result = jagswrap.fit_duration(YEARS, growth=growth, delay=delay, **BRIEF | {"iterations": 50})
    for family in ("exponential", "gamma", "weibull", "lognormal"):
        draw = result.posteriors[family].isel(chain=0, draw=-1)
        stay = stay_in(family, draw)
        rate, cuts = np.log1p(growth), [delay, 3, 6, 11, 150 if growth < 0 else np.inf]
        present = lambda t: stay.sf(t) * np.exp(-rate * t)  # noqa: B023, E731
        masses = np.array([integrate.quad(present, *cuts[c : c + 2])[0] for c in range(4)])
        assert draw["chance"].to_numpy() == pytest.approx(masses / masses.sum(), rel=error)
        # Someone who stays t years can be sampled at any time so far from the delay up to t.
        t = np.linspace(delay, min(400, cuts[-1]), 400_001)[1:]
        weight = stay.pdf(t) * np.cumsum(np.exp(-rate * t))
        assert draw["sd"] == pytest.approx(stay.std(), rel=1e-4)
        within_a_year = integrate.quad(present, 0, 1)[0] / integrate.quad(present, 0, cuts[-1])[0]
        assert draw["newcomers"] == pytest.approx(within_a_year, rel=error)
        assert draw["eventual_stay"] == pytest.approx(
            np.average(t, weights=weight), rel=error + 0.002
        )


@pytest.mark.parametrize(("growth", "error"), [(0, 1e-4), (0.05, 0.015)])
def test_draws_imply_the_integrals_where_leavers_are_eligible(growth, error):
    brief = BRIEF | {"iterations": 50}
    result = jagswrap.fit_duration(YEARS, eligible="18 months", growth=growth, **brief)
    for family in ("exponential", "gamma", "weibull", "lognormal"):
        draw = result.posteriors[family].isel(chain=0, draw=-1)
        stay = stay_in(family, draw)
        present = lambda t: stay.sf(t - 1.5) * (1 + growth) ** -t  # noqa: B023, E731
        cuts = [0, 3, 6, 11, np.inf]
        masses = np.array([integrate.quad(present, *cuts[c : c + 2])[0] for c in range(4)])
        assert draw["chance"].to_numpy() == pytest.approx(masses / masses.sum(), rel=error)


@pytest.mark.parametrize(
    ("written", "prior"),
    [
        ("dnorm(0, 1 / 0.5^2)", stats.norm(0, 0.5).pdf),
        ("dnorm(0.6, 400)", stats.norm(0.6, 0.05).pdf),
        (
            "dt(0, pow(0.3, -2), 4) T(-0.2, 1.5)",
            lambda x: stats.t.pdf(x / 0.3, 4) * (abs(x - 0.65) < 0.85),
        ),
    ],
)
def test_posterior_and_evidence_match_a_grid(written, prior, edit_model):
    for family in ("gamma", "lognormal"):
        edit_model(f"distributions/{family}", "dnorm(0, 1 / 0.5^2)", written)
    result = jagswrap.fit_duration(YEARS, **BRIEF | {"iterations": 10_000})
    centre = np.average([1.5, 4.5, 8.5, 14.3], weights=YEARS["count"])
    size, log_cv = np.meshgrid(np.linspace(-0.6, 0.1, 160), np.arange(-2.275, 2.3, 0.05))
    typical, variation = centre * np.exp(2 * size), np.exp(log_cv)
    means = {
        "exponential": typical / 0.56,
        "gamma": typical * np.e / (1 + variation**2 / 2),
        "lognormal": typical * np.e / np.hypot(1, variation),
    }
    t, evidence = np.arange(0.05, 11, 0.1)[:, None, None], {}
    for family, mean in means.items():
        below = np.cumsum(stays(family, mean, variation).sf(t), axis=0)[[29, 59, 109]] * 0.1 / mean
        chances = np.maximum(np.diff(below, axis=0, prepend=0, append=1), 1e-12)
        mass = np.exp(np.tensordot(YEARS["count"], np.log(chances), 1) - size**2 / 2)
        mass *= prior(log_cv) / prior(log_cv).sum()
        evidence[family] = np.log(mass.sum())
        ours = float(result.posteriors[family]["duration"].mean())
        assert ours == pytest.approx(np.average(mean, weights=mass), rel=0.01)
    ours = result.tables["families"].set_index("family")["log_evidence"]
    for family in ("gamma", "lognormal"):
        theirs = evidence[family] - evidence["exponential"]
        assert ours[family] - ours["exponential"] == pytest.approx(theirs, abs=0.06)


def test_partner_draws_imply_the_sums():
    result = jagswrap.fit_partners(COUNTS, recall="1y", duration="6m", **BRIEF | {"iterations": 50})
    centres = {"gamma-poisson": np.average([0, 1, 2, 9, 20], weights=COUNTS["count"])}
    excess = np.average([0, 7, 18], weights=[30, 45, 5])
    x = np.arange(200_000)
    for family in ("gamma-poisson", "spike-negbin", "spike-lognormal"):
        draw = result.posteriors[family].isel(chain=0, draw=-1)
        assert findings_of(result).runs[family].job.data["centre"] == pytest.approx(
            centres.get(family, excess)
        )
        typical, shape = (np.exp(float(draw.get(name, 0))) for name in ("log_typical", "log_shape"))
        mass = stats.nbinom.pmf(x, shape, shape / (shape + typical))
        if family == "spike-lognormal":
            mass = np.diff(
                stats.lognorm(np.exp(float(draw["log_sdlog"])), scale=typical).cdf(x), append=1
            )
        if family != "gamma-poisson":
            none, one = float(draw["with_none"]), float(draw["with_one"])
            mass = np.append([none, (1 - none) * one], (1 - none) * (1 - one) * mass[:-2])
        assert draw["chance"].to_numpy() == pytest.approx(np.add.reduceat(mass, [0, 1, 2, 3, 15]))
        assert draw["reported"] == pytest.approx(x @ mass, rel=0.002)
        assert draw["variance"] == pytest.approx(x**2.0 @ mass - (x @ mass) ** 2, rel=0.002)
        assert np.allclose([18 * draw["rate"], 3 * draw["current"]], draw["reported"])


@pytest.mark.parametrize("counts", [[40, 180, 30, 45, 5], [90, 40, 30, 100, 40]])
def test_lognormal_poisson_draws_imply_the_integral(counts):
    table, brief = COUNTS.assign(count=counts), BRIEF | {"iterations": 50}
    result = jagswrap.fit_partners(table, recall="1y", duration="6m", **brief)
    draw = result.posteriors["lognormal-poisson"].isel(chain=0, draw=-1)
    mean, log_sd = np.exp(float(draw["log_typical"])), 0.45 + np.exp(float(draw["log_excess_sd"]))
    rates = stats.lognorm(log_sd, scale=mean * np.exp(-(log_sd**2) / 2))
    below = [rates.expect(lambda rate, x=x: stats.poisson.cdf(x, rate)) for x in (0, 1, 2, 14)]
    assert draw["chance"].to_numpy() == pytest.approx(np.diff([0, *below, 1]), abs=5e-4)
    assert draw["reported"] == pytest.approx(mean, rel=0.002)
    assert draw["variance"] == pytest.approx(mean + rates.var(), rel=0.002)


def row(result, case, quantity):
    return result.summary().set_index(["case", "quantity"]).loc[case, quantity]


@pytest.mark.parametrize("sex", ["F", "M"])
def test_swedish_intervals_cover_the_true_means(sex, survey_data):
    counts = pd.read_csv(survey_data / "sweden_1996_partner_counts.csv")
    counts = counts.loc[counts["sex"] == sex, "n_partners_12m"]
    table = pd.DataFrame({"stratum": ["0", "1", "2", "3-4", "5-9", "10+"]})
    table["count"] = np.histogram(counts, [0, 1, 2, 3, 5, 10, 10_000])[0]
    result = jagswrap.fit_partners(table, recall="1y", duration="1y", **BRIEF)
    assert row(result, "adjusted", "reported")["lower"] < counts.mean()
    assert row(result, "adjusted", "reported")["upper"] > counts.mean()
    assert result.tables["families"]["weight"][0] < 1e-6


def test_the_time_unit_changes_nothing():
    years, months = (
        jagswrap.fit_duration(YEARS, unit=unit, **BRIEF) for unit in ("years", "months")
    )
    assert 12 * row(months, "combined", "duration")["estimate"] == pytest.approx(
        row(years, "combined", "duration")["estimate"], rel=0.01
    )


def test_summaries_alone_have_textbook_errors():
    """For exponential stays, a mean's relative error is 1 / sqrt(n), a median's 1.44 times it."""
    for given, truth, error in [
        ({"mean": "5.00"}, 5, 1),
        ({"median": "3.47"}, 3.47 / np.log(2), 1.443),
    ]:
        result = jagswrap.fit_duration(n=900, **given, **BRIEF)
        ours = row(result, "exponential", "duration")
        assert ours["estimate"] == pytest.approx(truth, rel=0.01)
        assert ours["upper"] - ours["lower"] == pytest.approx(3.92 * truth * error / 30, rel=0.06)
        assert cautions(result)[0] == "calibrated.prior-decides"


def test_summaries_alone_warn_even_in_a_large_survey():
    result = jagswrap.fit_duration(n=3000, mean="3.3", median="2", quartiles="1,5", **BRIEF)
    assert "calibrated.summaries-alone" in cautions(result)


def test_a_published_mean_settles_an_open_top():
    table = pd.DataFrame({"stratum": ["0", "1", "2+"], "count": [380, 380, 240]})
    alone, both = (
        jagswrap.fit_partners(table, recall="1y", duration="1y", mean=mean, **BRIEF)
        for mean in (None, "1.9")
    )
    assert "partners.open-top-decides-mean" in cautions(alone)
    assert (
        1.6
        < row(both, "adjusted", "reported")["lower"]
        < 1.9
        < row(both, "adjusted", "reported")["upper"]
        < 2.4
    )


def test_the_command_saves_reports_and_exports(command, write, tmp_path):
    from examples import rscript

    write("t.csv", "stratum,count\n0-2,115\n3-5,96\n6-10,61\n11+,28")
    options = ["--method", "calibrated", "--iterations", 300, "--median", 4, "--quartiles", "1,7"]
    done = command("duration", "t.csv", *options, "--export", "r", "--json")
    assert {case for case, _ in done.rows} == {
        "exponential",
        "gamma",
        "weibull",
        "lognormal",
        "two-kinds",
        "combined",
        "empirical",
    }
    saved = jagswrap.load("results/duration-t-calibrated")
    assert saved.tables["strata"]["read_as"][0] == "0 to 3 years"
    assert rscript(tmp_path / "r" / "run.R").count("is identical") == 5


@pytest.mark.parametrize(
    ("options", "id", "values"),
    [
        ({"gap": "1y"}, "duration.stopped-needed", {}),
        ({"sd": 3}, "tables.sd-without-mean", {}),
        ({"median": 9}, "calibrated.quantile-conflict", {"level": 0.5}),
        ({"mean": 1}, "calibrated.mean-conflict", {}),
        ({"delay": 4}, "calibrated.within-delay", {"row": 1}),
        (
            {"method": "paper", "growth": "3%"},
            "fitting.other-method",
            {"name": "growth", "other": "calibrated"},
        ),
        ({"table": None, "mean": 4}, "tables.n-needed", {}),
    ],
)
def test_refusals(options, id, values):
    with refused(id, **values):
        jagswrap.fit_duration(**{"table": YEARS} | BRIEF | options)
