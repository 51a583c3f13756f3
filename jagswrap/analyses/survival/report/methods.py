"""Methods for `survival`."""

from jagswrap.core import schema
from jagswrap.core.findings import Findings
from jagswrap.core.wording import counted
from jagswrap.report.methods import records
from jagswrap.report.methods.prose import Paragraph, section, span, variables, with_jagswrap
from jagswrap.report.methods.references import BURINGTON
from jagswrap.report.page import Section


def _estimator(findings: Findings) -> Paragraph:
    settings, counts = findings.settings, findings[schema.COUNTS].set_index("case")
    sizes = counts["partnerships"]
    if settings.get("entry"):
        entry = "its recorded duration when it came under observation"
    else:
        entry = "its duration when the sampling window opened"
    truncation = (
        "A survey is more likely to include long partnerships (length-biased sampling), so we "
        f"allowed for left truncation: each partnership entered the risk set at {entry}."
        if sizes.get("within_window", 0) < sizes["unadjusted"]
        else "Every partnership was at risk from its start, so there was no left truncation."
    )
    censored = "when last observed" if settings.get("entry") else "at the most recent sex"
    censored = "at the interview" if settings.get("to_interview") else censored
    horizon = (
        span(settings["horizon"]) if settings["horizon"] else "the longest duration on each curve"
    )
    return [
        f"Following {BURINGTON}, we used the product-limit (Kaplan–Meier) estimator, with ongoing "
        f"partnerships right-censored {censored}.",
        f"A partnership was taken to have ended after {span(settings['hiatus'])} without sex."
        if settings["hiatus"]
        else "",
        truncation,
        "Because dates were calendar months, the adjusted curve used only the months that lay "
        "wholly inside the window." * bool(settings.get("whole_months")),
        "We assumed that censoring and entry were independent of duration, and that the "
        "distribution of durations did not change over calendar time.",
        f"We report quantiles, and the mean restricted to {horizon}.",
        records.weighting(findings),
        "Each partnership was weighted by the respondent's total number of partners divided by "
        "the number described, which assumes that those described were a random sample."
        * bool(settings["total"]),
        records.bootstrap(findings),
    ]


def _comparisons(findings: Findings) -> Paragraph:
    settings, sentences = findings.settings, []
    if settings["by"]:
        sentences.append(f"We also estimated the curves separately by {variables(settings['by'])}.")
    if schema.DIFFERENCE in findings:
        sentences.append(
            "We compared the groups with a log-rank test whose variance was "
            f"{records.variance(findings)}."
        )
    if schema.COX in findings:
        layers = settings["cox_strata"]
        stratified = f", stratified by {variables(layers)}" if layers else ""
        sentences += [
            "We fitted a Cox proportional hazards model for the end of a partnership, on "
            f"{variables(settings['cox'])}{stratified}, with delayed entry and Efron's method for "
            "ties.",
            "Its 95% confidence intervals used robust standard errors "
            f"{records.variance(findings)}.",
        ]
    return sentences


def _fits(findings: Findings) -> Paragraph:
    if schema.DISTRIBUTIONS not in findings:
        return []
    return [
        "We fitted exponential, Weibull and lognormal distributions by maximum likelihood, each "
        "with a separate proportion of single encounters, which its mean leaves out.",
        "The likelihood allowed for left truncation, right censoring and any weights, and averaged "
        "over the range of times that each rounded date allowed.",
        "We compared the distributions by Akaike's information criterion and by their greatest "
        "distance from the product-limit curve.",
        "Their bootstrap replicates took one Newton step from the estimate."
        * bool(findings.settings["bootstrap"]),
    ]


def _network(findings: Findings) -> Paragraph:
    if all(row["quantity"] != "mean_degree" for row in findings.rows):
        return []
    is_reported = "partners_in_year_from" in findings.settings
    counts = "the numbers that respondents reported" if is_reported else "the partners listed"
    return [
        "With all respondents as the denominator, including those with no partner, we estimated "
        "the mean number of ongoing partnerships at the interview (the mean degree), the "
        "proportion with two or more, and the yearly rate of single encounters.",
        "We estimated the yearly rate of new partners by counting the partnerships that began "
        "within the window, or within the past year if the window was longer."
        * any(row["quantity"] == "new_partner_rate" for row in findings.rows),
        "We also estimated the mean current duration of the ongoing partnerships.",
        f"The proportions with no partner and with two or more in the past year came from {counts}."
        * findings.estimates.query("quantity == 'no_partner'")["estimate"].notna().any().item(),
        "We estimated the mean and SD of age at first sex by life table, in single years of age, "
        "among those who have sex by the oldest age surveyed. Respondents who had not yet had sex "
        "were censored at their last birthday, and those who had had sex at an unknown age were "
        "represented by others of their age." * (schema.FIRST_SEX in findings),
    ]


def methods(findings: Findings) -> Section:
    window = findings.settings["window"]
    counts = findings[schema.COUNTS].set_index("case").loc["unadjusted"]
    active = f" that were active in the {span(window)} before an interview" if window else ""
    return section(
        [
            "We estimated the distribution of the total duration of new partnerships, from first "
            f"to last sex, {with_jagswrap(findings)}.",
            f"The data were individual records of "
            f"{counted(int(counts['partnerships']), 'partnership')}{active}, of which "
            f"{counts['ended']:,.0f} had ended.",
            records.selection(findings),
            *records.preparation(findings),
            records.exclusions(findings),
        ],
        _estimator(findings),
        _comparisons(findings),
        _fits(findings),
        _network(findings),
    )
