"""Methods for `duration` by the paper's method. The model is models/duration-*-respondents.jags."""

from jagswrap.findings import Findings
from jagswrap.report.methods import evidence
from jagswrap.report.methods.prose import Paragraph, between, section, with_jagswrap
from jagswrap.report.methods.references import KNIGHT
from jagswrap.report.methods.sampling import sampling
from jagswrap.report.page import Section

ESTIMANDS = {
    "sampling": "the mean current duration among those surveyed",
    "censoring": "the mean total duration among those surveyed",
    "interruption": "the mean duration of one uninterrupted spell among those surveyed",
}
_MODELS = {
    "sampling": "allowed only for sampling uncertainty, and took each reported duration to be "
    "complete",
    "censoring": "allowed for sampling uncertainty and right censoring, with the interview at a "
    "uniformly distributed point of each respondent's duration",
    "interruption": "allowed for sampling uncertainty, right censoring at a uniformly distributed "
    "point of the current spell, and interruptions: a reported duration also held a Poisson number "
    "of earlier spells, each as long as the current one and each followed by a gap whose length, "
    "relative to a spell, was exponentially distributed",
}


def _model(findings: Findings) -> Paragraph:
    settings = findings.settings
    stages = [
        f"The {stage} stage {_MODELS[stage]}. It estimates {ESTIMANDS[stage]}."
        for stage in settings["stages"]
    ]
    is_crude = any(row["case"].rpartition("/")[2] == "crude" for row in findings.rows)
    return [
        "Durations were assumed to be exponentially distributed among those surveyed, and reported "
        f"durations were capped at {settings['cap']:g} years.",
        *stages,
        "Each person was assumed to have one uninterrupted spell in the group."
        * ("interruption" not in settings["stages"]),
        "Only current members of the group were assumed to have been surveyed.",
        "The model does not correct for length-biased sampling.",
        "For comparison, the crude mean was the median current duration divided by the natural "
        "logarithm of 2." * is_crude,
    ]


def _interruptions(findings: Findings) -> tuple[str, str]:
    """Their likelihood and their priors."""
    settings = findings.settings
    if "interruption" not in settings["stages"]:
        return "", ""
    size = between(evidence.model_inputs(findings, "stopped_size"))
    return (
        f"The proportion who had ever stopped ({100 * settings['stopped']:.4g}%, with a sample "
        f"size of {size}) had a beta likelihood of the same form, whose mean was the probability "
        "of at least one interruption.",
        f"The mean number of interruptions had a uniform prior from 0 to {settings['max_stops']:g}"
        f", and the mean relative length of a gap one from 0 to {settings['max_gap']:g}.",
    )


def methods(findings: Findings) -> Section:
    settings = findings.settings
    stopped, priors = _interruptions(findings)
    return section(
        [
            f"We estimated duration in the risk group {with_jagswrap(findings)}, using the "
            f"Bayesian hierarchical model of {KNIGHT}.",
            f"The estimand was {ESTIMANDS[settings['stages'][-1]]}.",
            *evidence.data(findings, "current duration (the time since entering the group)"),
            evidence.boundaries(findings),
        ],
        _model(findings),
        [
            *evidence.paper_likelihood(findings),
            stopped,
            f"The mean duration had a uniform prior from {settings['min_duration']:g} to "
            f"{settings['max_duration']:g} years.",
            priors,
        ],
        sampling(findings, "mean"),
    )
