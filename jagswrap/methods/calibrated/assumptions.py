"""The calibrated model for durations, from the assumptions that a user typed."""

from dataclasses import replace

from jagswrap.errors import InputError
from jagswrap.inputs.spans import (
    parse_growth,
    parse_share,
    parse_span,
    parse_span_range,
    timescale_years,
)
from jagswrap.methods.calibrated.duration import CalibratedDuration, Interruptions
from jagswrap.options.tables import DurationOptions


def _delay_months(delay: str | float) -> float:
    try:
        return parse_span(delay, "--delay", "years", zero=True)
    except InputError as error:
        raise InputError(f"{error} To estimate the delay, give --delay gradual.") from None


def calibrated_model(
    growth: str | float | None = None,
    delay: str | float | None = None,
    stopped: str | float | None = None,
    stopped_n: float | None = None,
    gap: str | tuple[str, str] | None = None,
    whole_mean: bool = False,
    eligible: str | float | None = None,
    timescale: str | float = DurationOptions.timescale.default,
) -> CalibratedDuration:
    rate = 0 if growth is None else parse_growth(growth, "--growth")
    gradual = delay == "gradual"
    months = 0 if delay is None or gradual else _delay_months(delay)
    interruptions = None
    if stopped is not None:
        interruptions = Interruptions(parse_share(stopped, "--stopped"), stopped_n)
        if gap is not None:
            low, high = parse_span_range(gap, "--gap")
            interruptions = replace(interruptions, gap=(low / 12, high / 12))
    window = 0 if eligible is None else parse_span(eligible, "--eligible", zero=True)
    return CalibratedDuration(
        rate,
        months / 12,
        whole_mean,
        gradual,
        interruptions,
        window / 12,
        timescale_years(timescale),
    )
