"""Headlines for published tables: read, fitted or pooled."""

import re
from pathlib import Path

from jagswrap import schema
from jagswrap.findings import Findings
from jagswrap.inputs.spans import years_text
from jagswrap.processes import command_line
from jagswrap.report.headlines import assumptions
from jagswrap.report.headlines.headline import (
    Headline,
    Row,
    for_each_group,
    row_of,
    rows_of,
    stated,
)
from jagswrap.report.methods.duration_paper import ESTIMANDS
from jagswrap.report.terms import CREDIBLE, MATCHED, NOT_SEX_WORK, POOL_NOT_WIDENED, counted

_READING_OPTIONS = (
    *("variable", "group", "layout", "page", "table_number", "denominators", "n", "design_effect"),
    *("encoding", "sheet", "column", "weight", "strata", "psu", "by", "where", "degree", "id"),
    *("missing", "unit", "unit_codes", "stopped", "stopped_size"),
)
_FLAGS = {"stopped_size": "stopped-n", "table_number": "table"}


def _calibrated_command(findings: Findings) -> str:
    settings = findings.settings
    is_file = settings["table"] not in ("a DataFrame", "standard input")
    path, here = next(iter(findings.sources), Path(settings["table"])), Path.cwd()
    name = (path.relative_to(here) if path.is_relative_to(here) else path).as_posix()
    words = ["jagswrap", "duration", re.sub("^-", "./-", name) if is_file else "TABLE"]
    options = {name: settings.get(name) for name in _READING_OPTIONS}
    # The two methods have different defaults, so only a reading that the user chose carries over.
    if settings.get("edges_given") or settings["edges"] != "paper":
        options["edges"] = settings["edges"]
    for name, value in options.items():
        if isinstance(value, bool):
            words += [f"--{name}"] * value
        elif value is not None:
            value = [f"{k}={v}" for k, v in value.items()] if isinstance(value, dict) else value
            text = ",".join(map(str, value)) if isinstance(value, list | tuple) else str(value)
            words += ["--" + _FLAGS.get(name, name.replace("_", "-")), text]
    return command_line([*words, "--method", "calibrated"])


def _boundaries_caution(findings: Findings, case: str, rows: list[Row]) -> str | None:
    """Where another reading moves the estimate by over half of the interval's reach."""
    if schema.EDGES not in findings or findings.settings["edges"] == "unknown":
        return None
    move = findings[schema.EDGES].query("case == @case")["change"].abs().max()
    reach = max((row["upper"] - row["lower"]) / 2 / row["estimate"] for row in rows)
    if not move > reach / 2:
        return None
    return (
        "No interval here allows for how people rounded their answers: another reading of the "
        f"category boundaries moves the estimate by up to {move:.0%}."
    )


def _paper_duration(findings: Findings) -> Headline:
    stage = findings.settings["stages"][-1]
    rows = rows_of(findings, stage, "duration")
    sentences = [
        f"By the paper's method, {ESTIMANDS[stage]} is {for_each_group(rows, CREDIBLE)}.",
        assumptions.of_paper(findings),
        _boundaries_caution(findings, stage, rows)
        or "Its interval does not shrink to zero as surveys grow.",
        "A model's turnover rate needs the mean duration among entrants instead; for that, "
        f"run: `{_calibrated_command(findings)}`",
    ]
    return Headline(sentences, rows)


def _in_real_populations(findings: Findings) -> Headline:
    """Results that were saved by the first two releases have no such estimates."""
    means, rates = (rows_of(findings, "empirical", name) for name in ("duration", MATCHED))
    if not means:
        return Headline([])
    as_assumed = rows_of(findings, "combined", MATCHED)
    quoted = f"the mean duration is {for_each_group(means)}. Quote this interval."
    if careers := rows_of(findings, "empirical", "career"):
        quoted = (
            f"one spell lasts {for_each_group(means)}, and all of a person's spells "
            f"{for_each_group(careers)}. Quote these intervals."
        )
    sentences = [
        f"Allowing also for the errors that this method made in {schema.REAL_POPULATIONS} real "
        f"populations, {quoted}",
        NOT_SEX_WORK,
        f"A compartmental model needs the matched exit rate. {_at_timescale(findings)}, it is "
        f"{for_each_group(rates)} with those errors, and {for_each_group(as_assumed)} without.",
    ]
    return Headline(sentences, [*means, *careers, *rates, *as_assumed])


def _at_timescale(findings: Findings) -> str:
    return f"At a timescale of {years_text(findings.settings['timescale_years'])}"


def duration(findings: Findings) -> Headline:
    settings = findings.settings
    if settings["method"] == "paper":
        return _paper_duration(findings)
    means, rates, careers = (
        rows_of(findings, "combined", name) for name in ("duration", "turnover", "career")
    )
    what = "of one uninterrupted spell" if "stopped" in settings else "in the risk group"
    setting = "With the stated change in entry" if "growth" in settings else "In a steady state"
    caution = "A survey seldom samples very short durations; if they are common, the mean is lower."
    if schema.STRATA not in findings:
        caution = "Summaries alone cannot show how much durations vary, so the prior matters."
    real = _in_real_populations(findings)
    sentences = [
        f"{setting}, the mean duration {what} among entrants is {for_each_group(means, CREDIBLE)}"
        f", and its inverse, the turnover rate, is {for_each_group(rates)}.",
        *([f"All of a person's spells add up to {for_each_group(careers)}."] if careers else []),
        *real.sentences,
        assumptions.of_calibrated(findings),
        _boundaries_caution(findings, "combined", means) or caution,
    ]
    return Headline(sentences, [*means, *rates, *real.rows])


def partners(findings: Findings) -> Headline:
    rates, current = (rows_of(findings, "adjusted", name) for name in ("rate", "current"))
    recall, months = findings.settings["recall_months"], findings.settings["duration_months"]
    middle, means = sum(months) / 2, rows_of(findings, "records", "mean")
    sentences = [
        f"The mean rate of new partners is {for_each_group(rates, CREDIBLE)}.",
        f"At any one moment, people have {for_each_group(current)}.",
        "Both assume a steady state, and depend on the partnership duration: doubling it would "
        "lower the rate by "
        f"{middle / (recall + 2 * middle):.0%} and raise the number of current partners by "
        f"{recall / (recall + 2 * middle):.0%}.",
        *([f"The records' own mean count is {for_each_group(means)}."] if means else []),
    ]
    return Headline(sentences, [*rates, *current])


def pool(findings: Findings) -> Headline:
    mean, rate = (rows_of(findings, "pooled", name)[0] for name in ("duration", "turnover"))
    new, trend = rows_of(findings, "new-survey", "duration")[0], row_of(findings, "pooled", "trend")
    matched = rows_of(findings, "pooled", MATCHED)
    when = f" of {findings.settings['year']:.0f}" if trend else ""
    sentences = [
        f"In the median survey{when}, the mean duration in the risk group among entrants is "
        f"{stated(mean, CREDIBLE)}, so the turnover rate is {stated(rate)}.",
        *([f"The mean duration changes by {stated(trend)} each decade."] if trend else []),
        f"Settings differ: for one with no survey of its own, expect {stated(new)}.",
        *(
            f"A compartmental model needs the matched exit rate. {_at_timescale(findings)}, it is "
            f"{stated(row)} in the median survey."
            for row in matched
        ),
        assumptions.of_pool(),
        POOL_NOT_WIDENED,
    ]
    return Headline(sentences, [mean, rate, *([trend] if trend else []), new, *matched])


def read(findings: Findings) -> Headline:
    if contents := findings.settings.get("contents"):
        usable = sum(len(table["variables"]) for table in contents)
        return Headline(
            [
                f"{findings.settings['table']} has {counted(len(contents), 'table')}, with "
                f"{counted(usable, 'usable variable')}.",
                "To see how one is read, give a few of its words to `--variable`. If several "
                "match, add `--page` or `--table`.",
            ]
        )
    tables = findings.as_read
    variables = len({table["variable"] for table in tables})
    groups = len({table["group"] for table in tables})
    return Headline(
        [
            f"This was read as {counted(variables, 'variable')} in {counted(groups, 'group')}; "
            "nothing was fitted.",
            "Check the proportions and the effective sample size against the printed table.",
        ]
    )
