"""Whom a prevalence of concurrency is among, and any errors that were added to the dates."""

from dataclasses import dataclass

from jagswrap.methods.records.assumptions import RecordAssumptions


@dataclass(frozen=True, kw_only=True)
class Assumptions(RecordAssumptions):
    denominator: str  # such as "all respondents"
    # Where date errors were added
    recall_error: float | None = None
    heaping: float | None = None
    repeats: int | None = None
    spouse: tuple[str, ...] | None = None
