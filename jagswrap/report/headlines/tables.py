"""Headlines for published tables: read, fitted or pooled."""

import re
import shlex
from pathlib import Path

from jagswrap import schema
from jagswrap.findings import Findings
from jagswrap.report.headlines.headline import (
    Headline,
    Row,
    for_each_group,
    row_of,
    rows_of,
    stated,
)
from jagswrap.report.methods.duration_paper import ESTIMANDS
from jagswrap.report.terms import CREDIBLE

_READING_OPTIONS = (
    *("variable", "group", "layout", "n", "design_effect", "encoding", "sheet", "column", "weight"),
    *("strata", "psu", "by", "missing", "unit", "stopped", "stopped_size"),
)


def _calibrated_command(findings: Findings) -> str:
    settings = findings.settings
    is_file = settings["table"] not in ("a DataFrame", "standard input")
    path, here = next(iter(findings.sources), Path(settings["table"])), Path.cwd()
    name = str(path.relative_to(here) if path.is_relative_to(here) else path)
    words = ["jagswrap", "duration", re.sub("^-", "./-", name) if is_file else "TABLE"]
    options = {name: settings.get(name) for name in _READING_OPTIONS}
    # The two methods have different defaults, so only a reading that the user chose carries over.
    if settings.get("edges_given") or settings["edges"] != "paper":
        options["edges"] = settings["edges"]
    for name, value in options.items():
        if value is not None:
            text = ",".join(map(str, value)) if isinstance(value, list | tuple) else str(value)
            words += ["--" + name.replace("_size", "-n").replace("_", "-"), text]
    return shlex.join([*words, "--method", "calibrated"])


def _boundaries_caution(findings: Findings, case: str, rows: list[Row]) -> str | None:
    """Where another reading moves the estimate by over half of the interval's reach."""
    if schema.EDGES not in findings or findings.settings["edges"] == "unknown":
        return None
    move = findings[schema.EDGES].query("case == @case")["change"].abs().max()
    reach = max((row["upper"] - row["lower"]) / 2 / row["estimate"] for row in rows)
    if not move > reach / 2:
        return None
    return (
        "The interval does not allow for how people rounded their answers: another reading of the "
        f"category boundaries moves the estimate by up to {move:.0%}."
    )


def duration(findings: Findings) -> Headline:
    settings = findings.settings
    if settings["method"] == "paper":
        stage = settings["stages"][-1]
        rows = rows_of(findings, stage, "duration")
        caution = (
            "It assumes exponential durations, and its interval does not shrink as surveys grow."
        )
        sentences = [
            f"By the paper's method, {ESTIMANDS[stage]} is {for_each_group(rows, CREDIBLE)}.",
            _boundaries_caution(findings, stage, rows) or caution,
            "A model's turnover rate needs the mean duration among entrants instead; for that, "
            f"run: `{_calibrated_command(findings)}`",
        ]
        return Headline(sentences, rows)
    means, rates = (rows_of(findings, "combined", name) for name in ("duration", "turnover"))
    what = "of one uninterrupted spell" if "stopped" in settings else "in the risk group"
    caution = "A survey seldom samples very short durations; if they are common, the mean is lower."
    if schema.STRATA not in findings:
        caution = "Summaries alone cannot show how much durations vary, so the prior matters."
    sentences = [
        f"Among entrants, the mean duration {what} is {for_each_group(means, CREDIBLE)}.",
        f"The turnover rate for a model is its inverse, {for_each_group(rates)}.",
        _boundaries_caution(findings, "combined", means) or caution,
    ]
    return Headline(sentences, [*means, *rates])


def partners(findings: Findings) -> Headline:
    rates, current = (rows_of(findings, "adjusted", name) for name in ("rate", "current"))
    recall, months = findings.settings["recall_months"], findings.settings["duration_months"]
    middle = sum(months) / 2
    sentences = [
        f"The mean rate of new partners is {for_each_group(rates, CREDIBLE)}.",
        f"At any one moment, people have {for_each_group(current)}.",
        "Both depend on the partnership duration: doubling it would lower the rate by "
        f"{middle / (recall + 2 * middle):.0%} and raise the number of current partners by "
        f"{recall / (recall + 2 * middle):.0%}.",
    ]
    return Headline(sentences, [*rates, *current])


def pool(findings: Findings) -> Headline:
    mean, rate = (rows_of(findings, "pooled", name)[0] for name in ("duration", "turnover"))
    new, trend = rows_of(findings, "new-survey", "duration")[0], row_of(findings, "pooled", "trend")
    when = f" of {findings.settings['year']:.0f}" if trend else ""
    sentences = [
        f"In the median survey{when}, the mean duration in the risk group among entrants is "
        f"{stated(mean, CREDIBLE)}, so the turnover rate is {stated(rate)}.",
        *([f"The mean duration changes by {stated(trend)} each decade."] if trend else []),
        f"Settings differ: for one with no survey of its own, expect {stated(new)}.",
    ]
    return Headline(sentences, [mean, rate, *([trend] if trend else []), new])


def read(findings: Findings) -> Headline:
    tables = findings.as_read
    variables = len({table["variable"] for table in tables})
    groups = len({table["group"] for table in tables})
    return Headline(
        [
            f"This was read as {variables} variable{'s' * (variables > 1)} in {groups} "
            f"group{'s' * (groups > 1)}; nothing was fitted.",
            "Check the proportions and the effective sample size against the printed table.",
        ]
    )
