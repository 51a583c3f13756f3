"""Methods for `pool`. The model is models/parts/plain/pool.jags."""

from jagswrap import schema
from jagswrap.findings import Findings
from jagswrap.report.methods import distributions, evidence
from jagswrap.report.methods.prose import Paragraph, between, section, variables, with_jagswrap
from jagswrap.report.methods.references import KEIDING, KNIGHT
from jagswrap.report.methods.sampling import sampling
from jagswrap.report.page import Section
from jagswrap.report.terms import DURATION_DISTRIBUTIONS, POOL_NOT_WIDENED, counted, listed


def _summaries(findings: Findings) -> list[str]:
    return [
        name
        for name in evidence.SUMMARIES
        if any(survey["summaries"][name] is not None for survey in findings.as_read)
    ]


def _has_tables(findings: Findings) -> bool:
    return any(survey["strata"] for survey in findings.as_read)


def _data(findings: Findings) -> Paragraph:
    surveys, reading = findings.as_read, findings.settings["edges"]
    counts = {"category proportions": sum(bool(survey["strata"]) for survey in surveys)} | {
        f"the {words}": sum(survey["summaries"][name] is not None for survey in surveys)
        for name, words in evidence.SUMMARIES.items()
    }
    figures = [f"{words} ({counted(count, 'survey')})" for words, count in counts.items() if count]
    excluded = len(findings.tables.get(schema.SURVEYS_SET_ASIDE.name, ()))
    if reading:
        rounding = evidence.rounding(
            reading, evidence.typical_boundary(reading) * _has_tables(findings)
        )
    else:
        parts = ["the categories of tables were taken to be in completed units of time"]
        parts = parts * _has_tables(findings)
        parts += ["summaries without a table were taken as printed"] * any(
            not survey["strata"] for survey in surveys
        )
        rounding = f"{listed(parts).capitalize()}."
    return [
        "The data were published figures on the current duration (the time since entering the "
        f"group): {listed(figures)}.",
        f"Effective sample sizes were {between(survey['size'] for survey in surveys)}.",
        f"We excluded {counted(excluded, 'further survey')} with missing or inconsistent data."
        * bool(excluded),
        rounding.removesuffix(".") + ", unless another rule was recorded for a survey.",
    ]


def _shares_studies(findings: Findings) -> bool:
    studies = findings[schema.SURVEYS]["study"]
    return bool(studies[studies != ""].duplicated().any())


def _hierarchy(findings: Findings) -> tuple[Paragraph, Paragraph]:
    """The model of how surveys differ, and its priors."""
    settings = findings.settings
    related = _shares_studies(findings) and not settings["independent"]
    by = settings["by"] and variables([settings["by"]])
    return [
        "Surveys shared the shape of the distribution of durations, and each had its own mean, "
        "with normally distributed random effects on the log scale.",
        f"The log mean changed linearly with calendar time, centred on {settings['year']:.1f}, the "
        "mean year of the surveys."
        if settings["trend"]
        else "",
        f"Each category of {by} had its own effect on the log mean, centred over the surveys."
        if by
        else "",
        "The random effects of surveys from the same study were correlated."
        if related
        else "The random effects of all surveys were independent.",
    ], [
        "We parameterised the common scale by the typical current duration (its geometric mean), "
        "which had a lognormal prior with a log-scale standard deviation (SD) of 2.",
        "The prior was data-dependent: its median was the geometric mean over surveys of each "
        "one's published mean or, failing that, the mean of its table or the average of its "
        "published quantiles.",
        "The between-survey SD of the log mean had a half-normal prior with scale 0.7.",
        "The change in the log mean per decade had a normal prior with mean 0 and SD 0.7."
        * bool(settings["trend"]),
        f"The effect of each category of {by} had a normal prior with mean 0 and SD 0.7."
        * bool(by),
        "The correlation within a study had a uniform prior from 0.01 to 0.99." * related,
    ]


def _averaging(findings: Findings) -> Paragraph:
    if chosen := findings.settings["family"]:
        return [
            "The distribution of duration among entrants was assumed to be "
            f"{distributions.described([chosen])}, with no averaging over distributions."
        ]
    rows = findings[schema.POOLED_FAMILIES].query("case == 'pooled'")
    averaged = [name for name in rows["family"] if name != "exponential"]
    return [
        "The candidate distributions of duration among entrants were "
        f"{distributions.described(averaged)}.",
        f"{distributions.AVERAGED}, approximated by the posterior mean of the log joint density "
        "plus the entropy of a normal distribution fitted to the draws.",
        "A distribution whose chains disagreed (R-hat above 1.1 for a parameter of shape or "
        "heterogeneity) was given no weight, unless that was true of all.",
        distributions.weights(rows, DURATION_DISTRIBUTIONS, averaged),
        distributions.EXPONENTIAL_UNWEIGHTED,
    ]


def methods(findings: Findings) -> Section:
    hierarchy, priors = _hierarchy(findings)
    overlap = any((run.job.data["overlap"] > 1).any() for run in findings.runs.values())
    return section(
        [
            f"We pooled {findings.settings['surveys']:,} surveys in a Bayesian hierarchical model "
            f"{with_jagswrap(findings)}.",
            "The estimands were the mean duration in the risk group among entrants, and its "
            "inverse, the turnover rate, both for the median survey and as predicted for a new "
            "setting.",
            *_data(findings),
        ],
        [
            f"To correct for length-biased sampling and right censoring, we extended the approach "
            f"of {KNIGHT} with the current duration model, in which the density of current "
            "durations (backward recurrence times) is proportional to the survival function of "
            f"durations among entrants {KEIDING.bracketed}.",
            "Each survey's population was assumed to be in a steady state (a constant rate of "
            "entry, and an unchanging distribution of durations), with one uninterrupted spell for "
            "each person, with newcomers eligible for sampling from the moment of entry, and with "
            "only current members surveyed.",
            *hierarchy,
            *evidence.likelihood(_has_tables(findings), _summaries(findings), overlap),
        ],
        _averaging(findings),
        [
            *priors,
            *distributions.shape_priors(findings, set(findings[schema.POOLED_FAMILIES]["family"])),
        ],
        distributions.matched_rate(findings),
        [POOL_NOT_WIDENED],
        sampling(findings, "median"),
    )
