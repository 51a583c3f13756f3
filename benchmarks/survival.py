"""2,000 bootstrap samples against a loop over R's survfit, and growth with the rows

Set US_RECORDS to a CSV file of the US survey's partnerships; otherwise a simulated survey of the
same size is used. Our time includes reading the records and four curves; R's is one curve."""

import os
import subprocess
import tempfile

import numpy as np
import pandas as pd

import jagswrap
from benchmarks.measure import growth, seconds, verdict

LOOP = """
library(survival); d <- read.csv(commandArgs(TRUE)); rows <- split(seq_len(nrow(d)), d$id)
exit <- d$last_sex - d$first_sex; entry <- pmax(0, d$interview - 12 - d$first_sex) - 0.5
cat(system.time(for (sample in 1:2000) {
  i <- unlist(rows[sample.int(length(rows), replace = TRUE)], use.names = FALSE)
  fit <- survfit(Surv(entry[i], exit[i], 1 - d$ongoing[i]) ~ 1, se.fit = FALSE)
})[["elapsed"]])
"""


def simulated(size):
    random = np.random.default_rng(1)
    last = 1400 - random.integers(0, 13, size)
    columns = {"id": random.integers(size * 3 // 4, size=size), "interview": 1400, "last_sex": last}
    columns["first_sex"] = last - np.minimum(random.lognormal(3, 1.5, size), 360).astype(int)
    columns |= {"ongoing": random.binomial(1, 0.6, size), "age": random.integers(15, 45, size)}
    return pd.DataFrame(columns | {"sex": random.choice(["F", "M"], size)})


def fit(frame, **options):
    return lambda: jagswrap.fit_survival(frame, window="12 months", unit="months", **options)


def main():
    path = os.environ.get("US_RECORDS")
    frame = pd.read_csv(path) if path else simulated(9659)
    frame = frame.query("first_sex <= last_sex <= interview <= last_sex + 12")
    with tempfile.NamedTemporaryFile(suffix=".csv") as file:
        frame.to_csv(file.name)
        program = ["Rscript", "-", file.name]
        theirs = float(subprocess.check_output(program, input=LOOP, text=True))
    ours = seconds(fit(frame))
    print(f"  {len(frame):,} {'US' if path else 'simulated'} rows: {ours:.1f} s, R {theirs:.1f} s")
    verdict("times faster than R", theirs / ours, least=10)
    small, large = simulated(10_000), simulated(100_000)
    growth("bootstrap", fit(small, bootstrap=400), fit(large, bootstrap=400))
    growth("Cox", *(fit(rows, bootstrap=0, cox="sex,age") for rows in (small, large)))
