"""`pool --trend` on simulated reviews of 40 and 400 surveys, report included"""

import tempfile
from pathlib import Path

import numpy as np
import pandas as pd

from benchmarks.calibration.reviews import simulated_review
from benchmarks.measure import python, verdict


def main():
    times = {}
    with tempfile.TemporaryDirectory() as folder:
        for surveys in (40, 400):
            path, out = Path(folder, "surveys.csv"), Path(folder, "out")
            simulated_review(surveys, np.random.default_rng(1)).to_csv(path, index=False)
            times[surveys] = python(
                "-m", "jagswrap", "pool", path, "--trend", "--jobs", 2, "--out", out
            )[0]
            if surveys == 40:
                verdict("seconds for 40", times[40], most=60)
                verdict(
                    "fewest effective draws",
                    pd.read_csv(out / "estimates.csv")["ess"].min(),
                    least=1000,
                )
    verdict("time for 400 over 40", times[400] / times[40], most=13)
