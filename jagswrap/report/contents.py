"""What an analysis shows of its findings. Each one declares it as REPORT, in its `report.py`."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import pandas as pd

from jagswrap.core import schema
from jagswrap.core.analysis import analysis_of
from jagswrap.core.findings import Findings
from jagswrap.core.messages import Text, worded
from jagswrap.core.names import Voice
from jagswrap.core.wording import in_words
from jagswrap.report.headline import Headline, Row
from jagswrap.report.page import Page, formatted, settings_section
from jagswrap.report.sections.accounting import bounds_sentences, selected


class Change(NamedTuple):
    """How far an answer moves under another assumption."""

    group: str
    assumption: Text
    quantity: str
    change: float  # as a proportion


@dataclass(frozen=True)
class Report:
    headline: Callable[[Findings], Headline]
    page: Callable[[Findings], Page]
    # The estimates that go into a study's table, each with its meaning
    for_table: Callable[[Findings], Iterable[tuple[Row, str]]] = lambda _: ()
    changes: Callable[[Findings], Iterable[Change]] = lambda _: ()


def report_of(findings: Findings) -> Report:
    return analysis_of(findings.kind).load("report", "REPORT")


def headline_for(findings: Findings) -> Headline:
    own = report_of(findings).headline(findings)
    return replace(
        own, sentences=[*own.sentences, *selected(findings), *bounds_sentences(findings)]
    )


def page_for(findings: Findings) -> Page:
    page, headline = report_of(findings).page(findings), headline_for(findings)
    page.headline = [*headline.sentences, *headline.advice]
    page.sections.append(settings_section(findings))
    return page


def sensitivities(
    findings: Findings, name: str, voice: Voice, group: str | None = None
) -> pd.DataFrame:
    """Those of one group, or of all."""
    rows = [
        (name, *one._replace(assumption=worded(one.assumption, voice).replace("`", "")))
        for one in (*report_of(findings).changes(findings), *_of_exclusions(findings))
        if group is None or one.group in ("", group)
    ]
    return pd.DataFrame(rows, columns=schema.SENSITIVITIES.columns)


def _of_exclusions(findings: Findings) -> Iterator[Change]:
    for row in findings.rows_in(schema.BOUNDS):
        for words, value in (("lowest", row.lowest), ("highest", row.highest)):
            if row.estimate and value != row.estimate:
                assumption = f"The excluded rows give the {words} answer"
                yield Change("", assumption, in_words(row.quantity), value / row.estimate - 1)


def sensitivity_table(rows: pd.DataFrame) -> pd.DataFrame:
    columns: dict[str, Any] = {
        "Result": "input",
        "Group": "group",
        "If instead": "assumption",
        "Quantity": "quantity",
        "Change": lambda row: f"{row.change:+z.0%}",
    }
    return formatted(rows, columns)
