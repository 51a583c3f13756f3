"""The matched exit rate and the empirical case, against quadrature and a small epidemic."""

import numpy as np
import pytest
from messages import cautions
from scipy import integrate, stats

import jagswrap
from jagswrap.analyses.duration import empirical
from jagswrap.analyses.duration.matched_rate import of_distribution
from jagswrap.core import schema
from jagswrap.core.messages import message
from jagswrap.report.contents import headline_for
from jagswrap.report.terms import WIDENED

pytestmark = pytest.mark.xdist_group("matched")
YEARS = {"0-2 years": 115, "3-5 years": 96, "6-10 years": 61, "11+ years": 28}
BRIEF = {"method": "calibrated", "chains": 2, "iterations": 2000, "adapt": 300}
PARAMETERS = {
    "gamma": {"duration": 6, "shape": 3},
    "weibull": {"duration": 6, "shape": 0.5, "scale": 3},
    "lognormal": {"duration": np.exp(1 + 1.2**2 / 2), "meanlog": 1, "sdlog": 1.2},
    "two-kinds": {"duration": 4.3, "short_share": 0.6, "short_mean": 0.5, "short_shape": 1}
    | {"long_mean": 10, "long_shape": 2},
}


@pytest.fixture(scope="module")
def fitted():
    return jagswrap.fit_duration(YEARS, **BRIEF)


def survival_function(name, p):
    def gamma(mean, shape):
        return stats.gamma(shape, scale=mean / shape).sf

    if name == "two-kinds":
        short, long = (gamma(p[f"{kind}_mean"], p[f"{kind}_shape"]) for kind in ("short", "long"))
        return lambda t: p["short_share"] * short(t) + (1 - p["short_share"]) * long(t)
    if name == "weibull":
        return stats.weibull_min(p["shape"], scale=p["scale"]).sf
    if name == "lognormal":
        return stats.lognorm(p["sdlog"], scale=np.exp(p["meanlog"])).sf
    return gamma(p["duration"], p.get("shape", 1))


def by_quadrature(survival, mean, timescale):
    transform = integrate.quad(lambda t: survival(t) * np.exp(-t / timescale), 0, np.inf)[0] / mean
    return transform / (timescale * (1 - transform))


def sis_prevalence(survival, transmission, recovery, step=0.05):
    """Run an epidemic to its equilibrium, in a group that is divided by time since entry."""
    people = survival(np.arange(step / 2, 400, step))
    people, infected = people / people.sum(), np.full(len(people), 0.1)
    for _ in range(int(150 / step)):
        force = transmission * people @ infected
        level, speed = force / (force + recovery), force + recovery
        infected[1:] = level + (infected[:-1] - level) * np.exp(-speed * step)
        infected[0] = level * -np.expm1(-speed * step / 2)  # entrants are susceptible
    return people @ infected


@pytest.mark.parametrize("name", PARAMETERS)
def test_one_compartment_has_the_prevalence_of_the_whole_distribution(name):
    transmission, recovery, p = 0.6, 0.1, PARAMETERS[name]
    whole = sis_prevalence(survival_function(name, p), transmission, recovery)
    timescale = 1 / (transmission * whole + recovery)
    matched = float(of_distribution(name, {key: float(p[key]) for key in p}, timescale))

    def one_compartment(exit_rate):
        def change(_, infected):
            return transmission * infected * (1 - infected) - (recovery + exit_rate) * infected

        return integrate.solve_ivp(change, (0, 300), [0.1], rtol=1e-8).y[0, -1]

    assert one_compartment(matched) == pytest.approx(whole, abs=0.002)
    assert abs(one_compartment(1 / p["duration"]) - whole) > 0.03


def test_each_distributions_draws_imply_the_integral(fitted):
    for name in schema.DURATION_DISTRIBUTIONS:
        for index in (0, 700, 1400):
            draw = fitted.posteriors[name].isel(chain=0, draw=index)
            p = {key: float(value) for key, value in draw.items() if value.ndim == 0}
            exact = by_quadrature(survival_function(name, p), p["duration"], 3)
            assert p["matched_exit_rate"] == pytest.approx(exact, rel=0.002)


def test_spells_are_joined_where_people_return():
    random = np.random.default_rng(1)
    careers = random.gamma(2 * random.geometric(0.55, 400_000), 1.5)
    transform = 3 * -np.expm1(-careers / 3).mean() / careers.mean()
    ours = of_distribution("gamma", {"duration": 3.0, "shape": 2.0, "career": 3 / 0.55}, 3)
    assert ours == pytest.approx(transform / (3 * (1 - transform)), rel=0.01)


def test_a_pool_gives_the_rate_of_its_own_distribution(root):
    surveys = root / "data/examples/surveys.csv"
    pooled = jagswrap.pool(surveys, family="gamma", chains=1, iterations=300, timescale="2 years")
    for index in (0, 100, 200):
        draw = pooled.posteriors["pooled"].isel(chain=0, draw=index)
        mean, sd = float(draw["duration"]), float(draw["sd"])
        survival = survival_function("gamma", {"duration": mean, "shape": (mean / sd) ** 2})
        exact = by_quadrature(survival, mean, 2)
        assert float(draw["matched_exit_rate"]) == pytest.approx(exact, rel=0.01)
    own = pooled.summary().set_index(["case", "quantity"])["estimate"]
    given = jagswrap.parameters(stay=pooled, case="pooled", target="compartments", timescale="2y")
    assert rows(given).loc["matched_exit_rate", "estimate"] == pytest.approx(
        own["pooled", "matched_exit_rate"], rel=0.01
    )


def test_the_empirical_case_adds_one_lognormal_error_to_every_duration(fitted):
    steady, widened = fitted.posteriors["combined"], fitted.posteriors["empirical"]
    errors = np.log(widened["duration"] / steady["duration"]).to_numpy().ravel()
    assert stats.kstest(errors, stats.norm(0, empirical.OF_A_TABLE).cdf).pvalue > 0.001
    assert abs(np.corrcoef(errors, steady["duration"].to_numpy().ravel())[0, 1]) < 0.05
    assert np.allclose(widened["duration"] * widened["turnover"], 1)
    assert np.allclose(widened["sd"] / widened["duration"], steady["sd"] / steady["duration"])
    assert WIDENED in headline_for(fitted._findings).assumptions


def rows(result, case=None):
    table = result.summary()
    return table[table["case"] == (case or table["case"][0])].set_index("quantity")


@pytest.mark.parametrize("case", [None, "combined"])
def test_parameters_carry_the_empirical_uncertainty_unless_told_not_to(fitted, case):
    given = rows(jagswrap.parameters(stay=fitted, target="compartments", case=case))
    own, ends = rows(fitted, case or "empirical"), ["lower", "upper"]
    for theirs, ours in {"matched_exit_rate": "matched_exit_rate", "exit_rate": "turnover"}.items():
        assert given.loc[theirs, ends].tolist() == pytest.approx(own.loc[ours, ends], rel=0.02)


def test_parameters_recompute_the_rate_at_another_timescale(fitted):
    refitted = rows(jagswrap.fit_duration(YEARS, timescale="6 months", **BRIEF), "combined")
    given = jagswrap.parameters(
        stay=fitted, target="compartments", case="combined", timescale="6 months"
    )
    figures = ["estimate", "lower", "upper"]
    assert rows(given).loc["matched_exit_rate", figures].tolist() == pytest.approx(
        refitted.loc["matched_exit_rate", figures], rel=0.02
    )


def test_an_older_result_is_widened_too(root):
    stay = root / "tests/saved/format-2-calibrated.nc"
    wide, narrow = (
        rows(jagswrap.parameters(stay=stay, target="compartments", case=case)).loc["exit_rate"]
        for case in (None, "combined")
    )
    assert wide["upper"] / wide["lower"] > 1.2 * narrow["upper"] / narrow["lower"]


@pytest.mark.parametrize("version", [3, 5])
def test_a_saved_result_keeps_the_error_that_it_was_saved_with(root, version):
    stay = jagswrap.load(root / f"tests/saved/format-{version}-calibrated.nc")
    given = rows(jagswrap.parameters(stay=stay, target="compartments")).loc["years_in_group"]
    own, figures = rows(stay, "empirical"), ["estimate", "lower", "upper"]
    saved = own.loc["career" if "career" in own.index else "duration", figures]
    assert stay.settings["empirical_sd"] == 0.42
    assert given[figures].tolist() == pytest.approx(saved.tolist())


def test_naming_a_distribution_says_what_is_lost():
    table = {"<1": 200, "1": 195, "2": 180, "3-4": 260, "5-9": 160, "10+": 5}
    stay = jagswrap.fit_duration(table, **BRIEF)
    given = jagswrap.parameters(stay=stay, target="compartments", case="exponential")
    assert "parameters.poor-case" in cautions(given)
    assert message("parameters.not-widened") in headline_for(given._findings).assumptions
