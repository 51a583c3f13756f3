"""Which page shows which kind of result."""

from collections.abc import Callable

from jagswrap.findings import Findings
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
    survival,
)

PAGES: dict[str, Callable[[Findings], Page]] = {
    "read": read.page,
    "duration": duration.page,
    "partners": partners.page,
    "parameters": parameters.page,
    "pool": pool.page,
    "survival": survival.page,
    "concurrency": concurrency.page,
    "run": run.page,
    "crosscheck": crosscheck.page,
    "replicate": replicate.page,
    "replicate-concurrency": replicate_concurrency.page,
    "replicate-survival": replicate_survival.page,
}


def page_for(findings: Findings) -> Page:
    page = PAGES[findings.kind](findings)
    page.sections.append(settings_section(findings))
    return page
