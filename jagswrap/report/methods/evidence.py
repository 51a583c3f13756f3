"""The tables, summaries or individual answers behind a fit, and their likelihood."""

import itertools
from collections.abc import Collection, Mapping
from typing import Any

from jagswrap import schema
from jagswrap.findings import Findings
from jagswrap.inputs.spans import half_step_text, years_text
from jagswrap.report.methods import records
from jagswrap.report.methods.prose import Paragraph, between
from jagswrap.report.terms import listed

SUMMARIES = {
    "mean": "mean",
    "sd": "standard deviation",
    "median": "median",
    "q1": "lower quartile",
    "q3": "upper quartile",
}
MOST_LISTED = 12
_LEVELS = {0.25: "q1", 0.5: "median", 0.75: "q3"}
_READINGS = {
    "paper": ("rounded up", "2"),
    "completed": ("completed units", "3"),
    "rounded": ("rounded to the nearest unit", "2.5"),
}


def groups_in(findings: Findings) -> int:
    return len({case.rpartition("/")[0] for case in findings.posteriors})


def model_inputs(findings: Findings, name: str) -> list[float]:
    """One of the numbers that JAGS was given, from each fit that had it."""
    inputs = (run.job.data for run in findings.runs.values())
    return [float(data[name][0]) for data in inputs if name in data]


def _summaries_in(data: Mapping[str, Any]) -> set[str]:
    def count(name: str) -> int:
        return int(data[name][0]) if name in data else 0

    names = {_LEVELS[level] for level in data.get("level", [])[: count("quantiles")]}
    return names | {name for name in ("mean", "sd") if count(f"{name}s")}


def summaries_used(findings: Findings) -> list[str]:
    """By what JAGS was given: a printed summary is dropped where its table rules it out."""
    used = set().union(*(_summaries_in(run.job.data) for run in findings.runs.values()))
    return [name for name in SUMMARIES if name in used]


def _summaries(findings: Findings) -> str:
    names = summaries_used(findings)
    if len(findings.as_read) != 1:
        where = ", for each group that had them" if groups_in(findings) > 1 else ""
        return listed([SUMMARIES[name] for name in names]) + where
    (table,) = findings.as_read
    unit = f" {table['unit']}" if table["unit"] and findings.kind == "duration" else ""
    return listed([f"{SUMMARIES[name]} ({table['summaries'][name]:.4g}{unit})" for name in names])


def _categories(findings: Findings) -> str:
    rows = findings[schema.STRATA]
    counts = rows.groupby("group").size()
    if len(counts) > 1 or len(rows) > MOST_LISTED or findings.settings.get("edges") == "unknown":
        return f"{between(counts)} categories"
    return f"{len(rows)} categories ({listed(list(rows['read_as']))})"


def _effective_size(findings: Findings) -> str:
    settings, has_table = findings.settings, schema.STRATA in findings
    by_category = has_table and (settings["method"] == "paper" or not findings.as_read)
    sizes = (
        findings[schema.STRATA]["effective_size"]
        if by_category
        else [table["size"] for table in findings.as_read] or model_inputs(findings, "size")
    )
    size, effect = between(sizes), settings.get("design_effect")
    categories = [category for table in findings.as_read for category in table["strata"]]
    if any(category["lower"] is not None for category in categories):
        pooled = "" if by_category else ", combined through their mean design effect"
        of_each = " of a category" * by_category
        return (
            f"The effective sample size{of_each} was {size}; it came from the beta distributions "
            f"that best matched the published confidence intervals of the categories{pooled}."
        )
    if "column" in settings:
        design = {
            "weight": "weights",
            "degree": "weights",
            "strata": "strata",
            "psu": "primary sampling units",
        }
        parts = [words for name, words in design.items() if settings.get(name)]
        allowed = [f"the survey's {listed(parts)}"] if parts else []
        allowed += [f"an assumed design effect of {effect:g}"] if effect else []
        how = f", allowing for {' and for '.join(allowed)}" if allowed else ""
        return f"The effective sample size was {size}{how}."
    how = f", after dividing by a design effect of {effect:g}" if effect else ""
    return f"The effective sample size was {size}{how}."


def data(findings: Findings, measure: str) -> Paragraph:
    """`measure` is what respondents reported, as in "current duration"."""
    summaries = summaries_used(findings) and _summaries(findings)
    if "column" in findings.settings:
        weighted = "weighted " if {"weight", "degree"} & findings.settings.keys() else ""
        how = f"{_categories(findings)}, chosen to limit the effect of heaping on round numbers"
        if any(
            row["case"].endswith("records") and row["unit"] == "partners" for row in findings.rows
        ):
            how = "a category for each count up to 12, and wider categories for any higher counts"
            how += ", merging any that few people gave" * (findings.settings["method"] == "paper")
            how += f", together with the {weighted}mean" * bool(summaries)
        if findings.settings.get("answers") == "categories":
            how = f"the {_categories(findings)} that the survey offered"
        source = " ".join(
            filter(
                None,
                [
                    f"The data were individual answers on the {measure}.",
                    records.selection(findings),
                    records.weighting(findings) * ("degree" in findings.settings),
                    f"We analysed the {weighted}proportions in {how}.",
                ],
            )
        )
    elif schema.STRATA in findings:
        source = (
            f"The data were a published table of the {measure}, with the proportions of "
            f"respondents in {_categories(findings)}"
            f"{f', and the published {summaries}' if summaries else ''}."
        )
    else:
        source = f"The data were the published {summaries} of the {measure}, with no table."
    if "caption" in findings.settings:
        page, caption = (findings.settings[name] for name in ("found_on_page", "caption"))
        where = [f'"{caption.rstrip(".")}"' * bool(caption), f"page {page} of the PDF" * bool(page)]
        source += f" They came from {', on '.join(filter(None, where))}." * any(where)
    groups = groups_in(findings)
    names = dict.fromkeys(f'"{case.rpartition("/")[0]}"' for case in findings.posteriors)
    named = f" ({listed(list(names))})" if 1 < groups <= MOST_LISTED else ""
    apart = f"Each of {groups} groups{named} was analysed separately." if groups > 1 else ""
    if groups == 1 and '""' not in names:
        apart = f"We analysed the group {listed(list(names))}."
    return [source, apart, _effective_size(findings)]


def boundaries(findings: Findings) -> str:
    """How durations in whole units were read, where that could matter."""
    reading, has_table = findings.settings["edges"], schema.STRATA in findings
    if reading == "unknown" and schema.EDGES in findings:
        tried = [_READINGS[name][0] for name in findings[schema.EDGES]["reading"].unique()]
        return (
            "It was not known how respondents rounded their answers, and so where the "
            f"{'category boundaries' if has_table else 'summaries'} lay. We gave equal weight to "
            f"fits that took the answers to be {listed(tried)}."
        )
    if not has_table and schema.EDGES not in findings:
        return ""
    return rounding("completed" if reading == "unknown" else reading, _moved_boundary(findings))


def _moved_boundary(findings: Findings) -> str:
    """The first of the table's own boundaries that another reading would put elsewhere."""
    if schema.STRATA not in findings or schema.EDGES not in findings:
        return ""
    group = findings[schema.EDGES]["group"].iloc[0]
    readings, rows = (findings[sheet] for sheet in (schema.EDGES, schema.STRATA))
    readings, rows = readings[readings["group"] == group], rows[rows["group"] == group]
    edges = [set(str(text).split("; ")) for text in readings["edges"]]
    fixed = set.intersection(*edges)
    for below, above in itertools.pairwise(rows.itertuples()):
        edge = str(below.read_as).split()[-2]  # as in "0 to 3 years"
        if edge not in fixed:
            pair = listed([str(row.stratum).replace(" to ", "–") for row in (below, above)])
            return f"the boundary between the categories {pair} lay at {years_text(float(edge))}"
    return ""


def summaries_moved(findings: Findings) -> str:
    """What the reading did to the published summaries. Earlier releases did not save the step."""
    names = [SUMMARIES[name] for name in summaries_used(findings) if name != "sd"]
    steps, reading = findings.settings.get("answer_step_years"), findings.settings["edges"]
    if not names or not steps:
        return ""
    figures = f"the published {listed(names)}"
    if not any(steps):
        return f"We took {figures} as printed, with no allowance for answers in whole units."
    if reading == "rounded":
        return f"We therefore took {figures} as printed."
    half = half_step_text(steps[0]) if len(steps) == 1 else "half of any such unit"
    if reading == "unknown":
        return (
            f"We added {half} to {figures} for completed units, and subtracted it for rounding up."
        )
    moved = f"added {half} to" if reading == "completed" else f"subtracted {half} from"
    return f"We therefore {moved} {figures}."


def typical_boundary(reading: str) -> str:
    """For many tables, which have no categories in common."""
    return f"the boundary between any categories such as 0–2 and 3–5 lay at {_READINGS[reading][1]}"


def rounding(reading: str, boundary: str) -> str:
    example = f", so that {boundary}" if boundary else ""
    return f"Answers in whole units of time were taken to be {_READINGS[reading][0]}{example}."


def likelihood(has_table: bool, summaries: Collection[str], overlap: bool) -> Paragraph:
    """That of models/parts/plain/likelihood*.jags."""
    given = "Conditional on any table, the" if has_table else "The"
    parts = []
    if "mean" in summaries:
        parts.append("the sample mean")
    if "sd" in summaries:
        parts.append("the logarithm of the sample's coefficient of variation")
    if {"median", "q1", "q3"} & set(summaries):
        parts.append("the empirical distribution function at each published quantile")
    return [
        "The likelihood of the category proportions was multinomial, at the effective sample size."
        * has_table,
        f"{given} likelihood of the summaries used a normal approximation for {listed(parts)}, "
        "and allowed for the rounding of the printed figures."
        if parts
        else "",
        "Summaries of one sample share information, so their variances were inflated as if their "
        "correlation were 0.6." * overlap,
    ]


def calibrated_likelihood(findings: Findings) -> Paragraph:
    overlap = max(model_inputs(findings, "overlap"), default=1) > 1
    return likelihood(schema.STRATA in findings, summaries_used(findings), overlap)


def paper_likelihood(findings: Findings) -> Paragraph:
    """That of models/*-respondents.jags."""
    return [
        "The model generated the answers of 100 latent respondents.",
        "The likelihood of each observed proportion was a beta approximation to the binomial, with "
        "the proportion of those respondents in the category as its mean and the category's "
        "effective sample size as its precision.",
        "An empty category was given half a respondent."
        * bool((findings[schema.STRATA]["share"] <= 0).any()),
        "Because the number of latent respondents is fixed, the credible intervals do not shrink "
        "to zero as the survey grows.",
    ]


def prior_centre(findings: Findings) -> str:
    """What `Observed.typical` takes as the data's own typical value."""
    if schema.STRATA in findings:
        rounded = ", both rounded up" if findings.kind == "partners" else ""
        return (
            "the mean of the table, with each category at its midpoint and any open top category "
            f"at 1.3 times its lower boundary{rounded}"
        )
    is_moved = schema.EDGES in findings and findings.settings["edges"] != "rounded"
    moved = ", after the allowance for answers in whole units" * is_moved
    if "mean" in summaries_used(findings):
        return f"the published mean{moved}"
    return f"the average of the published quantiles{moved}"
