"""`concurrency --preset dhs` on a simulated Stata file of 30,000 people and 5,000 columns"""

import tempfile
from pathlib import Path

import numpy as np
import pandas as pd

from benchmarks.measure import python, verdict
from tests.inputs.records.simulated_dhs import simulated_dhs


def main():
    frame, truth = simulated_dhs(30_000)
    shape = (len(frame), 5000 - frame.shape[1])
    others = pd.DataFrame(np.random.default_rng(1).integers(0, 9, shape, np.int8)).add_prefix("s")
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "recode.dta")
        frame.join(others).to_stata(path, write_index=False)
        whole = python("-c", f"import pyreadstat; pyreadstat.read_dta({str(path)!r})")[0]
        out = Path(folder, "out")
        ours, megabytes = python(
            "-m", "jagswrap", "concurrency", path, "--preset", "dhs", "--out", out
        )
        rows = pd.read_csv(out / "estimates.csv").query("quantity == 'cumulative_prevalence'")
    strict, inclusive = 100 * rows.set_index("case")["estimate"][["strict", "inclusive"]]
    print(f"  {ours:.1f} s against {whole:.1f} s; {strict:.2f}% to {inclusive:.2f}%")
    verdict("the true prevalence, %", 100 * truth, strict, inclusive)
    verdict("time against pyreadstat reading it whole", ours / whole, most=2)
    verdict("megabytes", megabytes, most=1000)
