"""Summarise the replicates of each cell, and judge the calibrated method."""

import numpy as np

LEAST_COVERAGE, LARGE, MOST_GROWTH = 0.93, 3000, 2.2
# Mean widths without the two-kinds family, as percentages of the truth, by n. They may grow by
# at most MOST_GROWTH.
ONE_KIND_WIDTHS = {
    "exponential": {100: 97, 300: 65, 3000: 21},
    "gamma": {100: 70, 300: 43, 3000: 15},
    "weibull": {100: 122, 300: 88, 3000: 35},
    "lognormal": {100: 85, 300: 58, 3000: 13},
    "gamma, clustered": {300: 57, 3000: 21},
    "gamma, 4% growth": {300: 42, 3000: 16},
    "gamma, 1 year's delay": {300: 62, 3000: 24},
    "gamma, mean and quartiles only": {300: 80, 3000: 56},
}


def summarise(rows):
    """Estimates are relative to the truth. Width is the mean of (upper - lower) / truth."""
    rows = rows.assign(
        bias=rows["estimate"] - 1,
        coverage=((rows["lower"] <= 1) & (rows["upper"] >= 1)).astype(float),
        width=rows["upper"] - rows["lower"],
    )
    cells = rows.groupby(["command", "scenario", "holds", "most_bias", "n", "method"], sort=False)
    measures = cells[["bias", "coverage", "width"]]
    table = measures.mean().join(measures.sem().add_suffix("_error"))
    table = table.assign(replicates=cells.size()).reset_index()
    slack = 2 * np.sqrt(0.95 * 0.05 / table["replicates"])
    covers = table["coverage"] >= LEAST_COVERAGE - slack
    unbiased = (table["n"] < LARGE) | (table["bias"].abs() < table["most_bias"])
    before = [
        ONE_KIND_WIDTHS.get(row.scenario, {}).get(row.n, np.nan) for row in table.itertuples()
    ]
    table["growth"] = 100 * table["width"] / before
    narrow = ~(table["growth"] > MOST_GROWTH)
    judged = table["holds"] & (table["method"] == "calibrated")
    return table.assign(
        verdict=np.where(judged, np.where(covers & unbiased & narrow, "met", "MISSED"), "")
    )


def as_markdown(table):
    def cells(row):
        return [f"{100 * row.bias:+.1f} ± {100 * row.bias_error:.1f}",
                f"{100 * row.coverage:.1f} ± {100 * row.coverage_error:.1f}",
                f"{100 * row.width:.0f} ± {100 * row.width_error:.1f}"]  # fmt: skip

    heads = ["Population", "n", "Bias", "Coverage", "Width", "Target"]
    heads += ["Paper's bias", "Paper's coverage", "Paper's width"]
    lines = []
    for command, rows in table.groupby("command", sort=False):
        lines += ["", f"### {command.capitalize()}", "", heads, ["---"] * len(heads)]
        for (scenario, n), pair in rows.groupby(["scenario", "n"], sort=False):
            by_method = {row.method: row for row in pair.itertuples()}
            ours, paper = by_method["calibrated"], by_method.get("paper")
            lines.append([scenario, f"{n:,}", *cells(ours), ours.verdict or "not judged"])
            lines[-1] += cells(paper) if paper else ["–"] * 3
    return "\n".join(line if isinstance(line, str) else f"| {' | '.join(line)} |" for line in lines)
