"""a table with a follow-up: simulated populations with a known truth, and the time of a fit"""

import numpy as np
import pandas as pd
from scipy import integrate, stats

import jagswrap
from benchmarks.measure import python, verdict
from jagswrap.core.resources import data_path

EDGES = {"<1": 0, "1": 1, "2": 2, "3-4": 3, "5-9": 5, "10+": 10}
DURATIONS = {
    "exponential": stats.expon(scale=5),
    "falling hazard": stats.gamma(0.7, scale=5 / 0.7),
    "rising hazard": stats.gamma(2, scale=2.5),
}
GROWTHS, SURVEYS, PEOPLE = (-0.05, 0, 0.1), 12, 500


def surveyed(random, durations, growth, people, after=1, eligible=0):
    """Whole lives, of which a survey meets some. `gone` had left already, and are among `left`."""
    ago = random.uniform(0, 80, 400 * people)
    lasts = durations.rvs(ago.size, random_state=random)
    chance = (1 + growth) ** -ago * (lasts > ago - eligible)
    met = random.choice(ago.size, people, p=chance / chance.sum())
    ago, lasts = ago[met], lasts[met]
    years = pd.cut(ago, [*EDGES.values(), np.inf], right=False, labels=list(EDGES))
    lives = {"years": years, "n": 1, "left": lasts < ago + after, "gone": lasts < ago}
    return pd.DataFrame(lives).groupby("years", observed=False).sum().reset_index()


def truths(durations, growth, timescale=3):
    within = integrate.quad(lambda t: durations.sf(t) * np.exp(-t / timescale), 0, np.inf)[0]
    matched = within / (durations.mean() - within) / timescale
    return {"duration": durations.mean(), "matched_exit_rate": matched, "entry_growth": growth}


def recovered(random, shape, growth):
    table = surveyed(random, DURATIONS[shape], growth, PEOPLE)
    result = jagswrap.fit_duration(
        table[["years", "n"]],
        method="calibrated",
        edges="completed",
        left=f"{table['left'].sum()} of {PEOPLE}",
        after="1 year",
        chains=2,
        iterations=1500,
    )
    rows = result.summary().query("case == 'life-table'").set_index("quantity")
    for name, truth in truths(DURATIONS[shape], growth).items():
        estimate, lower, upper = rows.loc[name, ["estimate", "lower", "upper"]]
        error = estimate - truth if name == "entry_growth" else estimate / truth - 1
        setting = {"durations": shape, "growth": growth, "quantity": name}
        yield setting | {"error": error, "held": lower < truth < upper}


def main():
    random = np.random.default_rng(1)
    settings = [(shape, growth) for shape in DURATIONS for growth in GROWTHS] * SURVEYS
    rows = pd.DataFrame(row for setting in settings for row in recovered(random, *setting))
    by = {"index": ["durations", "growth"], "columns": "quantity"}
    print(
        f"  The median error, and the intervals of {SURVEYS} that hold the truth, before widening:"
    )
    print(rows.pivot_table("error", **by, aggfunc="median").round(2).to_string())
    print(rows.pivot_table("held", **by, aggfunc="sum").to_string())
    for name, own in rows.groupby("quantity"):
        verdict(f"{name}, coverage in %", 100 * own["held"].mean(), least=90)

    alone = ["-m", "jagswrap", "duration", data_path("examples/years"), "--method", "calibrated"]
    followed = [*alone, "--left", "62 of 410", "--after", "12 months"]
    without = python(*alone)[0]
    verdict("a fit with a follow-up, over one without", python(*followed)[0] / without, most=3)
    verdict("the same with the lost", python(*followed, "--lost", 55)[0] / without, most=3)
