"""cross-sections cut from real spells, against the spells' own mean

Set SPELLS to a folder with us_strike_spells.csv (R package Ecdat, StrikeDur) and
us_house_spells.csv (FiveThirtyEight, congress-age, CC BY 4.0)."""

import itertools
import os
from pathlib import Path

import numpy as np
import pandas as pd

import jagswrap


def compare(name, so_far, starts, unit, truth):
    labels = [f"{a} to <{b}" for a, b in itertools.pairwise(starts)] + [f"{starts[-1]}+"]
    table = pd.DataFrame({"stratum": labels, "count": np.histogram(so_far, [*starts, np.inf])[0]})
    result = jagswrap.fit_duration(table, unit=unit, method="calibrated", iterations=4000)
    row = result.summary().set_index(["case", "quantity"]).loc["combined", "duration"]
    scale = 365.25 if unit == "days" else 1
    estimate, lower, upper = scale * row[["estimate", "lower", "upper"]].astype(float)
    print(
        f"  {name}, n = {len(so_far):,}: {estimate:.1f} ({lower:.1f}, {upper:.1f}) {unit} against "
        f"{truth:.1f}; {len(result.warnings)} warnings"
    )


def main():
    if "SPELLS" not in os.environ:
        print("  Skipped: SPELLS is not set.")
        return
    folder, random = Path(os.environ["SPELLS"]), np.random.default_rng(1)
    days = pd.read_csv(folder / "us_strike_spells.csv")["days"].to_numpy()
    for size in (300, 3000):  # a survey meets a strike in proportion to its length
        so_far = random.choice(days, size, p=days / days.sum()) * random.random(size)
        compare("strikes", so_far, [0, 7, 14, 28, 56, 112], "days", days.mean())
    house = pd.read_csv(folder / "us_house_spells.csv").query("start_known == 1")
    # Nearly all who entered by 1981 had left by the end of the records.
    truth = house.query("start_year <= 1981")["years"].mean()
    for year in (1982, 1992, 2002):
        so_far = year - house["start_year"]
        sitting = so_far[(so_far > 0) & (so_far < house["years"])]
        compare(f"House in {year}", sitting, [0, 2, 4, 6, 10, 16, 24], "years", truth)
