"""What an analysis shows of its findings. Each one declares it as REPORT, in its `report.py`."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, replace
from pathlib import PurePath

import pandas as pd

from jagswrap.core import schema
from jagswrap.core.analysis import analysis_of
from jagswrap.core.findings import Findings
from jagswrap.core.messages import Level, message, worded
from jagswrap.core.names import PLAIN, Voice
from jagswrap.core.wording import in_words
from jagswrap.report.changes import Change, sensitivity_sections
from jagswrap.report.headline import Headline, Row
from jagswrap.report.page import Page, Section, settings_section
from jagswrap.report.sections.accounting import selected
from jagswrap.report.sections.source import confirmation, show_source


@dataclass(frozen=True)
class Report:
    headline: Callable[[Findings], Headline]
    page: Callable[[Findings], Page]
    # The estimates that go into a study's parameters.csv, each with its meaning
    for_table: Callable[[Findings], Iterable[tuple[Row, str]]] = lambda _: ()
    # From the estimates of the case that is named, or else of the main one
    changes: Callable[[Findings, str | None], Iterable[Change]] = lambda *_: ()


def report_of(findings: Findings) -> Report:
    return analysis_of(findings.kind).load("report", "REPORT")


def headline_for(findings: Findings) -> Headline:
    """Its sentences begin with what was analysed, so that a wrong choice is seen at once."""
    own, file = report_of(findings).headline(findings), findings.origin.table
    if not own.lines or not (file := file or findings.origin.records):
        return own
    variables = list({table.get("variable") for table in findings.as_read} - {None, ""})
    variables = [findings.origin.row] if findings.origin.row else variables
    flow = [(row.step, row.remaining) for row in findings.rows_in(schema.FLOW)[-1:]]
    source = message("report.data", file=PurePath(file).name, variables=variables, flow=flow)
    return replace(
        own,
        sentences=[source, *confirmation(findings.as_read), *selected(findings), *own.sentences],
    )


def page_for(findings: Findings) -> Page:
    page = report_of(findings).page(findings)
    headline = page.headline = headline_for(findings)
    if not findings.steps:  # a study has these step by step
        changes = sensitivities(findings, "", PLAIN)
        page.sections += sensitivity_sections(changes, headline)
        asked = assumptions_section("Cautions and assumptions", findings, headline)
        page.sections[:0] = [asked] if asked.text or asked.messages else []
    show_source(findings, page.sections)
    page.sections.append(settings_section(findings))
    return page


def assumptions_section(title: str, findings: Findings, headline: Headline) -> Section:
    said = [one for one in findings.said if one.level is Level.ASSUMPTION]
    return Section(title, headline.assumptions, messages=[*findings.cautions, *said])


def sensitivities(
    findings: Findings, name: str, voice: Voice, group: str | None = None, case: str | None = None
) -> pd.DataFrame:
    """Those of one group, or of all."""
    rows = [
        (name, *one._replace(assumption=worded(one.assumption, voice).replace("`", "")))
        for one in (*report_of(findings).changes(findings, case), *_of_exclusions(findings))
        if group is None or one.group in ("", group)
    ]
    return pd.DataFrame(rows, columns=schema.SENSITIVITIES.columns)


def _of_exclusions(findings: Findings) -> Iterator[Change]:
    for row in findings.rows_in(schema.BOUNDS):
        for words, value in (("lowest", row.lowest), ("highest", row.highest)):
            if row.estimate and value != row.estimate:
                assumption = f"The excluded rows give the {words} answer"
                yield Change("", assumption, in_words(row.quantity), value / row.estimate - 1)
