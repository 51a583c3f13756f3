"""The paper's model for durations, from the settings that a user typed."""

import math

from jagswrap.errors import InputError, require_positive
from jagswrap.inputs.spans import parse_share, parse_span
from jagswrap.methods.paper.duration import PaperDuration
from jagswrap.options.tables import STAGES, DurationOptions

MOST_STOPS_OR_GAP = 20


def paper_model(options: DurationOptions) -> PaperDuration:
    require_positive("--max-stops", options.max_stops, MOST_STOPS_OR_GAP)
    require_positive("--max-gap", options.max_gap, MOST_STOPS_OR_GAP)
    stopped = options.stopped
    model = PaperDuration(
        stages=(options.stage,) if options.stage else STAGES[: 2 if stopped is None else 3],
        form=options.form,
        stopped=math.nan if stopped is None else parse_share(stopped, "--stopped"),
        stopped_size=options.stopped_n,
        cap=parse_span(options.cap, "--cap", "years") / 12,
        min_duration=parse_span(options.min_duration, "--min-duration", "years", zero=True) / 12,
        max_duration=parse_span(options.max_duration, "--max-duration", "years") / 12,
        max_stops=float(options.max_stops),
        max_gap=float(options.max_gap),
    )
    if model.min_duration >= model.max_duration:
        raise InputError(
            f"--min-duration ({model.min_duration:g} years) must be below --max-duration "
            f"({model.max_duration:g} years)."
        )
    return model
