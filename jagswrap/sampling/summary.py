"""Findings for fits of any model: one estimate for each element that JAGS monitored."""

from collections.abc import Sequence

import numpy as np

from jagswrap.core import schema
from jagswrap.core.errors import SamplingError
from jagswrap.core.findings import Findings
from jagswrap.core.messages import message
from jagswrap.sampling.diagnostics import LEAST_ESS, convergence_cautions, describe
from jagswrap.sampling.job import PROGRAM, last_digit
from jagswrap.sampling.posterior import Fit, elements


def raw_findings(
    fits: dict[str, Fit], diagnose: bool = True, unlisted: Sequence[str] = ()
) -> Findings:
    """Without `diagnose` this is quick enough to follow Ctrl-C. `unlisted` nodes get no rows."""
    findings: Findings = Findings("run")  # so that an unfinished fit can be shown and extended
    rows = []
    for case, fit in fits.items():
        job = fit.run.job
        findings.posteriors[case], findings.runs[case] = fit.posterior, fit.run
        findings.messages += fit.messages
        listed = fit.posterior.drop_vars(unlisted)
        described = {name: describe(d, diagnose=diagnose) for name, d in elements(listed)}
        defined = {name.partition("[")[0] for name in described}
        if diagnose and (empty := [node for node in listed if node not in defined]):
            raise SamplingError(message("sampling.all-nan", model=job.model_name, node=empty[0]))
        for name, row in described.items():
            findings.add(case, name, None, **row)
            rows.append({"case": case, "quantity": name, **row})
        if diagnose:
            # A few equal draws look like a constant, so no diagnostic would object to them.
            if (kept := fit.posterior.sizes["chain"] * fit.posterior.sizes["draw"]) < LEAST_ESS:
                findings.say("sampling.few-draws", kept=kept, least=LEAST_ESS, thin=job.thin)
            findings.messages += convergence_cautions(described)
            if fit.run.engine == PROGRAM and (coarse := _coarsely_rounded(fit)):
                findings.say("sampling.coarse-digits", names=coarse)
    findings.append(schema.DIAGNOSTICS, rows)
    return findings


@np.errstate(over="ignore")
def _coarsely_rounded(fit: Fit) -> list[str]:
    """Where the last digit written is over a fifth of the SD, rounding moves the intervals."""
    return [
        name
        for name, draws in elements(fit.posterior)
        if np.isfinite(draws).all()
        and last_digit(np.median(draws)) > draws.std() / 5
        # A constant, or a count that seldom changes, is written in full.
        and (abs(draws).max() >= 1e5 or (np.ptp(draws) > 0 and (draws % 1).any()))
    ]
