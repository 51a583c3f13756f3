"""Which headline and which page show which kind of result."""

from collections.abc import Callable

from jagswrap.findings import Findings
from jagswrap.report.headlines import others, records, tables
from jagswrap.report.headlines.exclusions import bounds_sentences, selected
from jagswrap.report.headlines.headline import Headline
from jagswrap.report.page import Page, settings_section
from jagswrap.report.pages import (
    concurrency,
    crosscheck,
    duration,
    parameters,
    partners,
    pool,
    read,
    replicate,
    replicate_concurrency,
    replicate_survival,
    run,
    study,
    survival,
)

KINDS: dict[str, tuple[Callable[[Findings], Headline], Callable[[Findings], Page]]] = {
    "read": (tables.read, read.page),
    "duration": (tables.duration, duration.page),
    "partners": (tables.partners, partners.page),
    "pool": (tables.pool, pool.page),
    "survival": (records.survival, survival.page),
    "concurrency": (records.concurrency, concurrency.page),
    "parameters": (others.parameters, parameters.page),
    "study": (
        lambda findings: others.study(findings, headline_for),
        lambda findings: study.page(findings, page_for),
    ),
    "run": (others.run, run.page),
    "crosscheck": (others.crosscheck, crosscheck.page),
    "replicate": (others.replicate, replicate.page),
    "replicate-concurrency": (others.replicate_concurrency, replicate_concurrency.page),
    "replicate-survival": (others.replicate_survival, replicate_survival.page),
}


def headline_for(findings: Findings) -> Headline:
    headline = KINDS[findings.kind][0](findings)
    return Headline(
        [*headline.sentences, *selected(findings), *bounds_sentences(findings)], headline.rows
    )


def page_for(findings: Findings) -> Page:
    page = KINDS[findings.kind][1](findings)
    page.headline = headline_for(findings).sentences
    page.sections.append(settings_section(findings))
    return page
