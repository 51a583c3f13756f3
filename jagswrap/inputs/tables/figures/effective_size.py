"""The effective sample size that a confidence interval implies (the paper's appendix A.3)."""

import numpy as np


def effective_size(share: float, lower: float, upper: float) -> float:
    """The n for which Beta(n p, n (1 - p)) best matches the 95% confidence interval of p."""
    from scipy.optimize import minimize_scalar  # slow to load, and most tables have counts
    from scipy.special import betaincinv

    def distance(log_size: float) -> float:
        size = np.exp(log_size)
        bounds = betaincinv(size * share, size * (1 - share), [0.025, 0.975])
        return float(np.sum((bounds - [lower, upper]) ** 2))

    # The distance has a false minimum at tiny n, so search around the normal approximation.
    guess = np.log(share * (1 - share) * (3.92 / (upper - lower)) ** 2)
    best = minimize_scalar(distance, bounds=(guess - 1.5, guess + 1.5), method="bounded")
    return float(np.exp(best.x))
