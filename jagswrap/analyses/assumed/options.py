"""The keys of an `assumed` step."""

from collections.abc import Sequence
from dataclasses import dataclass

from jagswrap.core.options.declare import Option, Options, Purpose

MAIN = Purpose.MAIN


@dataclass(kw_only=True)
class AssumedOptions(Options):
    value: Option[str | float | None] = Option(
        MAIN,
        "AMOUNT",
        'A fixed value, such as "4 months" or "3%". Beside a {option.range}, it is the estimate.',
    )
    range: Option[str | Sequence[str | float] | None] = Option(
        MAIN, "RANGE", 'The 95% interval, such as "2-12 months", or a uniform\'s bounds.'
    )
    unit: Option[str | None] = Option(
        MAIN, "TEXT", 'The unit, such as "per month", "proportion" or "ratio".'
    )
    distribution: Option[str | None] = Option(
        MAIN,
        "NAME",
        "The distribution over the {option.range}.",
        shown="beta for a proportion, gamma for any other positive range, and otherwise normal",
        choices=("gamma", "lognormal", "beta", "normal", "uniform"),
    )
    note: Option[str | None] = Option(MAIN, "TEXT", "What it rests on, to follow its source.")
    year: Option[int | str | None] = Option(MAIN, "YEAR", "The year for which it holds.")
