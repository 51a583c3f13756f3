"""The recall period, the duration of a partnership and any activity classes, parsed once."""

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from jagswrap.analyses.partners.options import PartnersOptions
from jagswrap.core.errors import refusal
from jagswrap.core.findings import Findings
from jagswrap.core.messages import message
from jagswrap.core.names import option
from jagswrap.inputs.spans import parse_span
from jagswrap.inputs.stated_periods import differ
from jagswrap.inputs.tables.evidence import Evidence
from jagswrap.inputs.tables.proof import recall_caution
from jagswrap.methods.fitting.assumptions import TableAssumptions

COUNTED = "counted"  # the case whose rates come from counting new partnerships
MOST_CLASSES, SMALLEST_CLASS = 10, 0.001


@dataclass(frozen=True, kw_only=True)
class Assumptions(TableAssumptions):
    recall_months: float
    duration_months: tuple[float, float]  # the range of the mean, over all groups
    duration_from: str | None = None  # the records that gave it
    duration_family: str | None = None  # if the range is an assumed step's 95% interval
    classes: tuple[float, ...] = ()  # the proportion in each, from the least active
    form: str | None = None  # of the paper's model
    count_from: str | None = None  # the records in which new partnerships were counted

    @property
    def main_case(self) -> str:
        return COUNTED if self.count_from else "adjusted"

    def rate_factor[T: (float, np.ndarray)](self, months: T, longer: T) -> T:
        """On the steady-state rate, if partnerships of this duration last so many times as long."""
        return (self.recall_months + months) / (self.recall_months + longer * months)


def printed_recall(options: PartnersOptions, evidence: Evidence) -> float | None:
    is_dhs_year = options.preset and re.fullmatch(r"(?i)m?v766[ab]", evidence.variable or "")
    return evidence.recall or (12 if is_dhs_year else None)


def recall_months(findings: Findings, options: PartnersOptions, evidence: Evidence) -> float:
    """As given, or else as printed."""
    printed = printed_recall(options, evidence)
    is_life = printed == math.inf
    if options.recall is None and (printed is None or is_life):
        raise refusal("partners.recall-needed", is_life=is_life)
    if options.recall is None and printed:
        said = recall_caution(evidence) or [message("partners.recall-printed", printed=printed)]
        findings.messages += said
        return printed
    return parse_span(options.recall or "", option.recall)


def check_recall(findings: Findings, printed: float | None, given: float, duration: float) -> None:
    """In months. The mean count is the rate times the sum of recall and duration."""
    if printed and differ(given, printed):
        move = (given + duration) / (printed + duration) - 1
        values = {"printed": None} if printed == math.inf else {"printed": printed, "move": move}
        findings.say("partners.recall-differs", given=given, **values)


def parse_classes(given: str | Sequence[str | float]) -> list[float]:
    """Percentages or proportions, as proportions."""
    text = given if isinstance(given, str) else ",".join(map(str, np.atleast_1d(given).tolist()))
    parts = re.split(r"\s*[,;]\s*|\s+", text.replace("%", "").strip())
    if not all(re.fullmatch(r"\d*\.?\d+", part) for part in parts) or len(parts) < 2:
        raise refusal("partners.classes-unreadable", text=text)
    sizes = np.array(parts, dtype=float)
    if min(abs(sizes.sum() / whole - 1) for whole in (1, 100)) > 0.0101:
        raise refusal("partners.classes-sum", text=text, total=sizes.sum())
    if len(sizes) > MOST_CLASSES or sizes.min() / sizes.sum() < SMALLEST_CLASS - 1e-9:
        raise refusal(
            "partners.classes-limits", text=text, most=MOST_CLASSES, smallest=SMALLEST_CLASS
        )
    return (sizes / sizes.sum()).round(10).tolist()
