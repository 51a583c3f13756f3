"""The mean duration among entrants, from a table and a follow-up of who had left."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np
from scipy.special import chdtrc, xlogy

from jagswrap.analyses.duration import FOLLOW_UP, LOST, empirical, matched_rate
from jagswrap.analyses.duration.assumptions import LIFE_TABLE, Followed
from jagswrap.analyses.duration.follow_up import FollowUp
from jagswrap.core.findings import Findings, within
from jagswrap.core.messages import about, message
from jagswrap.core.resources import read_model
from jagswrap.methods.calibrated import families
from jagswrap.methods.calibrated.observed import Observed
from jagswrap.methods.fitting.analysis import for_an_estimate
from jagswrap.methods.fitting.group import Group
from jagswrap.methods.fitting.model import Outcome, stratum_names
from jagswrap.sampling.job import Job, Values
from jagswrap.sampling.posterior import Fit
from jagswrap.sampling.runner import Sampler

if TYPE_CHECKING:
    import xarray as xr

UNITS: dict[str, str | None] = {
    "duration": "years",
    "turnover": "per year",
    "matched_exit_rate": "per year",
    "sd": "years",
    "current_exit_rate": "per year",
    "entry_growth": "proportion a year",
}
_MONITOR = ["duration", "sd", "current_exit_rate", "entry_growth", "chance", "leaving"]
PIECES = ["hazard", "width"]  # from which the matched exit rate follows, for any timescale
# In multiples of the table's mean, so that the unit of time has no effect
_KNOTS = np.array([0, 1 / 16, 1 / 4, 1 / 2, 1, 2, 12])
_FAST_GROWTH = 0.4  # of the log of entry, over the table's mean; one SD of the trend's prior
_MOST_OUTLASTING, _MOST_CHANCE = 0.1, 0.01


def _time_in_pieces(observed: Observed, knots: np.ndarray, after: float) -> np.ndarray:
    """As if nobody left, and people were spread evenly within each category."""
    evenly = (np.arange(20) + 0.5) / 20
    widths = np.diff(observed.starts, append=1.6 * observed.starts[-1])
    surveyed = observed.starts[:, None] + widths[:, None] * evenly
    times = np.minimum(surveyed[..., None] + after * evenly, knots[-1])
    shares = np.broadcast_to(observed.shares[:, None, None], times.shape)
    return np.histogram(times, knots, weights=shares / shares.sum())[0]


@dataclass(frozen=True)
class LifeTable:
    assumed: Followed
    follow_ups: Mapping[str | None, FollowUp]  # by group
    design_effect: float = 1.0

    def _data(self, group: Group, follow_up: FollowUp) -> Values:
        assumed, observed = self.assumed, Observed.of(group, 0)
        centre = observed.typical(group)
        knots = centre * _KNOTS
        knots[-1] = max(knots[-1], 1.5 * observed.starts[-1])
        # Each of the model's curves bends only at these ages.
        bends = [*knots, *(knots[:-1] - assumed.after), *(knots + assumed.eligible)]
        ages = np.unique(np.clip([*observed.starts, *bends], 0, knots[-1]).round(9))
        cut = np.append(np.searchsorted(ages, observed.starts.round(9)) + 1, len(ages))
        return {
            "centre": centre,
            "knot": knots,
            "pieces": len(knots) - 1,
            "weight": _time_in_pieces(observed, knots, assumed.after),
            "age": ages,
            "steps": len(ages) - 1,
            "cut": cut,
            "proportion": observed.shares,
            "size": observed.size,
            "eligible": assumed.eligible,
            "only_current": assumed.only_current,
            "after": assumed.after,
            "first": np.append(cut[observed.strata], 1),
            "last": np.append(cut[observed.strata + 1], len(ages)) - 1,
            "left": follow_up.left / self.design_effect,
            "stayed": follow_up.stayed / self.design_effect,
            "lost": follow_up.lost / self.design_effect,
            "has_loss": follow_up.lost.any(),
            "zero": 0,
        }

    def jobs(self, group: Group, sampler: Sampler) -> dict[str, Job]:
        return {LIFE_TABLE: self._job(group, LIFE_TABLE, self.follow_ups[group.name], sampler)}

    def bounds(self, group: Group, sampler: Sampler) -> dict[str, Job]:
        """If none of the lost had left, and if all had. They need only their estimates."""
        follow_up, brief = self.follow_ups[group.name], for_an_estimate(sampler)
        return {
            bound: self._job(group, bound, follow_up.if_the_lost(had_left=bound == "all"), brief)
            for bound in ("none", "all")
            if follow_up.lost.any()
        }

    def posterior(self, draws: xr.Dataset) -> xr.Dataset:
        matched = matched_rate.of_pieces(draws, self.assumed.timescale_years)
        return draws.assign(
            turnover=1 / draws["duration"], matched_exit_rate=(("chain", "draw"), matched)
        )

    def _job(self, group: Group, case: str, follow_up: FollowUp, sampler: Sampler) -> Job:
        data = self._data(group, follow_up)

        def start(random: np.random.Generator) -> Values:
            """Near a steady state with exponential durations."""
            rate = 1 / data["centre"]
            return {
                "log_level": np.log(min(rate, 1 / self.assumed.after)) + random.normal(0, 0.3),
                "first_growth": rate * random.normal(0, 0.3),
                "decline": np.append(np.nan, rate * random.lognormal(0, 0.3, data["pieces"] - 1)),
            }

        model = read_model("duration-life-table")
        return sampler.job(within(group.name, case), model, data, start, _MONITOR + PIECES)

    def interpret(self, group: Group, fits: dict[str, Fit], seed: int) -> Outcome:
        outcome = Outcome(units=UNITS, cells=Observed.of(group, 0).strata, main=LIFE_TABLE)
        fitted = outcome.posteriors[LIFE_TABLE] = self.posterior(fits[LIFE_TABLE].posterior)
        outcome.posteriors["empirical"] = empirical.widened(
            fitted, self.assumed.empirical_sd, seed, group.name
        )
        follow_up = self.follow_ups[group.name]
        outcome.tables[FOLLOW_UP] = _fitted_exits(outcome, group, follow_up, self.design_effect)
        _check_answer(outcome, fits[LIFE_TABLE].run.job.data)
        outcome.say("duration.short-durations-unseen", end=group.partition.bounds()[0][1])
        return outcome

    def expected_shares(
        self, outcome: Outcome, group: Group, random: np.random.Generator
    ) -> dict[str, np.ndarray]:
        return families.expected_shares(outcome, LIFE_TABLE)


def _flat(draws: xr.DataArray) -> np.ndarray:
    """As (draw, element), with the chains end to end."""
    return draws.to_numpy().reshape(draws.sizes["chain"] * draws.sizes["draw"], -1)


def _fitted_exits(
    outcome: Outcome, group: Group, follow_up: FollowUp, design_effect: float
) -> list[dict[str, Any]]:
    """The proportion who had left, of those whose outcome is known. A misfit gets a caution."""
    draws = _flat(outcome.posteriors[LIFE_TABLE]["leaving"]).clip(1e-12, 1 - 1e-12)
    left, stayed, known = follow_up.left, follow_up.stayed, follow_up.people - follow_up.lost
    seen = left / np.maximum(known, 1)
    deviance = 2 * (xlogy(left, seen / draws) + xlogy(stayed, (1 - seen) / (1 - draws)))
    lower, fitted, upper = np.quantile(draws, [0.025, 0.5, 0.975], axis=0)
    names = [*stratum_names(group.table), "All"]
    chance = chdtrc(np.count_nonzero(known), deviance.sum(axis=1).clip(0) / design_effect).mean()
    if chance < _MOST_CHANCE:
        at = int(deviance.mean(axis=0).argmax())
        outcome.say("duration.exits-missed", label=names[at], seen=seen[at], fitted=fitted[at])
    counts = {"people": follow_up.people, "left": left, "lost": follow_up.lost}
    columns: dict[str, Any] = {"stratum": names}
    columns |= {name: np.append(values[:-1], values.sum()) for name, values in counts.items()}
    columns |= {"fitted": fitted, "lower": lower, "upper": upper}
    return [dict(zip(columns, row, strict=True)) for row in zip(*columns.values(), strict=True)]


def _check_answer(outcome: Outcome, data: Values) -> None:
    fitted = outcome.posteriors[LIFE_TABLE]
    lower, growth, upper = np.quantile(fitted["entry_growth"], [0.025, 0.5, 0.975])
    if abs(np.log1p(growth)) * data["centre"] > _FAST_GROWTH and lower * upper > 0:
        outcome.say("duration.fast-growth", growth=growth)
    outlasting = np.median(np.exp(-_flat(fitted["hazard"]) @ np.diff(data["knot"])))
    if outlasting > _MOST_OUTLASTING:
        outcome.say("duration.outlasting", proportion=outlasting, years=data["knot"][-1])


def record_bounds(findings: Findings, group: Group, model: LifeTable, sampler: Sampler) -> None:
    """How far the answer moves if none of the lost had left, and if all had."""
    if not (jobs := model.bounds(group, sampler)):
        return
    fits = sampler.run({within(group.name, f"{bound} lost"): job for bound, job in jobs.items()})
    # Where the answer mixes readings of the boundaries, the bounds are measured within the first.
    case = within(group.name, LIFE_TABLE)
    unmixed = findings.run_draws.get(f"{case} (edges {group.partition.reading})")
    draws = findings.posteriors[case] if unmixed is None else unmixed
    answer = model.posterior(draws)
    rows: list[dict[str, Any]] = []
    for bound, fit in zip(jobs, fits.values(), strict=True):
        moves = model.posterior(fit.posterior).median() / answer.median() - 1
        changes = {
            "change": float(moves["duration"]),
            "exit_change": float(moves["matched_exit_rate"]),
        }
        rows.append({"group": group.name or "", "had_left": bound, **changes})
    findings.append(LOST, rows)
    follow_up, exits = model.follow_ups[group.name], [row["exit_change"] for row in rows]
    lost = follow_up.lost.sum() / follow_up.people.sum()
    said = message("duration.lost", proportion=lost, moves=exits, move=max(exits, key=abs))
    findings.messages += about(group.name, [said])
