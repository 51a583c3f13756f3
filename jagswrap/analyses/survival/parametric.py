"""Exponential, Weibull and lognormal fits by weighted maximum likelihood, as findings."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy import sparse
from scipy.optimize import minimize

from jagswrap.analyses.survival import sheets
from jagswrap.analyses.survival.distributions import FAMILIES, Distribution, units_of
from jagswrap.analyses.survival.rounding import Likelihood, Rounded, Stretches
from jagswrap.core.findings import Findings, within
from jagswrap.core.messages import about, message
from jagswrap.methods.records.bootstrap import Bootstrap, percentile_interval

LEAST_ENDED = 10
MOST_GAP = 0.05
_BOUNDS = np.array([[1e-9, 0.99], [-20, 20], [-3, 2.5]])


@dataclass(frozen=True)
class Fitted:
    family: str
    parameters: np.ndarray
    log_likelihood: float
    covariance: np.ndarray
    scores: np.ndarray  # (parameter, sampling unit)

    def resampled(self, multipliers: np.ndarray) -> np.ndarray:
        """One Newton step towards each sample's maximum, keeping the proportion in [0, 1]."""
        moved = self.parameters[:, None] + self.covariance @ self.scores @ multipliers
        excess = moved[0] - np.clip(moved[0], 0, 1)
        return moved - np.outer(self.covariance[0] / self.covariance[0, 0], excess)


def maximise(likelihood: Likelihood, data: Rounded, family: str, units: int) -> Fitted | None:
    """None where the records do not settle the parameters."""
    count = 2 if family == "exponential" else 3
    bounds, total = _BOUNDS[:count], likelihood.weight.sum()
    start = [0.2, np.log(np.mean(np.maximum(data.reached, 0) + data.width)), 0.3][:count]
    best = minimize(
        lambda parameters: -likelihood.weight @ likelihood.terms(family, parameters) / total,
        start,
        method="L-BFGS-B",
        jac="3-point",
        bounds=bounds,
        options={"ftol": 1e-13, "gtol": 1e-7},
    )
    if np.isclose(best.x[1:, None], bounds[1:]).any():
        return None
    sizes = np.array([max(best.x[0] / 100, 1e-5), 1e-3, 1e-3])[:count]
    steps = np.diag(sizes)
    centre = np.append(max(best.x[0], 2.5 * sizes[0]), best.x[1:])

    def slopes(at: np.ndarray) -> np.ndarray:
        rises = [likelihood.terms(family, at + s) - likelihood.terms(family, at - s) for s in steps]
        return np.array(rises) / (2 * sizes[:, None])

    falls = [(slopes(centre - s) - slopes(centre + s)) @ likelihood.weight for s in steps]
    information = np.array(falls) / (2 * sizes[:, None])
    if np.linalg.eigvalsh(information)[0] <= 0 and best.x[0] < 1e-6:
        information[0, 0] = 1e12  # the proportion is held at zero, whatever the curvature there
    if not np.linalg.eigvalsh(information)[0] > 0:
        return None
    places = (likelihood.pattern, data.unit)
    by_unit = sparse.csr_array(
        (data.weight / data.weight.mean(), places), (len(likelihood.weight), units)
    )
    scores = slopes(centre) @ by_unit
    return Fitted(family, best.x, -best.fun * total, np.linalg.inv(information), scores)


def record_fits(
    findings: Findings,
    groups: Mapping[str | None, Rounded],
    bootstrap: Bootstrap,
    unit: str,
    step: float,
) -> None:
    """Call this once the adjusted curves are recorded. `step` is the dates' own, in `unit`."""
    fits: dict[str, Fitted] = {}
    for group, data in groups.items():
        group_fits = _fit_group(findings, group, data.where(data.weight > 0), len(bootstrap.strata))
        if group_fits:
            _compare(findings, group, group_fits, step)
        fits |= {within(group, fit.family): fit for fit in group_fits}
    resampled = bootstrap.replicates({case: fit.resampled for case, fit in fits.items()})
    units = units_of(unit)
    for case, fit in fits.items():
        parameters = np.column_stack([fit.parameters, resampled[case][:, 1:]])
        with np.errstate(over="ignore", invalid="ignore"):
            values = Distribution(fit.family, parameters).quantities()
        values["single_share"] = parameters[0].round(8)
        for name, replicates in values.items():
            lower, upper = percentile_interval(replicates[1:])
            findings.add(case, name, units[name], estimate=replicates[0], lower=lower, upper=upper)
        samples = pd.DataFrame(values).iloc[1:].reindex(columns=list(units))
        findings.append(sheets.BOOTSTRAP_FITS, samples.assign(case=case))


def _fit_group(findings: Findings, group: str | None, data: Rounded, units: int) -> list[Fitted]:
    ended = int((np.isfinite(data.gone) & (data.reached > -1e-4) & (data.single != 1)).sum())
    if ended < LEAST_ENDED:
        caution = message("survival.too-few-ended", count=ended, least=LEAST_ENDED)
        findings.messages += about(group, [caution])
        return []
    likelihood = Likelihood(data)
    fits = {family: maximise(likelihood, data, family, units) for family in FAMILIES}
    failed = [message("survival.unidentified", family=name) for name in fits if not fits[name]]
    if not any(fits.values()):
        failed = [message("survival.none-identified")]
    findings.messages += about(group, failed)
    return [fit for fit in fits.values() if fit]


def _compare(findings: Findings, group: str | None, fits: list[Fitted], step: float) -> None:
    curves = findings[sheets.CURVES]
    curve = curves[curves["case"] == within(group, "adjusted")]
    seen, longest = curve["time"].to_numpy(), max(curve["time"].max(), step)
    drawn = np.append(0, np.geomspace(longest / 3000, longest, 120))
    criteria = np.array([2 * len(fit.parameters) - 2 * fit.log_likelihood for fit in fits])
    rows = []
    for fit, criterion in zip(fits, criteria, strict=True):
        case, lasting = within(group, fit.family), Distribution(fit.family, fit.parameters)
        # As the curve would be recorded: still going after the whole step that starts here.
        at_seen, at_drawn = (
            (1 - fit.parameters[0])
            * np.exp(Stretches(times, np.full(len(times), step)).log_survival(lasting))
            for times in (seen, drawn)
        )
        findings.append(
            sheets.FITTED_CURVES, pd.DataFrame({"case": case, "time": drawn, "survival": at_drawn})
        )
        rows.append(
            {
                "case": case,
                "log_likelihood": fit.log_likelihood,
                "aic_gap": criterion - criteria.min(),
                "largest_gap": abs(at_seen - curve["survival"].to_numpy()).max(),
                "extrapolated": float(lasting.mean_beyond(longest)),
            }
        )
    findings.append(sheets.DISTRIBUTIONS, rows)
    best = int(criteria.argmin())
    gap, beyond, family = rows[best]["largest_gap"], rows[best]["extrapolated"], fits[best].family
    noise = np.nan_to_num((curve["upper"] - curve["lower"]).max() / 2)
    if gap > MOST_GAP + noise:
        findings.messages += about(group, [message("survival.misfit", family=family, gap=gap)])
    if beyond > sheets.MOST_EXTRAPOLATED:
        caution = message("survival.extrapolated", family=family, proportion=beyond)
        findings.messages += about(group, [caution])
