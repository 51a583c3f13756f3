"""bias of the adjusted mean with dates in calendar months, on simulated exponential durations"""

import numpy as np
import pandas as pd

import jagswrap
from benchmarks.measure import verdict


def mean_bias(mean, size, random):
    """Without and with --whole-months. The window is the 12 months up to the interview's day."""
    interview = 1400 + random.random(size)
    first = interview - random.uniform(0, 12 + 12 * mean, size)
    end = first + random.exponential(mean, size)
    dates = {"first_sex": first, "last_sex": np.minimum(end, interview), "interview": interview}
    frame = np.floor(pd.DataFrame(dates)).assign(id=np.arange(size), ongoing=end > interview)
    options = {"window": "12 months", "unit": "months", "bootstrap": 0}
    biases = []
    for remedy in (False, True):
        rows = jagswrap.fit_survival(
            frame[end > interview - 12], whole_months=remedy, **options
        ).summary()
        estimate = rows.set_index(["case", "quantity"]).loc[
            ("adjusted", "restricted_mean"), "estimate"
        ]
        biases.append(estimate / mean - 1)
    return biases


def main():
    for mean in (2, 6, 24):
        usual, remedied = 100 * np.array(mean_bias(mean, 1_000_000, np.random.default_rng(mean)))
        print(f"  mean {mean} months: {usual:+.1f}% as usual")
        verdict(f"mean {mean} months, % off with --whole-months", abs(remedied), most=2)
