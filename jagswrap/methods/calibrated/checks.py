"""Checks on a calibrated fit, each judged by how far it would move the answer."""

import itertools

import numpy as np
from scipy.special import chdtrc, xlogy

from jagswrap import schema
from jagswrap.inputs.spans import years_text
from jagswrap.inputs.tables.shares import Table
from jagswrap.methods.calibrated import families
from jagswrap.methods.fitting.group import Group
from jagswrap.methods.fitting.model import Outcome

# A misfit must be too large to be chance, and move the answer enough to matter.
MOST_CHANCE, LEAST_MOVE, LEAST_GAP = 0.05, 0.1, 0.05


def predictive_p(table: Table, draws: np.ndarray) -> float:
    """How often a replicate table would fit worse. Its deviance is chi-square, given the draw."""
    shares = table.shares
    deviance = 2 * table.size * xlogy(shares, shares / np.maximum(draws, 1e-12)).sum(axis=1)
    return float(chdtrc(len(shares) - 1, np.maximum(deviance, 0)).mean())


def _judge(
    outcome: Outcome, case: str, table: Table, draws: np.ndarray, move: float, at: int
) -> None:
    chance, fitted = predictive_p(table, draws), draws.mean(axis=0)
    outcome.tables[schema.FIT_CHECK] = [{"case": case, "p_value": chance, "move": move}]
    worst = int(abs(fitted - table.shares).argmax())
    is_plain = abs(fitted[worst] - table.shares[worst]) > LEAST_GAP
    if chance < MOST_CHANCE and (abs(move) > LEAST_MOVE or is_plain):
        at = at if abs(move) > LEAST_MOVE else worst
        outcome.warnings.append(
            f"The model average does not fit the table: it expects {fitted[at]:.1%} in "
            f'"{table.labels[at].text}" against {table.shares[at]:.1%} reported (posterior '
            f"predictive p {max(chance, 0.001):.3f} or less). Following the table would move the "
            f"estimate by about {move:+.0%}, which the credible interval does not allow for."
        )


def check_counts(outcome: Outcome, group: Group) -> None:
    table, values = group.table, group.partition.typical()
    draws = families.expected_shares(outcome, "adjusted")["adjusted"]
    gaps = (table.shares - draws.mean(axis=0)) * values
    move = gaps.sum() / float(outcome.posteriors["adjusted"]["reported"].median())
    _judge(outcome, "adjusted", table, draws, float(move), int(abs(gaps).argmax()))


def check_durations(outcome: Outcome, group: Group, may_rise: bool) -> None:
    """The mean duration is one over the density at zero, which the first category shows."""
    table, bounds = group.table, group.partition.bounds()
    draws = families.expected_shares(outcome, "combined")["combined"]
    first = int((draws.mean(axis=0) > 0).argmax())
    move = draws[:, first].mean() / max(table.shares[first], 0.5 / table.size) - 1
    if not may_rise:
        outcome.warnings += _rising_density(table, bounds)
    _judge(outcome, "combined", table, draws, float(move), first)
    if group.partition.open_top and table.shares[-1] > 0.4:
        outcome.warnings.append(
            f'{table.shares[-1]:.0%} are in the open top category "{table.labels[-1].text}", so '
            "the distributions' tails decide the answer. Look for a finer table or a published "
            "mean."
        )
    outcome.notes.append(
        f"Durations much shorter than the first category, which ends at "
        f"{years_text(bounds[first][1])}, cannot be seen. If many leave that soon, the mean "
        "duration among entrants is shorter than this estimate."
    )


def _rising_density(table: Table, bounds: list[tuple[float, float]]) -> list[str]:
    widths = np.ptp(bounds, axis=1)
    density = table.shares / widths
    variance = np.maximum(table.shares, 1 / table.size) / table.size / widths**2
    for earlier, later in itertools.pairwise(range(min(3, len(widths)))):
        rise = density[later] - density[earlier]
        if rise > max(2.5 * np.sqrt(variance[earlier] + variance[later]), 0.2 * density[earlier]):
            return [
                f'The table has {density[earlier]:.1%} a year in "{table.labels[earlier].text}" '
                f'and {density[later]:.1%} in "{table.labels[later].text}". In a steady state '
                "that cannot rise. Newcomers may be hard to reach (try --delay gradual), or fewer "
                "may enter each year (try --growth=-5%). Either makes this estimate too long."
            ]
    return []


def show_the_gap(outcome: Outcome, bounds: tuple[float, float]) -> None:
    if bounds[0] == bounds[1]:
        return
    gap, spell, career = (
        outcome.posteriors["combined"][name].to_numpy().ravel()
        for name in ("gap", "duration", "career")
    )
    rows = outcome.tables[schema.GAPS] = [
        {
            "gap": np.median(gap[fifth]),
            "duration": np.median(spell[fifth]),
            "career": np.median(career[fifth]),
        }
        for fifth in np.array_split(np.argsort(gap), min(5, gap.size))
    ]
    outcome.notes.append(
        f"The mean gap was taken to lie from {bounds[0]:.3g} to {bounds[1]:.3g} years. A spell is "
        f"{rows[0]['duration']:.3g} years if the gap is {rows[0]['gap']:.2g}, and "
        f"{rows[-1]['duration']:.3g} if it is {rows[-1]['gap']:.2g}. Narrow it with --gap."
    )
