"""What a study shows of a formula."""

from jagswrap.report import quantities
from jagswrap.report.contents import Report

REPORT = Report(quantities.headline, lambda findings: quantities.page(findings, "Derived value"))
