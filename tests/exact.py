"""The paper's posteriors by quadrature. Nothing here comes from jagswrap or its model files.

The simulated respondents' counts are multinomial, that is, Poisson given their sum. So summing
them out takes one coefficient of a product of polynomials.
"""

import numpy as np
from scipy import stats

RESPONDENTS = 100


def likelihood(chances, cells, observed, sizes):
    """For each row of cell chances, up to a constant."""
    counts = np.arange(RESPONDENTS + 1)
    level = np.clip(counts / RESPONDENTS, 1e-6, 1 - 1e-6)
    product = np.zeros((RESPONDENTS + 1, len(chances)))
    product[0] = 1
    for cell in range(chances.shape[1]):
        fit = np.zeros(RESPONDENTS + 1)
        for z in np.flatnonzero(np.asarray(cells) == cell):
            fit = stats.beta.logpdf(observed[z], sizes[z] * level, sizes[z] * (1 - level))
        mean = RESPONDENTS * np.maximum(chances[:, cell], 1e-300)
        earlier, product = product, np.zeros_like(product)
        for k in counts[fit > fit.max() - 60]:
            term = np.exp(stats.poisson.logpmf(k, mean) + fit[k] - fit.max())
            product[k:] += earlier[: RESPONDENTS + 1 - k] * term
    return product[-1]


def _gauss(points, top=1.0):
    nodes, weights = np.polynomial.legendre.leggauss(points)
    return top * (nodes + 1) / 2, weights / 2


def _chances(beyond):
    beyond = beyond.reshape(-1, beyond.shape[-1])
    return -np.diff(beyond, prepend=1, append=0, axis=1)


def _summary(density, low, high, points):
    """The mean and 95% interval, from a coarse log grid and then a fine one where the mass is."""
    for _ in range(2):
        borders = np.geomspace(low, high, points + 1)
        middles = np.sqrt(borders[1:] * borders[:-1])
        mass = density(middles) * np.diff(borders)
        cumulative = np.append(0, np.cumsum(mass)) / mass.sum()
        low = borders[max(0, np.searchsorted(cumulative, 1e-6) - 2)]
        high = borders[min(points, np.searchsorted(cumulative, 1 - 1e-6) + 1)]
    return np.array([middles @ mass / mass.sum(), *np.interp([0.025, 0.975], cumulative, borders)])


def duration(stage, edges, cells, observed, sizes, stopped=0.45, stopped_size=100, top=35):
    edges = np.asarray(edges, dtype=float)
    root, root_weight = _gauss(24)
    fraction, fraction_weight = root**2, 2 * root * root_weight

    def simple(means):
        scaled = edges / means[:, None]
        if stage == "sampling":
            return likelihood(_chances(np.exp(-scaled)), cells, observed, sizes)
        beyond = np.exp(-scaled[..., None] / fraction) @ fraction_weight
        return likelihood(_chances(beyond), cells, observed, sizes)

    def interrupted(means):
        low, high = -np.log1p(-stats.beta.ppf([1e-6, 1 - 1e-6], *counts_stopped))
        mean_stops, stops_weight = _gauss(16, high - low)
        mean_stops += low
        ever = -np.expm1(-mean_stops)
        stops_weight *= stats.beta.pdf(stopped, stopped_size * ever, stopped_size * (1 - ever))
        level, level_weight = _gauss(24)
        stops = np.arange(12)
        poisson = stats.poisson.pmf(stops, mean_stops[:, None])
        weights = np.outer(fraction_weight, level_weight).ravel()
        total = 0
        for mean_gap, weight in zip(*_gauss(8, 5), strict=True):
            gap = -mean_gap * np.log(level)
            factor = fraction[:, None] + stops[:, None, None] * (1 + gap)
            scaled = (edges / means[:, None])[..., None, None]
            by_stops = np.exp(-scaled / factor.reshape(len(stops), -1)) @ weights
            beyond = np.einsum("des,ms->dme", by_stops, poisson)
            each = likelihood(_chances(beyond), cells, observed, sizes).reshape(len(means), -1)
            total = total + weight * each @ stops_weight
        return total

    counts_stopped = (stopped * stopped_size, (1 - stopped) * stopped_size)
    if stage == "interruption":
        return _summary(interrupted, 0.05, top, 90)
    return _summary(simple, 0.05, top, 600)


def monthly_rate(window, edges, cells, observed, sizes):
    def density(rates):
        drop = (np.arange(70) + 0.5) / 70
        drop, width = 14 * drop**2, drop  # finer where the prior is
        shape = 1000 * np.minimum(rates, 1)[:, None] * np.exp(-drop)
        chance = shape / (shape + rates[:, None] * window)
        beyond = stats.nbinom.sf(np.asarray(edges), shape[..., None], chance[..., None])
        each = likelihood(_chances(beyond), cells, observed, sizes).reshape(shape.shape)
        # Shape and rate are uniform; this is the Jacobian to their ratio and log shape.
        return (each * shape**2 / rates[:, None] ** 2) @ width

    return _summary(density, 0.003 / window, 300 / window, 110)
