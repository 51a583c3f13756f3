"""The papers' settings, and published against reproduced numbers."""

from jagswrap.analyses.replicate import sheets
from jagswrap.analyses.replicate.options import ReplicateOptions
from jagswrap.analyses.survival.sheets import OF_CURVES
from jagswrap.core import schema
from jagswrap.core.analysis import Analysis, Keywords, report_files

_KNIGHT = [sheets.TABLE_A2, sheets.TABLE_A3, sheets.TEXT_AGAINST_TABLES, sheets.BIAS_CURVES]
_MORRIS = [*sheets.STUDY_TABLES.values(), sheets.READINGS, sheets.UNIT_CHOICE, sheets.TUNED_RATES]
_BURINGTON = [*OF_CURVES, sheets.SIMULATED_RECORDS, sheets.PUBLISHED_TABLE_3]


def _label(keywords: Keywords) -> str | None:
    return f"{keywords.get('name')}-tuned" if keywords.get("tune") else keywords.get("name")


ANALYSIS = Analysis(
    __name__,
    name="replicate",
    function="replicate",
    options=ReplicateOptions,
    help="""Reproduce a paper's tables and figures.

    For Knight et al. (2023), the exit status is 1 if the numbers do not agree with the published
    ones.""",
    example="jagswrap replicate duration-sampling",
    files=report_files([schema.DIAGNOSTICS, schema.STRATA, *_KNIGHT], "figure-[345] figure-a[12]"),
    output="fit",
    label=_label,
    variants={
        "concurrency": report_files(_MORRIS, "figure-[12]"),
        "survival": report_files(_BURINGTON, "figure-[123]"),
    },
)
