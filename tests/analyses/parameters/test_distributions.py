"""A parameter's distribution, read back from its printed form by SciPy and by R."""

import re

import numpy as np
import pytest
from examples import rscript
from scipy import stats

from jagswrap.analyses.parameters.distributions import following

LEVELS = np.array([0.025, 0.1, 0.25, 0.5, 0.75, 0.9, 0.975])
IN_SCIPY = {
    "gamma": lambda shape, rate: stats.gamma(shape, scale=1 / rate),
    "lognormal": lambda meanlog, sdlog: stats.lognorm(sdlog, scale=np.exp(meanlog)),
    "Weibull": lambda shape, scale: stats.weibull_min(shape, scale=scale),
    "beta": lambda shape1, shape2: stats.beta(shape1, shape2),
    "normal": lambda mean, sd: stats.norm(mean, sd),
    "1 / gamma": lambda shape, rate: stats.invgamma(shape, scale=rate),
    "1 / Weibull": lambda shape, scale: stats.invweibull(shape, scale=1 / scale),
}
IN_R = {"lognormal": "lnorm", "normal": "norm"}
TRUTHS = {
    "gamma": stats.gamma(3, scale=2),
    "narrow": stats.norm(51_234, 3),
    "skewed left": stats.weibull_min(6, scale=4),
    "heavy tail": stats.invweibull(3),
    "shifted": stats.lognorm(0.9, loc=0.4, scale=0.1),
    "signed": stats.norm(0.1, 0.2),
    "proportion": stats.beta(9, 1.5),
}


def parts_of(text):
    shift, family, values = re.fullmatch(r"(?:(\S+) \+ )?(.+)\((.+)\)", text).groups()
    pairs = (pair.split() for pair in values.split(", "))
    return float(shift or 0), family, {name: float(value) for name, value in pairs}


@pytest.mark.parametrize("name", TRUTHS)
def test_it_follows_the_draws_in_scipy_and_in_r(name):
    truth = TRUTHS[name]
    draws = truth.rvs(6000, random_state=np.random.default_rng(1))
    shift, family, values = parts_of(following(draws, name == "proportion")["distribution"])
    quantiles = IN_SCIPY[family](**values).ppf(LEVELS) + shift
    assert truth.cdf(quantiles) == pytest.approx(LEVELS, abs=0.05)
    assert quantiles[[0, -1]] == pytest.approx(np.quantile(draws, [0.025, 0.975]), rel=0.002)
    plain = family.removeprefix("1 / ")
    levels = ",".join(map(str, LEVELS if plain == family else 1 - LEVELS))
    keywords = ",".join(f"{key}={value}" for key, value in values.items())
    call = f"{family.removesuffix(plain)} q{IN_R.get(plain, plain.lower())}(c({levels}),{keywords})"
    in_r = rscript("-e", f"cat(format({shift} + {call}, digits = 12))")
    assert [float(one) for one in in_r.split()] == pytest.approx(quantiles)
    assert (family == "beta") == (name == "proportion")


def test_none_is_given_for_two_modes_or_for_a_fixed_value():
    random = np.random.default_rng(1)
    two_modes = np.append(random.gamma(100, 0.01, 3000), random.gamma(100, 0.03, 3000))
    assert following(two_modes, False) == {"match": "poor"}
    assert following(np.full(1000, 0.8), True) == following(np.zeros(1000), False) == {}
