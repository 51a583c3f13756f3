"""Methods for `partners`. The models are partners-respondents.jags and those in calibrated/."""

from jagswrap import schema
from jagswrap.findings import Findings
from jagswrap.inputs.spans import span_text
from jagswrap.report.methods import distributions, evidence
from jagswrap.report.methods.prose import Paragraph, section, with_jagswrap
from jagswrap.report.methods.references import BURINGTON, KNIGHT
from jagswrap.report.methods.sampling import sampling
from jagswrap.report.page import Section
from jagswrap.report.terms import COUNT_DISTRIBUTIONS, listed


def _opening(findings: Findings) -> Paragraph:
    recall = span_text(findings.settings["recall_months"])
    return [
        "We estimated the mean rate of new partnerships and the mean number of current partners "
        f"{with_jagswrap(findings)}.",
        *evidence.data(findings, f"number of partners in a recall period of {recall}"),
    ]


def _partnership_duration(findings: Findings) -> str:
    low, high = findings.settings["duration_months"]
    if "duration_from" in findings.settings:
        source = (
            "The mean partnership duration was the restricted mean of a product-limit curve from "
            f"individual records, adjusted for censoring and left truncation {BURINGTON.bracketed}"
        )
        if low == high:
            return f"{source}, and was treated as known ({low:.3g} months)."
        within = "intervals all within" if evidence.groups_in(findings) > 1 else "interval"
        return (
            f"{source}. Each posterior draw took one of its bootstrap replicates (95% bootstrap "
            f"{within} {low:.3g} to {high:.3g} months)."
        )
    if low < high:
        return (
            f"The mean partnership duration was taken to be uniformly distributed from "
            f"{span_text(low)} to {span_text(high)}, independently of the counts."
        )
    return f"The mean partnership duration was taken to be {span_text(low)}, and treated as known."


def _classes(findings: Findings) -> list[str]:
    if "classes" not in findings.settings:
        return []
    sizes = listed([f"{100 * size:.3g}%" for size in findings.settings["classes"]])
    return [
        f"We divided people into activity classes of {sizes}, from the least active to the most, "
        "at the quantiles of the fitted distribution of individual rates, and report the mean "
        "rate in each.",
        "That distribution came from the Poisson mixtures. Where together they had under 5% of the "
        "weight, we ranked people by the fitted distribution of counts instead."
        * (findings.settings["method"] == "calibrated"),
    ]


def _rates(findings: Findings) -> Paragraph:
    return [
        "A count over a recall period includes both the partnerships in progress at its start and "
        "those formed during it.",
        f"Following {KNIGHT}, and assuming a steady state, the rate of new partnerships was "
        "therefore the mean count divided by the sum of the recall period and the mean partnership "
        "duration, and the number of current partners was that rate times the duration.",
        _partnership_duration(findings),
        *_classes(findings),
    ]


def paper_methods(findings: Findings) -> Section:
    return section(
        _opening(findings),
        [
            *_rates(findings),
            "For comparison, we also fitted the model under two usual assumptions: that "
            "partnerships are short, so that the count is divided by the recall period alone, and "
            "that they are long, so that it is divided by the duration alone.",
        ],
        [
            f"In the Bayesian hierarchical model of {KNIGHT}, individual rates of new partnerships "
            "were gamma distributed, and each respondent's count was Poisson given their rate.",
            *evidence.paper_likelihood(findings),
            "The shape and rate parameters of the gamma distribution, with time in months, had "
            "independent uniform priors from 0 to 1,000.",
        ],
        sampling(findings, "mean"),
    )


def calibrated_methods(findings: Findings) -> Section:
    rows = findings[schema.FAMILIES]
    names = [name for name in COUNT_DISTRIBUTIONS if name in set(rows["family"])]
    lognormal_rates = "lognormal-poisson" in names  # the first saved format lacks it
    start = (
        "calculated the mean of the table in the same way for those with 2 or more partners"
        if schema.STRATA in findings
        else f"took {evidence.prior_centre(findings)}"
    )
    return section(
        _opening(findings),
        _rates(findings),
        [
            f"We fitted {'four' if lognormal_rates else 'three'} distributions to the counts.",
            "Two were Poisson, with individual rates that were gamma or lognormally distributed."
            if lognormal_rates
            else "One was Poisson, with individual rates that were gamma distributed.",
            "The other two had free proportions with 0 and 1 partners; from 2 up, the excess over "
            "2 was negative binomial in one, and a lognormal rounded down in the other.",
            *evidence.calibrated_likelihood(findings),
            distributions.BY_GELFAND_DEY,
            distributions.weights(rows, COUNT_DISTRIBUTIONS, names),
        ],
        [
            "The mean count of a Poisson mixture had a lognormal prior with a log-scale standard "
            "deviation (SD) of 1.5.",
            f"The prior was data-dependent: its median was {evidence.prior_centre(findings)}, and "
            "at least 0.05.",
            "The mean of the negative binomial excess, and the median of the lognormal excess, had "
            "lognormal priors with log-scale SD 1.5.",
            f"To set the median of these priors, we {start}, subtracted 2, and raised any result "
            "under 1 to 1.",
            "The shapes of the gamma rates and of the negative binomial had lognormal priors with "
            "median 1 and log-scale SD 1.5.",
            "The log-scale SD of the lognormal rates was 0.45 plus a lognormal variable with "
            "median 0.5 and log-scale SD 0.6." * lognormal_rates,
            "The log-scale SD of the lognormal excess had a lognormal prior with median 1 and "
            "log-scale SD 0.3.",
            "The proportion with no partner, and the proportion of the others with exactly one, "
            "had uniform priors from 0 to 1.",
        ],
        sampling(findings, "median"),
    )
