"""The options of `duration`."""

from dataclasses import dataclass

from jagswrap.core.options.declare import Option, Purpose
from jagswrap.core.options.tables import (
    CALIBRATED,
    MAIN,
    PAPER,
    ReadOptions,
    TableFitOptions,
)
from jagswrap.core.options.values import NO_VALUE, Span, SpanRange

STAGES = ("sampling", "censoring", "interruption")
GAP_YEARS = (0.25, 5.0)


@dataclass(kw_only=True)
class DurationOptions(TableFitOptions):
    edges: Option[str | None] = Option(
        MAIN,
        "NAME",
        "The boundary between categories such as 0-2 and 3-5 years: paper (at 2), completed (at "
        "3), rounded (at 2.5), or unknown to average the three. Where answers were in whole "
        "units, completed also adds half a unit to a published mean, median or quartile, and paper "
        "subtracts it. Answers count as whole if the table's categories are a unit apart or, with "
        "no table, if the median and quartiles given are all whole numbers. A mean with no table, "
        "median or quartiles is taken as printed unless you give this option.",
        shown="paper; under the calibrated method, completed, except for such a mean",
        choices=("paper", "completed", "rounded", "unknown"),
    )
    stopped: Option[str | float | None] = Option(
        MAIN,
        "PROPORTION",
        'The proportion who had ever stopped and returned, as "45%" or 0.45. The fit then allows '
        "for interruptions.",
    )
    stopped_n: Option[float | None] = Option(
        MAIN, "N", "The sample size behind {option.stopped}.", shown="the table's"
    )
    median: Option[Span | bool | None] = Option(
        MAIN,
        "[SPAN]",
        "The published median. The calibrated method fits it, and the paper's gives crude "
        "estimates from it. Given with no value (True in Python), it is taken from the table.",
        from_command_line=lambda text: True if text == NO_VALUE else text,
    )
    unit: Option[str | None] = ReadOptions.unit
    growth: Option[str | float | None] = Option(
        CALIBRATED,
        "PROPORTION",
        'The yearly growth in the number of entrants, such as "3%" or "-3%".',
        shown="none, a steady state",
    )
    delay: Option[Span | None] = Option(
        CALIBRATED,
        "SPAN",
        'The time before a newcomer can be sampled, such as "6 months", or gradual to estimate it.',
        shown="none",
        words=("gradual",),
    )
    gap: Option[SpanRange | None] = Option(
        CALIBRATED,
        "SPAN",
        'With {option.stopped}, the mean time away, such as "1 year" or "6-18 months".',
        shown=f"{GAP_YEARS[0]:g} to {GAP_YEARS[1]:g} years",
    )
    eligible: Option[Span | None] = Option(
        CALIBRATED,
        "SPAN",
        'How recently people must have been in the group to be surveyed, such as "12 months".',
        shown="only current members were surveyed",
    )
    timescale: Option[Span] = Option(
        CALIBRATED,
        "SPAN",
        "The epidemic's timescale, for the matched exit rate: one over the sum of the force of "
        "infection and the rate at which infected people are removed.",
        default="3 years",
    )
    left: Option[str | None] = Option(
        Purpose.FOLLOW_UP,
        "COUNT",
        'How many of those followed had left the group for good, such as "62 of 410"; or the '
        "heading of the table's column that counts them by category. A break from sex work is not "
        "an exit, and neither is ceasing to attend a clinic: counting them overstates exit.",
        shown='with {option.after}, a column headed "left"',
    )
    after: Option[Span | None] = Option(
        Purpose.FOLLOW_UP, "SPAN", 'The time from the survey to the follow-up, such as "12 months".'
    )
    lost: Option[str | int | None] = Option(
        Purpose.FOLLOW_UP,
        "COUNT",
        "How many of those followed have an unknown outcome, such as 55 of the 410; or the heading "
        "of their column. They count as neither leavers nor stayers.",
        shown='a column headed "lost", or else nobody',
    )
    followed: Option[str | None] = Option(
        Purpose.FOLLOW_UP,
        "NAME",
        "With {option.eligible}, who was followed: all, so that those who had already left at the "
        "survey are counted in {option.left}; or current, for its current members only.",
        shown="all",
        choices=("all", "current"),
    )
    stage: Option[str | None] = Option(
        PAPER,
        "NAME",
        "Fit only one stage: sampling, censoring or interruption.",
        shown="all that the data allow",
        choices=STAGES,
    )
    cap: Option[Span] = Option(
        PAPER, "SPAN", "The longest current duration that can be reported, in years.", default=35.0
    )
    min_duration: Option[Span] = Option(
        PAPER, "SPAN", "The lower bound of the prior on the mean duration, in years.", default=0.0
    )
    max_duration: Option[Span] = Option(
        PAPER, "SPAN", "The upper bound of the prior on the mean duration, in years.", default=35.0
    )
    max_stops: Option[float] = Option(
        PAPER, "N", "The upper bound of the prior on the mean number of stops.", default=5.0
    )
    max_gap: Option[float] = Option(
        PAPER,
        "N",
        "The upper bound of the prior on the mean gap, relative to a spell.",
        default=5.0,
    )
