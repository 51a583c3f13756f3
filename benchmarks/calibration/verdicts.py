"""Summarise the replicates of each cell, and judge the calibrated method."""

import numpy as np

COVERAGE, MOST_BIAS, LARGE = (0.93, 0.97), 0.05, 3000


def summarise(rows):
    """Estimates are relative to the truth. Width is the mean of (upper - lower) / truth."""
    rows = rows.assign(
        bias=rows["estimate"] - 1,
        coverage=((rows["lower"] <= 1) & (rows["upper"] >= 1)).astype(float),
        width=rows["upper"] - rows["lower"],
    )
    cells = rows.groupby(["command", "scenario", "holds", "n", "method"], sort=False)
    measures = cells[["bias", "coverage", "width"]]
    table = measures.mean().join(measures.sem().add_suffix("_error"))
    table = table.assign(replicates=cells.size()).reset_index()
    slack = 2 * np.sqrt(0.95 * 0.05 / table["replicates"])
    covers = table["coverage"].between(COVERAGE[0] - slack, COVERAGE[1] + slack)
    unbiased = (table["n"] < LARGE) | (table["bias"].abs() < MOST_BIAS)
    judged = table["holds"] & (table["method"] == "calibrated")
    return table.assign(verdict=np.where(judged, np.where(covers & unbiased, "met", "MISSED"), ""))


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
            lines.append([scenario, f"{n:,}", *cells(ours), ours.verdict or "broken on purpose"])
            lines[-1] += cells(paper) if paper else ["–"] * 3
    return "\n".join(line if isinstance(line, str) else f"| {' | '.join(line)} |" for line in lines)
