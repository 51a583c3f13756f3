"""A simulated survey of partnerships, with a known truth. Times are in months."""

import numpy as np
import pandas as pd

HISTORY = 1200


def partnerships(people, rate, lengths, random, single_share=0.0):
    """Those active in the past year. Each person starts `rate` of them a month."""
    count = random.poisson(people * rate * HISTORY)
    first, single = random.uniform(0, HISTORY, count), random.random(count) < single_share
    last = first - np.where(single, 0, lengths(random, count))
    columns = {"first_sex": first, "last_sex": np.maximum(last, 0), "ongoing": 1 * (last < 0)}
    frame = pd.DataFrame(
        {"id": random.integers(people, size=count), **columns, "single": 1 * single}
    )
    return frame.query("last_sex <= 12").reset_index(drop=True)


def in_calendar_months(frame, random):
    """As century months, with each interview somewhere inside its month."""
    interview = 1500 + random.random(frame["id"].max() + 1)[frame["id"]]
    dates = {
        name: np.floor(interview - frame[name]).astype(int) for name in ("first_sex", "last_sex")
    }
    return frame.assign(**dates, interview=1500)


def example(people=600):
    """The two files that `jagswrap examples` writes."""
    random = np.random.default_rng(1)
    stable = partnerships(people, 0.01, lambda r, n: r.lognormal(3.3, 1, n), random)
    casual = partnerships(people, 0.05, lambda r, n: r.lognormal(1, 0.9, n), random, 0.3)
    both = pd.concat(
        [stable.assign(kind="stable"), casual.assign(kind="casual")], ignore_index=True
    )
    records = in_calendar_months(both, random).sort_values(
        ["id", "last_sex"], ascending=[True, False]
    )
    respondents = pd.DataFrame({"id": range(people), "sex": random.choice(["F", "M"], people)})
    return records, respondents
