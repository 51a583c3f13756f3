"""Findings for fits of any model: one estimate for each element that JAGS monitored."""

from collections.abc import Sequence

from jagswrap import schema
from jagswrap.errors import SamplingError
from jagswrap.findings import Findings
from jagswrap.sampling.diagnostics import convergence_warnings, describe, few_draws_warnings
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
    findings.append(schema.DIAGNOSTICS, rows)
    return findings
