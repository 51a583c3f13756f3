"""The matched exit rate of a saved result, at any timescale."""

import numpy as np

from jagswrap.analyses.duration import matched_rate
from jagswrap.core import schema
from jagswrap.core.findings import Findings, within


def matched_draws(saved: Findings, group: str | None, case: str, years: float) -> np.ndarray | None:
    """None for the first saved format, which did not keep the distributions' parameters."""
    chosen = saved.posteriors[within(group, case)]["duration"].to_numpy()
    if saved.kind == "pool":
        return _pooled(saved, chosen.ravel(), years)
    rates = np.full(chosen.shape, np.nan)
    for name, parameters in schema.DURATION_DISTRIBUTIONS.items():
        posterior = saved.posteriors.get(within(group, name))
        if posterior is not None and parameters.keys() <= posterior.keys():
            # Each draw of a model average is a copy of one distribution's.
            copied = posterior["duration"].to_numpy() == chosen
            rates[copied] = matched_rate.of_distribution(name, posterior, years)[copied]
    return None if np.isnan(rates).any() else rates.ravel()


def _pooled(saved: Findings, duration: np.ndarray, years: float) -> np.ndarray:
    """Each draw has one distribution's shape, which its coefficient of variation identifies."""
    pooled = saved.posteriors["pooled"]
    variation = (pooled["sd"] / pooled["duration"]).to_numpy().ravel()
    rates, gaps = [], []
    for name, draws in saved.run_draws.items():
        mean, sd = (draws[quantity].to_numpy().ravel() for quantity in ("duration", "sd"))
        curves = draws["log_hazard"].to_numpy().reshape(len(mean), -1)
        log_times = np.log(saved.runs[name].job.data["knot"])
        rates.append(matched_rate.of_curves(log_times, curves, np.log(duration / mean), years))
        gaps.append(abs(sd / mean - variation))
    return np.array(rates)[np.argmin(gaps, axis=0), np.arange(len(duration))]
