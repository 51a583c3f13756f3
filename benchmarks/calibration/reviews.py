"""Simulated reviews: surveys of people with life histories, each printed in its own way."""

import numpy as np
import pandas as pd

from benchmarks.calibration import populations

TRUTH = {"duration": 5.0, "spread": 0.3, "trend": 0.25}
STYLES = (
    ["mean"],
    ["mean", "sd"],
    ["median"],
    ["q1", "median", "q3"],
    ["mean", "median"],
    ["<1", "<3", "<8"],
)


def _figure(name, years):
    if name.startswith("<"):
        return f"{100 * (years < float(name[1:])).mean():.1f}%"
    level = {"q1": 0.25, "median": 0.5, "q3": 0.75}.get(name)
    value = (
        np.quantile(years, level)
        if level
        else years.mean()
        if name == "mean"
        else years.std(ddof=1)
    )
    return f"{value:.2f}"


def simulated_review(surveys, random, stay=populations.gamma):
    """The truth holds at the surveys' mean year. Pairs of samples share a study."""
    calendar = np.repeat(random.integers(1995, 2021, surveys), 2)[:surveys]
    studies = np.repeat(random.normal(size=surveys), 2)[:surveys]
    effects = TRUTH["spread"] * (studies + random.normal(size=surveys)) / np.sqrt(2)
    scales = np.exp(effects) * (1 + TRUTH["trend"]) ** ((calendar - calendar.mean()) / 10)
    rows = []
    for at, (year, scale) in enumerate(zip(calendar, scales, strict=True)):
        n = int(random.integers(100, 600))
        years = scale * populations.Stayers(stay).surveyed(random, n)[0]
        about = {"survey": f"Simulated {at + 1}", "study": f"Study {at // 2 + 1}"}
        about |= {"region": ("North", "South")[at // 2 % 2], "year": year, "n": n}
        rows += [
            about | {"statistic": s, "value": _figure(s, years)} for s in STYLES[at % len(STYLES)]
        ]
    return pd.DataFrame(rows)
