"""Checks on a calibrated fit, each judged by how far it would move the answer."""

import itertools

import numpy as np
from scipy.special import chdtrc, xlogy

from jagswrap.core import schema
from jagswrap.core.messages import Message, message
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


def judge(
    outcome: Outcome, case: str, table: Table, draws: np.ndarray, move: float, at: int
) -> None:
    chance, fitted = predictive_p(table, draws), draws.mean(axis=0)
    outcome.tables[schema.FIT_CHECK] = [{"case": case, "p_value": chance, "move": move}]
    worst = int(abs(fitted - table.shares).argmax())
    is_plain = abs(fitted[worst] - table.shares[worst]) > LEAST_GAP
    if chance < MOST_CHANCE and (abs(move) > LEAST_MOVE or is_plain):
        at = at if abs(move) > LEAST_MOVE else worst
        outcome.say(
            "calibrated.misfit",
            label=table.labels[at].text,
            fitted=fitted[at],
            reported=table.shares[at],
            p_value=chance,
            what="mean duration" if case == "combined" else "rate",
            move=move,
        )


def check_counts(outcome: Outcome, group: Group) -> None:
    table, values = group.table, group.partition.typical()
    draws = families.expected_shares(outcome, "adjusted")["adjusted"]
    gaps = (table.shares - draws.mean(axis=0)) * values
    move = gaps.sum() / float(outcome.posteriors["adjusted"]["reported"].median())
    judge(outcome, "adjusted", table, draws, float(move), int(abs(gaps).argmax()))


def check_durations(outcome: Outcome, group: Group, may_rise: bool) -> None:
    """The mean duration is one over the density at zero, which the first category shows."""
    table, bounds = group.table, group.partition.bounds()
    draws = families.expected_shares(outcome, "combined")["combined"]
    first = int((draws.mean(axis=0) > 0).argmax())
    move = draws[:, first].mean() / max(table.shares[first], 0.5 / table.size) - 1
    if not may_rise:
        outcome.messages += _rising_density(table, bounds)
    judge(outcome, "combined", table, draws, float(move), first)
    if group.partition.open_top and table.shares[-1] > 0.4:
        outcome.say("duration.open-top", proportion=table.shares[-1], label=table.labels[-1].text)
    outcome.say("duration.short-durations-unseen", end=bounds[first][1])


def _rising_density(table: Table, bounds: list[tuple[float, float]]) -> list[Message]:
    widths = np.ptp(bounds, axis=1)
    density = table.shares / widths
    variance = np.maximum(table.shares, 1 / table.size) / table.size / widths**2
    for earlier, later in itertools.pairwise(range(min(3, len(widths)))):
        rise = density[later] - density[earlier]
        if rise > max(2.5 * np.sqrt(variance[earlier] + variance[later]), 0.2 * density[earlier]):
            labels = [table.labels[at].text for at in (earlier, later)]
            densities = density[[earlier, later]].tolist()
            return [message("duration.rising-density", labels=labels, densities=densities)]
    return []
