"""A simulated DHS recode, from partnerships with exact dates."""

import numpy as np
import pandas as pd

MONTH = 365.25 / 12


def _code(days):
    """As respondents answer: in completed days, weeks, months or years."""
    units = [(7, 100, 1), (MONTH, 200, 7), (12 * MONTH, 300, MONTH), (np.inf, 400, 12 * MONTH)]
    return np.select(
        [days < top for top, *_ in units], [base + days // size for _, base, size in units], np.nan
    )


def simulated_dhs(people, prefix="", seed=1):
    """The file, and the true weighted share with an overlap in the past year."""
    random = np.random.default_rng(seed)
    last = random.exponential([40, 200, 300], (people, 3))
    first = last + random.exponential([1500, 150, 60], (people, 3))
    last[random.random((people, 3)) > [0.8, 0.2, 0.06]] = np.nan
    order = np.argsort(last)
    last, first = (np.take_along_axis(days, order, axis=1) for days in (last, first))
    recent = last < 12 * MONTH
    overlap = np.any(
        [
            recent[:, a] & recent[:, b] & (first[:, a] > last[:, b]) & (first[:, b] > last[:, a])
            for a, b in ((0, 1), (0, 2), (1, 2))
        ],
        axis=0,
    )
    cluster = np.arange(people) // 25
    columns = {"v001": cluster, "v002": np.arange(people) % 25, "v003": 1, "v021": cluster}
    columns |= {"v022": cluster % 8, "v005": random.integers(300_000, 2_000_000, people)}
    for at, (name, letter) in enumerate(zip(("v527", "v832b", "v832c"), "abc", strict=True)):
        columns[name] = _code(np.where(recent[:, at] | (at == 0), last[:, at], np.nan))
        columns[f"v852{letter}"] = _code(np.where(recent[:, at], first[:, at], np.nan))
        columns[f"v767{letter}"] = np.where(recent[:, at], random.choice([1, 2, 4], people), np.nan)
    columns["v766b"] = recent.sum(axis=1)
    columns["v854b"] = np.where(recent[:, 1], overlap, np.nan)
    frame = pd.DataFrame(columns).add_prefix(prefix)
    return frame, np.average(overlap, weights=columns["v005"])
