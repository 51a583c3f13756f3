"""The calibrated model for durations, from the assumptions that a user typed."""

from dataclasses import replace

from jagswrap.inputs.spans import parse_growth, parse_share, parse_span, parse_span_range
from jagswrap.methods.calibrated.duration import CalibratedDuration, Interruptions


def calibrated_model(
    growth: str | float | None = None,
    delay: str | float | None = None,
    stopped: str | float | None = None,
    stopped_n: float | None = None,
    gap: str | tuple[str, str] | None = None,
    whole_mean: bool = False,
) -> CalibratedDuration:
    rate = 0 if growth is None else parse_growth(growth, "--growth")
    gradual = delay == "gradual"
    months = 0 if delay is None or gradual else parse_span(delay, "--delay", "years", zero=True)
    interruptions = None
    if stopped is not None:
        interruptions = Interruptions(parse_share(stopped, "--stopped"), stopped_n)
        if gap is not None:
            low, high = parse_span_range(gap, "--gap")
            interruptions = replace(interruptions, gap=(low / 12, high / 12))
    return CalibratedDuration(rate, months / 12, whole_mean, gradual, interruptions)
