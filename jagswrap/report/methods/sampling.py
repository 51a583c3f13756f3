"""How a JAGS model was sampled and checked, and with what software."""

import math

from jagswrap import schema
from jagswrap.findings import Findings
from jagswrap.report.methods.prose import Paragraph, between
from jagswrap.report.methods.references import KNIGHT, PLUMMER, VEHTARI
from jagswrap.report.terms import listed
from jagswrap.sampling.diagnostics import LEAST_ESS, MOST_RHAT

OPENING = "We sampled the posterior distribution"


def _software(findings: Findings) -> str:
    run = next(iter(findings.runs.values()))
    engine = f"{run.engine} {findings.versions.get(run.engine, '')}".strip()
    how = "run as its own program" if run.engine == "jags" else f"called through {engine}"
    return (
        f"{OPENING} by Markov chain Monte Carlo in JAGS {run.jags_version} {PLUMMER.bracketed}, "
        f"{how}."
    )


def _lengths(fitted: list[Findings]) -> str:
    chains, kept, warm_up = (
        [one.settings[name] for one in fitted] for name in ("chains", "iterations", "adapt")
    )
    wanted = fitted[0].settings.get("effective_draws_wanted")
    ran = [sum(run.rounds) for one in fitted for run in one.runs.values()] if wanted else kept

    def some(counts: list[int], noun: str) -> str:
        return f"{between(counts)} {noun}{'s' * (max(counts) != 1)}"

    sentence = (
        f"Each model had {some(chains, 'chain')} of {some(ran, 'iteration')}, after a warm-up of "
        f"{some(warm_up, 'iteration')}."
    )
    if not wanted:
        return sentence
    return (
        f"{sentence} Chains were continued with the aim of {wanted:,} effective draws for every "
        f"reported estimate, and each was thinned to {between(kept)} draws."
    )


def sampling(findings: Findings, centre: str) -> Paragraph:
    return [
        _software(findings),
        _lengths([findings]),
        _convergence(findings, findings.settings["chains"]),
        f"We report posterior {centre}s with equal-tailed 95% credible intervals.",
    ]


def sampling_of_steps(study: Findings) -> Paragraph:
    fitted = {name: step for name, step in study.steps.items() if step.runs}
    if not fitted:
        return []
    alike: dict[bool, dict[str, Findings]] = {}
    for name, step in fitted.items():
        alike.setdefault("effective_draws_wanted" in step.settings, {})[name] = step
    lengths = []
    for steps in alike.values():
        names, said = listed([f'"{name}"' for name in steps]), _lengths([*steps.values()])
        lengths.append(
            said.replace("Each model", f"For {names}, each model") if len(alike) > 1 else said
        )
    methods = {step.settings.get("method", "calibrated") for step in fitted.values()}
    centre = "means" if methods == {"paper"} else "medians"
    centre += f" (means for the method of {KNIGHT})" * (len(methods) > 1)
    return [
        *dict.fromkeys(map(_software, fitted.values())),
        *lengths,
        _convergence(study, max(step.settings["chains"] for step in fitted.values())),
        f"We report posterior {centre} with equal-tailed 95% credible intervals.",
    ]


def _convergence(findings: Findings, chains: int) -> str:
    rhat, ess = findings.estimates["rhat"].max(), findings.estimates["ess"].min()
    if math.isnan(rhat):
        return "The chains were too short for their convergence to be assessed."
    version = findings.versions.get("arviz-stats")
    halves = ", comparing the halves of the chain" if chains == 1 else ""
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
