"""The options of `concurrency`."""

from dataclasses import dataclass

from jagswrap.core.options.declare import Option, switch
from jagswrap.core.options.records import DATE_ERROR, MAIN, RecordOptions
from jagswrap.core.options.values import Names


@dataclass(kw_only=True)
class ConcurrencyOptions(RecordOptions):
    window: Option[str | None] = RecordOptions.window.but(
        help='Use the partnerships that were active this recently, such as "12 months".'
    )
    partner_type: Option[str | None] = Option(
        MAIN, "COLUMN", "The column of the type of partner, to show which types overlap."
    )
    date_error: Option[bool] = switch(
        DATE_ERROR, "Show how far errors in the dates would move each measure."
    )
    recall_error: Option[float] = Option(
        DATE_ERROR,
        "N",
        "The recall error, as a multiple of that in Morris & O'Gorman (1998).",
        default=1.0,
        limits=(0.0, 10.0),
    )
    heaping: Option[float] = Option(
        DATE_ERROR,
        "PROPORTION",
        "The proportion of dates that are rounded.",
        default=1.0,
        limits=(0.0, 1.0),
    )
    spouse: Option[Names | None] = Option(
        DATE_ERROR, "A,B", "The values of {option.partner_type} that mean a spouse."
    )
    repeats: Option[int] = Option(
        DATE_ERROR, "N", "The number of times to add errors.", default=200, limits=(1, 100_000)
    )
