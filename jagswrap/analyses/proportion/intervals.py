"""A proportion's 95% interval, and the beta distribution that has it."""

import numpy as np
from scipy.special import betaincinv, expit, logit, stdtrit

from jagswrap.methods.distributions import Distribution
from jagswrap.methods.quantities.closed_form import Estimate


def of_count(proportion: float, size: float) -> Estimate:
    """Jeffreys's interval, which ends at 0 or 1 where the estimate does."""
    beta = Distribution("beta", proportion * size + 0.5, (1 - proportion) * size + 0.5)
    lower, upper = beta.quantiles().tolist()
    return Estimate(proportion, min(lower, proportion), max(upper, proportion), beta)


def of_limits(proportion: float, lower: float, upper: float) -> Estimate:
    """No beta's interval reaches 0 or 1, so there the other limit alone sets the sample size."""
    if lower > 0 and upper < 1:
        return Estimate.between(proportion, lower, upper, "beta")
    from scipy.optimize import minimize_scalar  # slow to load

    level, limit = (0.975, upper) if upper < 1 else (0.025, lower)

    def miss(log_size: float) -> float:
        first, second = 0.5 + np.exp(log_size) * np.array([proportion, 1 - proportion])
        return abs(betaincinv(first, second, level) - limit)

    size = np.exp(minimize_scalar(miss, bounds=(0, 20), method="bounded").x)
    return Estimate(proportion, lower, upper, of_count(proportion, size).distribution)


def of_design(proportion: float, variance: float, freedom: int) -> Estimate:
    """On the logit scale, as R's `svyciprop` has it by default."""
    margin = stdtrit(freedom, 0.975) * np.sqrt(variance) / (proportion * (1 - proportion))
    lower, upper = expit(logit(proportion) + np.array([-margin, margin])).tolist()
    return of_limits(proportion, lower, upper)
