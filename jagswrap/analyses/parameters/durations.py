"""The duration in the risk group, from a saved result of `duration` or of `pool`."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from jagswrap.analyses.duration import empirical, matched_rate
from jagswrap.analyses.duration.assumptions import Followed
from jagswrap.analyses.parameters.saved import chosen_group, citation, is_pooled, posterior_of
from jagswrap.analyses.parameters.table import Estimates
from jagswrap.core import schema
from jagswrap.core.errors import refusal
from jagswrap.core.findings import Findings, within

POOR_EVIDENCE = -3.0  # a Bayes factor of 20 against


@dataclass(frozen=True)
class Durations:
    estimates: Estimates  # with duration and sd in years, and any matched_exit_rate
    steady: Estimates  # the same without the errors of real populations
    family: str | None  # None for the Bayesian model average
    evidence: dict[str, float]  # the log marginal likelihood of each distribution
    # Only at steady state: the starts of the table's cells, and (estimate, draws) of proportions.
    table: tuple[np.ndarray, np.ndarray] | None
    returning: bool
    averaged_mean: float | None = None  # where one distribution's fit stands in for the average
    growth: float = 0.0  # the exponential rate at which the model's population grows, a year

    @property
    def may_be_exponential(self) -> bool:
        """By the marginal likelihoods, or for a life table by its coefficient of variation."""
        if self.evidence:
            return (
                self.family == "exponential" or self.evidence.get("exponential", 0) > POOR_EVIDENCE
            )
        lower, upper = np.quantile(self.steady["sd"] / self.steady["duration"], [0.025, 0.975])
        return bool(lower < 1 < upper)


def _with_median(draws: np.ndarray) -> np.ndarray:
    return np.append(np.median(draws), draws)


def require_case(case: str | None, cases: Sequence[str]) -> None:
    if case is not None and case not in cases:
        raise refusal("parameters.unknown-case", case=case, cases=list(cases[:12]))


def lognormal_in(saved: Findings, group: str | None, case: str | None) -> Durations:
    """The lognormal fit to a survey. One with the model average's moments would miss its table."""
    asked = durations_in(saved, group, case, None)
    lognormal = within(chosen_group(saved, "stay", group), "lognormal")
    if asked.family not in (None, "two-kinds") or lognormal not in saved.posteriors:
        return asked
    fitted = durations_in(saved, group, case, None, "lognormal")
    return replace(fitted, averaged_mean=float(asked.estimates["duration"][0]))


def durations_in(
    saved: Findings,
    group: str | None,
    case: str | None,
    timescale: float | None,
    instead: str | None = None,
) -> Durations:
    """With a `timescale`, in years, it has the matched exit rate. `instead` names a distribution
    whose draws replace those of the case."""
    pooled = is_pooled(saved)
    group = chosen_group(saved, "stay", group)
    # The widening is redone here, so that results which were saved without it have it too.
    widened = not pooled and case in (None, "empirical")
    fitted = instead or (saved.assumptions.main_case if widened else case or "pooled")
    name = within(group, fitted)
    start = within(group, "")
    cases = [one.removeprefix(start) for one in saved.posteriors if one.startswith(start)]
    require_case(None if widened else fitted, cases)
    values = posterior_of(saved, name)
    duration = values["duration"]
    steady = pooled or saved.assumptions.is_simple
    if "sd" in values:
        sd = values["sd"]
    elif pooled:  # every survey has the pooled shape
        shape = posterior_of(saved, "pooled")
        sd = duration * shape["sd"] / shape["duration"]
    elif steady:  # format 1; the length-biased mean is the second moment over the first
        sd = np.sqrt(duration * np.maximum(values["eventual_stay"] - duration, 0))
    else:
        raise refusal("parameters.no-sd")
    if returning := "career" in values:  # a geometric number of spells
        spells = values["career"] / duration
        duration, sd = values["career"], np.sqrt(spells * (sd**2 + (spells - 1) * duration**2))
    families = saved.rows_in(schema.POOLED_FAMILIES if pooled else schema.FAMILIES)
    evidence = {row.family: row.log_evidence for row in families if not group or row.group == group}
    values = {"duration": duration, "sd": sd}
    if timescale and (matched := _matched_draws(saved, group, fitted, timescale)) is not None:
        values["matched_exit_rate"] = _with_median(matched)
    source = as_fitted = Estimates("stay", citation(saved, name), values, group)
    if widened:
        error = saved.assumptions.empirical_sd or empirical.OF_A_TABLE  # formats 1 and 2 have none
        factors = empirical.error_factors(
            duration[1:].shape, error, saved.sampling.seed or 0, group
        )
        values = {
            quantity: _with_median(draws[1:] * factors ** empirical.POWERS[quantity])
            for quantity, draws in values.items()
        }
        source = Estimates(
            "stay", citation(saved, name if instead else within(group, "empirical")), values, group
        )
    only_family = saved.assumptions.family if pooled else None
    return Durations(
        source,
        as_fitted,
        case if case in schema.DURATION_DISTRIBUTIONS else only_family,
        evidence,
        _fitted_table(saved, group, name) if steady and not returning and not pooled else None,
        returning,
    )


def _fitted_table(
    saved: Findings, group: str | None, case: str
) -> tuple[np.ndarray, np.ndarray] | None:
    run, posterior = saved.runs.get(within(group, "gamma")), saved.posteriors[case]
    if run is None or "cut" not in run.job.data or len(run.job.data["cut"]) < 5:
        return None
    starts = np.asarray(run.job.data["knot"])[np.asarray(run.job.data["cut"], dtype=int)[:-1] - 1]
    shares = posterior["chance"].to_numpy().reshape(-1, len(starts))
    return starts, np.vstack([shares.mean(axis=0), shares])


def _matched_draws(
    saved: Findings, group: str | None, case: str, years: float
) -> np.ndarray | None:
    """The matched exit rate. The first saved format lacks the parameters that it needs."""
    chosen = saved.posteriors[within(group, case)]["duration"].to_numpy()
    if is_pooled(saved):
        return _pooled_rates(saved, chosen.ravel(), years)
    if isinstance(saved.assumptions, Followed):
        return matched_rate.of_pieces(saved.posteriors[within(group, case)], years).ravel()
    rates = np.full(chosen.shape, np.nan)
    for name, parameters in schema.DURATION_DISTRIBUTIONS.items():
        posterior = saved.posteriors.get(within(group, name))
        if posterior is not None and parameters.keys() <= posterior.keys():
            # Each draw of a model average is a copy of one distribution's.
            copied = posterior["duration"].to_numpy() == chosen
            rates[copied] = matched_rate.of_distribution(name, posterior, years)[copied]
    return None if np.isnan(rates).any() else rates.ravel()


def _pooled_rates(saved: Findings, duration: np.ndarray, years: float) -> np.ndarray:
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
