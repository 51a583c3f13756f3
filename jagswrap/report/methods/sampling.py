"""How a JAGS model was sampled and checked, and with what software."""

import math

from jagswrap import schema
from jagswrap.findings import Findings
from jagswrap.report.methods.prose import Paragraph
from jagswrap.report.methods.references import PLUMMER, VEHTARI
from jagswrap.report.terms import counted, listed
from jagswrap.sampling.diagnostics import LEAST_ESS, MOST_RHAT


def sampling(findings: Findings, centre: str) -> Paragraph:
    settings, versions = findings.settings, findings.versions
    run = next(iter(findings.runs.values()))
    engine = f"{run.engine} {versions.get(run.engine, '')}".strip()
    return [
        f"We sampled the posterior distribution by Markov chain Monte Carlo in JAGS "
        f"{run.jags_version} {PLUMMER.bracketed}, called through {engine}.",
        f"Each model had {counted(settings['chains'], 'chain')} of "
        f"{counted(settings['iterations'], 'iteration')}, after a warm-up of "
        f"{counted(settings['adapt'], 'iteration')}.",
        _convergence(findings),
        f"We report posterior {centre}s with equal-tailed 95% credible intervals.",
    ]


def _convergence(findings: Findings) -> str:
    rhat, ess = findings.estimates["rhat"].max(), findings.estimates["ess"].min()
    if math.isnan(rhat):
        return "The chains were too short for their convergence to be assessed."
    version = findings.versions.get("arviz-stats")
    halves = ", comparing the halves of the chain" if findings.settings["chains"] == 1 else ""
    tail = findings[schema.DIAGNOSTICS]["ess_tail"].min()
    limits = {
        f"R-hat (at most {MOST_RHAT})": rhat > MOST_RHAT,
        f"effective draws in the bulk (at least {LEAST_ESS})": ess < LEAST_ESS,
        f"effective draws in the tails (at least {LEAST_ESS})": tail < LEAST_ESS,
    }
    unmet = [words for words, is_unmet in limits.items() if is_unmet]
    verdict = (
        f" This does not meet the recommended limit{'s' * (len(unmet) > 1)} for {listed(unmet)}."
        if unmet
        else ""
    )
    # "Effective sample size" is kept for the survey's.
    return (
        "We assessed convergence with the rank-normalised R-hat and the effective number of draws "
        f"(bulk-ESS and tail-ESS) {VEHTARI.bracketed} in ArviZ"
        f"{f' (arviz-stats {version})' if version else ''}{halves}. "
        f"Over all reported estimates, R-hat was at most {rhat:.3f}, and there were at least "
        f"{ess:,.0f} effective draws in the bulk and {tail:,.0f} in the tails.{verdict}"
    )
