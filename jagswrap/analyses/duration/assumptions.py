"""The assumptions of each method, parsed once from what the user typed."""

import dataclasses
import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from jagswrap.analyses.duration import empirical
from jagswrap.analyses.duration.follow_up import is_by_category
from jagswrap.analyses.duration.options import GAP_YEARS, STAGES, DurationOptions
from jagswrap.core.errors import InputError, refusal, require_positive
from jagswrap.core.names import option
from jagswrap.core.options.declare import Purpose
from jagswrap.inputs.spans import (
    parse_growth,
    parse_share,
    parse_span,
    parse_span_range,
    parse_unit,
    timescale_years,
)
from jagswrap.methods.fitting.assumptions import TableAssumptions

MOST_STOPS_OR_GAP = 20
HIDING_DELAY = 0.5  # years; about a whole short duration, so from here the mixture has no weight
LIFE_TABLE = "life-table"
LONGEST_FOLLOW_UP = 30  # years
# A follow-up estimates growth, and its model has no place for the rest.
_NOT_WITH_A_FOLLOW_UP = ("growth", "delay", "gradual", "stopped")


@dataclass(frozen=True, kw_only=True)
class Assumptions(TableAssumptions):
    unit: str | None = None
    edges: str | None = None  # the reading of the category boundaries, or "unknown"
    edges_given: bool = False
    stopped: float = 0.0  # the proportion of those surveyed who had stopped and returned
    stopped_size: float | None = None  # of the sample behind it; None for the table's

    @classmethod
    def restored(cls, saved: Mapping[str, Any]) -> Any:
        calibrated = Followed if "after" in saved else Calibrated
        own = Paper if saved["method"] == "paper" else calibrated
        return super().restored(saved) if cls is own else own.restored(saved)

    @classmethod
    def of_settings(cls, settings: Mapping[str, Any]) -> Any:
        if settings["method"] == "paper":
            return cls.restored(settings)
        typed = ("growth", "delay", "eligible", "stopped")
        parsed = _population(DurationOptions(**{name: settings.get(name) for name in typed}))
        # The range of the gap, and the size behind `stopped`, are among the data of its fits.
        return cls.restored({"timescale_years": None, "empirical_sd": None, **settings, **parsed})


@dataclass(frozen=True, kw_only=True)
class Paper(Assumptions):
    method: str = "paper"
    stages: tuple[str, ...]
    form: str = DurationOptions.form.default
    cap: float = DurationOptions.cap.default  # years, as are the next two
    min_duration: float = DurationOptions.min_duration.default
    max_duration: float = DurationOptions.max_duration.default
    max_stops: float = DurationOptions.max_stops.default
    max_gap: float = DurationOptions.max_gap.default

    @property
    def main_case(self) -> str:
        return self.stages[-1]

    @property
    def settings(self) -> dict[str, Any]:
        always = ("method", "form", "stopped_size", "cap", "min_duration", "max_duration")
        return super().settings | {
            name: getattr(self, name) for name in (*always, "max_stops", "max_gap")
        }


@dataclass(frozen=True, kw_only=True)
class Calibrated(Assumptions):
    method: str = "calibrated"
    growth: float = 0.0  # the exponential rate of growth in entry, a year
    delay: float = 0.0  # the years before a newcomer can be sampled
    gradual: bool = False  # or newcomers come within reach after a wait, which is estimated
    eligible: float = 0.0  # people who left within so many years are surveyed too
    gap: tuple[float, float] = GAP_YEARS  # the range of the mean gap between spells
    # The first two releases had neither a matched exit rate nor an empirical error.
    timescale_years: float = timescale_years(DurationOptions.timescale.default)
    empirical_sd: float = empirical.OF_A_TABLE
    answer_step_years: tuple[float, ...] = ()  # the whole units behind summaries; 0 if exact

    main_case = "combined"

    @property
    def yearly_growth(self) -> float:
        return math.expm1(self.growth)

    @property
    def is_simple(self) -> bool:
        """A steady state, in which every current member and nobody else could be surveyed."""
        return not (self.growth or self.delay or self.gradual or self.eligible)

    @property
    def hides_short_durations(self) -> bool:
        """Short durations add to the first category and hidden newcomers take from it. No table
        can tell more of one from more of the other."""
        return self.gradual or self.delay >= HIDING_DELAY

    @property
    def settings(self) -> dict[str, Any]:
        always = ("method", "timescale_years", "empirical_sd")
        return super().settings | {
            name: getattr(self, name) for name in always if getattr(self, name)
        }


@dataclass(frozen=True, kw_only=True)
class Followed(Calibrated):
    """The counts themselves are in the table `follow-up`."""

    after: float  # the years from the survey to the follow-up
    by_category: bool = False
    only_current: bool = False  # those who had already left at the survey were not followed
    empirical_sd: float = empirical.OF_A_FOLLOW_UP

    main_case = LIFE_TABLE


def assumptions_of(options: DurationOptions) -> Paper | Calibrated:
    assumed = _paper(options) if options.method == "paper" else _calibrated(options)
    lacks_proportion = options.stopped is None and {"stopped_n", "gap"} & options.given().keys()
    if lacks_proportion or (options.stage == "interruption" and not assumed.stopped):
        raise refusal("duration.stopped-needed")
    if options.stopped_n is not None:
        require_positive(option.stopped_n, options.stopped_n)
    return dataclasses.replace(
        assumed,
        unit=None if options.unit is None else parse_unit(options.unit, option.unit),
        edges_given=options.edges is not None,
        stopped_size=options.stopped_n if assumed.stopped else None,
    )


def _stopped(options: DurationOptions) -> float:
    return parse_share(options.stopped or 0, option.stopped, zero=True)


def _population(options: DurationOptions) -> dict[str, Any]:
    gradual = options.delay == "gradual"
    try:
        delay = 0 if gradual else parse_span(options.delay or 0, option.delay, "years", zero=True)
    except InputError as error:
        raise refusal("duration.bad-delay", cause=error.message) from None
    return {
        "growth": parse_growth(options.growth or 0, option.growth),
        "delay": delay / 12,
        "gradual": gradual,
        "eligible": _eligible_years(options.eligible),
        "stopped": _stopped(options),
    }


def _eligible_years(span: str | float | None) -> float:
    """Any number but zero needs its unit."""
    return 0 if span in (None, 0, "0") else parse_span(span or 0, option.eligible, zero=True) / 12


def _calibrated(options: DurationOptions) -> Calibrated:
    if options.median is True:
        raise refusal("duration.median-needs-value")
    gap = GAP_YEARS
    if options.gap is not None:
        low, high = parse_span_range(options.gap, option.gap)
        gap = (low / 12, high / 12)
    timescale = timescale_years(options.timescale)
    alone = Calibrated(**_population(options), gap=gap, timescale_years=timescale)
    return _followed(options, alone) if options.given_for(Purpose.FOLLOW_UP) else alone


def _followed(options: DurationOptions, alone: Calibrated) -> Followed:
    if options.after is None:
        raise refusal("duration.after-needed")
    if (after := parse_span(options.after, option.after) / 12) > LONGEST_FOLLOW_UP:
        raise refusal("duration.follow-up-too-long", most=LONGEST_FOLLOW_UP)
    strays = [
        name.replace("gradual", "delay") for name in _NOT_WITH_A_FOLLOW_UP if getattr(alone, name)
    ]
    strays += [one.name for one in options.given_for(Purpose.SUMMARIES)]
    if strays or options.median:
        raise refusal("duration.not-with-follow-up", name=next(iter(strays), "median"))
    only_current = options.followed == "current" and alone.eligible > 0
    if only_current and is_by_category(options):
        raise refusal("duration.current-by-category")
    return Followed(
        after=after,
        by_category=is_by_category(options),
        only_current=only_current,
        eligible=alone.eligible,
        timescale_years=alone.timescale_years,
    )


def _paper(options: DurationOptions) -> Paper:
    require_positive(option.max_stops, options.max_stops, MOST_STOPS_OR_GAP)
    require_positive(option.max_gap, options.max_gap, MOST_STOPS_OR_GAP)
    stopped = _stopped(options)
    least = parse_span(options.min_duration, option.min_duration, "years", zero=True) / 12
    most = parse_span(options.max_duration, option.max_duration, "years") / 12
    if least >= most:
        raise refusal("duration.bounds-reversed", least=least, most=most)
    return Paper(
        stages=(options.stage,) if options.stage else STAGES[: 3 if stopped else 2],
        form=options.form,
        stopped=stopped,
        cap=parse_span(options.cap, option.cap, "years") / 12,
        min_duration=least,
        max_duration=most,
        max_stops=float(options.max_stops),
        max_gap=float(options.max_gap),
    )
