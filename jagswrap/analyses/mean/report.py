"""What is shown of a mean."""

from jagswrap.report import quantities
from jagswrap.report.contents import Report

REPORT = Report(quantities.headline, lambda findings: quantities.page(findings, "Mean and SD"))
