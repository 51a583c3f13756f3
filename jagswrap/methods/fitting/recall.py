"""The period over which partners were counted: as given, or else as printed."""

import math
import re

from jagswrap.errors import InputError
from jagswrap.findings import Findings
from jagswrap.inputs.spans import parse_span, span_text
from jagswrap.inputs.tables.evidence import Evidence
from jagswrap.options.tables import PartnersOptions

SAME_PERIOD = 0.1  # so that four weeks pass for a month


def recall_months(findings: Findings, options: PartnersOptions, evidence: Evidence) -> float:
    printed = evidence.recall
    if options.preset and re.fullmatch(r"(?i)m?v766[ab]", evidence.variable or ""):
        printed = 12
    is_life = printed == math.inf
    if options.recall is None and (printed is None or is_life):
        cause = "The table counts partners over a lifetime" if is_life else "No period is printed"
        raise InputError(
            f'{cause}. Give the period that the survey asked about, as in --recall "30 days".'
        )
    if options.recall is None and printed:
        findings.notes.append(
            f"The recall period was taken from the heading: {span_text(printed)}."
        )
        return printed
    given = parse_span(options.recall or "", "--recall")
    if printed and abs(given / printed - 1) > SAME_PERIOD:
        findings.warnings.append(
            f"The heading speaks of {'a lifetime' if is_life else span_text(printed)}, but "
            f"--recall gave {span_text(given)}, which was used. Check which period the survey "
            "asked about."
        )
    return given
