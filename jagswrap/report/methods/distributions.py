"""The priors on the shape of durations, and how distributions were averaged."""

from collections.abc import Collection, Mapping

import pandas as pd

from jagswrap.findings import Findings
from jagswrap.inputs.spans import years_text
from jagswrap.report.methods.evidence import MOST_LISTED
from jagswrap.report.methods.prose import Paragraph
from jagswrap.report.methods.references import GELFAND_DEY
from jagswrap.report.terms import DURATION_DISTRIBUTIONS, listed

EXPONENTIAL_UNWEIGHTED = (
    "The exponential distribution was also fitted, but had no weight of its own, because the gamma "
    "and Weibull distributions both include it."
)
AVERAGED = (
    "We report the Bayesian model average, which gave these distributions equal prior probability "
    "and weighted each by its marginal likelihood"
)
BY_GELFAND_DEY = f"{AVERAGED}, estimated by the method of {GELFAND_DEY}."


def described(names: Collection[str], joiner: str = "and") -> str:
    words = DURATION_DISTRIBUTIONS | {"two-kinds": "a two-component mixture of gamma distributions"}
    return listed([words[name] for name in names], joiner)


def shape_priors(findings: Findings, names: Collection[str], by_mean: bool = False) -> Paragraph:
    """Those of models/parts/plain/distribution-*.jags. `by_mean`: a published mean set a scale."""
    by_variation = [name for name in ("gamma", "lognormal") if name in names]
    return [
        f"The coefficient of variation of the {listed(by_variation)} "
        f"distribution{'s' * (len(by_variation) > 1)} had a lognormal prior with median 1 and "
        "log-scale SD 0.5."
        if by_variation
        else "",
        "The Weibull shape had a lognormal prior with median 1 and log-scale SD 0.543."
        * ("weibull" in names),
        _mixture_priors(findings, by_mean) if "two-kinds" in names else "",
    ]


def _mixture_priors(findings: Findings, by_mean: bool) -> str:
    if any("ratio <- exp(-2.55" in run.job.model for run in findings.runs.values()):
        return "The mixture had the priors of an earlier version, which its saved model states."
    divided = (
        " (divided by 0.56 where that was a geometric mean)" if by_mean else " divided by 0.56"
    )
    return (
        "In the mixture, the typical current duration was that of the long component, and the "
        "logit of the proportion of entrants in the short component had a normal prior with mean "
        "0.35 and SD 0.6. The short component's mean was the typical current duration"
        f"{divided}, times a factor whose logarithm had a normal prior with mean −2.5 and SD 0.6. "
        "The logarithms of the coefficients of variation had normal priors with SD 0.35, and means "
        "of −0.2 for the short component and −0.15 for the long one."
    )


def matched_rate(findings: Findings) -> Paragraph:
    if not (timescale := findings.settings.get("timescale_years")):
        return []
    return [
        "For a compartmental model, we derived the matched exit rate, L / (τ(1 − L)), where L is "
        "the mean of exp(−T / τ) over the current durations T that the fitted distribution gives "
        "in a steady state, and τ is the timescale of the epidemic, taken as "
        f"{years_text(timescale)}.",
        "With this constant rate of exit, a group has the same equilibrium prevalence as with the "
        "whole distribution of durations.",
        "For this purpose, a person's spells were joined end to end."
        * ("stopped" in findings.settings),
    ]


def weights(
    rows: pd.DataFrame, terms: Mapping[str, str], names: Collection[str], which: str = ""
) -> str:
    """A sentence for each group, unless there are too many. `which` qualifies the weights."""
    groups = list(rows.groupby("group", sort=False)) if "group" in rows else [("", rows)]
    sentences = []
    for group, own in groups if len(groups) <= MOST_LISTED else []:
        found = dict(zip(own["family"], own["weight"], strict=True))
        parts = [f"{found[name]:.0%} for the {terms[name]}" for name in names]
        opening = f'In the group "{group}", the' if len(groups) > 1 else "The"
        sentences.append(f"{opening} posterior weights{which} were {listed(parts)}.")
    return " ".join(sentences)
