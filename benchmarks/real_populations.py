"""real cross-sections against their known durations, with each population left out in turn

real_populations.json has the tables and their sources. Times are in each population's unit.
`edges` are the lower boundaries of the categories. `mean_duration` is the Kaplan–Meier mean among
those who entered near the cut. `matched_now` is one over the matched exit rate of the exact current
durations, and `matched_entrants` is the same for a steady state of those entrants."""

import itertools
import json
from pathlib import Path

import numpy as np
import pandas as pd
from scipy import stats

import jagswrap
from benchmarks.measure import verdict
from jagswrap.core.schema import EMPIRICAL_SD

PER_YEAR = {"years": 1, "months": 12, "days": 365.25}
CANDIDATE_SDS = np.arange(1, 101) / 100


def fitted(population, cross_section):
    """Draws of the log of each estimate over its true value, and of the standardised error."""
    edges, unit = population["edges"], population["unit"]
    labels = [f"{a} to <{b}" for a, b in itertools.pairwise(edges)] + [f"{edges[-1]}+"]
    result = jagswrap.fit_duration(
        {"category": labels, "count": cross_section["counts"]},
        unit=unit,
        method="calibrated",
        timescale=f"{population['timescale']} {unit}",
        iterations=2500,
    )
    steady, widened = result.posteriors["combined"], result.posteriors["empirical"]
    duration = PER_YEAR[unit] * steady["duration"].to_numpy().ravel()
    matched = PER_YEAR[unit] / steady["matched_exit_rate"].to_numpy().ravel()
    return {
        "population": population["population"],
        "duration": np.log(duration / cross_section["mean_duration"]),
        "matched": np.log(matched / cross_section["matched_entrants"]),
        "error_now": abs(np.median(matched) / cross_section["matched_now"] - 1),
        "normal": np.log(widened["duration"] / steady["duration"]).to_numpy().ravel()
        / EMPIRICAL_SD,
    }


def covered_by_each_sd(log_ratios):
    below = stats.norm.cdf(-log_ratios[:, None] / CANDIDATE_SDS).mean(axis=0)
    return (below > 0.025) & (below < 0.975)


def fitted_sd(covered):
    """The smallest SD with which 95% of these cross-sections' mean durations are covered."""
    return CANDIDATE_SDS[np.argmax(covered.mean(axis=0) >= 0.95)]


def judged(fit, quantity, sd):
    lower, upper = np.quantile(fit[quantity] + sd * fit["normal"], [0.025, 0.975])
    return lower < 0 < upper, np.exp(upper - lower)


def main():
    populations = json.loads(Path(__file__).with_suffix(".json").read_text("utf-8"))
    fits = [fitted(own, cut) for own in populations for cut in own["cross_sections"]]
    names = pd.Series([fit["population"] for fit in fits])
    covered = np.array([covered_by_each_sd(fit["duration"]) for fit in fits])
    rows = []
    for fit in fits:
        sd = fitted_sd(covered[names != fit["population"]])
        row = {"population": fit["population"], "sd": sd, "error_now": fit["error_now"]}
        for quantity in ("duration", "matched"):
            row[f"steady {quantity}"], row[f"steady {quantity} ratio"] = judged(fit, quantity, 0)
            row[quantity], row[f"{quantity} ratio"] = judged(fit, quantity, sd)
        rows.append(row)
    table = pd.DataFrame(rows)

    counted = ["steady duration", "duration", "steady matched", "matched"]
    each = table.groupby("population", sort=False)
    print("  Intervals that hold the true value, and the SD fitted to the other populations:")
    print(each[counted].sum().assign(of=each.size(), sd=each["sd"].first()).to_string())
    for quantity, most in {"duration": 7, "matched": 5.5}.items():
        steady, ratio = table[f"steady {quantity}"], table[f"steady {quantity} ratio"].median()
        print(f"  combined {quantity}: covers {steady.sum()} of {len(table)}, ratio {ratio:.2f}")
        verdict(f"empirical {quantity}, coverage in %", 100 * table[quantity].mean(), least=90)
        ratio = table[f"{quantity} ratio"].median()
        verdict(f"empirical {quantity}, median ratio of limits", ratio, most=most)
    error = 100 * table["error_now"].median()
    verdict("combined matched rate against the group's own, median error in %", error, most=5)
    sd = fitted_sd(covered)
    print(f"  SD fitted to all {len(populations)} populations: {sd:.2f}")
    verdict("its distance from the SD in use", round(abs(sd - EMPIRICAL_SD), 2), most=0.02)
