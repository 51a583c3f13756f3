"""An exported prior must match the row that it stands for, or say that it does not."""

import numpy as np
import pytest
from scipy import stats

from jagswrap.methods.fitting.priors import fitted_priors


def distribution(row):
    if row["distribution"] == "gamma":
        return stats.gamma(row["shape"], scale=1 / row["rate"])
    return stats.lognorm(row["sdlog"], scale=np.exp(row["meanlog"]))


@pytest.mark.parametrize(
    ("draw", "closer", "match"),
    [
        (lambda r, n: r.gamma(2, 3, n), "gamma", "good"),
        (lambda r, n: r.lognormal(1, 0.8, n), "lognormal", "good"),
        # A model average is often skewed to the left, as neither distribution can be.
        (lambda r, n: 9 * r.beta(3, 1.3, n), "gamma", "poor"),
    ],
)
def test_a_prior_has_the_interval_of_its_draws(draw, closer, match):
    draws = draw(np.random.default_rng(1), 20_000)
    rows = fitted_priors(draws)
    assert (rows[0]["distribution"], rows[0]["match"]) == (closer, match)
    for row in rows:
        lower, median, upper = distribution(row).ppf([0.025, 0.5, 0.975])
        assert [lower, upper] == pytest.approx(np.quantile(draws, [0.025, 0.975]), rel=1e-6)
        assert [row["lower"], row["median"], row["upper"]] == pytest.approx([lower, median, upper])
        distance = stats.kstest(draws, distribution(row).cdf).statistic
        assert row["distance"] == pytest.approx(distance, abs=0.005)
