"""Methods for `duration` by the calibrated method. The models are in models/calibrated."""

import math

from jagswrap import schema
from jagswrap.findings import Findings
from jagswrap.inputs.spans import parse_growth, parse_share, parse_span, years_text
from jagswrap.report.methods import distributions, evidence
from jagswrap.report.methods.prose import Paragraph, between, section, span, with_jagswrap
from jagswrap.report.methods.references import KEIDING, KNIGHT, SCHUEMIE
from jagswrap.report.methods.sampling import sampling
from jagswrap.report.page import Section
from jagswrap.report.terms import DURATION_DISTRIBUTIONS, NOT_SEX_WORK
from jagswrap.schema import HIDING_DELAY


def _delay(findings: Findings) -> float | None:
    """In years, or None where it is gradual."""
    typed = findings.settings.get("delay", 0)
    return None if typed == "gradual" else parse_span(typed, "delay", "years", zero=True) / 12


def _population(findings: Findings) -> str:
    growth = math.expm1(parse_growth(findings.settings.get("growth", 0), "growth"))
    if not growth:
        return (
            "We assumed a steady state: a constant rate of entry, and an unchanging distribution "
            "of durations."
        )
    return (
        f"We assumed that the number of entrants {'grew' if growth > 0 else 'fell'} by "
        f"{100 * abs(growth):.4g}% a year, with an unchanging distribution of durations, and "
        "weighted that density by the size of each entry cohort."
    )


def _eligibility(findings: Findings) -> str:
    delay = _delay(findings)
    if delay is None:
        return (
            "Newcomers became eligible for sampling after an exponentially distributed delay, "
            "whose mean was estimated."
        )
    if delay:
        return (
            f"Newcomers became eligible for sampling {span(findings.settings['delay'])} after "
            "entry."
        )
    return "Newcomers were assumed to be eligible for sampling from the moment of entry."


def _recent_leavers(findings: Findings) -> str:
    if not (window := findings.settings.get("eligible")):
        return "Only current members of the group were assumed to have been surveyed."
    returning = (
        " Where a return could come sooner, each spell was extended by the mean of this extra time."
    )
    return (
        f"People who had left the group within the previous {span(window)} were also eligible, and "
        f"were assumed to report the time since they had entered."
        f"{returning * ('stopped' in findings.settings)}"
    )


def _real_populations(findings: Findings) -> Paragraph:
    if not (sd := findings.settings.get("empirical_sd")):
        return []
    return [
        "Real populations are seldom in a steady state, so we also report empirically widened "
        f"intervals, in the spirit of {SCHUEMIE}.",
        "Each posterior draw of the mean duration was multiplied, and of each rate divided, by a "
        f"lognormal error with median 1 and log-scale SD {sd:g}.",
        "This was the smallest SD with which the intervals held the true mean duration in 95% of "
        f"{schema.REAL_CROSS_SECTIONS} cross-sections of {schema.REAL_POPULATIONS} real "
        "populations whose complete durations are known.",
        NOT_SEX_WORK,
    ]


def _interruptions(findings: Findings) -> tuple[str, str, str]:
    """The assumption, its likelihood and its priors."""
    settings = findings.settings
    if "stopped" not in settings:
        return "Each person was assumed to have one uninterrupted spell in the group.", "", ""
    low, high = next(iter(findings.runs.values())).job.data["gap_bounds"].tolist()
    gap = (
        f"had a log-uniform prior from {low:.3g} to {high:.3g} years"
        if low < high
        else f"was fixed at {years_text(low)}"
    )
    return (
        "After each spell, a person could return with a constant probability, following an "
        "exponentially distributed gap. Reported durations were taken to run from first entry, and "
        "for people in later spells were approximated by gamma distributions with the same means "
        "and variances.",
        f"The proportion who had ever stopped ({100 * parse_share(settings['stopped'], ''):.4g}%, "
        f"with a sample size of {between(evidence.model_inputs(findings, 'stopped_size'))}) had a "
        "binomial likelihood.",
        f"The probability of returning had a uniform prior from 0 to 0.95, and the mean gap {gap}.",
    )


def _scale_priors(findings: Findings) -> Paragraph:
    centres = evidence.model_inputs(findings, "centre")
    value = f" ({between(centres, '.3g')} years)" if centres else ""
    average = (
        "its mean where a mean was published, and otherwise approximately its geometric mean"
        if "mean" in evidence.summaries_used(findings)
        else "approximately its geometric mean"
    )
    return [
        "We parameterised the scale of each distribution by the typical current duration that it "
        f"implies for single spells in a steady state ({average}).",
        "This had a lognormal prior with a log-scale standard deviation (SD) of 2.",
        "The prior was data-dependent, so that the unit of time had no effect: "
        f"its median{value} was {evidence.prior_centre(findings)}.",
        "The mean delay had a lognormal prior whose median was 15% of that value, with log-scale "
        "SD 0.6." * (_delay(findings) is None),
    ]


def _averaging(findings: Findings) -> Paragraph:
    rows, delay = findings[schema.FAMILIES], _delay(findings)
    hidden = delay is None or delay >= HIDING_DELAY
    fitted = [name for name in rows["family"].unique() if name != "exponential"]
    averaged = [name for name in fitted if not (hidden and name == "two-kinds")]
    which = ""
    if schema.FAMILIES_BY_EDGES in findings:
        which = ", averaged over the assumptions about rounding,"
    elif findings.settings["edges"] == "unknown" and schema.EDGES in findings:
        which = " with answers in completed units"  # all that earlier releases saved
    return [
        "The candidate distributions of duration among entrants were "
        f"{distributions.described(averaged)}.",
        distributions.BY_GELFAND_DEY,
        distributions.weights(rows, DURATION_DISTRIBUTIONS, averaged, which),
        distributions.EXPONENTIAL_UNWEIGHTED,
        "A two-component mixture of gamma distributions was fitted and given no weight either, "
        "because the delay hides its short component." * (averaged != fitted),
    ]


def methods(findings: Findings) -> Section:
    spells, stopped, gap_priors = _interruptions(findings)
    fitted = set(findings[schema.FAMILIES]["family"])
    by_mean = "mean" in evidence.summaries_used(findings)
    estimand = "duration of one uninterrupted spell" if stopped else "duration"
    return section(
        [
            f"We estimated the mean {estimand} in the risk group among entrants, and "
            f"its inverse, the turnover rate, {with_jagswrap(findings)}.",
            *evidence.data(findings, "current duration (the time since entering the group)"),
            evidence.boundaries(findings),
            evidence.summaries_moved(findings),
        ],
        [
            "A cross-sectional survey over-represents people with long durations (length-biased "
            "sampling), and observes each duration before it ends.",
            f"To correct for both, we extended the approach of {KNIGHT} with the current duration "
            "model, in which the density of current durations (backward recurrence times) in a "
            "steady state is proportional to the survival function of durations among entrants "
            f"{KEIDING.bracketed}.",
            _population(findings),
            _eligibility(findings),
            _recent_leavers(findings),
            spells,
            *evidence.calibrated_likelihood(findings),
            stopped,
        ],
        _averaging(findings),
        [
            *_scale_priors(findings),
            *distributions.shape_priors(findings, fitted, by_mean),
            gap_priors,
        ],
        distributions.matched_rate(findings),
        _real_populations(findings),
        sampling(findings, "median"),
    )
