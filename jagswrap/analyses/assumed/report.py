"""What a study shows of an assumed value."""

from jagswrap.report import quantities
from jagswrap.report.contents import Report

REPORT = Report(quantities.headline, lambda findings: quantities.page(findings, "Assumed value"))
