"""One page for each kind of result."""

import importlib

from jagswrap.findings import Findings
from jagswrap.report.page import Page, settings_section


def page_for(findings: Findings) -> Page:
    module = importlib.import_module(f"{__name__}.{findings.kind.replace('-', '_')}")
    page: Page = module.page(findings)
    page.sections.append(settings_section(findings))
    return page
