"""The options of `mean`."""

from dataclasses import dataclass

from jagswrap.core.options.declare import Option, Purpose
from jagswrap.core.options.estimates import MAIN, EstimateOptions, Values
from jagswrap.core.options.reading import PrintedTableOptions


@dataclass(kw_only=True)
class MeanOptions(EstimateOptions):
    value: Option[Values | None] = EstimateOptions.value.but(
        help='The mean as it is printed: "5.7 (SD 5.9)" with {option.n}, "5.7 (SE 0.25)" or '
        '"5.7 (5.2 to 6.2)". For a series, give one for each {option.year}.'
    )
    sd: Option[Values | None] = EstimateOptions.value.but(
        help="The standard deviation, where {option.value} lacks it."
    )
    unit: Option[str | None] = Option(
        MAIN,
        "TEXT",
        'The unit of the answers, such as "per week" or "years".',
        shown="as printed in a table",
    )
    layout: Option[str | None] = PrintedTableOptions.layout.but()
    denominators: Option[bool] = PrintedTableOptions.denominators.but()
    minus: Option[str | None] = Option(
        Purpose.DESIGN,
        "COLUMN",
        "A column to subtract from {option.column}, as for the gap between partners' ages.",
    )
    top_code: Option[float | None] = Option(
        Purpose.DESIGN,
        "N",
        'The answer in {option.column} that means "this or more".',
        shown="as the file's labels or {option.preset} give it",
    )
