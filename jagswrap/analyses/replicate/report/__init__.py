"""What is shown of a result of `replicate`."""

from jagswrap.analyses.replicate.report import burington, knight_mishra, morris_ogorman
from jagswrap.report.contents import Report

_BY_KIND = {
    "replicate": knight_mishra,
    "replicate-concurrency": morris_ogorman,
    "replicate-survival": burington,
}
REPORT = Report(
    lambda findings: _BY_KIND[findings.kind].headline(findings),
    lambda findings: _BY_KIND[findings.kind].page(findings),
)
