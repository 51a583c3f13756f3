"""The keys of a `derived` step."""

from dataclasses import dataclass

from jagswrap.core.options.declare import Option, Options, Purpose

MAIN = Purpose.MAIN


@dataclass(kw_only=True)
class DerivedOptions(Options):
    formula: Option[str] = Option(
        MAIN,
        "TEXT",
        'Arithmetic on other parameters, such as "women_two_or_more - sex_workers".',
        required=True,
    )
    unit: Option[str | None] = Option(
        MAIN,
        "TEXT",
        'The unit of the result, such as "proportion" or "per year".',
        shown="what the formula implies, where that is plain",
    )
    year: Option[int | str | None] = Option(
        MAIN, "YEAR", "The year for which it holds.", shown="that of its inputs, if they have one"
    )
