"""What is shown of a proportion."""

from jagswrap.report import quantities
from jagswrap.report.contents import Report

REPORT = Report(quantities.headline, lambda findings: quantities.page(findings, "Proportion"))
