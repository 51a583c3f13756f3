"""How surveys are pooled, parsed once from what the user typed."""

from dataclasses import dataclass

import numpy as np

from jagswrap.analyses.pool.options import PoolOptions
from jagswrap.core.assumptions import Saved
from jagswrap.core.errors import refusal
from jagswrap.core.options.declare import names_in
from jagswrap.inputs.spans import timescale_years


@dataclass(frozen=True, kw_only=True)
class Assumptions(Saved):
    trend: bool
    at: tuple[float, ...]  # the years to report
    by: str | None
    independent: bool
    family: str | None  # the one distribution that was fitted, if there was no model average
    edges: str | None
    timescale_years: float
    surveys: int = 0  # that could be used
    own_edges: int | None = None  # those of them for which the review recorded a reading
    year: float | None  # that of the median survey, where there is a trend

    centre = "median"


def assumptions_of(options: PoolOptions) -> Assumptions:
    try:
        typed = [] if options.at is None else np.atleast_1d(options.at).tolist()
        years = tuple(float(text) for text in names_in(typed))
    except ValueError:
        years = (0,)
    if not all(1900 <= year <= 2200 for year in years):
        raise refusal("pool.bad-years", given=options.at)
    if years and not options.trend:
        raise refusal("pool.at-needs-trend")
    if options.by is not None and options.by.lower() in ("survey", "year"):
        raise refusal("pool.bad-by", by=options.by)
    return Assumptions(
        trend=options.trend,
        at=years,
        by=options.by,
        independent=options.independent,
        family=options.family,
        edges=options.edges,
        timescale_years=timescale_years(options.timescale),
        year=None,
    )
