"""The options of `partners`."""

from collections.abc import Sequence
from dataclasses import dataclass

from jagswrap.core.options.declare import Option, Purpose
from jagswrap.core.options.records import RecordOptions
from jagswrap.core.options.tables import (
    MAIN,
    SUMMARIES,
    TableFitOptions,
)
from jagswrap.core.options.values import ResultOrPath, SpanRange


@dataclass(kw_only=True)
class PartnersOptions(TableFitOptions):
    method: Option[str] = TableFitOptions.method.but(
        help="Either paper, for the model of Knight et al. (2023), or calibrated, which averages "
        "several distributions and gives credible intervals that shrink as surveys grow."
    )
    recall: Option[str | None] = Option(
        MAIN,
        "SPAN",
        'The period that the survey asked about, such as "30 days".',
        shown="as printed in the table's heading, or as {option.preset} gives it",
    )
    preset: Option[str | None] = RecordOptions.preset.but(
        purpose=Purpose.DESIGN,
        help="With dhs, use the design and codes of a DHS recode, and by default its number of "
        "partners in 12 months.",
    )
    duration: Option[SpanRange | None] = Option(
        MAIN,
        "SPAN",
        'The mean duration of a partnership, such as "4 months", or a range such as "2-6 months".',
    )
    duration_from: Option[ResultOrPath | None] = Option(
        MAIN,
        "RESULT",
        "A result of {command.survival} that gives the duration, in place of {option.duration}. "
        "In a study, it may also name an assumed step.",
        reads="file",
    )
    count_from: Option[ResultOrPath | None] = Option(
        MAIN,
        "RESULT",
        "A result of {command.survival}, with respondents, for the same people and partners. The "
        "rate is then its count of new partnerships, which needs no steady state.",
        shown="that of {option.duration_from}, or a study's step, if it has the same answers",
        reads="file",
    )
    per: Option[str] = Option(
        MAIN,
        "UNIT",
        "Give the rate per day, week, month or year.",
        default="month",
        in_signature=True,
    )
    classes: Option[str | Sequence[float] | None] = Option(
        MAIN,
        "A,B",
        "Also give the mean rate in activity classes that hold these percentages of people, from "
        'the least active to the most, such as "80,15,5".',
    )
    median: Option[str | float | None] = Option(SUMMARIES, "VALUE", "The published median.")
