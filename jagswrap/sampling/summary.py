"""Findings for fits of any model: one estimate for each element that JAGS monitored."""

from collections.abc import Sequence

import numpy as np

from jagswrap.core import schema
from jagswrap.core.errors import SamplingError
from jagswrap.core.findings import Findings
from jagswrap.core.wording import abridged
from jagswrap.sampling.diagnostics import convergence_warnings, describe, few_draws_warnings
from jagswrap.sampling.job import PROGRAM, last_digit
from jagswrap.sampling.posterior import Fit, elements


def raw_findings(
    fits: dict[str, Fit], diagnose: bool = True, unlisted: Sequence[str] = ()
) -> Findings:
    """Without `diagnose` this is quick enough to follow Ctrl-C. `unlisted` nodes get no rows."""
    findings = Findings("run")
    rows = []
    for case, fit in fits.items():
        findings.posteriors[case] = fit.posterior
        findings.runs[case] = fit.run
        findings.warnings += fit.warnings
        listed = fit.posterior.drop_vars(unlisted)
        described = {name: describe(d, diagnose=diagnose) for name, d in elements(listed)}
        defined = {name.partition("[")[0] for name in described}
        if diagnose and (empty := [node for node in listed if node not in defined]):
            raise SamplingError(
                f"{fit.run.job.model_name}: every draw of {empty[0]} is NaN. Look for data outside "
                "a distribution's range, such as a negative count, or a log of a negative number."
            )
        for name, row in described.items():
            findings.add(case, name, None, **row)
            rows.append({"case": case, "quantity": name, **row})
        if diagnose:
            chains, draws = (fit.posterior.sizes[name] for name in ("chain", "draw"))
            findings.warnings += few_draws_warnings(chains, draws, fit.run.job.thin)
            findings.warnings += convergence_warnings(described)
            findings.warnings += _rounding_warnings(fit) if fit.run.engine == PROGRAM else []
    findings.append(schema.DIAGNOSTICS, rows)
    return findings


@np.errstate(over="ignore")
def _rounding_warnings(fit: Fit) -> list[str]:
    """Where the last digit written is over a fifth of the SD, rounding moves the intervals."""
    coarse = [
        name
        for name, draws in elements(fit.posterior)
        if np.isfinite(draws).all()
        and last_digit(np.median(draws)) > draws.std() / 5
        # A constant, or a count that seldom changes, is written in full.
        and (abs(draws).max() >= 1e5 or (np.ptp(draws) > 0 and (draws % 1).any()))
    ]
    if not coarse:
        return []
    return [
        f"JAGS's own program writes six digits of each draw, which is too few for "
        f"{abridged(coarse, 5)}. Monitor the difference from a round number near it, or use "
        "another --engine."
    ]
