"""The options of `proportion`."""

from collections.abc import Sequence
from dataclasses import dataclass

from jagswrap.core.options.declare import Option, Purpose
from jagswrap.core.options.estimates import EstimateOptions, Values


@dataclass(kw_only=True)
class ProportionOptions(EstimateOptions):
    value: Option[Values | None] = EstimateOptions.value.but(
        help='The proportion as it is printed: "278 of 328", "51.1% (41.8-60.4)", or "84.8%" with '
        "{option.n}. For a series, give one for each {option.year}."
    )
    row: Option[str | Sequence[str] | None] = Option(
        Purpose.TABLE,
        "TEXT",
        "The label of the table's row to count. Several rows are added together.",
        shown="Yes, or the row that {option.variable} names",
        repeatable=True,
    )
    yes: Option[str | float | Sequence[str | float] | None] = Option(
        Purpose.DESIGN,
        "A,B",
        'The answers that count, such as "always,usually", "1" or ">= 2". All others are no.',
        shown="yes, true or 1",
    )
    blank: Option[str | None] = Option(
        Purpose.DESIGN,
        "NAME",
        "What a blank means: excluded, or no where the question was skipped because it did not "
        "apply. Codes for a missing answer are always excluded.",
        shown="excluded",
        choices=("excluded", "no"),
    )
